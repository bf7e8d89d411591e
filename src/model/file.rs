//! The TOML form of coefficient sets, shared by the catalogue and by saved models.
//!
//! Users keep these files for years: a change to the form needs a new `FORMAT_VERSION`, a reader
//! for each older one, and a file of each in `tests/formats/`.

use std::sync::Arc;

use skysplit_formats::sets::{Adaptation, Damage, Entry, File, Source};
use toml::{Table, Value};

use super::expression::Expression;
use super::{ANY_STEP, About, FileError, Handle, Set, owned};
use crate::error::{Result, refuse};
use crate::series::{ClearSky, Predictor, Step};
use crate::sun::{DAY, HOUR, SOLAR_CONSTANT};

/// The newest format, which adds formulas to the first.
pub const FORMAT_VERSION: i64 = 2;
/// Sets of the catalogue's models are still written in this one, which every release reads.
const FIRST_FORMAT: i64 = 1;
const STEP_UNITS: [(&str, f64); 4] = [("D", DAY), ("h", HOUR), ("min", 60.0), ("s", 1.0)];
const MONTH: &str = "1MS";

impl Set {
    pub fn to_toml(&self) -> Result<String> {
        let spec = self.model.spec();
        let table = |names: Vec<String>, values: &[f64]| -> Table {
            names.into_iter().zip(values.iter().map(|&value| Value::Float(value))).collect()
        };
        let About { reference, region, note, unconfirmed, default, climates, provenance } =
            self.about.clone();
        let uses_clear_sky = spec.predictors.iter().any(|predictor| predictor.uses_clear_sky);
        let (format_version, formula) = match &self.model {
            Handle::Own(expression) => (FORMAT_VERSION, Some(expression.written().clone())),
            _ => (FIRST_FORMAT, None),
        };
        let entry = Entry {
            model: spec.name.into(),
            name: self.name.clone(),
            step: (formula.is_none() || self.step != ANY_STEP).then(|| step_text(self.step)),
            solar_constant: Some(self.solar_constant),
            clear_sky: Value::try_from(self.clear_sky).ok().filter(|_| uses_clear_sky),
            default,
            climates,
            formula,
            coefficients: table(self.model.coefficient_names(), &self.coefficients),
            constants: table(owned(spec.constants), &self.constants),
            adaptation: self.adaptation.map(|[slope, intercept]| Adaptation { slope, intercept }),
            provenance,
            source: Source { region, note, unconfirmed, reference },
        };
        File { format_version, set: vec![entry] }
            .to_toml()
            .map_err(|error| FileError::Unwritable { detail: error.to_string() }.into())
    }

