//! What the second forest sees: whether a value was made up, and whether anything real is near it.

use std::borrow::Cow;

use super::base::Characters;
use super::company::{Company, Host, WIDE};
use super::docstring::is_in_docstring;
use super::facts::Facts;
use super::form;
use super::reading::{Reading, unleet};
use super::table::Number;
use crate::extract::{Place, base64_text, base64_utf8, is_seed_phrase};
use crate::rules::{Role, Tag, Tags, words};

/// What a feature is about. The reasons add up the contributions by topic.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Topic {
    Value,
    Place,
    Company,
}

pub struct StakesFeature {
    pub name: &'static str,
    topic: Topic,
    read: fn(&Circumstances) -> f32,
}

pub type StakesRow = [f32; STAKES_FEATURES.len()];

pub struct Circumstances<'a> {
    facts: &'a Facts<'a>,
    /// The password itself, out of any `user:password` and its base64.
    password: Cow<'a, str>,
    characters: Characters,
    reading: Reading,
    /// The tags of its words once `p4$$` is read as `pass`.
    plain_tags: Tags,
    own_letters: u32,
    host: Option<Host>,
    company: Company<'a>,
    is_in_docstring: bool,
}

macro_rules! features {
    ($it:ident; $($topic:ident $name:ident = $value:expr;)*) => {
        pub const STAKES_FEATURES: &[StakesFeature] = &[$(
            StakesFeature { name: stringify!($name), topic: Topic::$topic, read: |$it| Number::number($value) },
        )*];
    };
}

features! { c;
    Value length = c.characters.length;
    Value unexplained_length = c.reading.unexplained;
    Value personal_share = c.reading.personal_share;
    Value own_letters = c.own_letters;
    Value leet_gain = c.reading.leet_gain;
    Value distinct_count = c.characters.distinct;
    Value word_count = c.reading.words;
    Value trigram_share = c.reading.trigram_share;
    Value sequence_share = c.reading.sequence_share;
    Value repetition_ratio = c.characters.share(c.characters.distinct);
    Value class_change_rate = form::class_change_rate(&c.password);
    Value digit_count = c.characters.digit;
    Value capital_count = c.characters.upper;
    Value symbol_count = form::symbol_count(&c.password);
    Value has_year = form::has_year(&c.password);
    Value has_credential_word = c.plain_tags.names_a_credential();
    Value has_placeholder_word = c.plain_tags.has(Tag::Placeholder) || c.plain_tags.has(Tag::TestPath);
    Value home_row_share = form::home_row_share(&c.password);
    Value is_elided = form::is_elided(&c.password);
    Value is_seed_phrase = is_seed_phrase(&c.password);
    Value is_user_name = c.password.eq_ignore_ascii_case(&c.facts.candidate.user);
    Value name_says_password = c.facts.name.role == Some(Role::Password);
    Value name_says_only_key = c.name_says_only_key();
    Place is_vaguely_named = c.is_vaguely_named();
    Place name_says_test = c.facts.name_says_test();
    Place in_sandbox = c.facts.setting.location.is_sandbox() || c.facts.name_says_test() || c.is_in_docstring;
    Place in_test = c.facts.setting.location.test;
    Place in_docs = c.facts.setting.location.docs || c.is_in_docstring;
    Place in_example = c.facts.setting.location.example;
    Place in_production = c.facts.setting.location.production;
    Place in_code_comment = c.is_in_code_comment();
    Company host_is_real = c.host == Some(Host::Real);
    Company host_is_private = c.host == Some(Host::Private);
    Company host_is_local = c.host == Some(Host::Local);
    Company host_is_made_up = c.host == Some(Host::MadeUp);
    Company near_real_mail = c.company.has_real_mail();
    Company near_cipher_words = c.facts.near.has(Tag::CipherNearby);
}

