//! The marks that show a value to be no secret, however much it looks like one to the forest.

use super::base::{Characters, is_uuid};
use super::facts::Facts;
use super::form;
use crate::extract::{FileKind, Syntax, is_table};
use crate::rules::{Role, list};

impl Facts<'_> {
    pub fn is_marked_as_no_secret(&self) -> bool {
        self.is_protected_or_stored() || self.is_an_id() || self.is_program_data()
    }

    /// Maven's master password has the mark of ciphertext too, but anyone can open it.
    fn is_protected_or_stored(&self) -> bool {
        let is_template = list!("template-marks").starts(self.secret) && self.secret.ends_with("}}");
        (self.is_protected || is_template || list!("store-marks").starts(self.secret))
            && self.secret.len() >= 24
            && !self.candidate.key.eq_ignore_ascii_case("master")
    }

    fn is_an_id(&self) -> bool {
        // An object store's address ends in its account, as in `/v1/AUTH_` and a UUID.
        let is_an_account = || {
            self.candidate.syntax == Syntax::UrlPath
                && self.candidate.key.is_empty()
                && self.secret.split_once('_').is_some_and(|(_, id)| is_uuid(&id.to_ascii_lowercase()))
        };
        // As in `web[3]`, which no service issues.
        let is_indexed = self.role() == Some(Role::Token)
            && self.secret.ends_with(']')
            && self.secret.split_once('[').is_some_and(|(name, _)| {
                name.len() <= 12 && name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'-')
            });
        self.candidate.token.is_none()
            && (is_indexed
                || is_an_account()
                || form::is_an_id(self.secret)
                || list!("id-names").ends(&self.candidate.key))
    }

    fn is_program_data(&self) -> bool {
        is_table(self.secret)
            || list!("alphabets").occurs_in(self.secret)
            || !self.candidate.quoted && self.secret.bytes().any(is_unprintable)
            || self.is_a_token_of_a_grammar()
            || self.name.only_hints() && self.secret == self.candidate.key
    }

    /// As in `<token>is|are</token>`. No service issues a small word, words with marks among them,
    /// or a formula.
    fn is_a_token_of_a_grammar(&self) -> bool {
        if self.candidate.key != "token" {
            return false;
        }
        let Characters { length, digit, upper, .. } = self.characters;
        let is_a_word =
            self.candidate.file == FileKind::Markup && matches!((length, digit), (..16, ..=1) | (..20, 0));
        let is_a_formula = ['(', ')', '[', ']'].iter().all(|&bracket| self.secret.contains(bracket));
        is_a_formula
            || upper == 0 && self.jumbled_length < 8 && (is_a_word || self.secret.contains(['|', '(', '\'']))
    }
}

/// Such a byte in a bare value shows that the file is binary after all.
fn is_unprintable(byte: u8) -> bool {
    byte.is_ascii_control() && !byte.is_ascii_whitespace()
}
