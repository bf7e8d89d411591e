//! Monthly Linke turbidity, interpolated to days as pvlib does it.

use crate::sun::calendar::{Date, by_day};

/// The turbidity on the UTC day of each time; NaN without a climatology.
pub fn climatology(monthly: Option<[f64; 12]>, times: &[f64]) -> Vec<f64> {
    by_day(times, 0.0, |date| monthly.map_or(f64::NAN, |monthly| on_day(&monthly, date)))
}

/// A straight line between the middles of the months around the day.
fn on_day(monthly: &[f64; 12], date: Date) -> f64 {
    let (day, lengths) = (date.day_of_year as f64, date.month_lengths());
    let (mut previous_middle, mut start) = (-15.5, 0.0);
    for month in 0..=12 {
        let length = lengths[month % 12] as f64;
        let middle = start + length / 2.0;
        if day <= middle {
            let (from, to) = (monthly[(month + 11) % 12], monthly[month % 12]);
            return from + (to - from) * (day - previous_middle) / (middle - previous_middle);
        }
        (previous_middle, start) = (middle, start + length);
    }
    monthly[0]
}
