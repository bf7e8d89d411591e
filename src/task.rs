//! The thread pool, and the handle through which long work is watched and stopped.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use rayon_core::{ThreadPool, ThreadPoolBuildError, ThreadPoolBuilder};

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

/// Does `work` on each job in parallel, and gives the results in the order of the jobs.
pub fn in_parallel<J: Send, T: Send>(
    jobs: impl IntoIterator<Item = J>,
    work: impl Fn(J) -> T + Sync,
) -> Vec<T> {
    let slots: Vec<_> = jobs.into_iter().map(|job| Mutex::new((Some(job), None))).collect();
    for_each_index(0..slots.len(), &|index| {
        // No two threads get one index, so none ever waits here.
        let (job, result) = &mut *slots[index].lock().unwrap_or_else(PoisonError::into_inner);
        *result = job.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// Not generic, so that it is compiled once. An idle thread takes over half of what is left.
fn for_each_index(indices: Range<usize>, work: &(dyn Fn(usize) + Sync)) {
    if indices.len() < 2 {
        return indices.for_each(work);
    }
    let middle = indices.start.midpoint(indices.end);
    rayon_core::join(
        || for_each_index(indices.start..middle, work),
        || for_each_index(middle..indices.end, work),
    );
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_job_is_done_once_and_results_keep_their_order() {
        let mut visits = [0; 1000];
        let results = in_parallel(visits.iter_mut().enumerate(), |(index, visits)| {
            *visits += 1;
            index
        });
        assert!(results.into_iter().eq(0..1000));
        assert_eq!(visits, [1; 1000]);
    }
}
