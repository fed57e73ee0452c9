use clap::CommandFactory;
use clap_complete::Shell;

use crate::outcome::{Failure, Outcome};
use crate::terminal;

/// Print shell completions
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  gramfst completions bash > ~/.local/share/bash-completion/completions/gramfst"
)]
pub struct Arguments {
    /// The shell to complete in
    shell: Shell,
}

impl Arguments {
    pub fn run<Program: CommandFactory>(self) -> Result<Outcome, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Program::command(), "gramfst", &mut script);
        terminal::print(script)?;
        Ok(Outcome::Success)
    }
}
