"""Polynomials, beside FORM and FLINT. Each program counts the terms of the same result."""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from measure import MATHC, Command, best, heading, ratio, row


@dataclass(frozen=True)
class Task:
    name: str
    factors: str
    # The polynomial f, as a sum and its exponent.
    base: str
    exponent: int
    # The result, in each language.
    symachin: str
    form: str
    flint: str


OTHER = "(1+a*a+b*c+d*d*d+e*g+h*h+i*j+k*k*l+m*m)"
TASKS = [
    Task(
        "f(f+1), with f = (1+x+y+z+t)¹⁵",
        "x y z t",
        "1+x+y+z+t",
        15,
        "printn $f*($f+1);",
        "Drop f;\nL r = f*(f+1);",
        "f*(f+1)",
    ),
    Task(
        "A sparse product in 12 factors",
        "a b c d e g h i j k l m",
        "1+a+b+c+d+e+g+h+i+j+k+l+m",
        4,
        f"[o]: {'*'.join([OTHER] * 5)}; printn $f*$o;",
        f"L o = {OTHER}^5;\n.sort\nDrop f, o;\nL r = f*o;",
        f"f*{OTHER}**5",
    ),
    Task(
        "A substitution into 118,755 terms",
        "x y z t u",
        "1+x+y+z+t+u",
        24,
        "[s] define x -> y+2; end [r] apply $s to $f; printn $r;",
        "Drop f;\nL r = f;\nid x = y+2;",
        "f.compose(y+2, y, z, t, u)",
    ),
]


def commands(task: Task) -> list[Command]:
    names = task.factors.split()
    Path("task.sm").write_text(f"[f]: {'*'.join([f'({task.base})'] * task.exponent)};\n{task.symachin}\n")
    # Sorting after each factor is FORM's fast way to a power.
    power = f"L f = 1;\n#do n = 1, {task.exponent}\nMultiply {task.base};\n.sort\n#enddo"
    Path("task.frm").write_text(f"Symbols {','.join(names)};\n{power}\n{task.form}\n.end\n")
    ring = f"import flint\n{','.join(names)} = flint.fmpz_mpoly_ctx.get({tuple(names)}, 'lex').gens()"
    Path("task.py").write_text(f"{ring}\nf = ({task.base})**{task.exponent}\nprint(len({task.flint}))\n")
    return [
        Command([MATHC, "task.sm"], stdout=Path("mathc.out")),
        Command(["form", "task.frm"], stdout=Path("form.out")),
        Command([sys.executable, "task.py"], stdout=Path("flint.out")),
    ]


def against_peers() -> None:
    heading("Task", "Terms", "mathc", "FORM", "FLINT, in Python", "mathc is faster than FORM by")
    for task in TASKS:
        ours, form, flint = best(*commands(task), seconds=3)
        terms = int(Path("mathc.out").read_text())
        in_form = re.findall(r"Terms in output\s*=\s*(\d+)", Path("form.out").read_text())[-1]
        assert terms == int(in_form) == int(Path("flint.out").read_text()), "the results differ"
        row(task.name, f"{terms:,}", ours, form, flint, ratio(form.seconds, ours.seconds))
