//! Chooses a document's tag format: from its declaration, or from what its tags look like.

use foldhash::{HashSet, HashSetExt};

use super::report::place_in_tag;
use super::sisr2001;
use super::syntax::ScriptChecker;
use crate::base::diagnostic::Diagnostic;
use crate::base::tag_format::TagFormat;
use crate::grammar::{Document, Form};
use crate::semantics::script::constant::Constant;
use crate::semantics::script::lexer::{Kind, Lexer, Token};

pub(super) fn choose(document: &Document, diagnostics: &mut Vec<Diagnostic>) -> TagFormat {
    let Some((declaration, span)) = document
        .tag_format
        .as_ref()
        .filter(|(name, _)| !name.trim().is_empty())
    else {
        return undeclared(document, diagnostics);
    };
    let mut warn = |message: String, help| {
        diagnostics.push(
            Diagnostic::warning(message)
                .at(document.source.place(*span))
                .with_help(help),
        );
    };
    match TagFormat::declared_as(declaration) {
        None => {
            warn(
                format!("unknown tag format `{declaration}`: tags are listed but not run"),
                "declare `semantics/1.0` or `semantics/1.0-literals`, or pass --tag-format",
            );
            TagFormat::None
        }
        Some(TagFormat::Sisr) if is_misdeclared(document) => {
            let format = draft_or(TagFormat::Dollar, document);
            warn(
                format!(
                    "`{declaration}` is declared, but the tags use `$` names: they are read as `{}`",
                    format.name()
                ),
                "write `out` and `rules`, or pass --tag-format",
            );
            format
        }
        Some(format) => format,
    }
}

fn is_misdeclared(document: &Document) -> bool {
    let names_sisr = |tag| {
        Lexer::new(tag)
            .any(|token| token.kind == Kind::Name && matches!(token.text, "out" | "rules" | "meta"))
    };
    !document.tag_format_is_fixed
        && !texts(document).any(names_sisr)
        && Evidence::of(document).dollar.is_some()
}

fn undeclared(document: &Document, diagnostics: &mut Vec<Diagnostic>) -> TagFormat {
    if document.tag_format_is_fixed || document.form == Form::WordList {
        return TagFormat::Literals;
    }
    let evidence = Evidence::of(document);
    let Some((format, tag)) = evidence.verdict(document) else {
        return TagFormat::Literals;
    };
    let place = place_in_tag(document, &document.tags[tag], 0);
    let name = format.name();
    if document.form != Form::Jsgf {
        let warning = Diagnostic::warning(format!(
            "no tag format is declared: the tags are read as `{name}`"
        ));
        let help = if format == TagFormat::Sisr2001
            && texts(document).any(|tag| tag.contains("._value"))
        {
            "`_value` suggests Microsoft's dialect: declare `semantics-ms/1.0`, or pass --tag-format dollar"
        } else {
            "declare a tag-format, or pass --tag-format"
        };
        diagnostics.push(warning.at(place).with_help(help));
        return format;
    }
    // JSGF leaves its tags to the application, so there is a warning only if they are clearly
    // scripts.
    if evidence.assignment.is_some() && evidence.sisr.or(evidence.dollar).is_some() {
        let warning = Diagnostic::warning(
            "these tags look like scripts, but JSGF tags are read as `literals`",
        );
        diagnostics.push(
            warning
                .at(place)
                .with_help(format!("pass `--tag-format {name}` to run them")),
        );
    }
    TagFormat::Literals
}

fn texts(document: &Document) -> impl Iterator<Item = &str> {
    document.tags.iter().map(|tag| document.text(tag.text))
}

fn draft_or(otherwise: TagFormat, document: &Document) -> TagFormat {
    let parses = |tag| {
        Constant::of_script(tag, TagFormat::Sisr2001).is_some()
            || sisr2001::translate(tag, false).is_ok()
    };
    if texts(document).all(parses) {
        TagFormat::Sisr2001
    } else {
        otherwise
    }
}

