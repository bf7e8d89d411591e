//! The clock's offset from all three components: GHI less DHI, over DNI, is the sun's height.

use super::readings::Reading;
use super::statistics::scatter;
use crate::sun::{HOUR, TURN_RATE};

/// How far the calibrations of three sound sensors usually are from agreeing, and at most.
const USUAL_GAIN_ERROR: f64 = 0.04;
const WORST_GAIN_ERROR: f64 = 0.2;
/// The scatter of the sine of the elevation that no sensors get under, and that sound ones do.
const LEAST_SCATTER: f64 = 0.008;
const WORST_SCATTER: f64 = 0.04;
/// Errors last for about this long, so that closer readings are no further evidence.
const ERRORS_LAST: f64 = 2.0 * HOUR;
const ROUNDS: usize = 8;

/// The offset in seconds near `guess`, and its standard error. `step` is that of the readings.
///
/// Gauss–Newton on the offset and a gain for the sensors, with Cauchy weights against clouds.
pub fn offset(days: &[&[Reading]], step: f64, guess: f64) -> Option<(f64, f64)> {
    let readings = days.iter().copied().flatten().filter(|reading| reading.beam_sine.is_finite());
    let readings: Vec<_> =
        readings.map(|reading| (reading, reading.mean_swing(), reading.angle.sin_cos())).collect();
    if readings.len() < 4 || (readings.len() as f64) * step < 2.0 * HOUR {
        return None;
    }
    let (mut angle, mut gain, mut spread, mut error) = (guess * TURN_RATE, 1.0, 0.0, 0.0);
    for _ in 0..ROUNDS {
        let (turn_sin, turn_cos) = angle.sin_cos();
        // For each reading: the residual, and its slopes in the gain and in the angle.
        let terms = readings.iter().map(|&(reading, swing, (sin, cos))| {
            let sine = reading.level + swing * (cos * turn_cos - sin * turn_sin);
            let slope = -gain * swing * (sin * turn_cos + cos * turn_sin);
            [reading.beam_sine - gain * sine, sine, slope]
        });
        spread = scatter(terms.clone().map(|[residual, ..]| residual), 0.0).max(LEAST_SCATTER);
        let prior = USUAL_GAIN_ERROR.powi(-2);
        let [mut gains, mut both, mut angles] = [prior, 0.0, 0.0];
        let [mut gain_pull, mut angle_pull] = [prior * (1.0 - gain), 0.0];
        for [residual, sine, slope] in terms {
            let weight = (step / ERRORS_LAST).min(1.0) / (spread.powi(2) + residual.powi(2) / 4.0);
            gains += weight * sine * sine;
            both += weight * sine * slope;
            angles += weight * slope * slope;
            gain_pull += weight * sine * residual;
            angle_pull += weight * slope * residual;
        }
        let determinant = gains * angles - both * both;
        gain += (angles * gain_pull - both * angle_pull) / determinant;
        angle += (gains * angle_pull - both * gain_pull) / determinant;
        error = (gains / determinant).sqrt();
    }
    let closes = spread < WORST_SCATTER && (gain - 1.0).abs() < WORST_GAIN_ERROR;
    (closes && error.is_finite()).then_some((angle / TURN_RATE, error / TURN_RATE))
}
