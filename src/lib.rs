//! The core of skysplit.
