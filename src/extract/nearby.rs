//! The value-first route: each likely value is offered under the nearest credential word that could
//! label it, whatever the syntax, and the forest weighs the tie.

use std::ops::Range;

use super::atom::{self, Form, Gap};
use super::bare::Within;
use super::candidate::{Candidate, Link, Sequel, Syntax};
use super::cursor::Cursor;
use super::line::Line;
use super::region::Regions;
use super::search::Search;
use super::site::Site;
use super::tie::{Row, Tie};
use super::{context, look, named};
use crate::rules::{Name, Role, Tag, list};

pub fn read(search: &mut Search, regions: &Regions, added: &[Range<usize>]) {
    if regions.spans.is_empty() {
        return;
    }
    let (text, mut atoms) = (search.text, Vec::new());
    search.starts.sort_unstable();
    let taken = search.starts.len();
    let (mut line, mut done) = (Line::new(text, search.file), 0);
    for region in &regions.spans {
        atom::split(text, search.file, region.clone(), &regions.anchors, &mut atoms);
        let row = Row { text, atoms: &atoms, anchors: &regions.anchors };
        for (index, value) in atoms.iter().enumerate() {
            let is_literal =
                !value.gives && !value.is_called && !matches!(value.form, Form::Identifier | Form::Tag);
            if !is_literal
                || value.span.len() < 3
                || value.span.start < done
                || !context::touches(added, &value.span)
            {
                continue;
            }
            let is_taken = || search.starts[..taken].binary_search(&value.span.start).is_ok();
            if !is_taken()
                && let Some(tie) = row.tie(index)
            {
                line.move_to(value.span.start.saturating_sub(1).max(done));
                if let Some(candidate) = row.candidate(search, &line, index, &tie) {
                    search.offer(candidate);
                }
                done = value.span.end;
            }
        }
    }
}

