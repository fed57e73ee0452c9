//! What all the matrices of one decoder share: the tokens, and the grammars' words in those tokens.

use std::sync::OnceLock;

use super::alphabet::Alphabet;
use super::free_path::FreePath;
use super::history::{Record, Word};
use super::telling_words::TellingWords;
use super::vocabulary;
use crate::base::diagnostic::Diagnostic;
use crate::base::error::Error;
use crate::decode::matching::{Ear, PrefixTree, PrefixTrees};
use crate::decode::search::Request;
use crate::decode::settings::Settings;
use crate::lattice::Tokens;
use crate::machine::network::{Active, Tables};
use crate::semantics::may_read_score;

pub(crate) struct Model {
    pub(super) alphabet: Alphabet,
    /// For each active grammar.
    trees: Vec<PrefixTrees<u32>>,
    telling_words: OnceLock<TellingWords>,
    tags_may_read_score: bool,
    pub warnings: Vec<Diagnostic>,
}

impl Model {
    pub fn new(
        actives: &[Active],
        settings: &Settings,
        tokens: &Tokens,
        blank: Option<&str>,
    ) -> Result<Self, Error> {
        let alphabet = Alphabet::new(tokens, blank, &settings.lexicons)?;
        Ok(Self {
            warnings: vocabulary::check(&alphabet, actives)?,
            trees: actives
                .iter()
                .map(|active| PrefixTrees::new(&active.network))
                .collect(),
            telling_words: OnceLock::new(),
            tags_may_read_score: (actives.iter()).any(|it| it.network.any(may_read_score)),
            alphabet,
        })
    }

    pub fn columns(&self) -> usize {
        self.alphabet.columns()
    }
}

/// All that a search reads and does not own. A stream borrows it again for each call.
pub(crate) struct Context<'a> {
    model: &'a Model,
    pub(super) alphabet: &'a Alphabet,
    pub actives: &'a [Active],
    pub settings: &'a Settings,
    /// For each active grammar.
    pub tables: Vec<Tables<'a>>,
}

impl<'a> Context<'a> {
    pub fn new(model: &'a Model, actives: &'a [Active], settings: &'a Settings) -> Self {
        Self {
            model,
            alphabet: &model.alphabet,
            actives,
            settings,
            tables: actives
                .iter()
                .map(|active| active.network.tables())
                .collect(),
        }
    }

    pub(super) fn request(&self, active: u32) -> Request<'_> {
        let starts = self.actives[active as usize].search_starts();
        Request::new(&self.tables[active as usize], self.settings, starts)
    }

    pub(super) fn tree(&self, active: u32, part: u32, state: u32) -> &'a PrefixTree<u32> {
        let (trees, tables) = (
            &self.model.trees[active as usize],
            &self.tables[active as usize],
        );
        trees.of(tables, part, state, |word, each| {
            self.alphabet.spell(word, each)
        })
    }

    pub(super) fn telling_words(&self, ear: &Ear) -> &'a TellingWords {
        (self.model.telling_words).get_or_init(|| TellingWords::new(self.alphabet, ear))
    }

    pub(super) fn tags_may_read_score(&self) -> bool {
        self.model.tags_may_read_score
    }

    /// Whether a path can follow the free one for a while.
    pub fn has_garbage(&self) -> bool {
        let in_grammar = |active: &Active| active.network.any(|machine| machine.header.has_garbage);
        self.settings.spot || self.actives.iter().any(in_grammar)
    }

    pub fn acoustic_scale(&self) -> f64 {
        self.settings.acoustic_scale.unwrap_or(1.0)
    }
}

/// What stands for a word of GARBAGE whose phones could be mistaken for letters.
const UNKNOWN_WORD: &str = "<unk>";

pub(super) fn text_of(context: &Context<'_>, free_path: &FreePath, record: &Record) -> String {
    match record.word {
        Word::Grammar {
            active,
            part,
            label,
        } => context.tables[active as usize]
            .view(part)
            .word_of(label)
            .to_owned(),
        Word::Garbage(_) if context.alphabet.has_lexicon() => UNKNOWN_WORD.to_owned(),
        Word::Garbage(index) => {
            free_path.text(context.alphabet, index as usize..index as usize + 1)
        }
    }
}
