//! `cargo xtask package`: packages the crates, then installs and uses them from outside the
//! checkout, as a user would.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;
use crate::workspace::{self, capture, cargo, published, root, target};

const VERSION: &str = env!("CARGO_PKG_VERSION");

const MODULAR_USER: &str = r#"fn main() {
    let x = polyprobe_modular::WordRing::new(1 << 40).residue(3);
    assert_eq!((x.pow(5) / x - 82).value(), (1 << 40) - 1);
}"#;

const LIBRARY_USER: &str = r#"fn main() -> Result<(), Box<dyn std::error::Error>> {
    let f: polyprobe::Program = "det([[a, b], [c, d]])".parse()?;
    assert_eq!(polyprobe::interpolate(&f)?.to_string(), "a*d - b*c");
    Ok(())
}"#;

/// How thorough to be.
#[derive(clap::Args)]
pub struct Args {
    /// Build without optimisation, expand a smaller determinant, and let the installation stand in
    /// for cargo's own build of each archive
    #[arg(long)]
    quick: bool,
}

/// Runs the task.
pub fn run(args: Args) -> Result {
    let directory = tempfile::tempdir()?;
    let outside = Outside { directory: directory.path(), quick: args.quick };
    outside.unpack_archives()?;

    let command = outside.unpacked("polyprobe");
    outside.install("the archives", |cargo| cargo.arg("--path").arg(&command))?;
    outside.depend_on("polyprobe-modular", true, MODULAR_USER, &["polyprobe-numtheory", "rand"])?;
    outside.depend_on("polyprobe-modular", false, MODULAR_USER, &["num-bigint"])?;
    outside.depend_on("polyprobe", false, LIBRARY_USER, &["clap", "signal-hook", "tempfile"])?;

    fs::remove_dir_all(outside.directory.join(".cargo"))?;
    let url = format!("file://{}", repository()?.display());
    outside.install("a git URL", |cargo| cargo.args(["--git", &url, "polyprobe"]))
}

/// A directory that sees nothing of the workspace's manifest or configuration.
struct Outside<'a> {
    directory: &'a Path,
    quick: bool,
}

impl Outside<'_> {
    /// Cargo, run from here. All builds share their dependencies.
    fn cargo(&self, subcommand: &str) -> Command {
        let mut command = cargo();
        command.current_dir(self.directory).args([subcommand, "--quiet"]);
        command.env("CARGO_TARGET_DIR", self.directory.join("target"));
        command.env("CARGO_PROFILE_DEV_OPT_LEVEL", "0").env("CARGO_PROFILE_DEV_DEBUG", "false");
        // The workspace's own profile, which a git checkout brings along, optimises dependencies.
        command.args(["--config", r#"profile.dev.package."*".opt-level=0"#]);
        command
    }

    fn unpacked(&self, name: &str) -> PathBuf {
        self.directory.join(format!("{name}-{VERSION}"))
    }

    /// Packages every crate, and makes the unpacked archives stand in for the registry's copies.
    fn unpack_archives(&self) -> Result {
        let names = published()?;
        let mut package = self.cargo("package");
        package.arg("--allow-dirty").arg("--manifest-path").arg(root().join("Cargo.toml"));
        package.args(names.iter().flat_map(|name| ["--package", name]));
        workspace::run(package.args(self.quick.then_some("--no-verify")))?;

        let mut patches = String::from("[patch.crates-io]\n");
        for name in names {
            let archive = format!("target/package/{name}-{VERSION}.crate");
            workspace::run(Command::new("tar").args(["xf", &archive]).current_dir(self.directory))?;
            let path = self.unpacked(&name);
            let wanted = ["README.md", "LICENSE-MIT", "LICENSE-APACHE"];
            if let Some(file) = wanted.iter().find(|file| !path.join(file).is_file()) {
                return Err(format!("the archive of {name} lacks {file}").into());
            }
            patches += &format!("{name} = {{ path = {path:?} }}\n");
            println!("packaged {name}");
        }
        fs::create_dir(self.directory.join(".cargo"))?;
        Ok(fs::write(self.directory.join(".cargo/config.toml"), patches)?)
    }

    /// Installs the command, and has it expand a determinant.
    fn install(&self, origin: &str, source: impl Fn(&mut Command) -> &mut Command) -> Result {
        let mut install = self.cargo("install");
        install.args(["--force", "--root", "installed"]).args(self.quick.then_some("--debug"));
        workspace::run(source(&mut install))?;

        let (workload, terms) =
            if self.quick { ("toeplitz-8.txt", 1628) } else { ("toeplitz-12.txt", 350_726) };
        fs::copy(root().join("benches/workloads").join(workload), self.directory.join(workload))?;
        let program = self.directory.join(format!("installed/bin/polyprobe{EXE_SUFFIX}"));
        let mut expand = Command::new(program);
        let sum =
            capture(expand.args(["expand", "--quiet", workload]).current_dir(self.directory))?;
        let found = sum.split_whitespace().filter(|word| !["+", "-"].contains(word)).count();
        if found != terms {
            return Err(format!("{workload} gave {found} terms instead of {terms}").into());
        }
        println!("installed from {origin}, and expanded {workload} to {terms} terms");
        Ok(())
    }

    /// Runs a project that depends on one crate, and must not get the `unwanted` ones with it.
    fn depend_on(&self, name: &str, defaults: bool, main: &str, unwanted: &[&str]) -> Result {
        let project = self.directory.join(format!("user-{name}-{defaults}"));
        fs::create_dir_all(project.join("src"))?;
        fs::write(project.join("src/main.rs"), main)?;
        let manifest = format!(
            "[package]\nname = \"user\"\nedition = \"2024\"\n\n[dependencies]\n\
             {name} = {{ version = \"{VERSION}\", default-features = {defaults} }}\n"
        );
        fs::write(project.join("Cargo.toml"), manifest)?;
        workspace::run(self.cargo("run").current_dir(&project))?;
        let tree = capture(self.cargo("tree").args(["--prefix", "none"]).current_dir(&project))?;
        if let Some(line) = tree.lines().find(|line| unwanted.iter().any(|u| line.starts_with(u))) {
            return Err(format!("depending on {name} brings in {line}").into());
        }
        println!("ran a project that depends on {name}, with default-features = {defaults}");
        Ok(())
    }
}

/// A repository whose one commit holds the files as they are now, committed or not. Its path is
/// fixed, since cargo keeps a copy for each URL.
fn repository() -> Result<PathBuf> {
    let path = target().join("package-repository");
    if path.exists() {
        fs::remove_dir_all(&path)?;
    }
    workspace::run(Command::new("git").args(["init", "--quiet", "--bare"]).arg(&path))?;
    for arguments in [&["add", "--all"][..], &["commit", "--quiet", "--message", "Snapshot"]] {
        let mut git = Command::new("git");
        git.current_dir(root()).args(["--work-tree", ".", "--git-dir"]).arg(&path);
        git.args(["-c", "user.name=xtask", "-c", "user.email=", "-c", "commit.gpgsign=false"]);
        workspace::run(git.args(arguments))?;
    }
    Ok(path)
}
