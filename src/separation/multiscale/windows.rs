//! Sums and extremes over windows of time, at a cost that hardly grows with their width.

use std::ops::Range;

/// The inputs of so many rows are made and used at once, so that they stay in the cache.
pub const RUN_ROWS: usize = 128;
/// A value for each row of a run. What follows the end of a short run means nothing.
pub type Values = [f32; RUN_ROWS];

const LONGEST_STRETCH: usize = 128;
/// Adding this rounds a term to a multiple of 2⁻²⁴. Running totals are then exact (up to 2²⁹), so a
/// window's sum is the same wherever its block starts.
const ROUNDER: f64 = 1.5 * (1 << 28) as f64;

/// The running totals of `N` terms, from which a sum over any window is one subtraction.
pub struct PrefixSums<const N: usize>(Vec<[f64; N]>);

impl<const N: usize> PrefixSums<N> {
    pub fn of(rows: usize, terms: impl Fn(usize) -> [f64; N]) -> Self {
        let (mut totals, mut running) = (Vec::with_capacity(rows + 1), [0.0; N]);
        totals.push(running);
        totals.extend((0..rows).map(|row| {
            for (total, term) in running.iter_mut().zip(terms(row)) {
                *total += (term + ROUNDER) - ROUNDER;
            }
            running
        }));
        PrefixSums(totals)
    }
}

/// The least and the greatest value in every stretch of 1, 2, 4… rows. A few cover any window.
///
/// The greatest is stored negated, so that one comparison serves both.
pub struct Extremes(Vec<Vec<[f32; 2]>>);

impl Extremes {
    /// Of finite `values`, for windows that usually hold at most `widest` rows.
    pub fn of(values: &[f64], widest: usize) -> Extremes {
        let mut tables: Vec<Vec<_>> = vec![values.iter().map(|&x| [x as f32, -x as f32]).collect()];
        for power in 0..widest.min(values.len()).clamp(1, LONGEST_STRETCH).ilog2() as usize {
            let pairs = tables[power].iter().zip(&tables[power][1 << power..]);
            tables.push(pairs.map(|(&a, &b)| lesser(a, b)).collect());
        }
        Extremes(tables)
    }
}

fn lesser(a: [f32; 2], b: [f32; 2]) -> [f32; 2] {
    [if a[0] < b[0] { a[0] } else { b[0] }, if a[1] < b[1] { a[1] } else { b[1] }]
}

/// For each of a run of rows, the rows in its window. Each window holds its own row.
pub struct Windows {
    rows: usize,
    starts: [u32; RUN_ROWS],
    ends: [u32; RUN_ROWS],
}

impl Windows {
    /// Windows from `before` seconds back to `after` seconds ahead of each row of the `run`.
    ///
    /// `last` holds the start and the end of an earlier row's window, or zeros. The search goes on
    /// from there, and leaves those of this run's last row.
    pub fn new(
        times: &[f64],
        run: Range<usize>,
        [before, after]: [f64; 2],
        last: &mut [usize; 2],
    ) -> Windows {
        let mut windows = Windows { rows: run.len(), starts: [0; RUN_ROWS], ends: [0; RUN_ROWS] };
        let own = &times[run];
        last[0] = first_rows_where(times, last[0], own, |gap| gap >= -before, &mut windows.starts);
        last[1] = first_rows_where(times, last[1], own, |gap| gap > after, &mut windows.ends);
        windows
    }

    pub fn counts(&self) -> Values {
        std::array::from_fn(|row| (self.ends[row] - self.starts[row]) as i32 as f32)
    }

    pub fn sums<const N: usize>(&self, PrefixSums(totals): &PrefixSums<N>) -> [Values; N] {
        let mut sums = [[0.0; RUN_ROWS]; N];
        for row in 0..self.rows.min(RUN_ROWS) {
            let (start, end) = (self.starts[row] as usize, self.ends[row] as usize);
            for (column, (all, before)) in
                sums.iter_mut().zip(totals[end].iter().zip(&totals[start]))
            {
                column[row] = (all - before) as f32;
            }
        }
        sums
    }

    /// The least and the greatest value in each window.
    pub fn extremes(&self, Extremes(tables): &Extremes) -> [Values; 2] {
        let [mut least, mut greatest] = [[0.0; RUN_ROWS]; 2];
        for row in 0..self.rows.min(RUN_ROWS) {
            let (mut start, end) = (self.starts[row] as usize, self.ends[row] as usize);
            let power = ((end - start).ilog2() as usize).min(tables.len() - 1);
            let (table, last) = (&tables[power], end - (1 << power));
            let mut found = table[last];
            while start < last {
                found = lesser(found, table[start]);
                start += 1 << power;
            }
            (least[row], greatest[row]) = (found[0], -found[1]);
        }
        [least, greatest]
    }
}

/// For each of the `own` times, the first of `times` from `row` on whose lead over it `is_enough`.
/// Gives the last that it found.
fn first_rows_where(
    times: &[f64],
    mut row: usize,
    own: &[f64],
    is_enough: impl Fn(f64) -> bool,
    rows: &mut [u32],
) -> usize {
    for (now, found) in own.iter().zip(rows) {
        while times.get(row).is_some_and(|time| !is_enough(time - now)) {
            row += 1;
        }
        *found = row as u32;
    }
    row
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
            let windows = Windows::new(&times, wanted.clone(), [before, after], &mut [0; 2]);
            let totals = PrefixSums::of(values.len(), |row| [values[row]]);
            let (counts, [sums]) = (windows.counts(), windows.sums(&totals));
            let [least, greatest] = windows.extremes(&Extremes::of(&values, 4));
            for (place, row) in wanted.enumerate() {
                let near = |other: &usize| (-before..=after).contains(&(times[*other] - times[row]));
                let inside = || (0..rows.len()).filter(near).map(|other| values[other] as f32);
                prop_assert_eq!(counts[place], inside().count() as f32);
                prop_assert!((sums[place] - inside().sum::<f32>()).abs() < 1e-4);
                prop_assert_eq!(Some(least[place]), inside().reduce(f32::min));
                prop_assert_eq!(Some(greatest[place]), inside().reduce(f32::max));
            }
        }
    }

    #[test]
    fn a_sum_does_not_depend_on_the_rows_before_its_window() {
        let values: Vec<f64> = (0..5000).map(|row| f64::from(row).sqrt().sin() + 1.0).collect();
        let times: Vec<f64> = (0..5000).map(f64::from).collect();
        let last_sums = |from: usize| {
            let windows =
                Windows::new(&times[from..], 4900 - from..5000 - from, [30.0; 2], &mut [0; 2]);
            windows.sums(&PrefixSums::of(5000 - from, |row| [values[from + row]]))
        };
        assert_eq!(last_sums(0), last_sums(4800));
    }
}
