//! A name's place in the text, and the making of a candidate from a value that stands near it.

use std::ops::Range;

use super::bare::{self, Within};
use super::candidate::{Candidate, Place, Syntax, is_scheme};
use super::cursor::{Cursor, holds, is_blank, is_name_byte, is_word_byte};
use super::file_kind::FileKind;
use super::line::Line;
use super::look::class_changes;
use super::search::Search;
use super::{encoding, literal};
use crate::rules::{Name, Role, list};

const MINIFIED_LINE: usize = 2000;

/// One name, while its value is looked for.
pub struct Site<'a> {
    pub text: &'a str,
    pub file: FileKind,
    pub line: &'a Line<'a>,
    pub name: Range<usize>,
    pub key: &'a str,
}

impl<'a> Site<'a> {
    pub fn new<'text: 'a>(
        search: &Search<'text>,
        line: &'a Line<'a>,
        name: Range<usize>,
        key: &'a str,
    ) -> Self {
        Self { text: search.text, file: search.file, line, name, key }
    }

    pub fn before(&self) -> Cursor<'_> {
        Cursor::new(self.text, self.name.start)
    }

    pub fn is_flag(&self) -> bool {
        self.before().peek() == b'-' && !is_word_byte(self.before().previous())
    }

    /// The candidate for the string at `cursor`, if one starts there.
    pub fn quoted(&self, mut cursor: Cursor, syntax: Syntax) -> Option<Candidate> {
        let start = cursor;
        let span = literal::quoted(&mut cursor)?;
        let first = Cursor::new(self.text, span.start).peek();
        // In `"password=" + value + "&"` the quote ends a string.
        let closes = b" +,).;]}%\n>".contains(&first) && self.line.open_quote(start.at) == Some(start.peek());
        let runs_a_command = start.peek() == b'`' && self.file == FileKind::Shell;
        if closes || runs_a_command {
            return None;
        }
        Some(Candidate { quoted: true, sequel: literal::sequel(cursor), ..self.candidate(span, syntax) })
    }

    pub fn bare(&self, cursor: Cursor, within: Within, syntax: Syntax) -> Option<Candidate> {
        // A value in escaped quotes is read once they are opened, and a picture's token is public.
        let opens_a_picture = within == Within::Query
            && list!("picture-marks").entries.iter().any(|mark| holds(self.before().behind(60), mark));
        if opens_a_picture || ["&#3", "&#x2", "&quot;", "`"].iter().any(|quote| cursor.sees(quote)) {
            return None;
        }
        let quote = self.line.open_quote(cursor.at);
        let (mut span, mut sequel) = bare::read(cursor, within, quote);
        if is_scheme(cursor.slice(span.clone())) && is_blank(Cursor::new(self.text, span.end).peek()) {
            let credential;
            (credential, sequel) = bare::read(Cursor::new(self.text, span.end + 1), Within::Command, quote);
            span.end = credential.end;
        }
        let value = cursor.slice(span.clone());
        // After a quoted name, the value is outside the quotes.
        let place = self.line.place(span.start);
        let is_code = self.file.is_code() && within != Within::Expansion;
        let after = Cursor::new(self.text, span.end);
        // In `a = b = 1` it is a second name. A line of a program in a string is read once it is opened.
        let is_a_name = place == Place::Open && after.sees(" = ")
            || cursor.behind(2) == b": " && (after.sees(";\\n") || after.sees(",\\n"));
        // On a minified line, one pattern with a quote in it makes all the rest look like a string.
        let is_unsure =
            self.line.span().len() > MINIFIED_LINE && !matches!(within, Within::Query | Within::List);
        let sure_place = if is_unsure && self.file == FileKind::Code { Place::Open } else { place };
        if is_code && (is_a_name || is_expression(value, sure_place, Name::read(self.key).role)) {
            return None;
        }
        Some(Candidate { sequel, place, ..self.candidate(span, syntax) })
    }

    pub fn candidate(&self, span: Range<usize>, syntax: Syntax) -> Candidate {
        let span = default_in_expansion(self.text, span);
        let value = self.before().slice(span.clone());
        let is_escaped = value.contains("\\u") || value.contains("\\x");
        let opened = is_escaped.then(|| encoding::unescape(value)).flatten();
        let value = opened.as_ref().map_or(value, |opened| &opened.text);
        Candidate { place: self.line.place(self.name.start), ..Candidate::new(self.key, value, span, syntax) }
    }
}

/// Whether a bare value in source code is surely code. Strings of several lines are not always
/// recognised, so what no programmer would write as an expression is kept wherever it stands.
fn is_expression(value: &str, place: Place, role: Option<Role>) -> bool {
    let has_digit = value.bytes().any(|byte| byte.is_ascii_digit());
    let calls = value.contains(['(', '[', '{']);
    let is_jumbled = || {
        value.len() >= 16
            && class_changes(value) * 5 >= value.len()
            && value.bytes().all(|byte| byte.is_ascii_alphabetic())
    };
    match place {
        Place::Open => {
            calls || !has_digit && !is_jumbled() || value.len() < 6 || value.contains('.') && value.len() < 32
        }
        Place::String | Place::Comment => calls && !has_digit || role == Some(Role::Key) && value.len() < 8,
    }
}

/// Narrows `${NAME:-default}` and `{{ name | default('default') }}` to the default.
fn default_in_expansion(text: &str, span: Range<usize>) -> Range<usize> {
    let mut cursor = Cursor::new(text, span.start);
    if cursor.sees("{{")
        && let Some((head, _)) = cursor.slice(span.clone()).split_once("| default")
    {
        cursor.at += head.len() + "| default".len();
        cursor.eat_any(&["(", " "]);
        return literal::quoted(&mut cursor).filter(|default| default.end < span.end).unwrap_or(span);
    }
    let is_expansion = cursor.slice(span.clone()).ends_with('}')
        && cursor.eat("${")
        && !cursor.eat_while(is_name_byte).is_empty()
        && cursor.eat_any(&[":-", ":=", ":"]);
    if is_expansion && cursor.at < span.end && cursor.peek() != b'?' { cursor.at..span.end - 1 } else { span }
}
