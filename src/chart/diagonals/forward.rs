//! Fills the diagonals, by rising size.
//!
//! ```text
//! for each size
//!     settle the listed items, which have more strings than any on the diagonals
//!     for each wavefront, from the most strings to the fewest
//!         work out each segment from the chart, on any thread
//!         copy the results into the chart
//!     join the new items with the listed ones
//!     for each relation that got its first item, multiply its rules by their one-word children (see `hooks`)
//! ```
//!
//! One lane adds up its terms in the same order in any window and on any thread, so its digits are always the same.

use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering},
};

use super::{
    hooks::HookFolder,
    listed::ListedAgenda,
    outlines::MAX_STRINGS,
    plan::DiagonalPlan,
    store::DiagonalChart,
    wavefront::Wavefront,
    worker::{Entering, Worker, commit},
};
use crate::{
    chart::{
        Halt, Pass,
        threads::{Job, Threads},
    },
    tables::Ordered,
    values::Valued,
};

/// The work that a sweep has done. It is the same for every semiring, and for any number of threads.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct WorkCounts {
    pub outlines: usize,
    /// The splits that were found or tried.
    pub splits: usize,
    /// The multiplications that had two items, or an item and a weight.
    pub products: usize,
    /// The uses of a step: what a sweep that shares nothing would multiply.
    pub edges: usize,
    /// The lanes that the chart has room for.
    pub lanes: usize,
    /// The joins of listed items that were tried, by their fan-out less one. The last entry has all higher ones too.
    pub listed: [usize; MAX_STRINGS + 1],
}

/// Gives up with [`Halt::TooSlow`] once `is_too_slow` says so.
pub(crate) fn fill<S: Valued>(
    plan: &Arc<DiagonalPlan>,
    pass: &Pass<S>,
    is_too_slow: &dyn Fn(&WorkCounts) -> bool,
) -> Result<DiagonalChart<S>, Halt> {
    let single_weights: Vec<S> =
        plan.singles.iter().map(|single| pass.step(single.step)).collect::<Result<_, _>>()?;
    let mut chart = DiagonalChart::new(plan, &pass.valuation.buffers);
    let mut agenda = ListedAgenda::new(plan, pass, is_too_slow)?;
    let mut folder = HookFolder::new(plan, pass);
    let mut wavefront = Wavefront::new(plan);
    let mut pool = Threads::new(pass.budget, plan.min_parallel_work);
    let mut workers = Vec::new();
    // A wavefront takes about as much work as the last one with equally many strings.
    let mut last_work = [0; MAX_STRINGS];
    let mut seeds: Vec<usize> = (0..pass.input.seeds.len()).collect();
    seeds.order_by_key(|&seed| pass.input.seeds[seed].size());
    let mut seeds = seeds.into_iter().peekable();
    let mut entering = Vec::new();

    for size in 1..=plan.length as u32 {
        let from_listed = agenda.settle(&mut chart, size)?;
        for (strings, last_work) in (1..=plan.strings).rev().zip(&mut last_work) {
            entering.clear();
            while let Some(seed) =
                seeds.next_if(|&seed| strings == 1 && pass.input.seeds[seed].size() == size)
            {
                let span = pass.input.seeds[seed].span();
                let offset = plan.outlines.offset(&[span.start, span.end]);
                entering.push(Entering {
                    offset,
                    array: plan.seeds[seed],
                    value: pass.seed_values[seed].clone(),
                });
            }
            chart.listed.add_entering(plan, &from_listed, strings, &mut entering);

            let threads = pool.threads_for(*last_work);
            wavefront.start(&chart, size, strings, threads);
            workers.resize_with(workers.len().max(threads), || Worker::new(plan, pass, &single_weights));
            let workers = &mut workers[..threads];
            fill_wavefront(&mut chart, &wavefront, &entering, workers, &pool)?;
            *last_work = workers.iter_mut().map(|worker| worker.report(&mut chart)).sum();
            chart.close_wavefront(size);

            chart.magnitudes.check_overflow()?;
            if is_too_slow(&chart.work_counts) {
                return Err(Halt::TooSlow);
            }
        }
        chart.magnitudes.check_fading()?;
        agenda.import(&mut chart, size)?;
        folder.fold_new(&mut chart)?;
    }
    Ok(chart)
}

fn fill_wavefront<'p, S: Valued>(
    chart: &mut DiagonalChart<S>,
    wavefront: &Wavefront<'p>,
    entering: &[Entering<S>],
    workers: &mut [Worker<'p, S>],
    pool: &Threads,
) -> Result<(), Halt> {
    if let [worker] = workers {
        // The results are copied while they are still in the cache.
        return wavefront.segments.iter().try_for_each(|&segment| {
            worker.fill(chart, wavefront, entering, segment)?;
            commit(worker, chart)
        });
    }
    let next = &AtomicUsize::new(0);
    let finished = &*chart;
    let jobs = workers.iter_mut().map(|worker| -> Job {
        Box::new(move || {
            while let Some(&segment) = wavefront.segments.get(next.fetch_add(1, Ordering::Relaxed)) {
                let filled = worker.fill(finished, wavefront, entering, segment);
                // A failure leaves no segment for the others.
                filled.inspect_err(|_| next.store(wavefront.segments.len(), Ordering::Relaxed))?;
            }
            Ok(())
        })
    });
    pool.run(jobs.collect())?;
    workers.iter_mut().try_for_each(|worker| commit(worker, chart))
}
