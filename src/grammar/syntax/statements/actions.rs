//! What the parser does with the rules and expansions that it finds.

use crate::grammar::source::Span;
use crate::grammar::syntax::builder::{Builder, RuleHead};
use crate::grammar::syntax::numbers::OPTIONAL;
use crate::grammar::syntax::report::Problem;
use crate::grammar::{Example, Expansion, Form, Mark, Repeat, Rule, Tag};

use super::token::Token;

pub(crate) struct Actions<'t, 'b, 'a> {
    pub(super) text: &'t str,
    pub(super) builder: &'b mut Builder<'a>,
    /// From the comments before the statement being read.
    pub(super) examples: Vec<Example>,
    /// The first statement of each kind of declaration.
    pub(super) declared: Vec<(Token, Span)>,
    head: Option<RuleHead>,
}

#[derive(Clone, Copy)]
pub(crate) struct Alternative {
    pub start: Mark,
    pub weight: Option<Span>,
    pub empty_at: Option<u32>,
}

/// The items of a sequence so far, with the operators that have been applied to the last.
#[derive(Clone, Copy)]
pub(crate) struct Items {
    pub start: Mark,
    last: Mark,
    is_repeated: bool,
    is_tagged: bool,
}

impl Items {
    pub fn new(start: Mark, last: Mark) -> Self {
        Self {
            start,
            last,
            is_repeated: false,
            is_tagged: false,
        }
    }
}

impl<'t, 'b, 'a> Actions<'t, 'b, 'a> {
    pub(super) fn new(text: &'t str, builder: &'b mut Builder<'a>) -> Self {
        Self {
            text,
            builder,
            examples: Vec::new(),
            declared: Vec::new(),
            head: None,
        }
    }

