"""The manual's links lead somewhere, and it names the packages that ./run installs."""

import re

from oracle import ROOT

PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]


def anchors(page):
    """As GitHub makes them from the headings."""
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")
            for heading in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)}


def is_broken(page, path, anchor):
    target = page.parent / path if path else page
    return not target.exists() or (anchor != "" and anchor not in anchors(target))


def test_every_link_has_its_target():
    links = [(page, *link) for page in PAGES
             for link in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text())]
    assert len(links) > 100
    assert [link for link in links if is_broken(*link)] == []


def test_the_homebrew_packages():
    listed = re.findall(r"^brew-build (.*)", (ROOT / "scripts/packages.txt").read_text(), re.M)
    shown = re.search(r"^brew install (.*?)```", (ROOT / "docs/deployment.md").read_text(),
                      re.MULTILINE | re.DOTALL)[1]
    assert shown.replace("\\", "").split() == " ".join(listed).split()
