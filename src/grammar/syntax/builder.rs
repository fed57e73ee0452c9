//! What tokens, references, rules and declarations mean, whichever form spells them.

use std::borrow::Cow;

use hashbrown::HashMap;
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::names::{is_jsgf_name_character, is_language_tag, is_srgs_name};
use super::report::{Problem, Report, quote, suggest};
use super::settings::Settings;
use crate::base::words::Mode;
use crate::grammar::builtin::DICTATION;
use crate::grammar::source::Span;
use crate::grammar::{
    Arena, Document, Example, Expansion, Form, Mark, Reference, Rule, Tag, Written,
};

/// A document as it was read, with what linking needs to finish it.
pub(crate) struct Unlinked {
    pub document: Document,
    /// Each rule's index, by its name.
    pub rules: HashMap<String, u32>,
    /// The rules named in examples. Until linking, an example's references are indices into this.
    pub mentions: Vec<Reference>,
    /// Whether an error hid part of the file, so that a rule which seems missing may not be.
    pub is_partial: bool,
    pub report: Report,
}

pub(super) struct Builder<'a> {
    pub arena: Arena,
    pub settings: &'a Settings,
    pub report: &'a Report,
    pub mentions: Vec<Reference>,
    pub is_partial: bool,
    rules: HashMap<String, u32>,
    root: Option<(String, Span)>,
    /// Whether a reference has been read since the last rule was defined.
    has_references: bool,
}

/// A rule whose body is still being read.
pub(super) struct RuleHead {
    pub name: String,
    pub span: Span,
    pub public: bool,
    pub examples: Vec<Example>,
}

impl<'a> Builder<'a> {
    pub fn new(form: Form, settings: &'a Settings, report: &'a Report) -> Self {
        Self {
            arena: Arena::new(form),
            settings,
            report,
            mentions: Vec::new(),
            is_partial: false,
            rules: HashMap::new(),
            root: None,
            has_references: false,
        }
    }

    pub fn document(&mut self) -> &mut Document {
        &mut self.arena.document
    }

    pub fn form(&self) -> Form {
        self.arena.document.form
    }

    pub fn has_rules(&self) -> bool {
        !self.rules.is_empty()
    }

    pub fn rule(&self, name: &str) -> Option<&Rule> {
        let index = *self.rules.get(name)?;
        Some(&self.arena.document.rules[index as usize])
    }

    /// A token with no white space in it.
    pub fn word(&mut self, word: &str, span: Span) -> Mark {
        if self.arena.document.mode == Mode::Dtmf {
            return self.token(word, span);
        }
        let text = self.arena.store(word);
        self.arena.push(Expansion::Token(text), span)
    }

    /// A token of any number of words.
    pub fn token(&mut self, words: &str, span: Span) -> Mark {
        let is_dtmf = self.arena.document.mode == Mode::Dtmf;
        let report = self.report;
        let words = without_phonemes(words, span, report);
        let text = self.arena.store_with(|strings| {
            for (index, word) in words.split_whitespace().enumerate() {
                if is_dtmf {
                    strings.push_str(&keys(word, span, report));
                } else {
                    strings.extend([if index > 0 { " " } else { "" }, word]);
                }
            }
        });
        if text.start < text.end {
            return self.arena.push(Expansion::Token(text), span);
        }
        let problem = Problem::new(span, "a token is empty").reading("it matches no words");
        report.lapse(problem.help("remove it, or refer to the special rule NULL"));
        self.arena.push(Expansion::Null, span)
    }

    pub fn tag(&mut self, text: &str, span: Span) -> Tag {
        let text = self.arena.store(text);
        Tag { text, span }
    }

    pub fn special(&self, name: &str) -> Option<Expansion> {
        match name {
            "NULL" => Some(Expansion::Null),
            "VOID" => Some(Expansion::Void),
            "GARBAGE" if self.form() != Form::Jsgf => Some(Expansion::Garbage),
            _ => None,
        }
    }

    pub fn name_reference(&mut self, name: &str, span: Span) -> Mark {
        if let Some(special) = self.special(name) {
            return self.arena.push(special, span);
        }
        let reference = self.named(name, span);
        self.reference(reference)
    }

    /// A reference that is not yet part of any expansion.
    pub fn named(&mut self, name: &str, span: Span) -> Reference {
        unlinked(Written::Name(self.arena.store(&composed(name))), span)
    }

