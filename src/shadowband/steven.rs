//! Steven (1984): a circumsolar share that grows with the day's sunshine (Eqs. 25 and 26).

use std::f64::consts::FRAC_2_PI;
use std::rc::Rc;

use super::SHADOWBAND;
use super::band::{BAND_ANGLE, ISOTROPIC_FACTOR};
use crate::model::{Family, Formula, Spec, unpack};
use crate::predictors::{DECLINATION, DHI_BAND, GHI, irradiance};
use crate::series::{Block, Predictor, Reach};
use crate::simd::{Dual, Lanes, Simd, map_rows};
use crate::sun::airmass::RADIANS;

pub static FAMILY: Family = Family { models: &[&Steven], sets: include_str!("steven.toml") };

/// The DNI above which the sun counts as shining (WMO), in W/m².
const SUNSHINE: f64 = 120.0;

pub static SUNSHINE_FRACTION: Predictor = Predictor::new(
    "sunshine_fraction",
    "The share of the solar day's daylight with sunshine: the mean of the column of that name, \
     else the share with `dni` above 120 W/m², with DNI from `ghi` and `dhi_band` where it is missing",
    |block| Rc::new(sunshine(block).0),
)
.reaching(Reach::DAY);

/// Each row's [`SUNSHINE_FRACTION`], and whether it rests on DNI that was not measured.
pub fn sunshine(block: &Block) -> (Vec<f64>, Vec<bool>) {
    let (sun, given) = (block.sun(), block.input_or("sunshine_fraction", f64::NAN));
    let is_daily = block.timeline.is_daily_or_longer();
    let measured = irradiance(block, "dni");
    let [shining] = map_rows!([
        measured = measured,
        ghi = block.get(&GHI),
        reading = block.get(&DHI_BAND),
        isotropic = block.get(&ISOTROPIC_FACTOR),
        cos_zenith = sun.cos_zenith,
    ] => {
        let dni = measured.or((ghi - isotropic * reading) / cos_zenith.max(1e-9));
        // A day's mean does not tell for how long a threshold was passed.
        if is_daily {
            [dni.constant(f64::NAN)]
        } else {
            [dni.gt(SUNSHINE).count() + 0.0 * dni]
        }
    });

    let (mut fraction, mut estimated) = (vec![f64::NAN; block.rows()], vec![false; block.rows()]);
    for day in block.days() {
        let known = |column: &[f64], row: usize| sun.sunlit[row] > 0.0 && column[row].is_finite();
        let mean = |column: &[f64]| {
            let rows = day.clone().filter(|&row| known(column, row));
            let (sum, daylight) = rows.fold((0.0, 0.0), |(sum, daylight), row| {
                (sum + column[row] * sun.sunlit[row], daylight + sun.sunlit[row])
            });
            sum / daylight
        };
        let mut share = mean(&given);
        if share.is_nan() {
            share = mean(&shining);
            let guessed = day.clone().any(|row| known(&shining, row) && measured[row].is_nan());
            estimated[day.clone()].fill(guessed);
        }
        fraction[day].fill(share.clamp(0.0, 1.0));
    }
    (fraction, estimated)
}

struct Steven;

impl Formula for Steven {
    const SPEC: Spec = Spec {
        name: "steven",
        equation: "1/(1 − S0·(1 − C·ξ + C/I1)), with C = C0·n/(1 − ξ·C0·(1 − n)), n the sunshine \
                   fraction, C0 = circumsolar_strength and ξ = circumsolar_width",
        predictors: &[&ISOTROPIC_FACTOR, &BAND_ANGLE, &DECLINATION, &SUNSHINE_FRACTION],
        coefficients: &["circumsolar_strength", "circumsolar_width"],
        ..SHADOWBAND
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [strength, width] = unpack(c);
        let [isotropic, angle, declination, sunshine] = unpack(x);
        let sunshine = sunshine.clamp(0.0, 1.0);
        let circumsolar = strength * sunshine / (1.0 - width * strength * (1.0 - sunshine));
        // S0/I1 with I1 cancelled, since it falls to 0 at the edge of polar night.
        let per_path = FRAC_2_PI * angle * (declination * RADIANS).cos();
        let hidden = (1.0 - 1.0 / isotropic) * (1.0 - circumsolar * width) + circumsolar * per_path;
        1.0 / (1.0 - hidden)
    }
}
