//! The composition of CTC's topology, the spellings and the network, made only where the search goes.
//!
//! A state is a place in the grammar together with the token of the latest frame, since CTC reads that
//! token again as the same one. A place is a boundary between words, a node of a prefix tree inside a
//! word, or the inside of a word of GARBAGE. An *arc* takes a token. An *exit* ends a word and leads to
//! a boundary, whose arcs are those of its whole epsilon closure, so the search itself has none.
//!
//! The weights are pushed: a path's cost includes the least that the grammar has still to charge.

use std::ops::Range;

use hashbrown::HashMap;

use super::closure::{Closures, Reached};
use super::history::Word;
use super::model::Context;
use crate::base::words;
use crate::decode::halt::TooManyStates;
use crate::decode::id::id;
use crate::decode::matching::TreeNodeId;
use crate::decode::search::Point;
use crate::machine::Label;

id!(StateId indexes State);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Boundary {
    Start,
    /// After a word of one active grammar.
    After(u32, Point),
    /// After a match that has been spotted.
    Spotted,
}

/// A point of one active grammar that takes words, and so the root of a prefix tree.
#[derive(Clone, Copy)]
struct Root {
    active: u32,
    reached: Reached,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Between(BoundaryId),
    /// A root's index, and a node of its tree.
    InWord(u32, TreeNodeId),
    /// In a heard word that GARBAGE takes, on the way to a boundary.
    InGarbage(BoundaryId),
}

id!(BoundaryId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Boundary,
    Word,
    Garbage,
}

/// Where a state lies, when a match is spotted among other speech.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Before,
    Inside,
    After,
}

#[derive(Clone)]
pub(crate) struct State {
    pub(super) kind: Kind,
    pub(super) side: Side,
    pub token: u32,
    /// The least that the grammar has still to charge.
    pub cost_to_go: f64,
    /// What it costs to stop here. It is infinite but at a boundary that can be the end.
    pub final_cost: f64,
    /// At a boundary, the last ones are the separators.
    pub arcs: Range<u32>,
    /// That of the only arc, if there is just one.
    pub only_token: Option<u32>,
    /// A bit for the token of each arc into a word, modulo 64.
    token_bits: u64,
    /// The arcs into GARBAGE, which take whatever token the free path has.
    pub garbage: Range<u32>,
    pub exits: Range<u32>,
    /// Where a blank leads. There is none at the end of a word that starts no longer one.
    pub after_blank: Option<StateId>,
}

impl State {
    /// It may err toward yes.
    #[inline]
    pub fn has_word_arc(&self, token: u32) -> bool {
        self.token_bits >> (token % u64::BITS) & 1 == 1
    }
}

pub(super) struct Arc {
    pub token: u32,
    to: Option<StateId>,
    /// What it adds to a path's cost, which includes the cost to go. That after an arc into GARBAGE is left out.
    pub cost: f64,
}

pub(super) struct Exit {
    /// `None` for GARBAGE.
    pub word: Option<Word>,
    /// A hash of the word's text, which is the same in every grammar.
    pub hash: u64,
    /// What it adds to a path's cost, but for the boundary's cost to go.
    pub cost: f64,
    /// The same, with a lower bound on that.
    pub least_cost: f64,
    boundary: BoundaryId,
    to: Option<StateId>,
}

pub(super) struct Graph {
    pub states: Vec<State>,
    /// For each state, the search's own note of where its hypothesis was last put.
    pub slots: Vec<u32>,
    pub arcs: Vec<Arc>,
    /// Where each arc leads.
    places: Vec<Place>,
    pub exits: Vec<Exit>,
    state_of: HashMap<(Place, u32), StateId>,
    boundaries: Vec<Boundary>,
    boundary_of: HashMap<Boundary, BoundaryId>,
    roots: Vec<Root>,
    root_of: HashMap<(u32, Point), u32>,
    /// For each active grammar.
    closures: Vec<Closures>,
}

impl Graph {
    pub const START: StateId = StateId::new(0);

