//! The sky of Brunger and Hooper (1993), with its erratum (Eqs. 16 and 17).

use std::f64::consts::{FRAC_PI_2, PI};

use super::quadrature::band_factor;
use super::{Integrated, PREDICTORS, Skies, transposed};
use crate::model::{Family, Spec};
use crate::shadowband::SHADOWBAND;
use crate::shadowband::band::SunPath;
use crate::simd::{Lanes, Simd, map_rows};

pub static FAMILY: Family = Family { models: &[&MODEL], sets: include_str!("brunger.toml") };

static MODEL: Integrated = Integrated {
    spec: Spec {
        name: "vartiainen_brunger",
        equation: "1/(1 − S), with S the band's share of a sky of radiance a0 + a1·cos θ + \
                   a2·exp(−a3·ψ); a0 to a3 from a table in kt and the diffuse fraction",
        predictors: PREDICTORS,
        ..SHADOWBAND
    },
    factors,
    empty_cells: |skies| cells(skies).map(|(_, empty)| empty).collect(),
};

/// The tenths of kt and of the diffuse fraction at which a cell starts, and its a0 to a3.
#[rustfmt::skip]
const CELLS: [(u8, u8, [f64; 4]); 48] = [
    (0, 8, [0.1431, 0.142, 2.636, 5.525]),
    (0, 9, [0.1864, 0.1979, 0.0, 1.0]),
    (1, 9, [0.2002, 0.1772, 0.0, 1.0]),
    (2, 5, [0.6079, -0.4838, 11.078, 4.588]),
    (2, 6, [0.3851, -0.2726, 4.1962, 5.259]),
    (2, 7, [0.3687, -0.2927, 2.6268, 2.8413]),
    (2, 8, [0.3477, -0.2153, 5.317, 4.4211]),
    (2, 9, [0.138, 0.093, 0.289, 0.9667]),
    (3, 4, [0.2337, -0.1015, 11.792, 5.3698]),
    (3, 5, [0.2892, -0.1953, 2.1346, 3.7268]),
    (3, 6, [0.2843, -0.1645, 5.296, 4.3678]),
    (3, 7, [0.2684, -0.1645, 4.5224, 4.0842]),
    (3, 8, [0.2664, -0.1559, 1.7758, 2.859]),
    (3, 9, [0.1508, 0.5472, 0.6659, 1.6755]),
    (4, 3, [0.3162, -0.2039, 6.2226, 5.8975]),
    (4, 4, [0.2822, -0.1842, 6.03, 4.5241]),
    (4, 5, [0.2819, -0.1945, 3.8606, 3.7447]),
    (4, 6, [0.2713, -0.1837, 2.822, 3.486]),
    (4, 7, [0.2019, -0.1275, 1.4096, 2.2453]),
    (4, 8, [0.2139, 0.0307, 1.6099, 3.726]),
    (4, 9, [0.1718, 0.0566, 0.8734, 2.4129]),
    (5, 2, [0.3417, -0.2574, 4.1918, 4.3268]),
    (5, 3, [0.3006, -0.2172, 4.5443, 4.266]),
    (5, 4, [0.2916, -0.2065, 2.7327, 3.7624]),
    (5, 5, [0.2465, -0.1245, 2.9163, 4.076]),
    (5, 6, [0.1597, -0.1715, 1.2964, 1.9183]),
    (5, 7, [0.187, -0.0632, 1.2819, 2.5932]),
    (5, 8, [0.152, 0.1497, 1.8315, 4.6125]),
    (5, 9, [0.206, -0.0294, 2.9511, 3.7221]),
    (6, 1, [0.336, -0.26, 4.2481, 4.3727]),
    (6, 2, [0.3153, -0.2338, 3.886, 4.362]),
    (6, 3, [0.2871, -0.2184, 2.6467, 3.594]),
    (6, 4, [0.2583, -0.1654, 1.9525, 3.3769]),
    (6, 5, [0.207, -0.0927, 1.1098, 2.5586]),
    (6, 6, [0.2088, -0.052, 1.3225, 2.8364]),
    (6, 7, [0.1842, 0.0253, 1.308, 3.1127]),
    (6, 8, [0.1151, 0.1805, 2.2284, 4.1553]),
    (7, 1, [0.3243, -0.3003, 1.9157, 3.268]),
    (7, 2, [0.3071, -0.2576, 2.3127, 3.5189]),
    (7, 3, [0.2491, -0.2224, 1.5992, 2.6404]),
    (7, 4, [0.2457, -0.1398, 1.512, 2.964]),
    (7, 5, [0.2477, -0.0711, 1.5836, 3.45]),
    (7, 6, [0.1273, -0.05, 1.5961, 2.0993]),
    (7, 7, [0.1566, 0.3003, 1.8486, 14.744]),
    (8, 1, [0.3061, -0.4531, 1.612, 2.319]),
    (8, 2, [0.2971, -0.3126, 1.3594, 2.397]),
    (8, 3, [0.251, 0.0907, 0.9733, 2.6775]),
    (8, 4, [0.2315, -0.2028, 1.5803, 2.3229]),
];

