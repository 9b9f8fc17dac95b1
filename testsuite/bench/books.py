"""Books and bibliographies."""

import re
import shutil
import statistics
import subprocess
import time
from pathlib import Path

from measure import CORPUS, MATHC, Command, best, heading, once, ratio, row

STACKS = CORPUS / "stacks"


def against_peers() -> None:
    heading("Task", "mathc", "Memory", "Peer", "Its time", "mathc is faster by")
    chapter = STACKS / "algebra.tex"
    pandoc = Command(["env", "--chdir", STACKS, "pandoc", "--mathml", chapter])
    rounds = [
        (once(Command([MATHC, "build", STACKS, "--out-dir", f"site{index}"])), once(pandoc))
        for index in range(3)
    ]
    ours, theirs = min(pair[0] for pair in rounds), min(pair[1] for pair in rounds)
    whole, part = sum(path.stat().st_size for path in STACKS.glob("*.tex")), chapter.stat().st_size
    per_byte = ratio(theirs.seconds / part, ours.seconds / whole)
    row(
        f"Stacks ({whole / 1e6:.1f} MB) to a site",
        ours,
        f"{ours.megabytes:.0f} MB",
        f"pandoc, on {part / 1e6:.1f} MB of it",
        theirs,
        f"{per_byte} a byte",
    )

    shutil.copy(subprocess.check_output(["kpsewhich", "tugboat.bib"], text=True).strip(), "all.bib")
    Path("all.aux").write_text("\\citation{*}\n\\bibdata{all}\n\\bibstyle{plain}\n")
    ours, theirs = best(
        Command([MATHC, "all.bib", "--pedantic", "-o", "ours.bbl"]), Command(["bibtex", "all"], may_fail=True)
    )
    assert Path("ours.bbl").read_text().count("\\bibitem") == Path("all.bbl").read_text().count("\\bibitem")
    row(
        "tugboat.bib to .bbl",
        ours,
        f"{ours.megabytes:.0f} MB",
        "bibtex",
        theirs,
        ratio(theirs.seconds, ours.seconds),
    )

    for job in ("ours", "theirs"):
        Path(f"{job}.aux").write_text("\\citation{*}\n\\bibdata{all}\n\\bibstyle{plainnat}\n")
    ours, theirs = best(
        Command([MATHC, "bibtex", "ours"], may_fail=True), Command(["bibtex", "theirs"], may_fail=True)
    )
    assert Path("ours.bbl").read_bytes() == Path("theirs.bbl").read_bytes()
    row(
        "`mathc bibtex` with plainnat.bst on tugboat.bib",
        ours,
        f"{ours.megabytes:.0f} MB",
        "bibtex",
        theirs,
        ratio(theirs.seconds, ours.seconds),
    )

    [ours] = best(Command([MATHC, CORPUS / "hott" / "hott-online.tex", "--to", "tex"]))
    row("The HoTT book without its macros", ours, f"{ours.megabytes:.0f} MB", "", "", "")


def resident_megabytes(process: int) -> float:
    return int(re.findall(r"VmRSS:\s*(\d+)", Path(f"/proc/{process}/status").read_text())[0]) / 1024


def edits() -> None:
    """Saves a changed paragraph as an editor does, and waits until its page is written."""
    shutil.copytree(STACKS, "stacks", copy_function=shutil.copyfile)
    chapter, saved = Path("stacks/algebra.tex"), Path("saved")
    text = chapter.read_text()
    middle = text.index("\\begin{proof}\n", len(text) // 2) + len("\\begin{proof}\n")
    heading("With all of Stacks loaded", "Median", "Slowest 1%", "Memory")
    with subprocess.Popen(
        [MATHC, "build", "stacks", "--out-dir", "site", "--watch"], stderr=subprocess.PIPE, text=True
    ) as watcher:
        assert watcher.stderr
        summaries = (
            line for line in watcher.stderr if line.startswith("Built") and " 0 files written" not in line
        )
        try:
            next(summaries)
            times: list[float] = []
            for count in range(1, 1001):
                saved.write_text(f"{text[:middle]}Edit {count} has $x^{{{count}}}$. {text[middle:]}")
                start = time.perf_counter()
                saved.replace(chapter)
                next(summaries)
                times.append(time.perf_counter() - start)
                if count in (100, 1000):
                    assert f"Edit {count} has" in Path("site/algebra.html").read_text()
                    usual, slow = statistics.median(times), statistics.quantiles(times, n=100)[-1]
                    row(
                        f"{count:,} edits of algebra.tex",
                        f"{usual * 1000:.0f} ms",
                        f"{slow * 1000:.0f} ms",
                        f"{resident_megabytes(watcher.pid):.0f} MB",
                    )
        finally:
            watcher.kill()
