//! Takes several frames that are almost surely blank as one.
//!
//! Most frames are like that, and a path puts a token in one only where the model missed a sound. Each
//! token of a pool has its least cost in any of the frames. So a path that takes one token in a pool
//! costs what its best alignment does, and only paths that need more than one are lost.

use super::frame::Frame;

/// The blank must be twenty times as likely as any token.
const MIN_TOKEN_COST: f32 = 3.0;
/// A pool is as long as the silence before it, within these bounds.
const MIN_FRAMES: u32 = 4;
const MAX_FRAMES: u32 = 16;
/// A search with no more hypotheses than this is quick enough to take a short silence frame by frame.
const MAX_UNPOOLED: usize = 24;
const MAX_SHORT_SILENCE: u32 = 8;

#[derive(Default)]
pub(super) struct Pool {
    pub costs: Vec<f32>,
    pub least_token_cost: f32,
    /// How many frames it holds.
    pub frames: u32,
    /// The frames in a row that could be pooled, up to the latest.
    silence: u32,
}

impl Pool {
    /// Must be told of every frame.
    pub fn suits(&mut self, frame: &Frame, hypotheses: usize) -> bool {
        let suits = frame.least_token_cost > MIN_TOKEN_COST;
        self.silence = if suits { self.silence + 1 } else { 0 };
        suits && (self.frames > 0 || hypotheses > MAX_UNPOOLED || self.silence > MAX_SHORT_SILENCE)
    }

    pub fn add(&mut self, frame: &Frame) {
        if self.frames == 0 {
            self.costs.clone_from(&frame.costs);
            self.least_token_cost = frame.least_token_cost;
        } else {
            for (least, &cost) in self.costs.iter_mut().zip(&frame.costs) {
                *least = if cost < *least { cost } else { *least };
            }
            self.least_token_cost = self.least_token_cost.min(frame.least_token_cost);
        }
        self.frames += 1;
    }

    pub fn is_full(&self) -> bool {
        self.frames >= (self.silence - self.frames).clamp(MIN_FRAMES, MAX_FRAMES)
    }
}
