//! Recognises negations, numbers and opposites among tokens that only a lexicon can turn into words.
//!
//! A lexicon often lists just the grammar's words, and the word that contradicts a sentence is seldom one
//! of those. So where the tokens are phones, the language's own pronunciations count too.

use hashbrown::HashMap;

use super::alphabet::{Alphabet, Role};
use crate::base::words::folded;
use crate::decode::matching::Ear;
use crate::language::{Notation, Phone, Pronouncer};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Sound {
    Phone(Phone),
    /// One that is no phone.
    Token(u32),
}

impl Sound {
    /// ARPAbet without its stress digits has one symbol for two vowels.
    fn of(phone: Phone) -> Self {
        const STRESSED: Phone = Phone::named("ʌ");
        const UNSTRESSED: Phone = Phone::named("ə");
        Self::Phone(if phone == STRESSED { UNSTRESSED } else { phone })
    }
}

pub(super) struct TellingWords {
    /// For each column.
    sounds: Vec<Vec<Sound>>,
    words: HashMap<Vec<Sound>, Vec<String>>,
}

impl TellingWords {
    pub fn new(alphabet: &Alphabet, ear: &Ear) -> Self {
        let notation = Notation::of(alphabet.listed_symbols());
        let sounds = (0..).zip(&alphabet.roles).map(|(column, &role)| {
            let phones = (role != Role::Blank).then(|| notation.read(alphabet.letters(column)));
            match phones.flatten() {
                Some(phones) => phones.into_iter().map(Sound::of).collect(),
                None => vec![Sound::Token(column)],
            }
        });
        let mut this = Self {
            sounds: sounds.collect(),
            words: HashMap::new(),
        };
        for word in ear.telling_words() {
            for sounds in this.spellings(alphabet, ear.pronouncer(), word) {
                this.words.entry(sounds).or_default().push(word.to_owned());
            }
        }
        this
    }

    /// The telling words that the tokens could be, unless they sound just as the words that were `meant`.
    pub fn heard_as(
        &self,
        alphabet: &Alphabet,
        language: &Pronouncer,
        tokens: &[u32],
        meant: &[String],
    ) -> Vec<String> {
        let heard = self.sounds_of(tokens);
        let mut said = self.words.get(&heard).cloned().unwrap_or_default();
        if let [meant] = meant {
            let mut spellings = Vec::new();
            alphabet.spell(meant, &mut |tokens| spellings.push(self.sounds_of(tokens)));
            if spellings.contains(&heard) {
                return Vec::new();
            }
            if (spellings.iter()).any(|it| heard.ends_with(it) || it.ends_with(&heard)) {
                let is_heard =
                    |it: &String| self.spellings(alphabet, language, it).contains(&heard);
                said.extend(language.prefixed_opposites(meant).filter(is_heard));
            }
        }
        // A lexicon's tokens may be letters or word pieces too.
        let letters: String = tokens.iter().map(|&it| alphabet.letters(it)).collect();
        said.push(folded(&letters, false));
        said
    }

    fn sounds_of(&self, tokens: &[u32]) -> Vec<Sound> {
        let sounds = tokens.iter().flat_map(|&it| &self.sounds[it as usize]);
        sounds.copied().collect()
    }

    fn spellings(&self, alphabet: &Alphabet, language: &Pronouncer, word: &str) -> Vec<Vec<Sound>> {
        let mut found = Vec::new();
        alphabet.spell(word, &mut |tokens| found.push(self.sounds_of(tokens)));
        if found.is_empty() {
            language.pronounce(word, |phones| {
                found.push(phones.iter().copied().map(Sound::of).collect());
            });
        }
        found
    }
}
