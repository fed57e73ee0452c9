//! A user's list of words and their pronunciations.
//!
//! The phones are kept as the file's own symbols. Matching by sound reads them as ARPAbet or IPA,
//! and a CTC search reads them as the names of a model's tokens.

use std::fmt;
use std::sync::Arc;

use foldhash::HashMap;

use crate::base::error::Error;
use crate::base::words::folded;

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

struct Entries {
    symbols: Vec<Box<str>>,
    /// A folded word's pronunciations end to end, each a length and then indexes into `symbols`.
    words: HashMap<Box<str>, Vec<u32>>,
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
        let words = &self.0.words;
        let may_fold = |byte: u8| !byte.is_ascii() || byte.is_ascii_uppercase();
        let listed = match words.get(word) {
            None if word.bytes().any(may_fold) => words.get(folded(word, false).as_str()),
            listed => listed,
        };
        unpack(listed.map_or(&[], Vec::as_slice))
    }
}

impl fmt::Debug for Lexicon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Lexicon")
            .field("words", &self.0.words.len())
            .finish_non_exhaustive()
    }
}

fn unpack(mut packed: &[u32]) -> impl Iterator<Item = &[u32]> {
    std::iter::from_fn(move || {
        let length = *packed.split_off_first()?;
        packed.split_off(..length as usize)
    })
}

#[derive(Default)]
pub(super) struct Builder {
    symbol_ids: HashMap<Box<str>, u32>,
    symbols: Vec<Box<str>>,
    words: HashMap<Box<str>, Vec<u32>>,
    /// Those of the latest pronunciation.
    phones: Vec<u32>,
}

impl Builder {
    /// Each pronunciation is compared with the word's earlier ones, so their number is bounded.
    const MAX_PRONUNCIATIONS: usize = 1000;

    pub fn with_capacity(words: usize) -> Self {
        let mut builder = Self::default();
        builder.words.reserve(words);
        builder
    }

    pub fn add<'a>(
        &mut self,
        word: &str,
        phones: impl Iterator<Item = &'a str>,
    ) -> Result<(), String> {
        self.phones.clear();
        for phone in phones {
            let id = self.intern(phone);
            self.phones.push(id);
        }
        let phones = &self.phones[..];
        if word.is_empty() {
            return Err("a pronunciation has no word".to_owned());
        }
        if phones.is_empty() {
            return Err(format!(
                "`{word:.60}` has no phones: write the word, then its phones with spaces between"
            ));
        }
        let packed = self.words.entry(folded(word, false).into()).or_default();
        if unpack(packed).any(|earlier| earlier == phones) {
            return Ok(());
        }
        if unpack(packed).count() == Self::MAX_PRONUNCIATIONS {
            let limit = Self::MAX_PRONUNCIATIONS;
            return Err(format!("`{word:.60}` has more than {limit} pronunciations"));
        }
        packed.reserve_exact(1 + phones.len());
        packed.push(phones.len() as u32);
        packed.extend(phones);
        Ok(())
    }

    fn intern(&mut self, symbol: &str) -> u32 {
        if let Some(&id) = self.symbol_ids.get(symbol) {
            return id;
        }
        let id = self.symbols.len() as u32;
        self.symbols.push(symbol.into());
        self.symbol_ids.insert(symbol.into(), id);
        id
    }

    pub fn finish(self) -> Lexicon {
        Lexicon(Arc::new(Entries {
            symbols: self.symbols,
            words: self.words,
        }))
    }
}
