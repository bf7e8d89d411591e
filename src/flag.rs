//! The bits that say what was done to a row. `skysplit.Flag` documents each for users.

pub const MISSING: u16 = 1;
pub const NIGHT: u16 = 1 << 1;
pub const LOW_SUN: u16 = 1 << 2;
pub const SHADED: u16 = 1 << 3;
pub const NEGATIVE: u16 = 1 << 4;
pub const DNI_CAPPED: u16 = 1 << 5;
pub const CLIPPED: u16 = 1 << 6;
pub const ISOTROPIC: u16 = 1 << 7;
pub const ABOVE_GLOBAL: u16 = 1 << 8;
pub const ABOVE_EXTRATERRESTRIAL: u16 = 1 << 9;
pub const EMPTY_CELL: u16 = 1 << 10;
pub const SUNSHINE_ESTIMATED: u16 = 1 << 11;
pub const POLAR: u16 = 1 << 12;
pub const IMPOSSIBLE: u16 = 1 << 13;
pub const UNSETTLED: u16 = 1 << 14;

// Where a value came from. These stand in a station's own column, which is twice as wide.
pub const MADE_GHI: u32 = 1 << 16;
pub const MADE_DHI: u32 = 1 << 17;
pub const MADE_DNI: u32 = 1 << 18;
pub const CLOSURE: u32 = 1 << 19;
pub const SPLIT: u32 = 1 << 20;

/// `bit` where `condition` holds, without a branch.
#[inline(always)]
pub fn when(condition: bool, bit: u16) -> u16 {
    u16::from(condition) * bit
}
