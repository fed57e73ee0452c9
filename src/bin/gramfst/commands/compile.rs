use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use crate::batch::Workers;
use crate::options::Compiling;
use crate::outcome::{Failure, Outcome};
use crate::terminal;

/// Compile grammars to self-contained .gfst files
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramfst compile cafe.grxml -o cafe.gfst\n  gramfst compile grammars/*.gram -o build"
)]
pub struct Arguments {
    /// Sources or builtin: URIs; several compile in parallel
    #[arg(required = true, value_name = "GRAMMAR")]
    grammars: Vec<PathBuf>,
    /// The file to write, or the folder for several [default: beside each source]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    compiling: Compiling,
}

impl Arguments {
    pub fn run(self, workers: &Workers) -> Result<Outcome, Failure> {
        let targets = self.targets()?;
        let compiler = self.compiling.compiler()?;
        let compile = |(source, target): (&PathBuf, &PathBuf)| match compiler.open(source) {
            Ok(grammar) => {
                let sources = [grammar.sources(), &self.grammars].concat();
                (
                    grammar.warnings().to_vec(),
                    terminal::write_file(target, grammar.as_bytes(), &sources),
                )
            }
            Err(error) => (Vec::new(), Err(error.into())),
        };
        let mut outcome = Outcome::Success;
        workers.in_order(
            self.grammars.iter().zip(&targets),
            compile,
            |(warnings, written)| {
                terminal::show_diagnostics(&warnings);
                outcome = outcome.max(written.map_or_else(Failure::report, |()| Outcome::Success));
                Ok(())
            },
        )?;
        Ok(outcome)
    }

    fn targets(&self) -> Result<Vec<PathBuf>, Failure> {
        let names_folder = |path: &Path| {
            path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator)
        };
        let folder = match &self.output {
            Some(file) if self.grammars.len() == 1 && !names_folder(file) => {
                return Ok(vec![file.clone()]);
            }
            folder => folder.as_deref(),
        };
        let targets: Vec<PathBuf> = self
            .grammars
            .iter()
            .map(|source| target(source, folder))
            .collect();
        let mut claims = HashMap::new();
        for (source, target) in self.grammars.iter().zip(&targets) {
            if let Some(other) = claims
                .insert(target, source)
                .filter(|&other| other != source)
            {
                let [other, source, target] = [other, source, target].map(|path| path.display());
                return Err(format!("{other} and {source} would both be written to {target}; compile them one at a time with -o").into());
            }
        }
        if let Some(folder) = folder {
            fs::create_dir_all(folder)
                .map_err(|error| format!("cannot make the folder {}: {error}", folder.display()))?;
        }
        Ok(targets)
    }
}

fn target(source: &Path, folder: Option<&Path>) -> PathBuf {
    let beside = match source
        .to_str()
        .and_then(|source| source.strip_prefix("builtin:"))
    {
        Some(builtin) => {
            PathBuf::from(builtin.replace(|c: char| !c.is_ascii_alphanumeric(), "-") + ".gfst")
        }
        None => source.with_extension("gfst"),
    };
    match folder {
        Some(folder) => folder.join(beside.file_name().unwrap_or_default()),
        None => beside,
    }
}
