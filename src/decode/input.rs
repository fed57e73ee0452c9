//! An utterance in a grammar's terms: a graph whose links carry words that have been folded, split
//! and looked up. Text is such a graph with one path.

use std::ops::Range;

use super::options::Weighing;
use crate::grammar::Mode;
use crate::lattice::{Lattice, NO_WORD};
use crate::network::Tables;
use crate::words;

pub(crate) const NONE: u32 = u32::MAX;

/// How many marks may stay on each end of a word, as in `'em` or `a.m.`, when others are dropped.
const MARKS_KEPT: usize = 2;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub from: u32,
    pub to: u32,
    /// An index into `pieces`, or [`NONE`].
    pub piece: u32,
    /// The lattice's link that this one is, or is a part of.
    pub origin: u32,
    pub cost: f64,
}

/// One word as the grammar counts words. What was heard as one word may be several.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    folded: Range<usize>,
    /// The piece as it was heard, and the whole heard word.
    heard: Range<usize>,
    whole: Range<usize>,
    /// The pieces of the whole word.
    pub siblings: Range<u32>,
}

#[derive(Default)]
pub(crate) struct Input {
    /// In topological order, from the start to the end.
    pub nodes: u32,
    /// Sorted by `to`.
    pub links: Vec<Link>,
    pub pieces: Vec<Piece>,
    /// For each piece, its label in each part of the network, or [`NONE`].
    labels: Vec<u32>,
    parts: usize,
    text: String,
    folded: String,
    /// For each word of a lattice, its pieces.
    lattice_words: Vec<Range<u32>>,
    lattice_nodes: Vec<u32>,
}

impl Input {
    /// Starts the empty utterance.
    pub fn clear(&mut self, tables: &Tables<'_>) {
        self.nodes = 1;
        self.parts = tables.network.parts.len();
        self.links.clear();
        self.pieces.clear();
        self.labels.clear();
        self.text.clear();
    }

    /// Adds words to the end of a text. It stops early, with `false`, past `most` words in all.
    pub fn push_text(&mut self, tables: &Tables<'_>, text: &str, most: u32) -> bool {
        for word in text.split_whitespace() {
            for piece in self.add_word(tables, word) {
                self.links.push(Link {
                    from: self.nodes - 1,
                    to: self.nodes,
                    piece,
                    origin: NONE,
                    cost: 0.0,
                });
                self.nodes += 1;
            }
            if self.nodes > most {
                return false;
            }
        }
        true
    }

    /// It stops early, with `false`, once splitting words has added `most` nodes.
    pub fn read_lattice(
        &mut self,
        tables: &Tables<'_>,
        lattice: &Lattice,
        weighing: &Weighing,
        most: u32,
    ) -> bool {
        self.clear(tables);
        self.lattice_words.clear();
        for word in 0..lattice.word_count() as u32 {
            let pieces = self.add_word(tables, lattice.word(word));
            self.lattice_words.push(pieces);
        }
        self.lattice_nodes.clear();
        self.nodes = 0;
        let mut arriving = Vec::new();
        let mut links = (0..).zip(&lattice.links).peekable();
        for node in 0..lattice.nodes {
            while let Some((origin, link)) = links.next_if(|(_, link)| link.to == node) {
                let pieces = if link.word == NO_WORD {
                    0..0
                } else {
                    self.lattice_words[link.word as usize].clone()
                };
                let from = self.lattice_nodes[link.from as usize];
                let mut last = Link {
                    from,
                    to: NONE,
                    piece: NONE,
                    origin,
                    cost: weighing.cost(link),
                };
                if !pieces.is_empty() {
                    last.cost += weighing.word_penalty;
                    last.piece = pieces.start;
                }
                for piece in pieces.skip(1) {
                    self.links.push(Link {
                        to: self.nodes,
                        ..last
                    });
                    last = Link {
                        from: self.nodes,
                        piece,
                        cost: 0.0,
                        ..last
                    };
                    self.nodes += 1;
                }
                if self.nodes - node > most {
                    return false;
                }
                arriving.push(last);
            }
            self.links.extend(arriving.drain(..).map(|link| Link {
                to: self.nodes,
                ..link
            }));
            self.lattice_nodes.push(self.nodes);
            self.nodes += 1;
        }
        true
    }

    #[inline]
    pub fn label(&self, piece: u32, part: u32) -> u32 {
        self.labels[piece as usize * self.parts + part as usize]
    }

    #[inline]
    pub fn is_known(&self, piece: u32) -> bool {
        (0..self.parts as u32).any(|part| self.label(piece, part) != NONE)
    }

    #[inline]
    pub fn is_same_word(&self, a: u32, b: u32) -> bool {
        self.label(a, 0) == self.label(b, 0)
            && (self.label(a, 0) != NONE || self.folded(a) == self.folded(b))
    }

