//! The types of sky. `training/sky_types.py` writes this file.

use super::mixture::{SkyType, Trend};

#[rustfmt::skip]
pub const TYPES: [SkyType; 8] = [
    SkyType {
        share: 0.2774, correlation: 0.2238,
        beam: Trend::new(0.0079, -0.0089, 0.0136),
        diffuse: Trend::new(0.2432, -0.2305, 0.0939),
        roughness: Trend::new(-1.0526, 0.5652, 1.0789),
    },
    SkyType {
        share: 0.0451, correlation: -0.2886,
        beam: Trend::new(0.0674, -0.0915, 0.0297),
        diffuse: Trend::new(0.4447, -0.5504, 0.1077),
        roughness: Trend::new(-1.4762, 0.4970, 1.1091),
    },
    SkyType {
        share: 0.0700, correlation: 0.0361,
        beam: Trend::new(0.1661, -0.2208, 0.0579),
        diffuse: Trend::new(0.4048, -0.4024, 0.0723),
        roughness: Trend::new(-1.2074, 0.5870, 0.9919),
    },
    SkyType {
        share: 0.0813, correlation: -0.2841,
        beam: Trend::new(0.3869, -0.5704, 0.0900),
        diffuse: Trend::new(0.3734, -0.3954, 0.0715),
        roughness: Trend::new(-1.6999, 0.4886, 1.1238),
    },
    SkyType {
        share: 0.0741, correlation: -0.4334,
        beam: Trend::new(0.5174, -0.2283, 0.1694),
        diffuse: Trend::new(0.2643, 0.0308, 0.0805),
        roughness: Trend::new(-0.9091, 0.6459, 0.8868),
    },
    SkyType {
        share: 0.1204, correlation: -0.7896,
        beam: Trend::new(0.7089, -0.9805, 0.0922),
        diffuse: Trend::new(0.1978, 0.0495, 0.0562),
        roughness: Trend::new(-2.1566, 0.5321, 0.9879),
    },
    SkyType {
        share: 0.0969, correlation: -0.6420,
        beam: Trend::new(0.7697, -0.6258, 0.0716),
        diffuse: Trend::new(0.1356, 0.1083, 0.0405),
        roughness: Trend::new(-1.4775, 0.6608, 1.0545),
    },
    SkyType {
        share: 0.2346, correlation: -0.6468,
        beam: Trend::new(0.8282, -0.3632, 0.0568),
        diffuse: Trend::new(0.0694, 0.1770, 0.0267),
        roughness: Trend::new(-2.4589, 0.4360, 0.9688),
    },
];
