"""A passing trouble is waited out, and stated times are kept."""

import os
import signal
import socket
import sys
import time

import pytest

from harness.api import jobs_pb
from harness.cases import SMALL, long_test
from harness.files import CHUNK_BYTES, replace_part
from harness.peers import Puppet
from harness.processes import PATIENCE, fetch

# Answers every question for an IPv4 address with 127.0.0.1, and any other with nothing.
NAME_SERVER = r"""
import socket, sys
server = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
server.bind(("127.0.0.1", 53))
print("serving", file=sys.stderr, flush=True)
while True:
    query, client = server.recvfrom(512)
    question = query[12:query.index(0, 12) + 5]
    answer = b"\xc0\x0c\0\1\0\1\0\0\0\1\0\4\x7f\0\0\1" if question[-4:-2] == b"\0\1" else b""
    counts = bytes([0, 1, 0, bool(answer), 0, 0, 0, 0])
    server.sendto(query[:2] + b"\x81\x80" + counts + question + answer, client)
"""


def test_any_number_of_clients_read_one_polynomial(cluster):
    request = ("-D", "-910539")
    coordinator = cluster.coordinator(threads=1)
    job, large = (coordinator.submit(("--kind", "classpoly", *own))
                  for own in (request, ("-D", "-23")))
    for each in (job, large):
        coordinator.reaches(each, lambda job: job.done)
    coordinator.kill()
    replace_part(coordinator.state / f"job-{large}.db", "coefficients",
                 [b"f" * (CHUNK_BYTES - 1) + b"\n"] * 100)
    coordinator.start()
    # These stop reading more than the connection holds, and so keep their calls open.
    stalled = [coordinator.jobs.ReadCoefficients(jobs_pb.ReadCoefficientsRequest(id=large))
               for _ in range(4)]
    firsts = [next(stream) for stream in stalled]
    waiters = [coordinator.run("wait", job) for _ in range(8)]
    expected = cluster.start("classpoly", *request).output()
    assert [waiter.output() == expected for waiter in waiters] == [True] * 8
    for first, stream in zip(firsts, stalled):
        assert sum(len(page.hexadecimal) for page in [first, *stream]) == 100


def test_a_job_waits_when_its_only_worker_runs_out_of_memory(cluster, local):
    coordinator = cluster.coordinator()
    job = coordinator.submit(SMALL)
    puppet = Puppet(coordinator)
    for _ in range(3):
        assert puppet.report(puppet.lease(), failure="a worker ran out of memory")
    coordinator.reaches(job, lambda job: job.done or "enough memory" in job.waiting_for)
    coordinator.worker()
    assert coordinator.curve(job) == local(SMALL)


def test_the_connect_timeout_holds_for_a_stopped_coordinator(cluster):
    coordinator = cluster.coordinator()
    coordinator.process.freeze()
    client = coordinator.run("jobs", "--connect-timeout", 1)
    assert client.end(patience=15) == 1  # gRPC's own limit is 20 s.
    assert "it does not answer" in client.log


def test_metrics_and_the_page_are_served_over_ipv6(cluster):
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        pytest.skip("this machine has no IPv6")
    server = cluster.start("coordinator", "--state", cluster.folder / "state",
                           "--listen", "[::1]:0", "--metrics-listen", "[::1]:0",
                           "--status-listen", "[::1]:0")
    assert "cmcrt_workers " in fetch(server.says(r"metrics on (http://\[::1\]\S+)"))[1]
    assert fetch(server.says(r"status page on (\S+)"))[0] == 200


@long_test
@pytest.mark.skipif(os.geteuid() != 0, reason="it makes a network of its own")
def test_workers_join_within_seconds_once_names_resolve_again(cluster):
    settings = cluster.folder / "resolv.conf"
    settings.write_text("nameserver 127.0.0.1\n")
    network = cluster.launch(
        "unshare", "--net", "--mount", "sh", "-c", 'ip link set lo up && '
        'mount --bind "$0" /etc/resolv.conf && echo made >&2 && exec sleep infinity', settings)
    network.says("made")
    inside = ("nsenter", "--net", "--mount", "--target", network.child.pid)
    cluster.launch(*inside, cluster.program, "coordinator", "--state", cluster.folder / "state",
                   "--threads", 0).says("listening")
    workers = [cluster.launch(*inside, cluster.program, "worker", "--server", "head.test:7151",
                              "--threads", 1) for _ in range(8)]
    time.sleep(130)
    assert not any("joined" in worker.log for worker in workers)
    cluster.launch(*inside, sys.executable, "-c", NAME_SERVER).says("serving")
    began = time.monotonic()
    for worker in workers:
        worker.says("joined")
    print(f"all joined {time.monotonic() - began:.1f} s after the name server came")
    assert time.monotonic() - began < 15
    assert [worker.end(signal.SIGTERM, PATIENCE) for worker in workers] == [0] * 8
