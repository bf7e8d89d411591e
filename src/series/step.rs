//! The usual distance between stamps, despite gaps and wobble.

/// Distances within this ratio count as the same step: 59 and 61 minutes, or 28 and 31 days.
const WOBBLE: f64 = 1.12;

#[derive(Debug, PartialEq)]
pub struct Spacing {
    /// The commonest distance in ticks, the shorter on a tie.
    pub usual: i64,
    pub shortest: i64,
}

/// `None` unless there are two or more stamps, strictly rising.
pub fn spacing(ticks: &[i64]) -> Option<Spacing> {
    let distances = || ticks.windows(2).map(|pair| pair[1].saturating_sub(pair[0]));
    let candidate = distances().nth(ticks.len().saturating_sub(2) / 2)?;
    let (shortest, matches) = distances().fold((i64::MAX, 0), |(shortest, matches), distance| {
        (shortest.min(distance), matches + usize::from(distance == candidate))
    });
    if shortest <= 0 {
        return None;
    }
    if 2 * matches >= ticks.len() {
        return Some(Spacing { usual: candidate, shortest });
    }

    let mut sorted: Vec<i64> = distances().collect();
    sorted.sort_unstable();
    let (mut densest, mut end) = (0..0, 0);
    for start in 0..sorted.len() {
        while end < sorted.len() && sorted[end] as f64 <= sorted[start] as f64 * WOBBLE {
            end += 1;
        }
        if end - start > densest.len() {
            densest = start..end;
        }
    }
    Some(Spacing { usual: sorted[densest.start + (densest.len() - 1) / 2], shortest })
}

/// Rows that are this many in a row, and evenly spaced, are no accident of gaps.
const STEADY_RUN: usize = 6;

/// A distance of at least 1.5 `usual`, and under `longest`, that becomes the step for a while: one
/// that is kept up in runs which make up most of the gaps. The first such, in ticks.
pub fn longer_step(ticks: &[i64], usual: i64, longest: i64) -> Option<i64> {
    let (least, mut first) = (usual.saturating_add(usual / 2), None);
    let (mut gaps, mut gaps_in_runs, mut run, mut before) = (0, 0, 0, 0);
    for pair in ticks.windows(2) {
        let distance = pair[1].saturating_sub(pair[0]);
        if distance >= least && distance < longest {
            let is_even = (distance - before).abs() as f64 <= (WOBBLE - 1.0) * distance as f64;
            (gaps, run) = (gaps + 1, if is_even { run + 1 } else { 1 });
            if run >= STEADY_RUN {
                gaps_in_runs += if run == STEADY_RUN { run } else { 1 };
                first = first.or(Some(distance));
            }
        }
        before = distance;
    }
    first.filter(|_| 2 * gaps_in_runs > gaps)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_longer_step_is_told_from_gaps() {
        let longer = |distances: &[i64]| {
            let ticks: Vec<i64> =
                (0..=distances.len()).map(|n| distances[..n].iter().sum()).collect();
            longer_step(&ticks, 10, 200)
        };
        assert_eq!(longer(&[10, 10, 30, 30, 30, 30, 30, 30, 60, 60]), Some(30));
        assert_eq!(longer(&[10, 30, 30, 30, 10, 30, 30, 30, 10]), None);
        assert_eq!(longer(&[10, 20, 30, 20, 40, 20, 30, 20]), None);
        assert_eq!(longer(&[10, 240, 240, 240, 240, 240, 240, 240]), None);
    }

    #[test]
    fn finds_the_step_through_gaps_and_wobble() {
        let usual = |ticks: &[i64]| spacing(ticks).map(|spacing| spacing.usual);
        assert_eq!(usual(&[0, 60, 120, 600, 660]), Some(60));
        assert_eq!(usual(&[0, 59, 120, 180, 241, 300, 900]), Some(60));
        assert_eq!(usual(&[0, 120, 180]), Some(60));
        assert_eq!(usual(&[0, 60, 180]), Some(60));
        assert_eq!(usual(&[0, 60]), Some(60));
        assert_eq!(usual(&[0, 60, 60]), None);
        assert_eq!(usual(&[60, 0]), None);
        assert_eq!(usual(&[5]), None);
        assert_eq!(usual(&[]), None);
    }
}
