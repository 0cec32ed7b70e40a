"""Calls the C++ library; python/native/exports.cpp is the other end."""

import ctypes
import functools
import json
import logging
import operator
import os
from collections.abc import Callable, Generator, Iterable, Mapping
from pathlib import Path
from typing import Any

from ._results import Progress

POLL_MILLISECONDS = 100
# After Ctrl-C, the time that a call has to stop and to save its state. A longer step inside GMP or
# FLINT then ends in the background.
STOP_MILLISECONDS = 500

SECONDS = {"checkpoint_interval", "connect_timeout"}
NAMES = {"server", "state", "token_file", "tls_ca", "tls_cert", "tls_key"}
PLACES = NAMES | SECONDS | {"tls", "insecure", "threads", "backend"}
# The functions whose command has another name.
COMMANDS = {"class_polynomial": "classpoly", "class_group": "classgroup"}

logger = logging.getLogger("cmcrt")
logger.addHandler(logging.NullHandler())


@functools.cache
def library(name: str) -> ctypes.CDLL:
    path = Path(__file__).with_name(f"_{name}.lib.so")
    if name == "service" and not path.exists():
        raise RuntimeError("server and state need gRPC and SQLite, and this cmcrt was built "
                           "without them; install those, and then cmcrt again")
    loaded = ctypes.CDLL(str(path))
    text, call = ctypes.c_char_p, ctypes.c_void_p
    loaded.cmcrt_start.argtypes, loaded.cmcrt_start.restype = [text, text], call
    loaded.cmcrt_poll.argtypes, loaded.cmcrt_poll.restype = [call, ctypes.c_int], text
    loaded.cmcrt_stop.argtypes = loaded.cmcrt_release.argtypes = [call]
    loaded.cmcrt_version.restype = loaded.cmcrt_keyword_types.restype = text
    return loaded


KEYWORD_TYPES = json.loads(library("local").cmcrt_keyword_types())
FLAGS = {*KEYWORD_TYPES["flags"], "field_only", "tls", "insecure"}
LISTS = set(KEYWORD_TYPES["lists"])


def whole_number(keyword: str, value: Any) -> int:
    """Takes Sage's integers too, and anything else that stands for one exactly."""
    try:
        if not isinstance(value, bool):
            return operator.index(value)
    except TypeError:
        pass
    raise ValueError(f"{keyword} must be an integer, not a {type(value).__name__}")


def hexadecimal_lines(keyword: str, values: Any) -> str:
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise ValueError(f"{keyword} must be a list of integers")
    return "".join(f"{whole_number(keyword, value):x}\n" for value in values)


def number_text(keyword: str, value: Any) -> str:
    if isinstance(value, str):
        return value
    if keyword == "factors" and isinstance(value, tuple) and len(value) == 2:
        return f"({number_text(keyword, value[0])})^({number_text(keyword, value[1])})"
    return hex(whole_number(keyword, value))  # Python limits only decimal conversions.


def option_text(keyword: str, value: Any) -> str | None:
    """The value as the command line would have it; None if the option is not given."""
    if value is None:
        return None
    if keyword in FLAGS:
        if value not in (False, True):
            raise ValueError(f"{keyword} must be True or False")
        return "" if value else None
    if keyword in SECONDS:
        try:
            return repr(float(value))
        except (TypeError, ValueError, OverflowError):
            raise ValueError(f"{keyword} must be a number of seconds") from None
    if keyword in NAMES:
        # An unset variable must not turn TLS or a credential off.
        name = os.fspath(value) if isinstance(value, (str, os.PathLike)) else ""
        if not isinstance(name, str) or not name or "\0" in name:
            raise ValueError(f"{keyword} must be a name, and not empty")
        return name
    if keyword in LISTS and not isinstance(value, (str, bytes)) and not hasattr(value, "__index__"):
        if hasattr(value, "__len__"):
            return ";".join(number_text(keyword, item) for item in value) or None
    return number_text(keyword, value)


def poll(native: ctypes.CDLL, handle: int, milliseconds: int) -> dict[str, Any]:
    text = native.cmcrt_poll(handle, milliseconds)
    if text is None:
        raise MemoryError("cmcrt has no memory for its result")
    news: dict[str, Any] = json.loads(text)
    for level, message in news.get("log", []):
        logger.log(logging.WARNING if level == "warning" else logging.INFO, "%s", message)
    return news


def call(function: str, arguments: Mapping[str, Any], place: Mapping[str, Any],
         progress: Callable[[Progress], object] | None = None) -> Any:
    """`place` has the keywords that say where and how the call runs."""
    steps = stream(function, arguments, place, progress)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value


def stream(function: str, arguments: Mapping[str, Any], place: Mapping[str, Any],
           progress: Callable[[Progress], object] | None) -> Generator[list[Any], None, Any]:
    """Yields the new rows whenever the call has progressed, and returns its result."""
    for keyword in place.keys() - PLACES:
        raise TypeError(f"{function}() got an unexpected keyword argument {keyword!r}")
    texts = {keyword: text for keyword, value in {**arguments, **place}.items()
             if (text := option_text(keyword, value)) is not None}
    for keyword, text in texts.items():
        if not text.isascii() and any("\ud800" <= letter <= "\udfff" for letter in text):
            raise ValueError(f"{keyword} is not valid Unicode")
    native = library("service" if texts.keys() & {"server", "state"} else "local")
    news: dict[str, Any] = {}
    command = COMMANDS.get(function, function)
    handle = native.cmcrt_start(command.encode(), json.dumps(texts).encode())
    if handle is None:
        raise MemoryError("cmcrt cannot start a thread")
    try:
        while "ended" not in news:
            news |= poll(native, handle, POLL_MILLISECONDS)
            if (shown := news.pop("progress", None)) and progress is not None:
                progress(Progress(*shown))
            if (rows := news.pop("rows", [])) or (shown and "ended" not in news):
                yield rows
    finally:
        try:
            if "ended" not in news:
                native.cmcrt_stop(handle)
                if "rows" in poll(native, handle, STOP_MILLISECONDS):
                    poll(native, handle, STOP_MILLISECONDS)
        finally:
            native.cmcrt_release(handle)
    if "refusal" in news:
        raise ValueError(news["refusal"])
    if "no_memory" in news:
        raise MemoryError("out of memory; cmcrt.plan predicts the need, which grows with threads")
    if "failure" in news:
        raise RuntimeError(news["failure"])
    return news["result"]
