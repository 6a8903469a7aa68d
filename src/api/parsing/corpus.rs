//! Many inputs on many cores, answered in order.
//!
//! Say that two threads take three inputs, and the first input is slow. An early answer waits for those before it:
//!
//! ```text
//! answer 1 arrives     it is held
//! answer 2 arrives     it is held
//! answer 0 arrives     0, 1 and 2 are given out, and three more inputs may be read
//! ```

use std::{
    collections::BTreeMap,
    ops::ControlFlow,
    sync::{
        Mutex,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, Sender},
    },
    thread,
};

use crate::{Parser, Result};

/// How many inputs may be read ahead for each thread. It bounds memory, and how far one slow input holds up the rest.
const MAX_INPUTS_AHEAD: usize = 64;

/// An input with its number, or the end of the work.
type NumberedInput<I> = Option<(usize, I)>;

/// Queues the end of the work when its owner stops, even by panicking. The worker that takes that stops in its turn.
struct EndOnDrop<I>(Sender<NumberedInput<I>>);

impl<I> Drop for EndOnDrop<I> {
    fn drop(&mut self) {
        _ = self.0.send(None);
    }
}

impl Parser {
    /// Runs `work` on each input, on `threads` threads that each have a parser like this one. When fewer inputs
    /// are left than threads, each input may [use several](Self::with_threads).
    ///
    /// `each` gets the results in input order, as soon as they are ready, and ends the run by returning `Break`.
    /// Memory does not grow with the number of inputs. `inputs` may block: with more than one thread it is read on a
    /// thread of its own, which a `Break` does not wait for.
    pub fn for_each<I: Send + 'static, T: Send, B>(
        &self,
        mut inputs: impl Iterator<Item = I> + Send + 'static,
        threads: usize,
        work: impl Fn(&mut Parser, I) -> T + Sync,
        mut each: impl FnMut(T) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let (mut template, cores) = self.with_cores_for(threads);
        let threads = threads.min(inputs.size_hint().1.unwrap_or(usize::MAX));
        if threads <= 1 {
            return inputs.try_for_each(|input| each(work(&mut template, input)));
        }
        // A reader numbers the inputs and queues them, the workers answer in any order, and this thread puts the
        // answers back in order. The reader takes a token for each input, which comes back when its answer is out.
        let (jobs, queue) = mpsc::channel();
        let (taken, in_flight) = mpsc::sync_channel(MAX_INPUTS_AHEAD * threads);
        let reading = EndOnDrop(jobs.clone());
        let reader = thread::spawn(move || {
            let reading = reading;
            inputs.enumerate().all(|job| taken.send(()).is_ok() && reading.0.send(Some(job)).is_ok())
        });

        let queue = Mutex::new(queue);
        let stopped = AtomicBool::new(false);
        let (done, results) = mpsc::channel();
        let flow = thread::scope(|scope| {
            let _ending = EndOnDrop(jobs.clone());
            for (done, jobs) in vec![(done, jobs); threads] {
                let queue = &queue;
                let stopped = &stopped;
                let work = &work;
                let cores = &cores;
                let mut parser = template.with_own_tables();
                scope.spawn(move || {
                    let _ending = EndOnDrop(jobs);
                    let next =
                        || queue.lock().ok()?.recv().ok()?.filter(|_| !stopped.load(Ordering::Relaxed));
                    while let Some((number, input)) = next() {
                        _ = done.send((number, cores.occupied(|| work(&mut parser, input))));
                    }
                });
            }
            let mut early = BTreeMap::new();
            let mut next = 0;
            let flow = results.iter().try_for_each(|(number, result)| {
                early.insert(number, result);
                while let Some(result) = early.remove(&next) {
                    each(result)?;
                    next += 1;
                    _ = in_flight.recv();
                }
                ControlFlow::Continue(())
            });
            stopped.store(true, Ordering::Relaxed);
            flow
        });
        if flow.is_continue()
            && let Err(panic) = reader.join()
        {
            std::panic::resume_unwind(panic);
        }
        flow
    }

    /// The same for the inputs with the numbers below `count`. The first error, in their order, ends the run.
    pub(in crate::api) fn try_for_each<T: Send>(
        &self,
        count: usize,
        threads: usize,
        work: impl Fn(&mut Parser, usize) -> Result<T> + Sync,
        mut each: impl FnMut(T),
    ) -> Result<()> {
        let flow = self.for_each(0..count, threads, work, |result| {
            result.map(&mut each).map_or_else(ControlFlow::Break, ControlFlow::Continue)
        });
        flow.break_value().map_or(Ok(()), Err)
    }
}
