use std::fmt::Write;

use gramfst::Decoder;

use crate::options::Activating;
use crate::outcome::{Failure, Outcome};
use crate::terminal::{self, ReportFormat};

const DEFAULT_COUNT: usize = 10;
const BYTES_PER_WRITE: usize = 16 << 10;

/// Print sentences that a grammar accepts
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramfst generate cafe.grxml --count 5 --seed 1\n  gramfst generate cafe.grxml --cover --format json > cafe.jsonl"
)]
pub struct Arguments {
    /// How many sentences [default: 10 when sampling, else all]
    #[arg(long, short = 'n', value_name = "N")]
    count: Option<usize>,
    /// The seed of the sampling
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Print each sentence once, shortest first
    #[arg(long, conflicts_with = "cover")]
    all: bool,
    /// Print a small set in which every alternative and tag is used
    #[arg(long)]
    cover: bool,
    /// json gives each sentence with its value, as `gramfst test` reads them
    #[arg(long, value_name = "F", default_value = "text")]
    format: ReportFormat,
    #[command(flatten)]
    grammars: Activating,
}

impl Arguments {
    pub fn run(self) -> Result<Outcome, Failure> {
        let decoder = self.grammars.open()?.decoder(|options| options)?;
        let max_arcs = self.grammars.compiling.max_arcs;
        let (sentences, count) = match (self.all, self.cover) {
            (true, _) => (decoder.all_sentences(max_arcs)?, self.count),
            (_, true) => (decoder.cover(max_arcs)?, self.count),
            _ => (
                decoder.sample(self.seed),
                self.count.or(Some(DEFAULT_COUNT)),
            ),
        };
        if count.is_none() && !sentences.is_finite() {
            return Err(
                "the grammar's language is infinite; --count N gives its N shortest sentences"
                    .to_owned()
                    .into(),
            );
        }
        let (mut text, mut outcome) = (String::new(), Outcome::Success);
        for sentence in sentences.take(count.unwrap_or(usize::MAX)) {
            let sentence =
                sentence.or_else(|error| terminal::print(&text).and(Err(error.into())))?;
            match self.format {
                ReportFormat::Text => _ = writeln!(text, "{sentence}"),
                ReportFormat::Json => {
                    outcome = outcome.max(write_case(&decoder, &sentence, &mut text))
                }
            }
            if text.len() >= BYTES_PER_WRITE {
                terminal::print(std::mem::take(&mut text))?;
            }
        }
        terminal::print(text)?;
        Ok(outcome)
    }
}

fn write_case(decoder: &Decoder, sentence: &str, out: &mut String) -> Outcome {
    let (result, quoted) = (decoder.parse(sentence), serde_json::Value::from(sentence));
    _ = match result.value() {
        Some(value) => writeln!(out, "{{\"text\":{quoted},\"value\":{value}}}"),
        None => writeln!(
            out,
            "{{\"text\":{quoted},\"status\":\"{}\"}}",
            result.status.name()
        ),
    };
    if let Some(error) = &result.error {
        terminal::show_error(&format!("{quoted}: {error}"));
    }
    result.status.into()
}
