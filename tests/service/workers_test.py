"""An operator sees the workers, and can drain or ban them; a job goes only where it fits."""

import re
import signal
import socket

from harness.api import Job, jobs_pb
from harness.cases import ENDLESS, OFTEN, SLOW_STAGES, SMALL, TWO_STAGES, UNCHECKED, refused
from harness.peers import Puppet
from harness.processes import until

Worker = jobs_pb.Worker


def test_the_list_has_hosts_back_ends_rates_and_faults(cluster, solver):
    coordinator = cluster.coordinator()
    coordinator.worker("--backend", "portable", "--threads", 20, "--memory", 1, name="real")
    coordinator.submit(TWO_STAGES)
    busy = Puppet(coordinator, solver, "busy", host="node1", backend="avx2", memory_bytes=4 * 10**9)
    done = busy.work(8)
    busy.report(busy.lease(), failure="bad\x1b[2J")
    busy.lease()
    lost = Puppet(coordinator, name="lost")
    lost.lease()
    lost.notices.cancel()
    Puppet(coordinator, name="left").leave()
    until(lambda: coordinator.metric("cmcrt_workers") == 2)
    lines = coordinator.run("workers").output().splitlines()
    assert len(lines) == 4
    for line, pattern in zip(lines[1:], [
            rf"busy +node1 +avx2 +1 +4.0 GB +working +[1-9][\d.]* +{done} +1 failed; bad\\x1b\[2J",
            r"lost +0 +\? +gone +0 +0 +1 lost",
            rf"real +{re.escape(socket.gethostname())} +portable +20 +1.0 MB +idle +0 +0 +-"]):
        assert re.fullmatch(pattern, line)
    assert coordinator.run("workers", "--format", "json").json()["workers"][0]["host"] == "node1"


def test_a_drained_worker_finishes_its_batches_and_leaves(cluster, solver, local):
    coordinator = cluster.coordinator(*UNCHECKED)
    job = coordinator.submit(SLOW_STAGES)
    puppet = Puppet(coordinator, solver, host="node1")
    batch = puppet.lease()
    coordinator.run("workers", "--drain", "node1").output()
    assert coordinator.workers()["puppet"].state == Worker.DRAINING
    assert puppet.report(batch, puppet.solve(batch))
    assert next(puppet.notices).drained

    worker = coordinator.worker("--backend", "portable")
    worker.says("working on")
    coordinator.run("workers", "--drain", "worker").output()
    assert worker.end() == 0 and "drained" in worker.log
    assert coordinator.metric('cmcrt_leases_ended_total{outcome="handed_back"}') == 0
    assert "no connected worker" in coordinator.run("workers", "--drain", "worker").refusal()
    coordinator.worker()
    assert coordinator.curve(job) == local(SLOW_STAGES)


def test_a_ban_holds_across_restarts_until_it_is_lifted(cluster, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(ENDLESS)
    worker = coordinator.worker()
    worker.says("working on")
    for name in ["worker", "node1"]:
        coordinator.run("workers", "--ban", name).output()
    assert "has banned worker" in worker.refusal()
    assert coordinator.metric("cmcrt_leases") == 0
    coordinator.run("cancel", job).output()
    coordinator.kill()
    coordinator.start()
    assert "has banned worker" in coordinator.worker().refusal()
    assert "node1" in refused("PERMISSION_DENIED", Puppet, coordinator, host="node1")
    assert "banned: node1\nbanned: worker\n" in coordinator.run("workers").output()
    coordinator.run("workers", "--allow", "worker").output()
    coordinator.worker()
    assert coordinator.curve(coordinator.submit(SMALL)) == local(SMALL)
    for words, cause in [(("--allow", "nobody"), "no worker, host or ban"),
                         (("--ban", "a\tb"), "printable"), (("--ban", ""), "is empty"),
                         (("--ban", "a", "--allow", "b"), "only one")]:
        assert cause in coordinator.run("workers", *words).refusal()


def test_a_ban_on_a_host_spares_the_same_name_elsewhere(cluster):
    coordinator = cluster.coordinator()
    good, bad = (Puppet(coordinator, host=host) for host in ("good", "bad"))
    coordinator.run("workers", "--ban", "bad").output()
    refused("PERMISSION_DENIED", next, bad.notices)
    coordinator.submit(SMALL)
    assert good.lease().primes


def test_the_coordinators_own_threads_can_be_banned_and_allowed(cluster, local):
    coordinator = cluster.coordinator(threads=1)
    coordinator.run("workers", "--ban", "coordinator").output()
    job = coordinator.submit(SMALL)
    coordinator.reaches(job, lambda job: job.waiting_for == "a sound worker to connect")
    coordinator.run("workers", "--allow", "coordinator").output()
    assert coordinator.curve(job) == local(SMALL)


def test_a_job_goes_only_to_workers_with_the_memory_for_it(cluster, local):
    coordinator = cluster.coordinator()
    large = coordinator.submit(ENDLESS)
    coordinator.reaches(large, lambda job: job.state == Job.COMPUTING)
    coordinator.worker("--memory", 30, name="told")
    coordinator.worker(name="granted", env={"SLURM_MEM_PER_CPU": "15", "SLURM_CPUS_ON_NODE": "2"})
    asked = (wide := Puppet(coordinator, name="wide", threads=4096, memory_bytes=10**8)).ask()
    until(lambda: len(coordinator.workers()) == 3)
    coordinator.reaches(large, lambda job: "a worker with enough memory" in job.waiting_for)
    assert coordinator.workers()["granted"].memory_bytes == 30 << 20
    assert coordinator.curve(coordinator.submit(SMALL)) == local(SMALL)
    assert not coordinator.shares(large) and not asked.done()
    wide.leave()
    assert Puppet(coordinator, name="roomy", memory_bytes=10**10).lease().primes


def test_metrics_show_a_job_that_stands_still_or_is_not_saved(cluster, solver):
    coordinator = cluster.coordinator(*OFTEN, *UNCHECKED)
    job = coordinator.submit(TWO_STAGES)
    age, still = (f'cmcrt_job_{name}{{job_id="{job}"}}'
                  for name in ("checkpoint_age_seconds", "seconds_without_progress"))
    puppet = Puppet(coordinator, solver)
    puppet.work(1)
    until(lambda: min(coordinator.metric(age), coordinator.metric(still)) > 1)
    coordinator.limit_files(1000)
    puppet.work(1)
    until(lambda: coordinator.metric(still) + 0.9 < coordinator.metric(age))
    stale = coordinator.metric(age)
    coordinator.limit_files(-1)
    until(lambda: coordinator.metric(age) < stale)
    assert coordinator.process.end(signal.SIGTERM) == 0
