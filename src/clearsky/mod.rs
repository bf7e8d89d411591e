//! Clear-sky irradiance, as means over a block's intervals.

mod esra;
mod ineichen;
pub mod linke;
mod solis;
mod threlkeld_jordan;

use ndarray::ArrayViewMut2;

use crate::error::Result;
use crate::series::{Block, ClearSky, Conventions, Reach, Series};
use crate::simd::map_rows;
use crate::sun::airmass::{height_factor, kasten_young, refracted};
use crate::sun::{DAY, SOLAR_CONSTANT};
use crate::task::Task;

/// The height, in metres, over which aerosol and water vapour thin by e (Barni et al., Eq. 2).
const SCALE_HEIGHT: f64 = 2100.0;
const USUAL_AEROSOL_DEPTH: f64 = 0.1;
const USUAL_WATER_CM: f64 = 1.0;

/// GHI, DHI and DNI in W/m².
pub type Components = [Vec<f64>; 3];

/// Values that replace a block's own description of the atmosphere.
#[derive(Clone, Copy, Debug, Default)]
pub struct Atmosphere {
    pub linke_turbidity: Option<f64>,
    pub aod700: Option<f64>,
    pub precipitable_water: Option<f64>,
}

/// Fills a row of `output` with each of the [`Components`], within the site's horizon if it has one.
pub fn compute(
    series: &Series,
    conventions: Conventions,
    output: ArrayViewMut2<f64>,
    task: &Task,
) -> Result<()> {
    let fill = |block: &Block, output: ArrayViewMut2<f64>| {
        let sky = conventions.clear_sky.irradiance_in_terrain(block, Atmosphere::default());
        block.write(sky.iter().map(Vec::as_slice), output);
    };
    series.map_blocks(conventions, Reach::ROW, output, task, fill).map(drop)
}

impl ClearSky {
    /// The model that this choice comes to, given which columns there are.
    pub fn settled(self, has_input: impl Fn(&str) -> bool) -> ClearSky {
        match self {
            Self::SolisOrIneichen if has_input("aod700") && has_input("precipitable_water") => {
                Self::Solis
            }
            Self::SolisOrIneichen => Self::Ineichen,
            model => model,
        }
    }

    /// The mean over each row; NaN where the atmosphere's columns are.
    pub fn irradiance(self, block: &Block, atmosphere: Atmosphere) -> Components {
        sunlit_means(block, self.at_pieces(block, atmosphere))
    }

    /// As `irradiance`, with the beam masked by the site's horizon and the diffuse scaled by its
    /// sky view factor (Laiti et al. 2018, section 2.1). Without a horizon the two are the same.
    pub fn irradiance_in_terrain(self, block: &Block, atmosphere: Atmosphere) -> Components {
        let Some(horizon) = &block.context.horizon else {
            return self.irradiance(block, atmosphere);
        };
        let (track, sun) = block.fine_sun();
        let (shade, view) = (horizon.shade(track, sun, &block.context.site), horizon.sky_view());
        let [ghi, dhi, dni] = self.at_pieces(block, atmosphere);
        let masked = map_rows!([ghi = ghi, dhi = dhi, dni = dni, time = shade.time, energy = shade.energy] => {
            [dhi * view + (ghi - dhi) * (1.0 - energy), dhi * view, dni * (1.0 - time)]
        });
        sunlit_means(block, masked)
    }

