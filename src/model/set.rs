//! A model with its numbers: published, fitted or loaded, all have this one form.

use std::sync::Arc;

use super::expression::Expression;
use super::{Handle, Parameters, SetError};
use crate::error::{Result, refuse};
use crate::predictors::finite;
use crate::series::{Block, ClearSky, Conventions, Predictor, Step};
use crate::simd::{Column, map_rows};

/// The names of the two coefficients of a site adaptation.
pub const ADAPTATION: [&str; 2] = ["adaptation_slope", "adaptation_intercept"];
/// The step of a formula that has not been fitted yet.
pub const ANY_STEP: Step = Step::Seconds(0.0);
/// By this share of its size a coefficient may pass a bound, as a mean of several can by rounding.
const ROUNDING: f64 = 1e-9;

#[derive(Clone)]
pub struct Set {
    pub model: Handle,
    pub name: String,
    pub coefficients: Vec<f64>,
    pub constants: Vec<f64>,
    /// The slope, and the intercept in W/m², of a line applied to the model's DHI
    /// (Rodríguez-Muñoz et al., Eq. 32).
    pub adaptation: Option<[f64; 2]>,
    pub solar_constant: f64,
    /// The clear sky that the set gets unless the user chooses another.
    pub clear_sky: ClearSky,
    /// The time step that the set was fitted on.
    pub step: Step,
    pub about: About,
}

#[derive(Clone, Debug, Default, serde::Serialize)]
pub struct About {
    pub reference: String,
    pub region: String,
    pub note: String,
    /// No source was found for some of the numbers; the note says which.
    pub unconfirmed: bool,
    /// What the model's bare name means, where that is not `original`.
    pub default: bool,
    /// The Köppen zones in which the model's bare name means this set.
    pub climates: Vec<String>,
    /// How a fitted set came about.
    pub provenance: toml::Table,
}

impl Set {
    /// A user's formula at its starting values. It has no name of its own besides the formula's.
    pub fn of_expression(expression: Expression, start: &[f64]) -> Result<Set> {
        let set = Set {
            model: Handle::Own(Arc::new(expression)),
            name: String::new(),
            coefficients: start.to_vec(),
            constants: Vec::new(),
            adaptation: None,
            solar_constant: Conventions::USUAL.solar_constant,
            clear_sky: Conventions::USUAL.clear_sky,
            step: ANY_STEP,
            about: About { reference: "The user's formula".into(), ..About::default() },
        };
        set.with_coefficients(start)
    }

    pub fn full_name(&self) -> String {
        let colon = if self.name.is_empty() { "" } else { ":" };
        format!("{}{colon}{}", self.model.spec().name, self.name)
    }

