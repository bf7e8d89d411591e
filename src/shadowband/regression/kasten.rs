//! Kasten, Dehne and Brettschneider (1983) (Eq. 24).

use super::{PREDICTORS, Regression};
use crate::model::{Family, Spec, unpack};
use crate::shadowband::SHADOWBAND;
use crate::shadowband::sky::Sky;
use crate::simd::map_rows;
use crate::sun::airmass::RADIANS;

pub static FAMILY: Family = Family { models: &[&KASTEN], sets: include_str!("kasten.toml") };

/// More of the beam than any atmosphere lets through. The last term diverges at 1.
const MOST_TRANSMITTANCE: f64 = 0.9;

static KASTEN: Regression<4> = Regression {
    spec: Spec {
        name: "kasten",
        equation: "intercept + fraction_cubed·(kd/kt)³ + declination·δ + \
                   inverse_depth/ln(1/(kt − kd))",
        predictors: PREDICTORS.split_at(5).0,
        coefficients: &["intercept", "fraction_cubed", "declination", "inverse_depth"],
        constants: &["band_width_ratio", "band_is_flat", "declination_in_radians"],
        ..SHADOWBAND
    },
    terms: |constants, _, x| {
        let [_, _, in_radians] = unpack(constants);
        let [_, _, declination, kt, kd] = unpack(x);
        let unit = if in_radians == 0.0 { 1.0 } else { RADIANS };
        map_rows!([declination = declination, kt = kt, kd = kd] => {
            let one = kt.constant(1.0);
            let Sky { global, diffuse, .. } = Sky::new(kt, kd, one);
            let (fraction, beam) = (diffuse / global, (global - diffuse).min(MOST_TRANSMITTANCE));
            let inverse_depth = beam.le(0.0).select(0.0, -1.0 / beam.ln());
            [one, fraction * fraction * fraction, declination * unit, inverse_depth]
        })
    },
    bins: None,
};
