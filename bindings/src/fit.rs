//! Scores, fits and cross-validation.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use serde::Serialize;
use skysplit_core::fit::{
    self, Doubt, Evidence, Fit, Plan, Purpose, Resampling, Sample, Source, Stop,
};
use skysplit_core::metrics::{self, SCORES, Scores, Target, Values};

use super::convert::{Rows, from_python, named, to_python};
use super::errors::{InputError, exception};
use super::model::PySet;
use super::run::{run, run_with_progress};

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("SCORES", SCORES)?;
    module.add_function(wrap_pyfunction!(score, module)?)?;
    module.add_function(wrap_pyfunction!(target_values, module)?)?;
    module.add_function(wrap_pyfunction!(fit_set, module)?)?;
    module.add_function(wrap_pyfunction!(cross_validate, module)?)
}

type Floats<'py> = Bound<'py, PyArray1<f64>>;
/// A station's rows and their weights.
type Weighted<'py> = (Rows<'py>, Option<PyReadonlyArray1<'py, f64>>);

fn column<'a>(
    values: Option<&'a PyReadonlyArray1<f64>>,
    rows: usize,
) -> PyResult<Option<&'a [f64]>> {
    match values.map(|values| values.as_slice()).transpose()? {
        Some(values) if values.len() != rows => Err(InputError::new_err("Lengths differ.")),
        values => Ok(values),
    }
}

fn settings<T: serde::de::DeserializeOwned>(dictionary: &Bound<PyAny>) -> PyResult<T> {
    from_python(dictionary)?.try_into().map_err(|error| InputError::new_err(error.to_string()))
}

fn sources<'a>(stations: &'a [Weighted], set: &PySet) -> PyResult<Vec<Source<'a>>> {
    let source = |(rows, weights): &'a Weighted| {
        let series = rows.series()?;
        let weights = column(weights.as_ref(), series.rows())?;
        Ok(Source { series, conventions: rows.conventions(Some(set))?, weights })
    };
    stations.iter().map(source).collect()
}

#[pyfunction]
fn score(
    py: Python,
    observed: PyReadonlyArray1<f64>,
    estimated: PyReadonlyArray1<f64>,
    weights: Option<PyReadonlyArray1<f64>>,
    target: &str,
) -> PyResult<Scores> {
    let (observed, is_fraction) = (observed.as_slice()?, named::<Target>(target)?.is_fraction());
    let estimated = column(Some(&estimated), observed.len())?.unwrap_or_default();
    let weights = column(weights.as_ref(), observed.len())?;
    run(py, |_| Ok(metrics::score(observed, estimated, weights, is_fraction)))
}

/// As `set` estimates it, or as it follows from `dhi`. Without either, as it was measured in the
/// rows that can be scored, and infinite where that is impossible.
#[pyfunction]
#[pyo3(signature = (rows, set, target, dhi=None))]
fn target_values<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    set: Option<&PySet>,
    target: &str,
    dhi: Option<PyReadonlyArray1<f64>>,
) -> PyResult<Floats<'py>> {
    let (series, conventions, target) = (rows.series()?, rows.conventions(set)?, named(target)?);
    let values = PyArray1::zeros(py, series.rows(), false);
    let mut writable = values.readwrite();
    let output = writable.as_slice_mut()?;
    let wanted = match (set, column(dhi.as_ref(), series.rows())?) {
        (Some(set), _) => Values::Modelled(&set.0),
        (None, Some(dhi)) => Values::FromDhi(dhi),
        (None, None) => Values::Measured,
    };
    run(py, |task| metrics::target_values(&series, wanted, conventions, target, output, task))?;
    Ok(values)
}

/// `skysplit._core.Outcome`: the rows, and what went wrong in any of the fits on them.
#[derive(Serialize)]
struct Outcome<'a> {
    names: &'a [String],
    rows: usize,
    evidence: Evidence,
    impossible_rows: usize,
    implausible_rows: usize,
    fits: usize,
    /// The means over the fits.
    fitted_rows: f64,
    shrinkage: f64,
    /// The place of the fit, that of the coefficient, and the doubt.
    doubts: Vec<(usize, usize, Doubt)>,
    /// Why each fit stopped that did not converge.
    failures: Vec<Stop>,
}