    pub fn uri_reference(&mut self, uri: &str, media_type: Option<&str>, span: Span) -> Mark {
        let mut uri = uri.trim();
        if uri == "grammar:dictation" || uri.starts_with("grammar:dictation#") {
            let problem =
                Problem::new(span, "`grammar:dictation` is Microsoft's, not part of SRGS")
                    .reading("it takes any words, which are its value")
                    .help(format!("refer to `{DICTATION}`"));
            self.report.lapse(problem);
            uri = DICTATION;
        }
        let Some(fragment) = uri.strip_prefix('#') else {
            let uri = self.arena.store(uri);
            let media_type = media_type.map(|text| self.arena.store(text.trim()));
            return self.reference(unlinked(Written::Uri { uri, media_type }, span));
        };
        if self.special(fragment).is_some() {
            let help = match self.form() {
                Form::Xml => format!("write `special=\"{fragment}\"`"),
                _ => format!("write `${fragment}`"),
            };
            let problem = Problem::new(span, "a special rule is named by a URI");
            self.report.lapse(problem.help(help));
        }
        let name = percent_encoding::percent_decode_str(fragment).decode_utf8_lossy();
        self.name_reference(&name, span)
    }

    fn reference(&mut self, reference: Reference) -> Mark {
        let (index, span) = (self.document().references.len() as u32, reference.span);
        self.document().references.push(reference);
        self.has_references = true;
        self.arena.push(Expansion::Reference(index), span)
    }

    /// Attaches a language to all above `mark`.
    pub fn attach_language(&mut self, mark: Mark, language: &str, span: Span) {
        if let Some(language) = self.checked_language(language, span) {
            self.arena.language(mark, &language, span);
        }
    }

    pub fn declare_language(&mut self, language: &str, span: Span) {
        self.document().language = self.checked_language(language, span);
    }

    fn checked_language(&self, written: &str, span: Span) -> Option<String> {
        let tag = written.trim().replace('_', "-");
        let is_usable = is_language_tag(&tag);
        // Java writes its locales with an underscore.
        if !is_usable || written.contains('_') && self.form() != Form::Jsgf {
            let problem = Problem::new(span, format!("{} is not a language tag", quote(written)));
            self.report.lapse(problem.help("write it like `en-US`"));
        }
        is_usable.then_some(tag)
    }

    /// SRGS 4.5: only a DTMF grammar may leave out its language.
    pub fn require_language(&self, span: Span, help: &'static str) {
        let document = &self.arena.document;
        if document.language.is_none() && document.mode == Mode::Voice {
            let problem = Problem::new(span, "the grammar declares no language");
            self.report.lapse(problem.help(help));
        }
    }

    pub fn declare_mode(&mut self, mode: &str, span: Span) {
        if self.keyword(mode, &["voice", "dtmf"], span) == Some("dtmf") {
            self.document().mode = Mode::Dtmf;
        }
    }

    pub fn declare_root(&mut self, name: &str, span: Span) {
        let name = composed(name).into_owned();
        if let Some((_, first)) = self.root.as_ref().filter(|(other, _)| *other != name) {
            let problem = Problem::new(span, "a second root is declared")
                .related("first declared here", *first)
                .help("remove one of them");
            self.report.error(problem);
        }
        self.root = Some((name, span));
    }

