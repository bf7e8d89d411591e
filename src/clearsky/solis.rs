//! Simplified Solis: Ineichen (2008), Solar Energy 82, 758.

use crate::simd::{Lanes, Simd};

/// GHI, DHI and DNI, which are separate fits and do not close exactly.
///
/// `sine` is that of the apparent elevation, and `pressure` is over that at sea level. The aerosol
/// depth at 700 nm and the water in cm are held within the ranges that the model was fitted on.
#[inline(always)]
pub fn irradiance<S: Simd>(
    sine: Lanes<S>,
    aerosol: Lanes<S>,
    water: Lanes<S>,
    pressure: Lanes<S>,
    extra: Lanes<S>,
) -> [Lanes<S>; 3] {
    let (a, w) = (aerosol.clamp(0.0, 0.45), water.clamp(0.2, 10.0));
    let (ln_w, ln_p, ln_sine) = (w.ln(), pressure.ln(), sine.ln());
    let enhanced = extra
        * (0.12 * (0.56 * ln_w).exp() * a * a
            + 0.97 * (0.032 * ln_w).exp() * a
            + 1.08 * (0.0051 * ln_w).exp()
            + 0.071 * ln_p);

    let beam_depth = ln_w.polynomial(&[1.82, 0.056, 0.0071]) * a
        + ln_w.polynomial(&[0.33, 0.045, 0.0096])
        + (0.13 + 0.0089 * w) * ln_p;
    let global_depth = ln_w.polynomial(&[1.24, 0.047, 0.0061]) * a
        + ln_w.polynomial(&[0.27, 0.043, 0.0090])
        + (0.10 + 0.0079 * w) * ln_p;
    let clean = a.lt(0.05);
    let dry_depth = clean.select(
        a.polynomial(&[3.12, -8.86, 74.8, 79.4, -13800.0]),
        a.polynomial(&[2.94, -5.71, 15.5, -20.7, 11.6]),
    );
    let depth_per_cm = clean.select(
        a.polynomial(&[0.0042, 0.092, -0.23, -3.11, 86.0]),
        a.polynomial(&[0.0057, 0.0554, -0.134, 0.27, -0.21]),
    );
    let depth_per_ln_p = clean.select(-0.83, -0.71) * (1.0 + a).powf(clean.select(-17.2, -15.0));
    let diffuse_depth = dry_depth + depth_per_cm * w + depth_per_ln_p * ln_p;

    let beam_power =
        a.polynomial(&[-0.0172, 0.0148, 0.00925]) * ln_w + a.polynomial(&[0.4557, 0.5057, -0.7565]);
    let global_power = -0.0147 * ln_w + a.polynomial(&[0.3798, 0.2846, -0.3079]);
    let diffuse_power = a.polynomial(&[0.116, 0.63, -0.337]) + ln_p / (18.0 + 152.0 * a);
    [
        enhanced * (-global_depth * (-global_power * ln_sine).exp()).exp() * sine,
        enhanced * (-diffuse_depth * (-diffuse_power * ln_sine).exp()).exp(),
        enhanced * (-beam_depth * (-beam_power * ln_sine).exp()).exp(),
    ]
}
