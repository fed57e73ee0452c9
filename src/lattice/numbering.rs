//! Gives dense indices to the arbitrary numbers by which a file names its nodes.

use hashbrown::HashMap;

const UNSEEN: u32 = u32::MAX;

/// Indices go in order of first appearance.
#[derive(Clone, Debug)]
pub(super) struct Numbering {
    /// Indexed by name, for the names below `direct_limit`.
    direct: Vec<u32>,
    direct_limit: usize,
    sparse: HashMap<u32, u32>,
    names: Vec<u32>,
}

impl Numbering {
    /// `direct_limit` should follow the input's size, so that a huge name costs no memory.
    pub fn new(direct_limit: usize) -> Self {
        Self {
            direct: Vec::new(),
            direct_limit,
            sparse: HashMap::new(),
            names: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn index(&mut self, name: u32) -> u32 {
        match self.direct.get(name as usize) {
            Some(&index) if index != UNSEEN => index,
            _ => self.look_up_or_add(name),
        }
    }

    fn look_up_or_add(&mut self, name: u32) -> u32 {
        let (slot, fresh) = (name as usize, self.names.len() as u32);
        let index = if slot < self.direct_limit {
            if slot >= self.direct.len() {
                self.direct
                    .resize(self.direct_limit.min(2 * slot + 64), UNSEEN);
            }
            self.direct[slot] = fresh;
            fresh
        } else {
            *self.sparse.entry(name).or_insert(fresh)
        };
        if index == fresh {
            self.names.push(name);
        }
        index
    }

    /// The name of each index.
    pub fn names(&self) -> &[u32] {
        &self.names
    }
}
