"""Starts cmcrt processes, waits for what they say, and ends them."""

import json
import os
import re
import signal
import subprocess
import threading
import time
import urllib.request

import grpc

from .api import ROOT, jobs_pb, jobs_rpc

PROGRAM = os.environ.get("CMCRT_PROGRAM", str(ROOT / "build" / "cmcrt"))
SANITIZED = bool(os.environ.get("CMCRT_SANITIZE"))
PATIENCE = 240  # Seconds. Only a failing test waits this long.


def until(condition):
    """Polls for a state that no event announces, and returns the first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(0.005)
    return value


class Process:
    def __init__(self, command, env=None):
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("CMCRT_")}
        self.child = subprocess.Popen(
            [str(word) for word in command], env=inherited | (env or {}), text=True,
            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.out = self.log = ""
        self._log_ended = False
        self._news = threading.Condition()
        self._readers = [threading.Thread(target=read, daemon=True)
                         for read in (self._read_out, self._read_log)]
        for reader in self._readers:
            reader.start()

    def _read_out(self):
        self.out = self.child.stdout.read()

    def _read_log(self):
        for line in self.child.stderr:
            with self._news:
                self.log += line
                self._news.notify_all()
        with self._news:
            self._log_ended = True
            self._news.notify_all()

    def says(self, pattern, times=1):
        """Waits until the log has matched that often, and returns the last match's groups."""
        with self._news:
            self._news.wait_for(
                lambda: self._log_ended or len(re.findall(pattern, self.log)) >= times, PATIENCE)
            found = re.findall(pattern, self.log)
        assert len(found) >= times, f"no {pattern!r} in:\n{self.log}"
        return found[times - 1]

    def end(self, by=None, patience=PATIENCE):
        """Waits for the exit, after sending a signal if one is named, and returns the status."""
        if by is not None:
            self.child.send_signal(by)
        status = self.child.wait(patience)
        for reader in self._readers:
            reader.join()
        return status

    def output(self, patience=PATIENCE):
        assert self.end(patience=patience) == 0, self.log
        return self.out

    def json(self):
        return json.loads(self.output())

    def refusal(self, status=2):
        """The last words of a process that must fail without printing a result."""
        assert (self.end(), self.out) == (status, ""), self.log
        return self.log.splitlines()[-1]

    def freeze(self):
        self.child.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.child.pid, os.WSTOPPED)

    def thaw(self):
        self.child.send_signal(signal.SIGCONT)


class Coordinator:
    """It has no threads of its own unless told, so a test decides who does the work."""

    def __init__(self, cluster, state, options, threads, env):
        self.cluster, self.state, self.env = cluster, state, env
        self.options = ["--state", state, "--threads", threads, *options]
        self.address = "127.0.0.1:0"
        self.start()

    def start(self):
        """Also restarts it, on the same port."""
        self.process = self.cluster.start(
            "coordinator", "--listen", self.address, "--metrics-listen", "127.0.0.1:0",
            *self.options, env=self.env)
        self.address = self.process.says(r"listening on (\S+)")
        self.channel = grpc.insecure_channel(
            self.address, [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)])
        self.jobs = jobs_rpc.JobsStub(self.channel)

    def kill(self):
        assert self.process.end(signal.SIGKILL) == -signal.SIGKILL

    def run(self, *words, env=None):
        """Starts a subcommand that calls this coordinator."""
        return self.cluster.start(*words, "--server", self.address, env=env)

    def worker(self, *options, name="worker", env=None):
        threads = [] if "--threads" in options else ["--threads", 1]
        return self.run("worker", "--name", name, *threads, *options, env=env)

    def submit(self, request):
        return self.run("submit", *request).output().strip()

    def curve(self, job):
        return self.run("wait", job, "--format", "json").json()

    def get(self, job):
        return self.jobs.GetJob(jobs_pb.GetJobRequest(id=job), timeout=PATIENCE)

    def reaches(self, job, condition):
        def look():
            state = self.get(job)
            assert condition(state) or not state.done, state
            return condition(state) and state
        return until(look)

    def shares(self, job):
        return {share.name: share for share in self.get(job).workers}

    def metric(self, name):
        url = self.process.says(r"metrics on (\S+)")
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(url) as page:
            lines = page.read().decode().splitlines()
        return float(dict(line.rsplit(" ", 1) for line in lines)[name])


class Cluster:
    """Owns every process that it starts."""

    def __init__(self, folder, program=PROGRAM):
        self.folder, self.program = folder, program
        self.processes = []

    def launch(self, *command, env=None):
        self.processes.append(Process(command, env))
        return self.processes[-1]

    def start(self, *words, env=None):
        return self.launch(self.program, *words, env=env)

    def coordinator(self, *options, threads=0, state="state", env=None):
        return Coordinator(self, self.folder / state, options, threads, env)

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            process.child.kill()
        for process in self.processes:
            process.end()
