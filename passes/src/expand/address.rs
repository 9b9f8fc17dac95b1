//! The user's macros within the address of `\url` or `\href`, in which nothing else is special.

use mathc_ir::{Token, TokenKind};

use super::engine::{Expander, Flow};
use super::scope::{Macro, Meaning};

impl<'a> Expander<'a> {
    /// `address`, which is at `token`, with those expanded. In TeX output they stay, with their definitions.
    pub fn with_macros_in_address(&mut self, token: Token<'a>, address: &'a str) -> Flow<&'a str> {
        let (mut expanded, mut rest) = (String::new(), address);
        while let Some(start) = rest.find('\\') {
            let length = rest[start + 1..]
                .bytes()
                .take_while(u8::is_ascii_alphabetic)
                .count();
            let (name, after) = rest[start..].split_at(1 + length);
            let command = self.made(token, TokenKind::Command(name));
            expanded += &rest[..start];
            expanded += match self.meaning(name) {
                _ if self.rewriter.is_some() => {
                    self.keep_named(&[command], "an address");
                    name
                }
                Meaning::Macro(Macro {
                    parameters: [],
                    digest: Some(_),
                    ..
                }) => self.expand_to_text(&[command])?,
                _ => name,
            };
            self.check_size(expanded.len())?;
            rest = after;
        }
        Ok(self.joined([&expanded, rest]))
    }
}
