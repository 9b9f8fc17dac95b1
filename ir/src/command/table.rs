//! The marker commands of tables.

use super::{Command, Meaning, Role, Signature, commands};

/// What a marker within a table does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TableRole {
    /// Adds a little space above its row.
    Space,
}

pub(super) static COMMANDS: phf::Map<&str, Command> = commands! {
    r"\mathc@rowspace" => (Signature::NONE, Meaning::Document(Role::Table(TableRole::Space))),
};
