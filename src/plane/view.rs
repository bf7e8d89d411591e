//! All that geometry says about a plane in each row, integrated along the sun's course.

use std::f64::consts::PI;

use super::mount::{Mount, Turn, Vector, dot};
use super::terrain::Terrain;
use crate::series::Block;
use crate::simd::map_rows;
use crate::sun::airmass::kasten_young;
use crate::sun::{DAY, Horizon, SOLAR_CONSTANT};

/// A plane in its surroundings.
#[derive(Clone, Debug)]
pub struct Surface {
    mount: Mount,
    albedo: f64,
    terrain: Terrain,
}

/// A row's geometry. What concerns the beam is a mean over the time in which the terrain does not
/// hide the sun, weighted by [`beam_course`]. It is 0 if there is no such time.
#[derive(Clone, Copy, Debug, Default)]
pub struct View {
    /// The cosine of the angle of incidence, taken as 0 behind the plane.
    pub incidence: f64,
    /// The cosine of the zenith angle, as the beam weights it.
    pub beam_cos_zenith: f64,
    /// Its plain mean over the sunlit time, by which the components add up.
    pub cos_zenith: f64,
    /// The share of the row with the sun above the horizontal.
    pub sunlit: f64,
    /// The share of that time in which the terrain does not hide it.
    pub unshaded: f64,
    /// What the plane gets of a uniform sky, over what the horizontal gets.
    pub dome: f64,
    /// Its exposure to the band of sky along the horizon.
    pub band: f64,
    /// What the ground reflects onto it, over GHI.
    pub ground: f64,
    /// The zenith angle of `beam_cos_zenith`, in radians; of `cos_zenith` for a hidden sun.
    pub zenith: f64,
    /// Kasten and Young's, at `zenith` and at sea level.
    pub airmass: f64,
    /// Extraterrestrial normal irradiance, in W/m².
    pub dni_extra: f64,
    pub is_daily_or_longer: bool,
}

/// A part of a row, short enough for the sun to be taken as standing still.
struct Piece {
    sun: Vector,
    sunlit: f64,
    hidden: f64,
}

/// The usual DNI within a row of so many seconds, up to a factor.
///
/// Over minutes it is that of a clear sky, which has half its strength with the sun 6° up. Over a
/// day it falls faster, since clouds hide a low sun more often than a high one.
pub fn beam_course(cos_zenith: f64, seconds: f64) -> f64 {
    cos_zenith / (cos_zenith + 0.11 + 0.9 * seconds.min(DAY) / DAY)
}

impl Surface {
    pub fn new(mount: Mount, albedo: f64, horizon: Option<&Horizon>) -> Surface {
        Surface { mount, albedo, terrain: Terrain::new(&mount, horizon) }
    }

    /// The view in each of the block's own rows.
    pub fn views(&self, block: &Block) -> Vec<View> {
        let ((track, sun), site) = (block.fine_sun(), &block.context.site);
        let count = track.time.len() / block.rows().max(1);
        let own = || block.own.start * count..block.own.end * count;
        let (sin_latitude, cos_latitude) = site.latitude.to_radians().sin_cos();
        let [east, north] = map_rows!([
            angle = sun.hour_angle[own()],
            sin = track.sin_declination[own()],
            cos = track.cos_declination[own()],
        ] => [-cos * angle.sin(), sin * cos_latitude - cos * sin_latitude * angle.cos()]);
        let shade = block.context.horizon.as_ref().map(|horizon| horizon.shade(track, sun, site));
        let (first, albedos) = (own().start, block.input("albedo"));
        let piece = |piece: usize| Piece {
            sun: [east[piece - first], north[piece - first], sun.cos_zenith[piece]],
            sunlit: sun.sunlit[piece],
            hidden: shade.as_ref().map_or(0.0, |shade| shade.time[piece]),
        };
        let (cos_zenith, orbit) = (&block.sun().cos_zenith, &block.timeline.rows.orbit);
        let view = |row: usize| {
            let measured = albedos.map(|all| all[row]).filter(|own| (0.0..=1.0).contains(own));
            let pieces = (row * count..(row + 1) * count).map(piece);
            View {
                cos_zenith: cos_zenith[row],
                dni_extra: SOLAR_CONSTANT * orbit[row],
                is_daily_or_longer: block.timeline.is_daily_or_longer(),
                ..self.integrate(pieces, block.timeline.longest, measured.unwrap_or(self.albedo))
            }
        };
        let mut views: Vec<View> = block.own.clone().map(view).collect();
        add_zenith(&mut views);
        views
    }

