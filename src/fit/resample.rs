//! Repeated splits into rows that train and rows that test.

use std::collections::BTreeMap;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use serde::Deserialize;

use super::sample::Tag;
use super::solver::NormalEquations;
use super::{Errors, Fit, FitError, Loss, Plan, Purpose, Sample, fit_knowing, linearize_at_prior};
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

/// The units of one station and stratum. They are in time order, and include the rows that this
/// model cannot answer, so that a seed gives every model the same splits.
struct Pool {
    station: usize,
    /// The places of its rows in the sample; those without an answer are counted on from its end.
    places: Vec<u32>,
    /// Where each unit starts among the places, then their end.
    bounds: Vec<u32>,
}

fn pools(sample: &Sample, unit: Unit) -> Vec<Pool> {
    let mut rows: Vec<(Tag, u32)> =
        sample.tags().chain(&sample.unanswered).copied().zip(0..).collect();
    rows.sort_unstable();
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (tag, place) in rows {
        groups.entry((tag.station, tag.stratum)).or_default().push((tag.day, place));
    }
    let pool = |((station, _), rows): ((u32, u32), Vec<(i32, u32)>)| {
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
        if units.len() == self.places.len() {
            // Each unit is one row, so the same draws need no counting.
            units.copy_from_slice(&self.places);
            for drawn in 0..rows {
                let other = random.random_range(drawn as u32..units.len() as u32);
                units.swap(drawn, other as usize);
                trains[units[drawn] as usize] = false;
            }
            return;
        }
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

/// The equations of the training rows, as those of all rows less those of the others. `None` where
/// so little is left of some sum that rounding errors could matter.
fn without(all: &NormalEquations, others: NormalEquations) -> Option<NormalEquations> {
    const LEAST_REST: f64 = 0.3;
    let rest = NormalEquations {
        cost: all.cost - others.cost,
        gradient: &all.gradient - others.gradient,
        curvature: &all.curvature - others.curvature,
    };
    let keeps_enough = |i: usize| rest.curvature[(i, i)] > LEAST_REST * all.curvature[(i, i)];
    (rest.cost > LEAST_REST * all.cost && (0..rest.gradient.len()).all(keeps_enough))
        .then_some(rest)
}

pub fn cross_validate(
    plan: &Plan,
    sample: &mut Sample,
    stations: usize,
    Resampling { unit, repeats, train, balance, seed }: Resampling,
    task: &Task,
) -> Result<Repeats> {
    sample.pack();
    let sample = &*sample;
    let pools = pools(sample, unit);
    let mut station_rows = vec![0; stations];
    pools.iter().for_each(|pool| station_rows[pool.station] += pool.places.len());
    let mut is_empty = vec![true; stations];
    sample.tags().for_each(|tag| is_empty[tag.station as usize] = false);
    if let Some(station) = is_empty.iter().position(|&is_empty| is_empty) {
        refuse!(FitError::EmptyStation { station, stations });
    }
    let measured_rows = sample.len() + sample.unanswered.len();
    let purpose =
        if unit == Unit::Stations { Purpose::Result(Errors::Rows) } else { Purpose::Split };

    let masks =
        plan.options.loss == Loss::Linear && unit != Unit::Stations && train >= 0.7 && !balance;
    // All repeats start at one point, where the sums over the few test rows tell those over the rest.
    let is_simple = plan.branches.len() == 1 && !plan.options.unbiased && !plan.options.shrink;
    let at_prior =
        (masks && is_simple).then(|| linearize_at_prior(plan, sample, task)).transpose()?;

    let repeat = |repeat: usize, training: &mut Sample| {
        // A stream for each repeat, so that none depends on the thread that runs it.
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        random.set_stream(repeat as u64);
        let left_out = (unit == Unit::Stations).then_some(repeat);
        let others = (0..stations).filter(|&station| Some(station) != left_out);
        let smallest = others.map(|station| station_rows[station]).min().unwrap_or(0);

        let (mut trains, mut tests) =
            (vec![true; measured_rows], vec![left_out.is_none(); measured_rows]);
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
            if left_out == Some(pool.station) {
                pool.places.iter().for_each(|&at| tests[at as usize] = true);
            }
        }

        tests.iter_mut().zip(&trains).for_each(|(tests, trains)| *tests &= !trains);
        let testing = if masks {
            // Its own copy of the test rows is the one that this thread has in its cache.
            training.mask(&trains);
            training.subset(&tests)
        } else {
            *training = sample.subset(&trains);
            sample.subset(&tests)
        };
        if testing.is_empty() {
            refuse!(FitError::NothingToTest);
        }
        let known = match &at_prior {
            Some(all) => without(all, linearize_at_prior(plan, &testing, task)?),
            None => None,
        };
        // The test rows must not reach the fit even through its starting point.
        let fit =
            fit_knowing(plan, training, purpose, known.as_ref(), task).map_err(
                |error| match error {
                    Error::Input(cause) => FitError::InSplit { split: repeat, cause }.into(),
                    other => other,
                },
            )?;
        let scores = testing.scores(plan, &fit.coefficients);
        task.advance();
        Ok((Fit { weights: Vec::new(), ..fit }, scores))
    };
    // A thread that waits inside one job may start another, so batches bound the memory.
    let jobs_at_once = (4_000_000 / sample.len()).max(rayon_core::current_num_threads());
    // The repeats of one job reuse its training sample's memory, which matters for small samples.
    let per_job = (100_000 / sample.len()).min(repeats / 16).max(1);
    let job = |first: usize| {
        let mut training = if masks { sample.clone() } else { Sample::default() };
        let own = first..repeats.min(first + per_job);
        own.map(|index| repeat(index, &mut training)).collect::<Result<Repeats>>()
    };
    let (firsts, mut all): (Vec<usize>, _) = ((0..repeats).step_by(per_job).collect(), Vec::new());
    for batch in firsts.chunks(jobs_at_once) {
        for results in in_parallel(batch.iter().copied(), job) {
            all.extend(results?);
        }
    }
    Ok(all)
}
