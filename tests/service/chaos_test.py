"""Random kills, pauses and restores from a backup change no result."""

import collections
import itertools
import random
import shutil
import signal
import time

import grpc

from harness.api import Job, jobs_pb
from harness.cases import LONG, ONE_STAGE, SCAN, SLOW_STAGES, SMALL, SUBFIELD, TWO_STAGES
from harness.processes import PATIENCE

SEED, EVENTS = 1, 1000 if LONG else 20
REQUESTS = [("curve", *SMALL), ("curve", *ONE_STAGE), ("curve", *SUBFIELD),
            ("curve", *TWO_STAGES, "-a", "-3"),
            ("curve", *SLOW_STAGES), ("curve", "-q", "2^255-19", "--cofactor", "1"),
            ("curve", "-D", "-971", "-q", "1029167", "--root", "all"), ("search", *SCAN),
            ("search", "--family", "mnt6", "--max-D", "3*10^6", "--max-bits", "300"),
            ("classpoly", "-D", "-910539"), ("decompose", "-D", "-971", "--subgroup-order", "5"),
            ("classgroup", "-D", "-13569850003")]


class Storm:
    """Keeps six jobs open on three workers, whatever happens to them."""

    def __init__(self, cluster):
        self.cluster, self.random = cluster, random.Random(SEED)
        self.coordinator = cluster.coordinator("--checkpoint-interval", 0.02, "--max-running", 4)
        self.expected = {request: cluster.start(*request).output() for request in REQUESTS}
        self.names, self.requests = itertools.count(), itertools.cycle(REQUESTS)
        self.workers = [self.new_worker() for _ in range(3)]
        self.request_of, self.backups, self.checked = {}, [], collections.Counter()

    def new_worker(self):
        return self.coordinator.worker("--backend", "portable", name=f"worker{next(self.names)}")

    def jobs(self):
        return self.coordinator.jobs.ListJobs(jobs_pb.ListJobsRequest(), timeout=PATIENCE).jobs

    def check(self, job):
        request = self.request_of[job.id]
        assert self.coordinator.run("wait", job.id).output() == self.expected[request], request
        ended = self.coordinator.get(job.id)
        assert not any(share.fault for share in ended.workers)
        assert ended.progress.failed_rounds + ended.progress.inquiries == 0
        self.checked[request] += 1
        self.coordinator.jobs.DeleteJob(jobs_pb.DeleteJobRequest(id=job.id))

    def tend(self):
        jobs = self.jobs()
        for job in jobs:
            if job.done:
                self.check(job)
        for _ in range(sum(not job.done for job in jobs), 6):
            request = next(self.requests)
            job = self.coordinator.submit(("--kind", *request, "--priority",
                                           self.random.choice([0, 0, 0, 1])))
            self.request_of[job] = request

    def control(self, call, request, jobs):
        for job in jobs:
            try:
                call(request(id=job.id), timeout=PATIENCE)
            except grpc.RpcError as error:
                assert "has ended" in error.details()

    def resume_all(self):
        self.control(self.coordinator.jobs.ResumeJob, jobs_pb.ResumeJobRequest, self.jobs())

    def kill_coordinator(self):
        self.coordinator.kill()
        self.coordinator.start()

    def kill_worker(self):
        self.workers.pop(self.random.randrange(3)).end(signal.SIGKILL)
        self.workers.append(self.new_worker())

    def pause_process(self):
        process = self.random.choice(self.workers + [self.coordinator.process])
        process.freeze()
        time.sleep(self.random.uniform(0, 0.1))
        process.thaw()

    def pause_job(self):
        self.resume_all()
        self.control(self.coordinator.jobs.PauseJob, jobs_pb.PauseJobRequest,
                     self.random.sample(list(self.jobs()), 2))

    def restore(self):
        """From one of the last two backups, of which the newer is taken now."""
        self.backups.append(self.cluster.folder / f"backup{next(self.names)}")
        self.coordinator.run("backup", self.backups[-1]).output()
        if len(self.backups) > 2:
            shutil.rmtree(self.backups.pop(0))
        self.coordinator.kill()
        shutil.rmtree(self.coordinator.state)
        shutil.copytree(self.random.choice(self.backups), self.coordinator.state)
        self.coordinator.start()


def test_every_result_equals_that_of_a_local_run(cluster):
    storm = Storm(cluster)
    kinds = [storm.kill_coordinator] * 2 + [storm.kill_worker] * 3 + [
        storm.pause_process, storm.pause_process, storm.pause_job, storm.pause_job, storm.restore]
    events = kinds * (EVENTS // len(kinds))
    storm.random.shuffle(events)
    for event in events:
        storm.tend()
        time.sleep(storm.random.uniform(0, 0.2))
        event()
        cluster.forget_ended()
    storm.resume_all()
    for job in storm.jobs():
        storm.check(storm.coordinator.reaches(job.id, lambda job: job.state == Job.SUCCEEDED))
    print(f"seed {SEED}: {len(events)} events, {storm.checked.total()} results checked")
    assert not LONG or set(storm.checked) == set(REQUESTS)
