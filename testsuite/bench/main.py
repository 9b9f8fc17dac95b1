"""Runs mathc beside its peers, and prints the ratios as tables in Markdown."""

import argparse
import os
import tempfile
from collections.abc import Callable

import algebra
import books
import formulas
import growth
import releases

PARTS: dict[str, Callable[[], None]] = {
    "formulas": formulas.against_peers,
    "streams": formulas.streams,
    "books": books.against_peers,
    "edits": books.edits,
    "algebra": algebra.against_peers,
    "growth": growth.tenfold,
    "releases": releases.against_first_release,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    names: list[str] = parser.parse_args().parts or list(PARTS)
    if unknown := set(names) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    for name in names:
        with tempfile.TemporaryDirectory() as folder:
            os.chdir(folder)
            PARTS[name]()


if __name__ == "__main__":
    main()
