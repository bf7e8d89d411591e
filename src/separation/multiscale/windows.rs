//! Sums and extremes over windows of time, at a cost that does not grow with their width.

use std::ops::Range;

use crate::simd::map_rows;

/// Terms are rounded to multiples of the inverse of this. Their running totals are then exact (up
/// to 2²⁹), so a window's sum is the same wherever its block starts.
const GRAIN: f64 = (1 << 24) as f64;

/// The running total of a column, from which the sum over any window is one subtraction.
pub struct Totals(Vec<f64>);

impl Totals {
    pub fn of(terms: &[f64]) -> Totals {
        let [mut totals] = map_rows!([term = terms] => [(term * GRAIN).round() * (1.0 / GRAIN)]);
        totals.push(0.0);
        totals.iter_mut().fold(0.0, |before, slot| before + std::mem::replace(slot, before));
        Totals(totals)
    }
}

/// For each of a run of rows, the rows in its window. Each window holds its own row.
pub struct Windows(Vec<Range<u32>>);

impl Windows {
    /// Windows from `before` seconds back to `after` seconds ahead of each of `rows`.
    pub fn new(times: &[f64], rows: Range<usize>, before: f64, after: f64) -> Windows {
        let Some(first) = times.get(rows.start) else { return Windows(Vec::new()) };
        let (mut start, mut end) =
            (times.partition_point(|time| first - time > before), rows.start);
        let window = |&now: &f64| {
            while now - times[start] > before {
                start += 1;
            }
            while end < times.len() && times[end] - now <= after {
                end += 1;
            }
            start as u32..end as u32
        };
        Windows(times[rows].iter().map(window).collect())
    }

    pub fn counts(&self) -> Vec<f64> {
        self.0.iter().map(|window| f64::from(window.end - window.start)).collect()
    }

    pub fn sums(&self, Totals(totals): &Totals) -> Vec<f64> {
        let sum = |window: &Range<u32>| totals[window.end as usize] - totals[window.start as usize];
        self.0.iter().map(sum).collect()
    }

    /// The least and the greatest of the finite `values` in each window.
    ///
    /// A window is split at a pivot. Extremes before the pivot come from a backward pass, made anew
    /// when the window's start reaches the pivot; those after it are kept as rows come in.
    pub fn extremes(&self, values: &[f64]) -> [Vec<f64>; 2] {
        const NONE: [f64; 2] = [f64::INFINITY, f64::NEG_INFINITY];
        let join = |a: [f64; 2], b: [f64; 2]| {
            [if a[0] < b[0] { a[0] } else { b[0] }, if a[1] > b[1] { a[1] } else { b[1] }]
        };
        let (mut pivot, mut seen, mut since_pivot) = (0, 0, NONE);
        let mut back_from_pivot = Vec::new();
        let extremes = self.0.iter().map(|window| {
            let (start, end) = (window.start as usize, window.end as usize);
            if start >= pivot {
                let mut running = NONE;
                back_from_pivot.clear();
                back_from_pivot.extend(values[start..end].iter().rev().map(|&value| {
                    running = join(running, [value; 2]);
                    running
                }));
                (pivot, seen, since_pivot) = (end, end, NONE);
            }
            since_pivot = values[seen..end].iter().fold(since_pivot, |all, &x| join(all, [x; 2]));
            seen = end;
            let [least, greatest] = join(back_from_pivot[pivot - 1 - start], since_pivot);
            (least, greatest)
        });
        let (least, greatest) = extremes.unzip();
        [least, greatest]
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..Default::default() })]

        #[test]
        fn windows_match_a_search_of_all_rows(
            rows in prop::collection::vec((1..9u8, -7.0..2.0f64), 0..80),
            (before, after, skipped) in (0.0..40.0f64, 0.0..40.0f64, 0..20usize),
        ) {
            let mut now = 0.0;
            let advance = |&(gap, _): &(u8, f64)| {
                now += f64::from(gap);
                now
            };
            let times: Vec<f64> = rows.iter().map(advance).collect();
            let values: Vec<f64> = rows.iter().map(|row| row.1).collect();
            let wanted = skipped.min(rows.len())..rows.len();
            let windows = Windows::new(&times, wanted.clone(), before, after);
            let (counts, sums) = (windows.counts(), windows.sums(&Totals::of(&values)));
            let [least, greatest] = windows.extremes(&values);
            prop_assert_eq!(counts.len(), wanted.len());
            for (place, row) in wanted.enumerate() {
                let near = |other: &usize| (-before..=after).contains(&(times[*other] - times[row]));
                let inside = || (0..rows.len()).filter(near).map(|other| values[other]);
                prop_assert_eq!(counts[place], inside().count() as f64);
                prop_assert!((sums[place] - inside().sum::<f64>()).abs() < 1e-5);
                prop_assert_eq!(Some(least[place]), inside().reduce(f64::min));
                prop_assert_eq!(Some(greatest[place]), inside().reduce(f64::max));
            }
        }
    }

    #[test]
    fn a_sum_does_not_depend_on_the_rows_before_its_window() {
        let values: Vec<f64> = (0..5000).map(|row| f64::from(row).sqrt().sin() + 1.0).collect();
        let times: Vec<f64> = (0..5000).map(f64::from).collect();
        let last_sums = |from: usize| {
            let windows = Windows::new(&times[from..], 4900 - from..5000 - from, 30.0, 30.0);
            windows.sums(&Totals::of(&values[from..]))
        };
        assert_eq!(last_sums(0), last_sums(4800));
    }
}
