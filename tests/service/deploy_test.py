"""The files of deploy/ pass their engines' validators, and their command lines work."""

import re
import shutil

import yaml

from harness.api import ROOT
from harness.cases import SMALL, long_test
from harness.processes import PROGRAM

DEPLOY = ROOT / "deploy"
MANIFESTS = sorted((DEPLOY / "kubernetes").glob("*.yaml"))


def test_the_kubernetes_pods_build_a_curve_when_moved_to_loopback(cluster, local):
    keys = cluster.folder / "keys"
    cluster.launch(DEPLOY / "make-credentials", keys, "127.0.0.1").output()

    def start(manifest, address):
        *_, controller = yaml.safe_load_all(manifest.read_text())
        pod = controller["spec"]["template"]["spec"]
        mounted = cluster.folder / manifest.stem
        mounted.mkdir()
        for item in pod["volumes"][0]["secret"]["items"]:
            shutil.copy(keys / item["key"], mounted / item["path"])
        return cluster.start(*(
            re.sub(r"(0\.0\.0\.0|cmcrt):\d+", address, word)
            .replace("/etc/cmcrt", str(mounted)).replace("/var/lib", str(cluster.folder))
            for word in pod["containers"][0]["args"]))

    address = start(MANIFESTS[0], "127.0.0.1:0").says(r"listening on (\S+)")
    start(MANIFESTS[1], address)
    client = cluster.start("curve", *SMALL, "--format", "json", "--server", address,
                           "--tls-ca", keys / "ca.pem", "--token-file", keys / "user.token")
    assert client.json() == local(SMALL)


def test_the_stateful_set_has_a_headless_service_and_clients_a_fixed_address():
    *services, stateful_set = yaml.safe_load_all(MANIFESTS[0].read_text())
    services = {service["metadata"]["name"]: service["spec"] for service in services}
    assert services[stateful_set["spec"]["serviceName"]]["clusterIP"] == "None"
    assert "clusterIP" not in services["cmcrt"]
    for service in services.values():
        assert service["selector"] == stateful_set["spec"]["template"]["metadata"]["labels"]


def test_a_worker_pod_reserves_the_memory_of_its_threads():
    (worker,) = yaml.safe_load(MANIFESTS[1].read_text())["spec"]["template"]["spec"]["containers"]
    limits = worker["resources"]["limits"]
    assert worker["resources"]["requests"] == limits
    assert int(limits["memory"].removesuffix("Mi")) * 2**20 >= int(limits["cpu"]) * 1.5e9


def test_no_two_compose_services_build_one_tag():
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"].values()
    tags = [service["image"] for service in services if "build" in service]
    assert len(set(tags)) == len(tags) > 0


def test_make_credentials_overwrites_nothing_and_checks_its_hosts(cluster):
    script = DEPLOY / "make-credentials"
    assert "exists" in cluster.launch(script, cluster.folder, "head").refusal(1)
    assert "not a host" in cluster.launch(script, cluster.folder / "new", "a,DNS:b").refusal()
    assert list(cluster.folder.iterdir()) == []


def test_the_man_page_has_every_option(cluster):
    page = (ROOT / PROGRAM).with_name("cmcrt.1").read_text().replace("\\-", "-")
    for command in ["curve", "plan", "coordinator", "worker", "submit", "wait"]:
        section = page.split(f".SS cmcrt {command}\n")[1].split("\n.S")[0]
        text = cluster.start(command, "--help").output()
        options = re.findall(r"^  (?!-h,)(--?[\w,-]+) ", text, re.M)
        assert options == re.findall(r"^\.B (-\S+)", section, re.M) != []


@long_test
def test_kubernetes_schemas(cluster):
    validator = shutil.copytree(ROOT / "tests/service/kubernetes", cluster.folder / "validator")
    cluster.launch("npm", "install", "--ignore-scripts", "--no-audit", "--prefix",
                   validator).output()
    kinds = cluster.launch("node", validator / "validate.js", *MANIFESTS).output().split()
    assert kinds == ["Service", "Service", "StatefulSet", "Deployment"]
    broken = cluster.folder / "broken.yaml"
    broken.write_text(MANIFESTS[0].read_text().replace("port: 7152", "port: health"))
    assert cluster.launch("node", validator / "validate.js", broken).end() == 1


@long_test
def test_compose_schema(cluster):
    copy = shutil.copy(ROOT / "docker-compose.yml", cluster.folder)  # Away from any .env.
    command = ("docker-compose", "-f", copy, "config")
    assert "set it in .env" in cluster.launch(*command).refusal(1)
    tokens = {"CMCRT_USER_TOKEN": "u" * 16, "CMCRT_WORKER_TOKEN": "w" * 16}
    services = yaml.safe_load(cluster.launch(*command, env=tokens).output())["services"]
    assert services["worker"]["environment"] == {"CMCRT_TOKEN": "w" * 16}


@long_test
def test_systemd_units(cluster):
    for unit in (DEPLOY / "systemd").iterdir():
        copy = cluster.folder / unit.name
        copy.write_text(unit.read_text().replace("ExecStart=cmcrt", f"ExecStart={PROGRAM}"))
        verdict = cluster.launch("systemd-analyze", "verify", "--man=no", copy)
        assert (verdict.output(), verdict.log) == ("", "")
