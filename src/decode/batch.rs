//! Decodes many texts, faster than one at a time if the grammar is a large list.
//!
//! Such a grammar does not fit the processor's cache, and waiting for memory is half of the time. So the
//! texts of a group go through each stage together, and their waits overlap. That serves the texts that
//! can be [walked](super::search::walk). Any other is decoded by itself.

use std::ops::{ControlFlow, Range};

use super::input::{Input, Utterance};
use super::interpret::Interpreter;
use super::recognise::recognise;
use super::search::{Path, Request, Walk};
use super::settings::Settings;
use crate::machine::network::Active;
use crate::result::Recognition;
use crate::semantics::TagClock;

const GROUP: usize = 16;
/// A longer text is no entry of a list, and every text of a group would keep the room for it.
const MAX_TEXT_BYTES: usize = 1 << 10;

#[derive(Default)]
struct Member {
    input: Input,
    path: Path,
    is_match: bool,
}

#[derive(Default)]
struct Group {
    members: [Member; GROUP],
    /// Those that are under way, each with its member's index and its next arcs.
    walks: Vec<(usize, Walk, Range<u32>)>,
    outputs: Vec<u32>,
    scratch: [Vec<u32>; 2],
}

/// Gives `each` what [`recognise`] does for each text, in order.
pub(crate) fn recognise_texts(
    actives: &[Active],
    settings: &Settings,
    mut texts: &[&str],
    each: &mut dyn FnMut(Recognition),
) {
    let alone = |text| recognise(actives, settings, Utterance::Text(text));
    if let [active] = actives
        && settings.nbest == 1
        && !(settings.spot || settings.prefix)
        && texts.len() >= GROUP
    {
        let tables = active.network.tables();
        let request = &Request::new(&tables, settings, active.search_starts());
        let mut group = Group::default();
        while let Some(some) = texts.split_off(..GROUP) {
            group.read(request, some);
            group.walk(request);
            group.warm_parses(request);
            for (member, text) in group.members.iter().zip(some) {
                each((member.recognition(request, text)).unwrap_or_else(|| alone(text)));
            }
            // Such a grammar has choices, and the walks would only be wasted.
            if !group.members.iter().any(|member| member.is_match) {
                break;
            }
        }
    }
    texts.iter().for_each(|text| each(alone(text)));
}

impl Group {
    fn read(&mut self, request: &Request<'_>, texts: &[&str]) {
        let (tables, max_nodes) = (request.tables, request.settings.max_states);
        for (index, (member, text)) in self.members.iter_mut().zip(texts).enumerate() {
            member.is_match = false;
            if text.len() <= MAX_TEXT_BYTES
                && (member.input.split_as_written(tables, text, max_nodes)).is_ok()
                && let Some(walk) = Walk::start(request, &mut member.path)
            {
                self.walks.push((index, walk, 0..0));
            }
        }
        for part in 0..tables.network.parts.len() as u32 {
            let inputs = self.walks.iter().map(|it| &self.members[it.0].input);
            let words = inputs.flat_map(Input::words_to_look_up);
            tables.view(part).warm_words(words, &mut self.scratch[0]);
        }
        for (index, ..) in &self.walks {
            self.members[*index].input.look_up(tables);
        }
    }

    fn walk(&mut self, request: &Request<'_>) {
        while !self.walks.is_empty() {
            for (_, walk, arcs) in &mut self.walks {
                *arcs = walk.arcs(request);
            }
            for (_, walk, arcs) in &self.walks {
                request.tables.view(walk.part).warm_arcs(arcs.clone());
            }
            self.walks.retain_mut(|(index, walk, arcs)| {
                let member = &mut self.members[*index];
                let flow = walk.step(request, arcs.clone(), &member.input, &mut member.path);
                member.is_match = flow == Some(ControlFlow::Break(()));
                flow == Some(ControlFlow::Continue(()))
            });
        }
    }

    fn warm_parses(&mut self, request: &Request<'_>) {
        for part in 0..request.tables.network.parts.len() as u32 {
            self.outputs.clear();
            for member in self.members.iter().filter(|member| member.is_match) {
                let own = member.path.outputs.iter().filter(|it| it.0 == part);
                self.outputs.extend(own.map(|&(_, output)| output));
            }
            (request.tables.view(part)).warm_outputs(&self.outputs, &mut self.scratch);
        }
    }
}

impl Member {
    /// There is none if the walk failed, or if a tag refuses its parse.
    fn recognition(&self, request: &Request<'_>, text: &str) -> Option<Recognition> {
        if !self.is_match {
            return None;
        }
        let _clock = TagClock::start();
        let interpreter = Interpreter {
            tables: request.tables,
            input: &self.input,
            utterance: Utterance::Text(text),
            settings: request.settings,
        };
        let found = vec![interpreter.interpret(&self.path, 1.0)?];
        Some(Recognition::new(
            found,
            request.tables.network.host().mode(),
        ))
    }
}
