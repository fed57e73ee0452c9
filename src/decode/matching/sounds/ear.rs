//! What a search by sound keeps of a network from one utterance to the next.

use crate::decode::matching::prefix_tree::{PrefixTree, PrefixTrees};
use crate::decode::settings::Settings;
use crate::language::readings::{Locale, spoken_forms};
use crate::language::{self, Phone, Pronouncer};
use crate::machine::network::{Network, Tables};

pub(crate) struct Ear {
    /// The address of the network, which tells apart the ears of one decoder.
    network: usize,
    /// For each part.
    languages: Vec<(Pronouncer, Locale)>,
    trees: PrefixTrees<Phone>,
}

impl Ear {
    /// It is kept with the network, so that every decoder of a grammar shares it. One that
    /// depends on lexicons is kept with the decoder that has them.
    pub fn of<'a>(network: &'a Network, settings: &'a Settings) -> &'a Ear {
        let kept = match settings.lexicons.is_empty() {
            true => &network.derived,
            false => &*settings.derived,
        };
        let address = std::ptr::from_ref(network).addr();
        let make = || {
            let tags = (0..network.parts.len() as u32).map(|part| network.language_of(part));
            let language = |tag: Option<&str>| {
                let pronouncer = Pronouncer::new(tag, &settings.lexicons);
                (pronouncer, language::locale(tag.unwrap_or_default()))
            };
            Ear {
                network: address,
                languages: tags.map(language).collect(),
                trees: PrefixTrees::new(network),
            }
        };
        kept.get(|ear: &Ear| ear.network == address, make)
    }

    /// That of the heard words, which are taken to be in the host's language.
    pub fn pronouncer(&self) -> &Pronouncer {
        &self.languages[0].0
    }

    pub fn is_number(&self, folded: &str) -> bool {
        self.languages[0].1.is_number(folded)
    }

    /// Words that change a meaning much if they are lost: negations, opposites and numbers.
    pub fn telling_words(&self) -> impl Iterator<Item = &'static str> + use<> {
        let (pronouncer, locale) = &self.languages[0];
        pronouncer.contrary_words().chain(locale.number_words())
    }

    #[inline]
    pub(super) fn tree(&self, tables: &Tables<'_>, part: u32, state: u32) -> &PrefixTree<Phone> {
        (self.trees).of(tables, part, state, |word, each| {
            self.pronounce(part, word, each)
        })
    }

    /// A numeral, a sign or an abbreviation of the grammar sounds as its readings do.
    fn pronounce(&self, part: u32, word: &str, each: &mut dyn FnMut(&[Phone])) {
        const MAX_READINGS: usize = 8;
        /// A longer word of plain letters is no abbreviation.
        const MAX_ABBREVIATION: usize = 3;
        let (pronouncer, locale) = &self.languages[part as usize];
        let is_plain = word.chars().all(|c| c.is_alphabetic() || c == '\'');
        let readings = match is_plain && word.len() > MAX_ABBREVIATION {
            true => Vec::new(),
            false => spoken_forms(word, locale, MAX_READINGS),
        };
        for reading in &readings {
            let mut phones = Vec::new();
            for word in reading {
                let start = phones.len();
                pronouncer.pronounce(word, |likeliest| {
                    if phones.len() == start {
                        phones.extend_from_slice(likeliest);
                    }
                });
            }
            each(&phones);
        }
        if readings.is_empty() || !word.contains(char::is_numeric) {
            pronouncer.pronounce(word, each);
        }
    }
}
