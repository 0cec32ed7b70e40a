"""Only intended peers connect; health checking and reflection."""

import select
import socket
from concurrent.futures import ThreadPoolExecutor

import grpc
import pytest

from harness.api import jobs_pb, work_pb, work_rpc
from harness.cases import ENDLESS, SMALL, TINY, refused
from harness.secrets import serving, tokens, with_certificate, with_token

QUICK = ("--connect-timeout", "0.2")


def health(channel, service=""):
    """grpc.health.v1 by hand: field 1 is the service in a request, and the status in an answer."""
    question = bytes([10, len(service)]) + service.encode()
    return channel.unary_unary("/grpc.health.v1.Health/Check")(question) == b"\x08\x01"


@pytest.mark.parametrize("credential", [with_token, with_certificate])
def test_only_the_right_credential_is_let_in(cluster, keys, local, credential):
    accepted = tokens(keys) if credential is with_token else ("--client-ca", keys / "ca.pem")
    coordinator = cluster.coordinator(*serving(keys), *accepted)
    trust = ("--tls-ca", keys / "ca.pem")
    user, worker = trust + credential(keys, "user"), trust + credential(keys, "worker")
    job = coordinator.submit(SMALL + user)

    assert "needs a user's credential" in coordinator.run("jobs", *trust).refusal()
    assert "needs a worker's credential" in coordinator.worker(*trust).refusal()
    assert "not a user's" in coordinator.worker(*user).refusal()
    for command in [("cancel", job), ("retry", job), ("status", job), ("jobs",), ("submit", *TINY)]:
        assert "not a worker's" in coordinator.run(*command, *worker).refusal()
    stranger = coordinator.run("jobs", *QUICK, *trust, *credential(keys / "other", "user"))
    if credential is with_token:
        assert "does not accept this token" in stranger.refusal()
    else:
        assert "cannot reach" in stranger.refusal(1)
    assert "cannot reach" in coordinator.run("jobs", *QUICK).refusal(1)  # Plaintext.
    wary = coordinator.run("jobs", *QUICK, "--tls-ca", keys / "other/ca.pem")
    assert "from the authority of --tls-ca" in wary.refusal()

    coordinator.worker(*worker)
    assert coordinator.run("wait", job, "--format", "json", *user).json() == local(SMALL)
    secrets = [path.read_text().split()[-1 if path.suffix == ".token" else 3]
               for pattern in ["*.token", "*.key"] for path in keys.rglob(pattern)]
    for process in cluster.processes:
        assert not any(secret in process.log + process.out for secret in secrets)


def test_a_worker_ends_at_a_trouble_with_tls_that_will_not_pass(cluster, keys):
    coordinator = cluster.coordinator(*serving(keys), "--client-ca", keys / "ca.pem")
    trust, own = ("--tls-ca", keys / "ca.pem"), with_certificate(keys, "worker")
    for options, cause in [(("--tls-ca", keys / "other/ca.pem", *own), "the authority of --tls-ca"),
                           ((*trust, *own[:3], keys / "user.key"), "is not the key of")]:
        for idle in [(), ("--exit-when-idle", 5)]:
            assert cause in coordinator.worker(*options, *idle).refusal()
    # A coordinator that hangs up may also be restarting, so these wait; but they do not succeed.
    for options, cause in [((*trust, *with_certificate(keys / "other", "worker")), "cannot reach"),
                           ((), "if it uses TLS")]:
        assert cause in coordinator.worker(*options, "--exit-when-idle", 0.3).refusal(1)


def test_every_call_needs_a_token_and_tokens_come_from_the_environment(cluster):
    user, worker = "u" * 16, "w" * 16
    coordinator = cluster.coordinator(env={"CMCRT_USER_TOKEN": user, "CMCRT_WORKER_TOKEN": worker})
    for service, other in [(jobs_pb.DESCRIPTOR.services_by_name["Jobs"], worker),
                           (work_pb.DESCRIPTOR.services_by_name["Work"], user)]:
        for method in service.methods:
            call = coordinator.channel.stream_stream(f"/{service.full_name}/{method.name}")
            refused("UNAUTHENTICATED", list, call(iter([b""])))
            for code, token in [("UNAUTHENTICATED", ""), ("UNAUTHENTICATED", other + "x"),
                                ("PERMISSION_DENIED", other)]:
                metadata = [("authorization", f"Bearer {token}")]
                refused(code, list, call(iter([b""]), metadata=metadata))
    assert coordinator.run("jobs", env={"CMCRT_TOKEN": user}).output()


