//! Turns a trace into a tape: drops dead steps, sets constant ones aside, and assigns registers.

use polyprobe_modular::WordRing;

use super::trace::{ONE, Step, Trace, Value};
use crate::direct;
use crate::latest::Latest;

/// The registers that fit the first-level cache with room to spare.
const CACHED_REGISTERS: usize = 160;
/// The vectors that go side by side through a short tape, to hide the latency of its products.
const MAX_WIDTH: usize = 4;

/// An output's value and slopes, and their common denominator.
pub(super) type Columns = (Vec<Value>, Value);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Op {
    Add,
    Sub,
    /// The number of products, and how many of them are added. The rest are subtracted.
    Dot(u8, u8),
}

impl Op {
    fn of(step: &Step) -> Self {
        let added = step.pairs().iter().filter(|pair| !pair.0.is_negated()).count();
        match step.pairs() {
            [(_, ONE), (_, ONE)] if added == 2 => Self::Add,
            [(_, ONE), (_, ONE)] => Self::Sub,
            pairs => Self::Dot(pairs.len() as u8, added as u8),
        }
    }

    /// Instructions on each register of a vector. Time follows their number closely.
    fn work(self) -> usize {
        match self {
            Self::Add | Self::Sub => 4,
            Self::Dot(1, _) => 6,
            Self::Dot(len, _) => 7 + 4 * usize::from(len),
        }
    }
}

/// Where a result is: one register for each vector of a group, unless it is a constant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Place {
    first: u32,
    stride: u32,
    pub negated: bool,
}

impl Place {
    pub fn register(self, vector: usize) -> usize {
        self.first as usize + vector * self.stride as usize
    }
}

/// The registers hold the inputs, which no instruction overwrites, then the intermediate results,
/// then the constants. Input `k` has the `width` registers from `k * width`.
#[derive(Debug)]
pub(crate) struct Tape {
    /// The trace's number for each input.
    pub inputs: Vec<u32>,
    /// How many vectors one pass works on.
    pub width: usize,
    /// The arithmetic of one pass, in instructions for each lane.
    pub work: usize,
    /// The number of registers before the constants.
    pub(super) variable_registers: usize,
    /// Runs of equal instructions, and their lengths in `operands`.
    pub(super) runs: Vec<(Op, u32)>,
    /// For each instruction, the target register and then the sources.
    pub(super) operands: Vec<u32>,
    /// Each output's columns, and their denominator unless it is 1.
    pub(super) outputs: Vec<(Vec<Place>, Option<Place>)>,
    /// The steps that depend on no input, and which of them the constant registers hold.
    prelude: Vec<Step>,
    constants: Vec<u32>,
    /// Their residues, by modulus.
    residues: Latest<u64, Option<Vec<u64>>>,
}

