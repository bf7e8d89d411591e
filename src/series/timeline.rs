//! A run of intervals, with everything about them that holds for any place.

use std::ops::Range;
use std::sync::OnceLock;

use super::{Stamps, Step};
use crate::sun::{Ephemeris, HOUR, Track};

/// The longest interval over which the declination may be taken as drifting in a straight line.
const GEOMETRY_PIECE: f64 = 65.0 * 60.0;
/// The longest interval whose mean clear sky is that of its middle, to a few tenths of a W/m².
const CLEAR_SKY_PIECE: f64 = 15.0 * 60.0;
/// How far, in steps, a stamp may stray and still be adjacent.
const ADJACENCY: f64 = 0.25;

pub struct Timeline<'a> {
    pub ephemeris: &'a Ephemeris,
    /// The sun in the middle of each row.
    pub rows: Track,
    /// Seconds between adjacent rows.
    pub step: f64,
    /// Seconds in the longest row; 0 for instants.
    pub longest: f64,
    lengths: Vec<f64>,
    geometry_pieces: OnceLock<Track>,
    clear_sky_pieces: OnceLock<Track>,
}

impl<'a> Timeline<'a> {
    pub fn new(stamps: &Stamps, rows: Range<usize>, ephemeris: &'a Ephemeris) -> Self {
        let lengths = match stamps.step {
            Step::Month => rows.clone().map(|row| stamps.length(row)).collect(),
            Step::Seconds(_) => vec![stamps.longest(); rows.len()],
        };
        Timeline {
            ephemeris,
            rows: ephemeris.track(stamps.middles(rows), lengths.iter().copied()),
            step: stamps.step.seconds(),
            longest: stamps.longest(),
            lengths,
            geometry_pieces: OnceLock::new(),
            clear_sky_pieces: OnceLock::new(),
        }
    }

    /// The most pieces into which a row of this length is ever cut.
    pub(super) fn pieces_per_row(length: f64) -> usize {
        ((length / CLEAR_SKY_PIECE).ceil() as usize).max(1)
    }

    /// Whether rows are means over days or months, which have rules of their own.
    pub fn is_daily_or_longer(&self) -> bool {
        self.longest >= 23.0 * HOUR
    }

    /// Whether `row` is the interval right after the row before it.
    #[inline]
    pub fn follows_on(&self, row: usize) -> bool {
        let time = &self.rows.time;
        (1..time.len()).contains(&row) && time[row] - time[row - 1] <= (1.0 + ADJACENCY) * self.step
    }

    /// Each row cut into equal pieces short enough for the geometry; `None` if it already is.
    pub fn geometry_pieces(&self) -> Option<&Track> {
        self.pieces(&self.geometry_pieces, GEOMETRY_PIECE)
    }

    /// Likewise, short enough for whatever is taken in the middle of a piece, as clear skies are.
    pub fn fine_pieces(&self) -> Option<&Track> {
        self.pieces(&self.clear_sky_pieces, CLEAR_SKY_PIECE)
    }

    fn pieces<'t>(&self, cache: &'t OnceLock<Track>, longest: f64) -> Option<&'t Track> {
        let count = (self.longest / longest).ceil() as usize;
        let cut = || {
            let places = || (0..count).map(|piece| (piece as f64 + 0.5) / count as f64 - 0.5);
            let rows = self.rows.time.iter().zip(&self.lengths);
            let times =
                rows.flat_map(|(middle, length)| places().map(move |x| middle + x * length));
            let lengths = self.lengths.iter().map(|length| length / count as f64);
            let lengths = lengths.flat_map(|length| std::iter::repeat_n(length, count));
            self.ephemeris.track(times.collect(), lengths)
        };
        (count > 1).then(|| cache.get_or_init(cut))
    }
}