    pub fn new(context: &Context<'_>) -> Result<Self, TooManyStates> {
        let closures =
            (0..context.actives.len() as u32).map(|it| Closures::new(&context.request(it)));
        let mut graph = Self {
            states: Vec::new(),
            slots: Vec::new(),
            arcs: Vec::new(),
            places: Vec::new(),
            exits: Vec::new(),
            state_of: HashMap::new(),
            boundaries: Vec::new(),
            boundary_of: HashMap::new(),
            roots: Vec::new(),
            root_of: HashMap::new(),
            closures: closures.collect::<Result<_, _>>()?,
        };
        let start = graph.boundary(Boundary::Start);
        graph.state(context, Place::Between(start), context.alphabet.blank)?;
        Ok(graph)
    }

    /// What counts toward the limit of states.
    pub fn size(&self) -> usize {
        self.states.len() + self.arcs.len() + self.exits.len()
    }

    /// Whether a word, or more of one, can follow.
    pub fn can_go_on(&self, id: StateId, context: &Context<'_>) -> bool {
        let state = &self.states[id];
        let loops = match state.kind {
            Kind::Boundary => context.alphabet.separators.len(),
            _ => 0,
        };
        state.arcs.len() > loops
            || (state.kind == Kind::Garbage && state.side != Side::After)
            || state
                .garbage
                .clone()
                .any(|arc| match self.places[arc as usize] {
                    Place::InGarbage(to) => self.boundaries[to.index()] != Boundary::Spotted,
                    _ => false,
                })
    }

    #[inline]
    pub fn after_arc(
        &mut self,
        context: &Context<'_>,
        index: u32,
    ) -> Result<StateId, TooManyStates> {
        let Arc { to, token, .. } = self.arcs[index as usize];
        if let Some(to) = to {
            return Ok(to);
        }
        let to = self.state(context, self.places[index as usize], token)?;
        self.arcs[index as usize].to = Some(to);
        Ok(to)
    }

    /// The boundary's state for a blank. The caller knows the token that the word ended with.
    #[inline]
    pub fn after_exit(
        &mut self,
        context: &Context<'_>,
        index: u32,
    ) -> Result<StateId, TooManyStates> {
        let Exit { to, boundary, .. } = self.exits[index as usize];
        if let Some(to) = to {
            return Ok(to);
        }
        let to = self.state(context, Place::Between(boundary), context.alphabet.blank)?;
        self.exits[index as usize].to = Some(to);
        Ok(to)
    }

    /// The states of one place share its arcs and exits, which are made with the state for a blank.
    #[cold]
    fn state(
        &mut self,
        context: &Context<'_>,
        place: Place,
        token: u32,
    ) -> Result<StateId, TooManyStates> {
        if let Some(&known) = self.state_of.get(&(place, token)) {
            return Ok(known);
        }
        let state = if token == context.alphabet.blank {
            self.expand(context, place)?
        } else {
            let after_blank = self.state(context, place, context.alphabet.blank)?;
            State {
                token,
                ..self.states[after_blank].clone()
            }
        };
        if self.size() > context.settings.max_states as usize {
            return Err(TooManyStates);
        }
        let id = StateId::new(self.states.len());
        self.states.push(state);
        self.slots.push(0);
        self.state_of.insert((place, token), id);
        Ok(id)
    }