    /// The value in the middle of the sunlit part of each of the block's fine pieces.
    fn at_pieces(self, block: &Block, atmosphere: Atmosphere) -> Components {
        let (track, sun) = block.fine_sun();
        let pieces = track.time.len() / block.rows().max(1);
        let spread = |column: Vec<f64>| match pieces {
            1 => column,
            _ => column.into_iter().flat_map(|value| std::iter::repeat_n(value, pieces)).collect(),
        };
        let given = |constant: Option<f64>, name| match constant {
            Some(value) => Some(vec![value; track.time.len()]),
            None => block.input(name).map(|column| spread(column.to_vec())),
        };
        let context = block.context;
        let altitude = context.site.altitude;
        let turbidity = || {
            given(atmosphere.linke_turbidity, "linke_turbidity")
                .unwrap_or_else(|| linke::climatology(context.linke_turbidity, &track.time))
        };

        match self.settled(|name| block.input(name).is_some()) {
            Self::Ineichen | Self::SolisOrIneichen => {
                let height = ineichen::Height::new(altitude);
                map_rows!([
                    elevation = sun.elevation,
                    orbit = track.orbit,
                    pressure = spread(block.pressure_ratio()),
                    turbidity = turbidity(),
                ] => if elevation.gt(0.0).any() {
                    let apparent = refracted(elevation, pressure);
                    let airmass = kasten_young(apparent) * pressure;
                    ineichen::irradiance(apparent.1, airmass, turbidity, SOLAR_CONSTANT * orbit, height)
                } else {
                    [elevation.constant(0.0); 3]
                })
            }
            Self::Esra => {
                let thinning = height_factor(altitude);
                map_rows!([elevation = sun.elevation, orbit = track.orbit, turbidity = turbidity()] => {
                    esra::irradiance(elevation, turbidity, SOLAR_CONSTANT * orbit, thinning)
                })
            }
            Self::Solis => {
                let climb = altitude - context.atmosphere_altitude.unwrap_or(altitude);
                let thinning = (-climb / SCALE_HEIGHT).exp();
                let or_usual = |column: Option<_>, usual| {
                    column.unwrap_or_else(|| vec![usual; track.time.len()])
                };
                let water = given(atmosphere.precipitable_water, "precipitable_water");
                map_rows!([
                    elevation = sun.elevation,
                    orbit = track.orbit,
                    pressure = spread(block.pressure_ratio()),
                    aerosol = or_usual(given(atmosphere.aod700, "aod700"), USUAL_AEROSOL_DEPTH),
                    water = or_usual(water, USUAL_WATER_CM),
                ] => {
                    let sine = refracted(elevation, pressure).1;
                    let extra = SOLAR_CONSTANT * orbit;
                    solis::irradiance(sine, aerosol * thinning, water * thinning, pressure, extra)
                })
            }
            Self::ThrelkeldJordan => {
                let to_local = context.site.longitude / 360.0 * DAY;
                let day = crate::sun::calendar::by_day(&track.time, to_local, |date| {
                    date.day_of_year as f64
                });
                map_rows!([sine = sun.sin_elevation, day = day] => {
                    threlkeld_jordan::irradiance(sine, day)
                })
            }
        }
    }
}

/// The mean over each row of its fine pieces, which count only while the sun is up.
fn sunlit_means(block: &Block, sky: Components) -> Components {
    let sunlit = &block.fine_sun().1.sunlit;
    sky.map(|values| sunlit_mean(values, sunlit, sunlit.len() / block.rows().max(1)))
}

fn sunlit_mean(mut values: Vec<f64>, sunlit: &[f64], pieces: usize) -> Vec<f64> {
    for (value, &part) in values.iter_mut().zip(sunlit) {
        *value = if part > 0.0 { *value * part } else { 0.0 };
    }
    match pieces {
        0 | 1 => values,
        _ => values.chunks(pieces).map(|row| row.iter().sum::<f64>() / pieces as f64).collect(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sun::airmass::RADIANS;

    /// `expected` is GHI, DNI and DHI for each row, as the sources print them.
    fn assert_sky([ghi, dhi, dni]: Components, expected: &[[f64; 3]]) {
        for (row, expected) in expected.iter().enumerate() {
            for (value, expected) in [ghi[row], dni[row], dhi[row]].iter().zip(expected) {
                assert!((value - expected).abs() < 0.006, "{value} is not {expected}");
            }
        }
    }

    #[test]
    fn esra_check_values() {
        for (elevation, turbidity, altitude, expected) in [
            (30.0, 3.0, 0.0, [490.39, 801.19, 89.80]),
            (60.0, 2.0, 0.0, [1001.14, 1080.54, 65.36]),
            (10.0, 7.0, 1000.0, [104.92, 138.53, 80.86]),
        ] {
            let sky = map_rows!([h = [elevation], t = [turbidity], extra = [1367.0]] => {
                esra::irradiance(h, t, extra, height_factor(altitude))
            });
            assert_sky(sky, &[expected]);
        }
    }

    #[test]
    fn solis_check_values() {
        let sky = map_rows!([
            h = [30.0, 60.0],
            aerosol = [0.1, 0.03],
            water = [1.0, 2.0],
            pressure = [1.0, 90_000.0 / 101_325.0],
        ] => solis::irradiance((h * RADIANS).sin(), aerosol, water, pressure, h.constant(1367.0)));
        assert_sky(sky, &[[477.93, 781.28, 94.09], [924.86, 981.22, 72.19]]);
    }

    #[test]
    fn ineichen_check_values() {
        for (elevation, airmass, turbidity, altitude, expected) in [
            (30.0, 1.99429, 3.0, 0.0, [470.66, 789.54, 75.89]),
            (60.0, 1.02359, 2.0, 1000.0, [978.24, 1054.65, 64.89]),
        ] {
            let height = ineichen::Height::new(altitude);
            let sky = map_rows!([h = [elevation], m = [airmass], t = [turbidity]] => {
                ineichen::irradiance((h * RADIANS).sin(), m, t, h.constant(1367.0), height)
            });
            assert_sky(sky, &[expected]);
        }
    }

    #[test]
    fn threlkeld_jordan_check_values() {
        let sky = map_rows!([h = [30.0, 60.0], day = [1.0, 172.0]] => {
            threlkeld_jordan::irradiance((h * RADIANS).sin(), day)
        });
        assert_sky(sky, &[[519.08, 934.68, 51.74], [854.45, 855.43, 113.62]]);
    }
}
