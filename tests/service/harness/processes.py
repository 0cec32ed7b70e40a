"""Starts cmcrt processes, waits for what they say, and ends them."""

import codecs
import json
import os
import re
import resource
import signal
import subprocess
import threading
import time
import urllib.error
import urllib.request

import grpc

from .api import ROOT, jobs_pb, jobs_rpc

PROGRAM = os.environ.get("CMCRT_PROGRAM", str(ROOT / "build" / "cmcrt"))
SANITIZER_REPORT = "Sanitizer|runtime error"
SANITIZED = bool(os.environ.get("CMCRT_SANITIZE"))
PATIENCE = int(os.environ.get("CMCRT_PATIENCE", 240))  # Seconds. Only a failing test waits so long.
_help = subprocess.check_output([PROGRAM, "curve", "--help"], text=True)
BACKENDS = [name for name in re.search(r"--backend NAME\s+(.*?) \(", _help)[1].split(", ")
            if subprocess.run([PROGRAM, "plan", "-D", "-7", "--backend", name],
                              capture_output=True).returncode == 0]


def until(condition, interval=0.005):
    """Polls for a state that no event announces, and returns the first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the awaited state never came"
        time.sleep(interval)
    return value


def fetch(url, tls=None, method="GET", **headers):
    """The status and the text of a page."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}),
                                         urllib.request.HTTPSHandler(context=tls))
    try:
        page = opener.open(urllib.request.Request(url, headers=headers, method=method),
                           timeout=PATIENCE)
    except urllib.error.HTTPError as error:
        page = error
    with page:
        return page.status, page.read().decode()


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
        decoder = codecs.getincrementaldecoder("utf-8")()
        while piece := self.child.stdout.buffer.read1(1 << 20):
            self.out += decoder.decode(piece)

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

    def figure(self, name):
        """A number of /proc/PID/status, such as Threads, or VmHWM in kB."""
        with open(f"/proc/{self.child.pid}/status", encoding="ascii") as status:
            return int(re.search(rf"{name}:\s+(\d+)", status.read())[1])

    def freeze(self):
        self.child.send_signal(signal.SIGSTOP)
        os.waitid(os.P_PID, self.child.pid, os.WSTOPPED)

    def thaw(self):
        self.child.send_signal(signal.SIGCONT)


class Coordinator:
    """It has no threads of its own unless told, so a test decides who does the work."""

    def __init__(self, cluster, state, options, threads, env, wrapper):
        self.wrapper = wrapper
        self.cluster, self.state, self.env = cluster, state, env
        self.options = ["--state", state, "--threads", threads, *options]
        self.address = "127.0.0.1:0"
        self.start()

    def start(self):
        """Also restarts it, on the same port."""
        self.process = self.cluster.launch(
            *self.wrapper, self.cluster.program, "coordinator", "--listen", self.address,
            "--metrics-listen", "127.0.0.1:0", *self.options, env=self.env)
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
        lines = fetch(self.process.says(r"metrics on (\S+)"))[1].splitlines()
        return float(dict(line.rsplit(" ", 1) for line in lines)[name])

    def workers(self):
        pages = self.jobs.ListWorkers(jobs_pb.ListWorkersRequest(), timeout=PATIENCE)
        return {worker.name: worker for page in pages for worker in page.workers}

    def limit_files(self, size):
        """As a full disk would."""
        resource.prlimit(self.process.child.pid, resource.RLIMIT_FSIZE,
                         (size, resource.RLIM_INFINITY))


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

    def fleet(self, *words):
        """bench/fleet.cpp"""
        return self.launch(os.path.join(os.path.dirname(self.program), "fleet"), *words)

    def coordinator(self, *options, threads=0, state="state", env=None, wrapper=()):
        return Coordinator(self, self.folder / state, options, threads, env, wrapper)

    def forget_ended(self):
        """For a test that starts thousands. One that a sanitizer has ended is kept."""
        for process in [each for each in self.processes if each.child.returncode is not None]:
            if not re.search(SANITIZER_REPORT, process.log):
                self.processes.remove(process)
                process.child.stdout.close()
                process.child.stderr.close()

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for process in self.processes:
            process.child.kill()
        for process in self.processes:
            process.end()
