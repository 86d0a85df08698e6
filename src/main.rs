//! The `tensio` command.

fn main() -> std::process::ExitCode {
    tensio::cli::main(std::env::args_os())
}
