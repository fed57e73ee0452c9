//! The distinct words of one lattice, and the rule for what is no word at all.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::graph::NO_WORD;
use crate::base::encoding::text_of;

/// Sentence marks, silences and noises that their shape does not give away.
const MARKS: [&str; 9] = [
    "!NULL",
    "!SENT_START",
    "!SENT_END",
    "!ENTER",
    "!EXIT",
    "!SIL",
    "!SILENCE",
    "*DELETE*",
    "*EPS*",
];
/// These stand for a word that was spoken, although they have the shape of a noise.
const UNKNOWN_WORDS: [&str; 4] = ["<unk>", "[unk]", "<oov>", "[oov]"];

pub(super) struct Vocabulary<'a> {
    ignored: &'a [String],
    text: String,
    ends: Vec<u32>,
    indices: HashTable<u32>,
    hasher: RandomState,
}

impl<'a> Vocabulary<'a> {
    /// `ignored` holds further marks, in lower case.
    pub fn new(ignored: &'a [String]) -> Self {
        Self {
            ignored,
            text: String::new(),
            ends: Vec::new(),
            indices: HashTable::with_capacity(400),
            hasher: RandomState::default(),
        }
    }

    /// The index of a word as a file spells it, or [`NO_WORD`].
    pub fn index(&mut self, spelling: &[u8]) -> u32 {
        let spelling = without_variant(spelling);
        if is_mark(spelling) {
            return NO_WORD;
        }
        let hash = self.hasher.hash_one(spelling);
        if let Some(index) = self.find(spelling, hash) {
            return index;
        }
        let word = text_of(spelling);
        if !self.ignored.is_empty() && self.ignored.contains(&word.to_lowercase()) {
            return NO_WORD;
        }
        if word.len() == spelling.len() {
            return self.add(&word, hash);
        }
        // A word in a legacy code page is stored under its UTF-8 spelling.
        let hash = self.hasher.hash_one(word.as_bytes());
        (self.find(word.as_bytes(), hash)).unwrap_or_else(|| self.add(&word, hash))
    }

    fn find(&self, word: &[u8], hash: u64) -> Option<u32> {
        let same = |&index: &u32| stored(&self.text, &self.ends, index) == word;
        self.indices.find(hash, same).copied()
    }

    fn add(&mut self, word: &str, hash: u64) -> u32 {
        let index = self.ends.len() as u32;
        self.text.push_str(word);
        self.ends
            .push(u32::try_from(self.text.len()).unwrap_or(u32::MAX));
        let rehash = |&index: &u32| self.hasher.hash_one(stored(&self.text, &self.ends, index));
        self.indices.insert_unique(hash, index, rehash);
        index
    }

    /// The words end to end, and where each ends. `None` if the offsets do not fit.
    pub fn into_parts(self) -> Option<(String, Vec<u32>)> {
        u32::try_from(self.text.len()).ok()?;
        Some((self.text, self.ends))
    }
}

fn stored<'t>(text: &'t str, ends: &[u32], index: u32) -> &'t [u8] {
    let end = |index: u32| ends[index as usize] as usize;
    &text.as_bytes()[index.checked_sub(1).map_or(0, end)..end(index)]
}

/// `to(2)` is the second pronunciation of `to`.
fn without_variant(spelling: &[u8]) -> &[u8] {
    let Some(open) = spelling.strip_suffix(b")") else {
        return spelling;
    };
    let digits = open.iter().rev().take_while(|byte| byte.is_ascii_digit());
    match open.split_at(open.len() - digits.count()) {
        ([word @ .., b'('], [_, ..]) if !word.is_empty() => word,
        _ => spelling,
    }
}

pub(crate) fn is_mark(word: &[u8]) -> bool {
    let among = |list: &[&str]| {
        list.iter()
            .any(|mark| mark.as_bytes().eq_ignore_ascii_case(word))
    };
    match word {
        // The second is the back-off symbol of Kaldi's grammars.
        [] | b"#0" => true,
        [b'<', _, .., b'>'] | [b'[', _, .., b']'] => !among(&UNKNOWN_WORDS),
        [b'+', b'+', _, .., b'+', b'+'] => true,
        [b'!' | b'*', ..] => among(&MARKS),
        _ => false,
    }
}
