//! Labelled files of real repositories, as rows. `benches/forest.py` writes the list that this reads.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use serde::Deserialize;

use super::sample::Sample;
use crate::extract::{Extractor, Syntax};
use crate::features::{Facts, Setting};
use crate::system::parallel;
use crate::text::{Hunk, decode, printable_path};

/// Beside 1 for a generated row.
const ROW_WEIGHT: f32 = 30.0;
/// A miss costs more than a false alarm, which the second forest may still turn into a warning.
const SECRET_WEIGHT: f32 = 1.5;
/// The labellers saw only what other scanners flagged, so a line without a label may be a secret.
const UNLABELLED_WEIGHT: f32 = 0.3;

#[derive(Deserialize)]
struct File {
    /// From 1.
    repository: u16,
    /// As the repository knows it.
    path: String,
    on_disk: PathBuf,
    labels: Vec<Label>,
}

#[derive(Deserialize)]
struct Label {
    first: usize,
    last: usize,
    /// Unset for what counts neither way.
    secret: Option<bool>,
    /// Where a secret of one line stands in it, in characters.
    columns: Option<(usize, usize)>,
}

/// The rows of the files that `list` names, each repository's together.
pub fn samples(list: &Path) -> Result<Vec<Sample>> {
    let read = || -> Result<Vec<File>> { Ok(serde_json::from_slice(&std::fs::read(list)?)?) };
    let mut files = read()
        .with_context(|| format!("cannot read {}; benches/forest.py writes it", printable_path(list)))?;
    files.sort_by_key(|file| file.repository);
    let rows: Vec<_> = parallel::map(&files, File::rows)?.into_iter().flatten().collect();
    // A value that one repository repeats is one fact, and not many.
    let mut copies = HashMap::<_, f32>::new();
    for (sample, value) in &rows {
        *copies.entry((sample.source, value.clone())).or_default() += 1.0;
    }
    let weigh = |(sample, value): (Sample, String)| Sample {
        weight: sample.weight / copies[&(sample.source, value)].sqrt(),
        ..sample
    };
    Ok(rows.into_iter().map(weigh).collect())
}

impl File {
    /// Each with its value.
    fn rows(&self) -> Result<Vec<(Sample, String)>> {
        let bytes = std::fs::read(&self.on_disk)
            .with_context(|| format!("cannot read {}", printable_path(&self.on_disk)))?;
        let text = decode(&bytes).unwrap_or_default();
        let starts: Vec<usize> =
            [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect();
        let (whole, mut rows) = (0..text.len(), Vec::new());
        let hunk = Hunk::whole(self.path.as_bytes(), &text, &whole);
        let setting = Setting::new(hunk, &[], &[]);
        let mut candidates = Vec::new();
        Extractor::default().extract(hunk, &mut |candidate| candidates.push(candidate));
        // The forest does not decide on a known format, however else its text is read.
        let tokens: Vec<_> = candidates
            .iter()
            .filter(|each| each.certain_token().is_some())
            .map(|each| each.span.clone())
            .collect();
        candidates.retain(|each| {
            !tokens.iter().any(|token| token.start < each.span.end && each.span.start < token.end)
        });
        for candidate in candidates {
            let line = starts.partition_point(|&start| start <= candidate.span.start);
            let column = |at: usize| text[starts[line - 1]..text.floor_char_boundary(at)].chars().count();
            let facts = Facts::of(&candidate, setting);
            if let Some((chance, weight)) = self.answer(&facts, line, column) {
                let row = facts.row().into();
                rows.push((
                    Sample { row, chance, weight: weight * ROW_WEIGHT, source: self.repository },
                    candidate.value,
                ));
            }
        }
        Ok(rows)
    }

    /// What the labels say of a candidate, and how much that counts. A secret's neighbours on
    /// its line have no label of their own.
    fn answer(&self, facts: &Facts, line: usize, column: impl Fn(usize) -> usize) -> Option<(f32, f32)> {
        let candidate = facts.candidate;
        if matches!(candidate.syntax, Syntax::TooDeep | Syntax::PasswordHash) {
            return None;
        }
        let labels: Vec<_> =
            self.labels.iter().filter(|label| (label.first..=label.last).contains(&line)).collect();
        let is_the_secret = |label: &&Label| {
            label.secret == Some(true)
                && label.columns.is_none_or(|(start, end)| {
                    column(candidate.span.start) < end && start < column(candidate.span.end)
                })
        };
        match () {
            // These are labelled true in some repositories and false in others, so they teach only noise.
            () if !labels.is_empty() && facts.is_only_a_credential_word() => None,
            // Most such lines hold a secret that those scanners missed.
            () if labels.is_empty() && facts.is_plainly_a_secret() => None,
            () if labels.is_empty() => Some((0.0, UNLABELLED_WEIGHT)),
            () if labels.iter().any(is_the_secret) => Some((1.0, SECRET_WEIGHT)),
            () => labels.iter().all(|label| label.secret == Some(false)).then_some((0.0, 1.0)),
        }
    }
}
