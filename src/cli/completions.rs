//! Completion scripts for shells.

use clap::CommandFactory;

use super::Cli;
use super::output::print;
use crate::error::Result;

#[derive(Debug, clap::Args)]
#[command(
    after_help = "Example:\n  tensio completions bash > ~/.local/share/bash-completion/completions/tensio"
)]
pub struct CompletionsArgs {
    /// The shell to write a script for
    shell: clap_complete::Shell,
}

pub fn run(args: &CompletionsArgs) -> Result<bool> {
    // clap_complete panics when a write fails, so it gets a buffer and not stdout.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "tensio", &mut script);
    print(|out| out.write_all(&script)).map(|()| true)
}
