//! Skartveit, Olseth and Tuft (1998): a curve for steady hours, plus a term for variable ones.
//! The correction for ground albedo is left out, since no source confirms it.

use std::f64::consts::FRAC_PI_2;

use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::{
    CLEARNESS_INDEX, ELEVATION, mean_over_neighbours, only, steady_clearness, usable,
};
use crate::series::{Predictor, Reach};
use crate::simd::{Dual, Lanes, Simd, map_rows};
use crate::sun::airmass::RADIANS;

pub static FAMILY: Family =
    Family { models: &[&Skartveit1998], sets: include_str!("skartveit_1998.toml") };

#[inline(always)]
fn low_sun<S: Simd>(elevation: Lanes<S>) -> Lanes<S> {
    (-0.06 * elevation.max(0.0)).exp()
}

/// The clearness index of a cloudless sky.
#[inline(always)]
fn clear_kt<S: Simd>(low_sun: Lanes<S>) -> Lanes<S> {
    0.83 - 0.56 * low_sun
}

static VARIABILITY: Predictor = Predictor::new(
    "variability",
    "Skartveit's σ3: the root mean square change of the clearness index over its cloudless value \
     to the adjacent intervals; with none, the paper's estimate from the row itself",
    |block| {
        let [ratio] = map_rows!([kt = steady_clearness(block), elevation = block.sun().elevation] => {
            [kt / clear_kt(low_sun(elevation))]
        });
        let change = |own: f64, neighbour: f64| (own - neighbour).powi(2);
        let mean_square = mean_over_neighbours(block, &usable(block, &ratio), change);
        only(map_rows!([mean_square = mean_square, ratio = ratio] => {
            let dip = (-((ratio - 0.931) / 0.134).abs().powf(2.0 * 0.834)).exp();
            let cloudy = ratio.polynomial(&[0.021, 0.397, -0.231]) - 0.13 * dip;
            let alone = ratio.le(1.04).select(cloudy, 0.12 + 0.65 * (ratio - 1.04));
            [mean_square.sqrt().or(alone.max(0.0))]
        }))
    },
)
.reaching(Reach::NEIGHBOURS);

struct Skartveit1998;

impl Formula for Skartveit1998 {
    const SPEC: Spec = Spec {
        name: "skartveit_1998",
        equation: "A sine-shaped fall from kt = 0.22 to clear_fraction + clear_fraction_low_sun·(90 \
                   − elevation)/(elevation + 3), then a capped beam; variability lowers it by \
                   dull_gain under dull skies and raises it by bright_gain under bright ones",
        predictors: &[&CLEARNESS_INDEX, &ELEVATION, &VARIABILITY],
        coefficients: &[
            "clear_fraction",
            "clear_fraction_low_sun",
            "root_weight",
            "linear_weight",
            "dull_gain",
            "bright_gain",
        ],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [
            clear_fraction,
            clear_fraction_low_sun,
            root_weight,
            linear_weight,
            dull_gain,
            bright_gain,
        ] = unpack(c);
        let [kt, elevation, variability] = unpack(x);
        let (kt, elevation, variability) = (kt.max(1e-9), elevation.max(0.0), variability.max(0.0));
        let low_sun = low_sun(elevation);
        let (k1, k2) = (clear_kt(low_sun), 0.95 * clear_kt(low_sun));
        let lowness = (90.0 - elevation) / (elevation + 3.0);
        let clear = elevation.le(1.4).pick(1.0, clear_fraction + clear_fraction_low_sun * lowness);
        let root = (FRAC_PI_2 * (kt.min(k2) - 0.22) / (k1 - 0.22)).sin();
        let square = root * root;
        let square_weight = 1.0 - root_weight - linear_weight;
        let shape = root_weight * root + linear_weight * square + square_weight * (square * square);
        let falling = 1.0 - (1.0 - clear) * shape;

        let diffuse_to_lost = falling * (k2 / (1.0 - k2));
        let most_beam = (0.81f64.ln() * (elevation * RADIANS).sin().powf(-0.6)).exp();
        let most_kt = (most_beam + diffuse_to_lost.value) / (1.0 + diffuse_to_lost.value);
        let bright = kt.le(most_kt).pick(diffuse_to_lost * ((1.0 - kt) / kt), 1.0 - most_beam / kt);
        let steady = kt.le(0.22).pick(1.0, kt.le(k2).pick(falling, bright));

        let turn = 0.56 - 0.32 * low_sun;
        let (left, right) = (((kt - 0.14) / (turn - 0.14)).max(0.0), ((kt - turn) / 0.71).min(1.0));
        let dull = kt.lt(turn);
        let strength = variability.powf(dull.select(1.3, 0.6));
        let lower = dull_gain * (left * left * (left - 1.0));
        let higher = bright_gain * (right * (1.0 - right) * (1.0 - right));
        steady + dull.pick(lower, higher) * strength
    }
}
