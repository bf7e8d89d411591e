//! How much of the year a fit has seen, and how far that lets it move from its start.

use serde::Serialize;

use crate::sun::calendar::Date;

/// With this many days, a fit is trusted half as far as with many days of the same months.
const HALF_TRUST_DAYS: f64 = 20.0;
/// The part of a station's departure from the start that all its seasons share.
const SHARED_BY_SEASONS: f64 = 0.25;

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub struct Evidence {
    /// Distinct solar days.
    pub days: usize,
    /// Distinct months of the year, from 0 to 12.
    pub months: usize,
}

impl Evidence {
    /// From the day of each row, counted from 1970. Each row stands for `days_per_row`.
    pub fn of(days: impl Iterator<Item = i32>, days_per_row: usize) -> Evidence {
        let mut distinct = Vec::new();
        for day in days {
            if distinct.last() != Some(&day) {
                distinct.push(day);
            }
        }
        distinct.sort_unstable();
        distinct.dedup();
        let seen = distinct.iter().fold(0u16, |seen, &day| seen | 1 << month_of(day));
        Evidence { days: distinct.len() * days_per_row, months: seen.count_ones() as usize }
    }

    /// The weight of the starting model beside the measurements, from 0 to 1.
    /// docs/reference/fitting.md gives the measurements behind the rule.
    pub fn shrinkage(self) -> f64 {
        let (days, year) = (self.days as f64, self.months as f64 / 12.0);
        let by_seasons = SHARED_BY_SEASONS + (1.0 - SHARED_BY_SEASONS) * year;
        1.0 - by_seasons * days / (days + HALF_TRUST_DAYS)
    }
}

/// From 0 for January.
fn month_of(day: i32) -> usize {
    let (date, mut end) = (Date::of(day.into()), 0);
    let has_passed = |length: &&i64| {
        end += **length;
        end < date.day_of_year
    };
    date.month_lengths().iter().take_while(has_passed).count()
}
