//! A horizon from where the sun was seen, and where it was not, on a station's clearest days.

use super::DiagnoseError;
use crate::clearsky::Atmosphere;
use crate::error::{Result, refuse};
use crate::gate::statistics::quantile;
use crate::predictors::{GHI, irradiance};
use crate::series::{Block, ClearSky, Conventions, Reach, Series};
use crate::sun::{HOUR, Horizon, LOW_SUN, TURN_RATE, sun_path};
use crate::task::Task;

/// Sectors of azimuth, each with one elevation.
const SECTORS: usize = 120;
const SECTOR: f64 = 360.0 / SECTORS as f64;
/// Bands of elevation to a degree.
const BANDS: f64 = 4.0;
/// Seconds between the points of the sun's path.
const SAMPLING: f64 = 120.0;
/// Days on each side among which a clear day has nearly the most sunshine.
const SEASON: i64 = 10;
/// A cloud can mimic a mountain, but nothing mimics the sun: sunshine outvotes shade by this much.
const TRUST_IN_SUN: f64 = 2.0;
const ROUNDS: usize = 4;

struct Row {
    /// The beam over that of a clear sky.
    beam: f64,
    /// From DNI or DHI. In GHI alone, a bright cloud can pass for the sun.
    measured: bool,
    /// The sun's azimuths and elevations.
    path: Vec<(f64, f64)>,
}

struct Day {
    number: i64,
    /// Hours of beam.
    sunshine: f64,
    rows: Vec<Row>,
}

/// What the votes in one sector say of the horizon's elevation.
#[derive(Clone, Copy)]
enum Sight {
    At(f64),
    Between(f64, f64),
}

#[derive(serde::Serialize)]
pub struct Skyline {
    pub points: Vec<(f64, f64)>,
    /// The azimuths at which the sun was seen to cross it.
    pub seen: Vec<f64>,
    pub clear_days: usize,
}

pub fn estimate(series: &Series, task: &Task) -> Result<Skyline> {
    let gather = |block: &Block, ()| days_of(block);
    let blocks = series.map_blocks(Conventions::USUAL, Reach::DAY, (), task, gather)?;
    let days: Vec<Day> = blocks.into_iter().flatten().collect();
    let is_clear = |day: &Day| {
        let from = |number| days.partition_point(|other| other.number < number);
        let season = &days[from(day.number - SEASON)..from(day.number + SEASON + 1)];
        day.sunshine >= 1.5 && season.iter().all(|other| day.sunshine >= 0.85 * other.sunshine)
    };
    let clear: Vec<bool> = days.iter().map(is_clear).collect();
    let clear_days = clear.iter().filter(|&&clear| clear).count();

    let mut skyline = Skyline { points: vec![(0.0, 0.0)], seen: Vec::new(), clear_days };
    for _ in 0..ROUNDS {
        task.check()?;
        let votes = votes(&days, &clear, &Horizon::new(&skyline.points)?);
        let sights = without_spikes(&votes.iter().map(|sector| sight(sector)).collect::<Vec<_>>());
        let seen = sights.iter().enumerate().filter_map(|(sector, sight)| match *sight {
            Sight::At(elevation) => Some((sector as f64 * SECTOR, elevation)),
            Sight::Between(..) => None,
        });
        let seen: Vec<(f64, f64)> = seen.collect();
        if seen.is_empty() || clear_days == 0 {
            refuse!(DiagnoseError::NoClearSunrise);
        }
        let bridge = Horizon::new(&seen)?;
        let point = |(sector, sight): (usize, &Sight)| {
            let azimuth = sector as f64 * SECTOR;
            match *sight {
                Sight::At(elevation) => (azimuth, elevation),
                Sight::Between(low, high) => {
                    (azimuth, bridge.elevation(azimuth).max(low).min(high))
                }
            }
        };
        skyline.points = sights.iter().enumerate().map(point).collect();
        skyline.seen = seen.iter().map(|point| point.0).collect();
    }
    Ok(skyline)
}

