//! What a recogniser gave, and its reading into an input.

use std::borrow::Cow;

use super::graph::{Input, Link, LinkId, NodeId, PieceId, Span};
use super::heard::{Context, Heard};
use super::links::{Extent, Unfinished, Unknown};
use super::split::is_operator;
use crate::base::words;
use crate::decode::halt::TooManyStates;
use crate::decode::settings::Settings;
use crate::lattice::{Lattice, NO_WORD};
use crate::machine::network::Tables;

#[derive(Clone, Copy)]
pub(crate) enum Utterance<'a> {
    Text(&'a str),
    Lattice(&'a Lattice),
}

/// The recogniser's own words, by the numbers that spans have.
pub(crate) enum HeardWords<'a> {
    Text(Vec<&'a str>),
    Lattice(&'a Lattice),
}

impl<'a> HeardWords<'a> {
    pub fn get(&self, index: u32) -> Option<&'a str> {
        match self {
            HeardWords::Text(words) => words.get(index as usize).copied(),
            HeardWords::Lattice(lattice) => {
                let word = lattice.links.get(index as usize)?.word;
                (word != NO_WORD).then(|| lattice.word(word))
            }
        }
    }
}

impl<'a> Utterance<'a> {
    /// Makes `input` the utterance with all its readings.
    pub fn read(
        self,
        tables: &Tables<'_>,
        settings: &Settings,
        unknown: Unknown,
        input: &mut Input,
    ) -> Result<(), TooManyStates> {
        self.read_to(tables, settings, (unknown, Extent::Whole), input)
            .map(drop)
    }

    /// Like [`read`](Self::read), but paths that stop short of the end are kept.
    pub(in crate::decode) fn read_open<'n>(
        self,
        tables: &Tables<'n>,
        settings: &'n Settings,
        unknown: Unknown,
        input: &mut Input,
    ) -> Result<Option<Unfinished<'n>>, TooManyStates> {
        self.read_to(tables, settings, (unknown, Extent::Open), input)
    }

    fn read_to<'n>(
        self,
        tables: &Tables<'n>,
        settings: &'n Settings,
        keep: (Unknown, Extent),
        input: &mut Input,
    ) -> Result<Option<Unfinished<'n>>, TooManyStates> {
        input.clear(tables);
        let context = Context::new(tables, settings);
        match self {
            Utterance::Text(text) => {
                input.push_readings(text, context, tables, NodeId::START, keep)
            }
            Utterance::Lattice(lattice) => input.read_lattice(lattice, context, tables, keep),
        }
    }

    pub fn lattice(self) -> Option<&'a Lattice> {
        match self {
            Utterance::Text(_) => None,
            Utterance::Lattice(lattice) => Some(lattice),
        }
    }

    pub fn words(self) -> HeardWords<'a> {
        match self {
            Utterance::Text(text) => HeardWords::Text(text.split_whitespace().collect()),
            Utterance::Lattice(lattice) => HeardWords::Lattice(lattice),
        }
    }

    /// The recogniser's own words along a whole path of an input that was read from this.
    pub fn heard_along(self, input: &Input, links: &[LinkId]) -> Cow<'a, str> {
        if let Utterance::Text(text) = self {
            return text.trim().into();
        }
        let (all, along) = (self.words(), input.heard_along(links));
        let words: Vec<&str> = along.into_iter().filter_map(|link| all.get(link)).collect();
        words.join(" ").into()
    }
}

/// Fails if a text has more words than the limit, before any room is made for them.
fn count_words(text: &str, tables: &Tables<'_>, max_words: u32) -> Result<(), TooManyStates> {
    let mut count = 0;
    if text.len() > max_words as usize {
        words::split(text, tables.network.host().mode(), |_| count += 1);
    }
    (count <= max_words as usize)
        .then_some(())
        .ok_or(TooManyStates)
}

impl Input {
    /// Makes this a text as it is written, which is one path.
    #[inline]
    pub fn read_as_written(
        &mut self,
        tables: &Tables<'_>,
        text: &str,
        max_nodes: u32,
    ) -> Result<(), TooManyStates> {
        self.split_as_written(tables, text, max_nodes)?;
        self.look_up(tables);
        Ok(())
    }

    /// The same, but some of it may be left to [`look_up`](Self::look_up).
    #[inline]
    pub fn split_as_written(
        &mut self,
        tables: &Tables<'_>,
        text: &str,
        max_nodes: u32,
    ) -> Result<(), TooManyStates> {
        self.clear(tables);
        count_words(text, tables, max_nodes)?;
        match self.split_plain(tables, text) {
            true => (self.nodes <= max_nodes).then_some(()).ok_or(TooManyStates),
            false => self.push_words(tables, text.split_whitespace(), max_nodes),
        }
    }

    fn push_words<'t>(
        &mut self,
        tables: &Tables<'_>,
        mut words: impl Iterator<Item = &'t str> + Clone,
        max_nodes: u32,
    ) -> Result<(), TooManyStates> {
        let (mut index, mut before) = (0, "");
        while let Some(word) = words.next() {
            let mut pieces = self.add_word(tables, word);
            if pieces.is_empty()
                && is_operator(before, word, words.clone().next().unwrap_or_default())
            {
                pieces = self.add_whole(tables, word);
            }
            for piece in pieces {
                let from = NodeId::new(self.nodes as usize - 1);
                let to = self.add_node();
                (self.links).push(Link::written(
                    from,
                    to,
                    Some(PieceId::new(piece)),
                    Span::at(index),
                    0.0,
                ));
            }
            if self.nodes > max_nodes {
                return Err(TooManyStates);
            }
            (index, before) = (index + 1, word);
        }
        Ok(())
    }

    /// Adds a text with its readings after the node `start`. `None` if it is plain that no path is left.
    pub(in crate::decode) fn push_readings<'n>(
        &mut self,
        text: &str,
        context: Context<'n>,
        tables: &Tables<'n>,
        start: NodeId,
        keep: (Unknown, Extent),
    ) -> Result<Option<Unfinished<'n>>, TooManyStates> {
        /// A word with its readings takes about as much room as this many states of a search.
        const STATES_PER_WORD: u32 = 8;
        const MIN_LIMIT: u32 = 1 << 16;
        count_words(
            text,
            tables,
            (context.settings.max_states / STATES_PER_WORD).max(MIN_LIMIT),
        )?;
        let must_be_usable = keep == (Unknown::Dropped, Extent::Whole);
        match Heard::of_text(text, self, tables, &context, must_be_usable)? {
            Some(heard) => self
                .add_readings(&heard, context, tables, start, keep)
                .map(Some),
            None => {
                self.nodes = 0;
                Ok(None)
            }
        }
    }
}
