//! The workspace's chores, run as `cargo xtask TASK`. Each task is one module.

mod bench;
mod experiments;
mod kernels;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// A task's outcome. Errors are only ever shown to a person.
type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// The workspace's chores.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Reproduce the paper's numbers on codes, and the crossovers
    Experiments(experiments::Args),
    /// Time workloads through the release command, beside FLINT
    Bench(bench::Args),
    /// Time the arithmetic kernels beside FLINT, GMP and the limits of the processor
    Kernels(kernels::Args),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Experiments(args) => experiments::run(args),
        Task::Bench(args) => bench::run(args),
        Task::Kernels(args) => kernels::run(args),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
