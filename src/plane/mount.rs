//! Which way a plane faces: always the same, or turned towards the sun about one axis.

/// East, north and up.
pub type Vector = [f64; 3];

pub fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// A turn about a tracker's axis, clockwise as seen along the axis's azimuth.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub sin: f64,
    pub cos: f64,
}

impl Turn {
    pub const NONE: Turn = Turn { sin: 0.0, cos: 1.0 };

    pub fn of(degrees: f64) -> Turn {
        let (sin, cos) = degrees.to_radians().sin_cos();
        Turn { sin, cos }
    }
}

#[derive(Clone, Copy, Debug)]
struct Tracker {
    limit: Turn,
    /// The distance between axes over the width of a row; infinite without backtracking.
    pitch: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Mount {
    /// The normal of a fixed plane, or of a tracker that is not turned.
    at_rest: Vector,
    /// Where a tracker's normal would point after a quarter turn.
    sideways: Vector,
    tracker: Option<Tracker>,
}

impl Mount {
    /// In degrees from the horizontal, and clockwise from north.
    pub fn fixed(tilt: f64, azimuth: f64) -> Mount {
        let (tilt, azimuth) = (Turn::of(tilt), Turn::of(azimuth));
        Mount {
            at_rest: [tilt.sin * azimuth.sin, tilt.sin * azimuth.cos, tilt.cos],
            sideways: [azimuth.cos, -azimuth.sin, 0.0],
            tracker: None,
        }
    }

    /// The same plane, turning about its line of steepest slope. It backtracks if there is a
    /// ground coverage ratio.
    pub fn tracking(self, max_angle: f64, gcr: Option<f64>) -> Mount {
        let pitch = gcr.map_or(f64::INFINITY, f64::recip);
        Mount { tracker: Some(Tracker { limit: Turn::of(max_angle), pitch }), ..self }
    }

    pub fn tracks(&self) -> bool {
        self.tracker.is_some()
    }

    /// How far the plane is turned for a sun above the horizontal (Anderson and Mikofski 2020).
    pub fn turn(&self, sun: Vector) -> Turn {
        let Some(Tracker { limit, pitch }) = self.tracker else { return Turn::NONE };
        let (across, above) = (dot(sun, self.sideways), dot(sun, self.at_rest));
        let length = (across * across + above * above).sqrt();
        if length == 0.0 {
            return Turn::NONE;
        }
        // Worked out for a clockwise turn, and mirrored at the end.
        let (mut sin, mut cos) = (across.abs() / length, above / length);
        let unshaded = cos.abs() * pitch;
        if unshaded < 1.0 {
            let back = (1.0 - unshaded * unshaded).sqrt();
            (sin, cos) = (sin * unshaded - cos * back, cos * unshaded + sin * back);
        }
        if cos < limit.cos {
            (sin, cos) = (limit.sin, limit.cos);
        }
        Turn { sin: sin.copysign(across), cos }
    }

    pub fn normal(&self, turn: Turn) -> Vector {
        [0, 1, 2].map(|axis| turn.cos * self.at_rest[axis] + turn.sin * self.sideways[axis])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), ..Default::default() })]

        #[test]
        fn no_turn_catches_more_sun_than_a_free_tracker_does(
            (zenith, azimuth) in (0.0..89.0f64, 0.0..360.0f64),
            (axis_tilt, axis_azimuth) in (0.0..60.0f64, 0.0..360.0f64),
            other in -180.0..180.0f64,
        ) {
            let sun = Mount::fixed(zenith, azimuth).at_rest;
            let mount = Mount::fixed(axis_tilt, axis_azimuth).tracking(180.0, None);
            let caught = |turn| dot(mount.normal(turn), sun);
            prop_assert!(caught(mount.turn(sun)) >= caught(Turn::of(other)) - 1e-12);
        }

        #[test]
        fn a_backtracking_row_casts_no_shadow_beyond_the_pitch(
            (zenith, azimuth) in (0.0..89.0f64, 0.0..360.0f64),
            (max_angle, gcr) in (0.0..90.0f64, 0.1..1.0f64),
        ) {
            let sun = Mount::fixed(zenith, azimuth).at_rest;
            let mount = Mount::fixed(0.0, 180.0).tracking(max_angle, Some(gcr));
            let shadow = dot(mount.normal(mount.turn(sun)), sun) / sun[2];
            prop_assert!(shadow * gcr <= 1.0 + 1e-9);
        }
    }
}
