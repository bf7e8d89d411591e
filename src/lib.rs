//! The core of skysplit: the sun, clear skies, predictors, models, fits and scores.
//!
//! Data flows one way. A [`series::Series`] is cut into [`series::Block`]s, each block computes the
//! [`predictors`] that a [`model::Set`] asks for, and [`separation`] turns the model's value into
//! components. The Rust interface is internal: the stable one is the Python package.
//!
//! The modules stand in layers, whose order `tests/layers.rs` lists and holds.

#![forbid(unsafe_code)]

pub mod catalogue;
pub mod clearsky;
pub mod diagnose;
pub mod error;
pub mod fit;
pub mod flag;
pub mod gate;
pub mod grid;
mod messages;
pub mod metrics;
pub mod model;
pub mod plane;
pub mod predictors;
pub mod quality;
pub mod resample;
pub mod separation;
pub mod series;
pub mod shadowband;
pub mod simd;
pub mod sun;
pub mod task;
