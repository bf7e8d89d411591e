//! What a fit varies: a model's own coefficients, or a line laid over its answer.

use serde::Deserialize;

use super::{FitError, Loss, Source};
use crate::error::{Result, refuse};
use crate::model::{
    ADAPTATION, Branch, Constraint, Formula, Handle, Parameters, Set, Spec, unpack,
};
use crate::predictors::{CLEARNESS_INDEX, GHI};
use crate::simd::{Dual, Lanes, Simd};

/// A coefficient has run away at this many times the largest prior one of its branch.
const RUNAWAY: f64 = 10.0;
/// The size of an adaptation's intercept, in W/m², beside a slope of 1.
const INTERCEPT_SIZE: f64 = 100.0;

#[derive(Clone, Debug, Default, Deserialize)]
pub struct Options {
    pub loss: Loss,
    /// Residuals in W/m² of DHI, rather than in diffuse fraction.
    pub in_irradiance: bool,
    /// Zero mean bias in DHI.
    pub unbiased: bool,
    pub adapt: bool,
    pub without_seasons: bool,
    pub fixed: Vec<String>,
}

/// Rodríguez-Muñoz et al., Eq. 32, on a model's value and the reading that it multiplies.
struct Line;

impl Formula for Line {
    const SPEC: Spec = Spec {
        // Only their number counts: the sample supplies the two columns.
        predictors: &[&CLEARNESS_INDEX, &GHI],
        coefficients: &ADAPTATION,
        ..Spec::SEPARATION
    };

    #[inline(always)]
    fn value<S: Simd>(c: &[Dual<S>], _: &[f64], x: &[Lanes<S>]) -> Dual<S> {
        let [slope, intercept] = unpack(c);
        let [value, reading] = unpack(x);
        slope * value + intercept / reading
    }
}

pub struct Plan {
    /// The set that is fitted, without any adaptation that it had.
    pub base: Set,
    pub options: Options,
    /// The base's model, or the line.
    pub model: Handle,
    pub names: Vec<String>,
    pub prior: Vec<f64>,
    pub is_fixed: Vec<bool>,
    pub constraints: Vec<Constraint>,
}

impl Plan {
    /// For these stations: a shadow-band set is fitted for the band of the first, where it can be.
    pub fn at(sources: &[Source], set: &Set, options: Options) -> Result<Plan> {
        let may_stay = !options.fixed.is_empty() || !set.model.branches().is_empty();
        match sources.first().and_then(|source| source.series.context.band) {
            Some(band) if !options.adapt => Plan::new(&band.start_for_fit(set, may_stay), options),
            _ => Plan::new(set, options),
        }
    }

    pub fn new(set: &Set, mut options: Options) -> Result<Plan> {
        options.adapt |= set.coefficients.is_empty();
        let mut base = Set { adaptation: None, ..set.clone() };
        let (model, prior, constraints) = if options.adapt {
            (Handle::Compiled(&Line), set.adaptation.unwrap_or([1.0, 0.0]).to_vec(), Vec::new())
        } else {
            let mut constraints = set.model.constraints(&set.constants);
            if options.without_seasons {
                constraints.extend(set.model.without_seasons(&mut base.constants));
            }
            (set.model.clone(), set.coefficients.clone(), constraints)
        };
        let names = model.coefficient_names();
        if let Some(name) = options.fixed.iter().find(|name| !names.contains(name)) {
            refuse!(FitError::UnknownFixed { name: name.clone(), fitted: names });
        }
        let is_fixed = names.iter().map(|name| options.fixed.contains(name)).collect();
        Ok(Plan { base, options, model, names, prior, is_fixed, constraints })
    }

    /// At least one.
    pub fn branches(&self) -> Vec<Branch> {
        let whole = || vec![Branch { name: String::new(), coefficients: 0..self.prior.len() }];
        Some(self.model.branches()).filter(|branches| !branches.is_empty()).unwrap_or_else(whole)
    }

    pub fn parameters<'a>(&'a self, coefficients: &'a [f64]) -> Parameters<'a> {
        Parameters { coefficients, constants: &self.base.constants }
    }

    /// How large a coefficient of `branch` may reasonably be, and the size at which it has run away.
    pub fn sizes(&self, branch: &Branch, coefficient: usize) -> (f64, f64) {
        let prior = self.prior[branch.coefficients.clone()].iter();
        let usual = match (self.options.adapt, coefficient) {
            (true, 0) => 1.0,
            (true, _) => INTERCEPT_SIZE,
            (false, _) => prior.fold(1.0, |most: f64, value| most.max(value.abs())),
        };
        (usual, RUNAWAY * usual)
    }

    /// The base with these values for [`Plan::names`].
    pub fn set_with(&self, coefficients: &[f64]) -> Set {
        if self.options.adapt {
            Set { adaptation: coefficients.try_into().ok(), ..self.base.clone() }
        } else {
            Set { coefficients: coefficients.to_vec(), ..self.base.clone() }
        }
    }
}
