//! Grammars and options, checked once and then used for many utterances.

use std::fmt;
use std::sync::Arc;

use super::{DecodeOptions, Grammar};
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::base::suggest::did_you_mean;
use crate::decode::ctc::{self, Context, Failure, Model, SpareGraphs};
use crate::decode::{self, Settings, Utterance};
use crate::lattice::{Lattice, Matrix};
use crate::machine::header::Entry;
use crate::machine::network::Active;
use crate::result::{Recognition, has_scheme};

/// Interprets text, lattices and CTC matrices. It is cheap to clone, and can be used from many threads at once.
///
/// ```
/// use gramfst::{DecodeOptions, Decoder, Grammar};
///
/// let grammar = Grammar::open("builtin:grammar/number")?;
/// let decoder = Decoder::new(&grammar, &DecodeOptions::new().max_edits(1))?;
/// let best = &decoder.parse("well forty two please").interpretations;
/// assert!(best.is_empty(), "that takes two edits");
/// let best = &decoder.parse("forty two").interpretations[0];
/// assert_eq!((best.text.as_str(), best.edits), ("forty two", Some(0)));
/// # Ok::<(), gramfst::Error>(())
/// ```
#[derive(Clone)]
pub struct Decoder {
    pub(crate) actives: Arc<[Active]>,
    pub(crate) settings: Settings,
    /// Present if there are tokens.
    pub(crate) model: Option<Arc<Model>>,
    /// They hold costs, so they serve only these scales and penalties.
    pub(crate) graphs: Arc<SpareGraphs>,
}

impl Decoder {
    /// Fails if an option names a rule that is not there, a number is out of its range, or there are
    /// tokens and they can spell no sentence.
    pub fn new(grammar: &Grammar, options: &DecodeOptions) -> Result<Self, Error> {
        check_numbers(&options.settings)?;
        let grammars = || std::iter::once(grammar).chain(&options.others);
        let mut actives = Vec::new();
        for grammar in grammars() {
            let before = actives.len();
            for name in &options.rules {
                actives.extend(public_rule(grammar, name).map(|entry| Active {
                    network: grammar.network.clone(),
                    rule: Some(entry.state),
                }));
            }
            if actives.len() == before {
                actives.push(grammar.default_rules());
            }
        }
        let is_unknown = |name: &&String| grammars().all(|it| public_rule(it, name).is_none());
        if let Some(name) = options.rules.iter().find(is_unknown) {
            let known = grammars().flat_map(public_rules);
            return Err(Error::argument(format!(
                "`{name}` is neither the root nor a public rule of {}{}",
                grammars()
                    .map(|grammar| grammar.network.host().header.name.as_str())
                    .collect::<Vec<_>>()
                    .join(" or "),
                did_you_mean(name, known.map(|entry| entry.rule.as_str())),
            )));
        }
        check_uris(options)?;
        let mut settings = options.settings.clone();
        let networks = grammars().map(|grammar| grammar.network.clone());
        settings.derived = Arc::default();
        settings.grammar_uris.0 = networks.zip(options.grammar_uris.clone()).collect();
        let model = (options.tokens.as_ref()).map(|tokens| {
            Model::new(
                &actives,
                &options.settings,
                tokens,
                options.blank.as_deref(),
            )
        });
        Ok(Self {
            model: model.transpose()?.map(Arc::new),
            graphs: Arc::default(),
            actives: actives.into(),
            settings,
        })
    }

    /// Interprets one utterance of text.
    pub fn parse(&self, text: &str) -> Recognition {
        let mut result = decode::recognise(&self.actives, &self.settings, Utterance::Text(text));
        result.note_silence(|| text.trim().is_empty());
        result
    }

    /// Calls `each` with the index of every text, in order, and with what [`parse`](Self::parse) gives for it.
    /// Against a list of many thousand phrases it is faster than a call for each.
    ///
    /// ```
    /// # use gramfst::{DecodeOptions, Decoder, Grammar};
    /// let decoder = Decoder::new(&Grammar::open("builtin:grammar/boolean")?, &DecodeOptions::new())?;
    /// let mut counts = Vec::new();
    /// decoder.parse_each(&["yes", "purple"], |_, result| counts.push(result.interpretations.len()));
    /// assert_eq!(counts, [1, 0]);
    /// # Ok::<(), gramfst::Error>(())
    /// ```
    pub fn parse_each(&self, texts: &[&str], mut each: impl FnMut(usize, Recognition)) {
        let mut index = 0;
        decode::recognise_texts(&self.actives, &self.settings, texts, &mut |mut result| {
            result.note_silence(|| texts[index].trim().is_empty());
            each(index, result);
            index += 1;
        });
    }

    /// The words that the [`tokens`](DecodeOptions::tokens) cannot spell, and so no matrix can match.
    pub fn warnings(&self) -> &[Diagnostic] {
        self.model.as_ref().map_or(&[], |model| &model.warnings)
    }

    /// The number of columns that a matrix must have, if there are tokens.
    pub fn matrix_columns(&self) -> Option<usize> {
        Some(self.model.as_ref()?.columns())
    }

