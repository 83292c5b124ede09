//! Writing to files, pipes and devices.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Stdio};

use crate::common::{POLYPROBE, expand, run};

#[test]
fn a_file_is_replaced_only_by_a_whole_result() {
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("out"), folder.path().join("link"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("out", &link).unwrap();
    let flags = ["-o", link.to_str().unwrap()];

    expand("1/(x + y)", &flags).assert_fails(1, "fraction");
    run(&["expand", file.to_str().unwrap(), flags[0], flags[1]])
        .assert_fails(1, "replace the input");
    assert_eq!(fs::read_to_string(&file).unwrap(), "old");

    assert_eq!(expand("x + x", &flags).output(), "");
    assert_eq!(fs::read_to_string(&file).unwrap(), "2*x\n");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(link.is_symlink() && fs::read_dir(&folder).unwrap().count() == 2);
}

#[test]
fn a_bad_path_fails_before_the_input_is_read() {
    expand("(", &["-o", "missing/out"]).assert_fails(1, "cannot write missing/out");
    expand("(", &["-o", "docs"]).assert_fails(1, "directory");
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    expand("x", &["-o", "/dev/full"]).assert_fails(1, "no space");
    let full = fs::File::options().write(true).open("/dev/full").unwrap();
    let done = Command::new(POLYPROBE).args(["expand", "-e", "x"]).stdout(full).output().unwrap();
    assert_eq!(done.status.code(), Some(1));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = Command::new(POLYPROBE);
    command.args(["expand", "-e", "(1 + x + y + z)^30"]).stdout(writer).stderr(Stdio::piped());
    let done = command.output().unwrap();
    assert!(done.status.success() && done.stderr.is_empty(), "{done:?}");
}
