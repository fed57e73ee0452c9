//! What `parse` and `decode` print.

use std::io::{self, IsTerminal};

use gramfst::{DecodeOptions, Distinct, Recognition, ResultFormat};

use crate::options::{apply, one_of};
use crate::outcome::{Failure, Outcome};
use crate::readable;
use crate::terminal::{self, Progress};

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Field {
    Parse,
    Tags,
    Words,
    Heard,
    Why,
}

/// `None` is the readable form.
type Format = Option<ResultFormat>;

const FORMATS: &[(&str, Format)] = &[
    ("json", Some(ResultFormat::Json)),
    ("text", None),
    ("xml", Some(ResultFormat::Xml)),
    ("nlsml", Some(ResultFormat::Nlsml)),
    ("emma", Some(ResultFormat::Emma)),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Results")]
pub struct Reporting {
    /// Give up to N interpretations, best first [default: 1]
    #[arg(long, value_name = "N")]
    nbest: Option<usize>,
    /// What the interpretations must differ in [default: words]
    #[arg(long, value_name = "WHAT", value_parser = one_of(&[("words", Distinct::Words), ("value", Distinct::Value)]))]
    distinct: Option<Distinct>,
    /// Tell whether a match could go on: dead, partial, match or final
    #[arg(long)]
    prefix: bool,
    /// Add these fields
    #[arg(long, value_name = "FIELDS", value_delimiter = ',')]
    show: Vec<Field>,
    /// [default: text on a terminal, else json]
    #[arg(long, value_name = "F", value_parser = one_of(FORMATS))]
    format: Option<Format>,
}

impl Reporting {
    pub fn printer(&self) -> Printer {
        Printer {
            format: self
                .format
                .unwrap_or_else(|| (!io::stdout().is_terminal()).then_some(ResultFormat::Json)),
        }
    }

    pub fn apply(&self, mut options: DecodeOptions) -> DecodeOptions {
        apply!(options, self, nbest, distinct);
        options
            .prefix(self.prefix)
            .show_parse(self.show.contains(&Field::Parse))
            .show_tags(self.show.contains(&Field::Tags))
            .show_words(self.show.contains(&Field::Words))
            .show_heard(self.show.contains(&Field::Heard))
            .show_why(self.show.contains(&Field::Why) || self.printer().format.is_none())
            .xml(self.printer().is_xml())
    }
}

/// The results of one job, ready to print.
#[derive(Default)]
pub struct Page {
    text: String,
    /// Errors for which the format has no place.
    errors: Vec<String>,
    outcome: Outcome,
    utterances: usize,
    pub files_done: usize,
}

impl Page {
    pub fn for_utterances(count: usize) -> Self {
        const USUAL_BYTES: usize = 200;
        Self {
            text: String::with_capacity(count * USUAL_BYTES),
            ..Self::default()
        }
    }

    pub fn fail(&mut self, message: String) {
        self.errors.push(message);
        self.outcome = Outcome::Error;
    }
}

#[derive(Clone, Copy)]
pub struct Printer {
    format: Format,
}

impl Printer {
    fn is_xml(self) -> bool {
        self.format
            .is_some_and(|format| format != ResultFormat::Json)
    }

    pub fn add(self, page: &mut Page, id: &str, result: &Recognition) {
        page.utterances += 1;
        page.outcome = page.outcome.max(result.status.into());
        let Some(format) = self.format else {
            return readable::write_result(id, result, &mut page.text);
        };
        result.write(format, id, &mut page.text);
        page.text.push('\n');
        if self.is_xml()
            && let Some(error) = result
                .error
                .as_deref()
                .or_else(|| result.value()?.xml()?.err())
        {
            page.fail(format!("utterance {id}: {error}"));
        }
    }
}

/// Prints pages in turn, and keeps the outcome of them all.
pub struct Output {
    progress: Option<Progress>,
    utterances: usize,
    pub outcome: Outcome,
}

impl Output {
    pub fn new(progress: Option<Progress>) -> Self {
        Self {
            progress,
            utterances: 0,
            outcome: Outcome::Success,
        }
    }

    pub fn print(&mut self, page: Page) -> Result<(), Failure> {
        self.outcome = self.outcome.max(page.outcome);
        self.utterances += page.utterances;
        let write = || {
            terminal::print(&page.text)?;
            page.errors
                .iter()
                .for_each(|error| terminal::show_error(error));
            Ok(())
        };
        let Some(progress) = &self.progress else {
            return write();
        };
        progress.update(page.files_done, self.utterances);
        progress.aside(write)
    }
}
