//! The range of diffuse fractions that holds a given share of measurements.

use std::sync::LazyLock;

use skysplit_formats::multiscale::ModelledSpreads;

use super::{RELEASES, Release};
use crate::error::{Result, refuse};
use crate::model::{Handle, Set};
use crate::separation::SeparationError;
use crate::series::Block;
use crate::simd::map_rows;

/// The widths of intervals are stored at these steps of −ln(1 − level).
const WIDTH_STEP: f64 = 0.25;

static MODELLED: LazyLock<ModelledSpreads> =
    LazyLock::new(|| ModelledSpreads::from_toml(include_str!("modelled.toml")));

pub struct Interval {
    /// Whose networks give the spreads; `None` for modelled GHI.
    release: Option<&'static Release>,
    width: f64,
}

impl Interval {
    /// The error of `modelled` GHI outweighs that of its split, so there `brl` and `multiscale`
    /// share one range, which does not come from the networks.
    pub fn new(set: &Set, level: f64, modelled: bool) -> Result<Interval> {
        let spec = set.model.spec();
        let first = spec.predictors.first().map(|predictor| predictor.name);
        let release = RELEASES.iter().find(|known| Some(known.outputs[0].name) == first);
        let has_interval = release.is_some() || (modelled && spec.name == "brl");
        // A user's formula may bear these names, and has errors of its own.
        if !has_interval || !matches!(set.model, Handle::Compiled(_)) {
            refuse!(SeparationError::NoInterval { set: set.full_name() })
        }
        if !(level > 0.0 && level < 1.0) {
            refuse!(SeparationError::IntervalOutOfRange { level });
        }
        let release = release.filter(|_| !modelled);
        let widths = match release {
            Some(release) => &release.network.widths,
            None => &MODELLED.widths,
        };
        Ok(Interval { release, width: between_knots(widths, -(-level).ln_1p() / WIDTH_STEP) })
    }

    /// The lower and the upper end around the set's own `fraction`, not yet held within bounds.
    pub fn around(&self, block: &Block, fraction: &[f64]) -> [Vec<f64>; 2] {
        let [below, above] = match self.release {
            Some(release) => [1, 2].map(|output| block.get(&release.outputs[output])),
            None => [&MODELLED.below, &MODELLED.above].map(|knots| {
                let steps = (knots.len() - 1) as f64;
                let spread =
                    |fraction: &f64| between_knots(knots, fraction.clamp(0.0, 1.0) * steps);
                fraction.iter().map(spread).collect::<Vec<_>>().into()
            }),
        };
        let width = self.width;
        map_rows!([fraction = fraction, below = below, above = above] => {
            let fraction = fraction.clamp(0.0, 1.0);
            [fraction - width * below, fraction + width * above]
        })
    }
}

/// The line through knots at 0, 1, 2 and so on, which runs on past the last.
fn between_knots(knots: &[f64], place: f64) -> f64 {
    let knot = (place as usize).min(knots.len() - 2);
    knots[knot] + (place - knot as f64) * (knots[knot + 1] - knots[knot])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_run_straight_between_knots_and_on_past_the_last() {
        for (place, expected) in [(0.5, 0.5), (1.5, 2.0), (4.0, 7.0)] {
            assert_eq!(between_knots(&[0.0, 1.0, 3.0], place), expected);
        }
    }
}
