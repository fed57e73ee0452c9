//! From a written word to its likely pronunciations.

use std::borrow::Cow;

use foldhash::HashMap;
use unicode_normalization::char::is_combining_mark;

use super::pronunciation::{Each, Lexicon, Notation, Phone, Phones, Sounds, letters};
use super::table::Language;
use crate::base::words::{folded, is_punctuation};

/// Pronounces the words of one language: from a lexicon, else the dictionary, else spelling rules,
/// else letter by letter.
pub(crate) struct Pronouncer {
    sounds: Option<&'static Sounds>,
    lexicons: Vec<ReadLexicon>,
}

/// A lexicon, with the meaning of its symbols.
struct ReadLexicon {
    lexicon: Lexicon,
    symbols: Vec<Symbol>,
}

struct Symbol {
    phones: Phones,
    /// Whether the phones can be compared with those of the words that the lexicon lacks.
    is_comparable: bool,
}

impl Pronouncer {
    /// No language tag means English.
    pub(crate) fn new(language_tag: Option<&str>, lexicons: &[Lexicon]) -> Self {
        let sounds = Language::of(language_tag.unwrap_or("")).map(Language::sounds);
        let mut unknown = HashMap::default();
        let mut read = Vec::new();
        for lexicon in lexicons {
            let notation = Notation::of(lexicon.symbols());
            let symbols = lexicon.symbols().iter().map(|symbol| {
                let phones = notation.read(symbol);
                let is_sure = phones.is_some() && notation != Notation::Sampa;
                let phones = phones.unwrap_or_else(|| {
                    let next = Phone::of_unknown_symbol(unknown.len());
                    Phones::from_iter([*unknown.entry(symbol).or_insert(next)])
                });
                Symbol {
                    phones,
                    is_comparable: is_sure && sounds.is_some(),
                }
            });
            read.push(ReadLexicon {
                symbols: symbols.collect(),
                lexicon: lexicon.clone(),
            });
        }
        Self {
            sounds,
            lexicons: read,
        }
    }