    pub fn parameters(&self) -> Parameters<'_> {
        Parameters { coefficients: &self.coefficients, constants: &self.constants }
    }

    /// The model's coefficients by name, then those of its adaptation.
    pub fn named_coefficients(&self) -> Vec<(String, f64)> {
        let own = self.model.coefficient_names().into_iter().zip(self.coefficients.iter().copied());
        let line =
            ADAPTATION.map(String::from).into_iter().zip(self.adaptation.into_iter().flatten());
        own.chain(line).collect()
    }

    /// The same set with other values for [`Set::named_coefficients`].
    pub fn with_coefficients(&self, values: &[f64]) -> Result<Set> {
        let count = self.coefficients.len() + self.adaptation.map_or(0, |line| line.len());
        if values.len() != count || values.iter().any(|value| !value.is_finite()) {
            refuse!(SetError::WrongCoefficients { set: self.full_name(), count });
        }
        let (own, line) = values.split_at(self.coefficients.len());
        let set =
            Set { coefficients: own.to_vec(), adaptation: line.try_into().ok(), ..self.clone() };
        if let Some(index) = set.first_out_of_bounds() {
            let (name, value) = set.named_coefficients().remove(index);
            refuse!(SetError::OutOfBounds {
                name,
                value,
                bounds: set.model.coefficient_bounds()[index]
            });
        }
        Ok(set)
    }

    pub(super) fn first_out_of_bounds(&self) -> Option<usize> {
        self.coefficients.iter().zip(self.model.coefficient_bounds()).position(
            |(value, (low, high))| {
                let slack = ROUNDING * value.abs().max(1.0);
                !(low - slack..=high + slack).contains(value)
            },
        )
    }

    /// The model's predictors, then the reading if an adaptation needs it.
    pub fn predictors(&self) -> Vec<&'static Predictor> {
        let spec = self.model.spec();
        let mut predictors = spec.predictors.to_vec();
        if self.adaptation.is_some() && self.reading_column() == spec.inputs() {
            predictors.push(spec.kind.reading());
        }
        predictors
    }

    /// The names of [`Set::inputs`].
    pub fn input_names(&self) -> Vec<&str> {
        let spec = self.model.spec();
        let mut names: Vec<&str> = self.predictors().iter().map(|p| p.name).collect();
        let place = spec.predictors.len();
        names.splice(place..place, spec.columns.iter().map(String::as_str));
        names
    }

    /// The model's predictors, its columns of the station, then the reading if an adaptation needs it.
    pub fn inputs(&self, block: &Block) -> Vec<Column> {
        let spec = self.model.spec();
        let mut inputs: Vec<Column> = self.predictors().iter().map(|p| block.get(p)).collect();
        let place = spec.predictors.len();
        inputs.splice(place..place, spec.columns.iter().map(|name| finite(block, name)));
        inputs
    }

    fn reading_column(&self) -> usize {
        let spec = self.model.spec();
        let mut names = spec.predictors.iter().map(|predictor| predictor.name);
        names.position(|name| name == spec.kind.reading().name).unwrap_or(spec.inputs())
    }

    pub fn conventions(&self) -> Conventions {
        Conventions {
            solar_constant: self.solar_constant,
            airmass: self.model.spec().airmass,
            clear_sky: self.clear_sky,
        }
    }

    /// The rows that a model which needs every input has no answer for, since one is unknown.
    pub fn rows_lacking_input(&self, block: &Block) -> Vec<usize> {
        if !self.model.spec().needs_every_input {
            return Vec::new();
        }
        let mut poison = vec![0.0; block.rows()];
        for input in self.inputs(block) {
            poison.iter_mut().zip(input.iter()).for_each(|(sum, value)| *sum += 0.0 * value);
        }
        (0..block.rows()).filter(|&row| poison[row].is_nan()).collect()
    }

    /// The adapted value from a column for each of [`Set::inputs`], not yet held within bounds.
    pub fn unbounded(&self, predictors: &[&[f64]]) -> Vec<f64> {
        let spec = self.model.spec();
        let mut values = vec![0.0; predictors.first().map_or(0, |column| column.len())];
        self.model.evaluate(self.parameters(), &predictors[..spec.inputs()], &mut values);
        if let Some([slope, intercept]) = self.adaptation {
            let (low, high) = spec.kind.bounds();
            [values] = map_rows!([value = values, reading = predictors[self.reading_column()]] => {
                let value = value.clamp(low, high);
                [reading.gt(0.0).select(slope * value + intercept / reading, value)]
            });
        }
        values
    }

    /// [`Set::unbounded`] for the rows of a block.
    pub fn unbounded_on(&self, block: &Block) -> Vec<f64> {
        self.on(block, Set::unbounded)
    }

    /// [`Set::predict`] for the rows of a block.
    pub fn predict_on(&self, block: &Block) -> Vec<f64> {
        self.on(block, Set::predict)
    }

    fn on(&self, block: &Block, apply: fn(&Set, &[&[f64]]) -> Vec<f64>) -> Vec<f64> {
        apply(self, &self.inputs(block).iter().map(|column| &column[..]).collect::<Vec<_>>())
    }

    /// The diffuse fraction or the shadow-band factor; NaN where a needed predictor is not finite.
    pub fn predict(&self, predictors: &[&[f64]]) -> Vec<f64> {
        let (low, high) = self.model.spec().kind.bounds();
        let [mut values] =
            map_rows!([value = self.unbounded(predictors)] => [value.clamp(low, high)]);
        for (input, column) in predictors.iter().enumerate() {
            if !self.model.spec().is_optional(input) {
                [values] = map_rows!([value = values, x = column] => [value + 0.0 * x]);
            }
        }
        values
    }
}
