//! Separation models, a file to a family, and the step from their diffuse fraction to components.

mod abreu;
mod components;
mod daily;
mod dirint;
mod dirint_factors;
mod disc;
mod engerer;
mod logistic;
mod louche;
mod monthly;
pub mod multiscale;
mod paulescu_blaga;
mod piecewise;
mod reindl;
mod ruiz_arias;
mod skartveit_1998;
mod skartveit_olseth;

pub use components::{BOUNDS, COMPONENTS, Parts, separate, split, split_within};

use crate::model::catalogue::Family;

pub static FAMILIES: &[&Family] = &[
    &piecewise::FAMILY,
    &reindl::FAMILY,
    &louche::FAMILY,
    &skartveit_olseth::FAMILY,
    &skartveit_1998::FAMILY,
    &ruiz_arias::FAMILY,
    &disc::FAMILY,
    &dirint::FAMILY,
    &logistic::FAMILY,
    &engerer::FAMILY,
    &abreu::FAMILY,
    &paulescu_blaga::FAMILY,
    &multiscale::FAMILY,
    &daily::FAMILY,
    &monthly::FAMILY,
];
