//! What a test can set bounds on. NaN means that an input is missing, or that it is night.

use std::rc::Rc;

use crate::predictors::{
    CLEARNESS_INDEX, ELEVATION, GHI_EXTRA, SHADED_FRACTION, SUNSET_ANGLE, only, steady_clearness,
    usable,
};
use crate::series::{Block, Predictor};
use crate::shadowband::ISOTROPIC_FACTOR;
use crate::simd::{Column, map_rows};
use crate::sun::DAY;

pub struct Quantity {
    /// As in the names of thresholds.
    pub name: &'static str,
    /// As in a condition.
    pub symbol: &'static str,
    pub column: &'static Predictor,
}

const fn quantity(
    name: &'static str,
    symbol: &'static str,
    column: &'static Predictor,
) -> Quantity {
    Quantity { name, symbol, column }
}

pub static ALL: &[Quantity] = &[
    quantity("ghi", "ghi", &GHI),
    quantity("dhi", "dhi", &DHI),
    quantity("dni", "dni", &DNI),
    quantity("elevation", "h", &ELEVATION),
    quantity("shaded_fraction", "shade", &SHADE),
    quantity("clearness_index", "kt", &CLEARNESS),
    quantity("diffuse_fraction", "fd", &DIFFUSE_FRACTION),
    quantity("isotropic_dhi", "f0·dhi_band", &ISOTROPIC_DHI),
    quantity("isotropic_fraction", "f0·dhi_band/ghi", &ISOTROPIC_FRACTION),
    quantity("band_factor", "fe", &BAND_FACTOR),
    quantity("band_factor_ratio", "fe/f0", &BAND_FACTOR_RATIO),
    quantity("ghi_or_sum", "max(ghi, sum)", &GHI_OR_SUM),
    quantity("closure_ratio", "ghi/sum", &CLOSURE_RATIO),
    quantity("closure_error", "|sum/ghi − 1|", &CLOSURE_ERROR),
    quantity("clearness_less_beam", "kt − τb", &CLEARNESS_LESS_BEAM),
    quantity("clearness_step", "|Δkt|", &CLEARNESS_STEP),
    quantity("beam_step", "|Δτb|", &BEAM_STEP),
    quantity("diffuse_step", "|Δkd|", &DIFFUSE_STEP),
    quantity("daily_mean", "mean(kt)", &DAILY_MEAN),
    quantity("daily_deviation", "sd(kt)", &DAILY_DEVIATION),
    quantity("daily_variation", "sd(kt)/mean(kt)", &DAILY_VARIATION),
    quantity("daily_coverage", "day's coverage", &DAILY_COVERAGE),
];

pub fn find(name: &str) -> Option<&'static Quantity> {
    ALL.iter().find(|quantity| quantity.name == name)
}

/// Unlike the models, the tests must see negative values as they are.
fn measured(block: &Block, name: &str) -> Column {
    let Some(values) = block.input(name) else { return Rc::new(vec![f64::NAN; block.rows()]) };
    only(map_rows!([value = values] => [value.abs().lt(f64::INFINITY).select(value, f64::NAN)]))
}

/// NaN unless the divisor is positive.
fn ratio(dividend: &[f64], divisor: &[f64]) -> Column {
    only(map_rows!([a = dividend, b = divisor] => [b.gt(0.0).select(a / b, f64::NAN)]))
}

/// Huge where the divisor's sensor reads nothing, so that such a row fails and is not untested.
fn ratio_of_light(dividend: &[f64], divisor: &[f64]) -> Column {
    only(map_rows!([a = dividend, b = divisor] => [a / b.le(0.0).select(1e-9, b)]))
}

pub static GHI: Predictor =
    Predictor::new("measured_ghi", "GHI in W/m²", |block| measured(block, "ghi"));

pub static DHI: Predictor =
    Predictor::new("measured_dhi", "DHI in W/m²", |block| measured(block, "dhi"));

pub static DNI: Predictor =
    Predictor::new("measured_dni", "DNI in W/m²", |block| measured(block, "dni"));

pub static DNI_EXTRA: Predictor =
    Predictor::new("normal_extra", "Extraterrestrial irradiance at normal incidence", |block| {
        let solar_constant = block.conventions.solar_constant;
        only(map_rows!([orbit = block.timeline.rows.orbit] => [orbit * solar_constant]))
    });

pub static CLEARNESS: Predictor =
    Predictor::new("sunlit_clearness", "The clearness index", |block| {
        usable(block, &block.get(&CLEARNESS_INDEX))
    });

pub static DIFFUSE_FRACTION: Predictor =
    Predictor::new("measured_fraction", "`dhi` over `ghi`", |block| {
        usable(block, &ratio(&block.get(&DHI), &block.get(&GHI)))
    });

static SHADE: Predictor =
    Predictor::new("known_shade", "`shaded_fraction`, where the horizon is known", |block| {
        match block.context.horizon {
            Some(_) => usable(block, &block.get(&SHADED_FRACTION)),
            None => Rc::new(vec![f64::NAN; block.rows()]),
        }
    });

static ISOTROPIC_DHI: Predictor =
    Predictor::new("isotropic_dhi", "`dhi_band` corrected for a uniform sky", |block| {
        only(map_rows!([
            reading = measured(block, "dhi_band"),
            factor = block.get(&ISOTROPIC_FACTOR),
        ] => [reading * factor]))
    });

static ISOTROPIC_FRACTION: Predictor =
    Predictor::new("isotropic_fraction", "That over `ghi`", |block| {
        usable(block, &ratio(&block.get(&ISOTROPIC_DHI), &block.get(&GHI)))
    });

static BAND_FACTOR: Predictor =
    Predictor::new("measured_band_factor", "`dhi` over `dhi_band`", |block| {
        usable(block, &ratio_of_light(&block.get(&DHI), &measured(block, "dhi_band")))
    });