    fn integrate(
        &self,
        pieces: impl ExactSizeIterator<Item = Piece>,
        seconds: f64,
        albedo: f64,
    ) -> View {
        let count = pieces.len() as f64;
        let (mut sum, mut beam, mut light) = (View::default(), 0.0, 0.0);
        for Piece { sun, sunlit, hidden } in pieces.filter(|piece| piece.sunlit > 0.0) {
            let turn = self.mount.turn(sun);
            let normal = self.mount.normal(turn);
            let unshaded = sunlit * (1.0 - hidden);
            let weight = unshaded * beam_course(sun[2], seconds);
            beam += weight;
            sum.incidence += weight * dot(normal, sun).max(0.0);
            sum.beam_cos_zenith += weight * sun[2];
            sum.sunlit += sunlit;
            sum.unshaded += unshaded;

            let (openness, weight) = (self.terrain.openness(turn, normal), sunlit * sun[2]);
            light += weight;
            sum.dome += weight * openness.dome;
            sum.band += weight * openness.band;
        }
        if light <= 0.0 {
            let dome = self.terrain.openness(Turn::NONE, self.mount.normal(Turn::NONE)).dome;
            return View { dome, ground: albedo * (1.0 - dome).max(0.0), ..View::default() };
        }
        let (per_beam, per_light) = (if beam > 0.0 { 1.0 / beam } else { 0.0 }, 1.0 / light);
        View {
            incidence: sum.incidence * per_beam,
            beam_cos_zenith: sum.beam_cos_zenith * per_beam,
            sunlit: sum.sunlit / count,
            unshaded: sum.unshaded / sum.sunlit,
            dome: sum.dome * per_light,
            band: sum.band * per_light,
            ground: albedo * (1.0 - sum.dome * per_light).max(0.0),
            ..View::default()
        }
    }
}

fn add_zenith(views: &mut [View]) {
    let is_day = |view: &&mut View| view.sunlit > 0.0;
    let cosine = |view: &mut View| match view.beam_cos_zenith {
        0.0 => view.cos_zenith,
        weighted => weighted,
    };
    let cosines: Vec<f64> = views.iter_mut().filter(is_day).map(cosine).collect();
    let [zenith, airmass] = map_rows!([cosine = cosines] => {
        let zenith = cosine.acos();
        [zenith, kasten_young((90.0 - zenith * (180.0 / PI), cosine))]
    });
    for (place, view) in views.iter_mut().filter(is_day).enumerate() {
        (view.zenith, view.airmass) = (zenith[place], airmass[place]);
    }
}

impl View {
    /// The mean DNI that the weighted geometry goes with.
    ///
    /// A pyrheliometer's mean is that already. A DNI that was worked out from the horizontal beam
    /// is higher at low sun, since it assumes a steady beam. The horizontal beam tells them apart.
    /// Over a day the two differ too much, and the horizontal beam alone counts.
    pub fn beam(&self, horizontal_beam: f64, dni: f64) -> f64 {
        if self.beam_cos_zenith <= 0.0 {
            return 0.0;
        }
        if self.is_daily_or_longer {
            return horizontal_beam.max(0.0) / self.beam_cos_zenith;
        }
        let if_worked_out = dni * self.cos_zenith;
        let if_measured = dni * self.beam_cos_zenith;
        let (least, most) = (if_worked_out.min(if_measured), if_worked_out.max(if_measured));
        let beam = horizontal_beam.max(least).min(most) / self.beam_cos_zenith;
        if self.unshaded < 1.0 { beam.min(self.strongest_beam()) } else { beam }
    }

    /// The mean DNI that the row would have without an atmosphere.
    pub fn strongest_beam(&self) -> f64 {
        self.dni_extra * self.sunlit * self.unshaded
    }
}
