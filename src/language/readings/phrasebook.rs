//! Lookups in a language's facts. Each table is derived from them when it is first needed.

use std::sync::OnceLock;

use hashbrown::{HashMap, HashSet};

use super::facts::{Currency, Facts};
use super::say::{Say, words};
use crate::base::words::{folded, is_turkic};

/// Where an abbreviation counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Anywhere,
    AfterNumber,
    BeforeNumber,
}

/// What a written form can be.
#[derive(Default)]
pub(super) struct Entry {
    pub expansions: Vec<(Place, &'static str)>,
    /// The currencies of which it is a sign.
    pub signs: Vec<&'static Currency>,
    /// Those of which it is the name.
    pub names: Vec<&'static Currency>,
    pub scale: Option<&'static str>,
    pub month: Option<u64>,
    /// 0 for "a.m." and 1 for "p.m."
    pub meridiem: Option<usize>,
    pub is_clock_word: bool,
    pub is_suffix: bool,
    pub is_hesitation: bool,
}

#[derive(Default)]
struct Numbers {
    /// The value of each word that is a number by itself.
    values: HashMap<String, u64>,
    /// The digits other than 0 that a few words, run together, can stand for. A phrase that only begins
    /// others has none.
    digits: HashMap<String, Vec<String>>,
    /// Every word of those phrases.
    words: HashSet<String>,
}

pub(crate) struct Phrasebook {
    facts: &'static Facts,
    entries: OnceLock<HashMap<String, Entry>>,
    numbers: OnceLock<Numbers>,
    function_words: OnceLock<HashSet<String>>,
}

const SCALES: [u64; 5] = [100, 1000, 1_000_000, 1_000_000_000, 1_000_000_000_000];

impl Phrasebook {
    pub const fn new(facts: &'static Facts) -> Self {
        Self {
            facts,
            entries: OnceLock::new(),
            numbers: OnceLock::new(),
            function_words: OnceLock::new(),
        }
    }

    pub(super) fn entry(&self, written: &str) -> Option<&Entry> {
        self.entries
            .get_or_init(|| entries(self.facts))
            .get(written)
    }

    fn numbers(&self) -> &Numbers {
        self.numbers.get_or_init(|| numbers(self.facts))
    }

    pub(super) fn value_of(&self, word: &str) -> Option<u64> {
        self.numbers().values.get(word).copied()
    }

    /// `None` if no number begins with these letters at a word's end.
    pub(super) fn digits_of(&self, phrase: &str) -> Option<&[String]> {
        self.numbers().digits.get(phrase).map(Vec::as_slice)
    }

    pub(super) fn is_in_number(&self, word: &str) -> bool {
        self.numbers().words.contains(word) || self.digits_of(word).is_some()
    }

    /// The digits of the longer phrases that begin with `phrase`.
    pub(super) fn digits_after<'a>(&'a self, phrase: &'a str) -> impl Iterator<Item = &'a String> {
        (self.numbers().digits.iter())
            .filter(move |(longer, _)| longer.len() > phrase.len() && longer.starts_with(phrase))
            .flat_map(|(_, digits)| digits)
    }

