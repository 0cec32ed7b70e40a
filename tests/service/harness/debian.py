"""Makes a fresh Debian from this machine's mirror."""

import os
import re

import pytest

BUILD_PATIENCE = 7200  # Seconds.


def need_namespaces(cluster):
    if os.geteuid() != 0 or cluster.launch("unshare", "--mount", "--net", "true").end() != 0:
        pytest.skip("needs root, with the right to make namespaces")


def make_debian(cluster, release, target):
    """A minimal system, as a folder or a .tar. Its apt has this machine's download settings."""
    known = cluster.launch("apt-get", "indextargets", "--format", "$(REPO_URI) $(RELEASE)",
                           "Origin: Debian", "Identifier: Packages", "Component: main").output()
    # What follows the release's name, such as -security, is kept.
    sources = sorted({f"deb {mirror} {release}{suffix} main"
                      for mirror, suffix in re.findall(r"^(\S+) [a-z]+(\S*)$", known, re.M)})
    if not sources:
        pytest.skip("apt knows no mirror of Debian")
    settings = cluster.folder / "99machine"
    settings.write_text("".join(re.findall(
        r"^Acquire::(?:Check-|https?::).*\n", cluster.launch("apt-config", "dump").output(), re.M)))
    cluster.launch("nice", "-n", 19, "unshare", "--mount", "mmdebstrap", "--variant=apt",
                   "--include=ca-certificates", f"--aptopt={settings}", release, target,
                   *sources).output(BUILD_PATIENCE)
