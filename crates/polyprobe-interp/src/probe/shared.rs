//! Probes kept for the outputs of a box that are still to come.

use std::collections::HashMap;

use crate::Progression;
use crate::monitor::Monitor;

#[derive(Default)]
pub(super) struct Shared {
    output: usize,
    /// Every output's columns for a first stretch of each progression, keyed by
    /// [`Progression::endless`]. The columns of outputs that are done are empty.
    stretches: HashMap<Progression, Vec<Vec<u64>>>,
}

impl Shared {
    pub fn output(&self) -> usize {
        self.output
    }

    pub fn select(&mut self, output: usize, monitor: &Monitor<'_>) {
        for (progression, columns) in &mut self.stretches {
            let width = 1 + progression.directions().len();
            for column in &mut columns[self.output * width..output * width] {
                monitor.hold_memory(-8 * std::mem::take(column).len() as i64);
            }
        }
        self.output = output;
    }

    /// How many points of the progression are kept.
    pub fn kept(&self, progression: &Progression) -> usize {
        let columns = self.stretches.get(&progression.endless());
        columns.and_then(|columns| columns.last()).map_or(0, Vec::len)
    }

    /// Adds the points that follow those kept.
    pub fn keep(&mut self, progression: &Progression, new: Vec<Vec<u64>>, monitor: &Monitor<'_>) {
        let done = self.output * (1 + progression.directions().len());
        let columns = self.stretches.entry(progression.endless()).or_default();
        columns.resize(new.len(), Vec::new());
        for (column, new) in columns.iter_mut().zip(new).skip(done) {
            monitor.hold_memory(8 * new.len() as i64);
            column.extend(new);
        }
    }

    /// The current output's columns, from point `first` to the progression's end.
    pub fn fetch(&self, progression: &Progression, first: usize) -> Vec<Vec<u64>> {
        let width = 1 + progression.directions().len();
        let Some(columns) = self.stretches.get(&progression.endless()) else {
            return vec![Vec::new(); width];
        };
        let columns = &columns[self.output * width..][..width];
        columns.iter().map(|column| column[first..progression.len()].to_vec()).collect()
    }
}
