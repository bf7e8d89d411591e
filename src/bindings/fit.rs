//! Scores, fits and cross-validation.

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use serde::Serialize;

use super::convert::{Rows, from_python, named, to_python};
use super::errors::InputError;
use super::model::PySet;
use super::run::{run, run_with_progress};
use crate::fit::{self, Fit, Plan, Resampling, Sample, Source};
use crate::metrics::{self, SCORES, Scores, Target};
use crate::series::Symptoms;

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

/// As `set` estimates it or, without one, as it was measured in the rows that can be scored.
#[pyfunction]
fn target_values<'py>(
    py: Python<'py>,
    rows: Rows<'py>,
    set: Option<&PySet>,
    target: &str,
) -> PyResult<Floats<'py>> {
    let (series, conventions, target) = (rows.series()?, rows.conventions(set)?, named(target)?);
    let values = PyArray1::zeros(py, series.rows(), false);
    let mut writable = values.readwrite();
    let (output, set) = (writable.as_slice_mut()?, set.map(|set| &set.0));
    run(py, |task| metrics::target_values(&series, set, conventions, target, output, task))?;
    Ok(values)
}

/// `skysplit._core.Outcome`.
#[derive(Serialize)]
struct Outcome<'a> {
    names: &'a [String],
    rows: usize,
    implausible_rows: usize,
    symptoms: Vec<Symptoms>,
    repeats: Vec<(Fit, Scores)>,
}

fn outcome<'a>(plan: &'a Plan, sample: &Sample, repeats: Vec<(Fit, Scores)>) -> Outcome<'a> {
    let implausible_rows = sample.implausible_rows(plan.base.model.spec().kind);
    Outcome {
        names: &plan.names,
        rows: sample.len(),
        implausible_rows,
        symptoms: sample.symptoms.clone(),
        repeats,
    }
}

/// The fitted set, the outcome with one repeat, and each station's robust weights.
#[pyfunction]
#[pyo3(name = "fit")]
fn fit_set<'py>(
    py: Python<'py>,
    stations: Vec<Weighted<'py>>,
    set: &PySet,
    options: &Bound<PyAny>,
) -> PyResult<(PySet, Bound<'py, PyAny>, Vec<Floats<'py>>)> {
    let sources = sources(&stations, set)?;
    let plan = Plan::at(&sources, &set.0, settings(options)?)?;
    let (outcome, weights) = run(py, |task| {
        let sample = Sample::gather(&plan, &sources, &[], task)?;
        let fit = fit::fit(&plan, &sample, None, task)?;
        let scatter = || {
            let mut all: Vec<_> = sources.iter().map(|s| vec![f64::NAN; s.series.rows()]).collect();
            sample.scatter(&fit.weights, &mut all);
            all
        };
        let (scores, weights) = rayon::join(|| sample.scores(&plan, &fit.coefficients), scatter);
        Ok((outcome(&plan, &sample, vec![(fit, scores)]), weights))
    })?;
    let fitted = PySet(plan.set_with(&outcome.repeats[0].0.coefficients));
    let weights = weights.into_iter().map(|weights| weights.into_pyarray(py)).collect();
    Ok((fitted, to_python(py, &outcome)?, weights))
}

/// The set of the first repeat, and the outcome.
#[pyfunction]
fn cross_validate<'py>(
    py: Python<'py>,
    stations: Vec<Weighted<'py>>,
    set: &PySet,
    options: &Bound<PyAny>,
    resampling: &Bound<PyAny>,
    strata: Vec<f64>,
    progress: Py<PyAny>,
) -> PyResult<(PySet, Bound<'py, PyAny>)> {
    let sources = sources(&stations, set)?;
    let plan = Plan::at(&sources, &set.0, settings(options)?)?;
    let resampling: Resampling = settings(resampling)?;
    let outcome = run_with_progress(py, Some(&progress), |task| {
        let sample = Sample::gather(&plan, &sources, &strata, task)?;
        let repeats = fit::cross_validate(&plan, &sample, sources.len(), resampling, task)?;
        Ok(outcome(&plan, &sample, repeats))
    })?;
    let first = outcome.repeats.first().map_or(&plan.prior, |(fit, _)| &fit.coefficients);
    Ok((PySet(plan.set_with(first)), to_python(py, &outcome)?))
}
