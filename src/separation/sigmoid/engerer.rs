//! Engerer2 (Engerer 2015; Bright and Engerer 2019), and Yang's cascades, which feed it its own
//! hourly answer.

use std::rc::Rc;
use std::sync::LazyLock;

use crate::model::{Family, Formula, Set, Spec};
use crate::predictors::{
    CLEARNESS_INDEX, ELEVATION, GHI, GHI_CLEAR, GHI_EXTRA, SOLAR_TIME, solar_hours,
};
use crate::series::{Block, Predictor, Reach};
use crate::simd::{Column, Dual, Lanes, Simd};

pub static FAMILY: Family =
    Family { models: &[&Engerer2, &Yang::<4>, &Yang::<5>], sets: include_str!("engerer.toml") };

/// The curve, given the part of its exponent that Engerer2 does not have.
#[inline(always)]
fn curve<S: Simd>(c: &[Dual<S>], x: &[Lanes<S>], more: Dual<S>) -> Dual<S> {
    let (kt, solar_time, zenith) = (x[0], x[1], 90.0 - x[2]);
    let clear_kt = x[3] / x[4].max(1e-9);
    let enhancement = kt.gt(clear_kt).select(1.0 - clear_kt / kt, 0.0);
    let exponent = more + c[2] * kt + c[3] * solar_time + c[4] * zenith + c[5] * (clear_kt - kt);
    c[0] + (1.0 - c[0]) * exponent.logistic() + c[6] * enhancement
}

struct Engerer2;

impl Formula for Engerer2 {
    const SPEC: Spec = Spec {
        name: "engerer2",
        equation: "floor + (1 − floor)/(1 + exp(intercept + kt·kt + solar_time·t + zenith·Z + \
                   kt_deficit·(ghi_clear/ghi_extra − kt))) + enhancement·max(0, 1 − ghi_clear/ghi)",
        predictors: &[&CLEARNESS_INDEX, &SOLAR_TIME, &ELEVATION, &GHI_CLEAR, &GHI_EXTRA],
        coefficients: &[
            "floor",
            "intercept",
            "kt",
            "solar_time",
            "zenith",
            "kt_deficit",
            "enhancement",
        ],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        curve(c, x, c[1])
    }
}

struct Yang<const NUMBER: u8>;

impl<const NUMBER: u8> Formula for Yang<NUMBER> {
    const SPEC: Spec = Spec {
        name: if NUMBER == 4 { "yang4" } else { "yang5" },
        equation: "As engerer2, with hourly_diffuse_fraction in the exponent too",
        predictors: &[
            &CLEARNESS_INDEX,
            &SOLAR_TIME,
            &ELEVATION,
            &GHI_CLEAR,
            &GHI_EXTRA,
            &HOURLY_DIFFUSE_FRACTION,
        ],
        coefficients: &[
            "floor",
            "intercept",
            "kt",
            "solar_time",
            "zenith",
            "kt_deficit",
            "enhancement",
            "hourly_diffuse_fraction",
        ],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        curve(c, x, c[1] + c[7] * x[5])
    }
}

static HOURLY_DIFFUSE_FRACTION: Predictor = Predictor::new(
    "hourly_diffuse_fraction",
    "`engerer2:60min` on the means of the sunlit rows of the same hour of solar time; 1 at night",
    hourly_diffuse_fraction,
)
.reaching(Reach::DAY)
.on_clear_sky();

fn hourly_diffuse_fraction(block: &Block) -> Column {
    let columns = [&GHI, &SOLAR_TIME, &ELEVATION, &GHI_CLEAR, &GHI_EXTRA].map(|p| block.get(p));
    let [ghi, .., extra] = &columns;
    let hours = solar_hours(block);
    let mut means = [(); 5].map(|()| Vec::with_capacity(hours.len()));
    for hour in &hours {
        let (mut sums, mut count) = ([0.0; 5], 0.0);
        for row in hour.clone().filter(|&row| extra[row] > 0.0 && ghi[row] >= 0.0) {
            sums.iter_mut().zip(&columns).for_each(|(sum, column)| *sum += column[row]);
            count += 1.0;
        }
        let mut mean = sums.map(|sum| sum / count);
        mean[0] /= mean[4];
        means.iter_mut().zip(mean).for_each(|(column, mean)| column.push(mean));
    }

    static HOURLY: LazyLock<Set> = LazyLock::new(|| FAMILY.set("engerer2:60min"));
    let fractions = HOURLY.predict(&means.each_ref().map(Vec::as_slice));
    let mut column = vec![1.0; block.rows()];
    for (hour, fraction) in hours.into_iter().zip(fractions).filter(|(_, f)| !f.is_nan()) {
        column[hour].fill(fraction);
    }
    Rc::new(column)
}
