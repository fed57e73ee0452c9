//! Runs a stream of jobs on all cores, and takes their results in order.

use std::num::NonZeroUsize;
use std::sync::mpsc;
use std::thread;

use crate::outcome::Failure;

/// How many jobs may be under way for each thread. The workers must not run dry while the threads that
/// read and print wait for a core.
const JOBS_PER_THREAD: usize = 8;
/// The main thread's usual size, so that deep tags fare the same with any number of threads.
const STACK_BYTES: usize = 8 << 20;

pub struct Workers {
    threads: Option<NonZeroUsize>,
}

impl Workers {
    pub fn new(threads: Option<NonZeroUsize>) -> Self {
        Self { threads }
    }

    /// A result is taken as soon as it and all before it are ready, even while the next job is
    /// still awaited, so that a program can hold a conversation through pipes.
    pub fn in_order<Job: Send, Done: Send>(
        &self,
        mut jobs: impl Iterator<Item = Job>,
        work: impl Fn(Job) -> Done + Sync,
        mut take: impl FnMut(Done) -> Result<(), Failure> + Send,
    ) -> Result<(), Failure> {
        let most_jobs = jobs.size_hint().1.unwrap_or(usize::MAX);
        let threads = if most_jobs <= 1 {
            1
        } else {
            self.threads
                .or_else(|| thread::available_parallelism().ok())
                .map_or(1, usize::from)
        };
        if threads == 1 {
            return jobs.try_for_each(|job| take(work(job)));
        }
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.min(most_jobs))
            .stack_size(STACK_BYTES)
            .build();
        let pool = pool.map_err(|error| {
            format!("cannot start {threads} threads: {error}; --jobs sets their number")
        })?;
        let (in_turn, turns) = mpsc::sync_channel::<mpsc::Receiver<Done>>(
            pool.current_num_threads() * JOBS_PER_THREAD,
        );
        thread::scope(|threads| {
            let taker = threads.spawn(move || {
                turns
                    .into_iter()
                    .map_while(|turn| turn.recv().ok())
                    .try_for_each(take)
            });
            let work = &work;
            pool.in_place_scope_fifo(move |pool| {
                for job in jobs {
                    let (done, turn) = mpsc::sync_channel(1);
                    pool.spawn_fifo(move |_| _ = done.send(work(job)));
                    if in_turn.send(turn).is_err() {
                        break;
                    }
                }
            });
            taker
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }
}
