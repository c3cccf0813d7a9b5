//! The machine: homes, this program's identity, atomic files, threads, panics and limits.

pub mod atomic_file;
pub mod home;
pub mod huge_pages;
pub mod limits;
pub mod panics;
pub mod parallel;
pub mod program;
pub mod stamp;
