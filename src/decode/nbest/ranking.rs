//! Merges the paths of every active grammar into the n best interpretations.

use hashbrown::HashSet;

use super::astar::AStar;
use super::identity::Difference;
use super::plainest::{is_as_plain, plainer, rivals, spell_as_heard};
use super::refusal::MAX_REFUSALS;
use crate::decode::confidence::Confidence;
use crate::decode::halt::{Halt, TooManyStates};
use crate::decode::input::Utterance;
use crate::decode::interpret::Interpreter;
use crate::decode::lane::Lane;
use crate::decode::search::{Path, Request};
use crate::decode::settings::{Distinct, Settings};
use crate::machine::TIE;
use crate::result::Interpretation;

/// After this many paths in a row that give nothing new, a grammar's search is cut short. A lattice
/// can hold astronomically many sentences that have one value, or that an earlier grammar claims.
const MAX_FRUITLESS: u32 = 2000;

/// The part and output of each arc of a path that has one.
type Outputs = Vec<(u32, u32)>;

/// The paths of one active grammar, best first.
struct Stream {
    astar: AStar,
    next: Option<Path>,
    /// The plainest readings of heard sentences that it has given. They may cost more than what it gave.
    plainest: Vec<Path>,
    /// Whether sentences that are matched as written get there too, each with its other parses.
    by_sentence: bool,
    fruitless: u32,
}

pub(crate) struct Ranking<'a> {
    /// One for each active grammar, in order of precedence.
    requests: &'a [Request<'a>],
    settings: &'a Settings,
    utterance: Utterance<'a>,
    budget: u32,
    least_new_edits: u32,
    sentences: HashSet<String>,
    values: HashSet<String>,
    /// The grammar, words and outputs of each parse that a tag has refused.
    refused: HashSet<(usize, String, Outputs)>,
    /// Each grammar's heard sentences whose plainest readings have been found, with the sentence that edits made.
    settled: HashSet<(usize, String, Option<String>)>,
    confidence: Option<Confidence>,
    pub found: Vec<Interpretation>,
    pub truncated: bool,
}

