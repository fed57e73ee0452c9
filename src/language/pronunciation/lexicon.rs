//! A user's list of words and their pronunciations.
//!
//! The phones are kept as the file's own symbols. Matching by sound reads them as ARPAbet or IPA,
//! and a CTC search reads them as the names of a model's tokens.

use std::fmt;
use std::hash::BuildHasher;
use std::ops::Range;
use std::sync::Arc;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::base::error::Error;
use crate::base::words::{fold, folded};

/// Pronunciations of words. A clone shares them.
///
/// In a file, a line is a word and its phones, with spaces or tabs between. A word may have several lines, and
/// may be numbered as in `read(2)`. Case does not matter in words. Comments start with `;;;` or
/// `#`. The probabilities of Kaldi's `lexiconp.txt` and `lexiconp_silprob.txt` are skipped.
///
/// ```
/// use gramfst::Lexicon;
///
/// let from_file = Lexicon::from_bytes("names.dict", b"siobhan SH AH0 V AO1 N\n")?;
/// let in_memory = Lexicon::from_entries([("Siobhan", "ʃ ə v ɔ n")])?;
/// # Ok::<(), gramfst::Error>(())
/// ```
#[derive(Clone)]
pub struct Lexicon(Arc<Entries>);

/// Words and phones lie end to end, since a dictionary has a hundred thousand of each.
#[derive(Default)]
struct Entries {
    symbols: Vec<Box<str>>,
    /// The folded words.
    text: String,
    /// Indexes into `symbols`.
    phones: Vec<u32>,
    entries: Vec<Entry>,
    /// The index of each word's first entry.
    words: HashTable<usize>,
    hasher: RandomState,
}

struct Entry {
    word: Range<usize>,
    phones: Range<usize>,
    /// The same word's next entry.
    next: Option<usize>,
}

impl Entries {
    fn word(&self, entry: usize) -> &str {
        &self.text[self.entries[entry].word.clone()]
    }

    fn phones(&self, entry: usize) -> &[u32] {
        &self.phones[self.entries[entry].phones.clone()]
    }

    fn first_of(&self, folded: &str) -> Option<usize> {
        let hash = self.hasher.hash_one(folded);
        self.words
            .find(hash, |&it| self.word(it) == folded)
            .copied()
    }

    fn chain(&self, first: Option<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(first, |&it| self.entries[it].next)
    }
}

impl Lexicon {
    /// Takes pairs of a word and its phones, with spaces between the phones.
    pub fn from_entries(
        entries: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>,
    ) -> Result<Self, Error> {
        let mut builder = Builder::default();
        for (word, phones) in entries {
            let added = builder.add(word.as_ref().trim(), phones.as_ref().split_whitespace());
            added.map_err(|fault| Error::argument(format!("in a lexicon, {fault}")))?;
        }
        Ok(builder.finish())
    }

    /// Each distinct phone, exactly as it was written.
    pub(crate) fn symbols(&self) -> &[Box<str>] {
        &self.0.symbols
    }

    /// The distinct pronunciations of `word` in their order, as indexes into [`Self::symbols`].
    pub(crate) fn pronunciations(&self, word: &str) -> impl Iterator<Item = &[u32]> + use<'_> {
        let all = &*self.0;
        let may_fold = |byte: u8| !byte.is_ascii() || byte.is_ascii_uppercase();
        let first = match all.first_of(word) {
            None if word.bytes().any(may_fold) => all.first_of(&folded(word, false)),
            first => first,
        };
        all.chain(first).map(|entry| all.phones(entry))
    }
}

impl fmt::Debug for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexicon")
            .field("words", &self.0.words.len())
            .finish_non_exhaustive()
    }
}

#[derive(Default)]
pub(super) struct Builder {
    symbol_ids: HashMap<Box<str>, u32>,
    all: Entries,
}

impl Builder {
    /// Each pronunciation is compared with the word's earlier ones, so their number is bounded.
    const MAX_PRONUNCIATIONS: usize = 1000;

    pub fn with_capacity(entries: usize) -> Self {
        let mut builder = Self::default();
        builder.all.words = HashTable::with_capacity(entries);
        builder.all.entries.reserve(entries);
        builder
    }

    pub fn add<'a>(
        &mut self,
        word: &str,
        phones: impl Iterator<Item = &'a str>,
    ) -> Result<(), String> {
        let (word_start, phones_start) = (self.all.text.len(), self.all.phones.len());
        for phone in phones {
            let id = self.intern(phone);
            self.all.phones.push(id);
        }
        let all = &mut self.all;
        if word.is_empty() {
            return Err("a pronunciation has no word".to_owned());
        }
        if all.phones.len() == phones_start {
            return Err(format!(
                "`{word:.60}` has no phones: write the word, then its phones with spaces between"
            ));
        }
        fold(word, false, &mut all.text);
        let (first, new) = (all.first_of(&all.text[word_start..]), all.entries.len());
        if (all.chain(first)).any(|it| all.phones(it) == &all.phones[phones_start..]) {
            all.text.truncate(word_start);
            all.phones.truncate(phones_start);
            return Ok(());
        }
        all.entries.push(Entry {
            word: word_start..all.text.len(),
            phones: phones_start..all.phones.len(),
            next: None,
        });
        match (1..).zip(all.chain(first)).last() {
            Some((limit @ Self::MAX_PRONUNCIATIONS, _)) => {
                return Err(format!("`{word:.60}` has more than {limit} pronunciations"));
            }
            Some((_, last)) => all.entries[last].next = Some(new),
            None => {
                let hash =
                    |&it: &usize| all.hasher.hash_one(&all.text[all.entries[it].word.clone()]);
                all.words.insert_unique(hash(&new), new, hash);
            }
        }
        Ok(())
    }

    #[inline]
    fn intern(&mut self, symbol: &str) -> u32 {
        if let Some(&id) = self.symbol_ids.get(symbol) {
            return id;
        }
        let id = self.all.symbols.len() as u32;
        self.all.symbols.push(symbol.into());
        self.symbol_ids.insert(symbol.into(), id);
        id
    }

    pub fn finish(self) -> Lexicon {
        Lexicon(Arc::new(self.all))
    }
}
