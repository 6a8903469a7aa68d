//! Backpressure: keeps workers from making large answers faster than they are printed.
//!
//! A large answer holds its text or its forest until it has been printed. The worker that made it waits for that
//! before it parses again, so there is never more than one for each thread, as the memory limit assumes.

use std::{
    cell::Cell,
    sync::{
        atomic::{AtomicBool, Ordering},
        mpsc::{self, Receiver, RecvTimeoutError, Sender},
    },
    time::Duration,
};

thread_local! {
    static UNPRINTED: Cell<Option<Receiver<()>>> = const { Cell::new(None) };
}

/// This thread's next [`wait`] lasts until the ticket is dropped.
pub fn ticket() -> Sender<()> {
    let (ticket, dropped) = mpsc::channel();
    UNPRINTED.set(Some(dropped));
    ticket
}

pub fn wait(abandoned: &AtomicBool) {
    let Some(dropped) = UNPRINTED.take() else { return };
    while !abandoned.load(Ordering::Relaxed)
        && dropped.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout)
    {}
}
