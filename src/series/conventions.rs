//! The definitions on which papers differ, and which a block is made with.

use serde::{Deserialize, Serialize};

use crate::sun::SOLAR_CONSTANT;

/// A choice of clear-sky model. The `clearsky` module computes each.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ClearSky {
    Ineichen,
    Esra,
    Solis,
    ThrelkeldJordan,
    /// Solis where aerosol and water vapour are given, else Ineichen–Perez.
    SolisOrIneichen,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Airmass {
    /// Kasten and Young (1989) on the apparent elevation, corrected for height.
    KastenYoung,
    /// Kasten (1966) on the true elevation, corrected for pressure, as in DISC.
    Kasten,
}

/// The definitions behind the predictors, on which papers differ.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conventions {
    pub solar_constant: f64,
    pub airmass: Airmass,
    pub clear_sky: ClearSky,
}

impl Conventions {
    pub const USUAL: Conventions = Conventions {
        solar_constant: SOLAR_CONSTANT,
        airmass: Airmass::KastenYoung,
        clear_sky: ClearSky::Ineichen,
    };
}
