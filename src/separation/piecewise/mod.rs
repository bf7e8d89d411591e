//! Models that join a few pieces along the clearness index.

pub mod paulescu_blaga;
pub mod polynomials;
pub mod reindl;
pub mod skartveit_1998;
pub mod skartveit_olseth;
