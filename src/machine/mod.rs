//! The frozen transducer: the bytes of a `.gfst` file, validated once and then used in place.
//!
//! A grammar that has just been compiled is loaded from its bytes too, so it cannot differ from its file.

mod arc;
mod builder;
mod cost_to_go;
pub(crate) mod derived;
mod file;
pub(crate) mod header;
pub(crate) mod network;
pub(crate) mod parse_tree;
mod section;
mod stored_header;
mod validate;
mod view;
mod warm;

use std::borrow::Cow;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

pub(crate) use arc::{ANY_UNIT, Arc, EVENT_NUMBERS, Event, Label, NO_OUTPUT, TIE, events_at};
pub(crate) use builder::Builder;
pub(crate) use file::{FORMAT_VERSION, MAGIC, Refusal, looks_compiled};
pub(crate) use view::View;

use crate::base::words::Mode;
use crate::machine::parse_tree::{HeaderTag, Scope};
use derived::Derived;
use header::Header;
use section::{Section, Sections};

pub(crate) enum Storage {
    Mapped(memmap2::Mmap),
    Owned(Vec<u8>),
    Static(&'static [u8]),
    /// A copy of bytes that were not aligned, and their number.
    Aligned(Vec<u32>, usize),
}

impl Storage {
    fn bytes(&self) -> &[u8] {
        match self {
            Storage::Mapped(map) => map,
            Storage::Owned(bytes) => bytes,
            Storage::Static(bytes) => bytes,
            Storage::Aligned(numbers, length) => &bytemuck::cast_slice(numbers)[..*length],
        }
    }

    fn aligned(self) -> Self {
        let bytes = self.bytes();
        if bytes.as_ptr().addr().is_multiple_of(file::ALIGNMENT) {
            self
        } else {
            let mut numbers = vec![0u32; bytes.len().div_ceil(4)];
            bytemuck::cast_slice_mut(&mut numbers)[..bytes.len()].copy_from_slice(bytes);
            Storage::Aligned(numbers, bytes.len())
        }
    }
}

pub(crate) struct Machine {
    storage: Storage,
    sections: Sections,
    default_starts: Box<[u32]>,
    may_refuse: OnceLock<bool>,
    /// That of the file, which may be older than [`FORMAT_VERSION`].
    pub version: u32,
    pub header: Header,
    /// One for each of the header's documents.
    pub scopes: Vec<Scope>,
    pub derived: Derived,
}

impl Machine {
    pub fn load(storage: Storage) -> Result<Self, Refusal> {
        let storage = storage.aligned();
        let (version, header, sections) = file::take_apart(storage.bytes())?;
        let view = View::new(storage.bytes(), &sections).ok_or("a section has the wrong size")?;
        validate::validate(&header, &view)?;
        let scopes = header
            .documents
            .iter()
            .map(|document| scope_of(document, &view))
            .collect();
        let mut machine = Self {
            storage,
            sections,
            default_starts: Box::default(),
            may_refuse: OnceLock::new(),
            version,
            header,
            scopes,
            derived: Derived::default(),
        };
        machine.default_starts = machine
            .read_starts()
            .ok_or("the table of starts is broken")?;
        Ok(machine)
    }

    fn read_starts(&self) -> Option<Box<[u32]>> {
        let stored: &[u32] = bytemuck::try_cast_slice(self.section(Section::Starts)).ok()?;
        if stored.is_empty() {
            let defaults = self.header.entries.iter().filter(|entry| entry.default);
            return Some(defaults.map(|entry| entry.state).collect());
        }
        validate::all_below(stored, self.view().state_count()).then(|| stored.into())
    }

    /// The content of a section, aligned to four bytes. Empty if the file has none.
    pub fn section(&self, section: Section) -> &[u8] {
        &self.bytes()[self.sections[section as usize].clone()]
    }

    /// The texts of all tags end to end, and the same for the JavaScript that some were translated to.
    pub fn tag_sources(&self) -> [Cow<'_, str>; 2] {
        [Section::TagText, Section::CodeText].map(|it| String::from_utf8_lossy(self.section(it)))
    }

    /// Whether any tag names `SWI_disallow`, and so might refuse a parse.
    pub fn may_refuse(&self) -> bool {
        let tags = || String::from_utf8_lossy(self.section(Section::TagText));
        *self.may_refuse.get_or_init(|| tags().contains("disallow"))
    }

    /// The full name that a JSGF grammar declares. A version 1 file has none.
    pub fn grammar_name(&self) -> Option<&str> {
        let name = str::from_utf8(self.section(Section::GrammarName)).ok();
        name.filter(|name| !name.is_empty())
    }

    /// The states at which a search starts when the caller names no rule, in order of preference.
    pub fn default_starts(&self) -> &[u32] {
        &self.default_starts
    }

    pub fn bytes(&self) -> &[u8] {
        self.storage.bytes()
    }

    pub fn view(&self) -> View<'_> {
        View::new(self.bytes(), &self.sections).expect("the sections were checked on load")
    }

    pub fn mode(&self) -> Mode {
        if self.header.dtmf {
            Mode::Dtmf
        } else {
            Mode::Voice
        }
    }
}

fn scope_of(document: &header::Document, view: &View<'_>) -> Scope {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    let header_tag = |tag: u32| HeaderTag {
        class: view.tag_classes[tag as usize],
        text: view.tags.get(tag).to_owned(),
        code: view.code.get(tag).to_owned(),
        line: view.tag_lines[tag as usize],
    };
    Scope {
        id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
        file: document.file.clone(),
        format: document.tag_format,
        flags: document.tag_flags,
        header: (document.first_tag..document.first_tag + document.header_tags)
            .map(header_tag)
            .collect(),
    }
}
