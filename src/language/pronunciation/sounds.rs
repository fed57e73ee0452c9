//! What a language must say about its sounds, and how a run of its letters is pronounced from that.

use std::sync::LazyLock;

use unicode_normalization::char::is_combining_mark;

use super::letters;
use super::notation::ipa;
use super::phone::Phones;
use super::rules::{Rules, Spelling};

/// Takes each pronunciation of a word.
pub(crate) type Each<'a> = &'a mut dyn FnMut(&Phones);

/// One language's facts.
pub(crate) struct Sounds {
    pub reader: Reader,
    pub names: LazyLock<Names>,
    pub negations: &'static [&'static str],
    /// Tells those that are not listed by their form. It takes a folded word without outer punctuation.
    pub has_negation: fn(&str) -> bool,
    /// What turns a word into its opposite, as "un" does.
    pub negating_prefixes: &'static [&'static str],
    /// Other opposites that sound so alike that one could be taken for the other.
    pub opposites: &'static [[&'static str; 2]],
}

/// How spelling becomes sound.
pub(crate) enum Reader {
    Rules(LazyLock<Rules>),
    #[cfg(feature = "cmudict")]
    Cmudict,
}

/// How the letters and digits are said by themselves.
pub(crate) struct Names {
    letters: Vec<Phones>,
    digits: Vec<Phones>,
}

impl Names {
    /// Takes the names of a to z and of 0 to 9 in IPA, with commas between.
    pub(crate) fn new(letters: &str, digits: &str) -> Self {
        let read = |names: &str| names.split(',').filter_map(ipa).collect::<Vec<_>>();
        let (letters, digits) = (read(letters), read(digits));
        assert_eq!((letters.len(), digits.len()), (26, 10));
        Self { letters, digits }
    }

    /// The name of a lower-case ASCII letter or a digit.
    pub(crate) fn of(&self, c: u8) -> Option<&Phones> {
        match c {
            b'a'..=b'z' => self.letters.get(usize::from(c - b'a')),
            b'0'..=b'9' => self.digits.get(usize::from(c - b'0')),
            _ => None,
        }
    }
}

impl Sounds {
    /// The lower-case letters and apostrophes of `run` as this language's reader takes them: without
    /// the accents that it does not know. `None` if a letter is of another script.
    pub(crate) fn spelling(&self, run: &str) -> Option<Spelling> {
        if run.is_ascii() {
            return Some(run.as_bytes().into());
        }
        let mut spelling = Spelling::new();
        let mut is_latin = true;
        for c in run.chars() {
            match u8::try_from(c) {
                Ok(letter) if self.reader.has_accented(letter) => spelling.push(letter),
                _ => letters::decompose(c, |part| match part {
                    'a'..='z' | '\'' => spelling.push(part as u8),
                    _ => is_latin &= is_combining_mark(part),
                }),
            }
        }
        (is_latin && !spelling.is_empty()).then_some(spelling)
    }

    /// Calls `each` at least once, and never with an empty pronunciation if `word` has a letter.
    pub(crate) fn pronounce(&self, word: &[u8], each: Each<'_>) {
        if self.reader.look_up(word, each) {
            return;
        }
        // A word without a vowel is most likely initials, and a lone vowel may be a letter's name.
        let is_initials = word.iter().all(|c| b"bcdfghjklmnpqrstvwxz".contains(c));
        if is_initials {
            each(&self.spell_out(word));
            if word.len() == 1 {
                return;
            }
        }
        let name = (word.len() == 1).then(|| self.spell_out(word));
        let mut needs_name = !is_initials;
        self.reader.guess(word, &mut |phones| {
            if !phones.is_empty() {
                needs_name &= name.as_ref().is_some_and(|name| name != phones);
                each(phones);
            }
        });
        if needs_name {
            each(&self.spell_out(word));
        }
    }

    fn spell_out(&self, word: &[u8]) -> Phones {
        let mut phones = Phones::new();
        for &letter in word.iter().filter(|&&letter| letter != b'\'') {
            letters::decompose(letter.into(), |part| {
                let name = u8::try_from(part).ok().and_then(|part| self.names.of(part));
                phones.extend_from_slice(name.map_or(&[], |name| name));
            });
        }
        phones
    }
}

impl Reader {
    fn has_accented(&self, letter: u8) -> bool {
        match self {
            Self::Rules(rules) => rules.has_letter(letter),
            #[cfg(feature = "cmudict")]
            Self::Cmudict => false,
        }
    }

    /// Whether `word` is one of the exceptions to [`Self::guess`], which `each` has then been given.
    #[cfg_attr(not(feature = "cmudict"), expect(unused_variables))]
    fn look_up(&self, word: &[u8], each: Each<'_>) -> bool {
        match self {
            Self::Rules(_) => false,
            #[cfg(feature = "cmudict")]
            Self::Cmudict => super::cmudict::look_up(word, each),
        }
    }

    fn guess(&self, word: &[u8], each: Each<'_>) {
        match self {
            Self::Rules(rules) => rules.apply(word, each),
            #[cfg(feature = "cmudict")]
            Self::Cmudict => each(&super::cmudict::predict(word)),
        }
    }
}
