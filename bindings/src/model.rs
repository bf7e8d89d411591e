//! Coefficient sets and the catalogue.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use serde::Serialize;
use skysplit_core::catalogue;
use skysplit_core::model::expression::{Expression, Written};
use skysplit_core::model::{About, Set};
use skysplit_core::series::{ClearSky, Reach, Step};

use super::convert::{from_python, named, to_python};
use super::errors::{InputError, exception};

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<PySet>()?;
    module.add_function(wrap_pyfunction!(sets, module)?)?;
    module.add_function(wrap_pyfunction!(glossary, module)?)
}

#[pyclass(frozen, name = "Set", module = "skysplit._core")]
pub struct PySet(pub Set);

/// `skysplit._core.Facts`.
#[derive(Serialize)]
struct Facts<'a> {
    model: &'a str,
    name: &'a str,
    kind: &'a str,
    equation: &'a str,
    predictors: Vec<&'a str>,
    columns: &'a [String],
    optional_predictors: Vec<&'a str>,
    uses_clear_sky: bool,
    clear_sky: ClearSky,
    solar_constant: f64,
    real_time: bool,
    reach: Reach,
    step: f64,
    adapted: bool,
    constants: toml::Table,
    is_formula: bool,
    bounds: Vec<(f64, f64)>,
    #[serde(flatten)]
    about: &'a About,
}

#[pymethods]
impl PySet {
    #[staticmethod]
    fn from_toml(text: &str) -> PyResult<Self> {
        match <[Set; 1]>::try_from(catalogue::load(text).map_err(exception)?) {
            Ok([set]) => Ok(Self(set)),
            Err(sets) => Err(InputError::new_err(format!("it holds {} sets, not one", sets.len()))),
        }
    }

    #[staticmethod]
    fn from_formula(
        name: &str,
        kind: String,
        expression: String,
        start: Vec<(String, f64)>,
        bounds: Vec<(String, f64, f64)>,
    ) -> PyResult<Self> {
        let bounds = bounds.into_iter().map(|(name, low, high)| (name, vec![low, high].into()));
        let written = Written { kind, expression, columns: None, bounds: bounds.collect() };
        let (coefficients, values): (Vec<String>, Vec<f64>) = start.into_iter().unzip();
        let expression = Expression::new(name, written, coefficients, &catalogue::predictors());
        Ok(Self(Set::of_expression(expression.map_err(exception)?, &values).map_err(exception)?))
    }

    /// Refuses data that have only these columns, if a formula needs another.
    fn require_columns(&self, columns: Vec<String>) -> PyResult<()> {
        let expression = self.0.model.expression();
        let absent = expression.and_then(|e| e.absent_column(columns, &catalogue::predictors()));
        absent.map_or(Ok(()), |error| Err(exception(error)))
    }

    fn to_toml(&self) -> PyResult<String> {
        self.0.to_toml().map_err(exception)
    }

    fn coefficients(&self) -> Vec<(String, f64)> {
        self.0.named_coefficients()
    }

    fn facts<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let (set, spec, predictors) = (&self.0, self.0.model.spec(), self.0.predictors());
        let constants = spec.constants.iter().zip(&set.constants);
        let optional = (0..spec.inputs()).filter(|&input| spec.is_optional(input));
        let facts = Facts {
            model: spec.name,
            name: &set.name,
            kind: spec.kind.name(),
            equation: spec.equation,
            predictors: set.input_names(),
            columns: spec.columns,
            optional_predictors: optional.map(|input| spec.predictors[input].name).collect(),
            uses_clear_sky: predictors.iter().any(|predictor| predictor.uses_clear_sky),
            clear_sky: set.clear_sky,
            solar_constant: set.solar_constant,
            real_time: Reach::of(&predictors).is_real_time(),
            reach: Reach::of(&predictors),
            step: set.step.seconds(),
            adapted: set.adaptation.is_some(),
            constants: constants.map(|(name, &value)| (name.to_string(), value.into())).collect(),
            is_formula: set.model.expression().is_some(),
            bounds: set.model.coefficient_bounds(),
            about: &set.about,
        };
        to_python(py, &facts)
    }

    /// The same model with other values for `coefficients()`, in their order.
    fn with_coefficients(&self, values: Vec<f64>) -> PyResult<Self> {
        self.0.with_coefficients(&values).map(Self).map_err(exception)
    }

    /// The same set under an adaptation that changes nothing yet.
    fn adapted(&self) -> Self {
        Self(Set { adaptation: Some([1.0, 0.0]), ..self.0.clone() })
    }

    /// The same numbers as a set of the user's own. A `step` of `None` is a month.
    fn described(
        &self,
        name: String,
        reference: String,
        step: Option<f64>,
        clear_sky: &str,
        provenance: &Bound<PyAny>,
    ) -> PyResult<Self> {
        let provenance = from_python(provenance)?.as_table().cloned().unwrap_or_default();
        Ok(Self(Set {
            name,
            step: step.map_or(Step::Month, Step::Seconds),
            clear_sky: named(clear_sky)?,
            about: About { reference, provenance, ..About::default() },
            ..self.0.clone()
        }))
    }

    fn predict<'py>(
        &self,
        py: Python<'py>,
        columns: Vec<PyReadonlyArray1<'py, f64>>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let columns: Vec<&[f64]> =
            columns.iter().map(|c| c.as_slice()).collect::<Result<_, _>>()?;
        if columns.len() != self.0.input_names().len()
            || columns.iter().any(|column| column.len() != columns[0].len())
        {
            return Err(InputError::new_err(
                "Give a column for each predictor, all of one length.",
            ));
        }
        Ok(py.detach(|| self.0.predict(&columns)).into_pyarray(py))
    }
}

#[pyfunction]
fn sets() -> Vec<PySet> {
    catalogue::sets().iter().cloned().map(PySet).collect()
}

/// Each predictor's name, its meaning, and whether it needs a clear sky.
#[pyfunction]
fn glossary() -> Vec<(&'static str, &'static str, bool)> {
    catalogue::predictors().iter().map(|p| (p.name, p.about, p.uses_clear_sky)).collect()
}