def test_a_weak_setup_is_refused_before_anything_is_opened(cluster, keys):
    (cluster.folder / "short").write_text("hunter2\n")
    local, everywhere = ("--listen", "127.0.0.1:0"), ("--listen", "0.0.0.0:0")
    for options, cause in [
        (everywhere, "or else --insecure"),
        (("--listen", "[::]:0"), "or else --insecure"),
        (everywhere + serving(keys), "or else --insecure"),
        (everywhere + tokens(keys), "or else --insecure"),
        (local + tokens(keys)[:2], "each need a token"),
        (local + tokens(keys)[:3] + (keys / "user.token",), "must differ"),
        (local + tokens(keys)[:3] + (cluster.folder / "short",), "16 to 1,024"),
        (local + tokens(keys)[:3] + (cluster.folder / "none",), "No such file"),
        (local + serving(keys)[:2], "go together"),
        (local + serving(keys)[:3] + (keys / "user.token",), "not a PEM file"),
        (local + serving(keys)[:3] + (keys / "user.key",), "is not the key of"),
        (local + ("--status-listen", "0.0.0.0:0"), "or else --insecure"),
        (local + ("--client-ca", keys / "ca.pem"), "needs --tls-cert"),
    ]:
        message = cluster.start("coordinator", "--state", cluster.folder / "s", *options).refusal()
        assert cause in message and "hunter2" not in message
    assert not (cluster.folder / "s").exists()


def test_insecure_must_be_asked_for_on_both_ends(cluster, keys):
    server = cluster.start("coordinator", "--state", cluster.folder / "state", "--threads", 0,
                           "--listen", "0.0.0.0:0", "--insecure", *tokens(keys))
    # As a target, that address is this machine, but the client cannot know.
    client = ("jobs", "--server", server.says(r"listening on (\S+)"), *with_token(keys, "user"))
    assert "in plaintext" in cluster.start(*client).refusal()
    loopback = client[2].replace("0.0.0.0", "127.0.0.1")
    assert cluster.start(*client[:2], loopback, *client[3:], "--insecure").output()


def test_an_incompatible_worker_ends_with_the_cause(cluster):
    class Later(work_rpc.WorkServicer):
        def Join(self, request, context):
            context.abort(grpc.StatusCode.FAILED_PRECONDITION, f"no protocol {request.protocol}")

    server = grpc.server(ThreadPoolExecutor(1))
    work_rpc.add_WorkServicer_to_server(Later(), server)
    address = f"127.0.0.1:{server.add_insecure_port('127.0.0.1:0')}"
    server.start()
    assert "no protocol 3" in cluster.start("worker", "--server", address).refusal()
    assert "is not a coordinator" in cluster.start("jobs", "--server", address).refusal()
    server.stop(None)


def test_a_proxy_in_the_environment_is_not_used(cluster):
    coordinator = cluster.coordinator()
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        url = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        env = {"http_proxy": url, "grpc_proxy": url, "no_proxy": "", "no_grpc_proxy": ""}
        assert coordinator.run("jobs", env=env).output()
        assert select.select([proxy], [], [], 0)[0] == []


def test_health_and_reflection_answer_while_all_threads_compute(cluster):
    coordinator = cluster.coordinator(threads=4)
    coordinator.reaches(coordinator.submit(ENDLESS), lambda job: job.progress.primes_done > 0)
    assert all(health(coordinator.channel, name) for name in ["", "cmcrt.v1.Jobs", "cmcrt.v1.Work"])
    reflect = coordinator.channel.stream_stream(
        "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo")
    # Field 7 lists the services, and field 4 asks for the file that holds a symbol.
    services, file = reflect(iter([b"\x3a\x00", b"\x22\x0dcmcrt.v1.Jobs"]))
    assert b"cmcrt.v1.Jobs" in services and b"cmcrt.v1.Work" in services
    assert b"SubmitJobRequest" in file


def test_the_health_port_of_a_tls_coordinator_serves_no_jobs(cluster, keys):
    coordinator = cluster.coordinator(*serving(keys), *tokens(keys),
                                      "--health-listen", "127.0.0.1:0")
    address = coordinator.process.says(r"health checks on (\S+)")
    assert health(grpc.insecure_channel(address, [("grpc.enable_http_proxy", 0)]))
    assert "is not a coordinator" in cluster.start("jobs", "--server", address).refusal()
