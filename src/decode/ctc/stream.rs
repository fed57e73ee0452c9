//! Decodes frames as they come, or a whole matrix at once.

use std::sync::{Mutex, MutexGuard, PoisonError};

use super::active::Hypothesis;
use super::beam::Beam;
use super::confidence;
use super::frame::Frame;
use super::free_path::FreePath;
use super::graph::Graph;
use super::limits::Limits;
use super::model::{Context, Model, text_of};
use super::results::{Ranked, Results};
use crate::decode::halt::TooManyStates;
use crate::decode::recognise::too_many_states;
use crate::decode::settings::Settings;
use crate::lattice::Matrix;
use crate::result::{Prefix, Recognition};

/// When tags refuse the sentences that were kept, or give them all one value, a whole matrix is
/// searched again with this many times as many, up to `MAX_SENTENCES`.
const MORE_SENTENCES: usize = 8;
const MAX_SENTENCES: usize = 512;
/// The prefix status heeds the paths whose acoustic cost is within this of the best path's.
const NEARLY_BEST: f64 = 2.0;
/// Later words can make up for a poor start, so a prefix is dead only this far below the threshold.
const DEAD_SHARE: f64 = 0.01;

#[derive(Clone)]
pub(crate) enum Failure {
    /// What is wrong with the matrix.
    Input(String),
    TooManyStates,
}

impl From<TooManyStates> for Failure {
    fn from(_: TooManyStates) -> Self {
        Failure::TooManyStates
    }
}

impl Failure {
    pub fn in_file(self, file: &str) -> Self {
        match self {
            Failure::Input(message) => Failure::Input(format!("{file}: {message}")),
            other => other,
        }
    }

    pub fn recognition(&self, settings: &Settings) -> Recognition {
        match self {
            Failure::Input(message) => Recognition::failed(message),
            Failure::TooManyStates => Recognition::over_limit(too_many_states(settings)),
        }
    }
}

/// Every call must be given the same context. After a failure it cannot go on.
pub(crate) struct Stream {
    frame: Frame,
    beam: Beam,
}

impl Stream {
    pub fn new(context: &Context<'_>) -> Result<Self, Failure> {
        let limits = Limits::new(context);
        Ok(Self::on(Graph::new(context)?, context, limits))
    }

    fn on(graph: Graph, context: &Context<'_>, limits: Limits) -> Self {
        Self {
            frame: Frame::new(context.alphabet.columns(), context.alphabet.blank),
            beam: Beam::new(context, graph, limits),
        }
    }

    pub fn frames(&self) -> usize {
        self.frame.count as usize
    }

    pub fn push(&mut self, context: &Context<'_>, matrix: &Matrix<'_>) -> Result<(), Failure> {
        (context
            .alphabet
            .check_shape(matrix.frames(), matrix.columns()))
        .map_err(Failure::Input)?;
        for row in 0..matrix.frames() {
            self.frame.read(matrix, row).map_err(Failure::Input)?;
            self.beam.advance(context, &self.frame)?;
        }
        Ok(())
    }

    /// Searches the last frames, which may have been waiting for more.
    pub fn end(&mut self, context: &Context<'_>) -> Result<(), Failure> {
        Ok(self.beam.flush(context)?)
    }

    /// The status of the best path so far.
    pub fn status(&mut self, context: &Context<'_>) -> Result<Prefix, Failure> {
        let settled = self.beam.settled(context)?;
        let least_fit = DEAD_SHARE * context.settings.matrix_threshold();
        let Some(best) = best_of(&settled).filter(|best| self.fit(context, best) >= least_fit)
        else {
            return Ok(Prefix::Dead);
        };
        // The grammar's costs say how likely a sentence is, and not whether it is over. So they are left
        // out, unless there is GARBAGE, which fits anything.
        let graph = &self.beam.graph;
        let is_near = |it: &&Hypothesis| match context.has_garbage() {
            true => it.paths.cost <= best.paths.cost + NEARLY_BEST * context.acoustic_scale(),
            false => it.paths.misfit <= best.paths.misfit + NEARLY_BEST,
        };
        let near = || settled.iter().filter(is_near);
        Ok(Prefix::new(
            near().any(|it| graph.states[it.state].final_cost.is_finite()),
            near().any(|it| graph.can_go_on(it.state, context)),
        ))
    }

    fn fit(&self, context: &Context<'_>, hypothesis: &Hypothesis) -> f64 {
        let sentence = self.beam.active.history.sentences(&hypothesis.paths).next();
        sentence.map_or(0.0, |sentence| {
            confidence::fit_of_prefix(context, &self.beam.free_path, &sentence)
        })
    }

