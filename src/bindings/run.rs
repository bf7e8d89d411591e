//! Runs work on the pool with the GIL released, while the calling thread listens for Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use pyo3::prelude::*;

use crate::error::{Error, Result};
use crate::task::{Task, pool};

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
    let (pool, task) = (pool()?, &Task::default());
    let attend = |py: Python| {
        py.check_signals()?;
        progress.map(|report| report.call1(py, (task.done(),))).transpose()
    };
    py.detach(|| {
        let (sender, receiver) = channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work(task))));
            loop {
                match receiver.recv_timeout(POLL) {
                    Ok(result) => return Ok(result?),
                    Err(RecvTimeoutError::Disconnected) => return Err(Error::Interrupted.into()),
                    Err(RecvTimeoutError::Timeout) => {
                        Python::attach(attend).inspect_err(|_| task.cancel())?;
                    }
                }
            }
        })
    })
}
