//! `peers NAME` does what `mathc --batch` does, with the renderer of that name.

use std::error::Error;
use std::io::{BufRead, BufWriter, Write};

use math_core::{LatexToMathML, MathCoreConfig, MathDisplay};
use pulldown_latex::config::DisplayMode;
use pulldown_latex::{Parser, RenderConfig, Storage, push_mathml};
use ratex_layout::LayoutOptions;
use ratex_svg::SvgOptions;
use ratex_types::math_style::MathStyle;
use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
struct Request {
    input: String,
    display: bool,
}

#[derive(Serialize)]
struct Answer {
    output: Option<String>,
}

fn serve(mut render: impl FnMut(&str, bool) -> Option<String>) -> Result<(), Box<dyn Error>> {
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    for line in std::io::stdin().lock().lines() {
        let Request { input, display } = serde_json::from_str(&line?)?;
        serde_json::to_writer(
            &mut out,
            &Answer {
                output: render(&input, display),
            },
        )?;
        out.write_all(b"\n")?;
    }
    Ok(out.flush()?)
}

fn main() -> Result<(), Box<dyn Error>> {
    match std::env::args().nth(1).as_deref() {
        Some("math-core") => {
            let converter =
                LatexToMathML::new(MathCoreConfig::default()).map_err(|_| "no converter")?;
            serve(|input, display| {
                let style = if display {
                    MathDisplay::Block
                } else {
                    MathDisplay::Inline
                };
                Some(
                    converter
                        .convert_with_local_state(input, style)
                        .ok()?
                        .mathml,
                )
            })
        }
        Some("pulldown-latex") => {
            let mut storage = Storage::new();
            serve(|input, display| {
                storage.reset();
                let display_mode = if display {
                    DisplayMode::Block
                } else {
                    DisplayMode::Inline
                };
                let (mut mathml, config) = (
                    String::new(),
                    RenderConfig {
                        display_mode,
                        ..Default::default()
                    },
                );
                push_mathml(&mut mathml, Parser::new(input, &storage), config)
                    .ok()
                    .map(|()| mathml)
            })
        }
        Some("ratex") => {
            let options = SvgOptions {
                embed_glyphs: true,
                ..SvgOptions::default()
            };
            serve(|input, display| {
                let style = LayoutOptions::default().with_style(if display {
                    MathStyle::Display
                } else {
                    MathStyle::Text
                });
                let laid_out =
                    ratex_layout::layout(&ratex_parser::parser::parse(input).ok()?, &style);
                Some(ratex_svg::render_to_svg(
                    &ratex_layout::to_display_list(&laid_out),
                    &options,
                ))
            })
        }
        _ => Err("expected math-core, pulldown-latex or ratex".into()),
    }
}
