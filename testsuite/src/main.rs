//! The `mathc` command. Cargo gives a test only the binaries of its own package.

fn main() -> std::process::ExitCode {
    mathc::run_command_line()
}
