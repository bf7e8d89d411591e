//! How a column is computed from a block, and how far in time it looks.

use super::Block;
use crate::simd::Column;

pub struct Predictor {
    pub name: &'static str,
    /// For the glossary: what it is, and its unit.
    pub about: &'static str,
    /// Including the reach of the predictors that it is made from.
    pub reach: Reach,
    pub uses_clear_sky: bool,
    /// NaN means "unknown" to its models, which still answer.
    pub optional: bool,
    pub compute: fn(&Block) -> Column,
}

impl Predictor {
    /// A predictor of the row alone.
    pub const fn new(
        name: &'static str,
        about: &'static str,
        compute: fn(&Block) -> Column,
    ) -> Self {
        Predictor {
            name,
            about,
            reach: Reach::ROW,
            uses_clear_sky: false,
            optional: false,
            compute,
        }
    }

    pub const fn reaching(self, reach: Reach) -> Self {
        Predictor { reach, ..self }
    }

    pub const fn on_clear_sky(self) -> Self {
        Predictor { uses_clear_sky: true, ..self }
    }

    pub const fn optional(self) -> Self {
        Predictor { optional: true, ..self }
    }
}

/// Which other rows a row's value depends on.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Reach {
    /// The adjacent interval on each side.
    pub neighbours: bool,
    /// Any row of the same solar day.
    pub day: bool,
    /// Seconds back in time.
    pub before: f64,
    /// Seconds ahead.
    pub after: f64,
}

impl Reach {
    pub const ROW: Reach = Reach { neighbours: false, day: false, before: 0.0, after: 0.0 };
    pub const NEIGHBOURS: Reach = Reach { neighbours: true, ..Reach::ROW };
    pub const DAY: Reach = Reach { day: true, ..Reach::ROW };

    pub fn of(predictors: &[&Predictor]) -> Reach {
        predictors.iter().fold(Reach::ROW, |all, Predictor { reach, .. }| Reach {
            neighbours: all.neighbours || reach.neighbours,
            day: all.day || reach.day,
            before: all.before.max(reach.before),
            after: all.after.max(reach.after),
        })
    }

    /// Whether no later row is needed.
    pub fn is_real_time(self) -> bool {
        !self.neighbours && !self.day && self.after == 0.0
    }
}
