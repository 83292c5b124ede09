//! Checkpoints. A run's requests follow from its seed and the box's answers, so a journal of those
//! answers is all its state: a resumed run asks again, and finds them there.

mod format;
mod journal;

use std::collections::HashMap;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::Error;
use crate::monitor::Monitor;
use crate::probe::{Identity, Listener, Local, Queue, Request, Stretch};
use crate::words::{Reader, Writer};
use format::{Entry, Key, Record};
use journal::{Directory, Journal};

/// Why a checkpoint cannot be used. Whatever it had saved is left as it was.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum CheckpointError {
    /// Reading or writing failed, as on a full disk.
    #[error("{0}; what was saved is intact, so remove the cause and run again")]
    Io(#[from] io::Error),

    /// Another run holds the directory's lock.
    #[error("another run is using it; wait for that run, or choose another directory")]
    InUse,

    /// The box does not give the values that the checkpoint has stored.
    #[error("it belongs to another input; choose another directory, or delete this one")]
    OtherInput,

    /// The caller fixed a seed, and the checkpoint has another.
    #[error("it was made with the seed {seed}; give that seed, or none")]
    #[non_exhaustive]
    OtherSeed {
        /// The checkpoint's seed.
        seed: u64,
    },

    /// A later release wrote the checkpoint.
    #[error(
        "it has format version {version}, and this release reads version {}; resume it with the \
         release that wrote it",
        format::VERSION
    )]
    #[non_exhaustive]
    NewerFormat {
        /// The checkpoint's version.
        version: u64,
    },

    /// The start of the journal, which says whose it is, is damaged.
    #[error(
        "its file `probes` is damaged at the start, or is no checkpoint; restore or delete that \
         file, or choose another directory"
    )]
    Damaged,
}

pub(crate) struct Checkpoint {
    directory: PathBuf,
    journal: Journal,
    /// What earlier runs saved of each request, by first point.
    index: HashMap<Key, Vec<Entry>>,
}

impl Checkpoint {
    /// Starts a checkpoint, or resumes one and gives the run its seed.
    pub fn open(path: &Path, local: &Local<'_>, monitor: &Monitor<'_>) -> Result<Self, Error> {
        let (fail, options) = (|source| failure(path, source), monitor.options());
        let directory = Directory::lock(path).map_err(fail)?;
        let contents = if let Some(contents) = directory.scan().map_err(fail)? {
            let words = &mut Reader(&contents.identity);
            let stored = words.word().zip(Identity::decode(words));
            let (seed, identity) = stored.ok_or_else(|| fail(CheckpointError::Damaged))?;
            if !identity.matches(local)? {
                return Err(fail(CheckpointError::OtherInput));
            }
            if options.seed.is_some_and(|given| given != seed) {
                return Err(fail(CheckpointError::OtherSeed { seed }));
            }
            monitor.with_stats(|s| (s.seed, s.damaged_bytes) = (seed, contents.damaged_bytes));
            contents
        } else {
            let seed = monitor.with_stats(|stats| stats.seed);
            let mut words = Writer(vec![seed]);
            Identity::of(local, seed)?.encode(&mut words);
            directory.create(words.0).map_err(|error| failure(path, error))?
        };
        monitor.count_probes(Identity::PROBES);
        let journal = Journal::open(directory, contents.end, options.checkpoint_interval);
        let journal = journal.map_err(|error| failure(path, error))?;
        Ok(Self { directory: path.into(), journal, index: contents.index })
    }

    pub fn page(&self, request: &Request<'_>, points: Range<usize>) -> Page<'_> {
        let key = format::key(request);
        let overlaps = |e: &&Entry| e.points.start < points.end && points.start < e.points.end;
        let entries = self.index.get(&key).into_iter().flatten().filter(overlaps).collect();
        Page { checkpoint: self, key, first: points.start, entries }
    }
}

/// The part of a checkpoint that concerns some points of one request. Stretches count their points
/// from the first of these.
pub(crate) struct Page<'a> {
    checkpoint: &'a Checkpoint,
    key: Key,
    first: usize,
    entries: Vec<&'a Entry>,
}

impl Page<'_> {
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Fills in the points of `all` that are saved, and queues the others.
    pub fn replay<'t>(
        &self,
        mut all: Stretch<'t>,
        missing: &Queue<'t>,
        listener: &dyn Listener,
    ) -> Result<(), Error> {
        let Checkpoint { directory, journal, .. } = self.checkpoint;
        for Entry { points, offset } in &self.entries {
            let left = self.first + all.points.start..self.first + all.points.end;
            let useful = points.start.max(left.start)..points.end.min(left.end);
            if useful.is_empty() {
                continue;
            }
            let record = journal.read(*offset).map_err(|error| failure(directory, error))?;
            missing.push(all.split_front(useful.start - left.start));
            let mut saved = all.split_front(useful.len());
            let skipped = useful.start - points.start;
            if record.is_some_and(|record| saved.decode(&record.body, points.len(), skipped)) {
                listener.after(&saved)?;
            } else {
                missing.push(saved);
            }
        }
        missing.push(all);
        Ok(())
    }

    pub fn save(&self, batch: &Stretch<'_>) -> Result<(), Error> {
        let mut body = Writer::default();
        batch.encode(&mut body);
        let (first, count) = ((self.first + batch.points.start) as u64, batch.len() as u64);
        let record = Record { key: self.key, first, count, body: body.0 };
        let Checkpoint { directory, journal, .. } = self.checkpoint;
        journal.append(&record).map_err(|error| failure(directory, error))
    }
}

fn failure(directory: &Path, source: impl Into<CheckpointError>) -> Error {
    Error::Checkpoint { directory: directory.into(), source: source.into() }
}
