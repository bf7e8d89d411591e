//! From long rows to short ones, along the sun's course, keeping each long row's mean.

use std::ops::Range;

/// The sun and the clear sky over the short rows.
pub struct Course<'a> {
    pub ghi_extra: &'a [f64],
    pub cos_zenith: &'a [f64],
    pub ghi_clear: &'a [f64],
    pub dni_clear: &'a [f64],
}

/// Where the short rows of each long row lie.
pub struct Pieces<'a> {
    /// The first short row of each long row, and then the number of short rows.
    pub bounds: &'a [usize],
    /// Whether each long row's weather runs on from that of the row before it.
    pub follows_on: &'a [bool],
}

/// The course that a column follows within a long row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Global,
    Diffuse,
    Direct,
}

impl Pieces<'_> {
    fn spans(&self) -> impl Iterator<Item = Range<usize>> {
        self.bounds.windows(2).map(|ends| ends[0]..ends[1])
    }

    /// `shape` times a ratio that runs in straight lines between those of the long rows, so that
    /// the result does not jump at their edges.
    fn bent(&self, shape: &[f64], means: &[f64]) -> Vec<f64> {
        let ratio = |(span, value): (Range<usize>, &f64)| value.max(0.0) / mean(&shape[span]);
        let ratios: Vec<f64> = self.spans().zip(means).map(ratio).collect();
        let mut bent = shape.to_vec();
        for (row, span) in self.spans().enumerate() {
            let own = ratios[row];
            if !(own > 0.0 && own.is_finite()) {
                continue;
            }
            // Twilight gives a row of little sun a huge ratio, which must not reach its neighbour.
            let relative = |other: usize, is_adjacent: bool| {
                let is_known = is_adjacent && means[other].is_finite() && ratios[other].is_finite();
                if is_known { (ratios[other] / own).min(MOST_RATIO) } else { 1.0 }
            };
            let before = relative(row.saturating_sub(1), row > 0 && self.follows_on[row]);
            let after = relative(row + 1, self.follows_on.get(row + 1) == Some(&true));
            let count = span.len() as f64;
            for (place, value) in bent[span].iter_mut().enumerate() {
                let from_middle = (place as f64 + 0.5) / count - 0.5;
                let neighbour = if from_middle < 0.0 { before } else { after };
                *value *= 1.0 + from_middle.abs() * (neighbour - 1.0);
            }
        }
        bent
    }
}

/// The most by which a neighbour's ratio to the clear sky counts as exceeding a row's own.
const MOST_RATIO: f64 = 2.0;

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Scales `shape` to the mean `value`. What exceeds `most` is not sunlight but twilight or a
/// sensor's offset, and is spread evenly; so is a negative value.
fn scale(shape: &mut [f64], value: f64, most: f64) {
    let level = mean(shape);
    let sunlight = if level > 0.0 { value.clamp(0.0, most) } else { 0.0 };
    for piece in shape {
        let share = if level > 0.0 { *piece / level } else { 0.0 };
        *piece = sunlight * share + (value - sunlight);
    }
}

