//! `cargo xtask licences`: the table of docs/licences.md, from the lock file.

use std::collections::{BTreeMap, BTreeSet};

use crate::Result;
use crate::workspace::{capture, cargo, write_section};

/// The task has no options.
#[derive(clap::Args)]
pub struct Args {}

/// Runs the task.
pub fn run(_: Args) -> Result {
    let library = dependencies(&["--no-default-features"])?;
    let mut rows = BTreeMap::<String, [Vec<String>; 2]>::new();
    for entry in dependencies(&[])? {
        let column = usize::from(!library.contains(&entry));
        rows.entry(entry.1).or_default()[column].push(entry.0);
    }
    let mut table =
        "| licence | the library | the command adds |\n| --- | --- | --- |\n".to_owned();
    for (licence, [library, command]) in rows {
        table += &format!("| {licence} | {} | {} |\n", library.join(", "), command.join(", "));
    }
    print!("{table}");
    write_section("docs/licences.md", "licences", &table)
}

/// The name and licence of everything that the crate `polyprobe` needs to build.
fn dependencies(flags: &[&str]) -> Result<BTreeSet<(String, String)>> {
    let mut tree = cargo();
    tree.args(["tree", "--package", "polyprobe", "--edges", "normal,build", "--prefix", "none"]);
    let tree = capture(tree.args(["--format", "{p}|{l}|"]).args(flags))?;
    let entry = |line: &str| {
        let (name, licence) =
            (line.split(' ').next()?, line.split('|').nth(1)?.replace('/', " OR "));
        let mut choices: Vec<&str> = licence.split(" OR ").collect();
        if !licence.contains('(') {
            choices.sort_unstable();
        }
        (!name.starts_with("polyprobe")).then(|| (name.to_owned(), choices.join(" OR ")))
    };
    Ok(tree.lines().filter_map(entry).collect())
}
