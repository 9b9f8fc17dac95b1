#!/usr/bin/env python3
"""Draw formulas side by side: LuaLaTeX, and mathc's SVG through rsvg-convert.

usage: gallery.py MATHC FONT.otf FORMULAS OUT.png [--from LANG]

FORMULAS has one formula a line. Needs lualatex, pdftoppm, rsvg-convert and chromium.
"""
import argparse
import html
import os
import subprocess
import tempfile
from pathlib import Path

PIXELS_PER_EM = 26
PACKAGES = "amsmath,xcolor,cancel,braket"


def run(*command: str | Path, text: str = "", folder: Path | None = None) -> str:
    return subprocess.run(command, input=text, cwd=folder, capture_output=True, text=True).stdout


def latex_pictures(formulas: list[str], font: Path, folder: Path) -> list[Path]:
    """One picture for each formula, whether or not LaTeX accepts it."""
    lines = [
        rf"\documentclass{{article}}\usepackage{{{PACKAGES},unicode-math}}",
        rf"\setmathfont{{{font.name}}}[Path={font.parent}/]\hoffset-1in\voffset-1in\begin{{document}}",
    ]
    for formula in formulas:
        is_display = formula.startswith(r"\begin{") and not formula.split("}")[0].endswith(("matrix", "array", "cases", "ed"))
        box = rf"\vbox{{\hsize=16em {formula}}}" if is_display else rf"\hbox{{$\displaystyle {formula}$}}"
        lines.append(rf"\setbox0\vbox{{\kern2pt\hbox{{\kern2pt{box}\kern4pt}}\kern2pt}}")
        lines.append(r"\pagewidth\wd0 \pageheight\ht0 \shipout\box0")
    (folder / "all.tex").write_text("\n".join([*lines, r"\end{document}"]))
    run("lualatex", "-interaction=batchmode", "all.tex", folder=folder)
    run("pdftoppm", "-png", "-r", str(PIXELS_PER_EM * 7.227), "all.pdf", "latex", folder=folder)
    return sorted(folder.glob("latex-*.png"))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("mathc", "font", "formulas", "out"):
        parser.add_argument(name, type=lambda path: Path(path).resolve())
    parser.add_argument("--from", dest="language", default="tex")
    args = parser.parse_args()
    formulas = [line for line in args.formulas.read_text().splitlines() if line.strip()]

    def mathc(formula: str, *options: str) -> str:
        return run(args.mathc, "--from", args.language, "--font", args.font, *options, "-e", formula)

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tex = formulas if args.language == "tex" else [mathc(formula, "--to", "tex").strip() for formula in formulas]
        rows = []
        for index, (formula, picture) in enumerate(zip(formulas, latex_pictures(tex, args.font, folder), strict=True)):
            svg = mathc(formula, "--font-size", str(PIXELS_PER_EM))
            run("rsvg-convert", "-o", folder / f"{index}.png", text=svg)
            cells = [f"<code>{html.escape(formula[:90])}</code>", f"<img src={picture.name}>", f"<img src={index}.png>"]
            rows.append("<tr>" + "".join(f"<td>{cell}" for cell in cells))
        style = "td{border:1px solid #ccc;padding:3px}code{display:block;width:190px;font-size:10px;overflow-wrap:anywhere}"
        page = f"<!doctype html><meta charset=utf-8><style>{style}</style><table style=border-collapse:collapse>"
        (folder / "all.html").write_text(page + "".join(rows))
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        run(
            "chromium", "--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update",
            "--disable-quic", "--disable-sync", "--no-first-run", "--hide-scrollbars", *sandbox,
            f"--user-data-dir={folder}/profile", f"--window-size=1500,{200 + 120 * len(rows)}",
            f"--screenshot={args.out}", (folder / "all.html").as_uri(),
        )


if __name__ == "__main__":
    main()
