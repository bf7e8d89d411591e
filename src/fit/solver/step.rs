//! The step that minimises a quadratic model within a box.

use crate::fit::linear::{Cholesky, Matrix, Vector, times};

/// The x that minimises gradientᵀx + ½ xᵀ curvature x, with each entry within its `room`, by the
/// method of active sets. An entry that ends on an edge equals it exactly. `room` holds 0, and is
/// empty if there are no bounds.
pub fn bounded_step(curvature: &Matrix, gradient: &Vector, room: &[(f64, f64)]) -> Option<Vector> {
    if room.is_empty() {
        return Some(Cholesky::new(curvature, 0.0)?.solve(gradient.mapv(|slope| -slope).view()));
    }
    let size = gradient.len();
    let (mut step, mut is_active) = (Vector::zeros(size), vec![false; size]);
    // Each pass reaches an edge or leaves one. The limit guards against rounding going in circles.
    for _ in 0..4 * size + 4 {
        let downhill = -(times(curvature.view(), step.view()) + gradient);
        let reduced = Matrix::from_shape_fn((size, size), |(i, j)| {
            if is_active[i] || is_active[j] { 0.0 } else { curvature[(i, j)] }
        });
        let direction = Cholesky::new(&reduced, 0.0)?.solve(downhill.view());
        let edge = |i: usize| if direction[i] < 0.0 { room[i].0 } else { room[i].1 };
        let first_edge = (0..size)
            .filter(|&i| direction[i] != 0.0)
            .map(|i| (i, (edge(i) - step[i]) / direction[i]))
            .filter(|&(_, length)| length < 1.0)
            .min_by(|a, b| a.1.total_cmp(&b.1));
        if let Some((index, length)) = first_edge {
            step.scaled_add(length.max(0.0), &direction);
            (step[index], is_active[index]) = (edge(index), true);
            continue;
        }
        step.scaled_add(1.0, &direction);
        let slopes = times(curvature.view(), step.view()) + gradient;
        let pulls_inward =
            |i: usize| if slopes[i] < 0.0 { step[i] < room[i].1 } else { step[i] > room[i].0 };
        match (0..size).find(|&i| is_active[i] && slopes[i] != 0.0 && pulls_inward(i)) {
            Some(index) => is_active[index] = false,
            None => break,
        }
    }
    Some(step)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(3), ..Default::default() })]

        #[test]
        fn the_step_meets_the_conditions_of_a_bounded_minimum(
            entries in prop::collection::vec(-1.0..1.0f64, 40),
            gradient in prop::collection::vec(-3.0..3.0f64, 5),
            room in prop::collection::vec((-1.0..0.5f64, -0.5..1.0f64), 5),
        ) {
            let design = Matrix::from_shape_vec((8, 5), entries).unwrap();
            let (curvature, gradient) = (design.t().dot(&design), Vector::from(gradient));
            let room: Vec<_> = room.iter().map(|(low, high)| (low.min(0.0), high.max(0.0))).collect();
            let step = bounded_step(&curvature, &gradient, &room).unwrap();
            let slopes = curvature.dot(&step) + gradient;
            for ((&x, slope), (low, high)) in step.iter().zip(slopes).zip(room) {
                prop_assert!(low <= x && x <= high);
                prop_assert!((x == low || slope < 1e-9) && (x == high || slope > -1e-9));
            }
        }
    }
}