static BAND_FACTOR_RATIO: Predictor =
    Predictor::new("band_factor_ratio", "That over the isotropic factor", |block| {
        ratio(&block.get(&BAND_FACTOR), &block.get(&ISOTROPIC_FACTOR))
    });

static SUM: Predictor = Predictor::new("component_sum", "`dhi + dni·cos_zenith`", |block| {
    only(
        map_rows!([dhi = block.get(&DHI), dni = block.get(&DNI), cos = block.sun().cos_zenith] => {
            [dni.mul_add(cos, dhi)]
        }),
    )
});

static GHI_OR_SUM: Predictor =
    Predictor::new("ghi_or_sum", "The larger of `ghi` and the sum of its parts", |block| {
        only(map_rows!([ghi = block.get(&GHI), sum = block.get(&SUM)] => {
            [sum.gt(ghi).select(sum, ghi)]
        }))
    });

static CLOSURE_RATIO: Predictor =
    Predictor::new("closure_ratio", "`ghi` over the sum of its parts", |block| {
        ratio_of_light(&block.get(&GHI), &block.get(&SUM))
    });

static CLOSURE_ERROR: Predictor =
    Predictor::new("closure_error", "How far the parts' sum is from `ghi`, over `ghi`", |block| {
        only(map_rows!([ghi = block.get(&GHI), sum = block.get(&SUM)] => {
            [ghi.gt(0.0).select((sum - ghi).abs() / ghi, f64::NAN)]
        }))
    });

static BEAM: Predictor =
    Predictor::new("measured_transmittance", "`dni` over its extraterrestrial value", |block| {
        only(map_rows!([
            dni = block.get(&DNI),
            extra = block.get(&DNI_EXTRA),
            sunlit = block.sun().sunlit,
        ] => [sunlit.gt(0.0).select(dni / (extra * sunlit), f64::NAN)]))
    });

static CLEARNESS_LESS_BEAM: Predictor = Predictor::new(
    "clearness_less_beam",
    "The clearness index less the beam transmittance",
    |block| only(map_rows!([kt = block.get(&CLEARNESS), beam = block.get(&BEAM)] => [kt - beam])),
);

/// Twilight over a sliver of sun gives any ratio, so no step is taken from a sun lower than this.
const LOWEST_FOR_STEP: f64 = 2.0;

/// The size of the change from the interval just before.
fn step(block: &Block, values: &[f64]) -> Column {
    let elevation = &block.sun().elevation;
    let change = |row: usize| {
        let has_previous = block.timeline.follows_on(row) && elevation[row - 1] > LOWEST_FOR_STEP;
        if has_previous { (values[row] - values[row - 1]).abs() } else { f64::NAN }
    };
    Rc::new((0..block.rows()).map(change).collect())
}

static CLEARNESS_STEP: Predictor =
    Predictor::new("clearness_step", "The change of the clearness index", |block| {
        step(block, &block.get(&CLEARNESS))
    });

static BEAM_STEP: Predictor =
    Predictor::new("beam_step", "The change of the beam transmittance", |block| {
        step(block, &block.get(&BEAM))
    });

static DIFFUSE_STEP: Predictor =
    Predictor::new("diffuse_step", "The change of `dhi` over `ghi_extra`", |block| {
        step(block, &ratio(&block.get(&DHI), &block.get(&GHI_EXTRA)))
    });

static DAILY_MEAN: Predictor =
    Predictor::new("daily_mean", "The mean of the day's clearness indices", |block| {
        let [mean, deviation, coverage] = daily_statistics(block);
        block.keep(&DAILY_DEVIATION, deviation);
        block.keep(&DAILY_COVERAGE, coverage);
        mean
    });

static DAILY_DEVIATION: Predictor =
    Predictor::new("daily_deviation", "Their sample standard deviation", |block| {
        block.get(&DAILY_MEAN);
        block.get(&DAILY_DEVIATION)
    });

static DAILY_COVERAGE: Predictor =
    Predictor::new("daily_coverage", "The part of the day's daylight that has GHI", |block| {
        block.get(&DAILY_MEAN);
        block.get(&DAILY_COVERAGE)
    });

static DAILY_VARIATION: Predictor =
    Predictor::new("daily_variation", "Their deviation over their mean", |block| {
        ratio(&block.get(&DAILY_DEVIATION), &block.get(&DAILY_MEAN))
    });

/// Fewer rows than this say nothing of a day's spread.
const FEWEST_FOR_DEVIATION: f64 = 3.0;

fn daily_statistics(block: &Block) -> [Column; 3] {
    let clearness = usable(block, &steady_clearness(block));
    let (sunlit, sunset) = (&block.sun().sunlit, block.get(&SUNSET_ANGLE));
    let mut columns = [(); 3].map(|()| vec![f64::NAN; block.rows()]);
    for day in block.days() {
        let known = || day.clone().filter(|&row| !clearness[row].is_nan());
        let [count, sum, squares, lit, angle] = known().fold([0.0; 5], |[n, x, xx, l, a], row| {
            let kt = clearness[row];
            [n + 1.0, x + kt, xx + kt * kt, l + sunlit[row], a + sunset[row]]
        });
        let variance = ((squares - sum * sum / count) / (count - 1.0)).max(0.0);
        let deviation = if count < FEWEST_FOR_DEVIATION { f64::NAN } else { variance.sqrt() };
        let coverage = lit * block.timeline.step / (angle / count / 180.0 * DAY);
        for row in known() {
            for (column, value) in columns.iter_mut().zip([sum / count, deviation, coverage]) {
                column[row] = value;
            }
        }
    }
    columns.map(Rc::new)
}
