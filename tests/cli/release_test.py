"""The version stands in CMakeLists.txt. The program, the changelog and the images follow it."""

import re

from oracle import ROOT, output

VERSION = re.search(r"project\(cmcrt VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[1]
# The work protocol and the state format of each version that is out. Never change a line.
RELEASED = {"0.1.0": (1, 1), "0.2.0": (2, 3)}


def constant(path, name):
    return int(re.search(rf"{name} = (\d+);", (ROOT / path).read_text())[1])


def test_the_program_has_the_version():
    assert output("--version") == f"cmcrt {VERSION}\n"


def test_the_changelog_has_each_version_with_its_protocol_and_format():
    """So neither can change once a version is out, unless the version changes too."""
    sections = re.findall(r"^## (\S+)\n\nWork protocol (\d+), state format (\d+)\.",
                          (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)
    stated = {version: (int(protocol), int(form)) for version, protocol, form in sections}
    own = (constant("common/rpc/transport.h", "kWorkProtocol"),
           constant("service/store/part_file.h", "kStateFormat"))
    assert sections[0][0] == VERSION
    assert stated == {VERSION: own} | RELEASED
    assert stated[VERSION] == own


def test_the_images_have_the_version():
    manifests = sorted((ROOT / "deploy/kubernetes").glob("*.yaml"))
    tags = [tag for path in manifests for tag in re.findall(r"image: (\S+)", path.read_text())]
    assert tags == [f"cmcrt:{VERSION}"] * 2
