//! Batlles, Olmo and Alados-Arboledas (1995), and their heir by Rodríguez-Muñoz et al. (Eqs. 28
//! to 30).

use std::f64::consts::LOG10_E;

use super::{Bins, PREDICTORS, Regression};
use crate::model::{Family, Spec, unpack};
use crate::shadowband::SHADOWBAND;
use crate::shadowband::sky::{PEREZ_EDGES, Sky};
use crate::simd::{Lanes, Simd, map_rows};

pub static FAMILY: Family = Family {
    models: &[&BATLLES_A, &BATLLES_B, &RODRIGUEZ_MUNOZ],
    sets: include_str!("batlles.toml"),
};

const BATLLES: Spec = Spec {
    predictors: PREDICTORS,
    constants: &["band_width_ratio", "band_is_flat", "decimal_logarithm"],
    ..SHADOWBAND
};

/// What turns a natural logarithm into the set's own.
fn log_scale(constants: &[f64]) -> f64 {
    let [_, _, is_decimal] = unpack(constants);
    if is_decimal == 0.0 { 1.0 } else { LOG10_E }
}

#[inline(always)]
fn sun_height<S: Simd>(sky: Sky<S>) -> Lanes<S> {
    (-1.0 / sky.cos_zenith).exp()
}

static BATLLES_A: Regression<4> = Regression {
    spec: Spec {
        name: "batlles_a",
        equation: "isotropic·f0 + log_diffuse·log kd + log_clearness·log ε + \
                   sun_height·exp(−1/cos Z)",
        coefficients: &["isotropic", "log_diffuse", "log_clearness", "sun_height"],
        ..BATLLES
    },
    terms: |constants, isotropic, x| {
        let scale = log_scale(constants);
        let [_, _, _, kt, kd, up] = unpack(x);
        map_rows!([isotropic = isotropic, kt = kt, kd = kd, up = up] => {
            let sky = Sky::new(kt, kd, up);
            [isotropic, scale * sky.diffuse.ln(), scale * sky.clearness().ln(), sun_height(sky)]
        })
    },
    bins: None,
};

static BATLLES_B: Regression<3> = Regression {
    spec: Spec {
        name: "batlles_b",
        equation: "isotropic·f0 + log_diffuse·log kd + sun_height·exp(−1/cos Z), in four bins of ε \
                   that meet at 3.5, 8 and 11; the last two have no sun_height",
        coefficients: &["isotropic", "log_diffuse", "sun_height"],
        ..BATLLES
    },
    terms: |constants, isotropic, x| {
        let scale = log_scale(constants);
        let [_, _, _, kt, kd, up] = unpack(x);
        map_rows!([isotropic = isotropic, kt = kt, kd = kd, up = up] => {
            let sky = Sky::new(kt, kd, up);
            [isotropic, scale * sky.diffuse.ln(), sun_height(sky)]
        })
    },
    bins: Some(Bins {
        symbol: "ε",
        clearness: |x| {
            let [_, _, _, kt, kd, up] = unpack(x);
            let [clearness] =
                map_rows!([kt = kt, kd = kd, up = up] => [Sky::new(kt, kd, up).clearness()]);
            clearness
        },
        edges: &[3.5, 8.0, 11.0],
        terms: &[3, 3, 2, 2],
    }),
};

static RODRIGUEZ_MUNOZ: Regression<5> = Regression {
    spec: Spec {
        name: "rodriguez_munoz",
        equation: "isotropic·f0 + log_diffuse·ln kd + log_clearness·ln ε′ + \
                   sun_height·exp(−1/cos Z) + intercept, in Perez's eight bins of ε′",
        coefficients: &["isotropic", "log_diffuse", "log_clearness", "sun_height", "intercept"],
        constants: &["band_width_ratio", "band_is_flat"],
        ..BATLLES
    },
    terms: |_, isotropic, x| {
        let [_, _, _, kt, kd, up] = unpack(x);
        map_rows!([isotropic = isotropic, kt = kt, kd = kd, up = up] => {
            let (sky, one) = (Sky::new(kt, kd, up), up.constant(1.0));
            [isotropic, sky.diffuse.ln(), sky.perez_clearness().ln(), sun_height(sky), one]
        })
    },
    bins: Some(Bins {
        symbol: "ε′",
        clearness: |x| {
            let [_, _, _, kt, kd, up] = unpack(x);
            let [clearness] = map_rows!([kt = kt, kd = kd, up = up] => {
                [Sky::new(kt, kd, up).perez_clearness()]
            });
            clearness
        },
        edges: &PEREZ_EDGES,
        terms: &[5; 8],
    }),
};
