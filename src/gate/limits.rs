//! Readings that no sky can give: BSRN's physically possible limits (Long and Dutton 2002).

use std::ops::Range;

use super::bins::{Bin, Bins};
use super::hours::Hours;
use crate::error::Result;
use crate::series::{Block, Series, Stamps};
use crate::simd::{Lanes, dispatch};
use crate::sun::{DAY, HOUR, MINUTE, SOLAR_CONSTANT, Sun, TURN_RATE};

/// Less than any thermal offset, in W/m². BSRN's own −4 is passed by sound sensors every night.
pub const LOWEST: f64 = -90.0;
/// The most and the least that the distance of the sun makes of the solar constant.
const PERIHELION: f64 = 1.035;
const APHELION: f64 = 0.966;
/// Rows are first tested in runs of at most so many, if they span no more than this.
const RUN: (usize, f64) = (32, 40.0 * MINUTE);

/// `gain · extraterrestrial · cos(zenith)^1.2 + margin`, in W/m².
#[derive(Clone, Copy)]
pub struct Limit {
    gain: f64,
    margin: f64,
}

impl Limit {
    pub const GLOBAL: Limit = Limit { gain: 1.5, margin: 100.0 };

    pub fn of(column: &str) -> Limit {
        match column {
            "ghi" => Limit::GLOBAL,
            "dhi" | "dhi_band" => Limit { gain: 0.95, margin: 50.0 },
            "dni" => Limit { gain: 0.0, margin: PERIHELION * SOLAR_CONSTANT },
            // A tilted sensor may face the sun at any height.
            _ => Limit { gain: 0.0, margin: Limit::GLOBAL.anywhere() },
        }
    }

    /// The limit with the sun in the zenith.
    pub fn anywhere(self) -> f64 {
        self.gain * PERIHELION * SOLAR_CONSTANT + self.margin
    }

    /// For an interval with this mean extraterrestrial irradiance on the horizontal. A short one
    /// counts as sunlit throughout, so that a clock a little off erases no sunrise.
    fn over(self, extraterrestrial: f64, cos_zenith: f64, sunlit: f64, is_long: bool) -> f64 {
        let while_lit = if is_long || sunlit == 0.0 { 1.0 } else { 1.0 / sunlit };
        self.gain * extraterrestrial * while_lit * cos_zenith.powf(0.2) + self.margin
    }

    /// Whether `value` is within the limit for any sun at least this high. Most are, by the tangent
    /// at 0.4, which spares the power.
    fn surely_allows(self, value: f64, cos_zenith: f64) -> bool {
        let needed = (value - self.margin) / (self.gain * APHELION * SOLAR_CONSTANT);
        value <= self.margin
            || needed <= 0.999 * cos_zenith - 0.067
            || needed <= cos_zenith.max(0.0).powf(1.2)
    }
}

/// The rows of a column that are past its limits or infinite, in order.
pub fn past_limits(series: &Series, column: &str) -> Result<Vec<usize>> {
    let Some(values) = series.input(column) else { return Ok(Vec::new()) };
    let (stamps, limit) = (&series.stamps, Limit::of(column));
    let run_rows = ((RUN.1 / stamps.step.seconds().max(1.0)) as usize).clamp(1, RUN.0);
    let (mut found, mut bright) = (Vec::new(), Vec::new());
    for (run, values) in values.chunks(run_rows).enumerate() {
        let rows = run * run_rows..run * run_rows + values.len();
        let (lowest, highest) = extremes(values);
        if lowest < LOWEST || highest > limit.anywhere() {
            let is_out = |value: f64| value < LOWEST || value > limit.anywhere();
            found.extend(rows.clone().filter(|row| is_out(values[row - rows.start])));
        }
        if highest > limit.margin && limit.gain > 0.0 {
            bright.push((rows, highest));
        }
    }

    let ephemeris = stamps.ephemeris()?;
    // Read in a loop of their own, the stamps' misses of the cache overlap.
    let ends =
        |(rows, _): &(Range<usize>, f64)| [rows.start, rows.end - 1].map(|row| stamps.ticks[row]);
    let ticks: Vec<[i64; 2]> = bright.iter().map(ends).collect();
    let ends = Stamps { ticks: ticks.as_flattened(), ..*stamps }.middles(0..2 * ticks.len());
    let spans: Vec<(f64, f64)> = ends.chunks_exact(2).map(|ends| (ends[0], ends[1])).collect();
    let middles = spans.iter().map(|(first, last)| (first + last) / 2.0).collect();
    let track = ephemeris.track(middles, std::iter::repeat_n(0.0, spans.len()));
    let sines = Sun::over(&track, &series.context.site).sin_elevation;
    // The sine of the elevation changes no faster than this, the drift of the seasons included.
    let rate = TURN_RATE * (series.context.site.latitude.to_radians().cos() + 0.002);
    let mut suspects = Vec::new();
    for (((rows, highest), (first, last)), sine) in bright.into_iter().zip(spans).zip(&*sines) {
        let reach = (last - first + stamps.longest()) / 2.0;
        if reach > DAY / 4.0 || !limit.surely_allows(highest, sine - rate * reach) {
            let is_bright = |row: &usize| (limit.margin..=limit.anywhere()).contains(&values[*row]);
            suspects.extend(rows.filter(is_bright));
        }
    }

    let bin = |&row: &usize| {
        let (time, length) = (stamps.middle(row), stamps.length(row));
        Bin { time, length, rows: 1, ghi: values[row], parts: [f64::NAN; 3] }
    };
    let is_long = stamps.longest() >= 23.0 * HOUR;
    // In batches, since a month is cut into hundreds of pieces.
    for suspects in suspects.chunks(if is_long { 64 } else { 4096 }) {
        let bins = Bins { all: suspects.iter().map(bin).collect(), step: stamps.step.seconds() };
        let sky = Hours::new(bins, &ephemeris).sky(&series.context.site);
        let past = suspects.iter().zip(sky).filter(|(row, sky)| {
            values[**row] > limit.over(sky.extraterrestrial, sky.cos_zenith, sky.sunlit, is_long)
        });
        found.extend(past.map(|(row, _)| *row));
    }
    found.sort_unstable();
    Ok(found)
}

