//! The thread pool, and the handle through which long work is watched and stopped.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

use crate::error::{Cause, Error, Result, refuse};

#[derive(Debug)]
pub enum TaskError {
    NoThreads(ThreadPoolBuildError),
}

impl Cause for TaskError {}

#[derive(Default)]
pub struct Task {
    cancelled: AtomicBool,
    done: AtomicUsize,
}

impl Task {
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Fails once the task is cancelled. Long loops call it between their steps.
    pub fn check(&self) -> Result<()> {
        if self.cancelled.load(Ordering::Relaxed) { Err(Error::Interrupted) } else { Ok(()) }
    }

    /// Counts one unit of work, for a progress bar.
    pub fn advance(&self) {
        self.done.fetch_add(1, Ordering::Relaxed);
    }

    pub fn done(&self) -> usize {
        self.done.load(Ordering::Relaxed)
    }
}

/// The one pool that every call shares; `RAYON_NUM_THREADS` sets its size.
///
/// Threads do not survive `fork`, so a child process builds its own in place of rayon's global one.
pub fn pool() -> Result<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let process = std::process::id();
    let slot = || POOL.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, pool)) = slot().filter(|(owner, _)| *owner == process) {
        return Ok(pool);
    }
    // Built outside the lock, which a `fork` at this moment would leave held for ever.
    let built = match ThreadPoolBuilder::new().thread_name(|i| format!("skysplit-{i}")).build() {
        Ok(pool) => pool,
        Err(error) => refuse!(TaskError::NoThreads(error)),
    };
    let mut slot = slot();
    match *slot {
        Some((owner, pool)) if owner == process => Ok(pool),
        _ => Ok(slot.insert((process, Box::leak(Box::new(built)))).1),
    }
}
