//! Short gaps in GHI, filled along the clear sky's course.

use std::ops::Range;

use ndarray::Array2;

use crate::error::Result;
use crate::predictors::{self, GHI_CLEAR, GHI_EXTRA};
use crate::series::{Conventions, Series};
use crate::sun::{DAY, HOUR, MINUTE};
use crate::task::Task;

/// The sky on each side of a gap is taken over the gap's own length, within these.
const SHORTEST_LOOK: f64 = 3.0 * MINUTE;
const LONGEST_LOOK: f64 = HOUR;
/// The clear-sky GHI, in W/m², at which one side counts half: twilight says little of the day.
const HALF_TRUSTED: f64 = 50.0;
/// The clear-sky index of a gap that has night on both sides, and the most of any gap.
const USUAL_INDEX: f64 = 0.65;
const HIGHEST_INDEX: f64 = 1.3;

/// The series' GHI, with every gap filled that lasts `longest` seconds at most. Within a day, only
/// the daylight of a gap counts. A run of NaN next to absent rows belongs to a longer gap.
pub fn fill_gaps(
    series: &Series,
    conventions: Conventions,
    longest: f64,
    task: &Task,
) -> Result<Vec<f64>> {
    let (rows, stamps) = (series.rows(), &series.stamps);
    let ghi = series.input("ghi").map_or_else(|| vec![f64::NAN; rows], <[f64]>::to_vec);
    let mut sky = Array2::zeros((2, rows));
    predictors::compute(series, &[&GHI_CLEAR, &GHI_EXTRA], conventions, sky.view_mut(), task)?;
    let (sky, _) = sky.into_raw_vec_and_offset();
    let (clear, extra) = sky.split_at(rows);
    let step = stamps.step.seconds();

    let missing: Vec<usize> = (0..rows).filter(|&row| ghi[row].is_nan()).collect();
    let is_short = |gap: &Range<usize>| {
        let (before, after) = (gap.start.saturating_sub(1), gap.end.min(rows - 1));
        let is_whole =
            (before..after).all(|row| stamps.middle(row + 1) - stamps.middle(row) < 1.5 * step);
        let length = gap.len() as f64 * step;
        let daylight = gap.clone().filter(|&row| extra[row] > 0.0).count() as f64 * step;
        is_whole && gap.len() < rows && (if length < DAY { daylight } else { length }) <= longest
    };
    let gaps = missing.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1);

    let mut filled = ghi.clone();
    for gap in gaps.filter(is_short) {
        let look = (gap.len() as f64 * step).clamp(SHORTEST_LOOK, LONGEST_LOOK);
        let reach = (look / step).ceil().min(rows as f64) as usize;
        let side = |rows: Range<usize>, edge: usize| {
            let is_near =
                |row: usize| (stamps.middle(row) - stamps.middle(edge)).abs() < look + step;
            sky_in(rows.filter(|&row| is_near(row)).map(|row| (ghi[row], clear[row])))
        };
        let before = side(gap.start.saturating_sub(reach)..gap.start, gap.start);
        let after = side(gap.end..(gap.end + reach).min(rows), gap.end - 1);
        for row in gap.clone() {
            let along = (row + 1 - gap.start) as f64 / (gap.len() + 1) as f64;
            let (early, late) = ((1.0 - along) * before.trust, along * after.trust);
            let index = (early * before.index + late * after.index + 1e-3 * USUAL_INDEX)
                / (early + late + 1e-3);
            filled[row] = index * clear[row];
        }
    }
    Ok(filled)
}

/// The sky on one side of a gap.
struct Side {
    index: f64,
    /// From 0 to 1.
    trust: f64,
}

/// From pairs of GHI and clear-sky GHI.
fn sky_in(rows: impl Iterator<Item = (f64, f64)>) -> Side {
    let known = rows.filter(|(ghi, clear)| !ghi.is_nan() && *clear > 0.0);
    let [ghi, clear, count] =
        known.fold([0.0; 3], |[a, b, n], (ghi, clear)| [a + ghi.max(0.0), b + clear, n + 1.0]);
    if count == 0.0 {
        return Side { index: USUAL_INDEX, trust: 0.0 };
    }
    Side { index: (ghi / clear).min(HIGHEST_INDEX), trust: clear / (clear + count * HALF_TRUSTED) }
}
