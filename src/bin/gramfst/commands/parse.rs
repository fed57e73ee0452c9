use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use gramfst::{Decoder, TextLines};

use crate::batch::Workers;
use crate::options::{Activating, Ignoring, Searching};
use crate::outcome::{Failure, Outcome};
use crate::results::{Output, Page, Printer, Reporting};
use crate::terminal::{self, Progress};

/// Jobs start small and grow to this many lines, so that a few slow lines still use every thread.
const MAX_LINES_PER_JOB: usize = 2048;

/// Interpret text
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  gramfst parse cafe.gfst \"two large lattes please\"\n  gramfst parse cafe.gfst --ids --input said.txt --max-edits 1"
)]
pub struct Arguments {
    #[command(flatten)]
    grammars: Activating,
    /// Utterances [default: the lines of --input or of standard input]
    #[arg(value_name = "TEXT", help_heading = None)]
    texts: Vec<String>,
    /// Read one utterance from each line of this file
    #[arg(long, value_name = "FILE", conflicts_with = "texts", help_heading = None)]
    input: Option<PathBuf>,
    /// Each utterance starts with its id, which ends at a tab if there is one, else at a space
    #[arg(long, help_heading = None)]
    ids: bool,
    #[command(flatten)]
    reporting: Reporting,
    #[command(flatten)]
    searching: Searching,
    #[command(flatten)]
    ignoring: Ignoring,
}

/// Utterances for one thread, end to end.
#[derive(Default)]
struct Job {
    first_number: usize,
    text: String,
    ends: Vec<usize>,
    /// Why no more could be read.
    error: Option<io::Error>,
}

impl Arguments {
    pub fn run(self, workers: &Workers) -> Result<Outcome, Failure> {
        let mut grammars = self.grammars.open()?;
        let encoding = self.grammars.compiling.encoding;
        grammars.options = self.searching.read_lexicons(grammars.options, encoding)?;
        let decoder = grammars.decoder(|options| {
            self.reporting
                .apply(self.searching.apply(self.ignoring.apply(options)))
        })?;
        let printer = self.reporting.printer();
        let path = self.input.as_deref().unwrap_or(Path::new("-"));
        let work = |job| self.parse(&decoder, printer, path, job);
        let is_typed = terminal::is_dash(path) && io::stdin().is_terminal();
        let mut output = Output::new((!is_typed).then(|| Progress::new(None)));
        if self.texts.is_empty() {
            let lines = terminal::read_lines(path, self.grammars.compiling.encoding)?;
            workers.in_order(jobs(path.to_owned(), lines), work, |page| {
                output.print(page)
            })?;
        } else {
            let job = |(index, text): (usize, &String)| Job {
                first_number: index + 1,
                text: text.clone(),
                ends: vec![text.len()],
                error: None,
            };
            workers.in_order(self.texts.iter().enumerate().map(job), work, |page| {
                output.print(page)
            })?;
        }
        Ok(output.outcome)
    }

    fn parse(&self, decoder: &Decoder, printer: Printer, path: &Path, job: Job) -> Page {
        let mut page = Page::for_utterances(job.ends.len());
        let (mut start, mut digits) = (0, itoa::Buffer::new());
        let split =
            |end: usize| match job.text[std::mem::replace(&mut start, end)..end].trim_start() {
                line if self.ids && !line.is_empty() => {
                    let parts = line
                        .trim_end()
                        .split_once('\t')
                        .or_else(|| line.split_once(char::is_whitespace));
                    parts.map_or((Some(line), ""), |(id, text)| (Some(id.trim_end()), text))
                }
                line => (None, line),
            };
        let (ids, texts): (Vec<_>, Vec<_>) = job.ends.into_iter().map(split).unzip();
        decoder.parse_each(&texts, |index, result| {
            let id = ids[index].unwrap_or_else(|| digits.format(job.first_number + index));
            printer.add(&mut page, id, &result);
        });
        if let Some(error) = job.error {
            page.fail(terminal::cannot_read(path, &error));
        }
        page
    }
}

/// A job ends when no further line is buffered, since the program that writes the lines may be
/// waiting for an answer.
fn jobs(path: PathBuf, lines: TextLines) -> impl Iterator<Item = Job> {
    let (mut lines, mut next_number, mut has_warned) = (Some(lines), 1, false);
    std::iter::from_fn(move || {
        let mut job = Job {
            first_number: next_number,
            ..Job::default()
        };
        let most = (next_number / 16).clamp(1, MAX_LINES_PER_JOB);
        while let Some(open) = lines.as_mut().filter(|open| {
            job.ends.is_empty() || (job.ends.len() < most && open.has_buffered_line())
        }) {
            match open.read_into(&mut job.text) {
                Ok(true) => {
                    job.ends.push(job.text.len());
                    has_warned = has_warned || terminal::warn_of_guessed_encoding(&path, open);
                }
                end => (lines, job.error) = (None, end.err()),
            }
        }
        next_number += job.ends.len();
        Some(job).filter(|job| !job.ends.is_empty() || job.error.is_some())
    })
}
