//! A candidate as named numbers, for each of the two forests.
//!
//! A model file names its features, so a released name keeps its meaning for good. New features
//! go at the end of the table.

mod base;
mod company;
mod docstring;
mod facts;
mod form;
mod lesson;
mod location;
mod marks;
mod reading;
mod reason;
mod stakes;
mod table;

pub use facts::{Facts, Setting};
pub use lesson::Lesson;
pub use reason::reasons;
pub use stakes::{Circumstances, STAKES_FEATURES, StakesRow};
pub use table::{COUNT, FEATURES, Row, column};

#[cfg(test)]
mod tests;
