//! A model that is written as text. The text is parsed, and never executed.
//!
//! [`tokens`] and [`parser`] turn it into a [`graph`], [`gradient`] adds the derivatives to that
//! graph, and a [`program`] runs it on tiles of rows, one [`operation`] at a time.

mod error;
mod functions;
mod gradient;
mod graph;
mod operation;
mod parser;
mod program;
mod tokens;

pub use skysplit_formats::sets::Written;
use toml::{Table, Value};

pub use error::{ExpressionError, Mistake};
pub use functions::FUNCTIONS;
pub use parser::MOST_NESTING;

use self::error::Located;
use self::graph::Node;
use self::parser::{Parsed, Variable};
use self::program::Program;
use super::{ADAPTATION, Declaration, Kind, Model, Parameters, Spec};
use crate::series::Predictor;

pub const MOST_CHARACTERS: usize = 10_000;
pub const MOST_COEFFICIENTS: usize = 64;
pub const LONGEST_NAME: usize = 64;
const UNBOUNDED: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

pub struct Expression {
    name: String,
    kind: Kind,
    written: Written,
    coefficients: Vec<String>,
    bounds: Vec<(f64, f64)>,
    predictors: Vec<&'static Predictor>,
    columns: Vec<String>,
    variables: Vec<Variable>,
    value: Program,
    /// The value, then the derivative by each coefficient.
    value_and_slopes: Program,
}

