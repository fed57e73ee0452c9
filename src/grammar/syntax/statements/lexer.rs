//! Cuts ABNF and JSGF into tokens, one statement at a time.
//!
//! A statement ends after its `;`, or before the `name =` that starts the next rule. So a missing
//! `;` costs one error, and hides nothing.

use std::convert::Infallible;

use super::token::{Token, find_keyword};
use crate::grammar::Form;
use crate::grammar::source::Span;
use crate::grammar::syntax::report::{Problem, Report, quote};
use crate::grammar::syntax::settings::Settings;

const ENDS_JSGF_WORD: [bool; 256] = word_ends(b";=|*+<>()[]{}\"/");
const ENDS_ABNF_WORD: [bool; 256] = word_ends(b";=|*+<>()[]{}\"/?!$");

/// The bytes at which a word may end: `symbols`, white space, and the first bytes of Unicode's spaces.
const fn word_ends(symbols: &[u8]) -> [bool; 256] {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte, 0x09..=0x0d | 0x20 | 0xc2 | 0xe1..=0xe3 | 0xef);
        byte += 1;
    }
    let mut index = 0;
    while index < symbols.len() {
        table[symbols[index] as usize] = true;
        index += 1;
    }
    table
}

/// A byte-order mark inside a file is left over from joining two files.
fn is_space(c: char) -> bool {
    c.is_whitespace() || c == '\u{feff}'
}

/// What is known of the statement being read.
#[derive(Default)]
pub(super) struct Statement {
    pub first: Option<(Token, Span)>,
    pub last: Option<(Token, Span)>,
    /// Whether its `=` has been read.
    pub in_body: bool,
    /// The brackets that are open, outermost first.
    pub open: Vec<Span>,
    /// The bracket that the last closing one took from `open`.
    pub last_closed: Option<Span>,
    /// Whether the lexer has reported an error that explains any the parser would find.
    pub is_spoiled: bool,
    is_over: bool,
}

pub(super) struct Lexer<'t, 'a> {
    text: &'t str,
    at: usize,
    form: Form,
    settings: &'a Settings,
    report: &'a Report,
    pub is_dtmf: bool,
    pub statement: Statement,
    pub comments: Vec<Span>,
    /// Whether something unclosed took the rest of the file.
    pub gave_up: bool,
    /// The self-identifying header, which is read apart.
    header: Span,
}

impl Iterator for Lexer<'_, '_> {
    type Item = Result<(u32, Token, u32), Infallible>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while !self.statement.is_over {
            self.skip_trivia();
            let start = self.at;
            let Some(&byte) = self.text.as_bytes().get(start) else {
                break;
            };
            let Some(token) = self.token(byte) else {
                continue;
            };
            let span = Span::new(start, self.at);
            if self.starts_next_rule(token, span) {
                self.at = start;
                break;
            }
            self.statement.first.get_or_insert((token, span));
            self.statement.last = Some((token, span));
            return Some(Ok((span.start, token, span.end)));
        }
        self.statement.is_over = true;
        None
    }
}

impl<'t, 'a> Lexer<'t, 'a> {
    pub fn new(
        text: &'t str,
        header: Span,
        form: Form,
        settings: &'a Settings,
        report: &'a Report,
    ) -> Self {
        Self {
            text,
            at: 0,
            form,
            settings,
            report,
            is_dtmf: false,
            statement: Statement::default(),
            comments: Vec::new(),
            gave_up: false,
            header,
        }
    }

    /// Moves past the comments before the next statement, and tells whether there is one.
    pub fn next_statement(&mut self) -> bool {
        self.statement = Statement::default();
        self.skip_trivia();
        while self.skip_stray_line() {
            self.skip_trivia();
        }
        self.at < self.text.len()
    }

    /// PocketSphinx passes over any text between JSGF statements, so authors leave notes there.
    /// What could be part of a rule or a declaration is left for the parser to refuse.
    fn skip_stray_line(&mut self) -> bool {
        let rest = self.rest();
        let end = rest.find(['\n', '=', '<', '|', ';']).unwrap_or(rest.len());
        let line = rest[..end].trim_end();
        let Some(first_word) = line.split_whitespace().next() else {
            return false;
        };
        let is_stray = self.form == Form::Jsgf
            && !rest[end..].starts_with(['=', '<', '|', ';'])
            && find_keyword(self.form, first_word).is_none()
            && !line.contains("/*");
        if is_stray {
            let problem = Problem::new(Span::of(line, self.text), "text stands between statements");
            let problem = problem.reading("it is read as a comment");
            self.report.lapse(problem.help("start it with `//`"));
            self.line_comment(0);
        }
        is_stray
    }

