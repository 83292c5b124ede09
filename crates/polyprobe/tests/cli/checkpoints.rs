//! `--checkpoint`: runs that are killed, directories that are damaged or belong to others.

use std::fs;
use std::ops::ControlFlow;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::atomic::{AtomicU64, Ordering::SeqCst};
use std::thread::sleep;
use std::time::Instant;

use polyprobe::{CheckpointError, CustomBox, Error, Interpolator, Progress, Sampler};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use tempfile::TempDir;

use crate::boxes::{expanded_power, power};
use crate::command::{EXPRESSION, expand_command, shell_box, start, wait_until};
use crate::common::{POLYPROBE, Run, expand, root, run};

/// A directory for a checkpoint.
pub struct Place(TempDir);

impl Place {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self) -> &str {
        self.0.path().to_str().unwrap()
    }

    fn journal(&self) -> PathBuf {
        self.0.path().join("probes")
    }

    fn bytes(&self) -> Vec<u8> {
        fs::read(self.journal()).unwrap_or_default()
    }

    fn holding(bytes: &[u8]) -> Self {
        let place = Self::new();
        fs::write(place.journal(), bytes).unwrap();
        place
    }

    fn expand(&self, text: &str) -> Run {
        expand(text, &["--checkpoint", self.path(), "--stats"])
    }
}

pub fn count(run: &Run, name: &str) -> u64 {
    run.stats()[name].as_u64().unwrap()
}

#[test]
fn runs_that_are_killed_at_random_moments_resume_to_the_same_bytes() {
    let text = "(x^2*y + 1234567*y^3*z + z^5*w/7 + w^2*x + 89)^8";
    let wanted = expand(text, &[]).output();
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    for method in ["cyclic", "geometric"]
        .map(|sampler| ["crt", "q-adic"].map(|lift| (sampler, lift)))
        .as_flattened()
    {
        let job = ["expand", "-e", text, "--stats", "--sampler", method.0, "--lift", method.1];
        let began = Instant::now();
        assert_eq!(run(&job).output(), wanted);
        let (whole, mut resumed) = (began.elapsed(), 0);
        for _ in 0..3 {
            let place = Place::new();
            let job = |threads| {
                [&job[..], &["--checkpoint", place.path(), "--threads", threads]].concat()
            };
            for threads in ["1", "2", "3", "2", "1"] {
                let mut victim = start(&job(threads));
                sleep(whole * (rng.next_u32() % 1000) / 1000);
                victim.kill().unwrap();
                victim.wait().unwrap();
            }
            let last = run(&job("2"));
            resumed += count(&last, "resumed_probes");
            assert_eq!(last.output(), wanted, "{method:?}");
        }
        assert!(resumed > 0, "{method:?} was always killed before its first probe");
    }
}

#[test]
fn a_cancelled_run_repeats_no_probe() {
    for &sampler in Sampler::ALL {
        let calls = AtomicU64::new(0);
        let blackbox = CustomBox::from_fn(3, |ring, x| {
            calls.fetch_add(1, SeqCst);
            (x[0] % 200 != 0).then(|| power(&ring, x))
        });
        let options = Interpolator::new().sampler(sampler);
        let unbroken = options.clone().seed(1).run(&blackbox).unwrap().stats().probes();
        calls.store(0, SeqCst);

        let place = Place::new();
        let options = options.checkpoint(place.path());
        let halfway = move |progress: &Progress| match progress.probes() < unbroken / 2 {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        };
        let first = options.clone().seed(1).observer(halfway).run(&blackbox);
        assert!(matches!(first, Err(Error::Cancelled)));
        let second = options.run(&blackbox).unwrap();
        assert!(second.polynomials() == [expanded_power()]);
        assert_eq!(second.stats().seed(), 1);
        assert!(second.stats().resumed_probes() >= unbroken / 3);
        // Only the probes that recognise the box and that verify are made twice.
        assert!(calls.load(SeqCst) <= unbroken + 16, "{calls:?} against {unbroken}");
    }
}

#[test]
fn a_box_is_recognised_by_its_values() {
    let place = Place::new();
    let options = Interpolator::new().checkpoint(place.path());
    let shifted =
        |shift| CustomBox::from_fn(3, move |ring, x| Some(ring.add(power(&ring, x), shift)));
    options.run(&shifted(0)).unwrap();
    assert!(options.run(&expanded_power()).is_ok());
    let refusal = options.run(&shifted(1));
    assert!(matches!(refusal, Err(Error::Checkpoint { source: CheckpointError::OtherInput, .. })));
}

