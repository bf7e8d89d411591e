//! Inner products of a tile's columns: the innermost loop of every fit.

use crate::simd::{Lanes, Simd, dispatch};

/// The inner product of each of `left` with each of `right`. Taking several at once spares loads.
#[inline(always)]
pub fn dots<S: Simd, const M: usize, const N: usize>(
    simd: S,
    left: [&[f64]; M],
    right: [&[f64]; N],
) -> [[f64; N]; M] {
    let (rows, zero) = (left[0].len(), Lanes::splat(simd, 0.0));
    let mut sums = [[zero; N]; M];
    // With one length for all, one check of bounds serves them all.
    let (left, right) = (left.map(|column| &column[..rows]), right.map(|column| &column[..rows]));
    for row in Lanes::starts(simd, rows) {
        let mut loaded = [zero; N];
        for (lanes, column) in loaded.iter_mut().zip(right) {
            *lanes = Lanes::load(simd, column, row);
        }
        for (sums, column) in sums.iter_mut().zip(left) {
            let own = Lanes::load(simd, column, row);
            for (sum, other) in sums.iter_mut().zip(loaded) {
                *sum = own.mul_add(other, *sum);
            }
        }
    }
    let mut totals = [[0.0; N]; M];
    for (total, sum) in totals.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
        *total = sum.sum();
    }
    totals
}

/// Adds AᵀA to the lower triangle of `total`, where A is `columns`, each of `rows`. Both are stored
/// column by column.
pub fn add_products(columns: &[f64], rows: usize, total: &mut [f64]) {
    let width = columns.len() / rows;
    let column = |i: usize| &columns[i.min(width - 1) * rows..][..rows];
    let mut add = |row: usize, first: usize, sums: &[f64]| {
        for (column, sum) in (first..=row).zip(sums) {
            total[column * width + row] += sum;
        }
    };
    dispatch!(simd => {
        for i in (0..width - 1).step_by(2) {
            for j in (0..=i).step_by(2) {
                let [upper, lower] = dots(simd, [column(i), column(i + 1)], [column(j), column(j + 1)]);
                add(i, j, &upper);
                add(i + 1, j, &lower);
            }
        }
        if width % 2 == 1 {
            for j in (0..width).step_by(4) {
                let others = [column(j), column(j + 1), column(j + 2), column(j + 3)];
                add(width - 1, j, dots(simd, others, [column(width - 1)]).as_flattened());
            }
        }
    });
}
