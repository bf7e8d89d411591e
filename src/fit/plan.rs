//! What a fit varies: a model's own coefficients, or a line laid over its answer.

use serde::Deserialize;

use super::{FitError, Loss, Source};
use crate::catalogue;
use crate::error::{Result, refuse};
use crate::model::{
    ADAPTATION, Branch, Constraint, Formula, Handle, Parameters, Set, Spec, unpack,
};
use crate::predictors::{CLEARNESS_INDEX, GHI};
use crate::simd::{Dual, Lanes, Simd};

/// The size of an adaptation's intercept, in W/m², beside a slope of 1.
const INTERCEPT_SIZE: f64 = 100.0;

#[derive(Clone, Debug, Default, Deserialize)]
pub struct Options {
    pub loss: Loss,
    /// Residuals in W/m² of DHI, rather than in diffuse fraction.
    pub in_irradiance: bool,
    /// Zero mean bias in DHI.
    pub unbiased: bool,
    /// Draw the fit toward its start, the more so the less of the year it has seen.
    pub shrink: bool,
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

/// What is known of the coefficients that a fit starts from.
pub enum Start {
    /// A published set, or the line of an adaptation: near enough to the minimum.
    Published,
    /// The user's own, for a model that has this published set too.
    Custom(Vec<f64>),
    /// The user's own, for the user's own formula.
    Unknown,
}

impl Start {
    fn of(set: &Set, is_fixed: &[bool]) -> Start {
        let (spec, mut published) = (set.model.spec(), Vec::new());
        for other in catalogue::sets() {
            let own = other.model.spec();
            let is_same_model = (own.name, own.equation) == (spec.name, spec.equation);
            if is_same_model && other.coefficients.len() == is_fixed.len() {
                published.push(other);
            }
        }
        let is_the_start = |other: &&Set| {
            (0..is_fixed.len()).all(|i| is_fixed[i] || other.coefficients[i] == set.coefficients[i])
        };
        if published.iter().any(is_the_start) {
            return Start::Published;
        }
        let alike = published.iter().find(|other| other.constants == set.constants);
        alike
            .or(published.first())
            .map_or(Start::Unknown, |s| Start::Custom(s.coefficients.clone()))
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
    pub start: Start,
    pub constraints: Vec<Constraint>,
    /// The least and the greatest value of each coefficient; empty for no bounds.
    pub bounds: Vec<(f64, f64)>,
    /// At least one.
    pub branches: Vec<Branch>,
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
        let is_fixed: Vec<bool> = names.iter().map(|name| options.fixed.contains(name)).collect();
        let start = if options.adapt { Start::Published } else { Start::of(set, &is_fixed) };
        let (bounds, mut branches) = (model.coefficient_bounds(), model.branches());
        if branches.is_empty() {
            branches.push(Branch { name: String::new(), coefficients: 0..prior.len() });
        }
        Ok(Plan {
            base,
            options,
            model,
            names,
            prior,
            is_fixed,
            start,
            constraints,
            bounds,
            branches,
        })
    }

    /// Whether the model is a table of bin means.
    pub fn is_table(&self) -> bool {
        self.model.filler(0).is_some()
    }

    /// The greatest value that the model is allowed.
    pub fn highest_value(&self) -> f64 {
        self.base.model.spec().kind.bounds().1
    }

    pub fn is_on_bound(&self, coefficient: usize, value: f64) -> bool {
        self.bounds.get(coefficient).is_some_and(|&(low, high)| value <= low || value >= high)
    }

    pub fn parameters<'a>(&'a self, coefficients: &'a [f64]) -> Parameters<'a> {
        Parameters { coefficients, constants: &self.base.constants }
    }

    /// How large a coefficient of `branch` may reasonably be.
    pub fn usual_size(&self, branch: &Branch, coefficient: usize) -> f64 {
        if self.options.adapt {
            return [1.0, INTERCEPT_SIZE][coefficient];
        }
        let known =
            if let Start::Custom(published) = &self.start { published } else { &self.prior };
        known[branch.coefficients.clone()]
            .iter()
            .fold(1.0, |most: f64, value| most.max(value.abs()))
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
