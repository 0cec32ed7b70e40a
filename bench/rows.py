"""The raw results: one JSON object a line, for each program on each case."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

CLASSPOLY = "classpoly"
PARI_BEST = "PARI, best invariant"
PARI_J = "PARI, j"
ARB = "Arb"
RELEASED = "released"
PEERS = (CLASSPOLY, PARI_BEST, PARI_J, ARB, RELEASED)


@dataclass
class Row:
    suite: str
    D: int
    q_bits: int
    program: str  # One of PEERS, or the back end of cmcrt.
    wall: float
    cpu: float
    peak_bytes: int
    runs: int
    # The rest is for cmcrt alone.
    threads: int = 1
    algorithm: int = 0
    curves: int = 1
    class_number: int = 0
    invariant: str = ""
    subgroup_order: int = 0
    subfield_degree: int = 1
    j: str = ""
    phases: dict[str, float] = field(default_factory=dict)
    crt_bytes: int = 0
    predicted_wall: float = 0
    predicted_bytes: int = 0


def append_row(path: Path, row: Row) -> None:
    with open(path, "a", encoding="ascii") as file:
        print(json.dumps(asdict(row)), file=file)


def read_rows(path: Path) -> list[Row]:
    """A later measurement of the same thing replaces an earlier one."""
    rows = (Row(**json.loads(line)) for line in path.read_text().splitlines())
    latest = {(r.suite, r.D, r.q_bits, r.program, r.threads, r.algorithm, r.curves): r
              for r in rows}
    return list(latest.values())