impl<'a> Ranking<'a> {
    pub fn new(requests: &'a [Request<'a>], utterance: Utterance<'a>) -> Self {
        let settings = requests[0].settings;
        Self {
            requests,
            settings,
            utterance,
            budget: settings.max_states,
            least_new_edits: 0,
            sentences: HashSet::new(),
            values: HashSet::new(),
            refused: HashSet::new(),
            settled: HashSet::new(),
            confidence: None,
            found: Vec::new(),
            truncated: false,
        }
    }

    /// Whether it has all that it wants, or may try no more.
    pub fn is_full(&self) -> bool {
        self.found.len() >= self.settings.nbest || self.refused.len() >= MAX_REFUSALS
    }

    /// Takes what it still needs from searches that kept their edges.
    pub fn gather(
        &mut self,
        lanes: &mut [Lane],
        spare: &mut Lane,
        max_edits: u32,
    ) -> Result<(), Halt> {
        let mut streams = Vec::new();
        for (Lane { search, input }, request) in lanes.iter_mut().zip(self.requests) {
            let mut best = Path::default();
            let is_match = search.best_path(request, &mut best)?;
            // A numeral has too many readings to go through. Where one parse does not stand for its
            // sentence, the others are then listed for each heard sentence in turn.
            let wants_values = self.settings.distinct == Distinct::Value;
            let by_sentence = input.has_readings()
                && ((wants_values && !input.is_as_written(&best.links))
                    || (max_edits == 0 && request.tables.network.may_refuse()));
            let difference = if wants_values && !by_sentence {
                Difference::Parse
            } else {
                Difference::Words
            };
            streams.push(Stream {
                next: is_match.then_some(best),
                plainest: Vec::new(),
                by_sentence,
                astar: AStar::new(search, difference, max_edits),
                fruitless: 0,
            });
        }
        let mut limit = None;
        // Paths with fewer edits were met in an earlier round, so they are bound to be fruitless.
        let least_edits = std::mem::replace(&mut self.least_new_edits, max_edits.saturating_add(1));
        while let Some((index, path, is_plainest)) = take_best(&mut streams) {
            if limit
                .is_some_and(|(edits, cost)| path.score.edits == edits && path.score.cost > cost)
            {
                break;
            }
            let (lane, stream) = (&mut lanes[index], &mut streams[index]);
            if !is_plainest && (stream.by_sentence || !lane.input.is_as_written(&path.links)) {
                let found = self.settle(index, lane, &path, spare)?;
                stream.fruitless += u32::from(found.is_empty() && path.score.edits >= least_edits);
                stream.plainest.extend(found);
            } else if self.consider(index, lane, &path, spare)? {
                let beam = self.settings.beam;
                limit = limit.or(beam.map(|beam| (path.score.edits, path.score.cost + beam + TIE)));
                stream.fruitless = 0;
            } else if path.score.edits >= least_edits {
                stream.fruitless += 1;
            }
            // Another parse of a refused sentence may be allowed, so its words no longer stand for it.
            if !self.refused.is_empty()
                && stream.astar.difference == Difference::Words
                && !stream.by_sentence
            {
                stream.astar = AStar::new(&lane.search, Difference::Parse, max_edits);
            }
            if stream.fruitless > MAX_FRUITLESS {
                self.truncated = true;
                if stream.astar.difference != Difference::Parse {
                    stream.next = None;
                    continue;
                }
                // Most other values have other tags, and paths with those are far fewer.
                stream.astar = AStar::new(&lane.search, Difference::Tags, max_edits);
                stream.fruitless = 0;
            }
            if self.is_full() {
                break;
            }
            if !is_plainest {
                let (request, budget) = (&self.requests[index], &mut self.budget);
                stream.next =
                    (stream.astar).next(&mut lane.search, request, &lane.input, budget)?;
            }
        }
        Ok(())
    }

    /// The paths that stand for a path's heard sentence, unless they have been found already.
    fn settle(
        &mut self,
        index: usize,
        lane: &Lane,
        path: &Path,
        spare: &mut Lane,
    ) -> Result<Vec<Path>, TooManyStates> {
        let (request, input) = (&self.requests[index], &lane.input);
        let heard = self.utterance.heard_along(input, &path.links).into_owned();
        let edited = (path.score.edits > 0).then(|| path.sentence(request.tables, input));
        if !self.settled.insert((index, heard, edited)) {
            return Ok(Vec::new());
        }
        let mut plainest = plainer(request, input, path, spare)?.unwrap_or_else(|| path.clone());
        if path.score.edits > 0 {
            return Ok(vec![plainest]);
        }
        let interpreter = Interpreter {
            tables: request.tables,
            input,
            utterance: self.utterance,
            settings: self.settings,
        };
        let is_allowed = |path: &Path| interpreter.interpret(path, 1.0).is_some();
        if request.tables.network.may_refuse() && !is_allowed(&plainest) {
            let mut others = rivals(request, input, &plainest, Difference::Tags, spare)?;
            // A parse as written comes first here too.
            others.sort_by_key(|other| !input.is_as_written(&other.links));
            match others.into_iter().find(is_allowed) {
                Some(allowed) => plainest = allowed,
                None => return Ok(Vec::new()),
            }
        }
        let mut all = Vec::new();
        if self.settings.distinct == Distinct::Value {
            all = rivals(request, input, &plainest, Difference::Parse, spare)?;
            all.retain(|rival| is_as_plain(input, rival, &plainest));
        }
        all.insert(0, plainest);
        Ok(all)
    }

    /// Tells whether the path gave a new interpretation.
    fn consider(
        &mut self,
        index: usize,
        lane: &Lane,
        path: &Path,
        spare: &mut Lane,
    ) -> Result<bool, TooManyStates> {
        let request = &self.requests[index];
        let sentence = path.sentence(request.tables, &lane.input);
        if self.is_claimed(index, lane, path, &sentence, spare)? {
            return Ok(false);
        }
        let before = self.found.len();
        if !self.sentences.contains(&sentence) {
            let mut adopted = path.clone();
            // Of several equally cheap parses, A* may have come on any.
            if let Some(preferred) = spare.parse(request, &sentence, 0)?
                && spare.input.is_as_written(&preferred.links)
            {
                adopt_parse(&mut adopted, lane, preferred);
            }
            spell_as_heard(request, &lane.input, &mut adopted, spare);
            if self.add(index, lane, &adopted) || self.add(index, lane, path) {
                self.sentences.insert(sentence);
            }
        }
        if self.settings.distinct == Distinct::Value && !self.is_full() {
            self.add(index, lane, path);
        }
        Ok(self.found.len() > before)
    }

    /// Whether another grammar matches what the path heard, and takes precedence: an earlier one, unless only
    /// it needs a reading, or a later one, if only the path does. Each grammar reads the heard words by its
    /// own rules, so one that claims them does have a match to give.
    fn is_claimed(
        &self,
        index: usize,
        lane: &Lane,
        path: &Path,
        sentence: &str,
        spare: &mut Lane,
    ) -> Result<bool, TooManyStates> {
        let edits = path.score.edits;
        let needs_reading = edits == 0 && !lane.input.is_as_written(&path.links);
        let others = if needs_reading {
            self.requests
        } else {
            &self.requests[..index]
        };
        for (other, request) in others
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index)
        {
            let heard = self.utterance.heard_along(&lane.input, &path.links);
            // Edited words are the same only if they were edited into the same sentence.
            if (edits == 0 || spare.parse(request, sentence, 0)?.is_some())
                && let Some(found) = spare.parse(request, &heard, edits)?
                && (edits > 0
                    || spare.input.is_as_written(&found.links)
                    || (needs_reading && other < index))
                && spare.allows(
                    request,
                    Utterance::Text(if edits == 0 { &heard } else { sentence }),
                    0,
                )?
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tells whether the parse is allowed, even if its value is not new.
    fn add(&mut self, index: usize, lane: &Lane, path: &Path) -> bool {
        let tables = self.requests[index].tables;
        let parse = || {
            (
                index,
                path.sentence(tables, &lane.input),
                path.outputs.clone(),
            )
        };
        if !self.refused.is_empty() && self.refused.contains(&parse()) {
            return false;
        }
        let (lattice, settings) = (self.utterance.lattice(), self.settings);
        let confidence = self
            .confidence
            .get_or_insert_with(|| Confidence::new(&lane.input, path, lattice, settings))
            .of(&path.score);
        let confidence = self
            .found
            .last()
            .map_or(confidence, |last| confidence.min(last.confidence));
        let interpreter = Interpreter {
            tables,
            input: &lane.input,
            utterance: self.utterance,
            settings,
        };
        let Some(interpretation) = interpreter.interpret(path, confidence) else {
            self.refused.insert(parse());
            self.truncated |= self.refused.len() >= MAX_REFUSALS;
            // Confidence is measured from the best parse that is allowed.
            self.confidence.take_if(|_| self.found.is_empty());
            return false;
        };
        if self.settings.distinct == Distinct::Words
            || self.values.insert(interpretation.meaning_key())
        {
            self.found.push(interpretation);
        }
        true
    }
}

