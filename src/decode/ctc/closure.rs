//! The points from which a word can be taken, after the start or after another word.
//!
//! The word search computes each epsilon closure, as a node of its own. It is given stacked frames
//! only, so a point means the same at every time, and a closure can be kept and used again.

use crate::decode::halt::{Halt, TooManyStates};
use crate::decode::search::{Backpointer, Point, Request, Score, Search};
use crate::decode::settings::Settings;

/// A point that can take a word, or the end.
#[derive(Clone, Copy)]
pub(super) struct Reached {
    pub point: Point,
    pub part: u32,
    pub cost: f64,
    /// The least that the callers of its unit have still to pay.
    pub callers_cost: f64,
}

/// Those of one active grammar.
pub(super) struct Closures {
    search: Search,
    pub of_start: Vec<Reached>,
}

impl Closures {
    pub fn new(request: &Request<'_>) -> Result<Self, TooManyStates> {
        let mut closures = Self {
            search: Search::default(),
            of_start: Vec::new(),
        };
        closures.search.reset(&Settings {
            max_stacked_frames: u32::MAX,
            ..Settings::default()
        });
        closures.search.clear();
        closures.close(request, None)?;
        closures.of_start = closures.latest();
        Ok(closures)
    }

    pub fn of(
        &mut self,
        request: &Request<'_>,
        point: Point,
    ) -> Result<Vec<Reached>, TooManyStates> {
        self.close(request, Some(point))?;
        Ok(self.latest())
    }

    /// The first node starts by itself.
    fn close(&mut self, request: &Request<'_>, point: Option<Point>) -> Result<(), TooManyStates> {
        // This makes frames know their cost to go. A last node is not pruned.
        let request = &Request {
            prune: true,
            ..*request
        };
        let mut close = || -> Result<(), Halt> {
            self.search.open_node(request, true, false)?;
            if let Some(point) = point {
                self.search
                    .arrive(request, point, Backpointer::START, Score::default())?;
            }
            self.search.epsilon_closure(request)?;
            self.search.close_node(request);
            Ok(())
        };
        // Only shared calls ask for a restart.
        close().map_err(|_| TooManyStates)
    }

    /// The search's own order depends on the closures that came before, and a result must not.
    fn latest(&self) -> Vec<Reached> {
        let chart = &self.search.chart;
        let all = self.search.frontier().iter().map(|ready| {
            let hypothesis = &chart.hypotheses[ready.hypothesis];
            Reached {
                point: hypothesis.point,
                part: ready.part,
                cost: hypothesis.score.cost,
                callers_cost: chart.frames[hypothesis.point.frame()].cost_to_go,
            }
        });
        let mut all: Vec<Reached> = all.collect();
        let place = |it: &Reached| (it.part, it.point.state, it.point.is_guarded());
        let stack = |it: &Reached| {
            let frames = chart.frames.stack_of(it.point.frame());
            frames.map(|frame| chart.frames[frame].call_site())
        };
        all.sort_by(|a, b| place(a).cmp(&place(b)).then_with(|| stack(a).cmp(stack(b))));
        all
    }
}
