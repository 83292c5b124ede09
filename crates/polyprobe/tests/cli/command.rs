//! `--command`: boxes that are other programs.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use crate::common::{POLYPROBE, Run, expand, root, run};

/// What `box.sh` evaluates.
pub const EXPRESSION: &str = "(x^2 + y^3 + z^5 + 1)^8";

/// The command for `box.sh`, which runs `hook` before each answer.
pub fn shell_box(hook: &str) -> String {
    format!("sh crates/polyprobe/tests/fixtures/box.sh '{hook}'")
}

pub fn expand_command(command: &str, flags: &[&str]) -> Run {
    run(&[&["expand", "--command", command, "--vars", "x,y,z"], flags].concat())
}

/// Starts the command and leaves it running.
pub fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(POLYPROBE);
    command.args(arguments).current_dir(root()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

#[track_caller]
pub fn wait_until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < Duration::from_secs(60), "gave up waiting until {what}");
        sleep(Duration::from_millis(2));
    }
}

/// Waits until the processes listed in a file are gone. One that nobody has reaped counts as gone.
#[track_caller]
fn assert_all_end(list: &Path) {
    let list = fs::read_to_string(list).unwrap();
    assert!(!list.is_empty());
    for id in list.split_whitespace() {
        let stat = || fs::read_to_string(format!("/proc/{id}/stat"));
        wait_until("the children end", || stat().ok().is_none_or(|stat| stat.contains(") Z ")));
    }
}

#[test]
fn a_command_gives_what_its_formula_does() {
    let wanted = expand(EXPRESSION, &[]).output();
    for flags in [&[][..], &["--threads", "3"], &["--sampler", "cyclic"], &["--probe-cost", "1ns"]]
    {
        assert_eq!(expand_command(&shell_box(""), flags).output(), wanted, "{flags:?}");
    }
    let sometimes_unlucky = shell_box("[ $((s % 100)) = 0 ] && echo unlucky && continue");
    assert_eq!(expand_command(&sometimes_unlucky, &["--seed", "1"]).output(), wanted);
}

#[test]
fn the_declared_cost_steers_the_planner() {
    let sampler = |cost| {
        let flags = ["--stats", "--seed", "1", "--probe-cost", cost];
        expand_command(&shell_box(""), &flags).stats()["sampler"].clone()
    };
    assert_eq!([sampler("10ns"), sampler("1s")], ["cyclic", "geometric"]);
}

#[test]
#[ignore = "needs python3 and cc"]
fn the_python_and_c_examples_work() {
    let lucas = run(&["expand", "--command", "python3 examples/box.py 6", "--vars", "P,Q"]);
    assert_eq!(lucas.output(), "P^6 - 6*P^4*Q + 9*P^2*Q^2 - 2*Q^3\n");
    let lifted = |lift| {
        run(&[
            "expand",
            "--command",
            "python3 examples/box.py 200",
            "--vars",
            "P,Q",
            "--lift",
            lift,
        ])
    };
    assert_eq!(lifted("q-adic").output(), lifted("crt").output());

    let scratch = tempfile::tempdir().unwrap();
    let program = scratch.path().join("box");
    let mut cc = Command::new("cc");
    cc.args(["-Wall", "-Werror", "examples/box.c", "-o"]).arg(&program).current_dir(root());
    assert!(cc.status().unwrap().success());
    let continuants = expand_command(program.to_str().unwrap(), &[]).output();
    assert_eq!(continuants, expand("[x*y*z + x + z, y*z + 1]", &[]).output());
}

#[test]
fn a_command_that_misbehaves_gets_a_clear_error() {
    let later = |action: &str| shell_box(&format!("[ $n -lt 40 ] || {action}"));
    for (command, cause) in [
        ("true".into(), "exited before it answered"),
        ("no-such-program-at-all".into(), "exit status: 127"),
        ("echo hello; cat".into(), "\"hello\" in place of the handshake"),
        ("echo box 2; cat".into(), "protocol version 1"),
        ("yes | tr -d '\\n'".into(), "a line of at most"),
        ("echo error no licence".into(), "the command says: no licence"),
        (later("exit 3"), "exit status: 3"),
        (later("echo debugging"), "\"debugging\" in place of a value"),
        (later("echo $p"), "reduced modulo"),
        (later("echo -1"), "reduced modulo"),
        (later("echo error out of memory"), "says: out of memory"),
        (shell_box("") + " outputs=2", "2 values"),
        (shell_box("echo unlucky; continue"), "division by zero"),
    ] {
        expand_command(&command, &[]).assert_fails(1, cause);
    }
    expand_command(&shell_box("s=$n"), &["--threads", "1"]).assert_fails(1, "two different values");
}

#[test]
fn a_line_too_many_never_gives_a_wrong_answer() {
    let run = expand_command(&shell_box("[ $n != 40 ] || echo 1"), &["--max-probes", "5000"]);
    run.assert_fails(1, "error");
}

#[test]
fn a_silent_command_meets_its_time_limit_and_leaves_no_child() {
    let scratch = tempfile::tempdir().unwrap();
    let list = scratch.path().join("children");
    let hang = format!("sleep 600 & echo $$ $! >> {}; wait", list.display());
    for command in [hang.clone(), shell_box(&format!("trap \"\" TERM; {hang}"))] {
        expand_command(&command, &["--probe-timeout", "1s"]).assert_fails(1, "--probe-timeout");
        assert_all_end(&list);
    }
}

#[test]
fn no_child_outlives_a_run_that_is_killed() {
    let scratch = tempfile::tempdir().unwrap();
    let list = scratch.path().join("children");
    let command = shell_box(&format!("sleep 600 & echo $$ $! >> {}; wait", list.display()));
    let mut run = start(&["expand", "--command", &command, "--vars", "x,y,z"]);
    wait_until("the box starts", || list.metadata().is_ok_and(|file| file.len() > 0));
    run.kill().unwrap();
    run.wait().unwrap();
    assert_all_end(&list);
}

#[test]
fn a_command_needs_variables_and_no_other_input() {
    run(&["expand", "--command", "true"]).assert_fails(2, "--vars");
    expand_command("true", &["-e", "x"]).assert_fails(2, "cannot be used with");
    expand("x", &["--probe-cost", "1ms"]).assert_fails(2, "cannot be used with");
    expand_command("true", &["--probe-cost", "soon"]).assert_fails(2, "expected a time");
}
