"""A coordinator and its workers on loopback, with what they cost."""

import json
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from measure import RunFailed, measure_once


def cpu_seconds(process: subprocess.Popen[str]) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rsplit(")", 1)[1].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def peak_bytes(process: subprocess.Popen[str]) -> int:
    status = Path(f"/proc/{process.pid}/status").read_text()
    return 1024 * int(status.split("VmHWM:")[1].split()[0])


class Cluster(ExitStack):
    """The coordinator computes nothing itself. Leaving the context ends every process."""

    def __init__(self, cmcrt: Path, state: Path | None = None) -> None:
        super().__init__()
        self.cmcrt = str(cmcrt)
        self.folder = Path(self.enter_context(tempfile.TemporaryDirectory()))
        self.log = self.folder / "log"
        self.state = state or self.folder / "state"
        self.start_coordinator("127.0.0.1:0")
        self.address = self.await_log(r"listening on (\S+)")

    def start_coordinator(self, address: str) -> None:
        self.coordinator = self.start(self.cmcrt, "coordinator", "--listen", address,
                                      "--threads", "0", "--state", str(self.state))

    def start(self, *words: str) -> subprocess.Popen[str]:
        with open(self.log, "a", encoding="ascii") as log:
            process = self.enter_context(subprocess.Popen(
                words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log, text=True))
        self.callback(process.kill)
        return process

    def until(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + 1800
        while not condition():
            if self.coordinator.poll() is not None or time.monotonic() > deadline:
                raise RunFailed(f"the cluster is stuck: {self.log.read_text()[-500:]}")
            time.sleep(0.2)

    def await_log(self, pattern: str, times: int = 1) -> str:
        self.until(lambda: len(re.findall(pattern, self.log.read_text())) >= times)
        return str(re.findall(pattern, self.log.read_text())[0])

    def add_workers(self, count: int) -> list[subprocess.Popen[str]]:
        """One-thread workers. Returns when all have joined."""
        workers = [self.start(self.cmcrt, "worker", "--server", self.address, "--threads", "1")
                   for _ in range(count)]
        self.await_log("joined with", count)
        return workers

    def command(self, *words: str) -> list[str]:
        return [self.cmcrt, *words, "--server", self.address, "--format", "json"]

    def ask(self, *words: str) -> Any:
        return json.loads(measure_once(self.command(*words)).output)

    def bytes_exchanged(self) -> int:
        """The TCP payload, both ways, of the connections that are open."""
        port = self.address.rsplit(":", 1)[1]
        sockets = measure_once(["ss", "-tinH", "state", "established", f"sport = :{port}"]).output
        return sum(map(int, re.findall(r"bytes_(?:acked|received):(\d+)", sockets)))
