//! What `training/multiscale` writes. These files are built in, and the tests load each.

use serde::Deserialize;

/// A small network, or a few whose outputs are averaged.
#[derive(Deserialize)]
pub struct Network {
    /// The factor on the spreads that gives each level of interval, at even steps of
    /// −ln(1 − level).
    pub widths: Vec<f64>,
    /// The spread of the base model's diffuse fraction.
    pub base_spread: f64,
    /// The novelty up to which the network answers alone.
    #[serde(default)]
    pub free_novelty: f64,
    pub input: Vec<Input>,
    pub member: Vec<Member>,
}

/// An input's mean and standard deviation in training, and the range that it covered.
#[derive(Deserialize)]
pub struct Input {
    pub name: String,
    pub mean: f32,
    pub deviation: f32,
    pub least: f32,
    pub greatest: f32,
}

#[derive(Deserialize)]
pub struct Member {
    pub layer: Vec<Layer>,
}

#[derive(Deserialize)]
pub struct Layer {
    /// A row for each unit: its bias, then its weights.
    pub units: Vec<Vec<f32>>,
}

impl Network {
    pub fn from_toml(text: &str) -> Network {
        toml::from_str(text).expect("the tests load every built-in network")
    }
}

/// How far the ground's readings lie from a split of a satellite's or a reanalysis' GHI.
#[derive(Deserialize)]
pub struct ModelledSpreads {
    pub widths: Vec<f64>,
    /// At even steps of the estimated diffuse fraction, from 0 to 1.
    pub below: Vec<f64>,
    pub above: Vec<f64>,
}

impl ModelledSpreads {
    pub fn from_toml(text: &str) -> ModelledSpreads {
        toml::from_str(text).expect("the tests load this table")
    }
}
