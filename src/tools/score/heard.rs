//! What scoring needs of each kind of input.

use super::word_errors::{Numbering, first_row, next_row};
use crate::api::Decoder;
use crate::decode::{Settings, Weighing, ctc};
use crate::lattice::{Lattice, NO_WORD};
use crate::result::Recognition;

/// What a recogniser made of one utterance.
#[derive(Clone, Copy)]
pub(super) enum Heard<'a> {
    Lattice(&'a Lattice),
    /// With the reason.
    Unreadable(&'a str),
}

impl Heard<'_> {
    pub fn decode(self, decoder: &Decoder) -> Recognition {
        match self {
            Self::Lattice(lattice) => decoder.decode(lattice),
            Self::Unreadable(reason) => Recognition::failed(reason),
        }
    }

    /// The recogniser's own choice of words, without the grammar.
    pub fn best_text(self, decoder: &Decoder) -> Option<String> {
        let settings = &decoder.settings;
        match self {
            Self::Lattice(lattice) if let Some(matrix) = lattice.matrix() => {
                ctc::free_text(decoder.model.as_ref()?, matrix)
            }
            Self::Lattice(lattice) => Some(best_words(lattice, &Weighing::new(lattice, settings))),
            Self::Unreadable(_) => None,
        }
    }

    /// The least confidence that its interpretations may have.
    pub fn threshold(self, settings: &Settings) -> f64 {
        match self {
            Self::Lattice(lattice) if lattice.matrix().is_some() => settings.matrix_threshold(),
            _ => settings.confidence_threshold(),
        }
    }

    /// The fewest word errors of any sentence that the recogniser considered.
    pub fn oracle(self, reference: &[u32], numbering: &mut Numbering) -> Option<u32> {
        match self {
            // Every sentence is a path through a matrix.
            Self::Lattice(lattice) if lattice.matrix().is_some() => Some(0),
            Self::Lattice(lattice) => oracle(lattice, reference, numbering),
            Self::Unreadable(_) => None,
        }
    }
}

fn oracle(lattice: &Lattice, reference: &[u32], numbering: &mut Numbering) -> Option<u32> {
    let words: Vec<Vec<u32>> = (0..lattice.word_count() as u32)
        .map(|word| numbering.words(lattice.word(word)))
        .collect();
    let mut rows: Vec<Option<Vec<u32>>> = vec![None; lattice.nodes as usize];
    *rows.first_mut()? = Some(first_row(reference));
    // A row is dropped after its node's last link, so that long recordings fit in memory.
    let mut links_left = vec![0u32; rows.len()];
    lattice
        .links
        .iter()
        .for_each(|link| links_left[link.from as usize] += 1);
    for link in &lattice.links {
        let from = link.from as usize;
        links_left[from] -= 1;
        let Some(row) = (if links_left[from] == 0 {
            rows[from].take()
        } else {
            rows[from].clone()
        }) else {
            continue;
        };
        let heard = if link.word == NO_WORD {
            &[][..]
        } else {
            &words[link.word as usize]
        };
        let row = heard
            .iter()
            .fold(row, |row, &word| next_row(&row, word, reference));
        match &mut rows[link.to as usize] {
            Some(known) => known
                .iter_mut()
                .zip(row)
                .for_each(|(known, new)| *known = new.min(*known)),
            unknown => *unknown = Some(row),
        }
    }
    rows.pop()??.pop()
}

fn best_words(lattice: &Lattice, weighing: &Weighing) -> String {
    let path = lattice.best_path(|_, link| match link.word {
        NO_WORD => weighing.cost(link),
        _ => weighing.cost(link) + weighing.word_penalty,
    });
    let words = path.iter().map(|&link| lattice.links[link as usize].word);
    let words = words
        .filter(|&word| word != NO_WORD)
        .map(|word| lattice.word(word));
    words.collect::<Vec<_>>().join(" ")
}