    /// A token's text without `opener` bytes at its start and one at its end.
    pub(super) fn inside(&self, span: Span, opener: usize) -> &'t str {
        &self.text[span.start as usize + opener..span.end as usize - 1]
    }

    fn is_jsgf(&self) -> bool {
        self.builder.form() == Form::Jsgf
    }

    fn rule_name(&self, span: Span) -> &'t str {
        if !self.is_jsgf() {
            return &self.text[span.range()][1..];
        }
        let written = self.inside(span, 1);
        let name = written.trim();
        if name.is_empty() {
            let problem = Problem::new(span, "a rule's name is empty");
            self.builder.report.error(problem.help("write `<name>`"));
        } else if name.len() < written.len() {
            let problem = Problem::new(span, "a rule's name has spaces around it");
            self.builder.report.lapse(problem.help("remove them"));
        }
        name
    }

    pub fn begin_rule(&mut self, scope: Option<Span>, name: Span) {
        let is = |word: &str| scope.filter(|at| self.text[at.range()].eq_ignore_ascii_case(word));
        if let Some(span) = is("private").filter(|_| self.is_jsgf()) {
            let problem = Problem::new(span, "JSGF has no keyword `private`");
            let help = "remove it: a rule is private unless it is `public`";
            self.builder.report.lapse(problem.help(help));
        }
        if let Some(span) = is("root") {
            let problem = Problem::new(span, "`root` before a rule is from the drafts of SRGS")
                .reading("the rule is the root")
                .help("declare `root $name;` in the header, and define the rule without it");
            self.builder.report.lapse(problem);
            self.builder.declare_root(self.rule_name(name), name);
        }
        self.head = Some(RuleHead {
            name: self.rule_name(name).to_owned(),
            span: name,
            public: is("public").is_some(),
            examples: std::mem::take(&mut self.examples),
        });
    }

    pub fn end_rule(&mut self, end: u32) {
        let Some(head) = self.head.take() else {
            return;
        };
        let written = &self.text[head.span.start as usize..end as usize];
        let is_the_same = |first: &&Rule| {
            first.public == head.public
                && self.text[first.span.start as usize..].starts_with(written)
        };
        let Some(first) = self.builder.rule(&head.name).filter(is_the_same) else {
            return self.builder.define(head);
        };
        let problem = Problem::new(head.span, "a rule is defined twice, in the same words")
            .related("first defined here", first.span)
            .help("remove one of them");
        self.builder.report.lapse(problem);
        self.builder.arena.abandon();
    }

    /// `has_body` tells whether the statement had an `=`, and so was meant as a rule.
    pub(super) fn abandon_statement(&mut self, has_body: bool) {
        match self.head.take() {
            Some(head) => self.builder.define_broken(head),
            None => self.builder.is_partial |= has_body,
        }
    }

    pub fn word(&mut self, span: Span) -> Mark {
        self.builder.word(&self.text[span.range()], span)
    }

    pub fn quoted(&mut self, span: Span) -> Mark {
        let inside = self.inside(span, 1);
        if !self.is_jsgf() || !inside.contains('\\') {
            return self.builder.token(inside, span);
        }
        let mut words = String::new();
        unescape(inside, '"', &mut words);
        self.builder.token(&words, span)
    }

    pub fn name_reference(&mut self, span: Span) -> Mark {
        self.builder.name_reference(self.rule_name(span), span)
    }

    pub fn uri_reference(&mut self, span: Span, media_type: Option<Span>) -> Mark {
        let (uri, media_type) = (
            self.inside(span, 2),
            media_type.map(|at| self.inside(at, 2)),
        );
        self.builder.uri_reference(uri, media_type, span)
    }

    pub(super) fn read_tag(&mut self, span: Span) -> Tag {
        let mut inside = self.inside(span, 1);
        if self.is_jsgf() {
            let arena = &mut self.builder.arena;
            let text = arena.store_with(|strings| unescape(inside, '}', strings));
            let span = Span::of(inside, self.text);
            return Tag { text, span };
        }
        if inside.starts_with("!{") {
            inside = &inside[2..inside.len() - 2];
        }
        self.builder.tag(inside, Span::of(inside, self.text))
    }

    pub fn tag(&mut self, span: Span) -> Mark {
        let tag = self.read_tag(span);
        self.builder.arena.tag(tag, span)
    }

    pub fn leading_tag(&mut self, span: Span) -> Mark {
        let problem = Problem::new(span, "a tag is attached to nothing");
        let help = "a JSGF tag follows an expansion: put `<NULL>` before it";
        self.builder.report.lapse(problem.help(help));
        self.tag(span)
    }

    pub fn attach_tag(&mut self, mut items: Items, span: Span) -> Items {
        if items.is_repeated && !items.is_tagged {
            self.stacked_operator(span);
        }
        self.tag(span);
        items.is_tagged = true;
        items
    }

    pub fn repeat(&mut self, mut items: Items, repeat: Repeat, span: Span) -> Items {
        if items.is_repeated || items.is_tagged {
            self.stacked_operator(span);
        }
        self.builder.arena.repeat(items.last, repeat, span);
        items.is_repeated = true;
        items
    }

    fn stacked_operator(&self, span: Span) {
        let problem = Problem::new(span, "an operator follows another")
            .reading("it applies to the item with the first one")
            .help("put the item and its first operator in parentheses");
        self.builder.report.lapse(problem);
    }

    /// `<m-n /p/>`.
    pub fn counted_repeat(&mut self, items: Items, span: Span) -> Items {
        let inside = self.inside(span, 1).trim();
        let split = inside.strip_suffix('/').and_then(|it| it.split_once('/'));
        let (count, probability) = split.map_or((inside, None), |(count, p)| (count, Some(p)));
        let repeat = self.builder.repeat(count, probability, span);
        self.repeat(items, repeat, span)
    }

    pub fn attach_language(&mut self, items: Items, span: Span) -> Items {
        let language = &self.text[span.range()][1..];
        self.builder.attach_language(items.last, language, span);
        items
    }

    pub fn group(&mut self, start: Mark, span: Span) -> Mark {
        if self.builder.arena.is_empty_since(start) {
            if self.is_jsgf() {
                let problem = Problem::new(span, "a group is empty").reading("it matches no words");
                let help = "remove it, or write `<NULL>`";
                self.builder.report.lapse(problem.help(help));
            }
            self.builder.arena.push(Expansion::Null, span);
        }
        start
    }

    pub fn optional(&mut self, start: Mark, span: Span) -> Mark {
        self.group(start, span);
        self.builder.arena.repeat(start, OPTIONAL, span);
        start
    }

    pub fn misplaced_weight(&mut self, start: Mark, span: Span) -> Mark {
        let problem = Problem::new(span, "a weight stands inside a sequence");
        let help = "a weight starts an alternative: move it, or add `|` before it";
        self.builder.report.error(problem.help(help));
        start
    }

    pub fn empty_alternative(&mut self, weight: Option<Span>, at: u32) -> Alternative {
        Alternative {
            start: self.builder.arena.mark(),
            weight,
            empty_at: Some(at),
        }
    }

    pub fn alternative(&mut self, alternative: Alternative) -> Mark {
        let mut span = Span::default();
        if let Some(at) = alternative.empty_at {
            span = Span { start: at, end: at };
            let null = self.builder.form().spell("NULL");
            let problem = Problem::new(span, "an alternative is empty").help(format!(
                "remove the extra `|`, or write `{null}` to match no words"
            ));
            self.builder.report.error(problem);
        }
        let weight = alternative.weight.map(|at| {
            span = at;
            self.builder.weight(self.inside(at, 1), at).unwrap_or(1.0)
        });
        let start = alternative.start;
        self.builder.arena.alternative(start, weight, span);
        start
    }

    /// Without a weight it needs no choice around it.
    pub fn only_alternative(&mut self, alternative: Alternative) -> Mark {
        match alternative.weight {
            Some(_) => self.last_alternative(alternative.start, alternative),
            None => alternative.start,
        }
    }

    pub fn last_alternative(&mut self, start: Mark, alternative: Alternative) -> Mark {
        self.alternative(alternative);
        if self.is_jsgf() && self.builder.document().has_weights {
            self.check_weights(start);
        }
        self.builder.arena.choice(start);
        start
    }

    /// JSGF 4.3.3: if one alternative has a weight all must, and one must be above zero.
    fn check_weights(&self, start: Mark) {
        let (mut weighted, mut unweighted, mut is_speakable) = (None, None, false);
        for node in self.builder.arena.waiting_since(start) {
            if let Expansion::Weighted { weight, .. } = node.expansion {
                weighted.get_or_insert(node.span);
                is_speakable |= weight > 0.0;
            } else {
                unweighted.get_or_insert(node.span);
            }
        }
        let problem = match (weighted, unweighted) {
            (Some(_), Some(span)) => {
                Problem::new(span, "an alternative has no weight, though others have")
                    .reading("its weight is 1")
                    .help("give every alternative of the set a weight")
            }
            (Some(span), None) if !is_speakable => {
                Problem::new(span, "every weight of a set is zero")
                    .reading("it never matches")
                    .help("give one alternative a weight above zero")
            }
            _ => return,
        };
        self.builder.report.lapse(problem);
    }
}

/// JSGF escapes only the backslash and the closing delimiter. Any other backslash is itself.
pub(super) fn unescape(mut text: &str, closer: char, into: &mut String) {
    while let Some(at) = text.bytes().position(|byte| byte == b'\\') {
        let is_escape = text[at + 1..].starts_with(['\\', closer]);
        let kept = at + usize::from(is_escape);
        into.extend([&text[..at], &text[kept..=kept]]);
        text = &text[kept + 1..];
    }
    into.push_str(text);
}
