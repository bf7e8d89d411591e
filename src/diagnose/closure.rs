//! Days on which GHI is not the sum of its parts, and the sensor that is likeliest at fault.
//!
//! Each sensor's fault leaves its own mark. A wrong GHI shows under every sky, a wrong DHI mostly
//! under cloud, and a wrong DNI or a lost shade only in sunshine. Also, the two sensors that are
//! left must describe a sky that can exist.

use super::hours::{Day, Hour, Parts};
use crate::gate::statistics::median;

/// BSRN's limits on closure for a high and a low sun, the degrees that part them, and the
/// irradiance in W/m² from which they hold.
const LIMIT: f64 = 0.08;
const LOW_SUN_LIMIT: f64 = 0.15;
const LOW_SUN: f64 = 15.0;
const LEAST_LIGHT: f64 = 50.0;
/// In W/m²: what the sensors' offsets alone can come to.
const LEAST_GAP: f64 = 12.0;
/// Sums over a day close better than its hours do.
const DAILY_LIMIT: f64 = 0.06;
/// Failing days that are no further apart have one cause.
const NEAR: i64 = 7;
/// A finding needs so many days, or so large a gap in Wh/m².
const FEWEST_DAYS: usize = 3;
const GROSS: f64 = 2000.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Suspect {
    Ghi,
    Dhi,
    /// The sun reaches the diffuse sensor.
    Shade,
    Dni,
}

impl Suspect {
    pub fn column(self) -> &'static str {
        match self {
            Suspect::Ghi => "ghi",
            Suspect::Dhi | Suspect::Shade => "dhi",
            Suspect::Dni => "dni",
        }
    }

    /// The suspect's reading, and what the other two sensors make of it.
    fn reading_and_truth(self, parts: &Parts) -> (f64, f64) {
        match self {
            Suspect::Ghi => (parts.ghi, parts.sum()),
            Suspect::Dhi | Suspect::Shade => (parts.dhi, parts.ghi - parts.beam),
            Suspect::Dni => (parts.beam, parts.ghi - parts.dhi),
        }
    }

    /// The steady gain that best explains the hours, within what a sensor can have.
    fn gain(self, hours: &[(&Hour, &Parts)]) -> f64 {
        let ratio = |(_, parts): &(&Hour, &Parts)| {
            let (reading, truth) = self.reading_and_truth(parts);
            if truth > 0.3 * parts.ghi { reading / truth } else { f64::NAN }
        };
        let most = match self {
            Suspect::Ghi => 2.0,
            Suspect::Dhi => 1.6,
            Suspect::Shade => return 1.0,
            Suspect::Dni => 1.25,
        };
        median(hours.iter().map(ratio)).unwrap_or(1.0).min(most)
    }

    /// How badly this suspect explains an hour, as a share of the hour's light.
    fn misfit(self, gain: f64, hour: &Hour, parts: &Parts) -> f64 {
        let (reading, truth) = self.reading_and_truth(parts);
        let (gap, light) = (parts.gap(), parts.ghi.max(parts.sum()));
        // Faults that come and go explain a gap of their own sign, at a fixed price.
        let passing = match self {
            Suspect::Ghi if gap < 0.0 => 0.07,
            Suspect::Shade if gap < 0.0 && -gap < 1.2 * parts.beam => 0.04,
            Suspect::Dni if gap > 0.0 && parts.ghi > 0.4 * parts.reference => 0.06,
            _ => 0.2,
        };
        let unexplained = ((reading - gain * truth).abs() / light).min(passing);
        if !hour_fails(hour, parts) {
            return unexplained;
        }
        let (ghi, dhi) = match self {
            Suspect::Ghi => (truth, parts.dhi),
            Suspect::Dhi | Suspect::Shade => (parts.ghi, truth),
            Suspect::Dni => (parts.ghi, parts.dhi),
        };
        unexplained + strangeness(ghi / parts.reference, dhi / ghi.max(1.0))
    }
}

/// How far a sky lies from the usual ones: overcast up to a kt′ of 0.3, and clear from 0.8.
fn strangeness(clearness: f64, diffuse_fraction: f64) -> f64 {
    let usual = (1.0 - 1.7 * (clearness - 0.3)).clamp(0.13, 1.0);
    let beyond = (clearness - 0.9).max(0.0) + (diffuse_fraction - 1.03).clamp(0.0, 1.0);
    0.25 * (diffuse_fraction - usual).abs().min(1.0) + beyond
}

