//! Readings that no sky can give, and the nonsense between them that a sky just could.

use std::ops::Range;

use super::sensors::Sky;
use crate::sun::HOUR;

/// In W/m²: more than twilight or a sensor's offset.
const STRAY_LIGHT: f64 = 50.0;
/// The impossible time in one day from which the rest of the day is in doubt.
const LASTING: f64 = 2.0 * HOUR;
/// Bright clouds make a few readings in a hundred suspect; noise makes a third of them so.
const SUSPECT_SHARE: f64 = 0.15;
/// From here up, values are codes for "missing", and say nothing of their neighbours.
const CODES: f64 = 9000.0;

/// Whether a reading is within the physical limits, but brighter than nearly any sky.
fn is_suspect(column: &str, value: f64, extraterrestrial: f64) -> bool {
    match column {
        "ghi" => value > extraterrestrial + STRAY_LIGHT,
        "dni" => value > 1150.0,
        _ => value > 0.6 * extraterrestrial + STRAY_LIGHT,
    }
}

/// The runs of rows that are `past_limits`, or have a beam at night. On a day when the sensor gave
/// nonsense for hours, the readings between them count too.
pub fn runs(
    column: &str,
    values: &[f64],
    past_limits: &[usize],
    sky: &Sky,
    step: f64,
) -> Vec<Range<usize>> {
    let is_beam_at_night =
        |row: usize| column == "dni" && sky.is_dark(row) && values[row] > STRAY_LIGHT;
    let mut impossible: Vec<bool> = (0..values.len()).map(is_beam_at_night).collect();
    past_limits.iter().for_each(|&row| impossible[row] = true);

    let suspect = |row: &usize| is_suspect(column, values[*row], sky.extraterrestrial[*row]);
    for day in &sky.days {
        let is_high = |row: &usize| impossible[*row] && (0.0..CODES).contains(&values[*row]);
        let high: Vec<usize> = day.clone().filter(is_high).collect();
        if high.len() < 2 || (high.len() as f64) * step < LASTING {
            continue;
        }
        let span = high[0]..high[high.len() - 1] + 1;
        let others = || span.clone().filter(|&row| !impossible[row] && values[row].is_finite());
        let high_by_day = high.iter().filter(|&&row| sky.extraterrestrial[row] > 0.0).count();
        let (suspects, count) = (others().filter(suspect).count(), others().count());
        if suspects as f64 >= SUSPECT_SHARE * count as f64 || high_by_day >= count {
            let before = (day.start..span.start).rev().take_while(suspect).count();
            let after = (span.end..day.end).take_while(suspect).count();
            for row in span.start - before..span.end + after {
                impossible[row] |= values[row].is_finite();
            }
        }
    }

    let rows: Vec<usize> = (0..values.len()).filter(|&row| impossible[row]).collect();
    rows.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1).collect()
}
