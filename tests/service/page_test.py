"""The status page, in a real browser; and who may see it."""

import base64
import os
import select
import shutil
import socket
import ssl
from html.parser import HTMLParser

import pytest

from harness.cases import SMALL, TWO_STAGES, UNCHECKED
from harness.peers import Puppet
from harness.processes import fetch, until
from harness.secrets import serving, tokens

PAGE = ("--status-listen", "127.0.0.1:0")


class Document(HTMLParser):
    """The elements of a page, and the text of each row's cells."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.rows, self._in_cell = set(), set(), [], False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes |= {name for name, _ in attributes}
        if tag == "tr":
            self.rows.append([])
        if tag == "td":
            self.rows[-1].append("")
            self._in_cell = True

    def handle_endtag(self, tag):
        self._in_cell &= tag != "td"

    def handle_data(self, data):
        if self._in_cell:
            self.rows[-1][-1] += data

    def row(self, first):
        (row,) = [row for row in self.rows if row[:1] == [first]]
        return row


def url_of(coordinator):
    return coordinator.process.says(r"status page on (\S+)")


def browse(cluster, url, *options):
    # It may look up no name, and so reach nothing but the addresses of the test.
    return cluster.launch(
        shutil.which("chromium") or "chromium-browser", "--headless", "--disable-gpu",
        "--disable-quic", "--no-first-run", "--disable-background-networking", "--disable-sync",
        "--disable-component-update", "--no-proxy-server",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        f"--user-data-dir={cluster.folder / 'browser'}",
        *["--no-sandbox"] * (os.geteuid() == 0), *options, url).output()


def test_the_page_shows_jobs_and_workers_and_their_text_as_text(cluster, solver):
    token = "u" * 16
    coordinator = cluster.coordinator(*PAGE, *UNCHECKED)
    with socket.create_server(("127.0.0.1", 0)) as canary:
        lure = f"<img src='http://127.0.0.1:{canary.getsockname()[1]}/'>"
        name = "</td><script>document.body.remove()</script>&amp;"
        job = coordinator.submit(TWO_STAGES + ("--request-id", lure + '"><b>'))
        puppet = Puppet(coordinator, solver, name, host="<i>node</i>", backend="<u>")
        done = puppet.work(8)
        puppet.report(puppet.lease(), failure=lure)
        timed = coordinator.reaches(job, lambda job: job.progress.seconds_left)
        total = timed.progress.primes_total
        until(lambda: "<rect" in fetch(url_of(coordinator))[1])
        picture = cluster.folder / "page.png"
        page = Document(browse(cluster, url_of(coordinator), "--dump-dom", "--window-size=1280,600",
                               f"--screenshot={picture}"))
        assert select.select([canary], [], [], 0)[0] == []
    assert page.row(job)[1:7] == [lure + '"><b>', "curve", "-7857907", "0", "computing",
                                  f"stage 1 of 2, {done}/{total} primes"]
    assert page.row(job)[7][0].isdigit()
    assert page.row(name)[1:3] == ["<i>node</i>", "<u>"]
    assert page.row(name)[-2:] == [str(done), "1 failed; " + lure]
    assert {"progress", "svg", "rect"} <= page.tags
    assert not {"script", "img", "link", "b", "i", "u"} & page.tags
    assert not {"src", "href"} & page.attributes
    assert picture.read_bytes().startswith(b"\x89PNG")

    guarded = cluster.coordinator(*PAGE, state="guarded",
                                  env={"CMCRT_USER_TOKEN": token, "CMCRT_WORKER_TOKEN": "w" * 16})
    logged_in = url_of(guarded).replace("//", f"//anyone:{token}@")
    assert "<h2>Jobs</h2>" in browse(cluster, logged_in, "--dump-dom")


def test_the_page_is_off_unless_asked_for_and_only_for_reading(cluster):
    plain = cluster.coordinator(state="plain")
    assert "status page" not in plain.process.log
    assert fetch(plain.process.says(r"metrics on (\S+)metrics"))[0] == 404
    url = url_of(cluster.coordinator(*PAGE))
    assert fetch(url, Host="localhost:1")[0] == 200
    assert fetch(url, Host="example.org")[0] == 403
    assert fetch(url, method="POST")[0] == 405
    assert fetch(url + "../format")[0] == 404


@pytest.mark.parametrize("by_certificate", [False, True])
def test_the_page_follows_the_rules_of_the_api(cluster, keys, by_certificate):
    accepted = ("--client-ca", keys / "ca.pem") if by_certificate else tokens(keys)
    coordinator = cluster.coordinator(*PAGE, *serving(keys), *accepted)
    url = url_of(coordinator)
    job = coordinator.submit(SMALL + ("--tls-ca", keys / "ca.pem", "--token-file",
                                      keys / "user.token", "--tls-cert", keys / "user.pem",
                                      "--tls-key", keys / "user.key"))

    def look(folder=None, role=None, scheme="Basic"):
        tls, headers = ssl.create_default_context(cafile=keys / "ca.pem"), {}
        tls.verify_flags |= ssl.VERIFY_X509_STRICT  # The default from Python 3.13 on.
        if folder and by_certificate:
            tls.load_cert_chain(folder / f"{role}.pem", folder / f"{role}.key")
        elif folder:
            token = (folder / f"{role}.token").read_text().strip()
            basic = base64.b64encode(f":{token}".encode()).decode()
            headers["Authorization"] = f"{scheme} {basic if scheme == 'Basic' else token}"
        status, text = fetch(url, tls, **headers)
        assert (job in text) == (status == 200)
        return status

    assert url.startswith("https://")
    assert look(keys, "user") == look(keys, "user", "Bearer") == 200
    assert look() == look(keys / "other", "user") == 401
    assert look(keys, "worker") == 403
    with pytest.raises(OSError):
        fetch(url.replace("https", "http"))
