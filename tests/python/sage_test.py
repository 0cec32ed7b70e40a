"""Under a real SageMath: the package, and the scripts of --format sage."""

from pathlib import Path

from harness.cases import long_test
from oracle import output

CURVES = ["-D -7857907 -q 2^255-19 -a -3", "-D -379 -q 101 --order 97 --cycle", "-D -379 -q 97^3",
          "-D -7 --bits 64 --cofactor 8 --model edwards", "-q 103 --order 108 --model montgomery",
          "-q 15073 --supersingular"]


def sage(cluster, site, script):
    path = cluster.folder / "script.sage"
    path.write_text(script + "\nprint('done')\n")
    run = cluster.launch("sage", path, env={"PYTHONPATH": str(site), "HOME": str(cluster.folder),
                                            "PATH": "/usr/bin:/bin"})
    assert run.output(900) == "done\n", run.log


@long_test
def test_the_package(cluster, site):
    server = cluster.coordinator(threads=1).address
    script = Path(__file__).with_name("in_sage.sage").read_text()
    sage(cluster, site, f"SERVER = {server!r}\n{script}")


@long_test
def test_the_scripts(cluster, site):
    script = ""
    for options in CURVES:
        script += output(f"curve {options} --format sage")
        for k in ["", "_2"][:1 + ("--cycle" in options)]:
            script += (f"assert E{k}.order() == N{k} == h{k} * n{k}\n"
                       f"assert G{k} != 0 and n{k} * G{k} == 0\n"
                       f"assert hilbert_class_polynomial(D{k})(E{k}.j_invariant()) == 0\n")
    script += output("classpoly -D -971 --format sage")
    script += "assert H == hilbert_class_polynomial(-971)\n"
    script += output("decompose -D -971 --subgroup-order 5 --mod 1029167 --format sage")
    script += "assert V(336976) == 0 and len(W) == 5\n"
    sage(cluster, site, script)
