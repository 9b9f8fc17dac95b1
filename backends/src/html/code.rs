//! Listings and other verbatim text.

use mathc_ir::document::{Code, CodePart};

#[cfg(feature = "highlight")]
use super::highlight::Highlighter;
use super::writer::Writer;

/// Without the library that knows languages, all code is plain.
#[cfg(not(feature = "highlight"))]
struct Highlighter;

#[cfg(not(feature = "highlight"))]
impl Highlighter {
    fn new(_: &str) -> Self {
        Self
    }

    fn classes(&mut self, line: &str) -> Vec<(usize, Option<&'static str>)> {
        vec![(line.len(), None)]
    }
}

impl<'a> Writer<'_, 'a> {
    pub fn code(&mut self, code: &Code<'a>) {
        let is_numbered = code.number_at(0).is_some();
        self.out.raw(if is_numbered {
            r#"<pre class="with-numbers"><code>"#
        } else {
            "<pre><code>"
        });

        let mut highlighter = Highlighter::new(code.language);
        for (index, line) in code.lines().iter().enumerate() {
            if index > 0 {
                self.out.raw("\n");
            }
            // The style sheet shows a number, so that it is not copied with the code.
            if let Some(number) = code.number_at(index) {
                self.out
                    .raw(r#"<span data-line=""#)
                    .integer(number)
                    .raw(r#""></span>"#);
            }
            self.code_line(line, &mut highlighter);
        }
        self.out.raw("</code></pre>\n");
    }

    fn code_line(&mut self, line: &[CodePart<'a>], highlighter: &mut Highlighter) {
        let sources = line.iter().map(|part| match part {
            CodePart::Source(text) => *text,
            CodePart::Typeset(_) => "",
        });
        let source: String = sources.collect();
        let mut classes = highlighter.classes(&source).into_iter().peekable();

        let mut at = 0;
        for part in line {
            let end = match *part {
                CodePart::Source(text) => at + text.len(),
                CodePart::Typeset(list) => {
                    self.inline(list);
                    continue;
                }
            };
            while at < end {
                while classes.next_if(|&(class_end, _)| class_end <= at).is_some() {}
                let (stop, class) = classes
                    .peek()
                    .map_or((end, None), |&(stop, class)| (stop.min(end), class));
                match class {
                    Some(class) => self
                        .out
                        .raw(r#"<span class=""#)
                        .raw(class)
                        .raw(r#"">"#)
                        .text(&source[at..stop])
                        .raw("</span>"),
                    None => self.out.text(&source[at..stop]),
                };
                at = stop;
            }
        }
    }
}
