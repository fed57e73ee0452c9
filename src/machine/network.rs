//! A machine with the machines bound to its slots. Each is a *part*, and none is ever copied: a call
//! of a slot is redirected as it is followed.

use std::sync::{Arc as Shared, OnceLock};

use crate::base::limits::UNLIMITED_DEPTH;
use crate::machine::cost_to_go::costs_to_go;
use crate::machine::derived::Derived;
use crate::machine::{ANY_UNIT, Machine, View};

#[derive(Clone)]
pub(crate) struct Part {
    pub machine: Shared<Machine>,
    /// For each filled slot, its unit and the part that fills it.
    fillers: Vec<(u32, u32)>,
    /// The machine's own, unless it has none and one was given when it was opened.
    max_depth: u32,
}

impl Part {
    #[inline]
    fn depth_limit(&self) -> Option<u32> {
        Some(self.max_depth)
            .filter(|&depth| self.machine.header.has_bounded_calls && depth != UNLIMITED_DEPTH)
    }
}

pub(crate) struct Network {
    /// The host comes first.
    pub parts: Vec<Part>,
    bound: Vec<(u32, Shared<Network>)>,
    /// For each part. Only a search that prunes needs them.
    costs_to_go: OnceLock<Vec<Shared<[f32]>>>,
    pub derived: Derived,
}

/// Entry rules of one network that compete by cost alone. Of two actives that accept the same
/// words, the earlier wins.
#[derive(Clone)]
pub(crate) struct Active {
    pub network: Shared<Network>,
    /// The entry state of the one rule that is active, or `None` for the default rules.
    pub rule: Option<u32>,
}

impl Active {
    /// Where a search starts. The compiler may have merged many default rules into a few states.
    #[inline]
    pub fn search_starts(&self) -> &[u32] {
        match &self.rule {
            Some(state) => std::slice::from_ref(state),
            None => self.network.host().default_starts(),
        }
    }

    /// One state for each active rule.
    pub fn entry_states(&self) -> Vec<u32> {
        let entries = self.network.host().header.entries.iter();
        let defaults = entries.filter(|entry| entry.default);
        (self.rule).map_or_else(
            || defaults.map(|entry| entry.state).collect(),
            |state| vec![state],
        )
    }
}

impl Network {
    pub fn new(machine: Machine) -> Self {
        let max_depth = machine.header.max_depth;
        Self::with_bindings(Shared::new(machine), max_depth, Vec::new())
    }

    /// This network with another limit on the depth of its host's bounded calls.
    pub fn with_max_depth(&self, max_depth: u32) -> Self {
        Self::with_bindings(self.parts[0].machine.clone(), max_depth, self.bound.clone())
    }

    /// This network with one slot filled, whatever filled it before.
    pub fn bind(&self, unit: u32, filler: Shared<Network>) -> Self {
        let others = self
            .bound
            .iter()
            .filter(|(other, _)| *other != unit)
            .cloned();
        Self::with_bindings(
            self.parts[0].machine.clone(),
            self.parts[0].max_depth,
            others.chain([(unit, filler)]).collect(),
        )
    }

    fn with_bindings(
        machine: Shared<Machine>,
        max_depth: u32,
        bound: Vec<(u32, Shared<Network>)>,
    ) -> Self {
        let mut parts = vec![Part {
            machine,
            fillers: Vec::new(),
            max_depth,
        }];
        for (unit, filler) in &bound {
            let first = parts.len() as u32;
            parts[0].fillers.push((*unit, first));
            parts.extend(filler.parts.iter().map(|part| {
                Part {
                    machine: part.machine.clone(),
                    max_depth: part.max_depth,
                    fillers: part
                        .fillers
                        .iter()
                        .map(|&(unit, part)| (unit, first + part))
                        .collect(),
                }
            }));
        }
        Self {
            parts,
            bound,
            costs_to_go: OnceLock::new(),
            derived: Derived::default(),
        }
    }

    pub fn host(&self) -> &Machine {
        &self.parts[0].machine
    }

    /// A filler that declares no language, such as a word list, has its host's.
    pub fn language_of(&self, part: u32) -> Option<&str> {
        let declared = |part: u32| self.parts[part as usize].machine.header.language.as_deref();
        declared(part).or(declared(0))
    }

    pub fn any(&self, holds: impl Fn(&Machine) -> bool) -> bool {
        self.parts.iter().any(|part| holds(&part.machine))
    }

    pub fn may_refuse(&self) -> bool {
        self.any(Machine::may_refuse)
    }

    /// Whether any call can be closed for nesting too deeply.
    #[inline]
    pub fn limits_depth(&self) -> bool {
        self.parts.iter().any(|part| part.depth_limit().is_some())
    }

    /// Whether it has infinitely many stacks of calls.
    pub fn nests_without_limit(&self) -> bool {
        (self.parts.iter())
            .any(|part| part.machine.header.has_bounded_calls && part.depth_limit().is_none())
    }

    /// For each state of a part, the least cost from there to its unit's return.
    #[inline]
    pub fn costs_to_go(&self, part: u32) -> &[f32] {
        &self.all_costs_to_go()[part as usize]
    }

    /// A filler's are kept with the filler, so binding a large list again does not compute them again.
    fn all_costs_to_go(&self) -> &[Shared<[f32]>] {
        self.costs_to_go.get_or_init(|| {
            let cost_of_slot = |unit: u32| {
                let (_, filler) = self.bound.iter().find(|(slot, _)| *slot == unit)?;
                let starts = filler.host().default_starts().iter();
                let costs = starts.map(|&state| filler.costs_to_go(0)[state as usize]);
                Some(costs.fold(f32::INFINITY, f32::min))
            };
            let host = costs_to_go(&self.host().view(), cost_of_slot).into();
            let fillers = self
                .bound
                .iter()
                .flat_map(|(_, filler)| filler.all_costs_to_go());
            [host].into_iter().chain(fillers.cloned()).collect()
        })
    }

    pub fn tables(&self) -> Tables<'_> {
        Tables {
            network: self,
            host: self.host().view(),
            fillers: self.parts[1..]
                .iter()
                .map(|part| part.machine.view())
                .collect(),
        }
    }
}

/// The tables of every part of a network.
pub(crate) struct Tables<'n> {
    pub network: &'n Network,
    host: View<'n>,
    fillers: Vec<View<'n>>,
}

impl<'n> Tables<'n> {
    #[inline]
    pub fn view(&self, part: u32) -> &View<'n> {
        part.checked_sub(1)
            .map_or(&self.host, |filler| &self.fillers[filler as usize])
    }

    pub fn machine(&self, part: u32) -> &'n Machine {
        &self.network.parts[part as usize].machine
    }

    /// How deeply a part's bounded calls may nest, if it has any and they have a limit.
    #[inline]
    pub fn depth_limit(&self, part: u32) -> Option<u32> {
        self.network.parts[part as usize].depth_limit()
    }

    /// The part and unit that a call in `part` runs. A slot's filler is run as [`ANY_UNIT`].
    #[inline]
    pub fn callee(&self, part: u32, unit: u32) -> (u32, u32) {
        let fillers = &self.network.parts[part as usize].fillers;
        let filler = fillers.iter().find(|(slot, _)| *slot == unit);
        filler.map_or((part, unit), |&(_, filler)| (filler, ANY_UNIT))
    }

    /// The states at which a callee starts.
    #[inline]
    pub fn starts(&self, part: u32, unit: u32) -> &'n [u32] {
        match unit {
            ANY_UNIT => self.machine(part).default_starts(),
            _ => std::slice::from_ref(&self.view(part).units[unit as usize]),
        }
    }
}
