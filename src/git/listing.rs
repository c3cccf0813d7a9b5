//! Lists the files under a folder: all of them, but for those that git ignores.

use std::env;
use std::ffi::OsStr;
use std::fs::{self, FileType};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};

use super::command::Git;
use super::repository::Repository;

pub struct Listed {
    /// From the folder that was listed.
    pub path: PathBuf,
    /// Whether it is known to be a regular file.
    pub is_file: bool,
}

/// Everything under `folder` but the folders that could be opened. `folder` has no symlinks in its
/// path. `current_root` is the work tree that git's environment speaks of.
pub fn list(folder: &Path, current_root: Option<&Path>) -> Result<Vec<Listed>> {
    let mut listing = Listing { top: folder, current_root, entries: Vec::new() };
    listing.enter(folder)?;
    Ok(listing.entries)
}

struct Listing<'a> {
    top: &'a Path,
    current_root: Option<&'a Path>,
    entries: Vec<Listed>,
}

impl Listing<'_> {
    fn enter(&mut self, folder: &Path) -> Result<()> {
        let git = Git::new("ls-files");
        let is_outside_git =
            self.current_root.is_none() && env::current_dir().is_ok_and(|here| here == folder);
        if Some(folder) == self.current_root {
            self.ask_git(git.at_root(folder), folder)
        } else if !is_outside_git && is_seen_by_git(folder) {
            self.ask_git(git.within(folder), folder)
        } else {
            self.walk(folder)
        }
    }

    /// Only git knows all of its ignore rules, and which files are tracked in spite of them.
    fn ask_git(&mut self, git: Git, folder: &Path) -> Result<()> {
        let git = git.args(["-z", "--cached", "--others", "--exclude-standard"]);
        let finished = git.start()?.finish()?;
        if let Some(complaint) = finished.complaint("could not open directory") {
            bail!(
                "git cannot list every file ({complaint}); make that folder readable, or have git ignore it"
            );
        }
        for name in finished.stdout()?.split(|&byte| byte == 0).filter(|name| !name.is_empty()) {
            let path: PathBuf = folder.join(OsStr::from_bytes(name)).components().collect();
            let kind = path.symlink_metadata().map(|metadata| metadata.file_type()).ok();
            if !kind.is_some_and(|kind| kind.is_dir()) {
                self.add(&path, kind);
            } else if path == folder {
                // A submodule that is not checked out lists itself.
                self.walk(folder)?;
            } else {
                self.enter(&path)?;
            }
        }
        Ok(())
    }

    fn walk(&mut self, folder: &Path) -> Result<()> {
        let Ok(entries) = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>) else {
            // Reading it will fail too, and say why.
            self.add(folder, None);
            return Ok(());
        };
        for entry in entries.iter().filter(|entry| entry.file_name() != ".git") {
            let (path, kind) = (entry.path(), entry.file_type().ok());
            if !kind.is_some_and(|kind| kind.is_dir()) {
                self.add(&path, kind);
            } else if path.join(".git").exists() {
                self.enter(&path)?;
            } else {
                self.walk(&path)?;
            }
        }
        Ok(())
    }

    fn add(&mut self, path: &Path, kind: Option<FileType>) {
        // Each path was made from the top one, so there is no need to compare their components.
        let below = path.as_os_str().as_bytes().get(self.top.as_os_str().len()..).unwrap_or_default();
        let path = OsStr::from_bytes(below.strip_prefix(b"/").unwrap_or(below)).into();
        self.entries.push(Listed { path, is_file: kind.is_some_and(|kind| kind.is_file()) });
    }
}

/// Whether `folder` is in a work tree and not ignored itself. Whoever names an ignored folder wants
/// it read; and where git cannot tell, reading everything is safe.
fn is_seen_by_git(folder: &Path) -> bool {
    let Ok(Some(Repository { root: Some(root), .. })) = Repository::around(folder) else { return false };
    let is_ignored = || Git::new("check-ignore").within(folder).args(["--quiet", "."]).stdout().is_ok();
    root == folder || folder.starts_with(&root) && !folder.starts_with(root.join(".git")) && !is_ignored()
}
