"""This build beside the first release, whose speed and memory it is to keep."""

import subprocess
from pathlib import Path

from books import STACKS
from formulas import FORMULAS, cold_start
from measure import MATHC, ROOT, Command, best, heading, ratio, row

FIRST_RELEASE = "7f6557b"


def first_release() -> Path:
    """The binary of the first release, built from the project's history."""
    folder = ROOT / "target" / "first-release"
    if not (folder / "Cargo.toml").exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=ROOT)
        subprocess.run(["tar", "--extract", "--directory", folder], input=archive, check=True)
    subprocess.run(["cargo", "build", "--release", "--locked", "--target-dir", "target"], cwd=folder, check=True)
    return folder / "target" / "release" / "mathc"


def against_first_release() -> None:
    binaries = [MATHC, first_release()]
    heading("Task", "Time", "Memory", "Time of the first release", "Its memory", "Ratio of times", "Of memory")

    def compare(task: str, commands: list[Command]) -> None:
        ours, theirs = best(*commands, rounds=40, seconds=20)
        sizes = [f"{cost.megabytes:.0f} MB" for cost in (ours, theirs)]
        ratios = ratio(ours.seconds, theirs.seconds), ratio(ours.megabytes, theirs.megabytes)
        row(task, ours, sizes[0], theirs, sizes[1], *ratios)

    sites = [[binary, "build", STACKS, "--out-dir", f"site{index}"] for index, binary in enumerate(binaries)]
    compare("Stacks to a site", [Command([str(word) for word in words]) for words in sites])
    for output in ["svg", "mathml"]:
        batches = [Command([binary, "--batch", "--to", output], FORMULAS, on_one_core=True) for binary in binaries]
        compare(f"30,000 formulas to {output}, one core", batches)

    for task, formula in [("One formula", "x^2"), ("One formula with a macro", r"\def\a{x}\a^2")]:
        ours, theirs = (cold_start([binary, "-e", formula]) for binary in binaries)
        times = [f"{seconds * 1000:.1f} ms" for seconds in (ours, theirs)]
        row(f"{task}, from a cold start", times[0], "", times[1], "", ratio(ours, theirs), "")
