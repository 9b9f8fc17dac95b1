//! The table of the primitives that the reader carries out: those of TeX that make boxes and glue, and our own.

use mathc_ir::Token;
use mathc_ir::command::Environment;

use super::Reader;
use super::alignment::DIAGRAM_ENVIRONMENTS;
use crate::expand::engine::{Action, Format, Outcome, Prefixes, Primitive, primitive};

/// One use of a primitive.
#[derive(Clone, Copy)]
pub(super) struct Use<'a> {
    pub token: Token<'a>,
    /// The primitive's own name, which a `\let` does not change.
    pub name: &'static str,
    pub prefixes: Prefixes,
}

type Handler = for<'a> fn(&mut Reader<'a>, Use<'a>) -> Outcome;

macro_rules! handlers {
    ($($($name:literal)|* => $method:ident,)*) => {
        &[$((&[$($name),*], |reader, used| reader.$method(used)),)*]
    };
}

/// The first two rows have no names here: each environment of the grammar gives them one.
const BEGIN_TABLE: u16 = 0;
const END_TABLE: u16 = 1;

static HANDLERS: &[(&[&str], Handler)] = handlers! {
    => begin_table,
    => end_table,

    // Paragraphs, groups and blocks
    r"\par" | r"\endgraf" => paragraph,
    r"\indent" | r"\noindent" | r"\leavevmode" | r"\quitvmode" => leave_vertical_mode,
    r"\unskip" => unskip,
    r"\xspace" => xspace,
    r"\begingroup" => begin_group,
    r"\endgroup" => end_group,
    r"\mathc@open" => open_container,
    r"\mathc@close" => close_container,
    r"\mathc@confinelabel" => confine_label,

    // Environments
    r"\begin" => begin,
    r"\end" => end,
    r"\mathc@ended" => ended,
    r"\mathc@verbatim" | r"\mathc@comment" | r"\mathc@sourcepicture" => verbatim_environment,
    r"\mathc@listing" | r"\mathc@listinginput" => listing,
    r"\mathc@listingoptions" => listing_options,
    r"\mathc@filecontents" => file_contents,
    r"\mathc@verbatiminput" => verbatim_input,

    // Formulas
    r"\(" | r"\[" => open_formula_command,
    r"\)" | r"\]" => close_formula_command,
    r"\ensuremath" => ensure_math,
    r"\eqno" | r"\leqno" => equation_number,
    r"\mathchar" => math_char,

    // Boxes, rules and glue
    r"\hbox" | r"\vbox" | r"\vtop" | r"\box" | r"\copy" | r"\lastbox" | r"\vsplit" => set_box,
    r"\setbox" => assign_box,
    r"\unhbox" | r"\unhcopy" | r"\unvbox" | r"\unvcopy" => unpack_box,
    r"\shipout" | r"\moveleft" | r"\moveright" => move_box,
    r"\leaders" | r"\cleaders" | r"\xleaders" => leaders,
    r"\hrule" | r"\vrule" => rule,
    r"\vskip" | r"\vfil" | r"\vfill" | r"\vss" | r"\vfilneg" => vertical_skip,
    r"\penalty" => penalty,
    r"\discretionary" => discretionary,
    r"\vadjust" | r"\insert" => adjustment,

    // Tables
    r"\halign" => halign,
    r"\noalign" => no_align,
    r"\omit" => omit,
    r"\mathc@killrow" => kill_row,

    // Files
    r"\input" | r"\@@input" => input,
    r"\mathc@import" => import,
    r"\mathc@supplied" => supplied,
    r"\endinput" => end_input,
    r"\mathc@iffileexists" => if_file_exists,
    r"\mathc@loadfile" => load_file,
    r"\mathc@addfromcopy" => add_from_copy,
    r"\ExplSyntaxOn" | r"\mathc@skipexpl" => skip_expl3,

    // The document
    r"\mathc@beginsetup" => begin_setup,
    r"\mathc@endsetup" => end_setup,
    r"\mathc@ifsetup" => if_in_setup,
    r"\mathc@quietly" => quietly,
    r"\mathc@stop" => stop,
    r"\mathc@warning" => warning,
    r"\mathc@indexsyntax" => index_entry,
    r"\mathc@includegraphics" => include_graphics,
    r"\mathc@ifsimpletitle" => if_simple_title,
    r"\mathc@collected" => collected_fields,
};

impl<'a> Reader<'a> {
    #[inline]
    pub fn carry_out(&mut self, number: u16, used: Use<'a>) -> Outcome {
        HANDLERS[usize::from(number)].1(self, used)
    }
}

/// Whether the primitive with this `number` ends a table.
pub(super) fn ends_table(number: u16) -> bool {
    number == END_TABLE
}

/// Adds the reader's primitives to `format`. This is done once, so they may last as long as the process.
pub(super) fn add_to(format: &mut Format) {
    let mut primitives: Vec<Primitive> = Vec::new();
    for (number, (names, _)) in (0..).zip(HANDLERS) {
        primitives.extend(
            names
                .iter()
                .map(|name| primitive(name, Action::Client(number))),
        );
    }

    for name in Environment::names().chain(DIAGRAM_ENVIRONMENTS.iter().copied()) {
        for (prefix, number) in [("\\", BEGIN_TABLE), (r"\end", END_TABLE)] {
            primitives.push(primitive(
                [prefix, name].concat().leak(),
                Action::Client(number),
            ));
        }
    }
    format.add_primitives(primitives.leak());
}
