//! The clearness index of a row, of its neighbours, of its hour and of its day.

use std::ops::Range;
use std::rc::Rc;

use super::{GHI_EXTRA, SOLAR_TIME, mean_over_neighbours, only};
use crate::series::{Block, Predictor, Reach};
use crate::simd::{Column, map_rows};
use crate::sun::{HOUR, SIN_LOW_SUN};

/// A measured column as models see it: NaN where it is absent or infinite, and 0 where negative.
pub fn irradiance(block: &Block, name: &str) -> Column {
    let Some(measured) = block.input(name) else { return Rc::new(vec![f64::NAN; block.rows()]) };
    // Adding 0 turns −0 into 0.
    only(map_rows!([value = measured] => {
        [value.abs().lt(f64::INFINITY).select(value.max(0.0) + 0.0, f64::NAN)]
    }))
}

pub static GHI: Predictor = Predictor::new(
    "ghi",
    "Global horizontal irradiance in W/m², with negative values as 0",
    |block| irradiance(block, "ghi"),
);

pub static DHI_BAND: Predictor = Predictor::new(
    "dhi_band",
    "The uncorrected reading under a shadow band in W/m², with negative values as 0",
    |block| irradiance(block, "dhi_band"),
);

pub static CLEARNESS_INDEX: Predictor = Predictor::new(
    "clearness_index",
    "`ghi` over `ghi_extra`; 0 at night, and at most 2 with the sun below 3°",
    |block| {
        only(map_rows!([
            ghi = block.get(&GHI),
            extra = block.get(&GHI_EXTRA),
            sine = block.sun().sin_elevation,
        ] => {
            // At sunrise, twilight is divided by a sliver of sun and could give any number.
            let index = (ghi / extra).min(sine.lt(SIN_LOW_SUN).select(2.0, f64::MAX));
            [extra.gt(0.0).select(index, 0.0 * ghi)]
        }))
    },
);

/// A column with NaN in the rows that can be nobody's neighbour: those of the night, or without GHI.
pub fn usable(block: &Block, column: &[f64]) -> Column {
    only(map_rows!([value = column, ghi = block.get(&GHI), sunlit = block.sun().sunlit] => {
        [(sunlit.gt(0.0) & ghi.ge(0.0)).select(value, f64::NAN)]
    }))
}

/// The clearness index as a row lends it to its neighbours, which twilight or a spike must not sway.
pub fn steady_clearness(block: &Block) -> Column {
    only(map_rows!([kt = block.get(&CLEARNESS_INDEX), sine = block.sun().sin_elevation] => {
        [kt.min(sine.lt(SIN_LOW_SUN).select(1.0, 2.0))]
    }))
}

pub static PERSISTENCE: Predictor = Predictor::new(
    "persistence",
    "The mean clearness index of the adjacent sunlit intervals (each held at 2, or at 1 with the \
     sun below 3°); with none, the row's own",
    |block| {
        let own = steady_clearness(block);
        let around = mean_over_neighbours(block, &usable(block, &own), |_, neighbour| neighbour);
        only(map_rows!([around = around, own = own] => [around.or(own)]))
    },
)
.reaching(Reach::NEIGHBOURS);

pub static HOURLY_CLEARNESS: Predictor = Predictor::new(
    "hourly_clearness",
    "Σ`ghi`/Σ`ghi_extra` over the sunlit rows of the same hour of solar time",
    |block| pooled_clearness(block, solar_hours(block).into_iter()),
)
.reaching(Reach::DAY);

pub static DAILY_CLEARNESS: Predictor = Predictor::new(
    "daily_clearness",
    "Σ`ghi`/Σ`ghi_extra` over the sunlit rows of the same solar day",
    |block| {
        if block.timeline.is_daily_or_longer() {
            return block.get(&CLEARNESS_INDEX);
        }
        pooled_clearness(block, block.days())
    },
)
.reaching(Reach::DAY);

/// The rows of each whole hour of apparent solar time. A row of an hour or more is its own hour.
pub fn solar_hours(block: &Block) -> Vec<Range<usize>> {
    if block.timeline.step > 0.9 * HOUR {
        return (0..block.rows()).map(|row| row..row + 1).collect();
    }
    let solar_time = block.get(&SOLAR_TIME);
    let mut hours = Vec::new();
    for day in block.days() {
        let mut start = day.start;
        while start < day.end {
            let hour = solar_time[start].floor()..solar_time[start].floor() + 1.0;
            let later = solar_time[start + 1..day.end].iter();
            let end = start + 1 + later.take_while(|time| hour.contains(time)).count();
            hours.push(start..end);
            start = end;
        }
    }
    hours
}

/// The clearness index of each group of rows, from those with GHI and sun; 0 if there are none.
fn pooled_clearness(block: &Block, groups: impl Iterator<Item = Range<usize>>) -> Column {
    let [ghi, extra] = map_rows!([ghi = block.get(&GHI), extra = block.get(&GHI_EXTRA)] => {
        let counts = extra.gt(0.0) & ghi.ge(0.0);
        [counts.select(ghi, 0.0), counts.select(extra, 0.0)]
    });
    let mut clearness = vec![0.0; block.rows()];
    for group in groups {
        let rows = ghi[group.clone()].iter().zip(&extra[group.clone()]);
        let (light, possible) = rows.fold((0.0, 0.0), |(a, b), (ghi, extra)| (a + ghi, b + extra));
        if possible > 0.0 {
            clearness[group].fill(light / possible);
        }
    }
    Rc::new(clearness)
}
