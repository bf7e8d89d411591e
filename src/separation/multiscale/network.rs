//! The trained networks, and their forward pass in single precision.

use fearless_simd::prelude::*;
use skysplit_formats::multiscale::{self as file, Input};

use super::windows::Values;
use crate::simd::{Level, dispatch};

/// Vectors of rows, and units, that the kernel works on at once: eight sums, all in registers.
const VECTORS: usize = 2;
const UNITS: usize = 4;
/// Rows in a tile with the widest registers.
const WIDEST_TILE: usize = 16 * VECTORS;

/// A [`file::Network`], laid out for the forward pass.
pub struct Network {
    pub widths: Vec<f64>,
    pub base_spread: f64,
    pub free_novelty: f64,
    inputs: Vec<Input>,
    members: Vec<Vec<Layer>>,
}

/// For each group of units: their biases, then their weights on each input.
struct Layer(Vec<Vec<[f32; UNITS]>>);

/// A value for each row.
pub struct Outputs {
    /// Of the diffuse fraction.
    pub logit: Vec<f64>,
    /// The logarithms of the distances down to the first decile, and up to the ninth.
    pub log_spreads: [Vec<f64>; 2],
    /// The squared distance from the range of the training data, in standard deviations.
    pub novelty: Vec<f64>,
}

impl Outputs {
    pub fn with_capacity(rows: usize) -> Outputs {
        let [logit, below, above, novelty] = [(); 4].map(|()| Vec::with_capacity(rows));
        Outputs { logit, log_spreads: [below, above], novelty }
    }
}

type Tile<S> = [<S as Simd>::f32s; VECTORS];

impl Network {
    pub fn from_toml(text: &str) -> Network {
        let file::Network { widths, base_spread, free_novelty, input, member } =
            file::Network::from_toml(text);
        let members = member.iter().map(|one| one.layer.iter().map(Layer::interleaved).collect());
        Network { widths, base_spread, free_novelty, inputs: input, members: members.collect() }
    }

    pub fn takes(&self, names: &[String]) -> bool {
        self.inputs.iter().map(|input| &input.name).eq(names)
    }

    /// Adds the first `rows` of `columns` to `outputs`.
    pub fn run(&self, level: Level, columns: &[Values], rows: usize, outputs: &mut Outputs) {
        let Outputs { logit, log_spreads: [below, above], novelty } = outputs;
        dispatch!(level, simd => self.forward(simd, columns, rows, [logit, below, above, novelty]));
    }

    #[inline(always)]
    fn forward<S: Simd>(
        &self,
        simd: S,
        columns: &[Values],
        rows: usize,
        mut outputs: [&mut Vec<f64>; 4],
    ) {
        let lanes = S::f32s::LEN;
        let zero = [S::f32s::splat(simd, 0.0); VECTORS];
        let (mut inputs, mut hidden, mut next) = (
            vec![zero; columns.len()],
            Vec::with_capacity(columns.len()),
            Vec::with_capacity(columns.len()),
        );
        for start in (0..rows).step_by(lanes * VECTORS) {
            let mut results = [zero; 4];
            for ((tile, column), input) in inputs.iter_mut().zip(columns).zip(&self.inputs) {
                *tile = standardise(simd, input, &column[start..], &mut results[3]);
            }
            for member in &self.members {
                for (depth, layer) in member.iter().enumerate() {
                    let floor = if depth + 1 < member.len() { 0.0 } else { f32::MIN };
                    layer.apply(simd, if depth == 0 { &inputs } else { &hidden }, floor, &mut next);
                    std::mem::swap(&mut hidden, &mut next);
                }
                for (mean, output) in results[..3].iter_mut().zip(&hidden) {
                    for (mean, output) in mean.iter_mut().zip(output) {
                        *mean += *output * (1.0 / self.members.len() as f32);
                    }
                }
            }
            for (output, tile) in outputs.iter_mut().zip(results) {
                let mut values = [0.0; WIDEST_TILE];
                for (vector, part) in tile.iter().zip(values.chunks_exact_mut(lanes)) {
                    vector.store_slice(part);
                }
                let filled = (rows - start).min(lanes * VECTORS);
                output.extend(values[..filled].iter().map(|&value| f64::from(value)));
            }
        }
    }
}

