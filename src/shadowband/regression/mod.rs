//! Models that are linear in a few terms, with coefficients for each bin of the sky's clearness.

pub mod batlles;
pub mod kasten;
pub mod lebaron;

use crate::model::{Branch, Model, Parameters, Spec};
use crate::predictors::{CLEARNESS_INDEX, COS_ZENITH, DECLINATION};
use crate::series::Predictor;
use crate::shadowband::band::{BAND_ANGLE, ISOTROPIC_FACTOR, Transfer, transferred};
use crate::shadowband::sky::{BAND_CLEARNESS, bin};

/// The first three are those of a [`Transfer`], the rest those of a `Sky`.
pub const PREDICTORS: &[&Predictor] =
    &[&ISOTROPIC_FACTOR, &BAND_ANGLE, &DECLINATION, &CLEARNESS_INDEX, &BAND_CLEARNESS, &COS_ZENITH];

/// A column for each term, from the constants, the set's own isotropic factor and the predictors.
type Terms<const N: usize> = fn(&[f64], &[f64], &[&[f64]]) -> [Vec<f64>; N];

pub struct Regression<const N: usize> {
    /// Its `coefficients` name the terms, and its `constants` start with the set's band.
    pub spec: Spec,
    pub terms: Terms<N>,
    pub bins: Option<Bins>,
}

pub struct Bins {
    pub symbol: &'static str,
    pub clearness: fn(&[&[f64]]) -> Vec<f64>,
    pub edges: &'static [f64],
    /// How many of the terms, from the first on, each bin uses.
    pub terms: &'static [usize],
}

impl<const N: usize> Model for Regression<N> {
    fn spec(&self) -> Spec {
        self.spec
    }

    fn differentiate(
        &self,
        Parameters { coefficients, constants }: Parameters,
        x: &[&[f64]],
        wanted: &[usize],
        values: &mut [f64],
        slopes: &mut [f64],
    ) {
        let transfer = Transfer::new(constants, x);
        let terms = (self.terms)(constants, &transfer.isotropic, x);
        let binned = self.bins.as_ref().map(|bins| (bins, bins.ranges(), (bins.clearness)(x)));
        let rows = values.len();
        for (row, value) in values.iter_mut().enumerate() {
            let own = match &binned {
                Some((bins, ranges, clearness)) => ranges[bin(bins.edges, clearness[row])].clone(),
                None => 0..N,
            };
            let products = coefficients[own.clone()].iter().zip(&terms).map(|(c, x)| c * x[row]);
            let slope;
            (*value, slope) = transferred(products.sum(), transfer.widening[row]);
            for (column, index) in wanted.iter().enumerate() {
                slopes[column * rows + row] =
                    if own.contains(index) { slope * terms[index - own.start][row] } else { 0.0 };
            }
        }
    }

    fn coefficient_names(&self) -> Vec<String> {
        let names = || self.spec.coefficients.iter();
        let Some(bins) = &self.bins else { return names().map(|name| name.to_string()).collect() };
        let of_bin = |(bin, &count): (usize, &usize)| {
            names().take(count).map(move |name| format!("bin{}_{name}", bin + 1))
        };
        bins.terms.iter().enumerate().flat_map(of_bin).collect()
    }

    fn branches(&self) -> Vec<Branch> {
        let Some(bins) = &self.bins else { return Vec::new() };
        let branch = |(bin, coefficients): (usize, _)| {
            let from = if bin == 0 { 1.0 } else { bins.edges[bin - 1] };
            Branch { name: format!("bin {} ({} from {from})", bin + 1, bins.symbol), coefficients }
        };
        bins.ranges().into_iter().enumerate().map(branch).collect()
    }

    fn branch_of(&self, _: &[f64], x: &[&[f64]], row: usize) -> usize {
        self.bins.as_ref().map_or(0, |bins| bin(bins.edges, (bins.clearness)(&one_row(x, row))[0]))
    }
}

pub fn one_row<'a>(x: &[&'a [f64]], row: usize) -> Vec<&'a [f64]> {
    x.iter().map(|column| &column[row..=row]).collect()
}

impl Bins {
    /// Where each bin's coefficients stand among the model's.
    fn ranges(&self) -> Vec<std::ops::Range<usize>> {
        let next = |start: &mut usize, count: &usize| {
            *start += count;
            Some(*start - count..*start)
        };
        self.terms.iter().scan(0, next).collect()
    }
}
