//! Decodes one whole utterance.

use super::confidence::Confidence;
use super::fuzzy::by_sound;
use super::halt::{Halt, TooManyStates, restarting};
use super::input::{Input, Unknown, Utterance};
use super::interpret::Interpreter;
use super::lane::{Lane, Workspace, with_workspace};
use super::nbest::{Ranking, plainer, spell_as_heard};
use super::prefix::Follower;
use super::search::{Request, walk};
use super::settings::Settings;
use super::spot::spot;
use super::why::explain;
use crate::base::words::Mode;
use crate::machine::network::{Active, Tables};
use crate::result::{Prefix, Recognition, Status};
use crate::semantics::TagClock;

pub(crate) fn too_many_states(settings: &Settings) -> String {
    format!(
        "the search needs more than {} states; --max-states raises the limit",
        settings.max_states
    )
}

/// `actives` is not empty.
pub(crate) fn recognise(
    actives: &[Active],
    settings: &Settings,
    utterance: Utterance<'_>,
) -> Recognition {
    let _clock = TagClock::start();
    let keep_edges = actives.len() > 1 || settings.nbest > 1;
    let request = |active, tables| Request {
        keep_edges,
        prune: settings.beam.is_some() || settings.max_active.is_some(),
        ..Request::new(tables, settings, Active::search_starts(active))
    };
    // The commonest case makes no list of one.
    let (one, many): ([Tables<'_>; 1], Vec<Tables<'_>>);
    let outcome = if let [only] = actives {
        one = [only.network.tables()];
        decode(&[request(only, &one[0])], utterance)
    } else {
        many = actives
            .iter()
            .map(|active| active.network.tables())
            .collect();
        let pairs = actives.iter().zip(&many);
        let requests: Vec<_> = pairs
            .map(|(active, tables)| request(active, tables))
            .collect();
        decode(&requests, utterance)
    };
    outcome.unwrap_or_else(|TooManyStates| Recognition::over_limit(too_many_states(settings)))
}

fn decode(
    requests: &[Request<'_>],
    utterance: Utterance<'_>,
) -> Result<Recognition, TooManyStates> {
    let settings = requests[0].settings;
    let mut result = match settings.spot {
        true => spot(requests, utterance, decode_whole)?,
        false => decode_whole(requests, utterance)?,
    };
    let has_no_match = result.status == Status::NoMatch;
    result.drop_below(settings.confidence_threshold());
    if settings.prefix {
        result.prefix = Some(prefix(requests, utterance)?);
    }
    if settings.show_why && (has_no_match || (settings.fuzzy && result.status == Status::NoMatch)) {
        // The result stands even if it is too costly to explain.
        result.why = explain(requests, utterance, &mut Lane::default())
            .ok()
            .map(Box::new);
    }
    Ok(result)
}

#[inline]
fn decode_whole(
    requests: &[Request<'_>],
    utterance: Utterance<'_>,
) -> Result<Recognition, TooManyStates> {
    with_workspace(requests.len(), |workspace| {
        if !requests[0].settings.fuzzy {
            return by_words(requests, utterance, workspace);
        }
        // Text that matches exactly is left alone, and keys have no sound.
        let mode_of = |request: &Request<'_>| request.tables.network.host().mode();
        let has_keys = requests
            .iter()
            .any(|request| mode_of(request) == Mode::Dtmf);
        let mut result = Recognition::new(Vec::new(), mode_of(&requests[0]));
        if utterance.lattice().is_none() || has_keys {
            result = by_words(requests, utterance, workspace)?;
        }
        if result.status == Status::NoMatch {
            let found = by_sound(requests, utterance, &mut workspace.lanes)?;
            if !found.is_empty() {
                result = Recognition::new(found, mode_of(&requests[0]));
            }
        }
        Ok(result)
    })
}

#[inline]
fn by_words(
    requests: &[Request<'_>],
    utterance: Utterance<'_>,
    workspace: &mut Workspace,
) -> Result<Recognition, TooManyStates> {
    let settings = requests[0].settings;
    for lane in &mut workspace.lanes {
        lane.search.reset(settings);
    }
    let mut result = match requests {
        [only] if !only.keep_edges => best_allowed(only, utterance, workspace)?,
        _ => restarting(|| n_best(requests, utterance, workspace))?,
    };
    let max_edits = settings.max_edits.unwrap_or(0);
    result.too_deep = result.status == Status::NoMatch
        && (workspace.lanes.iter().zip(requests))
            .any(|(lane, request)| lane.needs_more_depth(request, max_edits));
    Ok(result)
}

/// The budgets of edits to search with, in turn. Fewer edits always win, and a smaller budget is
/// far cheaper to search, so the whole budget is only used when it is needed.
fn edit_budgets(settings: &Settings) -> impl Iterator<Item = u32> {
    let most = settings.max_edits.unwrap_or(0);
    std::iter::successors(Some(0), move |&edits: &u32| {
        (edits < most).then(|| edits.saturating_add(1 + edits / 4).min(most))
    })
}

/// Only when the cheapest path is not the answer is the search run again, keeping the edges of the others.
#[inline]
fn best_allowed(
    request: &Request<'_>,
    utterance: Utterance<'_>,
    workspace: &mut Workspace,
) -> Result<Recognition, TooManyStates> {
    if let Some(result) = restarting(|| best(request, utterance, workspace))? {
        return Ok(result);
    }
    let requests = [Request {
        keep_edges: true,
        ..*request
    }];
    workspace.lanes[0].search.reset(request.settings);
    restarting(|| n_best(&requests, utterance, workspace))
}

/// `None` if a tag refuses the best parse, or if a lattice's best words cost more in their plainest reading.
fn best(
    request: &Request<'_>,
    utterance: Utterance<'_>,
    Workspace { lanes, spare, path }: &mut Workspace,
) -> Result<Option<Recognition>, Halt> {
    let (lane, lattice) = (&mut lanes[0], utterance.lattice());
    let (tables, settings) = (request.tables, request.settings);
    let mut interpretations = Vec::new();
    for max_edits in edit_budgets(settings) {
        let walks = |input: &Input| walk(request, input, path);
        let is_walked = lane.run_unless(request, utterance, max_edits, walks)?;
        if is_walked || lane.search.best_path(request, path)? {
            if let Some(plainer) = plainer(request, &lane.input, path, spare)? {
                if lattice.is_some() && plainer.score.rank() > path.score.rank() {
                    return Ok(None);
                }
                *path = plainer;
            }
            if !is_walked && lane.search.has_recombined {
                spell_as_heard(request, &lane.input, path, spare);
            }
            let confidence = Confidence::new(&lane.input, path, lattice, settings).of(&path.score);
            let interpreter = Interpreter {
                tables,
                input: &lane.input,
                utterance,
                settings,
            };
            let Some(interpretation) = interpreter.interpret(path, confidence) else {
                return Ok(None);
            };
            interpretations = vec![interpretation];
            break;
        }
    }
    let mode = tables.network.host().mode();
    Ok(Some(Recognition::new(interpretations, mode)))
}

fn n_best(
    requests: &[Request<'_>],
    utterance: Utterance<'_>,
    Workspace { lanes, spare, .. }: &mut Workspace,
) -> Result<Recognition, Halt> {
    let mut ranking = Ranking::new(requests, utterance);
    let mut search_all = || {
        for max_edits in edit_budgets(requests[0].settings) {
            for (request, lane) in requests.iter().zip(lanes.iter_mut()) {
                lane.run(request, utterance, max_edits)?;
            }
            ranking.gather(lanes, spare, max_edits)?;
            if ranking.is_full() {
                break;
            }
        }
        Ok(())
    };
    let truncated = match search_all() {
        Err(Halt::TooManyStates) if !ranking.found.is_empty() => true,
        Err(halt) => return Err(halt),
        Ok(()) => ranking.truncated,
    };
    let mut result = Recognition::new(ranking.found, requests[0].tables.network.host().mode());
    result.truncated = truncated;
    Ok(result)
}

/// The status is a fact about the grammar, so it comes from a search with no edits and no pruning.
fn prefix(requests: &[Request<'_>], utterance: Utterance<'_>) -> Result<Prefix, TooManyStates> {
    let (mut is_match, mut can_go_on) = (false, false);
    for request in requests {
        let (tables, settings) = (request.tables, request.settings);
        let request = &Request::new(tables, settings, request.starts);
        let (mut follower, unknown) = (Follower::new(request), Unknown::for_search(tables, 0));
        let mut unfinished =
            utterance.read_open(tables, settings, unknown, &mut follower.lane.input)?;
        let (matches, goes_on) = follower.status(request, unfinished.as_mut())?;
        is_match = is_match || (matches && follower.lane.allows(request, utterance, 0)?);
        can_go_on |= goes_on;
    }
    Ok(Prefix::new(is_match, can_go_on))
}
