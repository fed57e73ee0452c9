//! What it costs to take one sound for another, to add one or to drop one.
//!
//! The tables are worked out from articulatory features at compile time. A substitution costs at
//! least [`NEAREST`], and never more than dropping one ordinary sound and adding another.

use super::phone::{CLASSES, Consonant, Ending, Features, Manner, Phone, Place, Vowel};

const NEAREST: f32 = 0.25;
/// The most that two vowels, or two consonants, can differ by.
const FARTHEST_OF_A_KIND: f32 = 1.1;
const VOWEL_AND_CONSONANT: f32 = 1.3;
const OPAQUE: f32 = 1.0;
const GAP: f32 = 0.8;
/// That of an accent. No insertion or deletion costs less.
pub(crate) const MIN_GAP: f32 = NEAREST;

/// The cost of hearing `heard` where `meant` was said. It is 0 only if they are equal.
#[inline]
pub(crate) fn substitution(heard: Phone, meant: Phone) -> f32 {
    if heard == meant {
        return 0.0;
    }
    SUBSTITUTIONS[heard.class()][meant.class()]
}

/// The cost of a sound that was heard but not said.
#[inline]
pub(crate) fn insertion(phone: Phone) -> f32 {
    GAPS[phone.class()]
}

/// The cost of a sound that was said but not heard.
#[inline]
pub(crate) fn deletion(phone: Phone) -> f32 {
    GAPS[phone.class()]
}

/// Pairs that are closer to the ear than their features suggest.
const NEIGHBOURS: [(&str, &str, f32); 30] = [
    // A glide is a short vowel, and a syllabic r or l is often heard as one.
    ("i", "j", 0.4),
    ("ɪ", "j", 0.5),
    ("u", "w", 0.4),
    ("ʊ", "w", 0.5),
    ("y", "ɥ", 0.3),
    ("y", "j", 0.4),
    ("ɚ", "r", 0.35),
    ("ɐ", "r", 0.35),
    ("oʊ", "l", 0.8),
    ("ʊ", "l", 0.8),
    // Many speakers merge these.
    ("ɑ", "ɔ", 0.25),
    ("ɑ", "a", 0.25),
    ("ə", "ʌ", 0.25),
    ("ə", "ɪ", 0.25),
    ("ə", "ɚ", 0.35),
    ("e", "eɪ", 0.25),
    ("o", "oʊ", 0.25),
    ("ɪ", "ɛ", 0.4),
    ("θ", "s", 0.4),
    ("ð", "d", 0.4),
    ("θ", "t", 0.5),
    ("b", "v", 0.4),
    ("v", "w", 0.5),
    ("ç", "ʃ", 0.35),
    ("x", "h", 0.35),
    ("j", "dʒ", 0.6),
    // Between vowels, American English says both as a tap.
    ("t", "d", 0.3),
    ("t", "ɾ", 0.5),
    ("d", "ɾ", 0.4),
    // The letter, in a language without rules.
    ("c", "s", 0.5),
];

/// Sounds that are faint, or that come and go between their neighbours.
const WEAK: [(&str, f32); 6] = [
    ("ə", 0.55),
    ("h", 0.55),
    ("j", 0.6),
    ("ɥ", 0.6),
    ("w", 0.7),
    ("ɐ", 0.7),
];

static SUBSTITUTIONS: [[f32; CLASSES.len()]; CLASSES.len()] = {
    let mut table = [[0.0; CLASSES.len()]; CLASSES.len()];
    let mut cell = 0;
    while cell < CLASSES.len() * CLASSES.len() {
        let (row, column) = (cell / CLASSES.len(), cell % CLASSES.len());
        table[row][column] = distance(CLASSES[row], CLASSES[column]);
        cell += 1;
    }
    let mut index = 0;
    while index < NEIGHBOURS.len() {
        let (one, other, cost) = NEIGHBOURS[index];
        let (one, other) = (Phone::named(one).class(), Phone::named(other).class());
        table[one][other] = cost;
        table[other][one] = cost;
        index += 1;
    }
    table
};

static GAPS: [f32; CLASSES.len()] = {
    let mut table = [GAP; CLASSES.len()];
    let mut index = 0;
    while index < CLASSES.len() {
        if matches!(CLASSES[index], Features::Accent) {
            table[index] = MIN_GAP;
        }
        if index < WEAK.len() {
            table[Phone::named(WEAK[index].0).class()] = WEAK[index].1;
        }
        index += 1;
    }
    table
};

