use std::path::PathBuf;

use gramfst::{ExportFormat, ExportOptions, Lattice};

use super::export;
use crate::lattices::{self, Reading};
use crate::options::{Activating, GrammarCosts, LatticeCosts, apply, one_of};
use crate::outcome::{Failure, Outcome};

/// Write the composition of a lattice with a grammar, as an OpenFst file
#[derive(clap::Args)]
#[command(after_help = "Example:\n  gramfst compose cafe.gfst utterance.slf -o composed.fst")]
pub struct Arguments {
    #[command(flatten)]
    grammars: Activating,
    /// A lattice file, or - for standard input
    #[arg(help_heading = None)]
    lattice: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT", help_heading = None)]
    output: PathBuf,
    /// The lattice to take from an archive of several
    #[arg(long, help_heading = None)]
    id: Option<String>,
    /// The format to write
    #[arg(long, value_name = "F", default_value = "openfst", value_parser = one_of(&export::FORMATS[..2]), help_heading = None)]
    format: ExportFormat,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    grammar_costs: GrammarCosts,
    #[command(flatten)]
    lattice_costs: LatticeCosts,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome, Failure> {
        let mut grammars = self.grammars.open()?;
        let decoder = grammars
            .decoder(|options| self.grammar_costs.apply(self.lattice_costs.apply(options)))?;
        let mut options = ExportOptions::new(self.format);
        apply!(options, self.grammars.compiling, max_arcs);
        let lattice = self.lattice()?;
        grammars.sources.push(self.lattice);
        export::write(
            &decoder.compose(&lattice, &options)?,
            &self.output,
            &grammars.sources,
        )
    }

    fn lattice(&self) -> Result<Lattice, Failure> {
        let mut all = lattices::open(&self.reading.reader()?, &self.lattice);
        let file = self.lattice.display();
        let Some(id) = &self.id else {
            let first = all
                .next()
                .ok_or_else(|| format!("{file} holds no lattice"))??;
            return match all.next_unparsed() {
                None => Ok(first),
                Some(_) => Err(format!(
                    "{file} holds several lattices; choose one with --id, such as --id {}",
                    first.id()
                )
                .into()),
            };
        };
        let found =
            all.find(|found| found.as_ref().map_or_else(|error| error.id(), Lattice::id) == id);
        Ok(found.ok_or_else(|| format!("{file} holds no lattice `{id}`"))??)
    }
}