impl<'a> Circumstances<'a> {
    pub fn of(facts: &'a Facts<'a>) -> Self {
        // After `Basic`, it is text in any script.
        let decoded = if facts.value.starts_with("Basic ") {
            base64_utf8(facts.secret)
        } else {
            base64_text(facts.secret)
        };
        let login =
            decoded.filter(|text| !text.contains('\n')).map_or(Cow::Borrowed(facts.secret), Cow::Owned);
        let password = match login
            .split_once(':')
            .filter(|_| facts.name.role == Some(Role::Auth) || facts.value != facts.secret)
        {
            Some((user, "")) => Cow::Owned(user.to_owned()),
            Some((_, password)) => Cow::Owned(password.to_owned()),
            None => login,
        };
        let is_whole = password == facts.secret;
        let reading = if is_whole { facts.reading } else { Reading::of(&password) };
        // A machine-made value is real in any company.
        let company = if is_jumbled(&reading) {
            Company::default()
        } else {
            Company::of(facts.setting.text, &facts.candidate.span, WIDE)
        };
        let (plain_tags, own_letters) = if is_jumbled(&reading) {
            (reading.tags, reading.unexplained)
        } else {
            own_words(&password, &reading, company, facts)
        };
        let host =
            if facts.candidate.host.is_empty() { company.host() } else { Host::of(&facts.candidate.host) };
        let characters = if is_whole && facts.value == facts.secret {
            facts.characters
        } else {
            Characters::of(&password)
        };
        let is_in_docstring =
            facts.candidate.file.is_code() && is_in_docstring(facts.setting.text, facts.candidate.span.start);
        Self { facts, characters, password, reading, plain_tags, own_letters, host, company, is_in_docstring }
    }

    pub fn row(&self) -> StakesRow {
        std::array::from_fn(|column| (STAKES_FEATURES[column].read)(self))
    }

    /// A random value under a name that leaves no doubt, with no sign that it was typed or opens nothing.
    pub fn is_surely_real(&self) -> bool {
        self.facts.is_plainly_a_secret()
            && self.password == self.facts.secret
            && is_jumbled(&self.reading)
            && self.reading.sequence_share < 0.5
            && form::home_row_share(&self.password) < 0.7
            && !self.reading.tags.has(Tag::Placeholder)
            && !self.is_vaguely_named()
            && !(self.name_says_only_key() && self.facts.near.has(Tag::CipherNearby))
    }

    fn name_says_only_key(&self) -> bool {
        let name = &self.facts.name;
        name.role == Some(Role::Key)
            && !name.before.names_a_credential()
            && !name.qualifier.has(Tag::Confidential)
    }

    /// Recorded responses and pages are full of cookies, ids and links that no one can use.
    fn is_vaguely_named(&self) -> bool {
        let (name, candidate) = (&self.facts.name, self.facts.candidate);
        name.only_hints() && !name.head.has(Tag::Wallet)
            || name.role == Some(Role::Auth) && name.words_after > 0
            || candidate.is_in_a_link
            || candidate.nearness.is_relabelled
            || candidate.nearness.name_is_variable
            || self.is_among_test_vectors()
    }

    fn is_among_test_vectors(&self) -> bool {
        self.facts.setting.location.cipher_test
            && self.password.bytes().all(|byte| byte.is_ascii_hexdigit())
            && (!self.facts.name.is_certain() || self.facts.candidate.nearness.link.is_some())
    }

    fn is_in_code_comment(&self) -> bool {
        self.facts.candidate.place == Place::Comment && self.facts.candidate.file.is_code()
    }

    /// One clause for each topic that moved the forest toward its answer, the weightiest first.
    pub fn reasons(&self, contributions: &[f32], is_real: bool) -> Vec<String> {
        let weight = |topic| -> f32 {
            let own = STAKES_FEATURES.iter().zip(contributions).filter(|(feature, _)| feature.topic == topic);
            own.map(|(_, part)| if is_real { *part } else { -part }).sum()
        };
        let mut weights = [Topic::Value, Topic::Place, Topic::Company].map(|topic| (topic, weight(topic)));
        weights.sort_by(|a, b| b.1.total_cmp(&a.1));
        let moving =
            weights.into_iter().enumerate().filter(|&(rank, (_, weight))| rank == 0 || weight > 0.05);
        let mut clauses: Vec<_> =
            moving.filter_map(|(_, (topic, _))| self.clause(topic, is_real)).take(2).collect();
        if clauses.is_empty() {
            clauses.extend(self.clause(Topic::Value, is_real));
        }
        clauses.into_iter().map(str::to_owned).collect()
    }

