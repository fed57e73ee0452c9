//! The sentences of one grammar that sound like the input, best first.

use super::plausibility::Judge;
use crate::decode::halt::{Halt, TooManyStates, restarting};
use crate::decode::input::{Input, LinkId, Unknown, Utterance};
use crate::decode::interpret::Interpreter;
use crate::decode::lane::Lane;
use crate::decode::matching::{Alignment, Ear, Matching, SoundGraph, Sounds};
use crate::decode::nbest::{AStar, Difference, MAX_REFUSALS};
use crate::decode::search::{Path, Request, Search};
use crate::decode::settings::{Distinct, Weighing};
use crate::result::Change;

/// A rival that costs this much more than the best has too little weight to change its confidence.
const RIVAL_WINDOW: f64 = 7.0;
/// How many sentences are tried for each interpretation that is wanted.
const TRIED_PER_RESULT: usize = 16;

pub(super) struct Candidate {
    /// Over the links of the lane's input.
    pub path: Path,
    pub sentence: String,
    /// The same text for equal values.
    pub meaning: String,
    pub plausibility: f64,
    /// Whether it is the recogniser's own best path, with no word changed.
    pub is_as_heard: bool,
    pub changes: Vec<Change>,
}

pub(super) fn candidates(
    request: &Request<'_>,
    utterance: Utterance<'_>,
    Lane { input, search }: &mut Lane,
) -> Result<Vec<Candidate>, TooManyStates> {
    let (tables, settings) = (request.tables, request.settings);
    let request = &Request {
        keep_edges: true,
        prune: true,
        ..*request
    };
    utterance.read(tables, settings, Unknown::All, input)?;
    if input.nodes == 0 {
        return Ok(Vec::new());
    }
    let ear = Ear::of(tables.network, settings);
    let scale = (utterance.lattice()).map_or(1.0, |it| Weighing::new(it, settings).posterior);
    let graph = &SoundGraph::new(input, ear, settings, scale)?;
    // The matching borrows the input, so the links that results need are added to a copy.
    let heard = &input.clone();
    search.reset(settings);
    restarting(|| {
        let mut sounds = Sounds::new(heard, graph, ear);
        search.clear();
        sounds.advance_to(search, request, graph.node_count())?;
        let lister = Lister {
            request,
            utterance,
            graph,
            ear,
            sounds: &sounds,
            heard,
        };
        lister.list(search, input)
    })
}

struct Lister<'a> {
    request: &'a Request<'a>,
    utterance: Utterance<'a>,
    graph: &'a SoundGraph,
    ear: &'a Ear,
    sounds: &'a Sounds<'a>,
    heard: &'a Input,
}

impl Lister<'_> {
    fn list(&self, search: &mut Search, input: &mut Input) -> Result<Vec<Candidate>, Halt> {
        let (request, settings) = (self.request, self.request.settings);
        let mut best = Path::default();
        let mut next = search.best_path(request, &mut best)?.then_some(best);
        let mut astar = AStar::new(search, Difference::Sentence, 0);
        let (mut found, mut refused, mut budget) =
            (Vec::<Candidate>::new(), 0, settings.max_states);
        let mut results = 0;
        while let Some(path) = next {
            let first = found
                .first()
                .map_or(f64::INFINITY, |first| first.path.score.cost);
            if path.score.cost + self.graph.best_cost > first + RIVAL_WINDOW
                && results >= settings.nbest
            {
                break;
            }
            let sentence = path.sentence(request.tables, self.heard);
            if found.iter().all(|other| other.sentence != sentence) {
                match self.candidate(path, sentence, input) {
                    Some(new) => {
                        let is_new = settings.distinct == Distinct::Words
                            || found.iter().all(|other| other.meaning != new.meaning);
                        results += usize::from(is_new);
                        found.push(new);
                    }
                    // Another parse of the same words may be allowed.
                    None if astar.difference == Difference::Sentence => {
                        astar = AStar::new(search, Difference::Parse, 0);
                    }
                    None => refused += 1,
                }
            } else {
                refused += 1;
            }
            if refused >= MAX_REFUSALS
                || found.len() >= settings.nbest.saturating_mul(TRIED_PER_RESULT)
            {
                break;
            }
            next = match astar.next(search, request, self.heard, &mut budget) {
                Err(Halt::TooManyStates) if !found.is_empty() => None,
                next => next?,
            };
        }
        Ok(found)
    }

    /// `None` if a tag refuses the parse.
    fn candidate(&self, mut path: Path, sentence: String, input: &mut Input) -> Option<Candidate> {
        let (tables, settings) = (self.request.tables, self.request.settings);
        let alignment = &self.sounds.align(&path, settings);
        let words: Vec<&str> = path
            .words
            .iter()
            .map(|word| word.folded(tables, self.heard))
            .collect();
        let excess: f64 = alignment
            .links
            .iter()
            .map(|link| self.graph.excess[link.index()])
            .sum();
        let judge = Judge {
            input: self.heard,
            graph: self.graph,
            ear: self.ear,
            alignment,
            words: &words,
            utterance: self.utterance,
        };
        for (word, heard) in path.words.iter_mut().zip(&alignment.words) {
            word.link = input.join(&alignment.links[heard.clone()]);
        }
        path.links.clone_from(&alignment.links);
        path.score.cost += self.graph.best_cost;
        let interpreter = Interpreter {
            tables,
            input,
            utterance: self.utterance,
            settings,
        };
        Some(Candidate {
            meaning: interpreter.interpret(&path, 1.0)?.meaning_key(),
            plausibility: judge.plausibility(settings.grammar_scale),
            is_as_heard: excess < 1e-6 && alignment.groups.iter().all(|group| group.is_exact),
            changes: self.changes(alignment, &words),
            path,
            sentence,
        })
    }

    fn changes(&self, alignment: &Alignment, words: &[&str]) -> Vec<Change> {
        let as_heard = |&link: &LinkId| Some(self.heard.heard(self.heard.links[link].piece?));
        let changed = alignment.groups.iter().filter(|group| !group.is_exact);
        changed
            .map(|group| {
                let heard = alignment.links[group.heard.clone()]
                    .iter()
                    .filter_map(as_heard);
                Change {
                    heard: heard.collect::<Vec<_>>().join(" "),
                    meant: words[group.meant.clone()].join(" "),
                }
            })
            .collect()
    }
}
