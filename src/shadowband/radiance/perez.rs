//! The all-weather sky of Perez, Seals and Michalsky (1993) (Eqs. 18 to 23).

use super::quadrature::{band_factor, over_dome};
use super::{Integrated, PREDICTORS, Skies, transposed};
use crate::model::{Family, Spec};
use crate::shadowband::SHADOWBAND;
use crate::shadowband::band::SunPath;
use crate::shadowband::sky::{PEREZ_EDGES, Sky, bin};
use crate::simd::{Lanes, Simd, map_rows};

pub static FAMILY: Family = Family { models: &[&MODEL], sets: include_str!("perez.toml") };

static MODEL: Integrated = Integrated {
    spec: Spec {
        name: "vartiainen_perez",
        equation: "1/(1 − S), with S the band's share of a sky of radiance (1 + a·exp(b/cos θ))·\
                   (1 + c·exp(d·ψ) + e·cos² ψ); a to e from ε′, kd and the zenith angle",
        predictors: PREDICTORS,
        ..SHADOWBAND
    },
    factors,
    empty_cells: |skies| shapes(skies).map(|(_, replaced)| replaced).collect(),
};

/// For each bin of ε′ and each of a to e, the terms in 1, the zenith angle Z, kd and kd·Z.
#[rustfmt::skip]
const TERMS: [[[f64; 4]; 5]; 8] = [
    [
        [1.3525, -0.2576, -0.269, -1.4366],
        [-0.767, 0.0007, 1.2734, -0.1233],
        [2.8, 0.6004, 1.2375, 1.0],
        [1.8734, 0.6297, 0.9738, 0.2809],
        [0.0356, -0.1246, -0.5718, 0.9938],
    ],
    [
        [-1.2219, -0.773, 1.4148, 1.1016],
        [-0.2054, 0.0367, -3.9128, 0.9156],
        [6.975, 0.1774, 6.4477, -0.1239],
        [-1.5798, -0.5081, -1.7812, 0.108],
        [0.2624, 0.0672, -0.219, -0.4285],
    ],
    [
        [-1.1, -0.2515, 0.8952, 0.0156],
        [0.2782, -0.1812, -4.5, 1.1766],
        [24.7219, -13.0812, -37.7, 34.8438],
        [-5.0, 1.5218, 3.9229, -2.6204],
        [-0.0156, 0.1597, 0.4199, -0.5562],
    ],
    [
        [-0.5484, -0.6654, -0.2672, 0.7117],
        [0.7234, -0.6219, -5.6812, 2.6297],
        [33.3389, -18.3, -62.25, 52.0781],
        [-3.5, 0.0016, 1.1477, 0.1062],
        [0.4659, -0.3296, -0.0876, -0.0329],
    ],
    [
        [-0.6, -0.3566, -2.5, 2.325],
        [0.2937, 0.0496, -5.6812, 1.8415],
        [21.0, -4.7656, -21.5906, 7.2492],
        [-3.5, -0.1554, 1.4062, 0.3988],
        [0.0032, 0.0766, -0.0656, -0.1294],
    ],
    [
        [-1.0156, -0.367, 1.0078, 1.4051],
        [0.2875, -0.5328, -3.85, 3.375],
        [14.0, -0.9999, -7.1406, 7.5469],
        [-3.4, -0.1078, -1.075, 1.5702],
        [-0.0672, 0.4016, 0.3017, -0.4844],
    ],
    [
        [-1.0, 0.0211, 0.5025, -0.5119],
        [-0.3, 0.1922, 0.7023, -1.6317],
        [19.0, -5.0, 1.2438, -1.9094],
        [-4.0, 0.025, 0.3844, 0.2656],
        [1.0468, -0.3788, -2.4517, 1.4656],
    ],
    [
        [-1.05, 0.0289, 0.426, 0.359],
        [-0.325, 0.1156, 0.7781, 0.0025],
        [31.0625, -14.5, -46.1148, 55.375],
        [-7.2312, 0.405, 13.35, 0.6234],
        [1.5, -0.6426, 1.8564, 0.5636],
    ],
];
/// A kd well within the measurements behind every bin.
const USUAL_BRIGHTNESS: f64 = 0.2;
/// From b = 0 on, radiance is infinite at the horizon; just below, it is all in a sliver there.
const HIGHEST_B: f64 = -0.01;