/// Each row's coefficients, and whether its own cell is empty so that the nearest stands in.
fn cells(skies: &Skies) -> impl Iterator<Item = ([f64; 4], bool)> {
    skies.global.iter().zip(&skies.diffuse).map(|(&global, &diffuse)| {
        let (kt, fraction) = (10.0 * global, 10.0 * diffuse / global);
        let own = (kt as u8, (fraction as u8).min(9));
        if let Ok(index) = CELLS.binary_search_by_key(&own, |cell| (cell.0, cell.1)) {
            return (CELLS[index].2, false);
        }
        let mut nearest = (f64::INFINITY, [f64::NAN; 4]);
        for (row, column, coefficients) in CELLS {
            let (down, across) = (f64::from(row) + 0.5 - kt, f64::from(column) + 0.5 - fraction);
            if down * down + across * across < nearest.0 {
                nearest = (down * down + across * across, coefficients);
            }
        }
        (nearest.1, true)
    })
}

/// a0 to a3, with the first three scaled so that they give radiance over DHI.
fn coefficients(skies: &Skies) -> [Vec<f64>; 4] {
    let [a0, a1, a2, a3] = transposed(cells(skies).map(|(coefficients, _)| coefficients));
    map_rows!([a0 = a0, a1 = a1, a2 = a2, a3 = a3, up = skies.cos_zenith] => {
        let (zenith, far) = (up.acos(), (-FRAC_PI_2 * a3).exp());
        let loss = 1.0 - 2.0 * (1.0 - far * far) / (PI * a3 * (1.0 + far));
        let tilt = 2.0 * zenith * zenith.sin() - 0.02 * PI * (2.0 * zenith).sin();
        let circumsolar = (1.0 + far) / (4.0 + a3 * a3) * (PI - loss * tilt);
        let scale = 1.0 / (PI * (a0 + 2.0 / 3.0 * a1) + 2.0 * a2 * circumsolar);
        [a0 * scale, a1 * scale, a2 * scale, a3]
    })
}

#[inline(always)]
fn towards<S: Simd>([a0, a1, a2, a3]: [Lanes<S>; 4], up: Lanes<S>, to_sun: Lanes<S>) -> Lanes<S> {
    a2.mul_add((-a3 * to_sun.acos()).exp(), a1.mul_add(up, a0))
}

fn factors(skies: &Skies, [angle, latitude, declination]: [&[f64]; 3]) -> Vec<f64> {
    let [a0, a1, a2, a3] = coefficients(skies);
    let [factors] = map_rows!([
        a0 = a0, a1 = a1, a2 = a2, a3 = a3,
        angle = angle,
        latitude = latitude,
        declination = declination,
        cos_zenith = skies.cos_zenith,
    ] => [band_factor(
        angle,
        SunPath::new(latitude, declination),
        cos_zenith,
        #[inline(always)]
        |up, to_sun| towards([a0, a1, a2, a3], up, to_sun),
    )]);
    factors
}

pub(super) fn radiance(skies: &Skies, up: &[f64], to_sun: &[f64]) -> Vec<f64> {
    let [a0, a1, a2, a3] = coefficients(skies);
    let [radiance] = map_rows!([
        a0 = a0, a1 = a1, a2 = a2, a3 = a3, up = up, to_sun = to_sun,
    ] => [towards([a0, a1, a2, a3], up, to_sun)]);
    radiance
}
