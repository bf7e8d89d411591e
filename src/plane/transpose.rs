//! From the horizontal components to the light on a plane.

use ndarray::ArrayViewMut2;

use super::{Sky, Surface, View};
use crate::error::Result;
use crate::series::{Block, Conventions, Reach, Series};
use crate::task::Task;

/// The names of what [`on_plane`] gives.
pub const POA: [&str; 4] = ["poa_global", "poa_direct", "poa_sky_diffuse", "poa_ground_diffuse"];

/// From GHI, DHI and DNI. All is NaN unless all three are finite; a negative one counts as 0.
pub fn on_plane(view: &View, sky: Sky, components: [f64; 3]) -> [f64; 4] {
    if !components.iter().all(|value| value.is_finite()) {
        return [f64::NAN; 4];
    }
    let [ghi, dhi, dni] = components.map(|value| value.max(0.0));
    let beam = view.beam(ghi - dhi, dni);
    let (direct, ground) = (beam * view.incidence, ghi * view.ground);
    let diffuse = dhi * sky.ratio(view, dhi, beam);
    [direct + diffuse + ground, direct, diffuse, ground]
}

/// Fills a row of `output` for each of [`POA`], from the inputs `ghi`, `dhi` and `dni`.
pub fn transpose(
    series: &Series,
    surface: &Surface,
    sky: Sky,
    output: ArrayViewMut2<f64>,
    task: &Task,
) -> Result<()> {
    let work = |block: &Block, mut output: ArrayViewMut2<f64>| match ["ghi", "dhi", "dni"]
        .map(|name| block.input(name))
    {
        [Some(ghi), Some(dhi), Some(dni)] => fill(block, surface, sky, [ghi, dhi, dni], output),
        _ => output.fill(f64::NAN),
    };
    series.map_blocks(Conventions::USUAL, Reach::ROW, output, task, work).map(drop)
}

/// [`on_plane`] for the block's own rows, from a column for each component.
pub fn fill(
    block: &Block,
    surface: &Surface,
    sky: Sky,
    components: [&[f64]; 3],
    mut output: ArrayViewMut2<f64>,
) {
    for (place, (view, row)) in surface.views(block).iter().zip(block.own.clone()).enumerate() {
        let light = on_plane(view, sky, components.map(|column| column[row]));
        for (part, value) in light.into_iter().enumerate() {
            output[[part, place]] = value;
        }
    }
}