/// For each sign of a format, the first tag that shows it.
#[derive(Default)]
struct Evidence {
    /// `out`, `rules` or `meta`, used as a variable.
    sisr: Option<usize>,
    dollar: Option<usize>,
    /// An `SWI_` name, or a read of `x.key` where `x` is a rule.
    swi: Option<usize>,
    assignment: Option<usize>,
    /// A tag that is one quoted string.
    quoted: Option<usize>,
}

/// Whether a tag has none of the marks that a script needs to do something.
fn is_plain(tag: &str) -> bool {
    !(tag.bytes()).any(|byte| matches!(byte, b'=' | b'$' | b'(' | b'"' | b'\'' | b'+'))
}

impl Evidence {
    fn of(document: &Document) -> Self {
        let mut evidence = Self::default();
        let mut rules = HashSet::new();
        let mut tokens = Vec::new();
        for (index, tag) in texts(document).enumerate().filter(|it| !is_plain(it.1)) {
            if Constant::of_script(tag, TagFormat::Sisr).is_some() {
                evidence.sisr.get_or_insert(index);
                evidence.assignment.get_or_insert(index);
            } else if !tag.trim_start().starts_with('$')
                && Constant::of_script(tag, TagFormat::Dollar).is_some()
            {
                evidence.quoted.get_or_insert(index);
            } else {
                if rules.is_empty() {
                    rules.extend(document.rules.iter().map(|rule| rule.name.as_str()));
                }
                tokens.clear();
                tokens.extend(Lexer::new(tag));
                evidence.add(index, &tokens, &rules);
            }
        }
        evidence
    }

    fn add(&mut self, tag: usize, tokens: &[Token<'_>], rules: &HashSet<&str>) {
        let mut in_value = false;
        for (at, token) in tokens.iter().enumerate() {
            let next = tokens.get(at + 1);
            let has_member = next.is_some_and(|next| matches!(next.text, "." | "["));
            let sign = match (token.kind, token.text) {
                (Kind::Punctuator, ";") => {
                    in_value = false;
                    continue;
                }
                _ if token.assigns() && at > 0 && next.is_some() => {
                    in_value = true;
                    &mut self.assignment
                }
                (Kind::Name, "out" | "rules" | "meta")
                    if has_member || next.is_some_and(Token::assigns) =>
                {
                    &mut self.sisr
                }
                // `$5` and a lone `$` are money.
                (Kind::Name, "$") if tokens.len() == 1 => continue,
                (Kind::Name, name)
                    if name
                        .strip_prefix('$')
                        .is_some_and(|rest| !rest.starts_with(char::is_numeric)) =>
                {
                    &mut self.dollar
                }
                (Kind::Name | Kind::Property, name) if name.starts_with("SWI_") => &mut self.swi,
                (Kind::Name, name) if in_value && has_member && rules.contains(name) => {
                    &mut self.swi
                }
                _ => continue,
            };
            sign.get_or_insert(tag);
        }
    }

    /// The format and a tag that shows it, or nothing when the tags are plain words and numbers.
    fn verdict(&self, document: &Document) -> Option<(TagFormat, usize)> {
        if let Some(tag) = self.sisr {
            return Some((TagFormat::Sisr, tag));
        }
        if let Some(tag) = self.dollar {
            return Some((draft_or(TagFormat::Dollar, document), tag));
        }
        if let Some(tag) = self.swi {
            return Some((TagFormat::Swi, tag));
        }
        let tag = self.assignment.or(self.quoted)?;
        let has_words = texts(document).any(|tag| {
            is_plain(tag)
                && !tag.trim().is_empty()
                && Constant::of_script(tag, TagFormat::Sisr2001).is_none()
        });
        let format = if has_words {
            TagFormat::Literals
        } else {
            draft_or(TagFormat::Literals, document)
        };
        let mut checker = ScriptChecker::default();
        let is_swi = format == TagFormat::Literals
            && !has_words
            && self.assignment.is_some()
            && document.form != Form::Jsgf
            && texts(document).all(|tag| checker.check(tag).is_ok());
        Some((if is_swi { TagFormat::Swi } else { format }, tag))
    }
}
