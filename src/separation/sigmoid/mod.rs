//! Models built on one smooth curve that falls from overcast to clear.

pub mod abreu;
pub mod engerer;
pub mod logistic;
pub mod ruiz_arias;
