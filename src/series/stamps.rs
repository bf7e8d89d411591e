//! Time stamps, and the intervals that they stand for.

use std::ops::Range;

use super::first_where;
use crate::error::Result;
use crate::sun::calendar::{Date, day_of};
use crate::sun::{DAY, Ephemeris};

/// What a stamp marks.
#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Label {
    Start,
    Center,
    End,
    Instant,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Step {
    /// Zero for a lone instant.
    Seconds(f64),
    Month,
}

impl Step {
    /// A month counts as a twelfth of a year.
    pub fn seconds(self) -> f64 {
        match self {
            Step::Seconds(seconds) => seconds,
            Step::Month => 365.25 / 12.0 * DAY,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Stamps<'a> {
    /// Since 1970 in UTC, strictly rising.
    pub ticks: &'a [i64],
    pub ticks_per_second: i64,
    pub label: Label,
    pub step: Step,
}

/// Whole seconds and the rest are converted apart, so every resolution gives the same bits.
#[inline(always)]
fn seconds(ticks: i64, per_second: i64) -> f64 {
    ticks.div_euclid(per_second) as f64 + ticks.rem_euclid(per_second) as f64 / per_second as f64
}

impl Stamps<'_> {
    /// Where the middle of an interval lies from its stamp, in lengths of the interval.
    fn offset_to_middle(&self) -> f64 {
        match self.label {
            Label::Start => 0.5,
            Label::End => -0.5,
            Label::Center | Label::Instant => 0.0,
        }
    }

    /// The length of a row's interval in seconds: the step, even where stamps wobble, so that no
    /// row depends on whether the one before it is present.
    pub fn length(&self, row: usize) -> f64 {
        match self.step {
            Step::Month if self.label != Label::Instant => {
                let stamp = seconds(self.ticks[row], self.ticks_per_second);
                let inside = stamp + self.offset_to_middle() * self.step.seconds();
                Date::of(day_of(inside)).days_in_month() as f64 * DAY
            }
            _ => self.longest(),
        }
    }

    pub fn longest(&self) -> f64 {
        match (self.label, self.step) {
            (Label::Instant, _) => 0.0,
            (_, Step::Month) => 31.0 * DAY,
            (_, Step::Seconds(seconds)) => seconds,
        }
    }

    /// The middle of a row's interval, in seconds since 1970.
    pub fn middle(&self, row: usize) -> f64 {
        seconds(self.ticks[row], self.ticks_per_second) + self.offset_to_middle() * self.length(row)
    }

    /// `middle` for a run of rows.
    pub fn middles(&self, rows: Range<usize>) -> Vec<f64> {
        let (ticks, per_second) = (&self.ticks[rows.clone()], self.ticks_per_second);
        let whole_seconds = ticks.first().map_or(0, |first| first.div_euclid(per_second));
        let origin = whole_seconds.saturating_mul(per_second);
        let span = ticks.last().map_or(0, |last| last.saturating_sub(origin));
        if self.step == Step::Month || span >= 1 << f64::MANTISSA_DIGITS {
            return rows.map(|row| self.middle(row)).collect();
        }
        // Ticks from a near origin convert exactly, which spares an integer division for each.
        let (shift, per_second) = (self.offset_to_middle() * self.longest(), per_second as f64);
        let middle =
            |tick: &i64| whole_seconds as f64 + (tick - origin) as f64 / per_second + shift;
        ticks.iter().map(middle).collect()
    }

    /// The first row whose middle is at or after `time`.
    pub fn first_from(&self, time: f64) -> usize {
        first_where(0..self.ticks.len(), |row| self.middle(row) >= time)
    }

    pub fn ephemeris(&self) -> Result<Ephemeris> {
        Ephemeris::covering(self.longest() / 2.0 + 1.0, |time| {
            let row = self.first_from(time);
            (row < self.ticks.len()).then(|| self.middle(row))
        })
    }
}