    /// Calls `each` with the pronunciations of `word`, likeliest first. None is empty, and only a
    /// word of mere punctuation has none. Digits are said one by one; numbers are left to readings.
    ///
    /// Where a lexicon's phones cannot be compared with those of unlisted words, a listed word gets
    /// the pronunciation from its spelling too, so that any two words have an alphabet in common.
    pub(crate) fn pronounce(&self, word: &str, mut each: impl FnMut(&[Phone])) {
        let each: Each<'_> = &mut |phones| {
            if !phones.is_empty() {
                each(phones);
            }
        };
        let word = lower_case(word);
        if self.look_up(&word, each) {
            return;
        }
        let bare = word.trim_matches(is_silent);
        if !bare.is_empty() && bare.chars().all(is_in_run) {
            if bare.len() == word.len() || !self.look_up(bare, each) {
                self.pronounce_run(bare, each);
            }
        } else {
            each(&self.pronounce_parts(&word));
        }
    }

    /// Whether `word` turns a request into its opposite, as "not" and "don't" do.
    pub(crate) fn is_negation(&self, word: &str) -> bool {
        let word = lower_case(word);
        let bare = word.trim_matches(is_silent);
        // Some recognisers write no apostrophes.
        let is_it = |listed: &&str| listed.bytes().filter(|&it| it != b'\'').eq(bare.bytes());
        self.sounds
            .is_some_and(|sounds| (sounds.has_negation)(bare) || sounds.negations.iter().any(is_it))
    }

    /// The negations and opposites that the language lists.
    pub(crate) fn contrary_words(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.sounds.into_iter().flat_map(|sounds| {
            let opposites = sounds.opposites.as_flattened();
            sounds.negations.iter().chain(opposites).copied()
        })
    }

    /// A folded word with each negating prefix added or taken off. Most of these are no words.
    pub(crate) fn prefixed_opposites(&self, word: &str) -> impl Iterator<Item = String> {
        let prefixes = self.sounds.into_iter().flat_map(|it| it.negating_prefixes);
        prefixes.map(move |prefix| match word.strip_prefix(prefix) {
            Some(stem) => stem.to_owned(),
            None => format!("{prefix}{word}"),
        })
    }

    /// Whether two folded words mean the opposite of each other, as "lock" and "unlock" do.
    pub(crate) fn are_opposites(&self, one: &str, other: &str) -> bool {
        /// What is left of a shorter word after a prefix is seldom a word.
        const MIN_STEM: usize = 3;
        self.sounds.is_some_and(|sounds| {
            [[one, other], [other, one]]
                .iter()
                .any(|pair @ [whole, stem]| {
                    let prefix = whole.strip_suffix(stem).filter(|_| stem.len() >= MIN_STEM);
                    prefix.is_some_and(|prefix| sounds.negating_prefixes.contains(&prefix))
                        || sounds.opposites.iter().any(|listed| listed == pair)
                })
        })
    }

    /// Gives the lexicons' pronunciations, and says whether they are enough.
    fn look_up(&self, word: &str, each: Each<'_>) -> bool {
        let mut is_enough = false;
        for ReadLexicon { lexicon, symbols } in &self.lexicons {
            for pronunciation in lexicon.pronunciations(word) {
                let symbols = pronunciation.iter().map(|&id| &symbols[id as usize]);
                let phones: Phones = symbols.clone().flat_map(|s| &s.phones).copied().collect();
                is_enough |= !phones.is_empty() && symbols.clone().all(|s| s.is_comparable);
                each(&phones);
            }
        }
        is_enough
    }

    /// Letters and apostrophes only.
    fn pronounce_run(&self, run: &str, each: Each<'_>) {
        if let Some(sounds) = self.sounds
            && let Some(spelling) = sounds.spelling(run)
        {
            return sounds.pronounce(&spelling, each);
        }
        let mut phones = Phones::new();
        for c in run.chars().filter(|&c| c != '\'') {
            letters::push(c, &mut phones);
        }
        each(&phones);
    }

    /// A word with digits, signs or inner punctuation is its parts in a row, each in its likeliest
    /// pronunciation.
    fn pronounce_parts(&self, word: &str) -> Phones {
        let name = |c: char| self.sounds?.names.of(u8::try_from(c).ok()?);
        let mut phones = Phones::new();
        let mut at = 0;
        while let Some(c) = word[at..].chars().next() {
            let (before, rest) = word.split_at(at);
            let run = rest.split(|c| !is_in_run(c)).next().unwrap_or_default();
            let after = &rest[run.len().max(c.len_utf8())..];
            at = word.len() - after.len();
            // The `a` of "a4" and "a.m." is a letter, and that of "rent-a-car" is a word.
            let is_said_by_name = c.is_ascii_digit()
                || run.len() == 1 && !before.ends_with('-')
                || run.len() == 1 && !after.starts_with('-');
            if let Some(name) = name(c).filter(|_| is_said_by_name) {
                phones.extend_from_slice(name);
            } else if !run.is_empty() {
                self.push_likeliest(run, &mut phones);
            } else if !is_silent(c) || is_part_of_number(c, before, after) {
                letters::push(c, &mut phones);
            }
        }
        phones
    }

    fn push_likeliest(&self, run: &str, phones: &mut Phones) {
        let mut likeliest = None;
        let mut keep = |found: &Phones| _ = likeliest.get_or_insert_with(|| found.clone());
        if !self.look_up(run, &mut keep) {
            likeliest = None;
            self.pronounce_run(run, &mut |found| {
                likeliest.get_or_insert_with(|| found.clone());
            });
        }
        phones.extend(likeliest.into_iter().flatten());
    }
}

/// A case-sensitive grammar's words keep their capitals when they are folded.
fn lower_case(word: &str) -> Cow<'_, str> {
    if word.contains(|c: char| c.is_uppercase() || c == '\u{2019}') {
        folded(word, false).into()
    } else {
        word.into()
    }
}

fn is_in_run(c: char) -> bool {
    c.is_alphabetic() || c == '\'' || !c.is_ascii() && is_combining_mark(c)
}

/// Punctuation has no sound, but for the marks that stand for words. Those and other signs are
/// opaque phones, so that "50%" never sounds the same as "50".
fn is_silent(c: char) -> bool {
    !matches!(c, '\'' | '%' | '‰' | '&' | '#' | '@' | '*') && is_punctuation(c) || c.is_whitespace()
}

/// A minus sign, a decimal mark or a fraction bar.
fn is_part_of_number(c: char, before: &str, after: &str) -> bool {
    let is_mark = matches!(c, '.' | ',' | '/' | ':') && !before.ends_with(char::is_alphabetic);
    after.starts_with(char::is_numeric) && (is_mark || c == '-' && before.is_empty())
}

#[cfg(test)]
mod tests;
