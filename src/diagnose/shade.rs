//! Days on which a tracker or a band has lost the sun.
//!
//! Cloud that scatters the whole beam also sends much of it back to space. So an hour that is as
//! bright as the station's clear hours has a beam, and a sensor that shows none is at fault.

use std::ops::Range;

use super::hours::{Day, Hour};
use crate::gate::statistics::quantile;

/// Days on each side from which the clear level is taken: snow and haze change with the season.
const SEASON: i64 = 15;
/// The least kt′ of a clear sky, for seasons that had none.
const HAZY: f64 = 0.74;
/// kt′ that no sky keeps up for an hour.
const IMPOSSIBLE: f64 = 1.1;
/// A diffuse fraction that leaves no beam to speak of, and one that proves a beam.
const NO_BEAM: f64 = 0.9;
const BEAM: f64 = 0.7;
/// Degrees.
const LOW_SUN: f64 = 20.0;

/// kt′ under a clear sky around each day.
pub fn clear_levels(days: &[Day]) -> Vec<f64> {
    let level = |day: &Day| {
        let from = |number| days.partition_point(|other| other.number < number);
        let season = &days[from(day.number - SEASON)..from(day.number + SEASON + 1)];
        let clearness = season.iter().flat_map(|day| &day.hours).map(|hour| hour.clearness);
        quantile(clearness.filter(|&kt| kt < IMPOSSIBLE), 0.9).unwrap_or(HAZY).max(HAZY)
    };
    days.iter().map(level).collect()
}

/// The weight of the evidence in each day, where 1 settles it. `weigh` takes an hour and its
/// brightness, which is 1 for a clear sky.
fn evidence(days: &[Day], clear: &[f64], weigh: impl Fn(&Hour, f64) -> f64) -> Vec<f64> {
    let of_day = |(day, clear): (&Day, &f64)| {
        let sound = day.hours.iter().filter(|hour| hour.clearness < IMPOSSIBLE);
        sound.map(|hour| hour.length * weigh(hour, hour.clearness / clear)).sum()
    };
    days.iter().zip(clear).map(of_day).collect()
}

/// Faults last: a run of days with some evidence is faulty if one of them settles it. A run goes on
/// through days that are `silent`, but does not start or end with one.
fn episodes(days: &[Day], evidence: &[f64], silent: impl Fn(&Day) -> bool) -> Vec<Range<usize>> {
    let suspects: Vec<usize> = (0..days.len()).filter(|&day| evidence[day] > 0.0).collect();
    let joined = |&a: &usize, &b: &usize| {
        days[b].number - days[a].number <= SEASON && days[a + 1..b].iter().all(&silent)
    };
    let runs = suspects.chunk_by(joined).filter(|run| run.iter().any(|&day| evidence[day] >= 1.0));
    runs.map(|run| run[0]..run[run.len() - 1] + 1).collect()
}

/// For `dhi` and for `dni`, the runs of days on which it shows no beam under a bright sky, with the
/// cloudy days between them. Where both fail, one tracker carries them, and they share its days.
pub fn stalled_tracker(days: &[Day], clear: &[f64]) -> [Vec<Range<usize>>; 2] {
    let own = [0, 1].map(|part| without_beam(days, clear, part));
    [0, 1].map(|part| {
        let widened = |run: &Range<usize>| {
            let shared = own[1 - part].iter().filter(|it| it.start < run.end && run.start < it.end);
            shared.fold(run.clone(), |run, it| run.start.min(it.start)..run.end.max(it.end))
        };
        own[part].iter().map(widened).collect()
    })
}

fn without_beam(days: &[Day], clear: &[f64], part: usize) -> Vec<Range<usize>> {
    let weigh = |hour: &Hour, brightness: f64| match brightness {
        _ if hour.diffuse[part].is_nan() || hour.diffuse[part] < NO_BEAM => 0.0,
        // The pyrheliometer sees the sun, so the tracker runs: closure finds the lost shade.
        _ if hour.diffuse[0] >= NO_BEAM && hour.diffuse[1] < BEAM => 0.0,
        // Cloud over snow comes nearest to a clear sky when the sun is low.
        0.85.. if hour.elevation < LOW_SUN => 0.25,
        0.92.. => 0.5,
        0.85.. => 0.34,
        _ => 0.0,
    };
    // The sun crosses a parked tracker once a day, so one hour of beam proves nothing.
    let silent = |day: &Day| day.hours.iter().filter(|hour| hour.diffuse[part] < BEAM).count() < 2;
    episodes(days, &evidence(days, clear, weigh), silent)
}

/// The runs of days on which more light gets past the band than a sky so bright can scatter.
/// Under cloud a band reads the same wherever it stands, so cloudy days are kept.
pub fn slipped_band(days: &[Day], clear: &[f64]) -> Vec<Range<usize>> {
    let weigh =
        |hour: &Hour, brightness: f64| match hour.diffuse[2] - most_diffuse(hour, brightness) {
            _ if brightness < 0.75 => 0.0,
            0.2.. => 1.0,
            0.0.. => 0.5,
            _ => 0.0,
        };
    episodes(days, &evidence(days, clear, weigh), |_| false)
}

/// The diffuse fraction that about one hour in a hundred passes at stations with a tracker. It
/// falls as the sky brightens, and a low sun scatters more.
fn most_diffuse(hour: &Hour, brightness: f64) -> f64 {
    let low_sun = if hour.elevation < LOW_SUN { 0.12 } else { 0.0 };
    (1.0 - 1.5 * (brightness - 0.65)).max(0.55) + low_sun
}
