//! `map_rows!`, which makes new columns from old ones.

use super::lanes::{Lanes, Simd, WIDEST};

/// Maps columns of equal length to new columns, a vector of rows at a time.
///
/// `let [sum, ratio] = map_rows!([a = left, b = right] => [a + b, a / b]);`
macro_rules! map_rows {
    ([$($name:ident = $column:expr),+ $(,)?] => $body:expr) => {
        $crate::simd::map_columns([$(&$column[..]),+], &|columns, outputs| {
            $crate::simd::dispatch!(simd => $crate::simd::map_vectors(
                simd,
                columns,
                outputs,
                #[inline(always)]
                |[$($name),+]| $body,
            ))
        })
    };
}
pub(crate) use map_rows;

/// Appends the results for some rows, whose number is a multiple of [`WIDEST`].
type Kernel<'a, const IN: usize, const OUT: usize> =
    &'a dyn Fn(&[&[f64]; IN], &mut [Vec<f64>; OUT]);

/// All of `map_rows!` but its loop, so that it is not compiled for each kernel. The last rows are
/// padded, and take the same instructions as the rest: a row's result does not depend on its place.
#[inline(never)]
pub fn map_columns<const IN: usize, const OUT: usize>(
    columns: [&[f64]; IN],
    kernel: Kernel<IN, OUT>,
) -> [Vec<f64>; OUT] {
    let rows = columns[0].len();
    let mut outputs = [const { Vec::new() }; OUT];
    let (mut heads, mut tails) = (columns, [[0.0; WIDEST]; IN]);
    for (head, tail) in heads.iter_mut().zip(&mut tails) {
        *head = cut_tail(head, rows, tail);
    }
    make_room(&mut outputs, rows);
    kernel(&heads, &mut outputs);
    if !rows.is_multiple_of(WIDEST) {
        heads.iter_mut().zip(&tails).for_each(|(head, tail)| *head = tail);
        kernel(&heads, &mut outputs);
        outputs.iter_mut().for_each(|output| output.truncate(rows));
    }
    outputs
}

/// The whole vectors among the first `rows`. The rest go to `padded`.
#[inline(never)]
fn cut_tail<'a>(column: &'a [f64], rows: usize, padded: &mut [f64; WIDEST]) -> &'a [f64] {
    let (head, tail) = column[..rows].split_at(rows - rows % WIDEST);
    padded[..tail.len()].copy_from_slice(tail);
    head
}

#[inline(never)]
fn make_room(outputs: &mut [Vec<f64>], rows: usize) {
    outputs.fill_with(|| Vec::with_capacity(rows.next_multiple_of(WIDEST)));
}

/// The loop of `map_rows!`. It appends to the outputs, which spares filling them with zeros first.
#[inline(always)]
pub fn map_vectors<S: Simd, const IN: usize, const OUT: usize>(
    simd: S,
    columns: &[&[f64]; IN],
    outputs: &mut [Vec<f64>; OUT],
    body: impl Fn([Lanes<S>; IN]) -> [Lanes<S>; OUT],
) {
    let (columns, mut row) = (*columns, 0);
    // Iterators here would be compiled anew for every kernel.
    while row < columns[0].len() {
        let mut inputs = [Lanes::splat(simd, 0.0); IN];
        for i in 0..IN {
            inputs[i] = Lanes::load_whole(simd, columns[i], row);
        }
        let results = body(inputs);
        for i in 0..OUT {
            results[i].append_to(&mut outputs[i]);
        }
        row += Lanes::<S>::LEN;
    }
}
