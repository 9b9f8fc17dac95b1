#!/usr/bin/env python3
"""Draw formulas side by side: LuaLaTeX, mathc's SVG through rsvg-convert, and its MathML in Chromium.

usage: gallery.py MATHC FONT.otf FORMULAS OUT.png [--from LANG]

FORMULAS has one formula a line. Needs lualatex, pdftoppm, rsvg-convert and chromium.
"""
import argparse
import html
import os
import subprocess
import tempfile
from pathlib import Path

PIXELS_PER_EM = 22
PACKAGES = "amsmath,mathtools,xcolor,cancel,braket,graphicx,array"


def run(*command: str | Path, text: str = "", folder: Path | None = None) -> str:
    return subprocess.run(command, input=text, cwd=folder, capture_output=True, text=True).stdout


def latex_picture(formula: str, font: Path, folder: Path, name: str) -> None:
    """Draws `name`.png. Each formula has a run of its own, since LaTeX may give up on it."""
    lines = [
        rf"\documentclass{{article}}\usepackage{{{PACKAGES},unicode-math}}",
        rf"\setmathfont{{{font.name}}}[Path={font.parent}/]\hoffset-1in\voffset-1in\begin{{document}}",
    ]
    is_inner = formula.split("}")[0].endswith(("matrix", "{array", "cases", "ed"))
    is_display = formula.startswith(r"\begin{") and not is_inner
    box = rf"\vbox{{\hsize=16em {formula}}}" if is_display else rf"\hbox{{$\displaystyle {formula}$}}"
    lines.append(rf"\setbox0\vbox{{\kern2pt\hbox{{\kern2pt{box}\kern4pt}}\kern2pt}}")
    lines.append(r"\pagewidth\wd0 \pageheight\ht0 \shipout\box0")
    (folder / f"{name}.tex").write_text("\n".join([*lines, r"\end{document}"]))
    run("lualatex", "-interaction=batchmode", f"{name}.tex", folder=folder)
    run("pdftoppm", "-png", "-singlefile", "-r", str(PIXELS_PER_EM * 7.227), f"{name}.pdf", name, folder=folder)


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
        for index, formula in enumerate(formulas):
            latex_picture(tex[index], args.font, folder, f"latex-{index}")
            svg = mathc(formula, "--font-size", str(PIXELS_PER_EM))
            run("rsvg-convert", "-o", folder / f"{index}.png", text=svg)
            cells = [
                f"<code>{html.escape(formula[:90])}</code>",
                f"<img src=latex-{index}.png>",
                f"<img src={index}.png>",
                mathc(formula, "--to", "mathml"),
            ]
            rows.append("<tr>" + "".join(f"<td>{cell}" for cell in cells))
        style = (
            "td{border:1px solid #ccc;padding:3px}"
            "code{display:block;width:130px;font-size:10px;overflow-wrap:anywhere}"
            f"@font-face{{font-family:m;src:url({args.font.as_uri()})}}"
            f"math{{font:{PIXELS_PER_EM}px m;width:fit-content}}"
        )
        page = f"<!doctype html><meta charset=utf-8><style>{style}</style><table style=border-collapse:collapse>"
        (folder / "all.html").write_text(page + "".join(rows))
        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        run(
            "chromium", "--headless", "--disable-gpu", "--disable-background-networking", "--disable-component-update",
            "--disable-quic", "--disable-sync", "--no-first-run", "--hide-scrollbars", "--virtual-time-budget=2000",
            *sandbox, f"--user-data-dir={folder}/profile", f"--window-size=2000,{200 + 120 * len(rows)}",
            f"--screenshot={args.out}", (folder / "all.html").as_uri(),
        )


if __name__ == "__main__":
    main()
