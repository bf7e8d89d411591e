//! Words for the errors of diagnosis.

use std::fmt::{Display, Formatter, Result};

use crate::diagnose::DiagnoseError;

impl Display for DiagnoseError {
    fn fmt(&self, f: &mut Formatter) -> Result {
        match self {
            Self::NoClearSunrise => write!(
                f,
                "No clear day shows the sun rising or setting, so there is no horizon to find. \
                 Give a longer record in W/m², or take the horizon from PVGIS."
            ),
        }
    }
}