    /// Every set in a file, which may name any of `models`, or hold a formula over `predictors`.
    pub fn all_from_toml(
        text: &str,
        models: &[Handle],
        predictors: &[&'static Predictor],
    ) -> Result<Vec<Set>> {
        let damaged = |Damage { line, detail }| FileError::Damaged { line, detail };
        match File::version_of(text).map_err(damaged)? {
            Some(FIRST_FORMAT..=FORMAT_VERSION) => {}
            Some(version) if version > FORMAT_VERSION => {
                refuse!(FileError::NewerFormat { version })
            }
            _ => refuse!(FileError::NoFormatVersion),
        }
        let File { format_version, set } = File::from_toml(text).map_err(damaged)?;
        if format_version == FIRST_FORMAT && set.iter().any(|entry| entry.formula.is_some()) {
            refuse!(FileError::FormulaInFirstFormat);
        }
        set.into_iter().map(|entry| set_of(entry, models, predictors)).collect()
    }
}

/// The model that the entry holds or names, and its constants.
fn model_of(
    entry: &Entry,
    models: &[Handle],
    predictors: &[&'static Predictor],
) -> Result<(Handle, Vec<f64>)> {
    if let Some(written) = entry.formula.clone() {
        let coefficients = entry.coefficients.keys().cloned().collect();
        let expression = Expression::new(&entry.model, written, coefficients, predictors);
        let model = Handle::Own(Arc::new(expression.map_err(FileError::BadFormula)?));
        return Ok((model, numbers("constant", &entry.constants, &[])?));
    }
    let versions = || models.iter().filter(|model| model.spec().name == entry.model);
    let Some(first) = versions().next() else {
        refuse!(FileError::UnknownModel { model: entry.model.clone() })
    };
    let constants = numbers("constant", &entry.constants, &owned(first.spec().constants))?;
    match versions().find(|model| model.accepts(&constants)) {
        Some(model) => Ok((model.clone(), constants)),
        None => refuse!(FileError::UnknownModelVersion { model: entry.model.clone() }),
    }
}

fn set_of(entry: Entry, models: &[Handle], predictors: &[&'static Predictor]) -> Result<Set> {
    let (model, constants) = model_of(&entry, models, predictors)?;
    let step = match (&entry.step, &entry.formula) {
        (Some(text), _) => parse_step(text)?,
        (None, Some(_)) => ANY_STEP,
        (None, None) => refuse!(FileError::NoStep),
    };
    let solar_constant = entry.solar_constant.unwrap_or(SOLAR_CONSTANT);
    if !(1300.0..1400.0).contains(&solar_constant) {
        refuse!(FileError::SolarConstantOutOfRange { value: solar_constant });
    }
    let adaptation = entry.adaptation.map(|line| [line.slope, line.intercept]);
    if adaptation.iter().flatten().any(|value| !value.is_finite()) {
        refuse!(FileError::AdaptationNotFinite);
    }
    let clear_sky = entry.clear_sky.map_or(Ok(ClearSky::Ineichen), Value::try_into);
    let clear_sky = clear_sky.map_err(|error| FileError::Damaged {
        line: None,
        detail: error.message().trim().into(),
    })?;
    let Source { region, note, unconfirmed, reference } = entry.source;
    let (default, climates, provenance) = (entry.default, entry.climates, entry.provenance);
    let set = Set {
        name: entry.name,
        coefficients: numbers("coefficient", &entry.coefficients, &model.coefficient_names())?,
        model,
        constants,
        adaptation,
        solar_constant,
        clear_sky,
        step,
        about: About { reference, region, note, unconfirmed, default, climates, provenance },
    };
    match set.first_out_of_bounds() {
        Some(index) => {
            refuse!(FileError::OutOfBounds { name: set.model.coefficient_names().remove(index) })
        }
        None => Ok(set),
    }
}

/// The values of exactly these names, in their order.
fn numbers(role: &'static str, table: &Table, names: &[String]) -> Result<Vec<f64>> {
    if let Some(name) = table.keys().find(|key| !names.contains(key)) {
        refuse!(FileError::UnknownNumber { role, name: name.clone() });
    }
    let number = |name: &String| match table.get(name) {
        Some(&Value::Float(value)) if value.is_finite() => Ok(value),
        Some(&Value::Integer(value)) => Ok(value as f64),
        Some(_) => refuse!(FileError::NumberNotFinite { role, name: name.clone() }),
        None => refuse!(FileError::MissingNumber { role, name: name.clone() }),
    };
    names.iter().map(number).collect()
}

/// A step as pandas spells it.
fn step_text(step: Step) -> String {
    let Step::Seconds(seconds) = step else { return MONTH.into() };
    let whole = STEP_UNITS.iter().find(|(_, unit)| seconds >= *unit && seconds % unit == 0.0);
    let (symbol, unit) = whole.unwrap_or(&("s", 1.0));
    format!("{}{symbol}", seconds / unit)
}

fn parse_step(text: &str) -> Result<Step> {
    let seconds =
        |(symbol, unit): &(&str, f64)| Some(text.strip_suffix(symbol)?.parse::<f64>().ok()? * unit);
    match STEP_UNITS.iter().find_map(seconds) {
        _ if text == MONTH => Ok(Step::Month),
        Some(seconds) if (0.0..=366.0 * DAY).contains(&seconds) => Ok(Step::Seconds(seconds)),
        _ => refuse!(FileError::UnknownStep { text: text.into() }),
    }
}
