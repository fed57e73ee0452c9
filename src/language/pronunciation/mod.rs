//! Phones, their likeness, and the means of getting them from spelling.

mod arpabet;
#[cfg(feature = "cmudict")]
mod cmudict;
mod costs;
pub(super) mod letters;
mod lexicon;
#[cfg(feature = "lattice-files")]
mod lexicon_file;
mod notation;
mod phone;
mod rules;
mod sounds;

pub(crate) use costs::{MIN_GAP, deletion, insertion, substitution};
pub use lexicon::Lexicon;
pub(crate) use notation::Notation;
pub(crate) use phone::Phone;
pub(super) use phone::Phones;
pub(super) use rules::Rules;
pub(crate) use sounds::Sounds;
pub(super) use sounds::{Each, Names, Reader};
