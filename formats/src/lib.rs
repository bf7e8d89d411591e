//! The TOML files of skysplit, as plain data.
//!
//! serde's readers and writers are long to optimise and seldom run. In a crate of their own they
//! can be left unoptimised. The core checks what the data mean.

#![forbid(unsafe_code)]

pub mod multiscale;
pub mod sets;
