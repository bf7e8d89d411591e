//! Engerer2 (Engerer 2015; Bright and Engerer 2019), and Yang's cascades, which feed it its own
//! hourly answer.

use std::rc::Rc;
use std::sync::LazyLock;

use crate::model::{Family, Formula, Set, Spec, unpack};
use crate::predictors::{
    CLEARNESS_INDEX, ELEVATION, GHI, GHI_CLEAR, GHI_EXTRA, SOLAR_TIME, solar_hours,
};
use crate::series::{Block, Predictor, Reach};
use crate::simd::{Column, Dual, Lanes, Simd};

pub static FAMILY: Family =
    Family { models: &[&Engerer2, &Yang::<4>, &Yang::<5>], sets: include_str!("engerer.toml") };

/// The curve, given the start of its exponent: the intercept, and any term that Yang adds.
#[inline(always)]
fn curve<S: Simd>(c: &[Dual<S>], x: &[Lanes<S>], start: Dual<S>) -> Dual<S> {
    let [floor, _, per_kt, per_hour, per_zenith, per_deficit, per_enhancement] = unpack(c);
    let [kt, solar_time, elevation, ghi_clear, ghi_extra] = unpack(x);
    let (zenith, clear_kt) = (90.0 - elevation, ghi_clear / ghi_extra.max(1e-9));
    let enhancement = kt.gt(clear_kt).select(1.0 - clear_kt / kt, 0.0);
    let exponent = start
        + per_kt * kt
        + per_hour * solar_time
        + per_zenith * zenith
        + per_deficit * (clear_kt - kt);
    floor + (1.0 - floor) * exponent.logistic() + per_enhancement * enhancement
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
        let [_, intercept] = unpack(c);
        curve(c, x, intercept)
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
        let [_, intercept, .., per_hourly_fraction] = unpack::<_, 8>(c);
        let [.., hourly_fraction] = unpack::<_, 6>(x);
        curve(c, x, intercept + per_hourly_fraction * hourly_fraction)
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
        let [ghi, solar_time, elevation, clear, extra] = sums.map(|sum| sum / count);
        let mean = [ghi / extra, solar_time, elevation, clear, extra];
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