    /// Whether a reading can have this word where the writing has neither its letters nor a digit other than 0.
    pub(super) fn is_function_word(&self, word: &str) -> bool {
        (self.function_words)
            .get_or_init(|| function_words(self.facts))
            .contains(word)
    }
}

fn entries(facts: &'static Facts) -> HashMap<String, Entry> {
    let mut all: HashMap<String, Entry> = HashMap::new();
    let mut note = |forms: &str, change: &dyn Fn(&mut Entry)| {
        for form in forms.split('|').filter(|form| !form.is_empty()) {
            change(all.entry(folded(form, false)).or_default());
        }
    };
    for (place, table) in [
        (Place::Anywhere, facts.abbreviations),
        (Place::AfterNumber, facts.after_number),
        (Place::BeforeNumber, facts.before_number),
    ] {
        for (forms, said) in table {
            note(forms, &|entry| entry.expansions.push((place, said)));
        }
    }
    for currency in facts.currencies {
        note(currency.signs, &|entry| {
            entry.signs.push(currency);
            entry.expansions.push((Place::Anywhere, currency.unit));
        });
        note(currency.unit, &|entry| entry.names.push(currency));
    }
    for (forms, said) in facts.scales {
        note(forms, &|entry| entry.scale = Some(said));
    }
    for (month, forms) in (1..).zip(facts.months) {
        note(forms, &|entry| entry.month = Some(month));
        let (name, short) = forms.split_once('|').unwrap_or((forms, ""));
        // Without its period, a short form may be a name or a word: "Jan", "sept".
        for form in short.split('|').filter(|form| !form.is_empty()) {
            note(&format!("{form}."), &|entry| {
                entry.expansions.push((Place::Anywhere, name))
            });
        }
    }
    for (half, forms) in ["am|a.m", "pm|p.m"].into_iter().enumerate() {
        if !facts.meridiems[half].is_empty() {
            note(forms, &|entry| {
                entry.meridiem = Some(half);
                (entry.expansions).push((Place::AfterNumber, facts.meridiems[half]));
            });
        }
    }
    note(facts.clock_words, &|entry| entry.is_clock_word = true);
    note(facts.hesitations, &|entry| entry.is_hesitation = true);
    note(facts.suffixes, &|entry| entry.is_suffix = true);
    all
}

pub(super) fn without_zeros(digits: &str) -> String {
    digits.replace('0', "")
}

fn numbers(facts: &Facts) -> Numbers {
    let mut all = Numbers::default();
    let mut note = |say: Say, digits: String, value: Option<u64>| {
        for sentence in say.sentences() {
            let sentence = folded(sentence.trim(), false);
            let mut phrase = String::new();
            for word in sentence.split_whitespace() {
                phrase.push_str(word);
                all.words.get_or_insert_with(word, str::to_owned);
                all.digits.entry_ref(&phrase).or_default();
            }
            let known = all.digits.entry_ref(&phrase).or_default();
            if !known.contains(&digits) {
                known.push(digits.clone());
            }
            if let Some(value) = value.filter(|_| phrase == sentence) {
                all.values.entry(phrase).or_insert(value);
            }
        }
    };
    for number in (0..100).chain((2..10).map(|hundreds| hundreds * 100)) {
        let digits = without_zeros(&number.to_string());
        note((facts.cardinal)(number), digits.clone(), Some(number));
        note((facts.suffixed)(number, ""), digits.clone(), Some(number));
        if number % 10 == 0 {
            for suffix in facts.suffixes.split('|') {
                note((facts.suffixed)(number, suffix), digits.clone(), None);
            }
        }
    }
    for scale in SCALES {
        for number in [scale, 2 * scale] {
            let sentences = (facts.cardinal)(number).sentences().into_iter();
            for sentence in sentences.chain((facts.suffixed)(number, "").sentences()) {
                let last = sentence.rsplit(' ').next().unwrap_or_default().to_owned();
                note(words(last.clone()), String::new(), Some(scale));
                note(words(last), "1".to_owned(), None);
            }
        }
    }
    // A hundred may have another name when more follows: "cien", but "ciento uno".
    for sentence in (facts.cardinal)(102).sentences() {
        let first = sentence.split_whitespace().next().unwrap_or_default();
        let is_hundred = sentence.split_whitespace().count() == 2;
        if is_hundred {
            note(words(first.to_owned()), "1".to_owned(), Some(100));
        }
    }
    note(Say::listed(facts.zero), String::new(), None);
    note(Say::listed(facts.article), "1".to_owned(), None);
    for digit in 1..10 {
        for (times, name) in (2..).zip(facts.repeats) {
            let said = Say::Sequence(vec![Say::listed(name), (facts.cardinal)(digit)]);
            note(said, digit.to_string().repeat(times), None);
        }
        for denominator in digit + 1..=10 {
            let digits = without_zeros(&format!("{digit}{denominator}"));
            note((facts.fraction)(digit, denominator), digits, None);
        }
    }
    note((facts.fraction)(1, 2), "5".to_owned(), None);
    for (month, forms) in (1..).zip(facts.months) {
        let name = forms.split('|').next().unwrap_or_default();
        note(Say::listed(name), without_zeros(&format!("{month}")), None);
    }
    note(Say::listed(facts.noon), "12".to_owned(), None);
    note(Say::listed(facts.midnight), "12".to_owned(), None);
    all
}

fn function_words(facts: &Facts) -> HashSet<String> {
    let tables = [
        facts.abbreviations,
        facts.after_number,
        facts.before_number,
        facts.scales,
    ];
    let mut said: Vec<Say> = (tables.into_iter().flatten())
        .map(|&(_, said)| said)
        .chain((facts.currencies.iter()).flat_map(|currency| [currency.unit, currency.cent]))
        .chain([
            facts.and_fraction,
            facts.minus,
            facts.range,
            facts.and_cents,
            facts.of_currency,
            facts.of_year,
            facts.midnight,
        ])
        .chain(facts.decimal_words)
        .chain(facts.meridiems)
        .chain(facts.months)
        .chain(facts.duration)
        .chain(facts.repeats)
        .chain((0..24).map(facts.part_of_day))
        .map(words)
        .collect();
    // The functions tell their words through samples, from which the numbers are taken out again.
    let blank = || words("");
    let mut samples = vec![(facts.date)(blank(), blank(), false)];
    for minute in [0, 1, 15, 20, 30, 40, 45] {
        samples.push((facts.clock)(14, minute));
        samples.push((facts.relative_clock)(minute, blank(), blank()));
    }
    samples.extend([101, 1001].map(facts.cardinal));
    let numbers: HashSet<String> = (1..=45)
        .flat_map(|n| words_of((facts.cardinal)(n)))
        .collect();
    said.push(words(facts.zero));
    (samples.into_iter().flat_map(words_of))
        .filter(|word| !numbers.contains(word))
        .chain(said.into_iter().flat_map(words_of))
        .collect()
}

fn words_of(say: Say) -> Vec<String> {
    let text = folded(&say.sentences().concat(), false);
    text.split_whitespace().map(str::to_owned).collect()
}

/// A language as one region writes it.
#[derive(Clone)]
pub(crate) struct Locale {
    pub(super) book: &'static Phrasebook,
    /// In lower case, or empty.
    pub(super) region: String,
    /// Whether the capital of i is İ, and that of ı is I.
    pub is_turkic: bool,
}

impl Locale {
    pub fn new(book: &'static Phrasebook, tag: &str) -> Self {
        let tag = tag.to_ascii_lowercase();
        let subtags = tag.split(['-', '_']).skip(1);
        let region = (subtags.take_while(|subtag| subtag.len() > 1))
            .find(|subtag| subtag.len() <= 3)
            .unwrap_or_default();
        Self {
            book,
            region: region.to_owned(),
            is_turkic: is_turkic(&tag),
        }
    }

    pub(super) fn facts(&self) -> &'static Facts {
        self.book.facts
    }

    pub fn is_hesitation(&self, folded: &str) -> bool {
        self.book
            .entry(folded)
            .is_some_and(|entry| entry.is_hesitation)
    }

    /// Whether a folded word is a number, in digits or in letters.
    pub fn is_number(&self, folded: &str) -> bool {
        folded.starts_with(|c: char| c.is_ascii_digit()) && folded.ends_with(char::is_numeric)
            || self.book.value_of(folded).is_some()
    }

    /// The words that are numbers by themselves, in no order.
    pub fn number_words(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.book.numbers().values.keys().map(String::as_str)
    }
}

impl PartialEq for Locale {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.book, other.book)
            && (&self.region, self.is_turkic) == (&other.region, other.is_turkic)
    }
}
