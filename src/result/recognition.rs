//! What an utterance was found to mean.

use std::fmt;
use std::ops::Range;

use unicode_normalization::{UnicodeNormalization, is_nfc};

use crate::base::words::Mode;
use crate::machine::parse_tree::Item;
use crate::result::Prefix;
use crate::semantics::meaning::Meaning;

/// How an utterance fared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// It matched, and the best interpretation has a value.
    Match,
    /// The grammar does not accept it.
    NoMatch,
    /// It could not be read or searched, or the tags of its best interpretation failed.
    Error,
}

impl Status {
    /// The name that results use.
    pub fn name(self) -> &'static str {
        match self {
            Status::Match => "match",
            Status::NoMatch => "nomatch",
            Status::Error => "error",
        }
    }
}

/// Why an utterance has the status [`Status::Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FailureKind {
    /// The input could not be read.
    Input,
    /// The search would have passed a limit, such as `--max-states`.
    Limit,
    /// The tags of the best interpretation threw an exception, or ran out of time or memory.
    Tag,
}

impl FailureKind {
    /// The name that results use.
    pub fn name(self) -> &'static str {
        match self {
            FailureKind::Input => "input",
            FailureKind::Limit => "limit",
            FailureKind::Tag => "tag",
        }
    }
}

/// The result for one utterance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recognition {
    /// How the utterance fared.
    pub status: Status,
    /// Best first.
    pub interpretations: Vec<Interpretation>,
    /// What went wrong, when the status is [`Status::Error`].
    pub error: Option<String>,
    /// The kind of that error.
    pub error_kind: Option<FailureKind>,
    /// Present when it was asked for.
    pub prefix: Option<Prefix>,
    /// Whether the search for different interpretations was cut short, so that some may be missing.
    pub truncated: bool,
    /// Whether this is a no-match because nothing was said.
    pub(crate) is_no_input: bool,
    /// Whether it is a no-match only because of the grammar's limit on the depth of recursion.
    pub too_deep: bool,
    /// Why it is a no-match. Present when it was asked for.
    pub why: Option<Box<Why>>,
    pub(crate) mode: Mode,
}

impl Recognition {
    /// The result for an utterance that could not be read.
    pub fn failed(error: impl fmt::Display) -> Self {
        Self::failure(FailureKind::Input, error.to_string())
    }

    /// The result for an utterance whose search would have passed a limit.
    pub(crate) fn over_limit(error: impl fmt::Display) -> Self {
        Self::failure(FailureKind::Limit, error.to_string())
    }

    fn failure(kind: FailureKind, error: String) -> Self {
        Self {
            status: Status::Error,
            error: Some(error),
            error_kind: Some(kind),
            ..Self::new(Vec::new(), Mode::Voice)
        }
    }

    /// The best interpretation's value.
    pub fn value(&self) -> Option<&Value> {
        self.interpretations.first()?.value.as_ref().ok()
    }

    /// Drops the interpretations of lower confidence. If none is left, this becomes a no-match.
    pub(crate) fn drop_below(&mut self, threshold: f64) {
        let is_kept = |one: &Interpretation| reaches_threshold(one.confidence, threshold);
        if !self.interpretations.iter().all(is_kept) {
            self.interpretations.retain(is_kept);
            let rest = Self::new(std::mem::take(&mut self.interpretations), self.mode);
            (self.status, self.error, self.error_kind) = (rest.status, rest.error, rest.error_kind);
            self.interpretations = rest.interpretations;
        }
    }

    /// NLSML and EMMA tell silence from speech that did not match.
    #[inline]
    pub(crate) fn note_silence(&mut self, is_silent: impl FnOnce() -> bool) {
        self.is_no_input = self.status == Status::NoMatch && is_silent();
    }

    pub(crate) fn new(interpretations: Vec<Interpretation>, mode: Mode) -> Self {
        let (status, error) = match interpretations.first().map(|best| &best.value) {
            None => (Status::NoMatch, None),
            Some(Ok(_)) => (Status::Match, None),
            Some(Err(error)) => (Status::Error, Some(error.clone())),
        };
        Self {
            status,
            interpretations,
            error_kind: error.is_some().then_some(FailureKind::Tag),
            error,
            prefix: None,
            truncated: false,
            is_no_input: false,
            too_deep: false,
            why: None,
            mode,
        }
    }
}

/// Results give a confidence to six places, and one that is written as the threshold reaches it.
pub(crate) fn reaches_threshold(confidence: f64, threshold: f64) -> bool {
    confidence + 5e-7 >= threshold
}

/// How far an utterance that does not match got, and what could have come next.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Why {
    /// The heard words that can begin a sentence. In a lattice they are those of the path that got furthest.
    pub matched: String,
    /// The heard word at which it stopped, or `None` if the words ended too soon.
    pub then: Option<String>,
    /// Words that could have come there, as the grammar spells them, nearest to `then` first.
    pub expected: Vec<String>,
    /// How many more such words there are.
    pub more: usize,
    /// Whether GARBAGE would have taken any word there.
    pub any_word: bool,
    /// Whether the sentence could have ended there.
    pub end: bool,
}

