//! Faults of sensors that tests of single rows miss, and the horizon that a station's own data
//! shows. Wrong clocks and units are the business of `gate`.

mod clear_days;
mod closure;
mod drift;
mod error;
mod hours;
mod impossible;
mod least_squares;
mod night;
mod sensors;
mod shade;
pub mod skyline;
mod straight;
mod stuck;
mod tilt;

pub use error::DiagnoseError;
pub use sensors::sensors;