/// The best path at the head of any stream, which stream that is, and whether the path is one of its
/// `plainest`. An earlier stream wins a tie.
fn take_best(streams: &mut [Stream]) -> Option<(usize, Path, bool)> {
    let heads = streams.iter().enumerate().flat_map(|(index, stream)| {
        let paths = stream.plainest.iter().chain(&stream.next).enumerate();
        paths.map(move |(at, path)| (path.score.rank(), index, at))
    });
    let (_, index, at) = heads.min()?;
    let stream = &mut streams[index];
    match at < stream.plainest.len() {
        true => Some((index, stream.plainest.remove(at), true)),
        false => Some((index, stream.next.take()?, false)),
    }
}

/// Gives a path the parse that the grammar prefers for its sentence, if that costs the same.
fn adopt_parse(path: &mut Path, lane: &Lane, preferred: Path) {
    let grammar_cost = path.score.cost - path.input_cost(&lane.input);
    let mut pairs = preferred.words.iter().zip(&path.words);
    if preferred.words.len() == path.words.len()
        && (preferred.score.cost - grammar_cost).abs() < 1e-4
        && pairs.all(|(new, old)| old.link.is_some() || !new.is_garbage())
    {
        path.outputs = preferred.outputs;
        for (old, new) in path.words.iter_mut().zip(preferred.words) {
            (old.part, old.label, old.outputs) = (new.part, new.label, new.outputs);
        }
    }
}
