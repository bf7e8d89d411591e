//! The statistical filter of Abal et al. (2017): rows far from a model fitted to the station.

use super::quantities::DIFFUSE_FRACTION;
use super::test::{BROKEN, MISSING, OUTSIDE};
use crate::error::{Error, Result};
use crate::fit::{Errors, Options, Plan, Purpose, Sample, Source, fit};
use crate::model::Set;
use crate::series::{Block, Reach, Series};
use crate::simd::map_rows;
use crate::task::Task;

/// Residuals smaller than this are rounding, however small their deviation.
const LEAST_DEVIATION: f64 = 1e-9;

pub struct Outliers {
    pub model: &'static Set,
    /// How many root-mean-square residuals away an outlier lies.
    pub sigmas: f64,
}

impl Outliers {
    /// Judges the rows that are `left`, by a fit to those of them that are `visible`.
    pub fn judge(
        &self,
        series: &Series,
        (left, visible): (&[bool], Option<&[bool]>),
        verdicts: &mut [u8],
        task: &Task,
    ) -> Result<()> {
        let is_fitted = |row: usize| left[row] && visible.is_none_or(|visible| visible[row]);
        let mut column: Vec<f64> = (0..series.rows()).map(|row| is_fitted(row).into()).collect();
        let Some(set) = self.fitted(series, &column, task)? else {
            verdicts.iter_mut().for_each(|verdict| *verdict |= OUTSIDE | MISSING);
            return Ok(());
        };

        // Each block replaces its weights with its residuals.
        let residuals = |block: &Block, part: &mut [f64]| {
            let [all] = map_rows!([
                modelled = set.predict_on(block),
                measured = block.get(&DIFFUSE_FRACTION),
            ] => [modelled - measured]);
            let own = &all[block.own.clone()];
            let fitted = own.iter().zip(&*part).filter(|(r, weight)| **weight > 0.0 && !r.is_nan());
            let sums = fitted.fold((0.0, 0.0), |(n, sum), (r, _)| (n + 1.0, sum + r * r));
            part.copy_from_slice(own);
            sums
        };
        let reach = Reach::of(&set.predictors());
        let sums = series.map_blocks(set.conventions(), reach, &mut column[..], task, residuals)?;
        let (count, squares) = sums.iter().fold((0.0, 0.0), |(n, sum), b| (n + b.0, sum + b.1));
        let limit = self.sigmas * f64::sqrt(squares / count).max(LEAST_DEVIATION);
        for ((verdict, residual), &left) in verdicts.iter_mut().zip(column).zip(left) {
            *verdict |= (u8::from(residual.abs() >= limit) * BROKEN)
                | (u8::from(residual.is_nan()) * MISSING)
                | (u8::from(!left) * OUTSIDE);
        }
        Ok(())
    }

    /// `None` without measured diffuse, or with too few rows to fit.
    fn fitted(&self, series: &Series, weights: &[f64], task: &Task) -> Result<Option<Set>> {
        if series.inputs.iter().all(|(name, _)| *name != "dhi") {
            return Ok(None);
        }
        let plan = Plan::new(self.model, Options::default())?;
        let source = Source {
            series: Series { inputs: series.inputs.clone(), ..*series },
            conventions: self.model.conventions(),
            weights: Some(weights),
        };
        let sample = Sample::gather(&plan, &[source], &[], task)?;
        match fit(&plan, &sample, Purpose::Result(Errors::Rows), task) {
            Ok(found) => Ok(Some(plan.set_with(&found.coefficients))),
            Err(Error::Input(_)) => Ok(None),
            Err(error) => Err(error),
        }
    }
}