fn hour_fails(hour: &Hour, parts: &Parts) -> bool {
    let limit = if hour.elevation > LOW_SUN { LIMIT } else { LOW_SUN_LIMIT };
    parts.gap().abs() > (limit * parts.sum()).max(LEAST_GAP)
}

/// The hours that have all three components, and enough light to compare them.
pub fn compared(day: &Day) -> impl Iterator<Item = (&Hour, &Parts)> {
    let all = day.hours.iter().filter_map(|hour| Some((hour, hour.parts.as_ref()?)));
    all.filter(|(_, parts)| parts.ghi.max(parts.sum()) > LEAST_LIGHT)
}

/// GHI over the sum of its parts, in the hours that are `wanted`; NaN without any.
pub fn ratio<'a>(days: impl IntoIterator<Item = &'a Day>, wanted: fn(&Parts) -> bool) -> f64 {
    let hours = days.into_iter().flat_map(compared).filter(|(_, parts)| wanted(parts));
    let (ghi, sum) = hours.fold((0.0, 0.0), |(a, b), (_, parts)| (a + parts.ghi, b + parts.sum()));
    ghi / sum
}

/// How one day closes.
pub struct Closure {
    pub fails: bool,
    /// `None` if every hour closes.
    pub suspect: Option<Suspect>,
    /// GHI less the sum of its parts over the failing hours, in Wh/m².
    gap: f64,
}

pub fn closures(days: &[Day]) -> Vec<Closure> {
    let of_day = |day: &Day| {
        let failing = || compared(day).filter(|(hour, parts)| hour_fails(hour, parts));
        let (hours, failed) = (compared(day).count() as f64, failing().count() as f64);
        let is_off = (ratio([day], |_| true) - 1.0).abs() > DAILY_LIMIT;
        Closure {
            fails: failed >= (0.3 * hours).max(2.0) || (is_off && hours >= 3.0 && failed > 0.0),
            suspect: None,
            gap: failing().map(|(hour, parts)| hour.length * parts.gap()).sum(),
        }
    };
    let mut all: Vec<Closure> = days.iter().map(of_day).collect();
    for day in 0..days.len() {
        if all[day].gap != 0.0 {
            all[day].suspect = Some(likeliest(days, &all, day));
        }
    }
    all
}

/// One day may have only one kind of sky, so the days around it that fail the same way are heard
/// too, with those between them.
fn likeliest(days: &[Day], closures: &[Closure], day: usize) -> Suspect {
    let from = |number: i64| days.partition_point(|other| other.number < number);
    let near = from(days[day].number - NEAR)..from(days[day].number + NEAR + 1);
    let is_alike = |&other: &usize| {
        other == day || (closures[other].fails && closures[other].gap * closures[day].gap > 0.0)
    };
    let first = near.clone().find(is_alike).unwrap_or(day);
    let last = near.rev().find(is_alike).unwrap_or(day);
    let around: Vec<_> = days[first..=last].iter().flat_map(compared).collect();
    let own: Vec<_> = compared(&days[day]).collect();

    let misfit = |suspect: Suspect| {
        let mean = |hours: &[(&Hour, &Parts)]| {
            let gain = suspect.gain(hours);
            let each = hours.iter().map(|(hour, parts)| suspect.misfit(gain, hour, parts));
            // Dirt, frost and age make sensors read low, and little makes them read high.
            each.sum::<f64>() / hours.len() as f64 + 0.1 * (gain - 1.0).clamp(0.0, 0.2)
        };
        (mean(&own) + 2.0 * mean(&around), suspect)
    };
    let all = [Suspect::Ghi, Suspect::Dhi, Suspect::Shade, Suspect::Dni].map(misfit);
    all.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).map_or(Suspect::Dhi, |(_, suspect)| suspect)
}

/// The failing days that are worth a finding: those among others, and the gross ones.
pub fn lasting(days: &[Day], closures: &[Closure]) -> Vec<usize> {
    let failing: Vec<usize> = (0..days.len()).filter(|&day| closures[day].fails).collect();
    let matters = |run: &&[usize]| {
        run.len() >= FEWEST_DAYS || run.iter().any(|&day| closures[day].gap.abs() > GROSS)
    };
    let runs = failing.chunk_by(|&a, &b| days[b].number - days[a].number <= NEAR / 2 + 1);
    runs.filter(matters).flatten().copied().collect()
}