    /// The whole words of the best path so far, which need not be a whole sentence.
    pub fn words(&mut self, context: &Context<'_>) -> Result<Vec<String>, Failure> {
        let settled = self.beam.settled(context)?;
        let sentence = best_of(&settled)
            .and_then(|best| self.beam.active.history.sentences(&best.paths).next());
        let words = sentence.iter().flat_map(|sentence| &sentence.words);
        Ok(words
            .map(|word| text_of(context, &self.beam.free_path, word))
            .collect())
    }

    /// The result if the utterance ended here.
    pub fn recognition(&mut self, context: &Context<'_>) -> Result<Recognition, Failure> {
        Ok(self.rank(context)?.0)
    }

    /// Also gives the limits of a search that could do better, if there are any.
    fn rank(&mut self, context: &Context<'_>) -> Result<(Recognition, Option<Limits>), Failure> {
        let (settled, limits) = (self.beam.settled(context)?, self.beam.limits);
        let complete = self.beam.complete(&settled);
        let (history, free_path) = (&self.beam.active.history, &self.beam.free_path);
        let sentences = complete.iter().flat_map(|paths| history.sentences(paths));
        let results = Results::new(context, free_path, self.frame.free_cost());
        let Ranked {
            mut recognition,
            wants_more,
        } = results.rank(sentences.collect());
        recognition.truncated = wants_more && complete.is_some_and(|paths| history.is_full(&paths));
        let max_sentences = limits.max_sentences.saturating_mul(MORE_SENTENCES);
        let could_pass = |best| self.fit(context, best) >= context.settings.matrix_threshold();
        let wider = if recognition.truncated && max_sentences <= MAX_SENTENCES {
            Some(Limits {
                max_sentences,
                ..limits
            })
        } else if complete.is_none() && best_of(&settled).is_some_and(could_pass) {
            limits.widened()
        } else {
            None
        };
        Ok((recognition, wider))
    }
}

/// Of equals, the last is one whose word has ended.
fn best_of(settled: &[Hypothesis]) -> Option<&Hypothesis> {
    settled
        .iter()
        .rev()
        .min_by_key(|it| (it.paths.cost * 1e4).round() as i128)
}

/// The graphs that earlier matrices have built with one context, for the next ones to go on with.
#[derive(Default)]
pub(crate) struct SpareGraphs(Mutex<Vec<Graph>>);

impl SpareGraphs {
    /// A larger graph, of about 15 MB, is dropped.
    const MAX_SIZE: usize = 1 << 18;

    fn lock(&self) -> MutexGuard<'_, Vec<Graph>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The result is the same whichever graph it gets.
pub(crate) fn recognise_matrix(
    context: &Context<'_>,
    spares: &SpareGraphs,
    matrix: &Matrix<'_>,
) -> Result<Recognition, Failure> {
    let spare = spares.lock().pop();
    let (recognition, graph) = match spare.map(|graph| search(context, graph, matrix)) {
        // What earlier matrices built must not count toward this one's limit.
        None | Some(Err(Failure::TooManyStates)) => search(context, Graph::new(context)?, matrix)?,
        Some(outcome) => outcome?,
    };
    if graph.size() <= SpareGraphs::MAX_SIZE {
        spares.lock().push(graph);
    }
    Ok(recognition)
}

fn search(
    context: &Context<'_>,
    mut graph: Graph,
    matrix: &Matrix<'_>,
) -> Result<(Recognition, Graph), Failure> {
    let mut limits = Limits::new(context);
    loop {
        let mut stream = Stream::on(graph, context, limits);
        stream.push(context, matrix)?;
        stream.end(context)?;
        match stream.rank(context)? {
            (_, Some(wider)) => (limits, graph) = (wider, stream.beam.graph),
            (mut recognition, None) => {
                if context.settings.prefix {
                    recognition.prefix = Some(stream.status(context)?);
                }
                return Ok((recognition, stream.beam.graph));
            }
        }
    }
}

/// What the model hears without a grammar, if its tokens are letters or word pieces.
pub(crate) fn free_text(model: &Model, matrix: &Matrix<'_>) -> Option<String> {
    let alphabet = Some(&model.alphabet).filter(|alphabet| !alphabet.has_lexicon())?;
    alphabet
        .check_shape(matrix.frames(), matrix.columns())
        .ok()?;
    let (mut frame, mut free_path) = (
        Frame::new(alphabet.columns(), alphabet.blank),
        FreePath::default(),
    );
    for row in 0..matrix.frames() {
        frame.read(matrix, row).ok()?;
        free_path.push(alphabet, &frame);
    }
    Some(free_path.text(alphabet, 0..free_path.words.len()))
}