    /// Drops what is left of a statement that has an error.
    pub fn skip_statement(&mut self) {
        self.statement.is_spoiled = true;
        while self.next().is_some() {}
    }

    /// Makes a token of what starts with `byte`, or reports it and moves past it.
    #[inline(always)]
    fn token(&mut self, byte: u8) -> Option<Token> {
        let is_abnf = self.form == Form::Abnf;
        let start = self.at;
        self.at += 1;
        Some(match byte {
            b'|' => Token::Bar,
            b';' => {
                self.statement.is_over = true;
                Token::Semicolon
            }
            b'=' => {
                self.statement.in_body = true;
                Token::Equals
            }
            b'(' => self.open(Token::OpenGroup)?,
            b'[' => self.open(Token::OpenOptional)?,
            b')' => self.close(Token::CloseGroup),
            b']' => self.close(Token::CloseOptional),
            b'{' => self.tag(start)?,
            b'"' => self.quoted(start, b'"')?,
            b'\'' if is_abnf && !self.statement.in_body => self.quoted(start, b'\'')?,
            b'/' => self.weight(start)?,
            b'<' if is_abnf => self.angled(start, Token::Angled)?,
            b'<' => self.angled(start, Token::RuleName)?,
            b'*' if !is_abnf => Token::Star,
            b'+' if !is_abnf => Token::Plus,
            b'$' if is_abnf && self.eat('<') => self.angled(start, Token::RuleUri)?,
            b'~' if is_abnf && self.eat('<') => self.angled(start, Token::MediaType)?,
            b'$' if is_abnf => self.name(start, Token::RuleName)?,
            b'!' if is_abnf => self.name(start, Token::Attachment)?,
            b'*' if self.is_dtmf => {
                let problem = Problem::new(self.since(start), "`*` is reserved in ABNF");
                let problem = problem.reading("it is read as the star key");
                self.report.lapse(problem.help("write `\"*\"` or `star`"));
                Token::Word
            }
            b'*' | b'+' | b'>' | b'}' => self.stray(start)?,
            b'?' if is_abnf => self.stray(start)?,
            _ => self.word(start),
        })
    }

    fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    fn since(&self, start: usize) -> Span {
        Span::new(start, self.at)
    }

    fn eat(&mut self, wanted: char) -> bool {
        let found = self.rest().starts_with(wanted);
        self.at += usize::from(found);
        found
    }

    fn open(&mut self, token: Token) -> Option<Token> {
        let span = self.since(self.at - 1);
        if self.statement.open.len() >= self.settings.max_nesting as usize {
            self.spoil(self.settings.too_deep(span));
            return None;
        }
        self.statement.open.push(span);
        Some(token)
    }

    fn close(&mut self, token: Token) -> Token {
        self.statement.last_closed = self.statement.open.pop();
        token
    }

    #[inline(always)]
    fn word(&mut self, start: usize) -> Token {
        let ends = match self.form {
            Form::Abnf => &ENDS_ABNF_WORD,
            _ => &ENDS_JSGF_WORD,
        };
        loop {
            let rest = &self.text.as_bytes()[self.at..];
            let length = rest.iter().position(|&byte| ends[usize::from(byte)]);
            self.at += length.unwrap_or(rest.len());
            match length.map(|length| rest[length]) {
                Some(byte @ (b'/' | 0x80..)) if !self.ends_word(byte) => self.at += 1,
                _ => break,
            }
        }
        match self.statement.in_body {
            true => Token::Word,
            false => self.keyword(&self.text[start..self.at]),
        }
    }

    /// What a word is outside a rule's body.
    fn keyword(&self, word: &str) -> Token {
        let is_abnf = self.form == Form::Abnf;
        match self.statement.first {
            None if is_abnf && word == "root" && self.is_before_definition() => Token::Scope,
            None => find_keyword(self.form, word).map_or(Token::Word, |keyword| keyword.token),
            Some((Token::Meta | Token::HttpEquiv, _)) if word == "is" => Token::Is,
            Some(_) => Token::Word,
        }
    }

    /// At a slash or a byte outside ASCII.
    fn ends_word(&self, byte: u8) -> bool {
        match byte {
            b'/' if self.rest()[1..].starts_with(['/', '*']) => true,
            b'/' if self.form == Form::Abnf && self.statement.in_body => {
                let span = Span::new(self.at, self.at + 1);
                let problem = Problem::new(span, "`/` is reserved in ABNF");
                let problem = problem.reading("it is read as part of the word");
                self.report.lapse(problem.help("put the word in quotes"));
                false
            }
            b'/' => false,
            _ => self.rest().starts_with(is_space),
        }
    }

