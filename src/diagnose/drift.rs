//! A sensor whose sensitivity changes little by little, as it ages or gathers dirt.

use std::ops::Range;

use super::clear_days::ClearDay;
use super::closure::{compared, ratio};
use super::hours::{Day, Parts};
use crate::gate::statistics::median;

/// The days are pooled into at most so many points, each of at least so many days.
const MOST_POINTS: i64 = 150;
const SHORTEST_POOL: i64 = 3;
/// Degrees. Under a sun that stays lower, models of the clear sky are too far apart.
const HIGH_SUN: f64 = 25.0;
/// The level of clear days to which a ramp must fall. One that ends higher is the melting of snow.
const DIM: f64 = 0.97;

/// What a ramp must come to.
struct Rule {
    least_change: f64,
    fewest_days: f64,
    fewest_points: usize,
    /// The share of the variance that its line explains.
    least_explained: f64,
}

/// The seasons move the closure of sound sensors by 3%, through their cosine error and temperature.
const BY_CLOSURE: Rule =
    Rule { least_change: 0.05, fewest_days: 17.0, fewest_points: 6, least_explained: 0.8 };
/// They move the level of clear days by up to 9%, through haze and snow.
const BY_CLEAR_SKY: Rule =
    Rule { least_change: 0.12, fewest_days: 25.0, fewest_points: 7, least_explained: 0.7 };

pub struct Drift {
    pub days: Range<usize>,
    pub column: &'static str,
    /// Of the sensor's reading, from the first day to the last: −0.1 for a loss of a tenth.
    pub change: f64,
    /// Whether the other two sensors bear it out, and not just a model of the clear sky.
    pub by_closure: bool,
}

/// GHI over the sum of its parts in a day's sunshine; NaN with under two hours of it.
pub fn sunny_ratio(day: &Day) -> f64 {
    let is_bright = |parts: &Parts| parts.beam > 2.0 * parts.dhi;
    let hours = compared(day).filter(|(_, parts)| is_bright(parts)).count();
    if hours >= 2 { ratio([day], is_bright) } else { f64::NAN }
}

pub fn drifts(days: &[Day], clear: &[Option<ClearDay>]) -> Vec<Drift> {
    let mut found = Vec::new();
    for (span, change) in ramps(&pooled(days, |day| sunny_ratio(&days[day])), &BY_CLOSURE) {
        // Under cloud there is no beam, so a drift that shows there too is the global sensor's.
        let (within, third) = (&days[span.clone()], span.len() / 3);
        let under_cloud = |days: &[Day]| ratio(days, |parts| parts.beam < 0.1 * parts.sum());
        let cloudy = under_cloud(&within[span.len() - third..]) / under_cloud(&within[..third]);
        // With no cloud to tell, it is the sensor that would have lost light.
        let is_global = if cloudy.is_nan() { change < 0.0 } else { (cloudy - 1.0) / change > 0.33 };
        let (column, change) =
            if is_global { ("ghi", change) } else { ("dni", 1.0 / (1.0 + change) - 1.0) };
        found.push(Drift { days: span, column, change, by_closure: true });
    }

    let has_high_sun = |day: usize| days[day].hours.iter().any(|hour| hour.elevation > HIGH_SUN);
    let level =
        |day: usize| clear[day].filter(|_| has_high_sun(day)).map_or(f64::NAN, |it| it.level);
    for (span, change) in ramps(&pooled(days, level), &BY_CLEAR_SKY) {
        let overlaps = |other: &Drift| other.days.start < span.end && span.start < other.days.end;
        // The model's turbidity has seasons of its own, so the plain clearness must fall too.
        let usual =
            |days: &[Option<ClearDay>]| median(days.iter().flatten().map(|it| it.clearness));
        let (within, third) = (&clear[span.clone()], span.len() / 3);
        let ends = usual(&within[..third]).zip(usual(&within[span.len() - third..]));
        let falls = ends.is_some_and(|(first, last)| last / first - 1.0 < 0.4 * change);
        let ends_low = median((span.end - third..span.end).map(level)).is_some_and(|it| it < DIM);
        if change < 0.0 && falls && ends_low && !found.iter().any(overlaps) {
            found.push(Drift { days: span, column: "ghi", change, by_closure: false });
        }
    }
    found
}

