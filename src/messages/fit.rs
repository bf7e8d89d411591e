//! Words for the errors of fits.

use std::fmt::{Display, Formatter, Result};

use crate::fit::FitError;

impl Display for FitError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::UnknownFixed { name, fitted } => {
                write!(f, "{name:?} is not fitted here. fixed= takes: {}.", fitted.join(", "))
            }
            Self::FixedBreakConstraints => write!(
                f,
                "The fixed coefficients break the model's constraints, by which its pieces meet. \
                 Name fewer in fixed=."
            ),
            Self::AllFixed => write!(f, "No coefficient is left to fit. Name fewer in fixed=."),
            Self::TooFewRows { rows, needed } => write!(
                f,
                "Too few rows to fit: {rows} are usable (visible, with the sun above 3°, and \
                 with both global and diffuse or direct irradiance), and the model needs at least \
                 {needed} in a branch or piece. Give it more data, or hold some coefficients with \
                 fixed=."
            ),
            Self::RowsTooAlike { rows } => write!(
                f,
                "The {rows} usable rows are too alike to settle any coefficient. Give the fit \
                 data that covers both cloudy and clear skies, and check that the model's value \
                 depends on its coefficients."
            ),
            Self::NotFinite { rows } => write!(
                f,
                "The model gives no finite value in {rows} rows, from its own start or from any \
                 other that was tried. Guard its logarithms, roots and divisions, as in \
                 log(max(x, 0.01)), or hide those rows with station.where()."
            ),
            Self::EmptyStation { station, stations } => {
                write!(f, "Station {} of {stations} has no usable row. Leave it out.", station + 1)
            }
            Self::NothingToTest => {
                write!(f, "No row is left to test on. Lower train=, or give more data.")
            }
            Self::InSplit { split, cause } => write!(f, "In split {}: {cause}", split + 1),
        }
    }
}