    fn clause(&self, topic: Topic, is_real: bool) -> Option<&'static str> {
        let location = self.facts.setting.location;
        Some(match (topic, is_real) {
            (Topic::Value, true) if is_jumbled(&self.reading) => "the value looks machine-made",
            (Topic::Value, true) => "the value looks like one that a person would really use",
            (Topic::Value, false) if self.own_letters == 0 => "the value is typed to fill a slot",
            (Topic::Value, false) if is_jumbled(&self.reading) => {
                "nothing shows that the value opens anything"
            }
            (Topic::Value, false) => "the value is easy to guess",
            (Topic::Place, true) if location.production => "the file is for production",
            (Topic::Place, true) if !location.is_sandbox() => "the file is no test, guide or example",
            (Topic::Place, false) if self.is_among_test_vectors() => "the file tests a cipher",
            (Topic::Place, false) if location.test => "the file is a test",
            (Topic::Place, false) if location.docs => "the file is documentation",
            (Topic::Place, false) if self.is_in_docstring => "it stands in a docstring",
            (Topic::Place, false) if location.example => "the file is an example",
            (Topic::Place, false) if location.ci => "the file sets up a CI job",
            (Topic::Place, false) if location.local => "the file is a local set-up",
            (Topic::Place, false) if self.facts.name_says_test() => "the name speaks of a test",
            (Topic::Place, false) if self.is_in_code_comment() => "it stands in a comment",
            (Topic::Company, true) if self.host >= Some(Host::Private) => "a real host stands beside it",
            (Topic::Company, true) if self.company.has_real_mail() => "a real mail address stands beside it",
            (Topic::Company, false) if self.host == Some(Host::Local) => "its host is local",
            (Topic::Company, false) if self.host == Some(Host::MadeUp) => "its host is made up",
            (Topic::Company, false) if self.facts.near.has(Tag::CipherNearby) => {
                "it looks like a cipher's test vector"
            }
            _ => return None,
        })
    }
}

fn is_jumbled(reading: &Reading) -> bool {
    reading.unexplained >= 10 && reading.leet_gain < 0.4
}

/// The tags of a password's words, and how many of its letters are its own: in no stand-in word,
/// and in no word of the lines around it, such as a user's or a service's name.
fn own_words(password: &str, reading: &Reading, company: Company, facts: &Facts) -> (Tags, u32) {
    let written = &password.as_bytes()[..password.len().min(64)];
    let plain: String = written.iter().map(|&byte| char::from(unleet(byte) & 0x7f)).collect();
    let unleeted = Reading::of(&plain);
    let mut borrowed = reading.filler_places | unleeted.filler_places;
    for side in company.sides().into_iter().chain([facts.candidate.user.as_str()]) {
        // A second field with the same password, as in a confirmation, lends it nothing.
        let is_word = password.bytes().all(|byte| byte.is_ascii_lowercase());
        let parts = side.split(if is_word { "\n" } else { password });
        for word in parts.flat_map(words).filter(|word| (4..=written.len()).contains(&word.len())) {
            let parts = [written, plain.as_bytes()].map(|spelling| spelling.windows(word.len()).enumerate());
            for (start, _) in parts.into_iter().flatten().filter(|(_, part)| part.eq_ignore_ascii_case(word))
            {
                borrowed |= ((1 << word.len()) - 1) << start;
            }
        }
    }
    let own = written
        .iter()
        .enumerate()
        .filter(|(place, byte)| byte.is_ascii_alphabetic() && borrowed >> place & 1 == 0);
    let mut tags = reading.tags;
    tags |= unleeted.tags;
    (tags, own.count() as u32)
}