const fn distance(one: Features, other: Features) -> f32 {
    use Features::{Accent, Consonant, Opaque, Vowel};
    let difference = match (one, other) {
        (Consonant(one), Consonant(other)) => between_consonants(one, other),
        (Vowel(one), Vowel(other)) => between_vowels(one, other),
        (Accent, Accent) => 0.0,
        (Accent | Opaque, _) | (_, Accent | Opaque) => return OPAQUE,
        _ => return VOWEL_AND_CONSONANT,
    };
    (NEAREST + difference).min(FARTHEST_OF_A_KIND)
}

const fn between_consonants(one: Consonant, other: Consonant) -> f32 {
    let voice = if one.is_voiced == other.is_voiced {
        0.0
    } else {
        0.15
    };
    let manner = between_manners(one.manner, other.manner);
    let is_nasal_pair = matches!((one.manner, other.manner), (Manner::Nasal, Manner::Nasal));
    // The place of a nasal is hard to hear, and follows that of the next consonant.
    let place = between_places(one.place, other.place) * if is_nasal_pair { 0.4 } else { 1.0 };
    voice + manner + place
}

const fn between_places(one: Place, other: Place) -> f32 {
    match (one as u8).abs_diff(other as u8) {
        0 => 0.0,
        1 => 0.15,
        2 => 0.25,
        _ => 0.3,
    }
}

const fn between_manners(one: Manner, other: Manner) -> f32 {
    use Manner::*;
    let pair = if (one as u8) < other as u8 {
        (one, other)
    } else {
        (other, one)
    };
    match pair {
        _ if one as u8 == other as u8 => 0.0,
        (Affricate, Sibilant) => 0.15,
        (Stop, Affricate) | (Sibilant, Fricative) | (Lateral | Rhotic, Rhotic | Glide) => 0.25,
        (Stop | Affricate, Fricative) => 0.3,
        (Stop, Sibilant | Nasal) | (Nasal, Lateral) => 0.45,
        (Fricative | Nasal, Nasal | Lateral | Rhotic | Glide) => 0.55,
        _ => 0.65,
    }
}

const fn between_vowels(one: Vowel, other: Vowel) -> f32 {
    let height = one.height.abs_diff(other.height) as f32 * 0.06;
    let backness = one.backness.abs_diff(other.backness) as f32 * 0.06;
    let rounding = if one.is_rounded == other.is_rounded {
        0.0
    } else {
        0.1
    };
    let ending = match (one.ending, other.ending) {
        _ if one.ending as u8 == other.ending as u8 => 0.0,
        (Ending::Steady, _) | (_, Ending::Steady) => 0.15,
        _ => 0.3,
    };
    height + backness + rounding + ending
}

#[cfg(test)]
mod tests {
    use super::super::phone::INVENTORY;
    use super::*;

    fn cost(one: &str, other: &str) -> f32 {
        substitution(Phone::named(one), Phone::named(other))
    }

    #[test]
    fn substitutions_are_symmetric_and_bounded() {
        for (one, _) in INVENTORY {
            for (other, _) in INVENTORY {
                let expected = if one == other {
                    0.0..=0.0
                } else {
                    NEAREST..=VOWEL_AND_CONSONANT
                };
                assert!(expected.contains(&cost(one, other)), "{one} {other}");
                assert_eq!(cost(one, other), cost(other, one));
            }
        }
    }

    #[test]
    fn shared_features_make_sounds_alike() {
        assert!(cost("p", "b") < cost("p", "d") && cost("p", "d") < cost("p", "l"));
        assert!(cost("m", "n") < cost("m", "s") && cost("m", "s") < cost("m", "a"));
        assert!(cost("i", "ɪ") < cost("i", "ɛ") && cost("i", "ɛ") < cost("i", "ɔ"));
        assert!(insertion(Phone::named("ə")) < insertion(Phone::named("a")));
        assert!(deletion(Phone::named("h")) < deletion(Phone::named("s")));
    }

    #[test]
    fn opaque_phones_are_equal_or_not() {
        let [one, other] = ['北', '南'].map(Phone::of_character);
        assert_eq!(substitution(one, one), 0.0);
        assert_eq!(substitution(one, other), OPAQUE);
        assert_eq!(substitution(one, Phone::of_unknown_symbol(0)), OPAQUE);
        assert_eq!(deletion(Phone::of_character('\u{301}')), NEAREST);
    }
}