fn shape(bin: usize, zenith: f64, brightness: f64) -> [f64; 5] {
    let [a, b, mut c, mut d, e] =
        TERMS[bin].map(|[level, per_zenith, per_brightness, per_both]| {
            level + per_zenith * zenith + brightness * (per_brightness + per_both * zenith)
        });
    if bin == 0 {
        // The overcast bin has forms of its own, in the paper's symbols.
        let [_, _, [c1, c2, c3, c4], [d1, d2, d3, d4], _] = TERMS[0];
        c = (brightness * (c1 + c2 * zenith)).powf(c3).exp() - c4;
        d = d3 + brightness * d4 - (brightness * (d1 + d2 * zenith)).exp();
    }
    [a, b, c, d, e]
}

/// Whether radiance is finite and positive everywhere, and does not grow away from the sun.
fn is_possible([a, b, c, d, e]: [f64; 5]) -> bool {
    b <= HIGHEST_B && a * b.exp() > -1.0 && c >= 0.0 && d <= 0.0 && e > -1.0
}

/// Each row's a to e, and whether its own were impossible so that those of a usual kd stand in.
fn shapes(skies: &Skies) -> impl Iterator<Item = ([f64; 5], bool)> {
    let [clearness, zenith] = map_rows!([global = skies.global, diffuse = skies.diffuse, cos_zenith = skies.cos_zenith] => {
        let sky = Sky { global, diffuse, cos_zenith };
        [sky.perez_clearness(), sky.zenith()]
    });
    (0..zenith.len()).map(move |row| {
        let bin = bin(&PEREZ_EDGES, clearness[row]);
        let own = shape(bin, zenith[row], skies.diffuse[row]);
        if is_possible(own) {
            return (own, false);
        }
        let [a, b, c, d, e] = shape(bin, zenith[row], USUAL_BRIGHTNESS);
        ([a, b.min(HIGHEST_B), c, d, e], true)
    })
}

#[derive(Clone, Copy)]
struct Shape<S: Simd>([Lanes<S>; 5]);

impl<S: Simd> Shape<S> {
    #[inline(always)]
    fn gradation(self, up: Lanes<S>) -> Lanes<S> {
        let [a, b, ..] = self.0;
        a.mul_add((b / up.max(1e-9)).exp(), 1.0)
    }

    #[inline(always)]
    fn indicatrix(self, to_sun: Lanes<S>) -> Lanes<S> {
        let [.., c, d, e] = self.0;
        c.mul_add((d * to_sun.acos()).exp(), (e * to_sun).mul_add(to_sun, 1.0))
    }
}

/// a to e, and what scales their radiance to a DHI of 1.
fn coefficients(skies: &Skies) -> ([Vec<f64>; 5], Vec<f64>) {
    let [a, b, c, d, e] = transposed(shapes(skies).map(|(shape, _)| shape));
    let [scale] = map_rows!([
        a = a, b = b, c = c, d = d, e = e, cos_zenith = skies.cos_zenith,
    ] => {
        let shape = Shape([a, b, c, d, e]);
        [1.0 / over_dome(
            cos_zenith.acos(),
            #[inline(always)]
            |up| shape.gradation(up),
            #[inline(always)]
            |to_sun| shape.indicatrix(to_sun),
        )]
    });
    ([a, b, c, d, e], scale)
}

fn factors(skies: &Skies, [angle, latitude, declination]: [&[f64]; 3]) -> Vec<f64> {
    let ([a, b, c, d, e], scale) = coefficients(skies);
    let [factors] = map_rows!([
        a = a, b = b, c = c, d = d, e = e, scale = scale,
        angle = angle,
        latitude = latitude,
        declination = declination,
        cos_zenith = skies.cos_zenith,
    ] => {
        let shape = Shape([a, b, c, d, e]);
        [band_factor(
            angle,
            SunPath::new(latitude, declination),
            cos_zenith,
            #[inline(always)]
            |up, to_sun| scale * shape.gradation(up) * shape.indicatrix(to_sun),
        )]
    });
    factors
}

pub(super) fn radiance(skies: &Skies, up: &[f64], to_sun: &[f64]) -> Vec<f64> {
    let ([a, b, c, d, e], scale) = coefficients(skies);
    let [radiance] = map_rows!([
        a = a, b = b, c = c, d = d, e = e, scale = scale, up = up, to_sun = to_sun,
    ] => {
        let shape = Shape([a, b, c, d, e]);
        [scale * shape.gradation(up) * shape.indicatrix(to_sun)]
    });
    radiance
}
