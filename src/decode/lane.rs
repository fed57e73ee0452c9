//! The input and search of one active grammar, and the buffers that a thread keeps of them.

use std::cell::Cell;

use super::halt::{Halt, TooManyStates, restarting};
use super::input::{Input, Unknown, Utterance, is_plain_word_graph};
use super::matching::search_words;
use super::search::{Path, Request, Search};
use crate::lattice::Lattice;

#[derive(Default)]
pub(crate) struct Lane {
    pub input: Input,
    pub search: Search,
}

impl Lane {
    /// Reads an utterance and searches all of it.
    #[inline]
    pub fn run(
        &mut self,
        request: &Request<'_>,
        utterance: Utterance<'_>,
        max_edits: u32,
    ) -> Result<(), Halt> {
        self.run_unless(request, utterance, max_edits, |_| false)
            .map(drop)
    }

    /// Like [`run`](Self::run), but nothing is searched if `settles` holds of a text as it is written.
    /// Tells whether it did.
    #[inline]
    pub fn run_unless(
        &mut self,
        request: &Request<'_>,
        utterance: Utterance<'_>,
        max_edits: u32,
        settles: impl FnOnce(&Input) -> bool,
    ) -> Result<bool, Halt> {
        let (tables, settings) = (request.tables, request.settings);
        // Most text matches as it is written. No reading can then win, unless a tag refuses that match.
        if let (Utterance::Text(text), 0) = (utterance, max_edits)
            && !(request.keep_edges && tables.network.may_refuse())
        {
            self.input
                .read_as_written(tables, text, settings.max_states)?;
            if settles(&self.input) {
                return Ok(true);
            }
            search_words(&mut self.search, request, &self.input, 0)?;
            if self.search.is_match(request)? {
                return Ok(false);
            }
        }
        let unknown = Unknown::for_search(tables, max_edits);
        // A lattice of one path, such as a sentence found in a matrix, is tried as it is written too.
        let is_like_text = |lattice: &Lattice| {
            settings.as_written
                && max_edits == 0
                && !request.keep_edges
                && lattice.is_one_path()
                && !lattice.has_numerals()
        };
        if let Utterance::Lattice(lattice) = utterance
            && (is_like_text(lattice) || is_plain_word_graph(lattice, tables, settings))
        {
            (self.input).read_lattice_as_written(tables, lattice, settings, unknown)?;
            search_words(&mut self.search, request, &self.input, max_edits)?;
            if max_edits > 0 || self.search.is_match(request)? {
                return Ok(false);
            }
        }
        utterance.read(tables, settings, unknown, &mut self.input)?;
        search_words(&mut self.search, request, &self.input, max_edits)?;
        // A hesitation counts among the edits of a match, but never stands in its way.
        let is_last_try = max_edits > 0 && settings.max_edits == Some(max_edits);
        if is_last_try && self.search.end().is_none() && self.input.free_hesitations() {
            search_words(&mut self.search, request, &self.input, max_edits)?;
        }
        Ok(false)
    }

    /// The best path for a text, by a search of its own.
    pub fn parse(
        &mut self,
        request: &Request<'_>,
        text: &str,
        max_edits: u32,
    ) -> Result<Option<Path>, TooManyStates> {
        let request = &Request::new(request.tables, request.settings, request.starts);
        self.search.reset(request.settings);
        restarting(|| {
            self.run(request, Utterance::Text(text), max_edits)?;
            let mut path = Path::default();
            Ok(self.search.best_path(request, &mut path)?.then_some(path))
        })
    }

    /// Whether the input, which has found no match, would find one but for the limit on depth.
    pub fn needs_more_depth(&self, request: &Request<'_>, max_edits: u32) -> bool {
        /// The answer only explains a result, so it gets this share of the limit on states.
        const SHARE: u32 = 8;
        self.search.met_depth_limit() && {
            let mut settings = request.settings.clone();
            settings.max_states /= SHARE;
            let request = &Request::new(request.tables, &settings, request.starts);
            let mut search = Search::without_depth_limit(&settings);
            restarting(|| search_words(&mut search, request, &self.input, max_edits))
                .is_ok_and(|()| search.end().is_some())
        }
    }

    fn capacity(&self) -> usize {
        let chart = &self.search.chart;
        chart.hypotheses.capacity() + chart.edges.capacity() + self.input.links.capacity()
    }
}

/// The buffers that a thread reuses from one utterance to the next.
#[derive(Default)]
pub(super) struct Workspace {
    pub lanes: Vec<Lane>,
    /// For the searches that answer a question on the side.
    pub spare: Lane,
    pub path: Path,
}

/// A workspace that grew past this many hypotheses or links is given back to the system.
const MAX_KEPT: usize = 1 << 20;

#[inline]
pub(super) fn with_workspace<T>(lanes: usize, work: impl FnOnce(&mut Workspace) -> T) -> T {
    thread_local!(static KEPT: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });
    let mut workspace = KEPT.try_with(Cell::take).ok().flatten().unwrap_or_default();
    workspace.lanes.resize_with(lanes, Lane::default);
    let outcome = work(&mut workspace);
    if (workspace.lanes.iter().chain([&workspace.spare])).all(|lane| lane.capacity() <= MAX_KEPT) {
        _ = KEPT.try_with(|kept| kept.set(Some(workspace)));
    }
    outcome
}
