//! Shadow-band corrections, a file to a family, after Rodríguez-Muñoz et al., whose equation
//! numbers are cited throughout.
//!
//! A model's value is the factor for the station's own band, so that DHI = value · `dhi_band`.

mod band;
mod batlles;
mod brunger;
mod correction;
mod drummond;
mod kasten;
mod lebaron;
mod muneer_zhang;
mod perez;
mod quadrature;
mod radiance;
mod regression;
mod sky;
mod steven;

pub use band::{Band, ISOTROPIC_FACTOR};
pub use correction::{CORRECTED, Corrected, correct};
pub use radiance::{Distribution, View};

use crate::model::catalogue::Family;
use crate::model::{Kind, Spec};

pub static FAMILIES: &[&Family] = &[
    &drummond::FAMILY,
    &muneer_zhang::FAMILY,
    &brunger::FAMILY,
    &perez::FAMILY,
    &kasten::FAMILY,
    &steven::FAMILY,
    &lebaron::FAMILY,
    &batlles::FAMILY,
];

/// The defaults for a shadow-band model's [`Spec`].
const SHADOWBAND: Spec = Spec { kind: Kind::Shadowband, ..Spec::SEPARATION };