fn outcome<'a>(plan: &'a Plan, sample: &Sample, fits: &[&Fit]) -> Outcome<'a> {
    let mean =
        |value: fn(&Fit) -> f64| fits.iter().map(|fit| value(fit)).sum::<f64>() / fits.len() as f64;
    let mut doubts = Vec::new();
    for (place, fit) in fits.iter().enumerate() {
        doubts.extend(fit.doubts.iter().map(|&(coefficient, doubt)| (place, coefficient, doubt)));
    }
    Outcome {
        names: &plan.names,
        rows: sample.len(),
        evidence: sample.evidence(),
        impossible_rows: sample.impossible_rows,
        implausible_rows: sample.implausible_rows(plan.base.model.spec().kind),
        fits: fits.len(),
        fitted_rows: mean(|fit| fit.rows as f64),
        shrinkage: mean(|fit| fit.shrinkage),
        doubts,
        failures: fits.iter().map(|fit| fit.stop).filter(|&stop| stop > Stop::NoDescent).collect(),
    }
}

type Plain<'py> = Bound<'py, PyAny>;

/// The fitted set, the outcome, the fit's facts, its scores, and each station's robust weights.
#[pyfunction]
#[pyo3(name = "fit")]
fn fit_set<'py>(
    py: Python<'py>,
    stations: Vec<Weighted<'py>>,
    set: &PySet,
    options: &Bound<PyAny>,
    errors: &str,
) -> PyResult<(PySet, Plain<'py>, Plain<'py>, Scores, Vec<Floats<'py>>)> {
    let sources = sources(&stations, set)?;
    let plan = Plan::at(&sources, &set.0, settings(options)?).map_err(exception)?;
    let purpose = Purpose::Result(named(errors)?);
    let (outcome, fit, (scores, weights)) = run(py, |task| {
        let sample = Sample::gather(&plan, &sources, &[], task)?;
        let fit = fit::fit(&plan, &sample, purpose, task)?;
        let by_row = sample.scores_and_weights(&plan, &fit, &sources);
        Ok((outcome(&plan, &sample, &[&fit]), fit, by_row))
    })?;
    let fitted = PySet(plan.set_with(&fit.coefficients));
    let weights = weights.into_iter().map(|weights| weights.into_pyarray(py)).collect();
    Ok((fitted, to_python(py, &outcome)?, to_python(py, &fit)?, scores, weights))
}

/// The set of the first repeat, the outcome, and the coefficients and scores of each repeat in turn.
#[pyfunction]
fn cross_validate<'py>(
    py: Python<'py>,
    stations: Vec<Weighted<'py>>,
    set: &PySet,
    options: &Bound<PyAny>,
    resampling: &Bound<PyAny>,
    strata: Vec<f64>,
    progress: Py<PyAny>,
) -> PyResult<(PySet, Plain<'py>, Floats<'py>, Floats<'py>)> {
    let sources = sources(&stations, set)?;
    let plan = Plan::at(&sources, &set.0, settings(options)?).map_err(exception)?;
    let resampling: Resampling = settings(resampling)?;
    let (outcome, repeats) = run_with_progress(py, Some(&progress), |task| {
        let mut sample = Sample::gather(&plan, &sources, &strata, task)?;
        let repeats = fit::cross_validate(&plan, &mut sample, sources.len(), resampling, task)?;
        let fits: Vec<&Fit> = repeats.iter().map(|(fit, _)| fit).collect();
        Ok((outcome(&plan, &sample, &fits), repeats))
    })?;
    let first = repeats.first().map_or(&plan.prior, |(fit, _)| &fit.coefficients);
    let first = PySet(plan.set_with(first));
    let (mut coefficients, mut scores) = (Vec::new(), Vec::new());
    for (fit, own_scores) in repeats {
        coefficients.extend(fit.coefficients);
        scores.extend(own_scores);
    }
    Ok((first, to_python(py, &outcome)?, coefficients.into_pyarray(py), scores.into_pyarray(py)))
}