    /// The name after `$` or `!`.
    fn name(&mut self, start: usize, token: Token) -> Option<Token> {
        let rest = self.rest();
        let length = rest.len() - rest.trim_start_matches(is_abnf_name_character).len();
        self.at += length;
        if length == 0 {
            return self.stray(start);
        }
        Some(token)
    }

    fn angled(&mut self, start: usize, token: Token) -> Option<Token> {
        let rest = self.rest().as_bytes();
        // In ABNF a repeat may be spread over lines.
        let stop = if token == Token::Angled { b'=' } else { b'\n' };
        let stop = if self.statement.in_body { stop } else { b'\n' };
        match memchr::memchr3(b'>', b'<', stop, rest) {
            Some(end) if rest[end] == b'>' => {
                self.at += end + 1;
                Some(token)
            }
            _ => {
                let problem = Problem::new(self.since(start), "this `<` is never closed");
                self.spoil(problem.help("add `>`, or put it in quotes if it is a token"));
                None
            }
        }
    }

    fn weight(&mut self, start: usize) -> Option<Token> {
        let rest = self.rest();
        let is_inside = |c: char| c.is_alphanumeric() || c.is_whitespace() || ".,+-".contains(c);
        let after = rest.trim_start_matches(is_inside);
        let inside = rest[..rest.len() - after.len()].trim();
        let is_jsgf = self.form == Form::Jsgf;
        // JSGF does not reserve `/`, so `a / b / c` is five tokens.
        let is_numeric = inside.starts_with(|c: char| c.is_ascii_digit() || ".,+-".contains(c));
        if after.starts_with('/') && (is_numeric || !is_jsgf) {
            self.at = self.text.len() - after.len() + 1;
            return Some(Token::Weight);
        }
        if is_jsgf && !rest.starts_with(|c: char| c.is_ascii_digit()) {
            return Some(self.word(start));
        }
        let problem = Problem::new(self.since(start), "this weight is never closed");
        self.spoil(problem.help("write a weight as `/2/`, and put a token with `/` in quotes"));
        None
    }

    fn tag(&mut self, start: usize) -> Option<Token> {
        let rest = self.rest();
        let length = match self.form {
            Form::Jsgf => self.length_to(b'}'),
            _ if rest.starts_with("!{") => rest[2..].find("}!}").map(|end| end + 5),
            _ => self.length_to(b'}'),
        };
        let Some(length) = length else {
            return self.give_up(start, "this tag is never closed");
        };
        self.at += length;
        Some(Token::Tag)
    }

    fn quoted(&mut self, start: usize, mark: u8) -> Option<Token> {
        // If a quoted token spans the end of one rule and the start of the next, its closing quote
        // is missing.
        let runs_on = |inside: &str| {
            let after_line = inside.split_once(";\n").map(|(_, after)| after);
            self.statement.in_body && after_line.is_some_and(|after| after.contains('='))
        };
        match self.length_to(mark) {
            Some(length) if !runs_on(&self.rest()[..length]) => self.at += length,
            _ => return self.give_up(start, "this quote is never closed"),
        }
        Some(Token::Quoted)
    }

    /// The bytes up to and including `closer`. Only JSGF has escapes.
    fn length_to(&self, closer: u8) -> Option<usize> {
        let rest = self.rest().as_bytes();
        let mut at = 0;
        loop {
            match *rest.get(at)? {
                byte if byte == closer => return Some(at + 1),
                b'\\' if self.form == Form::Jsgf => at += 2,
                _ => at += 1,
            }
        }
    }

    /// Reports a symbol that cannot stand here, and goes on as if it were absent.
    fn stray(&mut self, start: usize) -> Option<Token> {
        let symbol = &self.text[start..self.at];
        let help = match (symbol, self.form) {
            ("*", _) => "write `<0->` for any number of times, or put it in quotes",
            ("+", _) => "write `<1->` for once or more, or put it in quotes",
            ("?", _) => "write `[...]` around what is optional, or put it in quotes",
            ("}", Form::Abnf) => "a tag ends at its first `}`: write `{!{ ... }!}` to nest braces",
            ("}", _) => "a tag ends at its first `}`: write `\\}` for one inside it",
            ("$", _) => "a rule's name follows `$` directly; put a token with `$` in quotes",
            _ => "put it in quotes if it is part of a token",
        };
        let message = format!("{} cannot stand here", quote(symbol));
        let problem = Problem::new(self.since(start), message).help(help);
        if matches!(symbol, "*" | "+" | "?" | "!") && !self.statement.is_spoiled {
            self.report.error(problem);
            return Some(Token::Word);
        }
        self.spoil(problem);
        None
    }

    fn spoil(&mut self, problem: Problem) {
        if !std::mem::replace(&mut self.statement.is_spoiled, true) {
            self.report.error(problem);
        }
    }

