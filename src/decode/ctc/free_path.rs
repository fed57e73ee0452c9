//! The best token of each frame, which is what the model hears without a grammar.
//!
//! GARBAGE follows this path, and confidence compares the grammar's path with it.

use std::ops::Range;

use super::alphabet::{Alphabet, Role};
use super::frame::Frame;

/// A frame counts for no more than this, as some models give the blank a probability of 0.
const MAX_EVIDENCE: f32 = 30.0;

pub(super) struct HeardWord {
    /// Its first frame, and one past its last.
    pub frames: Range<u32>,
    tokens: Range<usize>,
    /// Its letters or phones.
    pub length: usize,
    /// What it would cost to take its frames as blank.
    pub evidence: f64,
}

/// What the latest frame did to the free path.
#[derive(Clone, Copy, Default)]
pub(super) struct Event {
    /// The word that was in progress ended before this frame.
    pub ends_word: bool,
    pub starts_word: bool,
    /// The letters or phones that it adds.
    pub length: usize,
}

#[derive(Default)]
pub(super) struct FreePath {
    pub words: Vec<HeardWord>,
    tokens: Vec<u32>,
    latest: Option<u32>,
    is_in_word: bool,
}

impl FreePath {
    #[inline]
    pub fn push(&mut self, alphabet: &Alphabet, frame: &Frame) -> Event {
        let (token, mut event) = (frame.best, Event::default());
        let is_repeat = self.latest.replace(token) == Some(token);
        let role = alphabet.roles[token as usize];
        match role {
            Role::Blank => return event,
            Role::Separator => {
                event.ends_word = std::mem::take(&mut self.is_in_word);
                return event;
            }
            Role::WordStart | Role::Other if is_repeat => {}
            Role::WordStart | Role::Other => {
                if role == Role::WordStart || !self.is_in_word || !alphabet.marks_words() {
                    event.starts_word = true;
                    event.ends_word = std::mem::replace(&mut self.is_in_word, true);
                    self.words.push(HeardWord {
                        frames: frame.count - 1..frame.count,
                        tokens: self.tokens.len()..self.tokens.len(),
                        length: 0,
                        evidence: 0.0,
                    });
                }
                event.length = alphabet.length(token);
                self.tokens.push(token);
            }
        }
        if let Some(word) = self.words.last_mut() {
            (word.frames.end, word.tokens.end) = (frame.count, self.tokens.len());
            word.length += event.length;
            word.evidence += f64::from(frame.blank_cost().min(MAX_EVIDENCE));
        }
        event
    }

    /// Those of one or more words.
    pub fn tokens_in(&self, words: Range<usize>) -> &[u32] {
        &self.tokens[self.words[words.start].tokens.start..self.words[words.end - 1].tokens.end]
    }

    /// These words with spaces between them.
    pub fn text(&self, alphabet: &Alphabet, words: Range<usize>) -> String {
        let text = |word| alphabet.text(self.tokens_in(word..word + 1).iter().copied());
        let texts = words.map(text).filter(|text| !text.is_empty());
        texts.collect::<Vec<_>>().join(" ")
    }

    /// The indices of the words that overlap these frames.
    pub fn words_in(&self, frames: Range<u32>) -> Range<usize> {
        let first = self
            .words
            .partition_point(|word| word.frames.end <= frames.start);
        first..first + self.words[first..].partition_point(|word| word.frames.start < frames.end)
    }
}
