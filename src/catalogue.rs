//! Every model, every published set of its coefficients, and every predictor.

use std::sync::LazyLock;

use crate::error::Result;
use crate::model::{Family, Handle, Model, Set};
use crate::predictors::{AZIMUTH, DHI_BAND, DNI_CLEAR, GHI, SHADED_FRACTION, STANDARD};
use crate::series::Predictor;
use crate::{separation, shadowband};

fn families() -> impl Iterator<Item = &'static Family> {
    separation::FAMILIES.iter().chain(shadowband::FAMILIES).copied()
}

/// The models that are written in Rust.
fn models() -> impl Iterator<Item = &'static dyn Model> {
    families().flat_map(|family| family.models).copied()
}

/// A set of each model that is only a formula.
fn formulas() -> &'static [Set] {
    static FORMULAS: LazyLock<Vec<Set>> = LazyLock::new(|| {
        let sets = Set::all_from_toml(include_str!("catalogue.toml"), &[], &predictors());
        let published = |set: Set| Set { model: set.model.published(), ..set };
        sets.expect("the tests load every built-in set").into_iter().map(published).collect()
    });
    &FORMULAS
}

/// Those of separation models come first.
pub fn sets() -> &'static [Set] {
    static SETS: LazyLock<Vec<Set>> = LazyLock::new(|| {
        let read =
            |families: &[&Family]| families.iter().flat_map(|family| family.read()).collect();
        [read(separation::FAMILIES), formulas().to_vec(), read(shadowband::FAMILIES)].concat()
    });
    &SETS
}

/// The set named `model:set`.
pub fn find(full_name: &str) -> Option<&'static Set> {
    let (model, name) = full_name.split_once(':')?;
    sets().iter().find(|set| set.model.spec().name == model && set.name == name)
}

/// Every set in the text of a saved file.
pub fn load(text: &str) -> Result<Vec<Set>> {
    let of_formulas = formulas().iter().map(|set| set.model.clone());
    let models: Vec<Handle> = models().map(Handle::Compiled).chain(of_formulas).collect();
    Set::all_from_toml(text, &models, &predictors())
}

/// Every predictor: the standard ones, then those that models add.
pub fn predictors() -> Vec<&'static Predictor> {
    let mut all = STANDARD.to_vec();
    let of_models = models().flat_map(|model| model.spec().predictors);
    for predictor in
        [&GHI, &DHI_BAND, &DNI_CLEAR, &AZIMUTH, &SHADED_FRACTION].iter().chain(of_models)
    {
        if all.iter().all(|known| known.name != predictor.name) {
            all.push(predictor);
        }
    }
    all
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::model::Parameters;
    use crate::series::Step;
    use crate::sun::DAY;

    const ROWS: usize = 203;

    fn plausible(predictor: &str, random: &mut ChaCha8Rng) -> f64 {
        random.random_range(match predictor {
            "elevation" => 5.0..85.0,
            "isotropic_factor" => 1.02..1.16,
            "band_angle" => 0.15..0.24,
            "airmass" => 1.0..9.0,
            "solar_time" => 6.0..18.0,
            "sunset_angle" => 60.0..120.0,
            "ghi_extra" | "ghi_clear" => 500.0..1000.0,
            "clear_sky_index" => 0.6..1.5,
            _ => 0.02..0.98,
        })
    }

    #[test]
    fn every_model_has_a_set_and_no_name_stands_twice() {
        for model in models() {
            assert!(sets().iter().any(|set| set.model.spec().name == model.spec().name));
        }
        for set in sets() {
            assert!(std::ptr::eq(find(&set.full_name()).unwrap(), set), "{}", set.full_name());
        }
    }

    #[test]
    fn every_gradient_matches_finite_differences() {
        let mut random = ChaCha8Rng::seed_from_u64(4);
        for set in sets() {
            let mut column = |name| (0..ROWS).map(|_| plausible(name, &mut random)).collect();
            let columns: Vec<Vec<f64>> =
                set.model.spec().predictors.iter().map(|p| column(p.name)).collect();
            let x: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
            let wanted: Vec<usize> = (0..set.coefficients.len()).rev().collect();
            let (mut values, mut slopes) = (vec![0.0; ROWS], vec![0.0; ROWS * wanted.len()]);
            set.model.differentiate(set.parameters(), &x, &wanted, &mut values, &mut slopes);

            let nudged = |index: Option<usize>, by: f64| {
                let mut coefficients = set.coefficients.clone();
                index.inspect(|&index| coefficients[index] += by);
                let mut values = vec![0.0; ROWS];
                let parameters = Parameters { coefficients: &coefficients, ..set.parameters() };
                set.model.evaluate(parameters, &x, &mut values);
                values
            };
            assert_eq!(values, nudged(None, 0.0), "{}", set.full_name());
            for (&index, slopes) in wanted.iter().zip(slopes.chunks(ROWS)) {
                let (above, below) = (nudged(Some(index), 1e-7), nudged(Some(index), -1e-7));
                for (row, slope) in slopes.iter().enumerate() {
                    let numeric = (above[row] - below[row]) / 2e-7;
                    assert!(
                        (slope - numeric).abs() < 1e-5 * numeric.abs().max(1.0),
                        "{} coefficient {index}: {slope} against {numeric}",
                        set.full_name()
                    );
                }
            }
        }
    }

    fn brl() -> Set {
        find("brl:original").unwrap().clone()
    }

    #[test]
    fn a_file_cut_short_never_loads() {
        let text = brl().to_toml().unwrap();
        let text = text.trim_end();
        for end in (0..text.len()).filter(|&end| text.is_char_boundary(end)) {
            assert!(load(&text[..end]).is_err(), "loaded: {}", &text[..end]);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..Default::default() })]

        #[test]
        fn numbers_and_text_come_back_bit_for_bit(
            coefficients in prop::collection::vec(any::<f64>(), 6),
            name in any::<String>(),
            seconds in prop_oneof![0.0..1e6f64, Just(60.0), Just(5400.0), Just(DAY)],
        ) {
            let set = Set { coefficients, name, step: Step::Seconds(seconds), ..brl() };
            let back = load(&set.to_toml().unwrap()).unwrap().remove(0);
            let bits = |set: &Set| set.coefficients.iter().map(|c| c.to_bits()).collect::<Vec<_>>();
            prop_assert_eq!(bits(&back), bits(&set));
            prop_assert_eq!((back.name, back.step), (set.name, set.step));
        }
    }
}
