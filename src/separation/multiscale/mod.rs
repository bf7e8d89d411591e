//! Our own model: small networks on the variability of GHI at many time scales.
//!
//! A frozen network is a predictor, computed once like any other. The model proper is a correction
//! to it with three coefficients, which is what a fit changes and a saved file holds.

mod daylight;
mod inputs;
mod interval;
mod network;
mod table;
mod windows;

use std::rc::Rc;
use std::sync::LazyLock;

use daylight::Daylight;
pub use daylight::{Alignment, Version};
use inputs::Inputs;
pub use interval::Interval;
use network::{Network, Outputs};
pub use table::InputTable;

use super::sigmoid::engerer;
use crate::model::{Family, Formula, Set, Spec, unpack};
use crate::predictors::{CLEARNESS_INDEX, GHI};
use crate::series::{Block, Predictor};
use crate::simd::{Column, Dual, Lanes, Level, Simd, map_rows};

pub static FAMILY: Family = Family {
    models: &[&Multiscale::<0>, &Multiscale::<1>, &Multiscale::<2>, &Multiscale::<3>],
    sets: include_str!("sets.toml"),
};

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
    version: Version,
    alignment: Alignment,
    network: LazyLock<Network>,
    /// The diffuse fraction, then its spreads downward and upward.
    outputs: [Predictor; 3],
}

macro_rules! release {
    ($place:literal, $name:literal, $constants:expr, $version:expr, $alignment:expr) => {
        Release {
            constants: $constants,
            version: $version,
            alignment: $alignment,
            network: LazyLock::new(|| Network::from_toml(include_str!(concat!($name, ".toml")))),
            outputs: [
                output::<$place, 0>(concat!("multiscale_", $name), $alignment),
                output::<$place, 1>(concat!("multiscale_", $name, "_below"), $alignment),
                output::<$place, 2>(concat!("multiscale_", $name, "_above"), $alignment),
            ],
        }
    };
}

static RELEASES: [Release; 4] = [
    release!(0, "v1", [1.0, 0.0], Version::One, Alignment::Centred),
    release!(1, "v1_realtime", [1.0, 1.0], Version::One, Alignment::Trailing),
    release!(2, "v2", [2.0, 0.0], Version::Two, Alignment::Centred),
    release!(3, "v2_realtime", [2.0, 1.0], Version::Two, Alignment::Trailing),
];

const fn output<const RELEASE: usize, const OUTPUT: usize>(
    name: &'static str,
    alignment: Alignment,
) -> Predictor {
    let about = match OUTPUT {
        0 => {
            "The diffuse fraction from the networks of this `multiscale` set; 1 with the sun below 3°"
        }
        _ => "The distance from that fraction to its outer decile",
    };
    let compute = |block: &Block| {
        let release = &RELEASES[RELEASE];
        let columns = release.predict(block);
        for (predictor, column) in release.outputs.iter().zip(&columns) {
            block.keep(predictor, column.clone());
        }
        columns[OUTPUT].clone()
    };
    Predictor::new(name, about, compute).reaching(alignment.reach()).on_clear_sky()
}

impl Release {
    /// The outputs for the block's own rows. Nothing reads them in the halo, so it is skipped.
    fn predict(&self, block: &Block) -> [Column; 3] {
        let daylight = Daylight::of(block, self.version, self.alignment);
        let rows = &daylight.rows[daylight.own.clone()];
        let (mut inputs, mut outputs) =
            (Inputs::new(&daylight), Outputs::with_capacity(rows.len()));
        debug_assert!(self.network.takes(&inputs.names()));
        for run in daylight.runs() {
            self.network.run(Level::current(), inputs.of(run.clone()), run.len(), &mut outputs);
        }
        let Network { base_spread, free_novelty, .. } = *self.network;
        let mut base = vec![0.0; rows.len()];
        if outputs.novelty.iter().any(|&novelty| novelty > free_novelty) {
            let all = BASE.unbounded_on(block);
            base = rows.iter().map(|&row| all[row]).collect();
        }
        let predicted = map_rows!([
            logit = outputs.logit,
            below = outputs.log_spreads[0],
            above = outputs.log_spreads[1],
            novelty = outputs.novelty,
            base = base,
        ] => {
            let novelty = (novelty - free_novelty).max(0.0);
            let weight = 1.0 / (1.0 + novelty * novelty / (EVEN_NOVELTY * EVEN_NOVELTY));
            [
                weight * (-logit).logistic() + (1.0 - weight) * base.clamp(0.0, 1.0).or(1.0),
                weight * below.exp().max(LEAST_SPREAD) + (1.0 - weight) * base_spread,
                weight * above.exp().max(LEAST_SPREAD) + (1.0 - weight) * base_spread,
            ]
        });
        let mut columns =
            map_rows!([ghi = block.get(&GHI)] => [0.0 * ghi + 1.0, 0.0 * ghi, 0.0 * ghi]);
        for (column, predicted) in columns.iter_mut().zip(predicted) {
            rows.iter().zip(predicted).for_each(|(&row, value)| column[row] = value);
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