    fn expand(&mut self, context: &Context<'_>, place: Place) -> Result<State, TooManyStates> {
        let (first_arc, first_exit) = (self.arcs.len() as u32, self.exits.len() as u32);
        let mut state = State {
            kind: Kind::Word,
            side: Side::Inside,
            token: context.alphabet.blank,
            cost_to_go: 0.0,
            final_cost: f64::INFINITY,
            arcs: first_arc..first_arc,
            only_token: None,
            token_bits: 0,
            garbage: first_arc..first_arc,
            exits: first_exit..first_exit,
            after_blank: Some(StateId::new(self.states.len())),
        };
        match place {
            Place::Between(id) => {
                (state.kind, state.side) = (Kind::Boundary, self.side_of(context, id));
                self.expand_boundary(context, id, &mut state)?;
            }
            Place::InWord(root, node) => {
                state.cost_to_go = self.add_arcs(context, root, node, 0.0);
                self.add_exits(context, self.roots[root as usize], node, state.cost_to_go);
                state.arcs.end = self.arcs.len() as u32;
                self.finish_word_arcs(&mut state);
                state
                    .after_blank
                    .take_if(|_| self.arcs.len() as u32 == first_arc);
            }
            Place::InGarbage(boundary) => {
                (state.kind, state.side) = (Kind::Garbage, self.side_of(context, boundary));
                let after = self.state(context, Place::Between(boundary), state.token)?;
                state.cost_to_go = self.states[after].cost_to_go;
                // The boundary may have been made just now.
                state.arcs.start = self.arcs.len() as u32;
                state.exits.start = self.exits.len() as u32;
                state.after_blank = None;
                self.exits.push(Exit {
                    word: None,
                    hash: 0,
                    cost: -state.cost_to_go,
                    least_cost: 0.0,
                    boundary,
                    to: Some(after),
                });
            }
        }
        (state.arcs.end, state.exits.end) = (self.arcs.len() as u32, self.exits.len() as u32);
        if let [only] = &self.arcs[state.arcs.start as usize..] {
            state.only_token = Some(only.token);
        }
        Ok(state)
    }

    fn side_of(&self, context: &Context<'_>, id: BoundaryId) -> Side {
        match self.boundaries[id.index()] {
            Boundary::Start if context.settings.spot => Side::Before,
            Boundary::Spotted => Side::After,
            _ => Side::Inside,
        }
    }

    fn expand_boundary(
        &mut self,
        context: &Context<'_>,
        id: BoundaryId,
        state: &mut State,
    ) -> Result<(), TooManyStates> {
        let mut roots: Vec<Root> = match self.boundaries[id.index()] {
            Boundary::Start => ((0..).zip(&self.closures))
                .flat_map(|(active, it)| {
                    it.of_start
                        .iter()
                        .map(move |&reached| Root { active, reached })
                })
                .collect(),
            Boundary::After(active, point) => {
                let request = context.request(active);
                let closure = self.closures[active as usize].of(&request, point)?;
                closure
                    .into_iter()
                    .map(|reached| Root { active, reached })
                    .collect()
            }
            Boundary::Spotted => Vec::new(),
        };
        let ends = roots.extract_if(.., |root| root.reached.point == Point::END);
        let cost_of_end = ends.fold(f64::INFINITY, |least, end| least.min(end.reached.cost));
        state.final_cost = match state.side {
            // The empty sentence can be spotted in anything, and so tells nothing.
            Side::Before => f64::INFINITY,
            Side::Inside => cost_of_end,
            Side::After => 0.0,
        };
        let mut least = state.final_cost;
        for root in &roots {
            least = least.min(self.add_garbage_arcs(context, root));
        }
        if state.side == Side::Before {
            self.add_garbage_arc(context, Boundary::Start, 0.0);
        } else if context.settings.spot && state.final_cost.is_finite() {
            self.add_garbage_arc(context, Boundary::Spotted, state.final_cost);
        }
        state.garbage.end = self.arcs.len() as u32;
        state.arcs.start = state.garbage.end;
        for root in roots {
            let new = self.roots.len() as u32;
            let index = *self
                .root_of
                .entry((root.active, root.reached.point))
                .or_insert(new);
            self.roots.extend((index == new).then_some(root));
            self.add_arcs(context, index, TreeNodeId::ROOT, root.reached.cost);
        }
        state.arcs.end = self.arcs.len() as u32;
        let into_words = self.arcs[state.arcs.start as usize..].iter();
        state.cost_to_go = into_words.fold(least, |least, arc| least.min(arc.cost));
        self.finish_word_arcs(state);
        for index in state.garbage.clone() {
            self.arcs[index as usize].cost -= state.cost_to_go;
        }
        for &token in &context.alphabet.separators {
            self.add_arc(token, 0.0, Place::Between(id));
        }
        Ok(())
    }