fn days_of(block: &Block) -> Vec<Day> {
    let (sun, timeline, site) = (block.sun(), block.timeline, &block.context.site);
    let [clear, clear_diffuse, _] = ClearSky::Esra.irradiance(block, Atmosphere::default());
    let (ghi, dhi, dni) = (block.get(&GHI), irradiance(block, "dhi"), irradiance(block, "dni"));
    let beam = |row: usize| {
        let sources =
            [dni[row] * sun.cos_zenith[row], ghi[row] - dhi[row], ghi[row] - clear_diffuse[row]];
        let beam = sources.into_iter().find(|beam| beam.is_finite())?;
        (sun.elevation[row] > LOW_SUN).then(|| (row, beam / (clear[row] - clear_diffuse[row])))
    };
    let day = |rows: std::ops::Range<usize>| {
        let number = timeline.ephemeris.solar_day(timeline.rows.time[rows.start], site.longitude);
        let beams: Vec<(usize, f64)> = rows.filter_map(beam).collect();
        // The day's own haze sets what a full beam is; sensors' errors are cut off at both ends.
        let full = quantile(beams.iter().map(|beam| beam.1), 0.85).unwrap_or(1.0).clamp(0.7, 1.2);
        let row = |&(row, beam): &(usize, f64)| {
            let path = sun_path(&timeline.rows, row, site, SAMPLING * TURN_RATE);
            let path = path.map(|sun| (sun.azimuth(), sun.elevation()));
            // Sunlit slopes add to the GHI in a shadow.
            let measured = dni[row].is_finite() || dhi[row].is_finite();
            let none = if measured { 0.1 } else { 0.3 };
            let beam = ((beam / full - none) / (0.85 - none)).clamp(0.0, 1.0);
            Row { beam, measured, path: path.filter(|point| point.1 > 0.0).collect() }
        };
        let rows: Vec<Row> = beams.iter().filter(|beam| beam.1.is_finite()).map(row).collect();
        let sunshine = rows.iter().map(|row| row.beam).sum::<f64>() * timeline.step / HOUR;
        Day { number, sunshine, rows }
    };
    block.days().filter(|rows| block.own.contains(&rows.start)).map(day).collect()
}

/// By sector and band of elevation, how often the sun was seen and how often not. A row with part
/// of its beam has it where the sun stands highest above the horizon found so far. A measured beam
/// shows the sun on any day, but only a clear day can show a shadow.
fn votes(days: &[Day], clear: &[bool], horizon: &Horizon) -> Vec<Vec<[f64; 2]>> {
    let mut votes = vec![vec![[0.0; 2]; 90 * BANDS as usize + 1]; SECTORS];
    let rows = days
        .iter()
        .zip(clear)
        .flat_map(|(day, &clear)| day.rows.iter().map(move |row| (row, clear)));
    for (row, clear) in rows.filter(|(row, clear)| *clear || (row.measured && row.beam > 0.0)) {
        let mut path: Vec<_> =
            row.path.iter().map(|&(a, h)| (horizon.elevation(a) - h, a, h)).collect();
        path.sort_by(|a, b| a.0.total_cmp(&b.0));
        let energy = |elevation: f64| elevation.to_radians().sin();
        let mut beam = row.beam * path.iter().map(|point| energy(point.2)).sum::<f64>();
        for (_, azimuth, elevation) in path {
            let hidden = beam < energy(elevation) / 2.0;
            beam -= energy(elevation);
            let sector = (azimuth / SECTOR).round() as usize % SECTORS;
            votes[sector][(elevation * BANDS) as usize][usize::from(hidden)] +=
                f64::from(clear || !hidden);
        }
    }
    votes
}

/// Each sector that was seen takes the median of itself and its neighbours.
fn without_spikes(sights: &[Sight]) -> Vec<Sight> {
    let smooth = |sector: usize| match [SECTORS - 1, 0, 1].map(|by| sights[(sector + by) % SECTORS])
    {
        [Sight::At(left), Sight::At(own), Sight::At(right)] => {
            Sight::At(own.clamp(left.min(right), left.max(right)))
        }
        [_, own, _] => own,
    };
    (0..SECTORS).map(smooth).collect()
}

/// The elevation with the least sunshine below it and the least shade above.
fn sight(votes: &[[f64; 2]]) -> Sight {
    let (mut cost, mut least, mut cut) = (0.0, 0.0, 0);
    for (band, [lit, hidden]) in votes.iter().enumerate() {
        cost += TRUST_IN_SUN * lit - hidden;
        if cost < least {
            (least, cut) = (cost, band + 1);
        }
    }
    let low = cut as f64 / BANDS;
    let lowest_sun = votes[cut..].iter().position(|[lit, _]| *lit > 0.0);
    match lowest_sun.map(|above| (cut + above) as f64 / BANDS) {
        // Haze alone puts out a sun this low.
        Some(high) if high <= LOW_SUN + 1.0 => Sight::At(0.0),
        Some(high) if cut > 0 => Sight::At((low + high) / 2.0),
        high => Sight::Between(low.min(90.0), high.unwrap_or(90.0)),
    }
}
