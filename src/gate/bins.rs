//! A sample of a series' days, and the means of its rows over short spans.

use std::ops::Range;

use crate::series::Series;
use crate::sun::{DAY, HOUR};

/// The columns that part GHI in two, in the order of [`Bin::parts`].
pub const PARTS: [&str; 3] = ["dhi", "dni", "dhi_band"];
/// Rows of a day or more are sampled one by one: so many in place of each day of shorter rows.
const LONG_ROWS_PER_DAY: usize = 5;

#[derive(Clone, Copy)]
pub struct Bin {
    /// The middle by the station's clock, in seconds since 1970.
    pub time: f64,
    /// In seconds; 0 for a lone instant.
    pub length: f64,
    pub rows: usize,
    pub ghi: f64,
    /// NaN unless all of the bin's rows have the part.
    pub parts: [f64; 3],
}

/// The rows that have GHI, in bins.
pub struct Bins {
    pub all: Vec<Bin>,
    /// Seconds between adjacent bins.
    pub step: f64,
}

impl Bins {
    /// Bins of `width` seconds or just over. A longer row is its own bin.
    pub fn of(series: &Series, ranges: &[Range<usize>], width: f64) -> Bins {
        let stamps = &series.stamps;
        let row_step = stamps.step.seconds().max(1e-3);
        let step = row_step * (width / row_step - 1e-9).ceil().max(1.0);
        let mut all = Vec::new();
        let Some(ghi) = series.input("ghi") else { return Bins { all, step } };
        let [dhi, dni, band] = PARTS.map(|name| series.input(name));
        let columns = [Some(ghi), dhi, dni, band];
        let per_second = stamps.ticks_per_second as f64;
        let reach = ((step - row_step / 2.0) * per_second) as i64;

        for range in ranges {
            let rows: Vec<usize> = range.clone().filter(|&row| ghi[row].is_finite()).collect();
            let mut rest = &rows[..];
            while let Some(&first) = rest.first() {
                let since = |row: usize| stamps.ticks[row].saturating_sub(stamps.ticks[first]);
                let later = rest[1..].iter().take_while(|&&row| since(row) < reach).count();
                let members;
                (members, rest) = rest.split_at(1 + later);
                let (mut delay, mut sums) = (0.0, [0.0; 4]);
                for &row in members {
                    delay += since(row) as f64;
                    for (sum, column) in sums.iter_mut().zip(columns) {
                        *sum += column.map_or(f64::NAN, |column| column[row]);
                    }
                }
                let count = members.len() as f64;
                let [ghi, parts @ ..] = sums.map(|sum| sum / count);
                let span = since(members[members.len() - 1]) as f64 / per_second;
                all.push(Bin {
                    time: stamps.middle(first) + delay / count / per_second,
                    length: span + stamps.length(first),
                    rows: members.len(),
                    ghi,
                    parts,
                });
            }
        }
        Bins { all, step }
    }

    /// Whether bins are means over days or months.
    pub fn are_long(&self) -> bool {
        self.all.first().is_some_and(|bin| bin.length >= 23.0 * HOUR)
    }
}

/// The rows of at most `days` mean solar days, spread evenly over the rows that have GHI.
pub fn sample(series: &Series, days: usize) -> Vec<Range<usize>> {
    let (stamps, rows) = (&series.stamps, series.rows());
    let everything = || std::iter::once(0..rows).collect();
    let step = stamps.step.seconds();
    if step >= 23.0 * HOUR {
        let most = days.saturating_mul(LONG_ROWS_PER_DAY);
        if rows <= most {
            return everything();
        }
        return (0..most).map(|at| at * rows / most).map(|row| row..row + 1).collect();
    }
    // Two days more than a sample are not worth a second look.
    if rows == 0 || stamps.middle(rows - 1) - stamps.middle(0) <= (days as f64 + 2.0) * DAY {
        return everything();
    }
    let Some(ghi) = series.input("ghi") else { return Vec::new() };
    let lead = series.context.site.longitude / 360.0 * DAY;
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for part in 0..days {
        let (start, end) = (part * rows / days, (part + 1) * rows / days);
        let middle = (start + end) / 2;
        let Some(row) = (middle..end).chain(start..middle).find(|&row| ghi[row].is_finite()) else {
            continue;
        };
        let midnight = ((stamps.middle(row) + lead) / DAY).floor() * DAY - lead;
        let day = stamps.first_from(midnight)..stamps.first_from(midnight + DAY);
        if ranges.last().is_none_or(|last| last.end <= day.start) {
            ranges.push(day);
        }
    }
    ranges
}
