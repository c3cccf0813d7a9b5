//! Where a repository keeps its parts, as git itself sees it.

use std::env;
use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use memchr::memmem;

use super::command::Git;

/// `git rev-parse` echoes a flag that it does not know, which parts answers that may hold newlines.
const SEPARATOR: &str = "--next-answer";

pub struct Repository {
    pub git_dir: PathBuf,
    pub objects: PathBuf,
    /// The top of the work tree, without symlinks. A bare repository has none.
    pub root: Option<PathBuf>,
}

impl Repository {
    /// The current repository, which must exist.
    pub fn current() -> Result<Self> {
        Self::ask(Git::new("rev-parse"), Path::new("."))?
            .context("this is not a git repository; change to one, or scan files with `secretsd scan PATH`")
    }

    /// The repository that holds `folder`, whichever is the current one.
    pub fn around(folder: &Path) -> Result<Option<Self>> {
        Self::ask(Git::new("rev-parse").within(folder), folder)
    }

    /// Whether it is a partial clone, which lacks objects that its promisor remote holds.
    pub fn is_partial(&self) -> bool {
        let mut packs = self.objects.join("pack").read_dir().into_iter().flatten().flatten();
        packs.any(|file| file.file_name().as_bytes().ends_with(b".promisor"))
    }

    fn ask(git: Git, folder: &Path) -> Result<Option<Self>> {
        let questions = ["--absolute-git-dir", SEPARATOR, "--git-path", "objects", SEPARATOR, "--show-cdup"];
        let finished = git.args(questions).start()?.finish()?;
        if finished.complaint("not a git repository (or any").is_some() {
            return Ok(None);
        }
        let output = finished.stdout()?;
        let separator = format!("\n{SEPARATOR}\n");
        let mut rest = output.as_slice();
        let mut answer = || {
            let end =
                memmem::find(rest, separator.as_bytes()).context("`git rev-parse` gave too few answers")?;
            let path = folder.join(OsStr::from_bytes(&rest[..end]));
            rest = &rest[end + separator.len()..];
            anyhow::Ok(path)
        };
        let (git_dir, objects) = (answer()?, answer()?);
        let root = rest.strip_suffix(b"\n").map(|up| folder.join(OsStr::from_bytes(up)).canonicalize());
        Ok(Some(Self { git_dir, objects, root: root.transpose().context("cannot find the work tree")? }))
    }
}

/// The top of the work tree that holds the current folder, if there is one.
pub fn work_tree_root() -> Result<Option<PathBuf>> {
    if !may_be_in_a_repository() {
        return Ok(None);
    }
    match Repository::ask(Git::new("rev-parse"), Path::new(".")) {
        Ok(repository) => Ok(repository.and_then(|repository| repository.root)),
        // Files can be scanned on a machine that has no git.
        Err(error) if error.is::<std::io::Error>() && Git::new("version").start().is_err() => Ok(None),
        Err(error) => Err(error),
    }
}

/// Git finds one only by its environment, or by one of these names here or above. To ask it costs more.
fn may_be_in_a_repository() -> bool {
    let has_mark =
        |folder: &Path| [".git", "HEAD"].iter().any(|name| folder.join(name).symlink_metadata().is_ok());
    env::var_os("GIT_DIR").is_some() || env::current_dir().map_or(true, |here| here.ancestors().any(has_mark))
}
