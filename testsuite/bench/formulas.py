"""Streams of formulas."""

import json
import random
import statistics
import subprocess
import sys
import time
from pathlib import Path

from measure import CORPUS, MATHC, ROOT, Command, best, heading, once, ratio, row

FORMULAS = CORPUS / "formulas.jsonl"
RUST = [ROOT / "target" / "peers" / "release" / "peers"]
NODE: list[str | Path] = ["node", ROOT / "testsuite" / "peers" / "render.js"]
PEERS: dict[str, dict[str, list[str | Path]]] = {
    "svg": {"RaTeX": [*RUST, "ratex"], "MathJax": [*NODE, "mathjax"]},
    "mathml": {
        "math-core": [*RUST, "math-core"],
        "pulldown-latex": [*RUST, "pulldown-latex"],
        "Temml": [*NODE, "temml"],
    },
    "html": {"KaTeX": [*NODE, "katex"]},
}
VERTEX2TEX = """import json, sys
from vertex2tex import translate_snippet
for line in sys.stdin:
    print(json.dumps({"output": translate_snippet(json.loads(line)["input"])}))"""


def compare(task: str, options: list[str], peers: dict[str, list[str | Path]], requests: Path) -> None:
    commands: list[list[str | Path]] = [[MATHC, "--batch", *options], *peers.values()]
    ours, *theirs = best(*(Command(words, requests, on_one_core=True) for words in commands), rounds=40)
    for name, cost in zip(peers, theirs, strict=True):
        row(task, ours, name, cost, ratio(cost.seconds, ours.seconds))


def vertex_requests() -> Path:
    pick = random.Random(1).choice
    words = ["an", "x1", "alp", "bbZ", "frp", "ai+1", "xuu2", "betk", "pie", "n squ", "infty"]
    forms = ["frac {} over {};", "sum over {} from 1 to {};", "abs {} - {};", "{} leq {}", "sqrt {} + {};"]
    snippets = (
        " + ".join(pick(forms).format(pick(words), pick(words)) for _ in range(3)) for _ in range(30_000)
    )
    path = Path("vertex.jsonl")
    path.write_text("".join(json.dumps({"input": snippet}) + "\n" for snippet in snippets))
    return path


def against_peers() -> None:
    lines = FORMULAS.read_text().splitlines()
    assert len(set(lines)) == len(lines), "a formula that is repeated could be cached"
    heading(f"{len(lines):,} formulas, one core", "mathc", "Peer", "Its time", "mathc is faster by")
    for output, peers in PEERS.items():
        compare(f"TeX to {output}", ["--to", output], peers, FORMULAS)
    peer: list[str | Path] = [sys.executable, "-c", VERTEX2TEX]
    compare("VerTeX to TeX", ["--from", "vertex", "--to", "tex"], {"vertex2tex": peer}, vertex_requests())


def cold_start(words: list[str | Path]) -> float:
    def run() -> float:
        start = time.perf_counter()
        subprocess.run(words, stdout=subprocess.DEVNULL, check=True)
        return time.perf_counter() - start

    return statistics.median(run() for _ in range(200))


def streams() -> None:
    heading("To SVG", "Time", "Memory")
    seconds = cold_start([MATHC, "-e", r"x = \frac{-b \pm \sqrt{b^2-4ac}}{2a}"])
    row("One formula from a cold start", f"{seconds * 1000:.1f} ms", "")
    lines = FORMULAS.read_text().splitlines(keepends=True)
    million = Path("million.jsonl")
    million.write_text("".join(lines[index % len(lines)] for index in range(1_000_000)))
    runs = [
        ("The corpus, one core", FORMULAS, True),
        ("The corpus, all cores", FORMULAS, False),
        ("A million lines, all cores", million, False),
    ]
    for name, requests, on_one_core in runs:
        [cost] = best(Command([MATHC, "--batch"], requests, on_one_core=on_one_core))
        row(name, cost, f"{cost.megabytes:.0f} MB")
    whole, shards = Path("whole.jsonl"), Path("shards.jsonl")
    once(Command([MATHC, "--batch"], FORMULAS, whole))
    cost = once(
        Command(
            ["parallel", "--pipepart", "-a", FORMULAS, "--block", "-2", "--keep-order", MATHC, "--batch"],
            stdout=shards,
        )
    )
    assert whole.read_bytes() == shards.read_bytes(), "shards give other answers"
    row("The corpus in shards, with GNU parallel", cost, "")
