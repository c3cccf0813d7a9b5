//! Reads one file's bytes into memory, within the limits.

use std::io::{self, Read};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::encoding::{Encoding, HEAD_BYTES};
use super::signature::is_container;
use crate::system::huge_pages;
use crate::system::limits::{FILE_BYTES, MIB};

pub enum Content {
    /// Text, or a small binary file.
    Bytes(Vec<u8>),
    /// Without its bytes where they were not wanted, or are too many.
    Container(Option<Vec<u8>>),
    Binary,
    TooLarge,
}

impl Content {
    /// Of a file that is in memory already.
    pub fn of(bytes: Vec<u8>) -> Self {
        if is_container(&bytes) { Self::Container(Some(bytes)) } else { Self::Bytes(bytes) }
    }

    /// The whole file, if it was read.
    pub fn bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Bytes(bytes) | Self::Container(Some(bytes)) => Some(bytes),
            Self::Container(None) | Self::Binary | Self::TooLarge => None,
        }
    }
}

/// Loads files for one job. With the first large one it takes the right to hold such files, and keeps
/// that until it is dropped. One thread has the right at a time, so that peak memory does not grow
/// with the number of cores.
pub struct Loader {
    wants_containers: bool,
    right: Option<MutexGuard<'static, ()>>,
}

impl Loader {
    pub fn new(wants_containers: bool) -> Self {
        Self { wants_containers, right: None }
    }

    /// Reads no more than the head of what is binary, unwanted, or known by `size` to be too large.
    /// `size` may be too low, as for a pipe or a file that is growing.
    pub fn read(&mut self, mut reader: impl Read, size: u64) -> io::Result<Content> {
        let mut bytes = Vec::with_capacity(HEAD_BYTES);
        reader.by_ref().take(HEAD_BYTES as u64).read_to_end(&mut bytes)?;
        if bytes.len() < HEAD_BYTES {
            return Ok(Content::of(bytes));
        }
        let too_large = match is_container(&bytes) {
            true if !self.wants_containers => return Ok(Content::Container(None)),
            true => Content::Container(None),
            false if Encoding::of(&bytes).is_none() => return Ok(Content::Binary),
            false => Content::TooLarge,
        };
        let Some(size) = usize::try_from(size).ok().filter(|&size| size <= FILE_BYTES) else {
            return Ok(too_large);
        };
        self.wait_if_large(size);
        bytes.try_reserve_exact(size.saturating_sub(HEAD_BYTES))?;
        huge_pages::prefer(&mut bytes);
        reader.take((FILE_BYTES + 1 - HEAD_BYTES) as u64).read_to_end(&mut bytes)?;
        Ok(if bytes.len() > FILE_BYTES { too_large } else { Content::of(bytes) })
    }

    fn wait_if_large(&mut self, size: usize) {
        static LARGE_FILES: Mutex<()> = Mutex::new(());
        if size > 16 * MIB && self.right.is_none() {
            self.right = Some(LARGE_FILES.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }
}
