//! The command line, a thin user of the library.

mod batch;
mod commands;
mod lattices;
mod matrices;
mod options;
mod outcome;
mod readable;
mod results;
mod terminal;

use std::num::NonZeroUsize;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use outcome::{Failure, Outcome};

/// Compiles speech grammars to weighted transducers, and interprets text and lattices with them.
#[derive(Parser)]
#[command(
    name = "gramfst",
    version,
    max_term_width = 100,
    after_help = "\
A GRAMMAR is a source (SRGS XML or ABNF, JSGF, a word list), a compiled .gfst file or a builtin: URI.
The exit status is 0 when all went well, 1 for a no-match or a failed test, and 2 for an error.

Example:
  gramfst parse builtin:grammar/date \"the fourth of july\""
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: all cores]
    #[arg(long, short, global = true, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// The encoding of text files that declare none and are not Unicode [default: windows-1252]
    #[arg(long, global = true, value_name = "NAME")]
    encoding: Option<gramfst::Encoding>,
}

#[derive(Subcommand)]
enum Command {
    Compile(commands::compile::Arguments),
    Parse(commands::parse::Arguments),
    Decode(commands::decode::Arguments),
    Score(commands::score::Arguments),
    Export(commands::export::Arguments),
    Compose(commands::compose::Arguments),
    Check(commands::check::Arguments),
    Test(commands::test::Arguments),
    Generate(commands::generate::Arguments),
    Convert(commands::convert::Arguments),
    Info(commands::info::Arguments),
    Completions(commands::completions::Arguments),
}

fn run(Arguments { command, jobs, .. }: Arguments) -> Result<Outcome, Failure> {
    let workers = batch::Workers::new(jobs);
    match command {
        Command::Compile(arguments) => arguments.run(&workers),
        Command::Parse(arguments) => arguments.run(&workers),
        Command::Decode(arguments) => arguments.run(&workers),
        Command::Score(arguments) => arguments.run(&workers),
        Command::Export(arguments) => arguments.run(),
        Command::Compose(arguments) => arguments.run(),
        Command::Check(arguments) => arguments.run(&workers),
        Command::Test(arguments) => arguments.run(),
        Command::Generate(arguments) => arguments.run(),
        Command::Convert(arguments) => arguments.run(),
        Command::Info(arguments) => arguments.run(),
        Command::Completions(arguments) => arguments.run::<Arguments>(),
    }
}

fn main() -> ExitCode {
    run(Arguments::parse())
        .unwrap_or_else(|failure| failure.report())
        .into()
}
