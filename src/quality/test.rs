//! One test of a protocol: its thresholds, its condition in words, and its verdicts.

use serde::{Deserialize, Serialize};

use super::QualityError;
use super::limits::{self, Limit};
use super::outliers::Outliers;
use super::quantities::{self, Quantity};
use crate::catalogue;
use crate::error::{Result, refuse};
use crate::series::Block;
use crate::simd::dispatch;

/// Bits of a verdict. A row fails if it is `BROKEN` and not `OUTSIDE`, and passes with no bit set.
pub const BROKEN: u8 = 1;
pub const MISSING: u8 = 2;
pub const OUTSIDE: u8 = 4;

#[inline(always)]
pub fn fails(verdict: u8) -> bool {
    verdict & (BROKEN | OUTSIDE) == BROKEN
}

/// A test as `protocols.toml` gives it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Definition {
    pub name: String,
    /// Names from [`limits::ALL`].
    pub limits: Vec<String>,
    /// The quantity under a limit that suits several.
    pub of: Option<String>,
    /// A set to refit, whose outliers by the threshold `sigmas` fail.
    pub outliers_of: Option<String>,
    /// Those of the limits, and bounds named `[where_]QUANTITY_(min|max|above|below)`.
    pub thresholds: toml::Table,
    /// The thresholds that no source confirms.
    pub unconfirmed: Vec<String>,
    pub note: String,
}

/// The end of a bound's name, and its sign.
const SIDES: [(&str, &str); 4] = [("min", "≥"), ("max", "≤"), ("above", ">"), ("below", "<")];

/// Every name that a bound can have.
pub fn bound_names() -> Vec<String> {
    let of = |quantity: &Quantity| SIDES.map(|(side, _)| format!("{}_{side}", quantity.name));
    quantities::ALL.iter().flat_map(of).flat_map(|name| [format!("where_{name}"), name]).collect()
}

struct Bound {
    quantity: &'static Quantity,
    sign: &'static str,
    value: f64,
    /// It says where the test applies, not what the test demands.
    is_scope: bool,
}

impl Bound {
    fn named(name: &str, value: f64) -> Option<Bound> {
        let scope = name.strip_prefix("where_");
        let (quantity, side) = scope.unwrap_or(name).rsplit_once('_')?;
        let (_, sign) = SIDES.iter().find(|(known, _)| *known == side)?;
        Some(Bound {
            quantity: quantities::find(quantity)?,
            sign,
            value,
            is_scope: scope.is_some(),
        })
    }

    /// Bounds on one quantity, a lower and an upper one as a single range.
    fn in_words(bounds: &[&Bound]) -> String {
        let one =
            |bound: &&Bound| format!("{} {} {}", bound.quantity.symbol, bound.sign, bound.value);
        match bounds {
            [low, high] if low.range().1.is_infinite() && high.range().0.is_infinite() => {
                format!("{} {} {}", low.value, if low.sign == ">" { "<" } else { "≤" }, one(high))
            }
            _ => bounds.iter().map(one).collect::<Vec<_>>().join(", "),
        }
    }

    /// The lowest and the highest value that meet it.
    fn range(&self) -> (f64, f64) {
        match self.sign {
            "≥" => (self.value, f64::INFINITY),
            ">" => (self.value.next_up(), f64::INFINITY),
            "≤" => (f64::NEG_INFINITY, self.value),
            _ => (f64::NEG_INFINITY, self.value.next_down()),
        }
    }
}

