//! The inverse within one row: which GHI gives the reading, and how firmly the plane says so.

use crate::plane::{Sky, View, on_plane};

/// A plane that gets less than this of GHI tells nothing about it.
const LEAST_RESPONSE: f64 = 0.02;
/// The plane's response to the beam over that to the sky, at which [`firmness`] is 0 and 1.
const FIRM_BETWEEN: (f64, f64) = (0.4, 0.9);
/// The slope of the logit of the diffuse fraction in the clearness index, as logistic models have it.
const STEEPNESS: f64 = 8.0;
/// A model that looks at a row's neighbours answers more steeply, and full steps would overshoot.
const DAMPING: f64 = 0.75;

/// What the plane would read.
pub fn modelled(view: &View, ghi: f64, fraction: f64) -> f64 {
    let dhi = fraction * ghi;
    let dni = if view.cos_zenith > 0.0 { (ghi - dhi) / view.cos_zenith } else { 0.0 };
    on_plane(view, Sky::PerezDriesse, [ghi, dhi, dni])[0]
}

/// The most GHI that an answer may have. The edges of clouds can give nearly this.
fn highest_ghi(view: &View) -> f64 {
    1.3 * view.dni_extra * view.sunlit * view.cos_zenith + 50.0
}

/// The GHI that gives the reading at this diffuse fraction, or that comes nearest to it.
///
/// With a low sun behind the plane, a brighter Perez sky can give it less light.
pub fn solved(view: &View, reading: f64, fraction: f64) -> f64 {
    if reading.is_nan() || reading <= 0.0 {
        return reading;
    }
    let highest = highest_ghi(view);
    let (mut ghi, mut before) = (reading.min(highest), (0.0, 0.0));
    let (mut nearest, mut least_miss) = (ghi, f64::INFINITY);
    // The plane's light is nearly proportional to GHI, so secants close in at once.
    for _ in 0..8 {
        let light = modelled(view, ghi, fraction);
        if (light - reading).abs() < least_miss {
            (nearest, least_miss) = (ghi, (light - reading).abs());
        }
        let slope = (light - before.1) / (ghi - before.0);
        let slope = slope.max(0.3 * light / ghi).max(LEAST_RESPONSE);
        let next = (ghi + (reading - light) / slope).clamp(0.1 * ghi, highest);
        if (next - ghi).abs() < 1e-7 * ghi {
            break;
        }
        (before, ghi) = ((ghi, light), next);
    }
    nearest
}

/// What the plane gets of a unit of beam on the horizontal.
fn beam_response(view: &View) -> f64 {
    view.incidence / view.beam_cos_zenith + view.ground
}

/// From 0 to 1: how far the reading settles the split.
///
/// As a sky clears, its diffuse light falls while the beam rises. If the plane sees much less of
/// the beam than of the sky, a clear and a cloudy sky give the same reading.
pub fn firmness(view: &View) -> f64 {
    if view.beam_cos_zenith <= 0.0 {
        return 1.0;
    }
    let ratio = beam_response(view) / (view.dome + view.ground).max(LEAST_RESPONSE);
    ((ratio - FIRM_BETWEEN.0) / (FIRM_BETWEEN.1 - FIRM_BETWEEN.0)).clamp(0.0, 1.0)
}

/// Whether the plane sees too little of the sky and the ground to tell anything.
pub fn is_blind(view: &View) -> bool {
    view.dome + view.ground < LEAST_RESPONSE
}

/// A damped Newton step towards the GHI whose split gives the reading.
pub fn improved(view: &View, reading: f64, ghi: f64, fraction: f64) -> f64 {
    // How DHI changes with GHI along a logistic curve. Only the speed of the search depends on it.
    let clearness = ghi / (view.dni_extra * view.sunlit * view.cos_zenith);
    let diffuse_slope = fraction - STEEPNESS * clearness.min(0.8) * fraction * (1.0 - fraction);
    let diffuse_response = view.dome + view.ground;
    let slope = diffuse_slope * diffuse_response + (1.0 - diffuse_slope) * beam_response(view);
    let light = modelled(view, ghi, fraction);
    let step = DAMPING * (reading - light) / slope.max(0.7 * light / ghi).max(LEAST_RESPONSE);
    (ghi + step.clamp(-0.3 * ghi, 0.3 * ghi)).min(highest_ghi(view))
}
