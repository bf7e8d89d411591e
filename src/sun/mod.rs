//! Where the sun is, and how much of it an interval sees.

pub mod airmass;
pub mod calendar;
mod ephemeris;
mod error;
mod geometry;
mod horizon;

pub use ephemeris::{Ephemeris, TURN_RATE, Track};
pub use error::SunError;
pub use geometry::{Sun, wrapped};
pub use horizon::{Direction, Horizon, Shade, sun_path};

/// W/m², unless a model was defined with another.
pub const SOLAR_CONSTANT: f64 = 1367.0;
/// Below this elevation, in degrees, all light counts as diffuse.
pub const LOW_SUN: f64 = 3.0;
pub const SIN_LOW_SUN: f64 = 0.052_335_956_242_943_835;
pub const DAY: f64 = 86_400.0;
pub const HOUR: f64 = 3_600.0;
pub const MINUTE: f64 = 60.0;

/// A place: degrees north and east (within ±180), and metres above the sea.
#[derive(Clone, Debug, Default)]
pub struct Site {
    pub latitude: f64,
    pub longitude: f64,
    pub altitude: f64,
}

/// A shadow band: the strip that hides the sun's path from a sensor.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Band {
    /// Width over radius.
    pub width_ratio: f64,
    /// A flat band looks narrower towards the solstices; one with a U profile does not.
    pub flat: bool,
}