    /// Interprets the output of a CTC model for one utterance. It needs
    /// [`DecodeOptions::tokens`].
    pub fn decode_matrix(&self, matrix: &Matrix<'_>) -> Recognition {
        let found = self.search_matrix(matrix);
        found.unwrap_or_else(|failure| failure.recognition(&self.settings))
    }

    fn search_matrix(&self, matrix: &Matrix<'_>) -> Result<Recognition, Failure> {
        ctc::recognise_matrix(&self.matrix_context()?, &self.graphs, matrix)
    }

    pub(super) fn matrix_context(&self) -> Result<Context<'_>, Failure> {
        let missing =
            || Failure::Input("a CTC matrix needs --tokens to name its columns".to_owned());
        let model = self.model.as_ref().ok_or_else(missing)?;
        Ok(Context::new(model, &self.actives, &self.settings))
    }

    /// Interprets a lattice, or the matrix that it holds.
    pub fn decode(&self, lattice: &Lattice) -> Recognition {
        if let Some(dense) = &lattice.dense {
            let found = self.search_matrix(&dense.matrix);
            return found.unwrap_or_else(|it| it.in_file(&dense.file).recognition(&self.settings));
        }
        let mut result =
            decode::recognise(&self.actives, &self.settings, Utterance::Lattice(lattice));
        result.note_silence(|| lattice.is_silent());
        result
    }
}

fn check_uris(options: &DecodeOptions) -> Result<(), Error> {
    let (uris, grammars) = (&options.grammar_uris, 1 + options.others.len());
    if uris.len() > grammars {
        return Err(Error::argument(format!(
            "--grammar-uri is given {} times, but the number of grammars is {grammars}",
            uris.len()
        )));
    }
    match uris.iter().find(|uri| !has_scheme(uri)) {
        Some(uri) => Err(Error::argument(format!(
            "--grammar-uri must start with a scheme, as `session:menu` does, and `{uri}` has none"
        ))),
        None => Ok(()),
    }
}

fn public_rules(grammar: &Grammar) -> impl Iterator<Item = &Entry> {
    let entries = grammar.network.host().header.entries.iter();
    entries.filter(|entry| entry.public)
}

/// The rule that a simple or a qualified name means, with or without JSGF's angle brackets.
fn public_rule<'g>(grammar: &'g Grammar, name: &str) -> Option<&'g Entry> {
    let find = |name: &str| public_rules(grammar).find(|entry| entry.rule == name);
    let bare = name.strip_prefix('<').and_then(|it| it.strip_suffix('>'));
    let name = bare.unwrap_or(name);
    find(name).or_else(|| {
        let (qualifier, rule) = name.rsplit_once('.')?;
        let machine = grammar.network.host();
        let file = &machine.header.name;
        let stem = file.rsplit_once('.').map_or(&**file, |(stem, _)| stem);
        let is_named = match machine.grammar_name() {
            Some(full) => qualifier == full || full.rsplit('.').next() == Some(qualifier),
            None => qualifier.rsplit('.').next() == Some(stem),
        };
        find(rule).filter(|_| is_named || qualifier == stem)
    })
}

fn check_numbers(settings: &Settings) -> Result<(), Error> {
    /// Keeps sums of costs far from overflow.
    const MAX_MAGNITUDE: f64 = 1e12;
    if settings.nbest == 0 {
        return Err(Error::argument("--nbest must be at least 1"));
    }
    if settings.fuzzy && settings.max_edits.is_some() {
        return Err(Error::argument(
            "--fuzzy and --max-edits are two ways of mending the input; give only one",
        ));
    }
    if settings.max_active == Some(0) {
        return Err(Error::argument("--max-active must be at least 1"));
    }
    if let Some(value) = (settings.min_confidence).filter(|value| !(0.0..=1.0).contains(value)) {
        let message = format!("--min-confidence must be from 0 to 1, not {value}");
        return Err(Error::argument(message));
    }
    for (option, value, least) in [
        ("--acoustic-scale", settings.acoustic_scale, 0.0),
        ("--lm-scale", settings.lm_scale, 0.0),
        ("--posterior-scale", settings.posterior_scale, 0.0),
        ("--grammar-scale", Some(settings.grammar_scale), 0.0),
        ("--beam", settings.beam, 0.0),
        ("--frame-seconds", settings.frame_seconds, 0.0),
        ("--word-penalty", settings.word_penalty, -MAX_MAGNITUDE),
        (
            "--garbage-cost",
            Some(settings.garbage_cost),
            -MAX_MAGNITUDE,
        ),
    ] {
        if let Some(value) = value.filter(|value| !(least..=MAX_MAGNITUDE).contains(value)) {
            return Err(Error::argument(format!(
                "{option} must be from {least} to {MAX_MAGNITUDE}, not {value}"
            )));
        }
    }
    Ok(())
}

impl fmt::Debug for Decoder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("settings", &self.settings)
            .finish_non_exhaustive()
    }
}
