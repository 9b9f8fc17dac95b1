//! However a file was saved, it gives the result of the clean one.

use std::fs;

use unicode_normalization::UnicodeNormalization;

use crate::{Run, run, run_in};

const DATABASE: &str = "@string{j = {Acta}}\n% Old\n@article{k,\n author = {René Müller and Zoë Smith},\n title = {Über $a - b$},\n journal = j # { Café}, year = 1999}\n";
const PART: &str = "Une fenêtre $a - b$ % note\n\n\\begin{verbatim}\nà\nb\n\\end{verbatim}\n";

/// For each language, a main file and those that it reads.
const SAMPLES: [&[(&str, &str)]; 7] = [
    &[
        (
            "main.tex",
            "\\def\\x#1{#1\\times y}\n\\section{Été} % c\n\nSo $\\x{a} - \\text{é}$ \\cite{k}.\n\n\\input{la côte/une part}\n\\bibliography{réfs}\n",
        ),
        ("la côte/une part.tex", PART),
        ("réfs.bib", DATABASE),
    ],
    &[
        (
            "main.vtx",
            "Voilà $frac a1 - b over 2 \\times c;@$. % c\n\n\\input{part}\n",
        ),
        ("part.tex", PART),
    ],
    &[(
        "main.vtx",
        "sum over n from 1 to N; an-1 - 1 % c\n + words café;\n",
    )],
    &[("main.txt", "x^{-1} \\times y % c\n - \\text{é}\n")],
    &[("main.mc", "a * b - c / d;\nx^2 = - 1;;\n")],
    &[
        (
            "main.sm",
            "include \"dé f.sm\"\n# é\nprint \"é\" $a * $a - 1;\n",
        ),
        ("dé f.sm", "[a]: x - 2 * y; # c\n"),
    ],
    &[("main.bib", DATABASE)],
];

fn latin1(text: &str) -> Vec<u8> {
    text.chars()
        .map(|character| u8::try_from(character).unwrap())
        .collect()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

type Saving = fn(&str) -> Vec<u8>;

const SAVINGS: [(&str, Saving); 11] = [
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16LE", |text| {
        utf16(&format!("\u{feff}{text}"), u16::to_le_bytes)
    }),
    ("UTF-16BE", |text| {
        utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)
    }),
    ("UTF-16 without a mark", |text| {
        utf16(text, u16::to_le_bytes)
    }),
    ("Latin-1", latin1),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
    ("no last newline", |text| text.trim_end().into()),
    ("no-break spaces", |text| {
        text.replace(" - ", "\u{a0}-\u{a0}")
            .replace(" = ", "\u{a0}= ")
            .replace(" and ", "\u{a0}and\u{a0}")
            .replace(" over ", "\u{a0}over\u{a0}")
            .into()
    }),
    ("pasted signs", |text| {
        text.replace('-', "−")
            .replace('*', "×")
            .replace("\\times", "×")
            .into()
    }),
    ("decomposed accents", |text| {
        text.nfd().collect::<String>().into()
    }),
];

fn run_on(files: &[(impl AsRef<str>, Vec<u8>)], arguments: &[&str]) -> Run {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name.as_ref());
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    run_in(
        folder.path(),
        &[&[files[0].0.as_ref()], arguments].concat(),
        "",
    )
}

#[test]
fn every_way_of_saving_gives_the_same_page() {
    let page = |files: Vec<(String, Vec<u8>)>| {
        let result = run_on(&files, &["--to", "html", "--fragment", "--math", "svg"]);
        (result.status, result.stderr, result.stdout)
    };
    for sample in SAMPLES {
        let saved = |save: Saving| {
            sample
                .iter()
                .map(|(name, text)| (name.to_string(), save(text)))
                .collect::<Vec<_>>()
        };
        let clean = page(saved(|text| text.into()));
        assert_eq!((clean.0, clean.1.as_str()), (0, ""), "{sample:?}");
        for (saving, save) in SAVINGS {
            assert_eq!(page(saved(save)), clean, "{saving}: {sample:?}");
        }
        let mut renamed = saved(|text| text.into());
        renamed
            .iter_mut()
            .for_each(|(name, _)| *name = name.nfd().collect());
        renamed[0].0 = renamed[0].0.to_uppercase();
        assert_eq!(page(renamed), clean, "other names: {sample:?}");
    }
}

