//! `cargo xtask fuzz`: runs libFuzzer, guided by coverage, on each reader of foreign bytes.
//!
//! Stable Rust can emit the coverage counters. Building libFuzzer needs a C++ compiler.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::workspace::{self, capture, cargo, root, target};

const READERS: [&str; 3] = ["expression", "checkpoint", "protocol"];

const FLAGS: &str = "--cfg fuzzing -Cpasses=sancov-module -Cllvm-args=-sanitizer-coverage-level=3 \
    -Cllvm-args=-sanitizer-coverage-inline-8bit-counters -Cllvm-args=-sanitizer-coverage-pc-table \
    -Cllvm-args=-sanitizer-coverage-trace-compares";

/// What to fuzz, and for how long.
#[derive(clap::Args)]
pub struct Args {
    /// [default: all]
    #[arg(value_parser = READERS)]
    readers: Vec<String>,
    /// The time for each reader
    #[arg(long, default_value_t = 600, value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
}

/// Runs the task. The corpus and the finds stay in `target/fuzz`.
pub fn run(args: Args) -> Result {
    let (sources, directory) = (root().join("xtask/fuzz"), target().join("fuzz"));
    let programs = build(&sources, &directory)?;
    let wanted = |name: &&str| args.readers.is_empty() || args.readers.iter().any(|r| r == name);
    for reader in READERS.into_iter().filter(wanted) {
        let corpus = directory.join("corpus").join(reader);
        fs::create_dir_all(&corpus)?;
        let mut fuzzer = Command::new(programs.join(reader));
        fuzzer.current_dir(&directory).arg(&corpus).env("FUZZ_CORPUS", &corpus);
        fuzzer.args(["-timeout=20", "-rss_limit_mb=1024", "-verbosity=0", "-print_final_stats=1"]);
        fuzzer.args(["-print_funcs=0", &format!("-artifact_prefix={reader}-")]);
        let words = sources.join(format!("{reader}.dict"));
        fuzzer.args(words.exists().then(|| format!("-dict={}", words.display())));
        if reader == "expression" {
            fuzzer.arg("-max_len=600").arg(root().join("benches/workloads"));
        }
        eprintln!("fuzzing the {reader} reader for {} s", args.seconds);
        if !fuzzer.arg(format!("-max_total_time={}", args.seconds)).status()?.success() {
            let (program, finds) = (programs.join(reader), directory.display());
            return Err(format!("an input in {finds} fails; replay it with {program:?}").into());
        }
    }
    Ok(())
}

/// Builds the fuzzers, and gives their directory.
fn build(sources: &Path, directory: &Path) -> Result<PathBuf> {
    // Naming the target keeps the flags away from build scripts, which cannot link with them.
    let about = capture(cargo().arg("-vV"))?;
    let host = about.lines().find_map(|line| line.strip_prefix("host: ")).ok_or("no host")?;
    let mut build = cargo();
    build.current_dir(sources).args(["build", "--release", "--target", host, "--target-dir"]);
    workspace::run(build.arg(directory).env("RUSTFLAGS", FLAGS))?;
    Ok(directory.join(host).join("release"))
}
