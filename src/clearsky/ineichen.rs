//! Ineichen and Perez (2002), Solar Energy 73, 151, without the low-sun factor of Perez et al.
//! (2002), which inflates GHI near the horizon.

use crate::simd::{Lanes, Simd};

/// The model's terms that depend on the site's height alone.
#[derive(Clone, Copy)]
pub struct Height {
    f1: f64,
    f2: f64,
    c1: f64,
    c2: f64,
}

impl Height {
    pub fn new(altitude: f64) -> Height {
        Height {
            f1: (-altitude / 8000.0).exp(),
            f2: (-altitude / 1250.0).exp(),
            c1: 0.868 + 5.09e-5 * altitude,
            c2: 0.0387 + 3.92e-5 * altitude,
        }
    }
}

/// GHI, DHI and DNI from the sine of the apparent elevation and the absolute air mass.
#[inline(always)]
pub fn irradiance<S: Simd>(
    sine: Lanes<S>,
    airmass: Lanes<S>,
    turbidity: Lanes<S>,
    extra: Lanes<S>,
    Height { f1, f2, c1, c2 }: Height,
) -> [Lanes<S>; 3] {
    let normal = c1 * extra * (-c2 * airmass * (f1 + f2 * (turbidity - 1.0))).exp();
    let beam = (0.664 + 0.163 / f1) * extra * (-0.09 * airmass * (turbidity - 1.0)).exp();
    let beam_share = 1.0 - (0.1 - 0.2 * (-turbidity).exp()) * (1.0 / (0.1 + 0.882 / f1));
    let dni = beam.min(normal * beam_share.min(1.0));
    [normal * sine, (normal - dni) * sine, dni]
}
