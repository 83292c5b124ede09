//! Runs the `console` blocks of the README and of `docs/`.
//!
//! A line that starts with `$ ` is a command, and the lines after it are what it prints on both
//! streams, with `...` for anything. The commands of one page share a scratch folder.
#![cfg(unix)]

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::common::{POLYPROBE, root};

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all = docs.chain([root().join("README.md")]);
    all.filter(|path| path.exists() && path.extension().is_some_and(|kind| kind == "md")).collect()
}

#[test]
fn commands_print_what_the_pages_show() {
    let programs = Path::new(POLYPROBE).parent().unwrap().display();
    let search_path = format!("{programs}:{}", std::env::var("PATH").unwrap());
    let (mut count, mut faults) = (0, Vec::new());
    for page in pages() {
        let scratch = tempfile::tempdir().unwrap();
        for folder in ["benches", "examples"] {
            std::os::unix::fs::symlink(root().join(folder), scratch.path().join(folder)).unwrap();
        }
        for (command, shown) in examples(&fs::read_to_string(&page).unwrap()) {
            let script = command.replace("cargo run --release --", "polyprobe");
            let mut shell = Command::new("sh");
            shell.args(["-c", &format!("exec 2>&1; {script}")]).env("PATH", &search_path);
            let printed = shell.current_dir(&scratch).stdin(Stdio::null()).output().unwrap().stdout;
            let printed = String::from_utf8(printed).unwrap();
            if !fits(shown.trim_end(), printed.trim_end()) {
                faults.push(format!("{}\n$ {command}\n{printed}", page.display()));
            }
            count += 1;
        }
    }
    assert!(count > 0 && faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_page_with_rust_in_it_is_a_doctest() {
    for page in pages() {
        let name = format!("/{}\")", page.strip_prefix(root()).unwrap().display());
        let has_rust = fs::read_to_string(&page).unwrap().contains("```rust");
        let listed = include_str!("../../src/lib.rs").contains(&format!("../..{name}"));
        assert!(listed || !has_rust, "add {} to src/lib.rs", page.display());
    }
}

fn examples(page: &str) -> Vec<(String, String)> {
    let mut examples: Vec<(String, String)> = Vec::new();
    for block in page.split("```console\n").skip(1) {
        for line in block.lines().take_while(|line| !line.starts_with("```")) {
            match (line.strip_prefix("$ "), examples.last_mut()) {
                (Some(command), _) => examples.push((command.into(), String::new())),
                (None, Some((command, _))) if command.ends_with('\\') => {
                    *command += &format!("\n{line}")
                }
                (None, Some((_, shown))) => *shown += &format!("{line}\n"),
                (None, None) => panic!("a console block must start with a command: {line}"),
            }
        }
    }
    examples
}

fn fits(shown: &str, printed: &str) -> bool {
    let Some((head, tail)) = shown.split_once("...") else { return shown == printed };
    printed.strip_prefix(head).is_some_and(|rest| {
        (0..=rest.len()).any(|skipped| rest.get(skipped..).is_some_and(|rest| fits(tail, rest)))
    })
}
