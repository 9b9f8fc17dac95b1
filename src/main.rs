//! The `mathc` command.

fn main() -> std::process::ExitCode {
    mathc::run_command_line()
}
