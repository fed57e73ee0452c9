//! Documents, rules and expansions.
//!
//! Expansions live in an arena in which a child always comes before its parent, and has one
//! parent. So a bottom-up pass is a plain loop, and nothing recurses on the input's depth.

use crate::base::words::Mode;
use crate::grammar::source::{Source, Span};

/// A syntax in which grammars are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// The XML form of SRGS.
    Xml,
    /// The ABNF form of SRGS.
    Abnf,
    /// The Java Speech Grammar Format.
    Jsgf,
    /// A `.txt`, `.csv` or `.tsv` list of phrases.
    WordList,
}

/// An index into [`Document::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct NodeId(pub u32);

/// A range of [`Document::strings`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Text {
    pub start: u32,
    pub end: u32,
}

/// A range of [`Document::children`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Children {
    pub start: u32,
    pub end: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expansion {
    /// As the grammar spells it, trimmed, with inner white space collapsed. A DTMF token is its keys.
    Token(Text),
    /// An index into [`Document::tags`].
    Tag(u32),
    /// An index into [`Document::references`].
    Reference(u32),
    Null,
    Void,
    Garbage,
    Sequence(Children),
    Choice(Children),
    /// A finite weight of zero or more. Only a direct child of a `Choice` has one.
    Weighted {
        body: NodeId,
        weight: f64,
    },
    /// `count` is an index into [`Document::repeats`].
    Repeat {
        body: NodeId,
        count: u32,
    },
    Language {
        body: NodeId,
        language: Text,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub expansion: Expansion,
    pub span: Span,
}

// A list of a million names has several million nodes.
const _: () = assert!(size_of::<Node>() <= 24);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Repeat {
    pub min: u32,
    /// At least `min`. `None` has no bound.
    pub max: Option<u32>,
    /// In 0..=1.
    pub probability: Option<f64>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tag {
    /// With the grammar form's escapes resolved, and not trimmed.
    pub text: Text,
    /// The tag's content in the source, without its delimiters.
    pub span: Span,
}

/// A rule among the documents of a [`Linked`] grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RuleId {
    pub document: u32,
    pub rule: u32,
}

/// One mention of a rule.
#[derive(Clone, Debug)]
pub(crate) struct Reference {
    /// Set by linking.
    pub target: Option<RuleId>,
    /// What a logical parse shows after `$` when that is not the rule's name, such as
    /// `<cities.gram#capital>`. Set by linking.
    pub label: Option<String>,
    pub written: Written,
    pub span: Span,
}

/// How a reference names its rule.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Written {
    /// A rule of the same document or, in JSGF, an imported or qualified one.
    Name(Text),
    Uri {
        uri: Text,
        media_type: Option<Text>,
    },
}

/// A JSGF import.
#[derive(Clone, Debug)]
pub(crate) struct Import {
    pub grammar: String,
    /// `None` for `*`.
    pub rule: Option<String>,
    pub span: Span,
}

/// A `meta` or `http-equiv` declaration.
#[derive(Clone, Debug)]
pub(crate) struct Meta {
    pub http_equiv: bool,
    pub name: String,
    pub content: String,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) struct Lexicon {
    pub uri: String,
    pub media_type: Option<String>,
    pub span: Span,
}

/// What a document says that only linking and conversion need.
#[derive(Debug, Default)]
pub(crate) struct Header {
    /// The full name of a JSGF grammar.
    pub name: Option<String>,
    pub imports: Vec<Import>,
    pub base: Option<String>,
    pub metas: Vec<Meta>,
    pub lexicons: Vec<Lexicon>,
    /// The `metadata` elements, whose content is not read.
    pub metadata: Vec<Span>,
    /// The text of each comment, without its delimiters, in written order.
    pub comments: Vec<Span>,
}