    /// The one of `known` that `word` is. Another case is a lapse, and another word an error.
    pub fn keyword(&self, word: &str, known: &[&'static str], span: Span) -> Option<&'static str> {
        let word = word.trim();
        let Some(&found) = known.iter().find(|other| other.eq_ignore_ascii_case(word)) else {
            let message = format!("{} is not one of `{}`", quote(word), known.join("`, `"));
            let help = suggest(word, known.iter().copied(), str::to_owned);
            self.report
                .error(Problem::new(span, message).maybe_help(help));
            return None;
        };
        if found != word {
            let problem = Problem::new(span, format!("`{word}` is in the wrong case"));
            self.report.lapse(problem.help(format!("write `{found}`")));
        }
        Some(found)
    }

    /// Ends a rule, whose body is all that waits in the arena.
    pub fn define(&mut self, head: RuleHead) {
        let RuleHead { name, span, .. } = head;
        let name = composed(&name).into_owned();
        let form = self.form();
        let shown = || quote(&form.spell(&name));
        let refusal = if self.special(&name).is_some() {
            let message = format!("{} is a special rule, and cannot be defined", shown());
            Some(Problem::new(span, message).help("give the rule another name"))
        } else {
            self.rule(&name).map(|first| {
                Problem::new(span, format!("rule {} is defined twice", shown()))
                    .related("first defined here", first.span)
                    .help("rename one, or join them as alternatives of one rule")
            })
        };
        if let Some(problem) = refusal {
            self.report.error(problem);
            return self.arena.abandon();
        }
        self.check_rule_name(&name, span);
        if self.arena.is_empty_since(Mark::default()) {
            let problem = Problem::new(span, format!("rule {} is empty", shown()));
            let help = "refer to the special rule NULL to match no words, or VOID never to match";
            self.report.error(problem.help(help));
        }
        let body = self.arena.commit(span);
        let index = self.rules.len() as u32;
        self.rules.insert(name.clone(), index);
        let has_references = std::mem::take(&mut self.has_references);
        self.document().rules.push(Rule {
            name,
            span,
            public: head.public,
            body,
            has_references,
            examples: head.examples,
        });
    }

    /// Defines a rule whose body had an error, so that references to it cause no further errors.
    pub fn define_broken(&mut self, head: RuleHead) {
        self.arena.abandon();
        self.arena.push(Expansion::Null, head.span);
        self.define(head);
    }

    fn check_rule_name(&self, name: &str, span: Span) {
        let help = match self.form() {
            Form::Jsgf if name.chars().all(is_jsgf_name_character) => return,
            Form::Jsgf => "use letters, digits and `_`, and no spaces or dots",
            _ if is_srgs_name(name) => return,
            _ => "use letters, digits and `_`, and do not start with a digit",
        };
        let problem = Problem::new(span, "a rule's name has a character that is not allowed");
        self.report.lapse(problem.help(help));
    }

    /// The caller puts in the source and the report, which are borrowed until now.
    pub fn finish(self) -> Unlinked {
        let mut document = self.arena.finish();
        if let Some((name, span)) = self.root {
            document.root = self.rules.get(&name).copied();
            if document.root.is_none() && !self.is_partial {
                let spell = |name: &str| document.form.spell(name);
                let message = format!("the root rule {} is not defined", quote(&spell(&name)));
                let known = document.rules.iter().map(|rule| rule.name.as_str());
                let problem = Problem::new(span, message)
                    .help("name one of the grammar's own rules as its root")
                    .maybe_help(self.report.suggest(&name, known, spell));
                self.report.error(problem);
            }
        }
        Unlinked {
            document,
            rules: self.rules,
            mentions: self.mentions,
            is_partial: self.is_partial,
            report: Report::default(),
        }
    }
}

fn unlinked(written: Written, span: Span) -> Reference {
    Reference {
        target: None,
        label: None,
        written,
        span,
    }
}

/// A name is the same whether its accents were saved composed or decomposed.
pub(crate) fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() || is_nfc(name) {
        Cow::Borrowed(name)
    } else {
        Cow::Owned(name.nfc().collect())
    }
}

/// LumenVox spells a word's sound as `"{AY DH AXR:either}"`. Other braces are part of the token.
fn without_phonemes<'w>(token: &'w str, span: Span, report: &Report) -> &'w str {
    let inside = token.trim().strip_prefix('{');
    let parts = inside.and_then(|it| it.strip_suffix('}')?.split_once(':'));
    let is_phoneme =
        |phoneme: &str| phoneme.len() <= 3 && phoneme.bytes().all(|byte| byte.is_ascii_uppercase());
    match parts {
        Some((phonemes, words))
            if !phonemes.trim().is_empty() && phonemes.split_whitespace().all(is_phoneme) =>
        {
            let problem = Problem::new(span, "a phonetic spelling is LumenVox's, not part of SRGS")
                .reading("the words after its `:` are matched")
                .help("write the words alone, and give their sound in a lexicon");
            report.lapse(problem);
            words
        }
        _ => token,
    }
}

/// The keys that one word of a DTMF grammar stands for.
fn keys<'w>(word: &'w str, span: Span, report: &Report) -> Cow<'w, str> {
    let are_keys = |text: &str| {
        let is_key = |byte| matches!(byte, b'0'..=b'9' | b'A'..=b'D' | b'*' | b'#');
        !text.is_empty() && text.bytes().all(is_key)
    };
    if are_keys(word) {
        return word.into();
    }
    let upper = word.to_ascii_uppercase();
    let keys = match upper.strip_prefix("DTMF-").unwrap_or(&upper) {
        "STAR" => "*",
        "POUND" => "#",
        keys => keys,
    };
    if !are_keys(keys) {
        let problem = Problem::new(span, format!("{} is not a DTMF key", quote(word)));
        report
            .error(problem.help("the keys are 0 to 9, `*`, `#` and A to D; words need voice mode"));
        return word.into();
    }
    if !matches!(word, "star" | "pound") {
        let problem = Problem::new(span, "a DTMF key is not spelled as SRGS spells it");
        report.lapse(problem.help(format!("write `{keys}`")));
    }
    keys.to_owned().into()
}
