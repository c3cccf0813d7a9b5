//! What the whole words of a file's path say about its role.

use crate::git::message::is_message;
use crate::rules::{Tag, Tags, lexicon, list, words};

#[derive(Clone, Copy, Default)]
pub struct Location {
    pub translations: bool,
    pub lock_file: bool,
    pub test: bool,
    pub docs: bool,
    pub example: bool,
    /// The settings of a CI service.
    pub ci: bool,
    /// A developer's own set-up.
    pub local: bool,
    pub production: bool,
    /// The test of a cipher or its like.
    pub cipher_test: bool,
}

impl Location {
    pub fn of(path: &[u8]) -> Self {
        let path = String::from_utf8_lossy(path);
        let name = path.rsplit('/').next().unwrap_or_default();
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let (mut tags, mut previous) = (Tags::default(), &b""[..]);
        for word in words(&path) {
            // Java's tools suggest the package `com.example`, and real programs keep it.
            if !matches!((previous, word), (b"com" | b"org", b"example")) {
                tags |= lexicon().tags(word);
            }
            previous = word;
        }
        Self {
            translations: ["i18n", "l10n"].iter().any(|word| path.contains(word))
                || words(&path).any(|word| list!("translation-paths").has(word))
                || words(stem).any(|word| word.len() == 2 && list!("languages").has(word)),
            lock_file: list!("lock-files").ends(name),
            test: tags.has(Tag::TestPath)
                || path.split('/').any(|part| part == "e2e" || part == "t")
                || stem.ends_with("IT"),
            docs: tags.has(Tag::DocsPath) || is_message(path.as_bytes()) || list!("manual-files").ends(name),
            example: tags.has(Tag::ExamplePath) || list!("example-files").ends(name),
            ci: tags.has(Tag::CiPath),
            local: tags.has(Tag::LocalPath),
            production: tags.has(Tag::ProductionPath),
            cipher_test: tags.has(Tag::TestPath) && words(&path).any(|word| list!("cipher-paths").has(word)),
        }
    }

    /// Whether people make credentials up in such a file.
    pub fn is_sandbox(self) -> bool {
        self.test || self.docs || self.example || self.ci || self.local
    }
}