impl Header {
    /// The base of relative references: `base` outranks a `meta` of that name.
    pub fn base(&self) -> Option<&str> {
        let is_base = |meta: &&Meta| !meta.http_equiv && meta.name == "base";
        let meta = || self.metas.iter().find(is_base).map(|meta| &meta.content);
        self.base.as_ref().or_else(meta).map(String::as_str)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Example {
    pub parts: Vec<ExamplePart>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum ExamplePart {
    /// Words to say, without the form's quoting.
    Words(String),
    /// A rule named inside a JSGF example: an index into [`Document::references`].
    Reference(u32),
}

impl ExamplePart {
    /// The words of `text` with one space between them, if it has any.
    pub fn words(text: &str) -> Option<Self> {
        let words: Vec<_> = text.split_whitespace().collect();
        (!words.is_empty()).then(|| Self::Words(words.join(" ")))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    /// Where the name is defined.
    pub span: Span,
    pub public: bool,
    pub body: NodeId,
    /// If not, none of its nodes is a `Reference`.
    pub has_references: bool,
    pub examples: Vec<Example>,
}

/// One grammar file.
#[derive(Debug)]
pub(crate) struct Document {
    pub source: Source,
    pub header: Header,
    pub form: Form,
    pub mode: Mode,
    pub language: Option<String>,
    /// An index into `rules`. Set by linking at the latest.
    pub root: Option<u32>,
    /// The declaration as written.
    pub tag_format: Option<(String, Span)>,
    /// Set for builtins and word lists, whose tags no option may read in another format.
    pub tag_format_is_fixed: bool,
    /// Every tag in written order. The first `header_tags` of them stand in the header.
    pub tags: Vec<Tag>,
    pub header_tags: u32,
    /// In written order. Each rule's nodes follow those of the rule before it, and end with its body.
    pub rules: Vec<Rule>,
    pub references: Vec<Reference>,
    pub repeats: Vec<Repeat>,
    /// If not, no node is `Weighted`, which saves several passes over a long list.
    pub has_weights: bool,
    pub nodes: Vec<Node>,
    pub children: Vec<NodeId>,
    pub strings: String,
}

impl Form {
    /// A rule's name as this form writes a reference to it.
    pub(crate) fn spell(self, rule: &str) -> String {
        match self {
            Self::Abnf => format!("${rule}"),
            Self::Jsgf => format!("<{rule}>"),
            Self::Xml | Self::WordList => rule.to_owned(),
        }
    }
}

impl Document {
    /// A document with no rules and no source yet.
    pub fn new(form: Form) -> Self {
        Self {
            source: Source::default(),
            header: Header::default(),
            form,
            mode: Mode::Voice,
            language: None,
            root: None,
            tag_format: None,
            tag_format_is_fixed: false,
            tags: Vec::new(),
            header_tags: 0,
            rules: Vec::new(),
            references: Vec::new(),
            repeats: Vec::new(),
            has_weights: false,
            nodes: Vec::new(),
            children: Vec::new(),
            strings: String::new(),
        }
    }

    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    pub fn text(&self, text: Text) -> &str {
        &self.strings[text.start as usize..text.end as usize]
    }

    /// The direct children of any kind of expansion.
    pub fn children_of(&self, id: NodeId) -> &[NodeId] {
        match &self.node(id).expansion {
            Expansion::Sequence(range) | Expansion::Choice(range) => {
                &self.children[range.start as usize..range.end as usize]
            }
            Expansion::Weighted { body, .. }
            | Expansion::Repeat { body, .. }
            | Expansion::Language { body, .. } => std::slice::from_ref(body),
            _ => &[],
        }
    }

    /// The indices in `nodes` of one rule's expansions.
    pub fn nodes_of(&self, rule: u32) -> std::ops::Range<u32> {
        let end = |rule: u32| self.rules[rule as usize].body.0 + 1;
        rule.checked_sub(1).map_or(0, end)..end(rule)
    }
}

/// A grammar with every document that it refers to. The first document is the one asked for.
#[derive(Debug)]
pub(crate) struct Linked {
    pub documents: Vec<Document>,
}

impl Linked {
    pub fn document(&self, id: RuleId) -> &Document {
        &self.documents[id.document as usize]
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.document(id).rules[id.rule as usize]
    }
}