impl Course<'_> {
    fn shape(&self, shape: Shape) -> &[f64] {
        match shape {
            Shape::Global => self.ghi_clear,
            // As in Liu and Jordan (1960).
            Shape::Diffuse => self.ghi_extra,
            Shape::Direct => self.dni_clear,
        }
    }

    /// One column of long rows as short rows.
    pub fn spread(&self, pieces: &Pieces, means: &[f64], shape: Shape) -> Vec<f64> {
        let mut short = pieces.bent(self.shape(shape), means);
        for (span, &value) in pieces.spans().zip(means) {
            let most = match shape {
                Shape::Direct => f64::INFINITY,
                _ => mean(&self.ghi_extra[span.clone()]),
            };
            scale(&mut short[span], value, most);
        }
        short
    }

    /// GHI, DHI and DNI as short rows, which add up wherever the long rows' means allow it.
    pub fn components(&self, pieces: &Pieces, [ghi, dhi, dni]: [&[f64]; 3]) -> [Vec<f64>; 3] {
        let mut global = self.spread(pieces, ghi, Shape::Global);
        let diffuse = self.spread(pieces, dhi, Shape::Diffuse);
        let mut direct = self.spread(pieces, dni, Shape::Direct);
        for (row, span) in pieces.spans().enumerate() {
            let (ghi, dhi, dni) = (ghi[row], dhi[row], dni[row]);
            if !(ghi > 0.0 && (dhi.is_finite() || dni.is_finite())) {
                continue;
            }
            if dhi.is_finite() && dni > 0.0 {
                self.flatten_to_close(&span, &mut direct[span.clone()], ghi - dhi);
            }
            let normal = if dni.is_finite() { &direct[..] } else { self.dni_clear };
            let mut beam: Vec<f64> =
                span.clone().map(|at| normal[at].max(0.0) * self.cos_zenith[at]).collect();
            if !dni.is_finite() {
                scale(&mut beam, (ghi - dhi).max(0.0), f64::INFINITY);
            }
            let mut sky = if dhi.is_finite() {
                diffuse[span.clone()].to_vec()
            } else {
                let mut sky = self.ghi_extra[span.clone()].to_vec();
                scale(&mut sky, (ghi - mean(&beam)).max(0.0), mean(&self.ghi_extra[span.clone()]));
                sky
            };
            sky.iter_mut().zip(&beam).for_each(|(sky, beam)| *sky = sky.max(0.0) + beam);
            if mean(&sky) > 0.0 {
                scale(&mut sky, ghi, f64::INFINITY);
                global[span].copy_from_slice(&sky);
            }
        }
        [global, diffuse, direct]
    }

    /// Moves `direct` toward a DNI that is constant while the sun is up, keeping its mean, until
    /// its mean on the horizontal is `beam`. A long row that was split has such a constant DNI.
    fn flatten_to_close(&self, span: &Range<usize>, direct: &mut [f64], beam: f64) {
        let (extra, cos_zenith) = (&self.ghi_extra[span.clone()], &self.cos_zenith[span.clone()]);
        let while_up = |(extra, cos): (&f64, &f64)| if *cos > 0.0 { extra / cos } else { 0.0 };
        let mut flat: Vec<f64> = extra.iter().zip(cos_zenith).map(while_up).collect();
        scale(&mut flat, mean(direct), f64::INFINITY);
        let on_horizontal = |normal: &[f64]| {
            normal.iter().zip(cos_zenith).map(|(dni, cos)| dni * cos).sum::<f64>()
                / normal.len() as f64
        };
        let (from, to) = (on_horizontal(direct), on_horizontal(&flat));
        let share = ((beam - from) / (to - from)).clamp(0.0, 1.0);
        if share.is_finite() {
            direct.iter_mut().zip(&flat).for_each(|(dni, flat)| *dni += share * (flat - *dni));
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn reading() -> impl Strategy<Value = f64> {
        prop_oneof![6 => -5.0..900.0, 1 => Just(0.0), 1 => Just(f64::NAN)]
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(16),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn every_long_row_keeps_its_mean(
            long in prop::collection::vec([reading(), reading(), reading()], 6),
        ) {
            let sun = |row: usize| (row as f64 / 4.0 - 1.3).sin().max(0.0);
            let column = |f: &dyn Fn(f64) -> f64| (0..24).map(|row| f(sun(row))).collect::<Vec<_>>();
            let course = Course {
                ghi_extra: &column(&|cos| 1361.0 * cos),
                cos_zenith: &column(&|cos| cos),
                ghi_clear: &column(&|cos| 1000.0 * cos.powf(1.2)),
                dni_clear: &column(&|cos| 900.0 * cos.powf(0.4)),
            };
            let pieces = Pieces { bounds: &[0, 4, 8, 12, 16, 20, 24], follows_on: &[true; 6] };
            let means = [0, 1, 2].map(|part| long.iter().map(|row| row[part]).collect::<Vec<_>>());
            let short = course.components(&pieces, [&means[0], &means[1], &means[2]]);
            for (short, means) in short.iter().zip(&means) {
                for (pieces, value) in short.chunks(4).zip(means) {
                    if value.is_nan() {
                        prop_assert!(pieces.iter().all(|piece| piece.is_nan()));
                    } else {
                        prop_assert!((mean(pieces) - value).abs() < 1e-9);
                        prop_assert!(*value < 0.0 || pieces.iter().all(|piece| *piece >= 0.0));
                    }
                }
            }
        }
    }
}
