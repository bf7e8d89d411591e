//! The quantity that is scored or fitted, and the rows on which that makes sense.

use crate::error::Result;
use crate::flag::{LOW_SUN, MISSING, NIGHT, SHADED};
use crate::model::{Kind, Set};
use crate::predictors::GHI_EXTRA;
use crate::separation::{Parts, split};
use crate::series::{Block, Conventions, Reach, Series};
use crate::shadowband::Corrected;
use crate::simd::map_rows;
use crate::sun::SOLAR_CONSTANT;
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

/// The measurements of a block, as models are compared with them.
pub struct Comparison {
    /// NaN in the rows that no model is asked about: at night, in low sun or behind the horizon.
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
            MISSING => {
                sun.sunlit[row] > 0.0 && (is_daily || sun.elevation[row] >= crate::sun::LOW_SUN)
            }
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
            let dhi = if has_dhi { dhi } else { ghi - dni * cos_zenith };
            let dni = if has_dni { dni } else { (ghi - dhi) / cos_zenith };
            [asked.gt(0.0).select(dhi, f64::NAN), asked.gt(0.0).select(dni, f64::NAN)]
        });
        Comparison { dhi, dni, least_fraction: edges.diffuse_fraction, ghi: edges.ghi.to_vec() }
    }

    /// A model's components in place of the measured ones.
    fn estimated(self, block: &Block, set: &Set) -> Comparison {
        let dhi = match set.model.spec().kind {
            Kind::Separation => split(block, set).dhi,
            Kind::Shadowband => Corrected::of(block, set).dhi,
        };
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

/// The target as `set` estimates it or, without one, as it was measured.
pub fn target_values(
    series: &Series,
    set: Option<&Set>,
    conventions: Conventions,
    target: Target,
    output: &mut [f64],
    task: &Task,
) -> Result<()> {
    let fill = |block: &Block, output: &mut [f64]| {
        let mut comparison = Comparison::of(block);
        if let Some(set) = set {
            comparison = comparison.estimated(block, set);
        }
        output.copy_from_slice(&comparison.into_target(block, target)[block.own.clone()]);
    };
    let reach = set.map_or(Reach::ROW, |set| Reach::of(&set.predictors()));
    series.map_blocks(conventions, reach, output, task, fill).map(drop)
}
