//! ESRA: Rigollier, Bauer and Wald (2000), Solar Energy 68, 33.

use crate::simd::{Lanes, Simd};
use crate::sun::airmass::{RADIANS, kasten_young};

/// GHI, DHI and DNI from the true elevation in degrees. `thinning` corrects the air mass for height.
#[inline(always)]
pub fn irradiance<S: Simd>(
    elevation: Lanes<S>,
    turbidity: Lanes<S>,
    extra: Lanes<S>,
    thinning: f64,
) -> [Lanes<S>; 3] {
    let angle = elevation.max(0.0) * RADIANS;
    let refraction = 0.061359 * angle.polynomial(&[0.1594, 1.123, 0.065656])
        / angle.polynomial(&[1.0, 28.9344, 277.3971]);
    let apparent = angle + refraction;
    let airmass = thinning * kasten_young((apparent * (1.0 / RADIANS), apparent.sin()));
    let inverse_rayleigh = airmass.le(20.0).select(
        airmass.polynomial(&[6.6296, 1.7513, -0.1202, 0.0065, -0.00013]),
        10.4 + 0.718 * airmass,
    );
    let dni = extra * (-0.8662 * turbidity * airmass / inverse_rayleigh).exp();

    let transmission = turbidity.polynomial(&[-0.015843, 0.030543, 0.0003797]);
    let a0 = turbidity.polynomial(&[0.26463, -0.061581, 0.0031408]).max(0.002 / transmission);
    let a1 = turbidity.polynomial(&[2.0402, 0.018945, -0.011161]);
    let a2 = turbidity.polynomial(&[-1.3025, 0.039231, 0.0085079]);
    let sine = angle.sin();
    let dhi = (extra * transmission * (a0 + sine * (a1 + sine * a2))).max(0.0);
    [dni * sine + dhi, dhi, dni]
}
