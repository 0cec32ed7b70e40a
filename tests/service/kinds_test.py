"""Every way to ask gives through a coordinator, and with --state, what it gives locally."""

import signal

import pytest

from harness.api import Job, jobs_pb
from harness.cases import SLOW_STAGES, TINY, refused

COMMANDS = [line.split() for line in [
    "curve --order 2^127-1 --cycle -a -3 --format json",
    "curve -D -7 --bits 96 --seed 5 --cofactor 16 --twist-cofactor 4 --model edwards",
    "curve -D -163 --bits 128 --prime-twist --format pem",
    "curve -D -379 -q 101 -q 97^3 --effort 2 --factors 97 --format gp",
    "curve -q 15073 --supersingular -a small --format std-curves",
    "curve -q 1019^2 --supersingular --trace 2038 --format json",
    "curve -q 1019 -D -3 --supersingular -a 1 --format json",
    "curve -D -3 --bits 64 --trace 1 -b small",
    "curve -D -3 -q 1009 --subgroup 7 -b small --format json",
    "curve -q 103 --order 108 --model montgomery --format json",
    "classpoly -D -971",
    "classpoly -D -910539 --mod 10^30 --invariant best --format json",
    "decompose -D -971 --subgroup-order 5 --format gp"]]
ENDLESS_SEARCH = ("-D", "-163", "--bits", "4096", "--prime-twist")


def test_results_are_the_same_everywhere_and_outlive_a_restart(cluster):
    coordinator = cluster.coordinator()
    coordinator.worker()
    commands = COMMANDS + [["classgroup", "-D", "-3299"]]
    expected = [cluster.start(*command).output() for command in commands]
    assert [coordinator.run(*command).output() for command in commands] == expected
    jobs = [job["id"] for job in coordinator.run("jobs", "--format", "json").json()["jobs"]]
    coordinator.kill()
    coordinator.start()
    for job, command, text in zip(jobs, commands, expected, strict=True):
        options = command[-2:] if "--format" in command else []
        assert coordinator.run("wait", job, *options).output() == text
    for command, text in zip(COMMANDS, expected):
        for again in (False, True):
            stored = cluster.start(*command, "--state", cluster.folder / "local")
            assert stored.output() == text and ("planning" in stored.log) != again


def test_a_stored_curve_takes_another_model_without_more_work(cluster):
    state = ("--state", cluster.folder / "local")
    cluster.start("curve", *TINY, *state).output()
    again = cluster.start("curve", *TINY, "-a", "-3", *state)
    assert again.output() == cluster.start("curve", *TINY, "-a", "-3").output()
    assert "planning" not in again.log


@pytest.mark.parametrize("command", [
    ("classpoly", "-D", "-7857907", "--mod", "2^255-19"), ("curve", *SLOW_STAGES, "--cycle")])
def test_an_interrupted_run_resumes(cluster, command):
    state = ("--state", cluster.folder / "local")
    first = cluster.start(*command, *state, "--threads", 1, "--backend", "portable")
    first.says("stage 1")
    assert first.end(signal.SIGINT) == 130
    second = cluster.start(*command, *state)
    assert second.output() == cluster.start(*command).output() and "resumed" in second.log


def test_a_file_of_requests(cluster):
    path = cluster.folder / "requests.csv"
    path.write_text("q,order,search_limit\n101,97\n24,16\n,2^255-19,1\n,23\n")
    command = ("batch", path, "--format", "json")
    runs = [cluster.start(*command), cluster.coordinator(threads=1).run(*command),
            cluster.start(*command, "--state", cluster.folder / "local")]
    assert [run.end() for run in runs] == [2, 2, 2]
    assert runs[0].out.count('"error"') == 2 and runs[0].out == runs[1].out == runs[2].out


def test_a_large_polynomial_comes_in_pieces(cluster):
    coordinator = cluster.coordinator(threads=1)
    options = ("-D", "-366791")
    job = coordinator.submit(("--kind", "classpoly", *options))
    assert coordinator.run("wait", job).output() == cluster.start("classpoly", *options).output()
    read = coordinator.jobs.ReadCoefficients
    chunks = list(read(jobs_pb.ReadCoefficientsRequest(id=job)))
    assert sum(chunk.ByteSize() for chunk in chunks) > 4 << 20
    count = coordinator.get(job).polynomial.coefficient_count
    (last,) = read(jobs_pb.ReadCoefficientsRequest(id=job, first=count - 1))
    assert last.hexadecimal == ["1"]
    assert "format" in coordinator.run("wait", job, "--format", "pem").refusal()
    other = read(jobs_pb.ReadCoefficientsRequest(id=coordinator.submit(TINY)))
    assert "no coefficients" in refused("FAILED_PRECONDITION", list, other)


def test_a_search_keeps_no_call_waiting_and_can_be_cancelled(cluster):
    coordinator = cluster.coordinator()
    job = coordinator.submit(ENDLESS_SEARCH)
    assert coordinator.process.end(signal.SIGTERM) == 0
    coordinator.start()
    assert coordinator.get(job).state == Job.SEARCHING
    coordinator.run("cancel", job).output()
    found = coordinator.reaches(coordinator.submit(("--order", "23")),
                                lambda state: state.state == Job.COMPUTING)
    assert found.spec.curve.q == "" and int(found.resolved_spec.curve.q) > 3


def test_the_coordinator_checks_what_it_is_given(cluster):
    coordinator = cluster.coordinator(threads=1)
    curve, polynomial = jobs_pb.CurveSpec, jobs_pb.PolynomialSpec
    for kind, cause in [
            ({"curve": curve(discriminant="-7", bits="5000")}, "4096"),
            ({"curve": curve(discriminant="-7", q=";".join(["23"] * 65))}, "at most 64"),
            ({"curve": curve(discriminant="-379", q="101", model="edwards")}, "multiple of 4"),
            ({"polynomial": polynomial(discriminant="-7", modulus="2^65536")}, "limit"),
            ({"polynomial": polynomial(discriminant="-7", subgroup_order="1")}, "subgroup"),
            ({"class_group": jobs_pb.ClassGroupSpec(discriminant="-5")}, "-20")]:
        request = jobs_pb.SubmitJobRequest(spec=jobs_pb.JobSpec(**kind))
        assert cause in refused("INVALID_ARGUMENT", coordinator.jobs.SubmitJob, request)
    assert "--mod does not go" in coordinator.run("submit", *TINY, "--mod", "5").refusal()
    assert "no root" in coordinator.run("curve", "-q", 67, "-D", -15, "--supersingular").refusal()
    assert "--max-job-memory" in coordinator.run("classpoly", "-D", "-13569850003").refusal()