    pub fn folded(&self, piece: u32) -> &str {
        &self.text[self.pieces[piece as usize].folded.clone()]
    }

    pub fn heard(&self, piece: u32) -> &str {
        &self.text[self.pieces[piece as usize].heard.clone()]
    }

    pub fn whole_word(&self, piece: u32) -> &str {
        &self.text[self.pieces[piece as usize].whole.clone()]
    }

    /// The links that arrive at each node but the first, with the index of the first of them.
    pub fn arrivals(&self) -> impl Iterator<Item = (u32, &[Link])> {
        let mut first = 0;
        (1..self.nodes).map(move |node| {
            let count = self.links[first..]
                .iter()
                .take_while(|link| link.to == node)
                .count();
            first += count;
            ((first - count) as u32, &self.links[first - count..first])
        })
    }

    fn add_word(&mut self, tables: &Tables<'_>, word: &str) -> Range<u32> {
        let first = self.pieces.len();
        let mode = tables.network.host().mode();
        if words::is_unknown_mark(word) {
            self.add_piece(tables, word);
            self.labels[first * self.parts..].fill(NONE);
        } else {
            words::split(word, mode, |part| {
                if !self.add_piece(tables, part) && mode == Mode::Voice {
                    self.drop_pieces(self.pieces.len() - 1);
                    self.add_unknown(tables, part);
                }
            });
        }
        let siblings = first as u32..self.pieces.len() as u32;
        let whole = match &self.pieces[first..] {
            [only] if self.text[only.heard.clone()] == *word => only.heard.clone(),
            _ => self.store(word),
        };
        for piece in &mut self.pieces[first..] {
            (piece.whole, piece.siblings) = (whole.clone(), siblings.clone());
        }
        siblings
    }

    /// Tries a word without its outer punctuation, and then split at hyphens and underscores.
    fn add_unknown(&mut self, tables: &Tables<'_>, word: &str) {
        let first = self.pieces.len();
        if self.add_trimmed(tables, word) || !word.contains(words::is_joiner) {
            return;
        }
        self.drop_pieces(first);
        let mut any_known = false;
        for part in word.split(words::is_joiner) {
            any_known |= self.add_trimmed(tables, part);
        }
        if !any_known {
            self.drop_pieces(first);
            self.add_trimmed(tables, word);
        }
    }

    /// Adds the longest known form of a word, else the bare word, else nothing.
    fn add_trimmed(&mut self, tables: &Tables<'_>, word: &str) -> bool {
        let start = word.len() - word.trim_start_matches(words::is_punctuation).len();
        let end = word.trim_end_matches(words::is_punctuation).len();
        if start >= end {
            return false;
        }
        if end - start < word.len() {
            let starts: Vec<usize> = word[..start]
                .char_indices()
                .rev()
                .take(MARKS_KEPT)
                .map(|(at, _)| at)
                .collect();
            let ends: Vec<usize> = word[end..]
                .char_indices()
                .take(MARKS_KEPT)
                .map(|(at, c)| end + at + c.len_utf8())
                .collect();
            for &from in starts.iter().rev().chain([&start]) {
                for &to in ends.iter().rev().chain([&end]) {
                    if self.add_piece(tables, &word[from..to]) {
                        return true;
                    }
                    self.drop_pieces(self.pieces.len() - 1);
                }
            }
        }
        self.add_piece(tables, &word[start..end])
    }

    /// Tells whether any part of the network knows the word.
    fn add_piece(&mut self, tables: &Tables<'_>, word: &str) -> bool {
        let heard = self.store(word);
        let host_is_case_sensitive = tables.network.host().header.case_sensitive;
        words::fold(word, host_is_case_sensitive, &mut self.text);
        let folded = heard.end..self.text.len();
        for part in 0..self.parts as u32 {
            let word = if tables.machine(part).header.case_sensitive == host_is_case_sensitive {
                &self.text[folded.clone()]
            } else {
                self.folded.clear();
                words::fold(word, !host_is_case_sensitive, &mut self.folded);
                &self.folded
            };
            self.labels
                .push(tables.view(part).label_of(word).unwrap_or(NONE));
        }
        self.pieces.push(Piece {
            folded,
            heard,
            whole: 0..0,
            siblings: 0..0,
        });
        self.is_known(self.pieces.len() as u32 - 1)
    }

    fn drop_pieces(&mut self, first: usize) {
        self.pieces.truncate(first);
        self.labels.truncate(first * self.parts);
    }

    fn store(&mut self, text: &str) -> Range<usize> {
        self.text.push_str(text);
        self.text.len() - text.len()..self.text.len()
    }
}