#[test]
fn a_signal_ends_the_run_promptly_and_says_how_to_resume() {
    let wanted = expand(EXPRESSION, &[]).output();
    // One box is merely slow, and the other is stuck in a probe.
    for (name, number, delay) in [("INT", 2, "0.02"), ("TERM", 15, "600")] {
        let place = Place::new();
        let mark = format!("{}/slow", place.path());
        let slow = shell_box(&format!("[ $n -lt 100 ] || {{ : > {mark}; sleep {delay}; }}"));
        let flags = ["--checkpoint", place.path(), "--stats", "--threads", "1"];
        let mut victim =
            start(&[&["expand", "--command", &slow, "--vars", "x,y,z"], &flags[..]].concat());
        wait_until("the box slows down", || fs::exists(&mark).unwrap());
        let kill = format!("kill -s {name} {}", victim.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        wait_until("the run stops", || victim.try_wait().unwrap().is_some());
        let output = victim.wait_with_output().unwrap();
        assert_eq!(output.status.signal(), Some(number));
        assert!(String::from_utf8(output.stderr).unwrap().contains("same command again to resume"));

        let resumed = expand_command(&shell_box(""), &flags);
        assert!(count(&resumed, "resumed_probes") > 0);
        assert_eq!(resumed.output(), wanted);
    }
}

#[test]
fn damage_is_noticed_and_costs_only_probes() {
    let sound = Place::new();
    let wanted = sound.expand(EXPRESSION).output();
    let bytes = sound.bytes();
    let rng = &mut ChaCha8Rng::seed_from_u64(7);
    for round in 0..24 {
        // A cut at a whole word might fall between records, which is no damage.
        let at = (400 + rng.next_u32() as usize % (bytes.len() - 400)) | 1;
        let mut damaged = bytes.clone();
        match round % 2 {
            0 => damaged.truncate(at),
            _ => damaged[at] ^= 1 << (round / 3),
        }
        let run = Place::holding(&damaged).expand(EXPRESSION);
        assert!(run.stderr.contains("cut short or damaged"), "{run:?}");
        assert_eq!(run.output(), wanted);
    }
}

#[test]
fn a_checkpoint_that_cannot_be_used_is_left_untouched() {
    let sound = Place::new();
    expand(EXPRESSION, &["--checkpoint", sound.path(), "--seed", "5"]).output();
    let changed = |at: usize, byte| {
        let mut bytes = sound.bytes();
        bytes[at] ^= byte;
        bytes
    };
    for (bytes, text, seed, cause) in [
        (sound.bytes(), "(x^2 + y^3 + z^5 + 2)^8", "5", "another input"),
        (sound.bytes(), "x + y", "5", "another input"),
        (sound.bytes(), EXPRESSION, "6", "the seed 5"),
        (changed(16, 3), EXPRESSION, "5", "format version 2"),
        (changed(100, 1), EXPRESSION, "5", "damaged at the start"),
        (sound.bytes()[..50].to_vec(), EXPRESSION, "5", "damaged at the start"),
        (b"my notes".to_vec(), EXPRESSION, "5", "no checkpoint"),
    ] {
        let place = Place::holding(&bytes);
        expand(text, &["--checkpoint", place.path(), "--seed", seed]).assert_fails(1, cause);
        assert_eq!(place.bytes(), bytes);
    }
    expand("x", &["--checkpoint", "Cargo.toml"]).assert_fails(1, "not a directory");
}

#[test]
fn two_runs_cannot_share_a_directory() {
    let place = Place::new();
    let slow = shell_box("[ $n -lt 10 ] || sleep 600");
    let mut first =
        start(&["expand", "--command", &slow, "--vars", "x,y,z", "--checkpoint", place.path()]);
    wait_until("the first run has begun", || !place.bytes().is_empty());
    let second = place.expand(EXPRESSION);
    first.kill().unwrap();
    first.wait().unwrap();
    second.assert_fails(1, "another run is using it");
    wait_until("the lock is free", || place.expand(EXPRESSION).status == Some(0));
}

#[test]
fn a_full_disk_loses_nothing_already_saved() {
    let (place, text) = (Place::new(), "(x^2 + y^3 + z^5 + 1)^30");
    // A limit on the size of files makes writes fail as a full disk does.
    let mut limited = Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 64; exec \"$@\"", "sh", POLYPROBE]);
    let full = limited.args(["expand", "-e", text, "--checkpoint", place.path()]).output().unwrap();
    assert_eq!(full.status.code(), Some(1));
    assert!(String::from_utf8(full.stderr).unwrap().contains("what was saved is intact"));

    let resumed = place.expand(text);
    assert!(count(&resumed, "resumed_probes") > 0);
    assert_eq!(resumed.output(), expand(text, &[]).output());
}

#[test]
fn a_checkpoint_of_version_1_opens() {
    let fixture = root().join("crates/polyprobe/tests/fixtures/version-1.probes");
    let run = Place::holding(&fs::read(fixture).unwrap()).expand(EXPRESSION);
    assert_eq!(run.stats()["seed"], "1");
    assert!(!run.stderr.contains("damaged"), "{run:?}");
    assert_eq!(run.output(), expand(EXPRESSION, &[]).output());
}
