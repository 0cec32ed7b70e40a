"""Every way to run a job refuses one that would outgrow the memory, new or resumed."""

import signal

import pytest

from harness.api import Job
from harness.cases import contents
from harness.processes import SANITIZED

HUGE = ("classpoly", "-D", "-13569850003")  # Over 10 GB.
# Its checkpoint is small, but its root of degree 101833 needs over 300 MB.
LARGE = ("curve", "-D", "-29064115478936", "--bits", "512", "--cofactor", "2")


def limited(cluster, megabytes, *words):
    if SANITIZED:
        pytest.skip("the sanitizers reserve terabytes")
    return cluster.launch("prlimit", f"--as={megabytes * 10**6}", cluster.program, *words)


def test_a_new_job_is_refused_with_and_without_state(cluster):
    for state in [(), ("--state", cluster.folder / "state")]:
        assert "MB of memory" in limited(cluster, 2000, *HUGE, *state).refusal()


def test_a_resumed_job_is_refused_and_kept(cluster):
    state = cluster.folder / "state"
    first = cluster.start(*LARGE, "--state", state, "--threads", 1)
    first.says("stage 1")
    first.end(signal.SIGKILL)

    coordinator = cluster.coordinator("--max-job-memory", 10)
    (job,) = coordinator.run("jobs", "--format", "json").json()["jobs"]
    failed = coordinator.reaches(job["id"], lambda job: job.state == Job.FAILED)
    assert "--max-job-memory" in failed.failure.message
    assert coordinator.process.end(signal.SIGTERM) == 0

    before = contents(state)
    refused = limited(cluster, 300, *LARGE, "--state", state)
    assert "MB of memory" in refused.refusal() and "resumed with" in refused.log
    assert contents(state) == before


def test_gmp_or_flint_running_out_is_a_failure_with_a_message(cluster):
    # No forecast guards this method. Under the lowest limits the program cannot even be loaded.
    request = ("classpoly", "-D", -910539, "--method", "padic", "--mod", 2)
    runs = [limited(cluster, megabytes, *request) for megabytes in range(24, 64, 2)]
    statuses = [run.end() for run in runs]
    assert set(statuses) <= {0, 1, 127} and any("out of memory" in run.log for run in runs)