    fn give_up(&mut self, start: usize, message: &'static str) -> Option<Token> {
        let problem = Problem::new(self.since(start), message);
        self.report.error(problem.help("add its closing mark"));
        self.statement.is_spoiled = true;
        self.gave_up = true;
        self.at = self.text.len();
        None
    }

    /// Whether `token` begins `name =` or `public name =`, though a statement is under way.
    #[inline(always)]
    fn starts_next_rule(&self, token: Token, span: Span) -> bool {
        let starts_rule = match token {
            Token::RuleName => self.rest().trim_start().starts_with('='),
            Token::Word => {
                matches!(&self.text.as_bytes()[span.range()], b"public" | b"private")
                    && self.is_before_definition()
            }
            _ => false,
        };
        starts_rule && !matches!(self.statement.last, None | Some((Token::Scope, _)))
    }

    /// Whether a rule's name and `=` come next.
    fn is_before_definition(&self) -> bool {
        let rest = self.rest().trim_start();
        let after_name = match self.form {
            Form::Jsgf => rest
                .strip_prefix('<')
                .and_then(|name| name[name.find(['<', '>', '\n'])?..].strip_prefix('>')),
            _ => rest
                .strip_prefix('$')
                .map(|name| name.trim_start_matches(is_abnf_name_character)),
        };
        after_name.is_some_and(|rest| rest.trim_start().starts_with('='))
    }

    /// Most tokens follow nothing but ASCII's white space, which is passed here without a call.
    #[inline(always)]
    fn skip_trivia(&mut self) {
        while self.at > self.header.start as usize {
            match self.text.as_bytes().get(self.at) {
                Some(b' ' | 0x09..=0x0d) => self.at += 1,
                Some(b'/' | b'#' | 0x80..) => break,
                _ => return,
            }
        }
        self.skip_any_trivia();
    }

    fn skip_any_trivia(&mut self) {
        let bytes = self.text.as_bytes();
        loop {
            if self.at == self.header.start as usize {
                self.at = self.header.end as usize;
            }
            match bytes[self.at..] {
                [b' ' | 0x09..=0x0d, ..] => self.at += 1,
                [b'/', b'/', ..] => self.line_comment(2),
                [b'/', b'*', ..] => self.block_comment(),
                [b'#', ..] if self.is_hash_comment() => {
                    let span = Span::new(self.at, self.at + 1);
                    let problem = Problem::new(span, "a comment starts with `#`");
                    self.report.lapse(problem.help("start it with `//`"));
                    self.line_comment(1);
                }
                [b'#', b' ', next, ..] if next.is_ascii_alphabetic() && !self.is_dtmf => {
                    let problem = Problem::new(
                        Span::new(self.at, self.at + 1),
                        "this `#` and what follows it are words of the rule",
                    );
                    return self.report.warning(
                        problem.help("start a comment with `//`, or quote the key as \"#\""),
                    );
                }
                [0x80..=0xff, ..] if self.rest().starts_with(is_space) => {
                    self.at = self.text.ceil_char_boundary(self.at + 1);
                }
                _ => return,
            }
        }
    }

    fn line_comment(&mut self, opener: usize) {
        let start = self.at + opener;
        self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        self.comments.push(self.since(start));
    }

    fn block_comment(&mut self) {
        self.at += 2;
        let Some(length) = self.rest().find("*/") else {
            self.give_up(self.at - 2, "this comment is never closed");
            return;
        };
        self.comments.push(Span::new(self.at, self.at + length));
        self.at += length + 2;
    }

    /// Inside a rule `#` is also a legal token, the pound key. There it starts a comment only at
    /// the start of a line that does not read as part of the rule.
    fn is_hash_comment(&self) -> bool {
        let Some((last, last_span)) = self.statement.last else {
            return true;
        };
        let gap = &self.text[last_span.end as usize..self.at];
        let starts_line = gap.trim_end_matches([' ', '\t']).ends_with('\n');
        if self.report.is_strict() || self.is_dtmf || !starts_line {
            return false;
        }
        let line = self.rest()[1..].lines().next().unwrap_or_default().trim();
        let awaits_item = matches!(
            last,
            Token::Equals | Token::Bar | Token::OpenGroup | Token::OpenOptional | Token::Weight
        );
        let reads_as_key = line.is_empty() || line.starts_with(['|', ')', ']', '{']);
        !(line.contains(';') || awaits_item && reads_as_key)
    }
}

/// Wider than SRGS allows, so that `$my-rule` is one name with a warning.
fn is_abnf_name_character(c: char) -> bool {
    unicode_ident::is_xid_continue(c) || matches!(c, '-' | '.' | ':')
}
