"""Timing whole processes, and printing tables."""

import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
MATHC = ROOT / "target" / "release" / "mathc"
CORPUS = Path(os.environ["MATHC_SHARED"]) / "corpus"


@dataclass(frozen=True)
class Command:
    words: Sequence[str | Path]
    stdin: Path = Path(os.devnull)
    stdout: Path = Path(os.devnull)
    on_one_core: bool = False
    # Some peers end with an error for faults in real input, and still do all their work.
    may_fail: bool = False


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s" if self.seconds >= 1 else f"{self.seconds * 1000:.0f} ms"


def once(command: Command) -> Cost:
    # A child of Python would count Python's memory as its own, so a smaller program starts it.
    words = ["/usr/bin/time", "--format=%M", *command.words]
    core = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))] if command.on_one_core else []
    with command.stdin.open("rb") as stdin, command.stdout.open("wb") as stdout:
        start = time.perf_counter()
        result = subprocess.run([*core, *words], stdin=stdin, stdout=stdout, stderr=subprocess.PIPE)
        seconds = time.perf_counter() - start
    if result.returncode != 0 and not command.may_fail:
        raise RuntimeError(f"{command.words} failed: {result.stderr[:2000].decode(errors='replace')}")
    return Cost(seconds, int(result.stderr.split()[-1]) / 1024)


def best(*commands: Command, rounds: int = 20, seconds: float = 6) -> list[Cost]:
    """The fastest run of each. They take turns, to meet the same load, until each has had its share of time."""
    runs: list[list[Cost]] = [[] for _ in commands]
    for _ in range(rounds):
        for command, costs in zip(commands, runs, strict=True):
            if sum(cost.seconds for cost in costs) < seconds:
                costs.append(once(command))
    return [min(costs) for costs in runs]


def heading(*titles: str) -> None:
    print()
    row(*titles)
    print("|---" * len(titles) + "|")


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def ratio(first: float, second: float) -> str:
    return f"{first / second:.{2 if first < 10 * second else 0}f}×"
