//! The items of a list, before scripts are attached and spaces put between them.

use bumpalo::collections::Vec;
use mathc_ir::command::Limits;
use mathc_ir::{Class, List, Span};

use super::Frame;
use super::context::Context;
use crate::em::Em;
use crate::font::Glyph;

pub(super) type Items<'a> = Vec<'a, Item<'a>>;

#[derive(Clone, Copy)]
pub(super) enum Item<'a> {
    Atom(Atom<'a>),
    /// A space or a change of style. The atoms on either side are spaced as if it were not there.
    Space(Em),
    /// `\middle`, whose size is known only when the list is complete.
    Middle(Option<char>, Span, Context<'a>),
}

#[derive(Clone, Copy)]
pub(super) struct Atom<'a> {
    pub cx: Context<'a>,
    pub class: Class,
    /// The nucleus, laid out.
    pub frame: Frame<'a>,
    pub nucleus: Nucleus<'a>,
    pub limits: Limits,
    pub sub: Option<List<'a>>,
    pub sup: Option<List<'a>>,
    pub primes: u32,
}

/// What scripts, accents and neighbours need to know of a nucleus.
#[derive(Clone, Copy)]
pub(super) enum Nucleus<'a> {
    Box,
    /// One character of a formula.
    Character(&'a Glyph),
    /// One character with a line over or under it.
    Lined(&'a Glyph),
    /// One character of text.
    Letter(char),
    /// One character as an operator: enlarged, and centred on the axis.
    Operator {
        italics_correction: Em,
    },
    /// An accent, centred at `attachment`, perhaps over one character.
    Accented {
        base: Option<&'a Glyph>,
        attachment: Option<Em>,
    },
}

impl<'a> Atom<'a> {
    pub fn new(cx: Context<'a>, class: Class, frame: Frame<'a>) -> Self {
        let limits = if class == Class::Operator {
            Limits::InDisplay
        } else {
            Limits::Never
        };
        Self {
            cx,
            class,
            frame,
            nucleus: Nucleus::Box,
            limits,
            sub: None,
            sup: None,
            primes: 0,
        }
    }

    pub fn ordinary(cx: Context<'a>, frame: Frame<'a>) -> Self {
        Self::new(cx, Class::Ordinary, frame)
    }

    pub fn has_scripts(&self) -> bool {
        self.sub.is_some() || self.sup.is_some()
    }

    /// The glyph, if the nucleus is one character.
    pub fn glyph(&self) -> Option<&'a Glyph> {
        if let Nucleus::Character(glyph) = self.nucleus {
            Some(glyph)
        } else {
            None
        }
    }
}

impl<'a> Item<'a> {
    pub fn atom(&self) -> Option<&Atom<'a>> {
        if let Self::Atom(atom) = self {
            Some(atom)
        } else {
            None
        }
    }
}
