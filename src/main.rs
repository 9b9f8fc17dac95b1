//! The `mathc` command.

/// Builds make and drop many small things on several threads, which the system's allocator does slowly.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    mathc::run_command_line()
}