impl Expression {
    /// Every name in the text is one of `coefficients`, else one of `known`, else a column.
    pub fn new(
        name: &str,
        written: Written,
        coefficients: Vec<String>,
        known: &[&'static Predictor],
    ) -> Result<Expression, ExpressionError> {
        let text = &written.expression;
        check_sizes(name, text, &coefficients)?;
        let kinds = [Kind::Separation, Kind::Shadowband];
        let kind = kinds.into_iter().find(|kind| kind.name() == written.kind);
        let kind =
            kind.ok_or_else(|| ExpressionError::UnknownKind { kind: written.kind.clone() })?;

        let located = |(mistake, at)| ExpressionError::Mistake { text: text.clone(), at, mistake };
        let Parsed { mut graph, value, variables } =
            parser::parse(text, &coefficients).map_err(located)?;
        let (mut predictors, columns) =
            sorted(&variables, written.columns.as_deref(), known).map_err(located)?;
        if let Some(unused) = (0..coefficients.len()).find(|&i| !graph.has(Node::Coefficient(i))) {
            let name = coefficients[unused].clone();
            return Err(ExpressionError::UnusedCoefficient { name, others: columns });
        }
        if variables.is_empty() {
            // A constant, too, needs a column to tell it how many rows there are.
            predictors.push(kind.reading());
        }

        let inputs = || predictors.iter().map(|p| p.name).chain(columns.iter().map(String::as_str));
        let input_of: Vec<usize> =
            variables.iter().flat_map(|v| inputs().position(|name| name == v.name)).collect();
        let mut outputs = gradient::gradient(&mut graph, value, coefficients.len());
        outputs.insert(0, value);
        Ok(Expression {
            name: name.into(),
            kind,
            bounds: bounds(&written.bounds, &coefficients)?,
            value: Program::new(&graph, &[value], &input_of),
            value_and_slopes: Program::new(&graph, &outputs, &input_of),
            written: Written { columns: Some(columns.clone()), ..written },
            coefficients,
            predictors,
            columns,
            variables,
        })
    }

    pub fn written(&self) -> &Written {
        &self.written
    }

    /// The error for data that have only `columns`, if the formula needs another.
    pub fn absent_column(
        &self,
        columns: Vec<String>,
        predictors: &[&Predictor],
    ) -> Option<ExpressionError> {
        let is_absent =
            |v: &&Variable| self.columns.contains(&v.name) && !columns.contains(&v.name);
        let at = self.variables.iter().find(is_absent)?.at.clone();
        let known = [names(predictors), self.coefficients.clone()].concat();
        let text = self.written.expression.clone();
        Some(ExpressionError::Mistake {
            text,
            at,
            mistake: Mistake::AbsentColumn { columns, known },
        })
    }
}

fn names(predictors: &[&Predictor]) -> Vec<String> {
    predictors.iter().map(|predictor| predictor.name.into()).collect()
}

fn check_sizes(name: &str, text: &str, coefficients: &[String]) -> Result<(), ExpressionError> {
    let characters = text.chars().count();
    let reserved = coefficients.iter().find(|name| ADAPTATION.contains(&name.as_str()));
    let is_plain = !name.contains(|c: char| c == ':' || c.is_control());
    if !is_plain || name.trim().is_empty() || name.chars().count() > LONGEST_NAME {
        Err(ExpressionError::BadName { name: name.chars().take(LONGEST_NAME).collect() })
    } else if characters > MOST_CHARACTERS {
        Err(ExpressionError::TooLong { characters })
    } else if text.trim().is_empty() {
        Err(ExpressionError::Empty)
    } else if coefficients.len() > MOST_COEFFICIENTS {
        Err(ExpressionError::TooManyCoefficients { count: coefficients.len() })
    } else if let Some(name) = reserved {
        Err(ExpressionError::ReservedCoefficient { name: name.clone() })
    } else {
        Ok(())
    }
}

/// The predictors among the variables, and the columns.
fn sorted(
    variables: &[Variable],
    listed: Option<&[String]>,
    known: &[&'static Predictor],
) -> Result<(Vec<&'static Predictor>, Vec<String>), Located> {
    let (mut predictors, mut columns) = (Vec::new(), Vec::new());
    for Variable { name, at } in variables {
        let predictor = known.iter().find(|predictor| predictor.name == name);
        match (listed.map(|listed| listed.contains(name)), predictor) {
            (Some(true), _) | (None, None) => columns.push(name.clone()),
            (_, Some(&predictor)) => predictors.push(predictor),
            (Some(false), None) => {
                return Err((Mistake::UnlistedName { known: names(known) }, at.clone()));
            }
        }
    }
    Ok((predictors, columns))
}

/// The bounds of each coefficient, or none at all.
fn bounds(given: &Table, coefficients: &[String]) -> Result<Vec<(f64, f64)>, ExpressionError> {
    let mut bounds = vec![UNBOUNDED; if given.is_empty() { 0 } else { coefficients.len() }];
    let number = |end: &Value| end.as_float().or(end.as_integer().map(|whole| whole as f64));
    for (name, ends) in given {
        let Some(index) = coefficients.iter().position(|known| known == name) else {
            let (name, coefficients) = (name.clone(), coefficients.to_vec());
            return Err(ExpressionError::BoundsOfUnknown { name, coefficients });
        };
        let ends = match ends.as_array().map(Vec::as_slice) {
            Some([low, high]) => number(low).zip(number(high)),
            _ => None,
        };
        bounds[index] = (ends.filter(|(low, high)| low < high))
            .ok_or_else(|| ExpressionError::BoundsNotRising { name: name.clone() })?;
    }
    Ok(bounds)
}

impl Model for Expression {
    fn spec(&self) -> Declaration<'_> {
        Declaration {
            name: &self.name,
            kind: self.kind,
            equation: &self.written.expression,
            predictors: &self.predictors,
            columns: &self.columns,
            needs_every_input: true,
            ..Spec::SEPARATION
        }
    }

    fn differentiate(
        &self,
        parameters: Parameters,
        predictors: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    ) {
        let program = if wanted.is_empty() { &self.value } else { &self.value_and_slopes };
        let (rows, mut targets) = (values.len(), vec![(0, values)]);
        targets.extend(wanted.iter().map(|index| 1 + index).zip(slopes.chunks_mut(rows.max(1))));
        program.run(parameters.coefficients, predictors, rows, &mut targets);
    }

    fn coefficient_names(&self) -> Vec<String> {
        self.coefficients.clone()
    }

    fn coefficient_bounds(&self) -> Vec<(f64, f64)> {
        self.bounds.clone()
    }
}

#[cfg(test)]
mod tests;
