//! Repeated splits into rows that train and rows that test.

use std::collections::BTreeMap;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde::Deserialize;

use super::sample::Tag;
use super::{Fit, FitError, Plan, Sample, fit};
use crate::error::{Error, Result, refuse};
use crate::metrics::Scores;
use crate::task::{Task, in_parallel};

/// What goes to one side of a split as a whole.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Unit {
    Rows,
    Days,
    /// Each repeat tests on one station and trains on the others.
    Stations,
}

#[derive(Clone, Debug, Deserialize)]
pub struct Resampling {
    pub unit: Unit,
    pub repeats: usize,
    /// The part of each station's and stratum's rows that trains.
    pub train: f64,
    /// Every station trains with as many rows as the smallest.
    pub balance: bool,
    pub seed: u64,
}

/// For each repeat: its fit, and its scores on the rows that it did not see.
pub type Repeats = Vec<(Fit, Scores)>;

/// The units of one station and stratum, in time order whatever the model, so that a seed gives
/// every model the same splits.
struct Pool {
    station: usize,
    /// The places of its rows in the sample.
    places: Vec<u32>,
    /// Where each unit starts among the places, then their end.
    bounds: Vec<u32>,
}

fn pools(sample: &Sample, unit: Unit) -> Vec<Pool> {
    let mut rows: Vec<(Tag, u32)> = sample.tags().copied().zip(0..).collect();
    rows.sort_unstable();
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (tag, place) in rows {
        groups.entry((tag.station, tag.stratum)).or_default().push((tag.day, place));
    }
    let pool = |((station, _), rows): ((u32, u32), Vec<(u32, u32)>)| {
        let starts_unit = |&i: &usize| {
            unit != Unit::Days || i == 0 || i == rows.len() || rows[i].0 != rows[i - 1].0
        };
        let bounds = (0..=rows.len()).filter(starts_unit).map(|i| i as u32).collect();
        Pool { station: station as usize, places: rows.iter().map(|row| row.1).collect(), bounds }
    };
    groups.into_iter().map(pool).collect()
}

impl Pool {
    /// Marks randomly drawn units as not training, until about `rows` rows are.
    fn withhold(&self, rows: usize, random: &mut ChaCha8Rng, trains: &mut [bool]) {
        let mut units: Vec<u32> = (0..self.bounds.len() as u32 - 1).collect();
        let mut taken = 0;
        for drawn in 0..units.len() {
            let other = random.random_range(drawn as u32..units.len() as u32);
            units.swap(drawn, other as usize);
            let unit = units[drawn] as usize;
            let places = &self.places[self.bounds[unit] as usize..self.bounds[unit + 1] as usize];
            if rows == 0 || (taken > 0 && 2 * taken + places.len() > 2 * rows) {
                break;
            }
            places.iter().for_each(|&place| trains[place as usize] = false);
            taken += places.len();
        }
    }
}

pub fn cross_validate(
    plan: &Plan,
    sample: &Sample,
    stations: usize,
    Resampling { unit, repeats, train, balance, seed }: Resampling,
    task: &Task,
) -> Result<Repeats> {
    let pools = pools(sample, unit);
    let mut station_rows = vec![0; stations];
    pools.iter().for_each(|pool| station_rows[pool.station] += pool.places.len());
    // Every repeat ends near the fit on all rows, and so starts there.
    let start = fit(plan, sample, None, task)?.coefficients;
    if let Some(station) = station_rows.iter().position(|&rows| rows == 0) {
        refuse!(FitError::EmptyStation { station, stations });
    }

    let repeat = |repeat: usize| {
        // A stream for each repeat, so that none depends on the thread that runs it.
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(repeat as u64);
        let left_out = (unit == Unit::Stations).then_some(repeat);
        let training = (0..stations).filter(|&station| Some(station) != left_out);
        let smallest = training.map(|station| station_rows[station]).min().unwrap_or(0);

        let (mut trains, mut tests) = (vec![true; sample.len()], vec![false; sample.len()]);
        for pool in &pools {
            let share =
                if balance { smallest as f64 / station_rows[pool.station] as f64 } else { 1.0 };
            let part = match left_out {
                Some(station) if station == pool.station => 0.0,
                Some(_) => share,
                None => share * train,
            };
            let rows = pool.places.len();
            pool.withhold(rows - (part * rows as f64).round() as usize, &mut random, &mut trains);
            if left_out.is_none_or(|station| station == pool.station) {
                pool.places.iter().for_each(|&at| tests[at as usize] = !trains[at as usize]);
            }
        }

        let (training, testing) = (sample.subset(|at| trains[at]), sample.subset(|at| tests[at]));
        if testing.is_empty() {
            refuse!(FitError::NothingToTest);
        }
        // A left-out station must not reach the fit even through its starting point.
        let start = left_out.is_none().then_some(&start[..]);
        let fit = fit(plan, &training, start, task).map_err(|error| match error {
            Error::Input(cause) => FitError::InSplit { split: repeat, cause }.into(),
            other => other,
        })?;
        let scores = testing.scores(plan, &fit.coefficients);
        task.advance();
        Ok((Fit { weights: Vec::new(), ..fit }, scores))
    };
    // A thread that waits inside one repeat may start another, so batches bound the memory.
    let batch = (4_000_000 / sample.len()).max(rayon::current_num_threads());
    let mut all = Vec::new();
    for first in (0..repeats).step_by(batch) {
        let results = in_parallel(first..repeats.min(first + batch), repeat);
        all.extend(results.into_iter().collect::<Result<Repeats>>()?);
    }
    Ok(all)
}