    /// Takes the state's own cost to go off the costs of its arcs, and notes their tokens.
    fn finish_word_arcs(&mut self, state: &mut State) {
        for arc in &mut self.arcs[state.arcs.start as usize..state.arcs.end as usize] {
            arc.cost -= state.cost_to_go;
            state.token_bits |= 1 << (arc.token % u64::BITS);
        }
    }

    fn add_arc(&mut self, token: u32, cost: f64, place: Place) {
        let to = None;
        self.arcs.push(Arc { token, to, cost });
        self.places.push(place);
    }

    /// Gives the least cost to go by way of any of them.
    fn add_garbage_arcs(&mut self, context: &Context<'_>, &Root { active, reached }: &Root) -> f64 {
        let (view, mut least) = (
            context.tables[active as usize].view(reached.part),
            f64::INFINITY,
        );
        let arcs = view.arcs_in(view.word_arcs(reached.point.state));
        for (_, arc) in arcs.take_while(|(_, arc)| arc.label == Label::GARBAGE) {
            least = least.min(reached.cost + cost_to_go(context, active, &reached, arc.next));
            let to = Boundary::After(active, reached.point.after_word(arc));
            self.add_garbage_arc(context, to, reached.cost);
        }
        least
    }

    fn add_garbage_arc(&mut self, context: &Context<'_>, to: Boundary, cost: f64) {
        let place = Place::InGarbage(self.boundary(to));
        self.add_arc(context.alphabet.blank, cost, place);
    }

    /// Adds an arc for each token that leads on from a node, of this cost and the cost to go after it.
    /// Gives the node's own cost to go.
    fn add_arcs(&mut self, context: &Context<'_>, root: u32, from: TreeNodeId, cost: f64) -> f64 {
        let Root { active, reached } = self.roots[root as usize];
        let tree = context.tree(active, reached.part, reached.point.state);
        let scale = context.settings.grammar_scale;
        let cost_to_go =
            |node| scale * f64::from(tree.node(node).cost_to_go) + reached.callers_cost;
        context.alphabet.each_step(tree, from, |token, node| {
            let estimate = cost + cost_to_go(node);
            if estimate.is_finite() {
                self.add_arc(token, estimate, Place::InWord(root, node));
            }
        });
        cost_to_go(from)
    }

    fn add_exits(
        &mut self,
        context: &Context<'_>,
        Root { active, reached }: Root,
        node: TreeNodeId,
        own_cost_to_go: f64,
    ) {
        let (part, request) = (reached.part, context.request(active));
        let view = request.tables.view(part);
        for &index in context.tree(active, part, reached.point.state).ends(node) {
            let arc = &view.arcs[index as usize];
            let cost = request.cost_of(arc) + context.settings.word_penalty.unwrap_or(0.0)
                - own_cost_to_go;
            let boundary = self.boundary(Boundary::After(active, reached.point.after_word(arc)));
            self.exits.push(Exit {
                word: Some(Word::Grammar {
                    active,
                    part,
                    label: arc.label,
                }),
                hash: words::hash(view.word_of(arc.label).as_bytes()),
                cost,
                least_cost: cost + cost_to_go(context, active, &reached, arc.next),
                boundary,
                to: None,
            });
        }
    }

    fn boundary(&mut self, boundary: Boundary) -> BoundaryId {
        *self.boundary_of.entry(boundary).or_insert_with(|| {
            self.boundaries.push(boundary);
            BoundaryId::new(self.boundaries.len() - 1)
        })
    }
}

/// From a state of the unit that `reached` lies in, to the end of the match.
fn cost_to_go(context: &Context<'_>, active: u32, reached: &Reached, state: u32) -> f64 {
    let costs = context.actives[active as usize]
        .network
        .costs_to_go(reached.part);
    match costs[state as usize] {
        f32::INFINITY => f64::INFINITY,
        cost => context.settings.grammar_scale * f64::from(cost) + reached.callers_cost,
    }
}
