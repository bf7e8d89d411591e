//! Separation models, a file to a family, and the step from their diffuse fraction to components.

mod beam;
mod complete;
mod components;
mod daily;
mod error;
mod monthly;
pub mod multiscale;
mod piecewise;
mod sigmoid;

pub use complete::{Completed, complete};
pub use components::{BOUNDS, COMPONENTS, Parts, separate, split, split_within};
pub use error::SeparationError;

use crate::model::Family;

pub static FAMILIES: &[&Family] = &[
    &piecewise::polynomials::FAMILY,
    &piecewise::reindl::FAMILY,
    &beam::louche::FAMILY,
    &piecewise::skartveit_olseth::FAMILY,
    &piecewise::skartveit_1998::FAMILY,
    &sigmoid::ruiz_arias::FAMILY,
    &beam::disc::FAMILY,
    &beam::dirint::FAMILY,
    &sigmoid::logistic::FAMILY,
    &sigmoid::engerer::FAMILY,
    &sigmoid::abreu::FAMILY,
    &piecewise::paulescu_blaga::FAMILY,
    &multiscale::FAMILY,
    &daily::FAMILY,
    &monthly::FAMILY,
];
