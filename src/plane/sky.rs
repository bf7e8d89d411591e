//! The sky's diffuse light on a plane: a uniform dome, a bright sun's surround, and a horizon band.

use super::View;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Sky {
    Isotropic,
    /// Hay and Davies (1980).
    HayDavies,
    /// Perez et al. (1990), with the coefficients for all sites.
    Perez,
    /// Its continuous form, by Driesse, Jensen and Perez (2024).
    PerezDriesse,
}

/// Circumsolar light is projected as if the sun were no lower than 1° (Hay–Davies) or 5° (Perez).
const SIN_1: f64 = 0.017_45;
const SIN_5: f64 = 0.087_155_742_747_658_17;
/// Takes the zenith angle, in radians, out of Perez's clearness.
const KAPPA: f64 = 1.041;
/// A row with a sliver of sun is lit mostly by twilight, which must not count as a bright sky.
const LEAST_SUNLIT: f64 = 0.5;

/// F11, F12 and F13 for the circumsolar part, then F21, F22 and F23 for the horizon band.
type Coefficients = [f64; 6];

/// The upper edges of all but the last bin of clearness.
const PEREZ_EDGES: [f64; 7] = [1.065, 1.23, 1.5, 1.95, 2.8, 4.5, 6.2];
const PEREZ: [Coefficients; 8] = [
    [-0.008, 0.588, -0.062, -0.060, 0.072, -0.022],
    [0.130, 0.683, -0.151, -0.019, 0.066, -0.029],
    [0.330, 0.487, -0.221, 0.055, -0.064, -0.026],
    [0.568, 0.187, -0.295, 0.109, -0.152, -0.014],
    [0.873, -0.392, -0.362, 0.226, -0.462, 0.001],
    [1.132, -1.237, -0.412, 0.288, -0.823, 0.056],
    [1.060, -1.600, -0.359, 0.264, -1.127, 0.131],
    [0.678, -0.327, -0.250, 0.156, -1.377, 0.251],
];

/// The knots and control points of quadratic splines in ζ = 1 − 1/clearness.
const DRIESSE_KNOTS: [f64; 13] =
    [0.0, 0.0, 0.0, 0.061, 0.187, 0.333, 0.487, 0.643, 0.778, 0.839, 1.0, 1.0, 1.0];
const DRIESSE: [Coefficients; 10] = [
    [-0.053, 0.529, -0.028, -0.071, 0.061, -0.019],
    [-0.008, 0.588, -0.062, -0.060, 0.072, -0.022],
    [0.131, 0.770, -0.167, -0.026, 0.106, -0.032],
    [0.328, 0.471, -0.216, 0.069, -0.105, -0.028],
    [0.557, 0.241, -0.300, 0.086, -0.085, -0.012],
    [0.861, -0.323, -0.355, 0.240, -0.467, -0.008],
    [1.212, -1.239, -0.444, 0.305, -0.797, 0.047],
    [1.099, -1.847, -0.365, 0.275, -1.132, 0.124],
    [0.544, 0.157, -0.213, 0.118, -1.455, 0.292],
    [0.544, 0.157, -0.213, 0.118, -1.455, 0.292],
];
const DRIESSE_MOST_CIRCUMSOLAR: f64 = 0.9;

fn driesse_spline(zeta: f64) -> Coefficients {
    let span = DRIESSE_KNOTS[3..10].iter().filter(|&&knot| zeta >= knot).count();
    let [before, start, end, after] = [1, 2, 3, 4].map(|place| DRIESSE_KNOTS[span + place]);
    let falling = (end - zeta).powi(2) / ((end - before) * (end - start));
    let rising = (zeta - start).powi(2) / ((after - start) * (end - start));
    let [first, middle, last] = [0, 1, 2].map(|place| &DRIESSE[span + place]);
    std::array::from_fn(|i| {
        middle[i] + falling * (first[i] - middle[i]) + rising * (last[i] - middle[i])
    })
}

impl Sky {
    pub const NAMED: [(&str, Sky); 4] = [
        ("perez_driesse", Sky::PerezDriesse),
        ("perez", Sky::Perez),
        ("haydavies", Sky::HayDavies),
        ("isotropic", Sky::Isotropic),
    ];

    /// The sky's light on the plane, over DHI. Without a sun in sight, the sky is uniform.
    pub fn ratio(self, view: &View, dhi: f64, dni: f64) -> f64 {
        if self == Sky::Isotropic || view.sunlit == 0.0 || dhi <= 0.0 {
            return view.dome;
        }
        let in_sunlight = view.dni_extra * view.sunlit.max(LEAST_SUNLIT);
        if self == Sky::HayDavies {
            let circumsolar = dni / in_sunlight;
            let projection = view.incidence / view.beam_cos_zenith.max(SIN_1);
            return (1.0 - circumsolar).max(0.0) * view.dome + circumsolar * projection;
        }
        let diffuse = dhi * (1.0 + KAPPA * view.zenith.powi(3));
        let (f, most) = if self == Sky::Perez {
            let clearness = 1.0 + dni / diffuse;
            (PEREZ[PEREZ_EDGES.iter().filter(|&&edge| clearness >= edge).count()], f64::INFINITY)
        } else {
            (driesse_spline(dni / (dni + diffuse)), DRIESSE_MOST_CIRCUMSOLAR)
        };
        let brightness = dhi * view.airmass / in_sunlight;
        let circumsolar = (f[0] + f[1] * brightness + f[2] * view.zenith).clamp(0.0, most);
        let circumsolar = circumsolar * view.unshaded;
        let band = f[3] + f[4] * brightness + f[5] * view.zenith;
        let projection = view.incidence / view.beam_cos_zenith.max(SIN_5);
        ((1.0 - circumsolar) * view.dome + circumsolar * projection + band * view.band).max(0.0)
    }
}
