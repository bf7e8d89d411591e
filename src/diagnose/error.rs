//! Why the evidence cannot be gathered.

use crate::error::Cause;

#[derive(Debug, PartialEq)]
pub enum DiagnoseError {
    /// No clear day shows the sun rising or setting.
    NoClearSunrise,
}

impl Cause for DiagnoseError {}