/// The median of some days.
struct Point {
    days: Range<usize>,
    time: f64,
    value: f64,
}

fn pooled(days: &[Day], value: impl Fn(usize) -> f64) -> Vec<Point> {
    let known: Vec<usize> = (0..days.len()).filter(|&day| value(day).is_finite()).collect();
    let pool = (days.len() as i64 / MOST_POINTS + 1).max(SHORTEST_POOL);
    let point = |members: &[usize]| {
        Some(Point {
            days: members[0]..members[members.len() - 1] + 1,
            time: median(members.iter().map(|&day| days[day].number as f64))?,
            value: median(members.iter().map(|&day| value(day)))?,
        })
    };
    let pool_of = |day: usize| days[day].number.div_euclid(pool);
    known.chunk_by(|&a, &b| pool_of(a) == pool_of(b)).filter_map(point).collect()
}

/// The days and the relative change of the clearest ramp, and likewise on each side of it.
fn ramps(points: &[Point], rule: &Rule) -> Vec<(Range<usize>, f64)> {
    let spans = (0..points.len())
        .flat_map(|start| (start + rule.fewest_points..=points.len()).map(move |end| start..end));
    let weighed = spans.filter_map(|span| Some((ramp(&points[span.clone()], rule)?, span)));
    let Some(((_, change), span)) = weighed.max_by(|a, b| a.0.0.total_cmp(&b.0.0)) else {
        return Vec::new();
    };
    let mut found = ramps(&points[..span.start], rule);
    found.push((points[span.start].days.start..points[span.end - 1].days.end, change));
    found.extend(ramps(&points[span.end..], rule));
    found
}

/// The sum of squares that a line explains, and its relative change; if it meets the rule and fits
/// clearly better than a sudden step.
fn ramp(points: &[Point], rule: &Rule) -> Option<(f64, f64)> {
    let count = points.len() as f64;
    let sum = |term: &dyn Fn(&Point) -> f64| points.iter().map(term).sum::<f64>();
    let (middle, mean) = (sum(&|p| p.time) / count, sum(&|p| p.value) / count);
    let covariance = sum(&|p| (p.time - middle) * (p.value - mean));
    let slope = covariance / sum(&|p| (p.time - middle).powi(2));
    let (total, explained) = (sum(&|p| (p.value - mean).powi(2)), slope * covariance);

    let (mut excess, mut by_step) = (0.0, 0.0f64);
    for (before, point) in points.iter().enumerate().take(points.len() - 1) {
        let before = (before + 1) as f64;
        excess += point.value - mean;
        by_step = by_step.max(excess * excess * count / (before * (count - before)));
    }
    let (first, last) = (points[0].time, points[points.len() - 1].time);
    let change = slope * (last - first) / (mean + slope * (first - middle));
    // A ramp has half of its points in the middle half of its rise, and a blurred step has few.
    let halfway = mean + slope * ((first + last) / 2.0 - middle);
    let is_halfway = |p: &&Point| (p.value - halfway).abs() < (slope * (last - first)).abs() / 4.0;
    let holds = points.iter().filter(is_halfway).count() as f64 >= count / 3.0
        && last - first >= rule.fewest_days
        && change.abs() >= rule.least_change
        && explained >= rule.least_explained * total
        && total - explained < 0.6 * (total - by_step);
    holds.then_some((explained, change))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(value: impl Fn(f64) -> f64) -> Vec<(Range<usize>, f64)> {
        let point = |at: usize| {
            let time = 3.0 * at as f64;
            Point { days: at..at + 1, time, value: value(time) + 0.002 * (7.0 * time).sin() }
        };
        ramps(&(0..60).map(point).collect::<Vec<_>>(), &BY_CLOSURE)
    }

    #[test]
    fn each_tooth_of_a_saw_is_a_ramp_and_a_step_is_none() {
        let teeth = found(|day| 1.0 - 0.1 * (day % 90.0) / 87.0);
        assert_eq!(teeth.iter().map(|tooth| tooth.0.clone()).collect::<Vec<_>>(), [0..30, 30..60]);
        assert!(teeth.iter().all(|(_, change)| (change + 0.1).abs() < 0.005));
        assert!(found(|day| if day < 80.0 { 1.0 } else { 0.85 }).is_empty());
    }
}
