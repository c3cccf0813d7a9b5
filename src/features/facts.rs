//! What several features share, worked out once for a file and once for a candidate.

use super::base::{self, Characters};
use super::company::{CLOSE, Company};
use super::form;
use super::lesson::Lesson;
use super::location::Location;
use super::reading::{Reading, is_plainly_made_up, repeats};
use crate::extract::{Candidate, Syntax};
use crate::rules::{Name, Role, Tag, Tags, lexicon};
use crate::text::Hunk;

/// What bears on a candidate's features besides the candidate.
#[derive(Clone, Copy, Default)]
pub struct Setting<'a> {
    /// The text that the candidate's span points into.
    pub(super) text: &'a str,
    pub(super) location: Location,
    key_risks: &'a [(String, f32)],
    lessons: &'a [Lesson],
}

impl<'a> Setting<'a> {
    pub fn new(hunk: Hunk<'a>, key_risks: &'a [(String, f32)], lessons: &'a [Lesson]) -> Self {
        let location = match hunk.member {
            [] => Location::of(hunk.path),
            member => Location::of(&[hunk.path, b"/", member].concat()),
        };
        Self { text: hunk.text, location, key_risks, lessons }
    }
}

pub struct Facts<'a> {
    pub candidate: &'a Candidate,
    pub(super) setting: Setting<'a>,
    /// The value as written, which the base features read.
    pub(super) value: &'a str,
    /// The value less a header's scheme, which the others read.
    pub(super) secret: &'a str,
    pub(super) characters: Characters,
    pub(super) key_risk: f32,
    pub(super) name: Name,
    pub(super) reading: Reading,
    pub(super) jumbled_length: usize,
    /// Whether it is ciphertext, a digest or a public key.
    pub(super) is_protected: bool,
    pub(super) is_random: bool,
    pub(super) company: Company<'a>,
    /// The tags of the words close by.
    pub(super) near: Tags,
}

impl<'a> Facts<'a> {
    pub fn of(candidate: &'a Candidate, setting: Setting<'a>) -> Self {
        let key = candidate.key.to_lowercase();
        let own_risk =
            setting.key_risks.iter().find(|(keyword, _)| key.contains(keyword)).map(|(_, risk)| *risk);
        let company = Company::of(setting.text, &candidate.span, CLOSE);
        let (secret, reading) = (candidate.secret(), Reading::of(candidate.secret()));
        let jumbled_length = form::jumbled_length(secret);
        let is_protected =
            [form::is_ciphertext, form::is_digest, form::is_public_key].iter().any(|is| is(secret));
        Self {
            candidate,
            setting,
            value: &candidate.value,
            secret,
            characters: Characters::of(&candidate.value),
            key_risk: own_risk.unwrap_or_else(|| base::key_risk(&key)),
            name: own_risk.map_or_else(|| Name::read(&candidate.key), name_of_risk),
            reading,
            jumbled_length,
            is_protected,
            is_random: (jumbled_length >= 16 || is_unreadable(secret, &reading))
                && !(is_protected
                    || secret.contains([' ', '{', '<'])
                    || form::is_address(secret)
                    || form::is_elided(secret)),
            company,
            near: company.tags(),
        }
    }

    pub fn role(&self) -> Option<Role> {
        self.name.role
    }

    /// A random value under a name that leaves no doubt.
    pub fn is_plainly_a_secret(&self) -> bool {
        self.name.is_certain() && self.is_random
    }

    pub fn is_taught(&self, secret: bool) -> bool {
        let mut lessons = self.setting.lessons.iter();
        lessons.any(|lesson| lesson.secret == secret && lesson.covers(&self.candidate.key, self.secret))
    }

    /// As `password`, `change_me` and `xxxx` are: no one needs to be told that they are made up.
    pub fn is_a_stand_in(&self) -> bool {
        self.is_only_a_placeholder() || self.is_one_filler_word() || form::is_elided(self.secret)
    }

    /// As `password`, `secret` and `token` are, which name a slot and do not fill it.
    pub fn is_only_a_credential_word(&self) -> bool {
        self.is_one_filler_word() && self.reading.tags.names_a_credential()
    }

    fn is_only_a_placeholder(&self) -> bool {
        self.reading.tags.has(Tag::Placeholder) && self.reading.word_share > 0.9
    }

    /// As `changeit`, `your_password` and a long row of `1a1a` are, beside any host.
    pub fn is_a_placeholder(&self) -> bool {
        self.is_only_a_placeholder() && self.reading.filler_share == 1.0 && self.characters.digit == 0
            || self.characters.length >= 12 && self.characters.distinct <= 2 && repeats(self.secret)
    }

    /// Whether a token is typed, past a fixed beginning of `prefix` bytes.
    pub fn is_made_up_after(&self, prefix: usize) -> bool {
        is_plainly_made_up(self.secret, &self.reading, prefix)
    }

    /// As a label in a file of translations is.
    pub fn is_a_translated_word(&self) -> bool {
        !self.secret.is_ascii() && self.secret.len() <= 32 && {
            let value = self.secret.to_lowercase();
            let is_last_word = |word: &str| {
                value.strip_suffix(word).is_some_and(|lead| {
                    lead.is_empty()
                        || lead.strip_suffix(' ').is_some_and(|lead| lead.chars().all(char::is_alphabetic))
                })
            };
            lexicon().translations.iter().any(|(word, _)| is_last_word(word))
        }
    }

    pub(super) fn is_one_filler_word(&self) -> bool {
        self.reading.words == 1
            && self.reading.filler_share == 1.0
            && self.secret.bytes().all(|byte| byte.is_ascii_alphabetic())
    }

    /// Whether the tie between the value and a credential is less than a name written before it.
    pub(super) fn is_inferred(&self) -> bool {
        self.candidate.nearness.link.is_some()
            || self.candidate.syntax == Syntax::UrlPath
            || self.name.only_hints()
            || self.has_weak_format()
    }

    pub(super) fn has_weak_format(&self) -> bool {
        self.candidate.token.as_ref().is_some_and(|token| token.format.weak)
    }

    /// As `testPassword` and `FAKE_TOKEN` do.
    pub(super) fn name_says_test(&self) -> bool {
        [Tag::TestPath, Tag::Placeholder, Tag::AssertionNearby].iter().any(|&tag| self.name.before.has(tag))
    }
}

/// As a generated password, a UUID or hex that is mostly digits is: short runs, and hardly a word.
fn is_unreadable(value: &str, reading: &Reading) -> bool {
    let alphanumerics = value.bytes().filter(u8::is_ascii_alphanumeric).count() as u32;
    (12..=64).contains(&value.len())
        && reading.unexplained >= 7
        && reading.unexplained * 5 >= alphanumerics * 3
        && (reading.trigram_share < 0.7 || value.bytes().all(|byte| byte.is_ascii_hexdigit() || byte == b'-'))
        && value.bytes().all(|byte| byte.is_ascii_graphic() && !b"/\\:.,()[]{}<>$".contains(&byte))
}

/// A team's own keyword reads as the built-in word of that risk does.
fn name_of_risk(risk: f32) -> Name {
    Name::read(match risk {
        1.0.. => "password",
        0.8.. => "token",
        0.5.. => "key",
        _ => "value",
    })
}
