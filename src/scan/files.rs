//! Reads files and folders on disk, and standard input.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::containers;
use super::tally::{BINARY, Gap, Reading, SPECIAL, SYMLINK, Tally};
use crate::engine::Skipped;
use crate::git::listing::{self, Listed};
use crate::policy::Policy;
use crate::system::parallel;
use crate::text::content::{Content, Loader};
use crate::text::{Hunk, decode, hunks};

/// One thing to read.
pub struct Entry {
    /// Its path as the policy and the engine see it.
    pub name: PathBuf,
    pub origin: Origin,
}

pub enum Origin {
    StandardInput,
    /// Named by the user, so read whatever it is.
    Named(PathBuf),
    /// Met in a folder, so read only if it is a regular file.
    Listed(PathBuf),
    /// Met in a folder as a regular file.
    Regular(PathBuf),
}

impl Entry {
    /// The entries under `folder`, which is known as `name`.
    pub fn under(folder: &Path, name: &Path, current_root: Option<&Path>) -> Result<Vec<Self>> {
        let entry = |Listed { path, is_file }| {
            let origin = if is_file { Origin::Regular } else { Origin::Listed };
            Self { origin: origin(folder.join(&path)), name: name.join(path) }
        };
        Ok(listing::list(folder, current_root)?.into_iter().map(entry).collect())
    }

    fn name(&self) -> &[u8] {
        self.name.as_os_str().as_bytes()
    }

    fn read<T: Send>(&self, policy: &Policy, visit: &(impl Fn(Hunk) -> Vec<T> + Sync)) -> Result<Reading<T>> {
        let (name, mut loader) = (self.name(), Loader::new(true));
        let opened = if let Origin::Regular(path) = &self.origin { open_regular(path) } else { None };
        let content = match (opened, &self.origin) {
            (Some((file, size)), _) => loader.read(file, size),
            (_, Origin::StandardInput) => loader.read(io::stdin().lock(), 0),
            (_, Origin::Named(path)) => read_file(path, &mut loader),
            (_, Origin::Listed(path) | Origin::Regular(path)) => match fs::symlink_metadata(path) {
                Ok(metadata) if metadata.is_symlink() => return Ok(Reading::Skipped(SYMLINK)),
                Ok(metadata) if metadata.is_file() || metadata.is_dir() => {
                    File::open(path).and_then(|file| loader.read(file, metadata.len()))
                }
                Ok(_) => return Ok(Reading::Skipped(SPECIAL)),
                Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                    return Ok(Reading::Nothing);
                }
                Err(error) => Err(error),
            },
        };
        let unread = |gap| Reading::unread(gap, policy.allows_whole_file(name)).or_stop(name);
        let bytes = match content {
            Ok(Content::Bytes(bytes)) => bytes,
            Ok(Content::Container(bytes)) => {
                let opened = containers::visit(name, bytes.as_deref(), |hunk| Ok(visit(hunk)))?;
                return Ok(containers::reading(opened, policy.allows_whole_file(name), policy.strict));
            }
            Ok(Content::Binary) => return Ok(Reading::Skipped(BINARY)),
            Ok(Content::TooLarge) => return unread(Gap::too_large()),
            Err(error) => return unread(Gap::unreadable(error, "Make it readable")),
        };
        let Some(text) = decode(&bytes) else { return Ok(Reading::Skipped(BINARY)) };
        let whole = 0..text.len();
        hunks::visit(name, &text, &[whole], |hunk| Ok(visit(hunk))).map(Reading::Read)
    }
}

/// With its size. It looks the path up once, and neither follows nor waits for what has taken its place.
fn open_regular(path: &Path) -> Option<(File, u64)> {
    let file =
        File::options().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path).ok()?;
    let size = file.metadata().ok().filter(Metadata::is_file)?.len();
    Some((file, size))
}

fn read_file(path: &Path, loader: &mut Loader) -> io::Result<Content> {
    let file = File::open(path)?;
    loader.read(&file, file.metadata()?.len())
}

/// Reads each entry once, on all cores, and joins what `visit` returns in the order of their names.
pub fn visit_entries<T: Send>(
    mut entries: Vec<Entry>,
    policy: &Policy,
    visit: impl Fn(Hunk) -> Vec<T> + Sync,
) -> Result<Tally<T>> {
    entries.sort_by(|a, b| a.name().cmp(b.name()));
    entries.dedup_by(|a, b| a.name() == b.name());
    let readings = parallel::map(&entries, |entry| entry.read(policy, &visit))?;
    let mut tally = Tally::default();
    for (entry, reading) in entries.iter().zip(readings) {
        tally.add(entry.name(), reading);
    }
    Ok(tally)
}

/// Reads every file of the work tree that git does not ignore, on all cores, and joins what
/// `visit` returns for each hunk.
pub fn visit_work_tree<T: Send>(
    root: &Path,
    policy: &Policy,
    visit: impl Fn(Hunk) -> Vec<T> + Sync,
) -> Result<(Vec<T>, Vec<Skipped>)> {
    let tally = visit_entries(Entry::under(root, Path::new(""), Some(root))?, policy, visit)?;
    Ok((tally.found, tally.skipped))
}