pub struct Test {
    of: &'static Quantity,
    limits: Vec<(&'static Limit, Vec<f64>)>,
    bounds: Vec<Bound>,
    /// It needs the whole series, so it is judged after the blocks.
    pub outliers: Option<Outliers>,
}

impl Test {
    pub fn new(definition: &Definition) -> Result<Test> {
        let test = || definition.name.clone();
        let unknown = |name: &str| QualityError::UnknownName { test: test(), name: name.into() };
        let number = |name: &str| match definition.thresholds.get(name) {
            Some(toml::Value::Float(value)) if value.is_finite() => Ok(*value),
            Some(toml::Value::Integer(value)) => Ok(*value as f64),
            _ => refuse!(QualityError::ThresholdNotFinite { test: test(), name: name.into() }),
        };
        let mut limits = Vec::new();
        for name in &definition.limits {
            let limit = limits::ALL.iter().find(|limit| limit.name == name);
            let limit = limit.ok_or_else(|| unknown(name))?;
            let values = limit.thresholds.iter().map(|name| number(name));
            limits.push((limit, values.collect::<Result<Vec<_>>>()?));
        }
        let mut outliers = None;
        if let Some(name) = &definition.outliers_of {
            let model = catalogue::find(name).ok_or_else(|| unknown(name))?;
            outliers = Some(Outliers { model, sigmas: number("sigmas")? });
        }
        let mut bounds = Vec::new();
        for name in definition.thresholds.keys().filter(|&name| name != "sigmas") {
            if !limits.iter().any(|(limit, _)| limit.thresholds.contains(&name.as_str())) {
                bounds.push(Bound::named(name, number(name)?).ok_or_else(|| unknown(name))?);
            }
        }
        let of = definition.of.as_deref().unwrap_or("ghi");
        Ok(Test { of: quantities::find(of).ok_or_else(|| unknown(of))?, limits, bounds, outliers })
    }

    pub fn condition(&self) -> String {
        let bounds = |is_scope: bool| {
            let chosen: Vec<_> = self.bounds.iter().filter(|b| b.is_scope == is_scope).collect();
            let alike = chosen.chunk_by(|a, b| a.quantity.name == b.quantity.name);
            alike.map(Bound::in_words).collect::<Vec<_>>().into_iter()
        };
        let limits = self.limits.iter().map(|(limit, values)| {
            let text = limit.condition.replace("{of}", self.of.symbol);
            let filled = limit.thresholds.iter().zip(values).fold(text, |text, (name, value)| {
                text.replace(&format!("{{{name}}}"), &value.to_string())
            });
            let plain = filled.replace(" 1·", " ").replace("·μ^0 ", " ");
            plain.trim_end_matches(" + 0").to_string()
        });
        let outliers = self.outliers.iter().map(|Outliers { model, sigmas }| {
            format!("|fd − fitted {}| < {sigmas}σ", model.model.spec().name)
        });
        let demands = bounds(false).chain(limits).chain(outliers).collect::<Vec<_>>().join(", ");
        match bounds(true).collect::<Vec<_>>().join(", ") {
            scope if scope.is_empty() => demands,
            scope => format!("{demands} where {scope}"),
        }
    }

    /// Sets the bits of a verdict, which starts at 0, for each of the block's own rows.
    pub fn judge(&self, block: &Block, verdicts: &mut [u8]) {
        let own = || block.own.clone();
        for (limit, thresholds) in &self.limits {
            let margin = (limit.margin)(block, &block.get(self.of.column), thresholds);
            mark(verdicts, &margin[own()], (0.0, f64::INFINITY), BROKEN, MISSING);
        }
        for bound in &self.bounds {
            let (beyond, unknown) =
                if bound.is_scope { (OUTSIDE, OUTSIDE | MISSING) } else { (BROKEN, MISSING) };
            let values = block.get(bound.quantity.column);
            mark(verdicts, &values[own()], bound.range(), beyond, unknown);
        }
    }
}

/// Sets the bits `beyond` for values out of the range, and `unknown` for NaN.
fn mark(verdicts: &mut [u8], values: &[f64], (low, high): (f64, f64), beyond: u8, unknown: u8) {
    dispatch!(simd => for (verdict, &value) in verdicts.iter_mut().zip(values) {
        *verdict |= (u8::from((value < low) | (value > high)) * beyond)
            | (u8::from(value.is_nan()) * unknown);
    });
}