/// One reading of an utterance by the grammar: a path, with its meaning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interpretation {
    /// The matched words as the grammar spells them, and those that GARBAGE took as they were heard.
    pub text: String,
    /// The input's own words. Present when they were asked for.
    pub heard: Option<String>,
    /// The semantic result, or how a tag failed.
    pub value: Result<Value, String>,
    /// The entry rule that matched.
    pub rule: String,
    /// The URI of [`grammar_uri`](crate::DecodeOptions::grammar_uri), else the source file's name or
    /// the builtin's URI.
    pub grammar: String,
    /// The input's cost plus the grammar's, as minus a natural log. Lower is better.
    pub cost: f64,
    /// From 0 to 1.
    pub confidence: f64,
    /// The number of words inserted, deleted or substituted. Present when edits were allowed.
    pub edits: Option<u32>,
    /// Present when it was asked for.
    pub parse: Option<Parse>,
    /// The tags' text in order. Present when it was asked for.
    pub tags: Option<Vec<String>>,
    /// Present when they were asked for.
    pub words: Option<Vec<Word>>,
    /// Which heard words became which. Present when it was matched by sound.
    pub changes: Option<Vec<Change>>,
    /// The heard words that it covers, counted from 0. Present when it was spotted.
    pub span: Option<Range<usize>>,
    pub(crate) mode: Mode,
}

impl Interpretation {
    /// The same text for equal values, and for equal failures of the tags.
    pub(crate) fn meaning_key(&self) -> String {
        (self.value.as_ref()).map_or_else(String::clone, Value::canonical)
    }
}

/// Heard words that were taken for others which sound like them. One side may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The input's words. A numeral is given as it was read.
    pub heard: String,
    /// The grammar's words, in the form in which words are compared.
    pub meant: String,
}

/// A word of an interpretation.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Word {
    /// As the interpretation's text spells it.
    pub word: String,
    /// In seconds, when known.
    pub start: Option<f64>,
    /// In seconds, when known.
    pub end: Option<f64>,
}

/// A semantic result. `Display` gives its JSON.
///
/// Two values are equal when their JSON is, whatever the order of their keys, and whether
/// accents are composed or not.
#[derive(Clone, Debug)]
pub struct Value(pub(crate) Meaning);

impl Value {
    /// As `JSON.stringify` gives it, and `null` for undefined.
    pub fn json(&self) -> &str {
        &self.0.json
    }

    /// The XML fragment of SISR section 7, or why the value cannot be XML. Present when it was
    /// asked for with [`DecodeOptions::xml`](crate::DecodeOptions::xml).
    pub fn xml(&self) -> Option<Result<&str, &str>> {
        Some(self.0.xml.as_ref()?.as_deref().map_err(String::as_str))
    }

    /// Whether this is the value that `json` spells.
    pub fn equals_json(&self, json: &str) -> bool {
        self.json() == json || canonical(self.json()) == canonical(json)
    }

    /// The same text for equal values.
    pub(crate) fn canonical(&self) -> String {
        canonical(self.json())
    }
}

/// JSON with sorted keys and one spelling of each number and accent. What is too deep to read stays as it is.
fn canonical(json: &str) -> String {
    use serde_json::Value as Json;
    let Ok(mut value) = serde_json::from_str::<Json>(json) else {
        return json.to_owned();
    };
    let mut waiting = vec![&mut value];
    while let Some(part) = waiting.pop() {
        match part {
            Json::Array(items) => waiting.extend(items),
            Json::Object(fields) => {
                if !fields.keys().all(|key| is_nfc(key)) {
                    let decomposed = std::mem::take(fields).into_iter();
                    fields.extend(decomposed.map(|(key, field)| (key.nfc().collect(), field)));
                }
                waiting.extend(fields.values_mut());
            }
            Json::String(text) if !is_nfc(text) => *text = text.nfc().collect(),
            Json::Number(number) => {
                *part = number
                    .as_f64()
                    .map_or(Json::Null, |number| (number + 0.0).into())
            }
            _ => {}
        }
    }
    value.sort_all_objects();
    value.to_string()
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.equals_json(other.json())
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.json())
    }
}

/// A logical parse. `Display` spells it as the W3C test set does: `$trip["to",$city["Oslo",{!{OSL}!}]]`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parse(Vec<ParseItem>);

/// One entry of a [`Parse`], in written order.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ParseItem {
    /// The start of a rule, with its name, or its URI in angle brackets if it is in another document.
    Enter(String),
    /// The end of the rule that was entered last.
    Leave,
    /// A token, as the grammar spells it.
    Token(String),
    /// A tag's text.
    Tag(String),
}

impl Parse {
    /// The tree as a flat list.
    pub fn items(&self) -> &[ParseItem] {
        &self.0
    }

    pub(crate) fn new(items: &[Item<'_>]) -> Self {
        let owned = |item: &Item<'_>| match item {
            Item::Enter(rule) => ParseItem::Enter(rule.label.to_owned()),
            Item::Leave => ParseItem::Leave,
            Item::Token(token) => ParseItem::Token((*token).to_owned()),
            Item::Tag(tag) => ParseItem::Tag(tag.text.to_owned()),
        };
        Self(items.iter().map(owned).collect())
    }
}

impl fmt::Display for Parse {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut follows_sibling = false;
        for item in &self.0 {
            if follows_sibling && *item != ParseItem::Leave {
                f.write_str(",")?;
            }
            match item {
                ParseItem::Enter(label) => write!(f, "${label}[")?,
                ParseItem::Leave => f.write_str("]")?,
                ParseItem::Token(token) => write!(
                    f,
                    "\"{}\"",
                    token.replace('\\', "\\\\").replace('"', "\\\"")
                )?,
                ParseItem::Tag(text) => write!(f, "{{!{{{text}}}!}}")?,
            }
            follows_sibling = !matches!(item, ParseItem::Enter(_));
        }
        Ok(())
    }
}
