//! Where the answer to a request comes from: the checkpoint first, then threads and ranks.

use std::time::Instant;

use super::local::Unlucky;
use super::{Batch, Listener, Local, Queue, Request, Stretch};
use crate::checkpoint::{Checkpoint, Page};
#[cfg(feature = "mpi")]
use crate::cluster::Crew;
use crate::monitor::Monitor;
use crate::{BlackBox, Error, Phase};

pub(super) struct Source<'a> {
    local: Local<'a>,
    monitor: &'a Monitor<'a>,
    checkpoint: Option<Checkpoint>,
    #[cfg(feature = "mpi")]
    crew: Option<Crew<'a>>,
    #[cfg(feature = "mpi")]
    ahead: std::sync::Mutex<super::ahead::Ahead>,
}

impl<'a> Source<'a> {
    pub fn new(blackbox: &'a dyn BlackBox, monitor: &'a Monitor<'a>) -> Self {
        Self {
            local: Local::new(blackbox),
            monitor,
            checkpoint: None,
            #[cfg(feature = "mpi")]
            crew: None,
            #[cfg(feature = "mpi")]
            ahead: Default::default(),
        }
    }

    pub fn connect(&mut self) -> Result<u64, Error> {
        if let Some(directory) = &self.monitor.options().checkpoint {
            self.checkpoint = Some(Checkpoint::open(directory, &self.local, self.monitor)?);
        }
        let seed = self.monitor.with_stats(|stats| stats.seed);
        #[cfg(feature = "mpi")]
        if let Some(cluster) = &self.monitor.options().cluster {
            self.crew = Some(Crew::gather(cluster, &super::Identity::of(&self.local, seed)?)?);
            self.monitor.count_probes(super::Identity::PROBES);
        }
        Ok(seed)
    }

    /// Answers a request, leaving out the points of a progression that come before `first`.
    pub fn answer(&self, request: Request<'_>, first: usize) -> Result<Batch, Error> {
        #[cfg(feature = "mpi")]
        if let (Some(crew), Request::Sweep(progression), 1..) = (&self.crew, request, first)
            && progression.cycle().is_none()
            && let Ok(mut ahead) = self.ahead.try_lock()
        {
            let unit = crew.appetite(self.local.probe_cost(), first);
            let probe = |longer: &_, first| self.answer_exactly(Request::Sweep(longer), first);
            return ahead.stretch(progression, first, unit, probe);
        }
        self.answer_exactly(request, first)
    }

    fn answer_exactly(&self, whole: Request<'_>, first: usize) -> Result<Batch, Error> {
        let rest = match whole {
            Request::Sweep(progression) if first > 0 => Some(progression.skip(first)),
            _ => None,
        };
        let request = rest.as_ref().map_or(whole, Request::Sweep);
        let (monitor, len) = (self.monitor, request.len());
        let width = self.local.blackbox().outputs() * request.columns_per_output();
        monitor.admit_memory((8 * width as u64).saturating_mul(len as u64))?;
        // A result is always verified against the box itself.
        let checkpoint = self.checkpoint.as_ref().filter(|_| monitor.phase() != Phase::Verify);
        let page = checkpoint.map(|checkpoint| checkpoint.page(&whole, first..first + len));
        if page.as_ref().is_none_or(Page::is_empty) {
            // Refused before its table is allocated.
            monitor.admit_probes(len, request.modulus_word())?;
        }

        let began = Instant::now();
        let mut columns: Vec<Vec<u64>> = (0..width).map(|_| vec![0; len]).collect();
        let books = Books { monitor, page, unlucky: Unlucky::default() };
        let outcome = self.fill(request, Stretch::new(0, len, &mut columns), &books);
        monitor.count_box_time(began.elapsed());
        outcome.map(|()| Batch { columns, unlucky: books.unlucky.sorted() })
    }

    fn fill(&self, request: Request<'_>, all: Stretch<'_>, books: &Books<'_>) -> Result<(), Error> {
        let (queue, len) = (Queue::default(), all.len());
        match &books.page {
            Some(page) => page.replay(all, &queue, &books.unlucky)?,
            None => queue.push(all),
        }
        if queue.len() < len {
            self.monitor.with_stats(|stats| stats.resumed_probes += (len - queue.len()) as u64);
            self.monitor.admit_probes(queue.len(), request.modulus_word())?;
        }
        if queue.len() == 0 {
            return self.monitor.poll();
        }
        let task = self.local.prepare(request)?;
        #[cfg(feature = "mpi")]
        if let Some(crew) = &self.crew {
            return crew.drain(&task, &queue, books);
        }
        task.drain(&queue, 0, books)
    }
}

/// Keeps track of the fresh probes of one request.
struct Books<'a> {
    monitor: &'a Monitor<'a>,
    page: Option<Page<'a>>,
    unlucky: Unlucky,
}

impl Listener for Books<'_> {
    fn before(&self) -> Result<(), Error> {
        self.monitor.poll()
    }

    fn after(&self, batch: &Stretch<'_>) -> Result<(), Error> {
        self.monitor.count_probes(batch.len());
        self.unlucky.after(batch)?;
        self.page.as_ref().map_or(Ok(()), |page| page.save(batch))
    }
}
