//! LeBaron, Michalsky and Perez (1990): a table of factors, with four bins on each of four axes.

use super::{PREDICTORS, one_row};
use crate::model::{Branch, Family, Model, Parameters, Spec, unpack};
use crate::shadowband::SHADOWBAND;
use crate::shadowband::band::{Transfer, transferred};
use crate::shadowband::sky::{Sky, bin};
use crate::simd::map_rows;

pub static FAMILY: Family = Family { models: &[&LeBaron], sets: include_str!("lebaron.toml") };

/// Table 1: the zenith angle in degrees, the isotropic factor, ε and kd.
const EDGES: [[f64; 3]; 4] =
    [[35.0, 50.0, 60.0], [1.068, 1.1, 1.132], [1.253, 2.134, 5.98], [0.12, 0.2, 0.3]];
const CELLS: usize = 256;
/// The mean isotropic factor in each of its bins, which a cell without data holds.
const ISOTROPIC_MEANS: [f64; 4] = [1.051, 1.082, 1.117, 1.156];

struct LeBaron;

/// A cell's bin on each axis.
fn bins(cell: usize) -> [usize; 4] {
    [64, 16, 4, 1].map(|stride| cell / stride % 4)
}

fn isotropic_mean(cell: usize) -> f64 {
    let [_, isotropic_bin, _, _] = bins(cell);
    ISOTROPIC_MEANS[isotropic_bin]
}

/// Each row's cell, and the widening from the set's band to the station's.
fn cells(constants: &[f64], x: &[&[f64]]) -> impl Iterator<Item = (usize, f64)> + use<> {
    let Transfer { widening, isotropic } = Transfer::new(constants, x);
    let [_, _, _, kt, kd, up] = unpack(x);
    let [zenith, clearness, diffuse] = map_rows!([kt = kt, kd = kd, up = up] => {
        let sky = Sky::new(kt, kd, up);
        [sky.zenith(), sky.clearness(), sky.diffuse]
    });
    (0..widening.len()).map(move |row| {
        let place = [zenith[row].to_degrees(), isotropic[row], clearness[row], diffuse[row]];
        let cell = EDGES.iter().zip(place).fold(0, |cell, (edges, x)| 4 * cell + bin(edges, x));
        (cell, widening[row])
    })
}

impl Model for LeBaron {
    fn spec(&self) -> Spec {
        Spec {
            name: "lebaron",
            equation: "the cell z…_f…_e…_d… for the bins, each 1 to 4, of the zenith angle, f0, ε \
                       and kd",
            predictors: PREDICTORS,
            constants: &["band_width_ratio", "band_is_flat"],
            ..SHADOWBAND
        }
    }

    fn coefficient_names(&self) -> Vec<String> {
        let name =
            |[z, f, e, d]: [usize; 4]| format!("z{}_f{}_e{}_d{}", z + 1, f + 1, e + 1, d + 1);
        (0..CELLS).map(bins).map(name).collect()
    }

    fn differentiate(
        &self,
        parameters: Parameters,
        x: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    ) {
        let rows = values.len();
        for (row, (cell, widening)) in cells(parameters.constants, x).enumerate() {
            let slope;
            (values[row], slope) = transferred(parameters.coefficients[cell], widening);
            for (column, &index) in wanted.iter().enumerate() {
                slopes[column * rows + row] = if index == cell { slope } else { 0.0 };
            }
        }
    }

    fn branches(&self) -> Vec<Branch> {
        let branch = |(cell, name)| Branch { name, coefficients: cell..cell + 1 };
        self.coefficient_names().into_iter().enumerate().map(branch).collect()
    }

    fn branch_of(&self, constants: &[f64], x: &[&[f64]], row: usize) -> usize {
        cells(constants, &one_row(x, row)).next().map_or(0, |(cell, _)| cell)
    }

    fn filler(&self, cell: usize) -> Option<f64> {
        Some(isotropic_mean(cell))
    }

    fn empty_cells(&self, parameters: Parameters, x: &[&[f64]]) -> Vec<bool> {
        // A mean of several tables may miss the filler by a rounding.
        let gap = |cell: usize| parameters.coefficients[cell] - isotropic_mean(cell);
        cells(parameters.constants, x).map(|(cell, _)| gap(cell).abs() < 1e-9).collect()
    }
}
