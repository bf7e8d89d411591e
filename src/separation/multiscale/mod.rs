//! Our own model: small networks on the texture of GHI at many time scales.
//!
//! A frozen network is a predictor, computed once like any other. The model proper is a correction
//! to it with three coefficients, which is what a fit changes and a saved file holds.

mod inputs;
mod network;
mod windows;

use std::rc::Rc;
use std::sync::LazyLock;

pub use inputs::{Inputs, Sight};
use network::Network;

use super::sigmoid::engerer;
use crate::error::{Result, refuse};
use crate::model::{Family, Formula, Set, Spec, unpack};
use crate::predictors::{CLEARNESS_INDEX, GHI};
use crate::separation::SeparationError;
use crate::series::{Block, Predictor};
use crate::simd::{Column, Dual, Lanes, Level, Simd, map_rows};

pub static FAMILY: Family =
    Family { models: &[&Multiscale::<0>, &Multiscale::<1>], sets: include_str!("sets.toml") };

/// What answers far from the training data. It needs the row alone, so it serves in real time too.
static BASE: LazyLock<Set> = LazyLock::new(|| engerer::FAMILY.set("engerer2:2015"));
/// The squared distance from the training data at which the network and the base weigh alike.
const EVEN_NOVELTY: f64 = 4.0;
/// Even under overcast, two stations' instruments disagree on the diffuse fraction by about this.
const LEAST_SPREAD: f64 = 0.06;

/// A network as it was released. A retrained one is added to the list, and none is ever replaced.
struct Release {
    /// The `version` and `realtime` of the sets that use it.
    constants: [f64; 2],
    sight: Sight,
    network: LazyLock<Network>,
    /// The diffuse fraction, then its spreads downward and upward.
    outputs: [Predictor; 3],
}

macro_rules! release {
    ($place:literal, $name:literal, $constants:expr, $sight:expr) => {
        Release {
            constants: $constants,
            sight: $sight,
            network: LazyLock::new(|| Network::from_toml(include_str!(concat!($name, ".toml")))),
            outputs: [
                output::<$place, 0>(concat!("multiscale_", $name), $sight),
                output::<$place, 1>(concat!("multiscale_", $name, "_below"), $sight),
                output::<$place, 2>(concat!("multiscale_", $name, "_above"), $sight),
            ],
        }
    };
}

static RELEASES: [Release; 2] = [
    release!(0, "v1", [1.0, 0.0], Sight::BothWays),
    release!(1, "v1_realtime", [1.0, 1.0], Sight::Backward),
];

const fn output<const RELEASE: usize, const OUTPUT: usize>(
    name: &'static str,
    sight: Sight,
) -> Predictor {
    let about = match OUTPUT {
        0 => {
            "The diffuse fraction from the networks of this `multiscale` set; 1 with the sun below 3°"
        }
        _ => "The distance from that fraction to its outer decile",
    };
    let compute = |block: &Block| {
        let release = &RELEASES[RELEASE];
        let columns = release.answer(block);
        for (predictor, column) in release.outputs.iter().zip(&columns) {
            block.keep(predictor, column.clone());
        }
        columns[OUTPUT].clone()
    };
    Predictor::new(name, about, compute).reaching(sight.reach()).on_clear_sky()
}

impl Release {
    /// The outputs for the block's own rows. Nothing reads them in the halo, so it is skipped.
    fn answer(&self, block: &Block) -> [Column; 3] {
        let inputs = Inputs::of(block, self.sight);
        debug_assert!(self.network.takes(&inputs.names));
        let outputs = self.network.run(Level::current(), &inputs.columns);
        let mut base = vec![0.0; inputs.rows.len()];
        if outputs.novelty.iter().any(|&novelty| novelty > 0.0) {
            let all = BASE.unbounded_on(block);
            base = inputs.rows.iter().map(|&row| all[row]).collect();
        }
        let base_spread = self.network.base_spread;
        let answers = map_rows!([
            logit = outputs.logit,
            below = outputs.log_spreads[0],
            above = outputs.log_spreads[1],
            novelty = outputs.novelty,
            base = base,
        ] => {
            let trust = 1.0 / (1.0 + novelty * novelty / (EVEN_NOVELTY * EVEN_NOVELTY));
            [
                trust * (-logit).logistic() + (1.0 - trust) * base.clamp(0.0, 1.0).or(1.0),
                trust * below.exp().max(LEAST_SPREAD) + (1.0 - trust) * base_spread,
                trust * above.exp().max(LEAST_SPREAD) + (1.0 - trust) * base_spread,
            ]
        });
        let mut columns =
            map_rows!([ghi = block.get(&GHI)] => [0.0 * ghi + 1.0, 0.0 * ghi, 0.0 * ghi]);
        for (column, answers) in columns.iter_mut().zip(answers) {
            inputs.rows.iter().zip(answers).for_each(|(&row, answer)| column[row] = answer);
        }
        columns.map(Rc::new)
    }
}

struct Multiscale<const RELEASE: usize>;

impl<const RELEASE: usize> Formula for Multiscale<RELEASE> {
    const SPEC: Spec = Spec {
        name: "multiscale",
        equation: "1/(1 + exp(intercept + network·ln(1/f − 1) + kt·min(kt, 1.2))), with f the \
                   fraction from the set's networks",
        predictors: &[&RELEASES[RELEASE].outputs[0], &CLEARNESS_INDEX],
        coefficients: &["intercept", "network", "kt"],
        constants: &["version", "realtime"],
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [intercept, per_logit, per_kt] = unpack(c);
        let [fraction, kt] = unpack(x);
        let fraction = fraction.clamp(1e-9, 1.0 - 1e-9);
        let logit = ((1.0 - fraction) / fraction).ln();
        (intercept + per_logit * logit + per_kt * kt.min(1.2)).logistic()
    }

    fn accepts(constants: &[f64]) -> bool {
        constants == RELEASES[RELEASE].constants
    }
}

/// The range of diffuse fractions that holds a given share of measurements.
pub struct Interval {
    release: &'static Release,
    width: f64,
}

impl Interval {
    pub fn new(set: &Set, level: f64) -> Result<Interval> {
        let first = set.model.spec().predictors.first().map(|predictor| predictor.name);
        let Some(release) = RELEASES.iter().find(|known| Some(known.outputs[0].name) == first)
        else {
            refuse!(SeparationError::NoInterval { set: set.full_name() })
        };
        if !(level > 0.0 && level < 1.0) {
            refuse!(SeparationError::IntervalOutOfRange { level });
        }
        Ok(Interval { release, width: release.network.width(level) })
    }

    /// The lower and the upper end around the set's own `fraction`, not yet held within bounds.
    pub fn around(&self, block: &Block, fraction: &[f64]) -> [Vec<f64>; 2] {
        let ([_, below, above], width) = (&self.release.outputs, self.width);
        map_rows!([fraction = fraction, below = block.get(below), above = block.get(above)] => {
            let fraction = fraction.clamp(0.0, 1.0);
            [fraction - width * below, fraction + width * above]
        })
    }
}
