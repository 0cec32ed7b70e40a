"""On a fresh Debian 13, the README's first command and ./check pass without a compiler's warning.

That system has GCC 14, FLINT 3 and Python 3.13. The pinned answers are among the tests of ./check.
"""

import re
import shlex
import shutil

import pytest

from harness.api import ROOT
from harness.cases import long_test
from harness.debian import BUILD_PATIENCE, make_debian, need_namespaces


@pytest.fixture
def debian(cluster):
    """Runs a line of the shell in a clone of the last commit, and gives the ended process."""
    need_namespaces(cluster)
    root = cluster.folder / "root"
    make_debian(cluster, "trixie", root)
    cluster.launch("git", "clone", ROOT.as_uri(), root / "src").output()
    for name in ["etc/hosts", "etc/resolv.conf"]:
        shutil.copyfile(f"/{name}", root / name)
    mounts = [["--bind", root, root], ["--rbind", "/dev", root / "dev"],
              ["--rbind", "/sys", root / "sys"], ["-t", "proc", "proc", root / "proc"]]
    script = "".join(f"mount {shlex.join(map(str, words))} && " for words in mounts)

    def run(line):
        process = cluster.launch(
            "unshare", "--mount", "--pid", "--kill-child", "sh", "-c", script + 'exec "$@"', "sh",
            "chroot", root, "env", "--ignore-environment", "--chdir=/src", "HOME=/root",
            "PATH=/usr/sbin:/usr/bin", "LANG=C.UTF-8", "sh", "-c", f"{line}; exit $?")
        assert process.end(patience=BUILD_PATIENCE) == 0, process.out[-20000:] + process.log[-5000:]
        return process

    yield run
    shutil.rmtree(root)  # Some gigabytes. The mounts ended with their namespaces.


@long_test
def test_the_two_commands_of_the_readme(debian):
    command, printed = re.search(r"^\$ (\./run .*?)\n(.*?)```", (ROOT / "README.md").read_text(),
                                 re.M | re.S).groups()
    first = debian(command)
    assert first.out == printed
    assert debian("dpkg-query -Wf '${Version}' libflint-dev").out.startswith("3.")
    check = debian("./check")
    assert re.search(r"cli/pinned_test \.+ +Passed", check.out)
    assert re.findall(r".*:\d+: warning: .*|CMake Warning.*", first.log + check.log) == []