/// The least and the greatest of the values and 0, without NaN. In lanes, to be vectorised.
fn extremes(values: &[f64]) -> (f64, f64) {
    let (mut lowest, mut highest) = ([0.0; 4], [0.0; 4]);
    let mut take = |lane: usize, value: f64| {
        lowest[lane] = if value < lowest[lane] { value } else { lowest[lane] };
        highest[lane] = if value > highest[lane] { value } else { highest[lane] };
    };
    let fours = values.chunks_exact(4);
    fours.remainder().iter().for_each(|&value| take(0, value));
    fours.for_each(|four| (0..4).for_each(|lane| take(lane, four[lane])));
    (lowest.into_iter().fold(0.0, f64::min), highest.into_iter().fold(0.0, f64::max))
}

/// Which limits can be trusted, given what is known of the clock and the unit.
#[derive(Clone, Copy, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Trust {
    /// Those of the sun at each row's time.
    Sun,
    /// Those of the highest sun: the unit is right, but the time or the place is not.
    Anywhere,
    /// None: the unit is wrong.
    Nothing,
}

/// Whether a value, in any unit, is one of the negative codes or huge fills that stand for "missing".
pub fn is_code(value: f64) -> bool {
    let is_nines = |nines: &f64| (value + nines).abs() < 1e-3;
    value.is_finite() && (value.abs() > 1e15 || (value < LOWEST && NINES.iter().any(is_nines)))
}

const NINES: [f64; 9] = [99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 99999.0];

/// The rows of a block whose GHI is impossible or infinite, for those who have its sun anyway.
pub fn impossible_rows(block: &Block, trust: Trust) -> Vec<usize> {
    let Some(ghi) = block.input("ghi") else { return Vec::new() };
    let (limit, sun, is_long) = (Limit::GLOBAL, block.sun(), block.timeline.is_daily_or_longer());
    if are_all_ordinary(ghi, &sun.horizontal) {
        return Vec::new();
    }
    let is_impossible = |&row: &usize| {
        let (value, cos_zenith, sunlit) = (ghi[row], sun.cos_zenith[row], sun.sunlit[row]);
        let extraterrestrial = SOLAR_CONSTANT * sun.horizontal[row];
        match trust {
            _ if value.is_infinite() => true,
            _ if value.is_nan() || (LOWEST..=extraterrestrial + SAFE_MARGIN).contains(&value) => {
                false
            }
            Trust::Nothing => is_code(value),
            _ if value < LOWEST => true,
            Trust::Anywhere => value > limit.anywhere(),
            Trust::Sun => value > limit.over(extraterrestrial, cos_zenith, sunlit, is_long),
        }
    };
    (0..ghi.len()).filter(is_impossible).collect()
}

/// So much above the extraterrestrial irradiance is within the limit at any height of the sun.
const SAFE_MARGIN: f64 = 0.85 * Limit::GLOBAL.margin;

fn are_all_ordinary(ghi: &[f64], horizontal: &[f64]) -> bool {
    dispatch!(simd => {
        let mut count = Lanes::splat(simd, 0.0);
        for row in Lanes::starts(simd, ghi.len()) {
            let value = Lanes::load(simd, ghi, row);
            let safe = Lanes::load(simd, horizontal, row).mul_add(SOLAR_CONSTANT, SAFE_MARGIN);
            count = count + (value.lt(LOWEST) | value.gt(safe)).count();
        }
        count.sum() == 0.0
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..Default::default() })]

        #[test]
        fn the_quick_test_never_allows_what_the_limit_forbids(
            value in 0.0..2300.0f64,
            cos_zenith in 0.0..1.0f64,
        ) {
            let limit = 1.5 * APHELION * SOLAR_CONSTANT * cos_zenith.powf(1.2) + 100.0;
            prop_assert!(value <= limit + 1e-9 || !Limit::GLOBAL.surely_allows(value, cos_zenith));
        }
    }
}
