//! Everything that is wrong with a grammar, in one run.

mod ambiguity;
mod lints;
mod quote;
mod tags;

use std::collections::BTreeMap;
use std::path::Path;

use crate::api::{Compiler, Decoder, Grammar, Located};
use crate::base::diagnostic::Diagnostic;
use crate::decode::Settings;
use crate::grammar::Linked;
use crate::lattice::read::SymbolTable;
use crate::machine::network::Active;

/// A grammar that is larger than this when flat is only sampled.
const MAX_FLAT_ARCS: u64 = 3_000_000;

/// The options of [`Compiler::check`].
#[derive(Clone, Debug)]
#[must_use]
pub struct CheckOptions {
    words: Option<SymbolTable>,
    sentences: usize,
    variables: BTreeMap<String, String>,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self {
            words: None,
            sentences: 20_000,
            variables: BTreeMap::new(),
        }
    }
}

impl CheckOptions {
    /// The default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Warns of each word that this table, a recogniser's, lacks.
    pub fn words(mut self, table: SymbolTable) -> Self {
        self.words = Some(table);
        self
    }

    /// How many of the shortest sentences are searched for ambiguity. Default 20,000.
    pub fn sentences(mut self, count: usize) -> Self {
        self.sentences = count;
        self
    }

    /// Gives the tags a variable, as [`DecodeOptions::var`](crate::DecodeOptions::var) does.
    pub fn var(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.variables.insert(name.into(), value.into());
        self
    }
}

/// What [`Compiler::check`] found.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CheckReport {
    /// Every error and warning.
    pub diagnostics: Vec<Diagnostic>,
    /// How far the search for ambiguity reached, in a sentence. Errors prevent the search.
    pub ambiguity_search: Option<String>,
    /// The sentences whose tags were run, in words. `None` after an error, or if no tag is a script.
    pub tags_run: Option<String>,
}

impl Compiler {
    /// Compiles a grammar and looks for what is likely a mistake: an unused rule, a rule that can
    /// never end, a `rules.x` that can never be set, a tag that fails, and words that have two values.
    /// A compiled file has no source left, so only its words and values are checked.
    pub fn check(&self, location: impl AsRef<Path>, options: &CheckOptions) -> CheckReport {
        let built = self
            .locate(location.as_ref())
            .and_then(|located| match located {
                Located::Compiled(grammar) => Ok((grammar, None)),
                Located::Source(loaded) => self
                    .build(loaded, false, lints::lint)
                    .map(|built| (built.grammar, Some(built.linked))),
            });
        match built {
            Ok((grammar, linked)) => check_compiled(&grammar, linked.as_ref(), options),
            Err(error) => CheckReport {
                diagnostics: error.diagnostics().to_vec(),
                ambiguity_search: None,
                tags_run: None,
            },
        }
    }
}

fn check_compiled(
    grammar: &Grammar,
    linked: Option<&Linked>,
    options: &CheckOptions,
) -> CheckReport {
    let mut diagnostics = grammar.warnings().to_vec();
    if let Some(table) = &options.words {
        lints::missing_words(grammar.network.host(), linked, table, &mut diagnostics);
    }
    let (decoder, sentences) = (every_rule(grammar, options), options.sentences);
    let tags_run = tags::run(&decoder, linked, sentences, MAX_FLAT_ARCS, &mut diagnostics);
    let reach = ambiguity::search(&decoder, linked, sentences, MAX_FLAT_ARCS, &mut diagnostics);
    CheckReport {
        diagnostics,
        ambiguity_search: Some(reach),
        tags_run,
    }
}

/// The default rules compete with each other. Any other public rule is only active by itself.
fn every_rule(grammar: &Grammar, options: &CheckOptions) -> Decoder {
    let entries = grammar.network.host().header.entries.iter();
    let defaults = grammar.default_rules();
    let others = entries.filter(|entry| entry.public && !entry.default);
    let actives = others.map(|entry| Active {
        rule: Some(entry.state),
        ..defaults.clone()
    });
    let mut settings = Settings {
        show_tags: true,
        // The sentences are in the grammar's own words.
        as_written: true,
        ..Settings::default()
    };
    settings.tags.variables = options.variables.clone();
    Decoder {
        model: None,
        graphs: Default::default(),
        actives: [defaults.clone()].into_iter().chain(actives).collect(),
        settings,
    }
}