#[test]
fn inputenc_counts_for_included_files_and_the_option_overrides_it() {
    let main =
        b"% \\usepackage[latin9]{inputenc}\n\\usepackage[latin2]{inputenc}\n\xb9 \\input{part}\n";
    let files = [
        ("main.tex", main.to_vec()),
        ("part.tex", b"\xe8\n".to_vec()),
    ];
    assert_eq!(run_on(&files, &["--to", "text"]).stdout.trim(), "š č");
    assert_eq!(
        run_on(&files, &["--to", "text", "--encoding", "koi8-r"])
            .stdout
            .trim(),
        "╧ Х"
    );
    assert!(
        run_on(&files, &["--encoding", "utf8"])
            .stderr
            .contains("main.tex:3:1")
    );
    let tex = run_on(&files, &[]).stdout;
    assert!(
        tex.contains("\n\\usepackage[utf8]{inputenc}\nš") && tex.contains('č'),
        "{tex}"
    );
    assert_eq!(
        run(&["--document", "--to", "text"], b"\x93a\x94")
            .stdout
            .trim(),
        "“a”"
    );
    assert!(
        run(
            &["--from", "bibtex"],
            b"% Encoding: Cp1251\n@misc{k, note={\xe6}}"
        )
        .stdout
        .contains('ж')
    );
}

#[test]
fn inputenc_may_name_a_code_page_of_dos() {
    let files = [
        (
            "main.tex",
            b"\\usepackage[cp850]{inputenc}\nGr\x94\xe1e \\input{part}\n".to_vec(),
        ),
        ("part.tex", b"\x81ber\n".to_vec()),
    ];
    assert_eq!(
        run_on(&files, &["--to", "text"]).stdout.trim(),
        "Größe über"
    );

    let unreadable = [(
        "main.tex",
        b"\\usepackage[macce]{inputenc}\n\x8b\n".to_vec(),
    )];
    let run = run_on(&unreadable, &["--to", "text"]);
    assert!(
        run.status != 0 && run.stderr.contains("macce"),
        "{}",
        run.stderr
    );
}

#[test]
fn pasted_signs_become_tex() {
    assert_eq!(
        run(&["--from", "vertex", "--to", "tex"], "an−1 × b − c").stdout,
        "a_{n-1}\\times b-c\n"
    );
}

#[test]
fn another_script_is_not_taken_for_western_text() {
    let (arguments, russian) = (
        ["--document", "--to", "text"],
        b"So \xf2\xe5\xee\xf0\xe5\xec\xe0",
    );
    assert!(run(&arguments, russian).stderr.contains("--encoding"));
    assert_eq!(
        run(
            &[&arguments[..], &["--encoding", "cp1251"]].concat(),
            russian
        )
        .stdout
        .trim(),
        "So теорема"
    );
    assert_eq!(
        run(&arguments, b"a\xe7\xe3o \x97\x97\x97\x97\x97")
            .stdout
            .trim(),
        "ação —————"
    );
}

#[test]
fn tex_output_keeps_its_line_ends() {
    for text in ["a $x$\r\n\r\nb\r\n", "a $x$\r\rb\r", "a $x$\r\n\nb\r"] {
        assert_eq!(run(&[], text).stdout, text);
    }
}

#[test]
fn columns_count_characters() {
    for (saving, save) in SAVINGS {
        let report = run(
            &["--message-format", "short"],
            save("x\n\\text{éé} \\oops\n"),
        )
        .stderr;
        assert!(report.starts_with("<stdin>:2:11: "), "{saving}: {report}");
    }
}

#[test]
fn a_batch_may_be_saved_in_any_way() {
    let lines = "{\"input\":\"\\\\text{é}\"}\n{\"input\":\"a - b\"}\n";
    let clean = run(&["--batch"], lines).stdout;
    for (saving, save) in SAVINGS
        .into_iter()
        .filter(|(saving, _)| !saving.contains("without"))
    {
        assert_eq!(run(&["--batch"], save(lines)).stdout, clean, "{saving}");
    }
}
