"""Built by clang 19, with either C++ library and no warning, cmcrt gives the pinned answers."""

import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

import oracle
from pinned import answer, changed, pinned_answers

pytestmark = pytest.mark.skipif(not oracle.LONG, reason="./check --long")
COMPILER = "CMAKE_CXX_COMPILER=clang++-19"


def build(name, *settings):
    folder = oracle.ROOT / name
    subprocess.run(["bash", "-ec", 'source "$0"; build "$@"', oracle.ROOT / "scripts/setup.sh",
                    folder, "installed_files", COMPILER, "CMCRT_WERROR=ON", *settings], check=True)
    return folder


def libraries(program):
    return subprocess.check_output(["readelf", "--dynamic", program], text=True)


@pytest.fixture(scope="module")
def with_libcxx():
    """Debian's gRPC is compiled for libstdc++, so this build has no service."""
    return build("build-libcxx", "CMAKE_CXX_FLAGS=-stdlib=libc++", "CMCRT_SERVICE=OFF")


def test_the_pinned_answers_with_libcxx(with_libcxx, monkeypatch, tmp_path):
    assert "libc++.so" in libraries(with_libcxx / "cmcrt")
    # glibc gives a thread a stack of this limit, and macOS gives it 512 kB.
    program = tmp_path / "cmcrt"
    program.write_text(f'#!/bin/sh\nulimit -s 512\nexec "{with_libcxx}/cmcrt" "$@"\n')
    program.chmod(0o755)
    monkeypatch.setattr(oracle, "PROGRAM", program)
    assert changed(pinned_answers()) == []


def test_the_package_gives_its_users_the_flags_of_libcxx(with_libcxx, tmp_path):
    prefix, example = tmp_path / "prefix", tmp_path / "example"
    for command in [["--install", with_libcxx, "--prefix", prefix],
                    ["-S", oracle.ROOT / "examples/library", "-B", example, f"-D{COMPILER}",
                     f"-DCMAKE_PREFIX_PATH={prefix}"],
                    ["--build", example]]:
        subprocess.run(["cmake", *command], check=True)
    assert "libc++.so" in libraries(example / "helios")
    first = oracle.curve("-D -7857907 -q 2^255-19 --cycle -a -3")
    assert f"x^3 - 3x + {first['b']}\n" in subprocess.check_output([example / "helios"], text=True)
    refused = subprocess.run([example / "helios", "-5"], capture_output=True, text=True)
    assert "refused: D = -5" in refused.stderr  # The library's exception is caught by its type.


def test_the_service_with_libstdcxx(monkeypatch, tmp_path):
    monkeypatch.setattr(oracle, "PROGRAM", build("build-clang") / "cmcrt")
    pinned = pinned_answers()
    assert changed(pinned) == []
    for command in [each for each in pinned if each.startswith("curve")][::10]:
        assert answer(command, f"--state {tmp_path}") == pinned[command]


def test_our_words_meet_those_of_protobuf_as_on_macos(tmp_path):
    """There its 64-bit integers are long longs, and ours are longs."""
    root, generated = oracle.ROOT, build("build-clang") / "proto"
    for header in generated.rglob("*.h"):  # A later protoc names the global types.
        copy = tmp_path / header.relative_to(generated)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(re.sub(r"(?<![:\w])u?int64_t\b", r"::\g<0>", header.read_text()))
    command = ["clang++-19", "-std=c++20", "-fsyntax-only", f"-I{root}", f"-I{root}/include",
               "-isystem", tmp_path, '-DCMCRT_VERSION=""',
               "-include", "tests/cli/long_long_words.h", "-include", "common/arith/long_words.h"]
    files = [path for folder in ["common/rpc", "service", "worker/client", "cli/service"]
             for path in (root / folder).rglob("*.cpp") if path.name != "forward.cpp"]
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        statuses = list(pool.map(lambda path: subprocess.call([*command, path]), files))
    assert statuses == [0] * len(files) != []
