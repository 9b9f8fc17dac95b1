//! What the command prints about itself.

use clap::CommandFactory;
use clap_mangen::Man;

use super::args::Args;

/// The licences, completions or manual page, if `args` asks for one.
pub(super) fn requested(args: &Args) -> Option<Vec<u8>> {
    let mut text = Vec::new();
    if args.licenses {
        text = format!(
            "mathc is under the licence {}.\n\n{}{}",
            env!("CARGO_PKG_LICENSE"),
            crate::FONT_LICENSES,
            mathc_backends::grammar_licenses()
        )
        .into();
    } else if let Some(shell) = args.completions {
        clap_complete::generate(shell, &mut Args::command(), "mathc", &mut text);
    } else if args.man {
        write_manual(&mut text).ok()?;
    } else {
        return None;
    }
    Some(text)
}

/// One page, with the options that only `build` and `check` have in a section of their own.
fn write_manual(text: &mut Vec<u8>) -> std::io::Result<()> {
    let mut command = Args::command();
    let is_own = |argument: &&clap::Arg| {
        command
            .get_arguments()
            .all(|shared| shared.get_id() != argument.get_id())
    };
    let own: Vec<_> = command
        .find_subcommand("build")
        .into_iter()
        .flat_map(clap::Command::get_arguments)
        .filter(is_own)
        .filter(|argument| !argument.is_positional())
        .cloned()
        .collect();
    command = command.args(
        own.into_iter()
            .map(|argument| argument.required(false).help_heading("Builds")),
    );

    let page = Man::new(command);
    page.render_title(text)?;
    page.render_name_section(text)?;

    // The generated synopsis would list every option.
    text.extend_from_slice(b".SH SYNOPSIS\n.nf\n");
    text.extend_from_slice(
        super::args::USAGE
            .replace('-', "\\-")
            .replace("       ", "")
            .as_bytes(),
    );
    text.extend_from_slice(b"\n.fi\n");

    page.render_options_section(text)?;
    page.render_extra_section(text)?;
    page.render_version_section(text)
}
