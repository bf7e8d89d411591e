//! Quality control. A protocol is a list of tests, given as data in `protocols.toml`; a test is
//! made of bounds on `quantities` and of `limits`, each of which is written once.

mod error;
mod fill;
mod limits;
mod outliers;
mod quantities;
mod test;

use ndarray::ArrayViewMut2;
use serde::{Deserialize, Serialize};

pub use error::QualityError;
pub use fill::fill_gaps;
pub use test::{Definition, Test, bound_names};
use test::{MISSING, fails};

use crate::error::Result;
use crate::series::{Block, Conventions, Reach, Series};
use crate::task::Task;

/// What the codes in the flags stand for.
pub const OUTCOMES: [&str; 3] = ["pass", "fail", "untested"];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Protocol {
    pub name: String,
    pub reference: String,
    /// In the summary, each test takes the rows that those before it left.
    pub sequential: bool,
    /// The test whose output the paper counts its total from.
    pub baseline: Option<String>,
    /// The paper leaves out stations with fewer good minutes than this.
    pub least_minutes: Option<f64>,
    pub tests: Vec<Definition>,
}

// Inlined, the reader is compiled in the bindings, which need it anyway and are not optimised.
#[inline]
pub fn protocols() -> Result<Vec<Protocol>> {
    let damaged =
        |error: toml::de::Error| QualityError::DamagedProtocols { detail: error.to_string() };
    let mut file: toml::Table = include_str!("protocols.toml").parse().map_err(damaged)?;
    // By way of plain values, as a user's protocol comes, so that one reader is compiled.
    let all = file.remove("protocol").unwrap_or(toml::Value::Array(Vec::new()));
    Ok(all.try_into().map_err(damaged)?)
}

/// A line of the filter table. Only sunlit rows with GHI are counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
pub struct Tally {
    pub input: usize,
    pub failed: usize,
    pub untested: usize,
}

#[derive(Debug, Serialize)]
pub struct Summary {
    /// Sunlit rows with GHI.
    pub candidates: usize,
    pub tallies: Vec<Tally>,
}

/// Fills a row of `flags`, which start at 0, for each test, with positions in [`OUTCOMES`].
/// Rows that are not `visible` are only left out of fits.
pub fn check(
    series: &Series,
    protocol: &Protocol,
    visible: Option<&[bool]>,
    (mut flags, passed): (ArrayViewMut2<u8>, &mut [bool]),
    task: &Task,
) -> Result<Summary> {
    let tests = protocol.tests.iter().map(Test::new).collect::<Result<Vec<_>>>()?;
    let judge = |block: &Block, (mut flags, candidates): (ArrayViewMut2<u8>, &mut [bool])| {
        for (test, verdicts) in tests.iter().zip(lines(&mut flags)) {
            test.judge(block, verdicts);
        }
        let (ghi, own) = (block.get(&quantities::GHI), || block.own.clone());
        let rows = ghi[own()].iter().zip(&block.sun().sunlit[own()]);
        for (candidate, (ghi, &sunlit)) in candidates.iter_mut().zip(rows) {
            *candidate = !ghi.is_nan() & (sunlit > 0.0);
        }
    };
    // Blocks are whole days with a row to spare on each side, which is as far as any test looks.
    let output = (flags.view_mut(), &mut *passed);
    series.map_blocks(Conventions::USUAL, Reach::ROW, output, task, judge)?;

    let candidates = passed.to_vec();
    let mut tallies = Vec::new();
    for (test, verdicts) in tests.iter().zip(lines(&mut flags)) {
        if let Some(outliers) = &test.outliers {
            outliers.judge(series, (passed, visible), verdicts, task)?;
        }
        tallies.push(if protocol.sequential {
            tally(verdicts, passed, 0)
        } else {
            tally(verdicts, &candidates, MISSING)
        });
        for (verdict, passed) in verdicts.iter_mut().zip(passed.iter_mut()) {
            *passed &= !fails(*verdict);
            *verdict = 2 * u8::from(*verdict != 0) - u8::from(fails(*verdict));
        }
    }
    let candidates = candidates.iter().filter(|&&candidate| candidate).count();
    Ok(Summary { candidates, tallies })
}

/// The verdicts of each test.
fn lines<'a>(flags: &'a mut ArrayViewMut2<u8>) -> impl Iterator<Item = &'a mut [u8]> {
    flags.rows_mut().into_iter().map(|line| line.into_slice().expect("flags are in C order"))
}

/// Counts the rows that are `offered`; those untested for a reason in `no_input` are not input.
fn tally(verdicts: &[u8], offered: &[bool], no_input: u8) -> Tally {
    // Counting in bytes lets a vector hold eight times as many rows.
    const RUN: usize = 224;
    let mut total = Tally::default();
    for (verdicts, offered) in verdicts.chunks(RUN).zip(offered.chunks(RUN)) {
        let (mut input, mut failed, mut untested) = (0u8, 0u8, 0u8);
        for (&verdict, &offered) in verdicts.iter().zip(offered) {
            input += u8::from(offered & (fails(verdict) | (verdict & no_input == 0)));
            failed += u8::from(offered & fails(verdict));
            untested += u8::from(offered & !fails(verdict) & (verdict != 0));
        }
        total.input += usize::from(input);
        total.failed += usize::from(failed);
        total.untested += usize::from(untested);
    }
    total
}
