//! `cargo xtask kernels`: runs the criterion benches, and sets them beside FLINT, GMP and the
//! processor's limits.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde::Deserialize;

use crate::Result;
use crate::workspace::{self, capture, cargo, processor, root, target, write_section};

/// Each table's name, the heading of its rows, and its unit in words and in nanoseconds.
const TABLES: [(&str, &str, &str, f64); 10] = [
    ("product", "", "ns per product", 1.0),
    ("vector", "", "ns per entry", 1.0),
    ("butterfly", "length", "ns per butterfly", 1.0),
    ("plan", "length", "µs per plan", 1e3),
    ("integer product", "bits", "µs per product", 1e3),
    ("integer division", "bits of divisor", "µs per division", 1e3),
    ("remaindering", "primes", "ns per prime", 1.0),
    ("logarithm", "logarithms", "ns per logarithm, with its share of the tables", 1.0),
    ("polynomial product", "length", "ns per coefficient of one factor", 1.0),
    ("prony", "terms", "µs per term", 1e3),
];

/// Where FLINT is, and what to do with the figures.
#[derive(clap::Args)]
pub struct Args {
    /// The directory that holds FLINT's and GMP's include/ and lib/ [default: the system's]
    #[arg(long, value_name = "PREFIX")]
    flint: Option<PathBuf>,
    /// Write the tables of docs/kernels.md
    #[arg(long)]
    docs: bool,
}

/// Nanoseconds per unit of work, by `table/column/row`.
type Figures = BTreeMap<String, f64>;

/// Runs the task.
pub fn run(args: Args) -> Result {
    let scratch = tempfile::tempdir()?;
    let mut figures = Figures::new();
    let peers = measure_peers(args.flint.as_deref(), &mut figures).unwrap_or_else(|error| {
        eprintln!("skipping the peers, which need cc and libflint-dev: {error}");
        "no peers".into()
    });
    let mut benches = cargo();
    benches.args(["bench", "--quiet", "--package", "polyprobe-benches", "--bench", "kernels"]);
    capture(benches.env("RAYON_NUM_THREADS", "1").env("CRITERION_HOME", scratch.path()))?;
    read_criterion(scratch.path(), &mut figures)?;

    let tables = TABLES.map(|table| (table.0, render(table, &figures)));
    let machine =
        ("machine", format!("Measured on one thread of {}, with {peers}.\n", processor()));
    for (name, text) in std::iter::once(machine).chain(tables) {
        println!("{name}\n\n{text}");
        if args.docs {
            write_section("docs/kernels.md", name, &text)?;
        }
    }
    Ok(())
}

/// Builds and runs the C program, and gives the libraries' versions.
fn measure_peers(prefix: Option<&Path>, figures: &mut Figures) -> Result<String> {
    let program = target().join("kernel-peers");
    let mut compiler = Command::new("cc");
    compiler.args(["-O2", "-o"]).arg(&program).arg(root().join("benches/kernels/peers.c"));
    if let Some(prefix) = prefix.map(fs::canonicalize).transpose()? {
        let prefix = prefix.display();
        compiler.args([format!("-I{prefix}/include"), format!("-L{prefix}/lib")]);
        compiler.arg(format!("-Wl,-rpath,{prefix}/lib"));
    }
    workspace::run(compiler.args(["-lflint", "-lgmp"]))?;
    let output = capture(&mut Command::new(program))?;
    for (name, time) in output.lines().filter_map(|line| line.split_once('\t')) {
        figures.insert(name.into(), time.parse()?);
    }
    Ok(output.lines().next().unwrap_or_default().into())
}

/// Takes the best sample of each bench, as the C program does: other load only ever adds time.
fn read_criterion(directory: &Path, figures: &mut Figures) -> Result {
    #[derive(Deserialize)]
    struct Bench {
        full_id: String,
        throughput: BTreeMap<String, f64>,
    }
    #[derive(Deserialize)]
    struct Sample {
        iters: Vec<f64>,
        times: Vec<f64>,
    }
    if directory.ends_with("new") {
        let bench: Bench = serde_json::from_slice(&fs::read(directory.join("benchmark.json"))?)?;
        let sample: Sample = serde_json::from_slice(&fs::read(directory.join("sample.json"))?)?;
        let times = sample.times.iter().zip(&sample.iters).map(|(time, iters)| time / iters);
        let units = bench.throughput.get("Elements").ok_or("a bench has no throughput")?;
        figures.insert(bench.full_id, times.fold(f64::INFINITY, f64::min) / units);
    } else if directory.is_dir() {
        for entry in fs::read_dir(directory)? {
            read_criterion(&entry?.path(), figures)?;
        }
    }
    Ok(())
}

fn render((table, heading, unit, scale): (&str, &str, &str, f64), figures: &Figures) -> String {
    let cell = |(name, time): (&String, &f64)| {
        let (column, row) = name.strip_prefix(table)?.strip_prefix('/')?.split_once('/')?;
        Some(((column.to_owned(), row.parse::<u64>().ok()?), time / scale))
    };
    let cells: BTreeMap<_, _> = figures.iter().filter_map(cell).collect();
    if heading.is_empty() {
        let mut rows: Vec<_> = cells.iter().map(|((name, _), &time)| (name, time)).collect();
        rows.sort_by(|a, b| a.1.total_cmp(&b.1));
        let rows = rows.iter().map(|(name, time)| format!("| {name} | {} |\n", number(*time)));
        return format!("| | {unit} |\n| --- | ---: |\n{}", rows.collect::<String>());
    }
    let rows: BTreeSet<_> = cells.keys().map(|key| key.1).collect();
    let mut columns: Vec<_> = cells.keys().map(|key| key.0.as_str()).collect();
    columns.dedup();
    let is_peer =
        |name: &str| ["FLINT", "GMP", "concrete", "num-"].iter().any(|p| name.starts_with(p));
    columns.sort_by_key(|name| is_peer(name));
    let mut text = format!("In {unit}:\n\n| {heading} | {} |\n", columns.join(" | "));
    text += &format!("|{}\n", " ---: |".repeat(columns.len() + 1));
    for row in rows {
        let time =
            |name: &&str| cells.get(&((*name).into(), row)).map_or("–".into(), |&t| number(t));
        text +=
            &format!("| {row} | {} |\n", columns.iter().map(time).collect::<Vec<_>>().join(" | "));
    }
    text
}

/// At least three significant digits.
fn number(value: f64) -> String {
    format!("{value:.*}", (2.0 - value.log10().floor()).clamp(0.0, 3.0) as usize)
}
