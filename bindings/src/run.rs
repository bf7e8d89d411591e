//! Runs work on the pool with the GIL released, while the calling thread listens for Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;
use skysplit_core::error::{Error, Result};
use skysplit_core::task::{Task, pool};

use super::errors::exception;

const POLL: Duration = Duration::from_millis(50);

pub fn run<T: Send>(py: Python, work: impl FnOnce(&Task) -> Result<T> + Send) -> PyResult<T> {
    run_with_progress(py, None, work)
}

/// `progress` is called now and then with the units of work done so far.
pub fn run_with_progress<T: Send>(
    py: Python,
    progress: Option<&Py<PyAny>>,
    work: impl FnOnce(&Task) -> Result<T> + Send,
) -> PyResult<T> {
    let (mut work, mut result) = (Some(work), None);
    run_on_pool(py, progress, &mut |task| result = work.take().map(|work| work(task)))?;
    result.unwrap_or(Err(Error::Interrupted)).map_err(exception)
}

/// Not generic, so that it is compiled once and not for each call that Python can make.
fn run_on_pool(
    py: Python,
    progress: Option<&Py<PyAny>>,
    work: &mut (dyn FnMut(&Task) + Send),
) -> PyResult<()> {
    let (pool, task) = (pool().map_err(exception)?, &Task::default());
    let attend = |py: Python| {
        py.check_signals()?;
        progress.map(|report| report.call1(py, (task.done(),))).transpose()
    };
    py.detach(|| {
        // The worker drops the sender when it ends, even by a panic.
        let (sender, receiver) = channel::<()>();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| {
                work(task);
                drop(sender);
            });
            while receiver.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                Python::attach(attend).inspect_err(|_| task.cancel())?;
            }
            Ok(())
        })
    })
}
