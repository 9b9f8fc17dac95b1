//! Scripts: the laws of rings, and agreement with FLINT.

use std::fs;

use fastrand::Rng;
use mathc::{Compiler, Language, Options, Reading, Source};
use mathc_testsuite::process::{Process, SHORT};
use mathc_testsuite::reference::{output_of, python};

use crate::site::Watcher;
use crate::{command, run, run_in};

fn printed(script: &str) -> String {
    let output = Compiler::new(Options::new().from(Language::Symachin))
        .compile(&Source::new("test", script), Reading::Document);
    output
        .into_result()
        .unwrap_or_else(|error| panic!("{error} in {script}"))
}

/// What decides the inner forms of a polynomial.
#[derive(Clone, Copy)]
struct Kind {
    factors: usize,
    terms: usize,
    digits: usize,
}

/// Monomials of one word, of two, and listed; small and large coefficients; products in one slice and in many.
const KINDS: [Kind; 7] = [
    Kind {
        factors: 3,
        terms: 6,
        digits: 1,
    },
    Kind {
        factors: 3,
        terms: 8,
        digits: 19,
    },
    Kind {
        factors: 4,
        terms: 8,
        digits: 45,
    },
    Kind {
        factors: 30,
        terms: 20,
        digits: 9,
    },
    Kind {
        factors: 200,
        terms: 60,
        digits: 2,
    },
    Kind {
        factors: 8,
        terms: 400,
        digits: 18,
    },
    Kind {
        factors: 150,
        terms: 200,
        digits: 25,
    },
];

/// A sum in brackets, which Python reads too.
fn polynomial(random: &mut Rng, kind: Kind) -> String {
    let mut term = || {
        let digits: String = (0..random.usize(..kind.digits))
            .map(|_| random.digit(10))
            .collect();
        let factors: String = (0..random.usize(..6))
            .map(|_| format!("*x{}", random.usize(..kind.factors)))
            .collect();
        format!(
            "{}{}{digits}{factors}",
            ["+", "-"][random.usize(..2)],
            random.u8(1..10)
        )
    };
    format!(
        "(0*x0{})",
        (0..kind.terms).map(|_| term()).collect::<String>()
    )
}

#[test]
fn the_laws_of_a_commutative_ring_hold() {
    let mut random = Rng::with_seed(8);
    for kind in KINDS[..5].iter().cycle().take(40) {
        let [a, b, c] = [(); 3].map(|()| {
            polynomial(
                &mut random,
                Kind {
                    terms: kind.terms.min(25),
                    ..*kind
                },
            )
        });
        let laws = [
            ["$a+$b", "$b+$a"],
            ["$a*$b", "$b*$a"],
            ["($a+$b)+$c", "$a+($b+$c)"],
            ["($a*$b)*$c", "$a*($b*$c)"],
            ["$a*($b-$c)", "$a*$b-$a*$c"],
            ["$a*1+0", "$a"],
            ["$a-$a", "0"],
            ["$a*0", "0"],
            ["$ab", "$ra*$rb"],
        ];
        let prints: String = laws
            .as_flattened()
            .iter()
            .map(|side| format!("print {side};"))
            .collect();
        let text = printed(&format!(
            "[a]: {a}; [b]: {b}; [c]: {c}; [r] define x0 -> x1-2; x1 -> x0*x2; end
            [ab] apply $r to $a*$b; [ra] apply $r to $a; [rb] apply $r to $b; {prints}"
        ));
        let lines: Vec<_> = text.lines().collect();
        assert!(
            lines.len() == 2 * laws.len() && lines.chunks(2).all(|sides| sides[0] == sides[1]),
            "{a} {b} {c}"
        );
        assert_eq!(printed(&format!("print {};", lines[2])).trim(), lines[2]);
    }
}

#[test]
#[ignore = "needs python-flint"]
fn random_scripts_agree_with_flint() {
    let mut random = Rng::with_seed(80);
    for &kind in KINDS.iter().cycle().take(70) {
        let [a, b] = [(); 2].map(|()| polynomial(&mut random, kind));
        let [p, q] = [(); 2].map(|()| polynomial(&mut random, Kind { terms: 3, ..kind }));
        let ours = printed(&format!(
            "[a]: {a}; [b]: {b}; printf $a*$b-$a; [r] define x0 -> {p}; x2 -> {q}; end [c] apply $r to $a-$b; printf $c;"
        ));
        let script = format!(
            "import flint
names = tuple(f'x{{i}}' for i in range({}))
x = list(flint.fmpz_mpoly_ctx.get(names, 'lex').gens())
globals().update(zip(names, x))
a, b = {a}, {b}
print(a*b-a)
print((a-b).compose({p}, x1, {q}, *x[3:]))",
            kind.factors
        );
        assert!(ours == output_of(python().arg("-"), &script), "{script}");
    }
}

#[test]
fn high_powers_and_the_benchmark_s_product() {
    assert_eq!(
        printed(&format!(
            "[a]: x*y*z*t*u; {} printf $a+1;",
            "[a]: $a*$a;".repeat(30)
        ))
        .matches("^1073741824")
        .count(),
        5
    );
    assert_eq!(
        printed(&format!(
            "[f]: 1{}; printn $f*($f+1);",
            "*(1+x+y+z+t)".repeat(15)
        )),
        "46376\n"
    );
}

#[test]
fn a_script_prints_as_it_goes() {
    let slow = format!(
        "print first; [f]: 1{}; printn $f*$f;",
        "*(1+x+y+z+t)".repeat(60)
    );
    let arguments = [
        "--from",
        "symachin",
        "--max-work",
        "999999999999999",
        "-e",
        &slow,
    ];
    let mut process = Process::start(command().args(arguments), SHORT);
    assert_eq!(process.stdout().next().unwrap(), "first");
    assert!(process.is_running());
}

#[test]
fn an_include_is_looked_for_beside_its_script_and_then_in_the_working_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("sub")).unwrap();
    for (name, text) in [
        ("sub/main.sm", "include a.sm include \"b c.sm\";"),
        ("sub/a.sm", "print near;"),
        ("a.sm", "print far;"),
        ("b c.sm", "print b;"),
    ] {
        fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(
        run_in(folder.path(), &["sub/main.sm"], "").stdout,
        "near\nb\n"
    );
}

#[test]
fn a_watched_script_follows_its_includes() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.sm"), "include a.sm assert $a = x;").unwrap();
    fs::write(folder.path().join("a.sm"), "[a]: x + 1;").unwrap();
    let mut watcher = Watcher::of(folder.path(), &["main.sm", "--watch"]);
    assert_eq!(
        watcher.wait_for(
            "error[failed-assertion]: the assertion fails: the left side minus the right is "
        ),
        "1"
    );
    fs::write(folder.path().join("b.sm"), "[a]: x + y;").unwrap();
    fs::rename(folder.path().join("b.sm"), folder.path().join("a.sm")).unwrap();
    assert_eq!(
        watcher.wait_for(
            "error[failed-assertion]: the assertion fails: the left side minus the right is "
        ),
        "y"
    );
}

#[test]
fn a_script_reaches_every_format_of_documents() {
    for (format, mark) in [
        ("tex", r"\begin{align*}"),
        ("html", "<msup>"),
        ("svg", "<use"),
        ("hpgl", "PD"),
        ("calcomp", " 999"),
    ] {
        let result = run(&["../../examples/expansion.sm", "--to", format], "");
        assert!(
            result.stderr.is_empty() && result.stdout.contains(mark),
            "{format}: {}",
            result.stderr
        );
    }
}
