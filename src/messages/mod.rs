//! The words for each error, with its cure. They name the Python package's keywords.

mod diagnose;
mod expression;
mod fit;
mod model;
mod quality;
mod separation;
mod sun;
mod task;
