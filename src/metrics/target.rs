//! The quantity that is scored or fitted, and the rows on which that makes sense.

use crate::error::Result;
use crate::flag::{LOW_SUN, MISSING, NIGHT, SHADED};
use crate::model::{Kind, Set};
use crate::predictors::GHI_EXTRA;
use crate::separation::{Parts, split};
use crate::series::{Block, Conventions, Reach, Series};
use crate::shadowband::Corrected;
use crate::simd::{Lanes, Mask, Simd, map_rows};
use crate::sun::{SIN_LOW_SUN, SOLAR_CONSTANT};
use crate::task::Task;

#[derive(Clone, Copy, Debug, PartialEq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Target {
    Dhi,
    Dni,
    DiffuseFraction,
    /// The beam over its extraterrestrial value.
    BeamTransmittance,
}

impl Target {
    pub fn is_fraction(self) -> bool {
        matches!(self, Target::DiffuseFraction | Target::BeamTransmittance)
    }
}

/// The measured diffuse fractions that instruments in order can give. The margins beyond 0 and 1
/// leave room for their errors.
const POSSIBLE_FRACTION: (f64, f64) = (-0.2, 1.2);
/// The same for the measured beam over GHI. An hour's mean sun fits its beam less well at sunrise.
const POSSIBLE_BEAM_SHARE: (f64, f64) = (-0.2, 1.5);

/// Whether `value` lies outside the range. NaN does not.
#[inline(always)]
fn is_outside<S: Simd>(value: Lanes<S>, (low, high): (f64, f64)) -> Mask<S> {
    value.lt(low) | value.gt(high)
}

/// Whose values of the target are wanted.
#[derive(Clone, Copy)]
pub enum Values<'a> {
    Measured,
    Modelled(&'a Set),
    /// Those that follow from this DHI, one for each row, taken as it is.
    FromDhi(&'a [f64]),
}

/// The measurements of a block, as models are compared with them.
pub struct Comparison {
    /// NaN in the rows that no model is asked about: at night, in low sun or behind the horizon.
    /// Infinite where the measurement is impossible.
    pub dhi: Vec<f64>,
    pub dni: Vec<f64>,
    /// The least diffuse fraction that the cap on DNI allows.
    pub least_fraction: Vec<f64>,
    ghi: Vec<f64>,
}

impl Comparison {
    /// A station that lacks DHI or DNI gets it from the other two. A gap in a measured column stays
    /// a gap, so that no score mixes two instruments.
    pub fn of(block: &Block) -> Comparison {
        // An all-beam sky shows where the edge rules overrule a model, and by how much.
        let edges = Parts::from_fraction(block, &vec![0.0; block.rows()]);
        let (sun, is_daily) = (block.sun(), block.timeline.is_daily_or_longer());
        let is_asked = |row: usize| match edges.flag[row] {
            // A band can be compared without GHI, where the flag says nothing of the sun.
            MISSING => sun.sunlit[row] > 0.0 && (is_daily || sun.sin_elevation[row] >= SIN_LOW_SUN),
            flag => flag & (NIGHT | LOW_SUN | SHADED) == 0 && edges.ghi[row] > 0.0,
        };
        let asked: Vec<f64> = (0..block.rows()).map(|row| f64::from(is_asked(row))).collect();
        let (has_dhi, has_dni) = (block.input("dhi").is_some(), block.input("dni").is_some());
        let [dhi, dni] = map_rows!([
            asked = asked,
            ghi = edges.ghi,
            dhi = block.input_or("dhi", f64::NAN),
            dni = block.input_or("dni", f64::NAN),
            cos_zenith = sun.cos_zenith,
        ] => {
            let is_wrong = is_outside(dni * cos_zenith / ghi, POSSIBLE_BEAM_SHARE);
            let dni = is_wrong.select(f64::INFINITY, dni);
            let dhi = if has_dhi { dhi } else { ghi - dni * cos_zenith };
            let is_wrong = is_outside(dhi / ghi, POSSIBLE_FRACTION);
            let dhi = is_wrong.select(f64::INFINITY, dhi);
            let dni = if has_dni { dni } else { (ghi - dhi) / cos_zenith };
            [asked.gt(0.0).select(dhi, f64::NAN), asked.gt(0.0).select(dni, f64::NAN)]
        });
        Comparison { dhi, dni, least_fraction: edges.diffuse_fraction, ghi: edges.ghi.to_vec() }
    }

    /// An estimate's components in place of the measured ones.
    fn with_dhi(self, block: &Block, dhi: Vec<f64>) -> Comparison {
        let [dni] = map_rows!([ghi = self.ghi, dhi = dhi, cos_zenith = block.sun().cos_zenith] => {
            [(ghi - dhi) / cos_zenith]
        });
        Comparison { dhi, dni, ..self }
    }

    fn into_target(self, block: &Block, target: Target) -> Vec<f64> {
        let to_usual = SOLAR_CONSTANT / block.conventions.solar_constant;
        let [values] = match target {
            Target::Dhi => [self.dhi],
            Target::Dni => [self.dni],
            Target::DiffuseFraction => map_rows!([dhi = self.dhi, ghi = self.ghi] => [dhi / ghi]),
            Target::BeamTransmittance => map_rows!([
                dni = self.dni,
                cos_zenith = block.sun().cos_zenith,
                extra = block.get(&GHI_EXTRA),
            ] => [dni * cos_zenith / (extra * to_usual)]),
        };
        values
    }
}

/// Fills `output` with the target's value in each row.
pub fn target_values(
    series: &Series,
    values: Values,
    conventions: Conventions,
    target: Target,
    output: &mut [f64],
    task: &Task,
) -> Result<()> {
    let fill = |block: &Block, output: &mut [f64]| {
        let measured = Comparison::of(block);
        let comparison = match values {
            Values::Measured => measured,
            Values::Modelled(set) if set.model.spec().kind == Kind::Separation => {
                measured.with_dhi(block, split(block, set).dhi)
            }
            Values::Modelled(set) => measured.with_dhi(block, Corrected::of(block, set).dhi),
            Values::FromDhi(dhi) => {
                measured.with_dhi(block, dhi[block.first_row..][..block.rows()].to_vec())
            }
        };
        output.copy_from_slice(&comparison.into_target(block, target)[block.own.clone()]);
    };
    let reach = match values {
        Values::Modelled(set) => Reach::of(&set.predictors()),
        _ => Reach::ROW,
    };
    series.map_blocks(conventions, reach, output, task, fill).map(drop)
}
