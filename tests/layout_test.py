"""Includes point one way, a name has one definition, and the tree holds only sources."""

import re
import subprocess
import sys
import tarfile
from collections import defaultdict
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
MATHEMATICS = {"include", "common", "curves", "search", "coordinator", "worker", "analysis",
               "padic"}
# What each folder may include, beside itself.
ALLOWED = {
    "include": set(),
    "common": {"include"},
    "curves": {"include", "common"},
    "search": {"include", "common", "curves"},
    "coordinator": {"include", "common", "curves"},
    "worker": {"include", "common", "search"},
    "analysis": {"include", "common", "curves", "search"},
    "padic": {"include", "common", "curves"},
    "api": MATHEMATICS,
    "service": MATHEMATICS - {"worker"} | {"api"},
    "cli": MATHEMATICS | {"api", "service"},
    "python": MATHEMATICS | {"api", "service"},
}
NETWORK = re.compile(r"grpc|google/protobuf|\.pb\.h|common/rpc/")


def includes():
    for folder in ALLOWED:
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix in (".h", ".cpp"):
                for name in re.findall(r'#include [<"](.*)[>"]', path.read_text()):
                    yield path.relative_to(ROOT).as_posix(), name


def test_a_folder_includes_only_those_below_it():
    ours = [(path, name) for path, name in includes() if (ROOT / name).exists()]
    assert len(ours) > 500
    assert [(path, name) for path, name in ours
            if name.split("/")[0] not in ALLOWED[path.split("/")[0]] | {path.split("/")[0]}] == []


def test_no_mathematics_includes_grpc():
    networked = {path for path, name in includes() if NETWORK.search(name)}
    homes = ("common/rpc/", "worker/client/", "service/", "cli/service/")
    assert networked and [path for path in networked if not path.startswith(homes)] == []


def test_the_frozen_choice_reads_nothing_of_the_execution():
    tuned = ("coordinator/planner/", "coordinator/crt/", "worker/")
    assert [(path, name) for path, name in includes()
            if path.startswith("coordinator/choice/") and name.startswith(tuned)] == []


def test_the_frozen_choice_has_its_own_invariants_and_lends_no_prices():
    own = [path.read_text() for path in (ROOT / "coordinator/choice").iterdir()]
    assert len(own) > 10 and [text for text in own if "all_invariants" in text] == []
    priced = re.compile(r"coordinator/choice/(reference|cost_model|prime_estimate|tower)")
    users = {path for path, name in includes() if priced.match(name)}
    assert users and [path for path in users if not path.startswith("coordinator/choice/")] == []


def sources(*folders):
    return {path.relative_to(ROOT).as_posix(): path.read_text() for folder in folders
            for path in sorted((ROOT / folder).rglob("*")) if path.suffix in (".h", ".cpp")}


def defined_twice(texts):
    """The types and inline variables that two files define in one namespace. Private ones are free.

    It relies on clang-format, which begins each line of a namespace in the first column.
    """
    definition = re.compile(
        r"(?:template <.*> )?(?:struct|class|union|enum class|enum) (?:alignas\(\w+\) )?([\w:]+)"
        r"(?: final)?(?: \{| : .*|$)|inline constexpr [^=({]* (\w+)(?: =|\{)")
    homes = defaultdict(set)
    for path, text in texts.items():
        namespaces = []
        for line in text.splitlines():
            if opened := re.fullmatch(r"namespace ([\w:]*) ?\{", line):
                namespaces.append(opened[1])
            elif line.startswith("}  // namespace"):
                namespaces.pop()
            elif (found := definition.match(line)) and "" not in namespaces:
                homes["::".join([*namespaces, found[1] or found[2]])].add(path)
    return {name: sorted(paths) for name, paths in homes.items() if len(paths) > 1}


def test_no_type_is_defined_twice():
    texts = sources(*ALLOWED, "bench", "tests")
    assert defined_twice(texts) == {}
    again = "struct Step {\n};\nenum class Verdict : int { kOne };\n"
    assert defined_twice(texts | {"a.h": f"namespace cmcrt {{\n{again}"}).keys() == {
        "cmcrt::Step", "cmcrt::Verdict"}
    assert defined_twice(texts | {"a.cpp": f"namespace cmcrt {{\nnamespace {{\n{again}"}) == {}


def literals(texts):
    for path, text in texts.items():
        code = re.sub(r"(?m)^\s*//.*|'\\?.'", "", text)
        for literal in re.findall(r'"(?:[^"\\\n]|\\.)*"', code):
            yield path, literal


def test_only_a_front_end_spells_an_option():
    """Below cli/, a message has {search_limit} and not --search-limit."""
    spelled = {path for path, literal
               in literals(sources(*MATHEMATICS, "api", "service/client", "service/store"))
               if re.search(r"""[ ("`](--[a-z]{2}|-[Dqabx][ ",;`])""", literal)}
    # These hold the command's help, and the text that only it prints.
    assert spelled == {"api/option_table.cpp", "api/formats/report_text.cpp",
                       "api/formats/rows.cpp"}


def test_a_message_names_only_options_that_exist():
    named = {keyword for _, literal in literals(sources(*ALLOWED))
             for keyword in re.findall(r"\{([a-zD]\w*)\}", literal)}
    rows = re.findall(r'\{"(\w+)", \{?&', (ROOT / "api/option_table.cpp").read_text())
    flags = [literal.strip('"-').replace("-", "_") for _, literal in literals(sources("cli"))
             if literal.startswith('"--')]
    assert len(named) > 30 and named - {*rows, *flags} == set()


def strays(files):
    compiled = (b"\x7fELF", b"\xcf\xfa\xed\xfe", b"!<arch>")  # Linux, macOS, and libraries.
    assert len(files) > 500
    return [name for name, content in files.items()
            if content.startswith(compiled) or len(content) > 1_000_000
            or name.endswith(("~", ".orig", ".rej", ".pyc"))]


in_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is no git checkout")


@in_git
def test_git_knows_no_compiled_program_backup_or_huge_file():
    names = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT, text=True).split("\0")
    assert strays({name: (ROOT / name).read_bytes() for name in names
                   if (ROOT / name).is_file()}) == []


@in_git
def test_the_sdist_has_no_such_file_either(tmp_path):
    subprocess.run([sys.executable, "-B", "-c",
                    f"import cmcrt_build; cmcrt_build.build_sdist({str(tmp_path)!r})"],
                   cwd=ROOT / "python", check=True)
    with tarfile.open(*tmp_path.iterdir()) as archive:
        assert strays({each.name: archive.extractfile(each).read() for each in archive}) == []
