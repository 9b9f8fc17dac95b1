#!/usr/bin/env python3
"""Fuzzes each front end through to the backends with cargo-fuzz, starting from the test cases."""

import argparse
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / "target" / "fuzz"
LANGUAGES = ["tex", "vertex", "bibtex", "bst", "symachin", "mc1967"]
# Without `unsafe` a sanitizer finds little, and without one the stable toolchain will do.
CARGO_OPTIONS = [
    "--fuzz-dir",
    str(ROOT / "testsuite" / "fuzz"),
    "--target-dir",
    str(WORK / "build"),
    "--sanitizer",
    "none",
    "--codegen-units",
    "16",
]


def cases(language: str) -> list[str]:
    """The inputs in `language` that the files of cases hold."""
    found: list[str] = []
    folder = ROOT / "testsuite" / "cases"
    if language == "bst":
        return [path.read_text() for path in sorted(folder.glob("files/*.bst"))]
    for path in sorted(set(folder.rglob("*.txt")) - set(folder.glob("files/**/*.txt"))):
        options = ""
        for block in re.split(r"^(?=@@|== )", path.read_text(), flags=re.M):
            head, _, body = block.partition("\n")
            options = head if head.startswith("@@") else options
            named = re.findall(r"--from (\w+)", f"--from tex {options} {head}")[-1]
            if head.startswith("== ") and named == language:
                found.append(re.split(r"^(?:->|!!)", body, flags=re.M)[0])
    return found


def words(language: str) -> set[str]:
    """The commands and keywords that the fuzzer may insert."""
    found = {
        word for case in cases(language) for word in re.findall(r"[\\@]?[A-Za-z]{2,20}", case, flags=re.A)
    }
    if language in ("tex", "vertex"):
        for path in [*ROOT.glob("ir/src/command/*.rs"), *ROOT.glob("passes/src/expand/**/*.rs")]:
            found |= set(re.findall(r'r"(\\[A-Za-z@]+)"', path.read_text()))
        names = re.findall(r'"([A-Za-z]+\*?)"', (ROOT / "ir/src/command/environment.rs").read_text())
        found |= {f"\\{end}{{{name}}}" for name in names for end in ("begin", "end")}
    if language == "bst":
        builtins = (ROOT / "passes/src/bibliography/bst/builtins.rs").read_text()
        found |= {f" {name} " for name in re.findall(r'"([a-z.]+\$|:?[-+*=<>])"', builtins)}
        found |= {"INTEGERS", "STRINGS", "MACRO", " #1 ", " #-1 ", " global.max$ ", " crossref "}
    return found


def fuzz(language: str, seconds: int) -> bool:
    corpus, dictionary, log = WORK / language, WORK / f"{language}.dict", WORK / f"{language}.log"
    corpus.mkdir(parents=True, exist_ok=True)
    for index, case in enumerate(cases(language)):
        for choice in (index % 8, index * 37 % 256):
            (corpus / f"case-{index}-{choice}").write_bytes(bytes([choice]) + case.encode())
    dictionary.write_text(
        "".join('"' + word.replace("\\", "\\\\") + '"\n' for word in sorted(words(language)))
    )
    limits = [f"-max_total_time={seconds}", "-timeout=60", "-rss_limit_mb=2048", "-max_len=1024"]
    # Endless loops take long to reach their limit, and would crowd out all other inputs.
    limits.append("-entropic_scale_per_exec_time=1")
    places = [f"-dict={dictionary}", f"-artifact_prefix={WORK}/{language}-"]
    with log.open("w") as output:
        command = ["cargo", "fuzz", "run", *CARGO_OPTIONS, language, str(corpus), "--", *limits, *places]
        passed = subprocess.run(command, cwd=ROOT, stdout=output, stderr=output).returncode == 0
    done = re.findall(r"^Done .*", log.read_text(errors="replace"), flags=re.M)
    print(f"{language}: {done[-1] if passed else f'failed; see {log}'}", flush=True)
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("languages", nargs="*", default=LANGUAGES)
    parser.add_argument("--seconds", type=int, default=600, help="for each language")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    subprocess.run(["cargo", "fuzz", "build", *CARGO_OPTIONS], cwd=ROOT, check=True)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        results = list(pool.map(lambda language: fuzz(language, arguments.seconds), arguments.languages))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
