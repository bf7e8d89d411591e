//! The one trait behind every model, and the sets of its coefficients.

mod error;
pub mod expression;
mod family;
mod file;
mod formula;
mod handle;
mod set;

use std::ops::Range;

pub use error::{FileError, SetError};
pub use family::Family;
pub use file::FORMAT_VERSION;
pub use formula::{Formula, unpack};
pub use handle::Handle;
pub use set::{ADAPTATION, ANY_STEP, About, Set};

use crate::predictors::{DHI_BAND, GHI};
use crate::series::{Airmass, Predictor};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// Gives the diffuse fraction.
    Separation,
    /// Gives the factor that corrects a shadow band's reading.
    Shadowband,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Kind::Separation => "separation",
            Kind::Shadowband => "shadowband",
        }
    }

    /// The reading that a model's value multiplies to give DHI.
    pub fn reading(self) -> &'static Predictor {
        match self {
            Kind::Separation => &GHI,
            Kind::Shadowband => &DHI_BAND,
        }
    }

    /// The bounds within which a model's value is held.
    pub fn bounds(self) -> (f64, f64) {
        match self {
            Kind::Separation => (0.0, 1.0),
            Kind::Shadowband => (0.0, f64::INFINITY),
        }
    }
}

/// What a model declares about itself.
#[derive(Clone, Copy)]
pub struct Declaration<'a> {
    pub name: &'a str,
    pub kind: Kind,
    /// For the catalogue, in the names of the coefficients.
    pub equation: &'a str,
    pub predictors: &'a [&'static Predictor],
    /// Columns of the station that the model takes as they are, after its predictors.
    pub columns: &'a [String],
    /// Whether it has no answer where any input is unknown, even an optional predictor. Models in
    /// Rust know their few inputs, and deal with each.
    pub needs_every_input: bool,
    /// The numbers that a fit may change, named for what they multiply.
    pub coefficients: &'static [&'static str],
    /// The numbers that differ between sets but are never fitted, such as the edges of pieces.
    pub constants: &'static [&'static str],
    pub airmass: Airmass,
}

/// The declaration of a model that is written in Rust.
pub type Spec = Declaration<'static>;

impl Declaration<'_> {
    /// The number of its predictors and columns together.
    pub fn inputs(&self) -> usize {
        self.predictors.len() + self.columns.len()
    }

    /// Whether the model still answers where this one of its inputs is NaN.
    pub fn is_optional(&self, input: usize) -> bool {
        !self.needs_every_input
            && self.predictors.get(input).is_some_and(|predictor| predictor.optional)
    }
}

impl Spec {
    /// The defaults for a separation model: `Spec { name, .., ..Spec::SEPARATION }`.
    pub const SEPARATION: Spec = Spec {
        name: "",
        kind: Kind::Separation,
        equation: "",
        predictors: &[],
        columns: &[],
        needs_every_input: false,
        coefficients: &[],
        constants: &[],
        airmass: Airmass::KastenYoung,
    };
}

/// A set's numbers, in the order of the model's [`Spec`].
#[derive(Clone, Copy)]
pub struct Parameters<'a> {
    pub coefficients: &'a [f64],
    pub constants: &'a [f64],
}

/// A linear equality that a fit keeps: Σ weight · coefficient = total.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// The index of each coefficient, and its weight.
    pub terms: Vec<(usize, f64)>,
    pub total: f64,
}

/// Coefficients that serve their own rows alone, and are fitted apart from the rest.
#[derive(Clone, Debug)]
pub struct Branch {
    pub name: String,
    pub coefficients: Range<usize>,
}

/// A separation or shadow-band model. Most implement [`Formula`] instead, and get this from it.
///
/// `predictors` holds each predictor of the [`Spec`] and then each of its columns, all as long as
/// `values`. Values are the formula's own: [`Set`] holds them within bounds.
pub trait Model: Sync {
    fn spec(&self) -> Declaration<'_>;

    /// The values alone. A model whose `differentiate` calls this must give its own.
    fn evaluate(&self, parameters: Parameters, predictors: &[&[f64]], values: &mut [f64]) {
        self.differentiate(parameters, predictors, &[], values, &mut []);
    }

    /// The values, and in `slopes` a column of derivatives for each `wanted` coefficient in turn.
    fn differentiate(
        &self,
        parameters: Parameters,
        predictors: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    );

    /// For a model with too many coefficients to list in its [`Spec`].
    fn coefficient_names(&self) -> Vec<String> {
        owned(self.spec().coefficients)
    }

    /// The least and the greatest value that a fit may give each coefficient; empty for no bounds.
    /// An open end is infinite.
    fn coefficient_bounds(&self) -> Vec<(f64, f64)> {
        Vec::new()
    }

    /// Whether these constants are this model's, where its versions share a name.
    fn accepts(&self, _constants: &[f64]) -> bool {
        true
    }

    fn constraints(&self, _constants: &[f64]) -> Vec<Constraint> {
        Vec::new()
    }

    /// The further constraints, and changes to the constants, that make all seasons alike.
    fn without_seasons(&self, _constants: &mut [f64]) -> Vec<Constraint> {
        Vec::new()
    }

    /// For a model with gaps in its table: whether each row falls into one.
    fn empty_cells(&self, _parameters: Parameters, _predictors: &[&[f64]]) -> Vec<bool> {
        Vec::new()
    }

    /// For a table of bin means, whose every cell is a branch: what a cell without data holds.
    fn filler(&self, _cell: usize) -> Option<f64> {
        None
    }

    /// Empty for a model that is fitted whole.
    fn branches(&self) -> Vec<Branch> {
        Vec::new()
    }

    /// The index among [`Model::branches`] of the one that serves `row`.
    fn branch_of(&self, _constants: &[f64], _predictors: &[&[f64]], _row: usize) -> usize {
        0
    }
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| name.to_string()).collect()
}
