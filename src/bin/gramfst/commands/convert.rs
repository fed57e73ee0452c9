use std::path::PathBuf;

use gramfst::Form;

use crate::options::{Compiling, one_of};
use crate::outcome::{Failure, Outcome};
use crate::terminal;

/// Rewrite a source in another form
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramfst convert cafe.grxml --to abnf -o cafe.gram")]
pub struct Arguments {
    /// A source or a builtin: URI
    grammar: PathBuf,
    /// The form to write
    #[arg(long, value_name = "FORM", value_parser = one_of(&[("xml", Form::Xml), ("abnf", Form::Abnf), ("jsgf", Form::Jsgf)]))]
    to: Form,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    output: PathBuf,
    #[command(flatten)]
    compiling: Compiling,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome, Failure> {
        let conversion = self.compiling.compiler()?.convert(&self.grammar, self.to)?;
        terminal::show_diagnostics(&conversion.warnings);
        terminal::write_file(
            &self.output,
            conversion.text.as_bytes(),
            &conversion.sources,
        )?;
        Ok(Outcome::Success)
    }
}
