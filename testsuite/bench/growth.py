"""How time and memory grow with ten times the input."""

from collections.abc import Callable
from pathlib import Path

from measure import MATHC, Command, best, heading, ratio, row

SIZE = 10_000


def repeated(piece: str, start: str = "", end: str = "") -> Callable[[int], str]:
    """A text of so many pieces, in each of which `#` is its number."""
    return lambda count: start + "".join(piece.replace("#", str(index)) for index in range(count)) + end


ENTRY = "@article{k#, author = {Ann Author# and Bo von Writer}, title = {On Number #}, journal = {J}, year = 1999}\n"
SECTION = "\\section{On #}\\label{s#}\n\nBy \\ref{s#}, $x_{#}^2 \\in \\mathbb R$.\n\n"
INPUTS: list[tuple[str, str, str, Callable[[int], str]]] = [
    ("TeX, one formula", "txt", "svg", repeated("x_{#}^2 + ", end="1")),
    ("TeX, one paragraph", "tex", "html", repeated("Word # has $x_{#}$. ")),
    ("TeX, one paragraph", "tex", "svg", repeated("Word # has $x_{#}$. ")),
    ("TeX, sections", "tex", "html", repeated(SECTION)),
    ("TeX, macros", "tex", "tex", repeated("So $\\n{#}$.\n", start="\\newcommand\\n[1]{\\|#1\\|}\n")),
    ("VerTeX, one formula", "vtx", "svg", repeated("a# + ", end="1")),
    ("VerTeX, one paragraph", "vtx", "tex", repeated("Word # has $a#@$. ")),
    ("1967, one formula", "mc", "svg", repeated("a[#]/b+", end="1;")),
    ("1967, a tape", "mc", "tex", repeated("a[#]/b=1;\n")),
    ("symachin, one sum", "sm", "text", repeated("x#*y+", start="print ", end="1;")),
    ("symachin, statements", "sm", "text", repeated("[a#]: (x+#)*y; print $a#;\n")),
    ("BibTeX, entries", "bib", "tex", repeated(ENTRY)),
    (
        "BibTeX, one list of authors",
        "bib",
        "html",
        repeated("Ann Author# and ", start="@misc{k, author = {", end="others}}"),
    ),
]


def tenfold() -> None:
    heading("Input", "To", f"{SIZE:,} pieces", "Time for ten times as many", "Memory for them")
    for name, extension, output, text in INPUTS:
        paths = [Path(f"{count}.{extension}") for count in (SIZE, 10 * SIZE)]
        for path in paths:
            path.write_text(text(int(path.stem)))
        small, large = best(*(Command([MATHC, path, "--to", output]) for path in paths), rounds=3)
        row(
            name,
            output,
            f"{small}, {small.megabytes:.0f} MB",
            ratio(large.seconds, small.seconds),
            ratio(large.megabytes, small.megabytes),
        )