/// The first rows of `column`, held within the trained range. What that cuts off adds to `novelty`.
#[inline(always)]
fn standardise<S: Simd>(simd: S, input: &Input, column: &[f32], novelty: &mut Tile<S>) -> Tile<S> {
    let lanes = S::f32s::LEN;
    let scale = 1.0 / input.deviation;
    let mut tile = *novelty;
    for vector in 0..VECTORS {
        let value = S::f32s::from_slice(simd, &column[vector * lanes..][..lanes]);
        let held = value.max(input.least).min(input.greatest);
        let excess = (value - held) * scale;
        novelty[vector] = excess.mul_add(excess, novelty[vector]);
        tile[vector] = (held - input.mean) * scale;
    }
    tile
}

impl Layer {
    fn interleaved(file::Layer { units }: &file::Layer) -> Layer {
        let interleave = |group: &[Vec<f32>]| {
            let across =
                |term| std::array::from_fn(|unit| group.get(unit).map_or(0.0, |u| u[term]));
            (0..group[0].len()).map(across).collect()
        };
        Layer(units.chunks(UNITS).map(interleave).collect())
    }

    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, inputs: &[Tile<S>], floor: f32, outputs: &mut Vec<Tile<S>>) {
        outputs.clear();
        for group in &self.0 {
            // Held in one array, the sums would be written to memory at every input.
            let mut a = [S::f32s::splat(simd, group[0][0]); VECTORS];
            let mut b = [S::f32s::splat(simd, group[0][1]); VECTORS];
            let mut c = [S::f32s::splat(simd, group[0][2]); VECTORS];
            let mut d = [S::f32s::splat(simd, group[0][3]); VECTORS];
            for (&input, weights) in inputs.iter().zip(&group[1..]) {
                a = add_weighted::<S>(a, input, weights[0]);
                b = add_weighted::<S>(b, input, weights[1]);
                c = add_weighted::<S>(c, input, weights[2]);
                d = add_weighted::<S>(d, input, weights[3]);
            }
            outputs.extend_from_slice(&[
                at_least::<S>(a, floor),
                at_least::<S>(b, floor),
                at_least::<S>(c, floor),
                at_least::<S>(d, floor),
            ]);
        }
    }
}

#[inline(always)]
fn add_weighted<S: Simd>(sum: Tile<S>, [x, y]: Tile<S>, weight: f32) -> Tile<S> {
    [x.mul_add(weight, sum[0]), y.mul_add(weight, sum[1])]
}

#[inline(always)]
fn at_least<S: Simd>([x, y]: Tile<S>, floor: f32) -> Tile<S> {
    [x.max(floor), y.max(floor)]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two members of one hidden unit: 2·max(0, z + 1) and −max(0, −z), with z = (x − 1)/2.
    const TINY: &str = "widths = [0, 1, 3]\nbase_spread = 0.2
        input = [{ name = 'x', mean = 1, deviation = 2, least = -5, greatest = 5 }]
        member = [
            { layer = [{ units = [[1, 1]] }, { units = [[0, 2], [-3, 0], [1, 0]] }] },
            { layer = [{ units = [[0, -1]] }, { units = [[0, -1], [-1, 0], [0, 0]] }] },
        ]";

    #[test]
    fn every_level_gives_the_values_worked_out_from_the_weights() {
        let (x, rows) = (std::array::from_fn(|row| [-9.0, -1.0, 3.0, 11.0][row % 4]), 59);
        for level in Level::available() {
            let mut outputs = Outputs::with_capacity(rows);
            Network::from_toml(TINY).run(level, &[x], rows, &mut outputs);
            assert_eq!(outputs.logit.len(), rows);
            for row in 0..rows {
                assert_eq!(outputs.logit[row], [-1.5, -0.5, 2.0, 3.0][row % 4]);
                assert_eq!(outputs.novelty[row], [4.0, 0.0, 0.0, 9.0][row % 4]);
                assert_eq!(outputs.log_spreads.each_ref().map(|column| column[row]), [-2.0, 0.5]);
            }
        }
    }
}
