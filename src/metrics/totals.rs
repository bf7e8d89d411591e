//! Sums of energy over periods, the share of each period that they cover, and shifted splits.

/// Rows in time order, with the period that each belongs to.
pub struct Periods<'a> {
    /// For each row, an index below `count`.
    pub of_row: &'a [usize],
    pub count: usize,
}

impl<'a> Periods<'a> {
    /// `None` if some row's period is not below `count`.
    pub fn new(of_row: &'a [usize], count: usize) -> Option<Self> {
        of_row.iter().all(|&period| period < count).then_some(Periods { of_row, count })
    }

    /// Σ value · weight for each period, over the rows whose value is finite.
    pub fn sums(&self, values: &[f64], weights: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.count];
        for ((&period, value), weight) in self.of_row.iter().zip(values).zip(weights) {
            if value.is_finite() {
                sums[period] += value * weight;
            }
        }
        sums
    }

    /// DHI and DNI with each period's Σ dhi · seconds moved by its `change`, and GHI kept.
    ///
    /// Only rows that `is_split` move, each in proportion to dhi · beam / ghi, as they do under a
    /// small shift of the diffuse fraction's logit: overcast rows stay overcast. No row is moved
    /// past 0 or past its GHI, so a very large change is met only in part.
    pub fn shifted(&self, split: &Split, seconds: &[f64], change: &[f64]) -> [Vec<f64>; 2] {
        let rows = 0..self.of_row.len();
        let freedom: Vec<f64> = rows.clone().map(|row| split.freedom(row)).collect();
        let room = self.sums(&freedom, seconds);
        let (mut dhi, mut dni) = (split.dhi.to_vec(), split.dni.to_vec());
        for row in rows.filter(|&row| freedom[row] > 0.0) {
            let period = self.of_row[row];
            let beam = split.ghi[row] - dhi[row];
            let moved = (change[period] / room[period] * freedom[row]).clamp(-dhi[row], beam);
            dhi[row] += moved;
            dni[row] *= 1.0 - moved / beam;
        }
        [dhi, dni]
    }
}

/// The components of each row, and whether a model split it.
pub struct Split<'a> {
    pub ghi: &'a [f64],
    pub dhi: &'a [f64],
    pub dni: &'a [f64],
    pub is_split: &'a [bool],
}

impl Split<'_> {
    fn freedom(&self, row: usize) -> f64 {
        let (ghi, dhi) = (self.ghi[row], self.dhi[row]);
        if self.is_split[row] && dhi > 0.0 && ghi > dhi { dhi * (ghi - dhi) / ghi } else { 0.0 }
    }
}

/// For each span of time, the integral of a quantity that has the mean `levels[i]` over the `i`th
/// interval of `step` seconds from 0. Spans are given in seconds, and cut to those intervals.
pub fn integrals(levels: &[f64], step: f64, starts: &[f64], ends: &[f64]) -> Vec<f64> {
    let mut running = vec![0.0];
    for level in levels {
        running.push(running[running.len() - 1] + level * step);
    }
    let up_to = |time: f64| {
        let place = (time / step).clamp(0.0, levels.len() as f64);
        let whole = place as usize;
        running[whole] + levels.get(whole).map_or(0.0, |level| level * place.fract() * step)
    };
    starts.iter().zip(ends).map(|(&start, &end)| (up_to(end) - up_to(start)).max(0.0)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integrals_take_parts_of_intervals_and_stop_at_the_ends() {
        let found = integrals(&[2.0, 4.0], 10.0, &[5.0, -50.0, 20.0], &[15.0, 50.0, 30.0]);
        assert_eq!(found, [30.0, 60.0, 0.0]);
    }

    #[test]
    fn a_shift_moves_the_sum_by_the_change_and_only_in_split_rows() {
        let periods = Periods { of_row: &[0, 0, 0, 1], count: 2 };
        let split = Split {
            ghi: &[400.0, 100.0, 600.0, 500.0],
            dhi: &[200.0, 100.0, 100.0, 100.0],
            dni: &[400.0, 0.0, 700.0, 800.0],
            is_split: &[true, true, false, true],
        };
        let [dhi, dni] = periods.shifted(&split, &[2.0; 4], &[100.0, -1e6]);
        assert_eq!(dhi, [250.0, 100.0, 100.0, 0.0]);
        assert_eq!(dni, [300.0, 0.0, 700.0, 1000.0]);
    }
}