impl Row<'_> {
    /// The user's name, if the value at `index` stands where a call takes an account's password.
    fn user_before(&self, index: usize, tie: &Tie, name: &Name, key: &str) -> Option<&str> {
        let before = index.checked_sub(1).filter(|_| tie.nearness.name_encloses)?;
        let is_literal = |at: usize| {
            self.atoms.get(at).is_some_and(|atom| {
                matches!(atom.form, Form::Quoted(_)) && !atom.gives && atom.depth == self.atoms[index].depth
            })
        };
        let looks_secret = |at: usize| look::could_be_a_secret(self.written(at));
        let is_followed = is_literal(index + 1) && self.atoms[index + 1].gap == Gap::Comma;
        let logs_in = name.role == Some(Role::Auth) && name.words_after == 0
            || name.role == Some(Role::Password)
                && (name.words_after == 0 && key.to_lowercase().contains("user")
                    || key.contains("Auth")
                    || key.contains("Cred"))
            || name.role.is_none() && name.head.has(Tag::LogsIn);
        // JavaScript's `bind(null, …)` logs in nowhere.
        let takes_an_address = || !list!("no-receivers").has(self.written(tie.name + 1));
        let stands_right = match tie.nearness.distance {
            // A domain may follow the password.
            2 => logs_in && (!is_followed || looks_secret(index) && !looks_secret(index + 1)),
            3 => logs_in && takes_an_address() || name.head.has(Tag::Connects) && name.words_after == 0,
            _ => false,
        };
        // In a sentence, brackets hold a remark.
        let is_an_argument = is_literal(index) || self.atoms[tie.name].is_called;
        let has_user =
            is_literal(before) || tie.nearness.distance == 2 && is_an_argument && looks_secret(index);
        (stands_right && has_user).then(|| self.written(before))
    }

    fn candidate(&self, search: &Search, line: &Line, index: usize, tie: &Tie) -> Option<Candidate> {
        let (value, nearness) = (&self.atoms[index], tie.nearness);
        let anchor = &self.anchors[self.atoms[tie.name].anchor?];
        let is_flag = self.text[anchor.name.clone()].starts_with('-');
        let mut key = named::key_at(self.text, search.file, anchor.name.clone());
        if let Some((_, method)) = key.rsplit_once('.').filter(|_| nearness.link == Some(Link::Call)) {
            // In `keys.add("x")` the call is not what the name speaks of, but a wallet's calls all are.
            let name = Name::read(method);
            let is_telling = name.role.is_some() || name.only_hints();
            key = if is_telling {
                method
            } else {
                Some(key).filter(|_| Name::read(key).head.has(Tag::Wallet))?
            };
        }
        let name = Name::read(key);
        let user = self.user_before(index, tie, &name, key);
        let is_adjacent = nearness.distance == 1 && !nearness.name_follows && !nearness.name_is_variable;
        let (syntax, is_tight) = match nearness.link? {
            _ if user.is_some() => (Syntax::Flag, true),
            Link::Field | Link::Column => {
                (Syntax::Assignment, !nearness.is_relabelled && nearness.distance == 1)
            }
            Link::Call => {
                (Syntax::Argument, is_adjacent || nearness.distance == 2 && name.role == Some(Role::Password))
            }
            Link::List if is_flag && is_adjacent => (Syntax::Flag, true),
            Link::List => (
                Syntax::Neighbour,
                is_adjacent && !nearness.name_encloses && self.atoms[tie.name].form != Form::Word,
            ),
            Link::Sentence => (Syntax::Mentioned, nearness.distance <= 2 && value.form != Form::Word),
        };
        // The looser the tie, the plainer the name must be.
        let is_plain = name.words_after == 0
            && (name.ambiguity() == 0.0 || name.ambiguity() < 1.0 && name.is_qualified)
            && !key.ends_with('.');
        let is_vague = name.only_hints() && !name.head.has(Tag::Wallet) && !name.head.has(Tag::Session);
        // Far from the name, a person's handle or a few joined words are part of the sentence.
        let written = self.written(index);
        let is_a_word = nearness.distance > 2
            && value.form == Form::Word
            && !written.contains(|mark: char| mark.is_ascii_digit())
            && !look::could_be_a_key(written);
        if self.is_a_bystander(index, tie, search.file) {
            return None;
        }
        let is_loose = matches!(syntax, Syntax::Mentioned | Syntax::Neighbour);
        if is_loose
            && (is_a_word || !is_tight && !is_plain || is_vague && !(is_tight && name.head.has(Tag::Faint)))
        {
            return None;
        }
        let site = Site::new(search, line, value.span.clone(), if user.is_some() { "password" } else { key });
        let mut candidate = match value.form {
            Form::Quoted(start) => site.quoted(Cursor::new(self.text, start), syntax)?,
            Form::Word
                if nearness.link == Some(Link::Field) && value.depth == self.atoms[index - 1].depth =>
            {
                let starts_line = self.atoms[index - 1].gap >= Gap::Continuation
                    && !self.written(index - 1).starts_with('-');
                site.bare(
                    Cursor::new(self.text, value.span.start),
                    if starts_line { Within::OwnLine } else { Within::Flow },
                    syntax,
                )?
            }
            form => Candidate { quoted: form == Form::Content, ..site.candidate(value.span.clone(), syntax) },
        };
        // A build script quotes a string once more for the program that it writes.
        let quotes = ["\\\"", "\"", "'"].into_iter().find(|quote| {
            candidate.value.len() > 2 * quote.len()
                && candidate.value.starts_with(quote)
                && candidate.value.ends_with(quote)
        });
        if let Some(quote) = quotes {
            let inner = candidate.span.start + quote.len()..candidate.span.end - quote.len();
            candidate = Candidate { quoted: true, ..site.candidate(inner, syntax) };
        }
        let looks_the_part = match () {
            () if (anchor.is_faint || name.only_hints()) && user.is_none() => {
                look::suits_a_hint(&name, &candidate.value)
            }
            () => {
                is_tight
                    || look::could_be_a_secret(&candidate.value)
                        && !(syntax == Syntax::Neighbour && look::is_a_dashed_name(&candidate.value))
            }
        };
        if let Some(user) = user {
            // Further arguments do not make this a list of names.
            (candidate.user, candidate.sequel) = (user.to_owned(), Sequel::Nothing);
        }
        looks_the_part.then_some(Candidate { nearness, ..candidate })
    }
}