impl Tape {
    pub(super) fn new(trace: &Trace, outputs: &[Columns]) -> Self {
        let results = || outputs.iter().flat_map(|(columns, below)| columns.iter().chain([below]));
        let varies = |index: usize| trace.varies(Value::new(index, false));
        let last_use = last_uses(trace, results());
        let live = || trace.steps.iter().enumerate().filter(|(index, _)| last_use[*index] > 0);

        // A slot is a group of registers for a varying step, and a place in the prelude otherwise.
        let mut slots = vec![0u32; trace.steps.len()];
        let (mut inputs, mut prelude) = (Vec::new(), Vec::new());
        for (index, step) in live() {
            if let Step::Input(input) = step {
                slots[index] = inputs.len() as u32;
                inputs.push(*input);
            } else if !varies(index) {
                slots[index] = prelude.len() as u32;
                prelude.push(renumbered(step, &slots));
            }
        }
        let code = || live().filter(|(index, step)| varies(*index) && !step.pairs().is_empty());
        let (mut count, mut free) = (inputs.len(), Vec::new());
        for (index, step) in code() {
            let before = free.len();
            for source in step.pairs().iter().flat_map(|&(a, b)| [a.step(), b.step()]) {
                let ends = last_use[source] == index && varies(source);
                let slot = slots[source];
                if ends && slot as usize >= inputs.len() && !free[before..].contains(&slot) {
                    free.push(slot);
                }
            }
            slots[index] = free.pop().unwrap_or_else(|| {
                count += 1;
                count as u32 - 1
            });
        }

        let width = 1 << (CACHED_REGISTERS / count.max(1)).clamp(1, MAX_WIDTH).ilog2();
        let (mut constants, mut registers) = (Vec::new(), vec![None; prelude.len()]);
        let mut place = |value: Value| {
            let (slot, negated) = (slots[value.step()], value.is_negated());
            if trace.varies(value) {
                return Place { first: slot * width as u32, stride: 1, negated };
            }
            let first = *registers[slot as usize].get_or_insert_with(|| {
                constants.push(slot);
                (count * width + constants.len() - 1) as u32
            });
            Place { first, stride: 0, negated }
        };
        let (mut runs, mut operands, mut work) = (Vec::<(Op, u32)>::new(), Vec::new(), 0);
        for (index, step) in code() {
            let op = Op::of(step);
            let factors = if matches!(op, Op::Dot(..)) { 2 } else { 1 };
            let sources = step.pairs().iter().flat_map(|&(a, b)| [a, b].into_iter().take(factors));
            let places: Vec<_> =
                [Value::new(index, false)].into_iter().chain(sources).map(&mut place).collect();
            for vector in 0..width {
                operands.extend(places.iter().map(|place| place.register(vector) as u32));
            }
            let len = (width * places.len()) as u32;
            match runs.last_mut() {
                Some(run) if run.0 == op => run.1 += len,
                _ => runs.push((op, len)),
            }
            work += op.work();
        }
        let outputs = outputs.iter().map(|(columns, below)| {
            let below = (*below != ONE).then(|| place(*below));
            (columns.iter().map(|&column| place(column)).collect(), below)
        });
        let (outputs, variable_registers) = (outputs.collect(), count * width);
        Self {
            inputs,
            width,
            work,
            variable_registers,
            runs,
            operands,
            outputs,
            prelude,
            constants,
            residues: Latest::new(),
        }
    }

    /// The constant registers' residues, or `None` if a constant's denominator is no unit.
    pub(super) fn constants(&self, ring: WordRing) -> Option<Vec<u64>> {
        self.residues.get(ring.modulus(), |_| self.run_prelude(ring))
    }

    fn run_prelude(&self, ring: WordRing) -> Option<Vec<u64>> {
        let mut values: Vec<u64> = Vec::with_capacity(self.prelude.len());
        for step in &self.prelude {
            values.push(match step {
                Step::Constant(value) => direct::rational(&ring, value)?,
                _ => step.pairs().iter().fold(0, |sum, &(a, b)| {
                    let product = ring.mul(values[a.step()], values[b.step()]);
                    if a.is_negated() { ring.sub(sum, product) } else { ring.add(sum, product) }
                }),
            });
        }
        Some(self.constants.iter().map(|&slot| values[slot as usize]).collect())
    }
}

/// The last step that reads each step: beyond all for a result, and 0 for a dead step.
fn last_uses<'a>(trace: &Trace, results: impl Iterator<Item = &'a Value>) -> Vec<usize> {
    let mut last_use = vec![0; trace.steps.len()];
    // Zero stays first in the prelude, since it alone has no negative.
    last_use[0] = usize::MAX;
    results.for_each(|result| last_use[result.step()] = usize::MAX);
    for (index, step) in trace.steps.iter().enumerate().rev() {
        if last_use[index] > 0 {
            for source in step.pairs().iter().flat_map(|&(a, b)| [a.step(), b.step()]) {
                last_use[source] = last_use[source].max(index);
            }
        }
    }
    last_use
}

fn renumbered(step: &Step, slots: &[u32]) -> Step {
    let Step::Dot(len, pairs) = step else { return step.clone() };
    let moved = |value: Value| Value::new(slots[value.step()] as usize, value.is_negated());
    Step::Dot(*len, pairs.map(|(a, b)| (moved(a), moved(b))))
}
