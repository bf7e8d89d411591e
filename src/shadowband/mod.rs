//! Shadow-band corrections, a file to a family, after Rodríguez-Muñoz et al., whose equation
//! numbers are cited throughout.
//!
//! A model's value is the factor for the station's own band, so that DHI = value · `dhi_band`.

mod band;
mod correction;
mod drummond;
mod radiance;
mod regression;
mod sky;
mod steven;

pub use band::ISOTROPIC_FACTOR;
pub use correction::{CORRECTED, Corrected, correct};
pub use radiance::Distribution;

use crate::model::{Family, Kind, Spec};

pub static FAMILIES: &[&Family] = &[
    &drummond::FAMILY,
    &radiance::muneer_zhang::FAMILY,
    &radiance::brunger::FAMILY,
    &radiance::perez::FAMILY,
    &regression::kasten::FAMILY,
    &steven::FAMILY,
    &regression::lebaron::FAMILY,
    &regression::batlles::FAMILY,
];

/// The defaults for a shadow-band model's [`Spec`].
const SHADOWBAND: Spec = Spec { kind: Kind::Shadowband, ..Spec::SEPARATION };
