//! How much of the sky a plane sees, in the open or within a horizon.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::mount::{Mount, Turn, Vector};
use crate::sun::Horizon;

/// The directions in which the horizon is looked at.
const AZIMUTHS: usize = 360;
/// Degrees between the turns of a tracker for which the openness is worked out.
const TURN_STEP: f64 = 5.0;
/// The height of the bright band above the horizon, in degrees. Unconfirmed: it has not been
/// checked against Perez et al. (1987).
const BAND_HEIGHT: f64 = 6.5;

/// What a plane gets of a uniform sky, and of a bright band along the horizon.
#[derive(Clone, Copy, Debug)]
pub struct Openness {
    /// Over what a horizontal sensor gets in the same place.
    pub dome: f64,
    /// The sine of the tilt, less for what the terrain hides.
    pub band: f64,
}

impl Openness {
    fn in_the_open([east, north, up]: Vector) -> Openness {
        Openness { dome: 0.5 * (1.0 + up), band: (east * east + north * north).sqrt() }
    }

    /// `skyline` has the direction and the elevation in radians of each of the [`AZIMUTHS`].
    fn within(skyline: &[(Turn, f64)], normal: Vector) -> Openness {
        let [mut plane, mut level, mut band, mut whole_band] = [0.0; 4];
        for &(azimuth, elevation) in skyline {
            let facing = normal[0] * azimuth.sin + normal[1] * azimuth.cos;
            plane += slice_of_sky(facing, normal[2], elevation);
            level += slice_of_sky(0.0, 1.0, elevation);
            whole_band += facing.max(0.0);
            band += facing.max(0.0) * (1.0 - elevation.to_degrees() / BAND_HEIGHT).max(0.0);
        }
        let open = Openness::in_the_open(normal);
        Openness {
            dome: if level > 1e-6 { plane / level } else { open.dome },
            band: if whole_band > 0.0 { open.band * band / whole_band } else { 0.0 },
        }
    }
}

/// The integral of cos(incidence)·cos(elevation) at one azimuth, from `lowest` to the zenith and in
/// front of the plane. There, cos(incidence) = facing·cos(elevation) + up·sin(elevation).
fn slice_of_sky(facing: f64, up: f64, lowest: f64) -> f64 {
    let brightest = up.atan2(facing);
    let brightest = if brightest < -0.75 * PI { brightest + TAU } else { brightest };
    let (low, high) = (lowest.max(brightest - FRAC_PI_2), FRAC_PI_2.min(brightest + FRAC_PI_2));
    let integral = |elevation: f64| {
        let (sin, cos) = elevation.sin_cos();
        0.5 * (up * sin * sin + facing * (elevation + sin * cos))
    };
    if high > low { integral(high) - integral(low) } else { 0.0 }
}

/// The openness of one mount in one place.
#[derive(Clone, Debug)]
pub enum Terrain {
    Open,
    Fixed(Openness),
    /// For each turn from −180° to 180°.
    Turning(Vec<Openness>),
}

impl Terrain {
    pub fn new(mount: &Mount, horizon: Option<&Horizon>) -> Terrain {
        let Some(horizon) = horizon else { return Terrain::Open };
        let look = |index: usize| {
            let azimuth = (index as f64 + 0.5) * 360.0 / AZIMUTHS as f64;
            (Turn::of(azimuth), horizon.elevation(azimuth).max(0.0).to_radians())
        };
        let skyline: Vec<_> = (0..AZIMUTHS).map(look).collect();
        let turned = |degrees| Openness::within(&skyline, mount.normal(Turn::of(degrees)));
        if !mount.tracks() {
            return Terrain::Fixed(turned(0.0));
        }
        let steps = 0..=(360.0 / TURN_STEP) as usize;
        Terrain::Turning(steps.map(|step| turned(step as f64 * TURN_STEP - 180.0)).collect())
    }

    pub fn openness(&self, turn: Turn, normal: Vector) -> Openness {
        match self {
            Terrain::Open => Openness::in_the_open(normal),
            Terrain::Fixed(openness) => *openness,
            Terrain::Turning(table) => {
                let place = (turn.sin.atan2(turn.cos).to_degrees() + 180.0) / TURN_STEP;
                let first = (place as usize).min(table.len() - 2);
                let (before, after, share) = (table[first], table[first + 1], place - first as f64);
                Openness {
                    dome: before.dome + share * (after.dome - before.dome),
                    band: before.band + share * (after.band - before.band),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn openness(tilt: f64, azimuth: f64, skyline: f64) -> Openness {
        let mount = Mount::fixed(tilt, azimuth);
        let terrain = Terrain::new(&mount, Some(&Horizon::new(&[(0.0, skyline)]).unwrap()));
        terrain.openness(Turn::NONE, mount.normal(Turn::NONE))
    }

    #[test]
    fn a_level_horizon_is_open_ground() {
        for tilt in [0.0f64, 25.0, 90.0, 140.0, 180.0] {
            let found = openness(tilt, 77.0, 0.0);
            assert!((found.dome - 0.5 * (1.0 + tilt.to_radians().cos())).abs() < 1e-5);
            assert!((found.band - tilt.to_radians().sin()).abs() < 1e-9);
        }
    }

    #[test]
    fn a_wall_in_a_bowl_sees_a_segment_of_the_sky() {
        // Projected on the wall, the open sky is the segment of a unit disc above sin(30°).
        let rim = 30f64.to_radians();
        let segment = (FRAC_PI_2 - rim - rim.sin() * rim.cos()) / PI;
        let found = openness(90.0, 200.0, 30.0);
        assert!((found.dome - segment / rim.cos().powi(2)).abs() < 1e-4);
        assert_eq!(found.band, 0.0);
    }
}
