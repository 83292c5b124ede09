//! Where a result goes. A file is checked before the work, and replaced only by a whole result.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::report::{Failure, Outcome};

/// As many links as Linux follows.
const MAX_LINKS: usize = 40;

/// A smaller result is quicker to compute again than to wait for on the disk.
const SYNC_BYTES: u64 = 1 << 20;

pub enum Output {
    Standard,
    /// A device or a pipe, which can only be written in place.
    Stream(File, PathBuf),
    /// A regular file, with its links resolved.
    File(PathBuf),
}

impl Output {
    /// Makes sure that the path can be written, and leaves it as it is. `-` is standard output.
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        match path.filter(|&path| path != Path::new("-")) {
            None => Ok(Self::Standard),
            Some(path) => Self::check(path).map_err(|error| failure(path, &error)),
        }
    }

    fn check(path: &Path) -> io::Result<Self> {
        let kind = match fs::metadata(path) {
            Ok(metadata) => Some(metadata.file_type()),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let trailing = path.to_string_lossy().ends_with(std::path::is_separator);
        if trailing || kind.is_some_and(|kind| kind.is_dir()) {
            return Err(io::Error::other("it is a directory; give a file name"));
        }
        // A descriptor such as /dev/stdout may lead to a file that the shell is appending to.
        let descriptor = ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"]
            .iter()
            .any(|root| path.starts_with(root));
        if let Some(kind) = kind {
            let file = OpenOptions::new().append(true).open(path)?;
            if descriptor || !kind.is_file() {
                return Ok(Self::Stream(file, path.into()));
            }
        }
        let mut target = path.to_path_buf();
        for _ in 0..MAX_LINKS {
            let Ok(link) = fs::read_link(&target) else { break };
            target = directory(&target).join(link);
        }
        // The trial file goes at once, so that a run that is killed leaves nothing behind.
        temporary(&target)?.close()?;
        Ok(Self::File(target))
    }

    /// Whether writing would replace this file.
    pub fn replaces(&self, other: &Path) -> bool {
        let Self::File(path) = self else { return false };
        fs::canonicalize(path)
            .is_ok_and(|path| fs::canonicalize(other).is_ok_and(|other| path == other))
    }

    pub fn write(self, content: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>) -> Outcome {
        let (written, path) = match self {
            Self::Standard => {
                let mut stdout = io::stdout();
                (content(&mut stdout).and_then(|()| stdout.flush()), "standard output".into())
            }
            Self::Stream(mut file, path) => (content(&mut file), path),
            Self::File(path) => (replace(&path, content), path),
        };
        written.map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => failure(&path, &error),
        })
    }
}

fn replace(
    path: &Path,
    content: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
) -> io::Result<()> {
    let mut file = temporary(path)?;
    if let Ok(old) = fs::metadata(path) {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but a member may keep its group.
            _ = fchown(file.as_file(), Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(file.as_file(), None, Some(old.gid())));
        }
        file.as_file().set_permissions(old.permissions())?;
    }
    content(file.as_file_mut())?;
    if file.as_file().metadata()?.len() >= SYNC_BYTES {
        file.as_file().sync_data()?;
    }
    file.persist(path).map(drop).map_err(|error| error.error)
}

/// A new file beside the target, with the permissions that any new file would get.
fn temporary(target: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    tempfile::Builder::new().prefix(".polyprobe-").make_in(directory(target), create)
}

fn directory(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

fn failure(path: &Path, error: &io::Error) -> Failure {
    Failure::io(format_args!("cannot write {}", path.display()), error)
}
