//! Models of the beam's transmittance, from which the diffuse fraction follows.

pub mod dirint;
mod dirint_factors;
pub mod disc;
pub mod louche;
