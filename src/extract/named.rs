//! A name, and the value that is written straight after it.

use std::ops::Range;

use super::bare::Within;
use super::candidate::{Candidate, Sequel, Syntax};
use super::cursor::{Cursor, holds, is_name_byte, is_quote, is_word_byte, last_word};
use super::file_kind::FileKind;
use super::line::Line;
use super::look::could_be_a_secret;
use super::search::Search;
use super::site::Site;
use super::{element, expression, literal};
use crate::rules::{Tag, lexicon, list};

const LONGEST_NAME: usize = 100;
const COMPARISONS: [&str; 6] = ["===", "!==", "==", "!=", "eq ", "-eq "];
const ASSIGNMENTS: [&str; 9] = [":=", "=>", "+=", "?=", "||=", "??=", "<-", "=", "："];
/// As in Go's `key, err := decode("…")`.
const SECOND_RESULTS: [&str; 4] = [", _ :=", ", err :=", ", _ =", ", err ="];
/// Fallbacks and Scala's pairs, after which only a string is a value.
const BEFORE_A_STRING: [&str; 6] = ["||", "??", "?:", "or ", ".unwrap_or(", "-> "];

/// The name that holds the credential word at `word`.
pub fn name_around(text: &str, word: Range<usize>) -> Range<usize> {
    // Chinese and Japanese have no spaces, so there a change of script ends the name.
    let is_ideograph = |letter: char| letter >= '\u{2e80}';
    let is_ideographic = text[word.clone()].starts_with(is_ideograph);
    let is_part = |letter: char| match u8::try_from(letter) {
        Ok(byte) if byte.is_ascii() => is_name_byte(byte),
        _ => letter.is_alphabetic() && is_ideograph(letter) == is_ideographic,
    };
    let ascii = |side: &mut dyn Iterator<Item = &u8>| {
        side.take(LONGEST_NAME).take_while(|&&byte| is_name_byte(byte)).count()
    };
    let bytes = text.as_bytes();
    let (from, to) = (
        word.start - ascii(&mut bytes[..word.start].iter().rev()),
        word.end + ascii(&mut bytes[word.end..].iter()),
    );
    let is_ascii = bytes[from.saturating_sub(1)..bytes.len().min(to + 1)].is_ascii();
    let before = text[..word.start].chars().rev().take(LONGEST_NAME).take_while(|&letter| is_part(letter));
    let mut start = if is_ascii { from } else { word.start - before.map(char::len_utf8).sum::<usize>() };
    // The `n` of a `\n` is no part of the name.
    if start < word.start && text[..start].ends_with('\\') && b"nrt".contains(&text.as_bytes()[start]) {
        start += 1;
    }
    let after = text[word.end..].chars().take(LONGEST_NAME);
    let after =
        after.take_while(|&letter| is_part(letter) && !(is_ideographic && letter.is_ascii_alphanumeric()));
    start..if is_ascii { to } else { word.end + after.map(char::len_utf8).sum::<usize>() }
}

/// Whether a name is more than a stretch of base64, of an address, of an ARN, of a URN or of a key's header.
pub fn stands_alone(text: &str, name: &Range<usize>) -> bool {
    let goes_on = match text.as_bytes()[name.end..] {
        [b'+', b'=', ..] => false,
        [next, ..] => is_name_byte(next) || next == b'+' || next == b'%',
        [] => false,
    };
    let cursor = Cursor::new(text, name.start);
    let is_in_a_resource_name = cursor.previous() == b':'
        && cursor
            .behind(120)
            .rsplit(|&byte| !is_name_byte(byte) && !b":*".contains(&byte))
            .next()
            .is_some_and(|word| holds(word, "arn:") || holds(word, "urn:"));
    !goes_on && !is_a_verb(text, name) && !is_in_a_resource_name && !text[name.clone()].ends_with("---")
}

/// As in "pass `depth=2`" and "pass `depth` to it".
fn is_a_verb(text: &str, name: &Range<usize>) -> bool {
    let mut after = Cursor::new(text, name.end);
    after.eat_any(&[" ``", " `"])
        && text[name.clone()].eq_ignore_ascii_case("pass")
        && !after.eat_while(is_word_byte).is_empty()
        && after.eat_any(&["=", "` to ", "`` to "])
}

/// The name at `name` as a report gives it.
pub fn key_at(text: &str, file: FileKind, name: Range<usize>) -> &str {
    Cursor::new(text, 0).slice(qualified(text, file, name)).trim_start_matches(['-', '.'])
}

/// In running text, takes in the word that says what kind of key it is: `API key: …`.
fn qualified(text: &str, file: FileKind, name: Range<usize>) -> Range<usize> {
    let cursor = Cursor::new(text, name.start);
    // As in Kubernetes' `checksum/secret`.
    if cursor.behind(9) == b"checksum/" {
        return name.start - 9..name.end;
    }
    if name.len() != 3 || !cursor.sees("key") || cursor.previous() != b' ' {
        return name;
    }
    let before = cursor.behind(32);
    let word = last_word(before);
    let tags = lexicon().tags(word);
    let is_modifier = file.is_code() && (word == b"private" || word == b"public" || word == b"pub");
    let tells = tags.has(Tag::Granting) || tags.has(Tag::Harmless) || tags.names_a_credential();
    if tells && !is_modifier && before[..before.len() - 1].ends_with(word) {
        name.start - word.len() - 1..name.end
    } else {
        name
    }
}

/// Offers the credential after `Bearer` or `Basic`, whatever header or variable holds it.
pub fn read_scheme(search: &mut Search, line: &Line, scheme: Range<usize>) {
    read_plain_login(search, line, &scheme);
    let mut cursor = Cursor::new(search.text, scheme.end);
    let token = cursor.rest().iter().take(literal::LONGEST_VALUE);
    cursor.at += token.take_while(|byte| byte.is_ascii_alphanumeric() || b"-._~+/=".contains(byte)).count();
    let value = cursor.slice(scheme.start..cursor.at).trim_end_matches('.');
    if value.len() >= scheme.len() + 8 && !is_word_byte(Cursor::new(search.text, scheme.start).previous()) {
        let span = scheme.start..scheme.start + value.len();
        let place = line.place(scheme.start);
        search.offer(Candidate { place, ..Candidate::new("Authorization", value, span, Syntax::Spaced) });
    }
}

/// HTTP clients take `Authorization: Basic user password`, and encode it themselves.
fn read_plain_login(search: &mut Search, line: &Line, scheme: &Range<usize>) {
    let (before, mut cursor) = (Cursor::new(search.text, scheme.start), Cursor::new(search.text, scheme.end));
    let user = cursor.eat_while(|byte| is_name_byte(byte) || byte == b'@');
    if before.sees("basic")
        && holds(before.behind(20), "authorization")
        && !user.is_empty()
        && cursor.eat_any(&[":", " "])
    {
        let password =
            Site::new(search, line, scheme.clone(), "password").bare(cursor, Within::Command, Syntax::Flag);
        if let Some(password) = password.filter(|password| could_be_a_secret(&password.value)) {
            search.offer(Candidate { user: user.to_owned(), ..password });
        }
    }
}

impl Site<'_> {
    /// A quick test that turns away most mentions of a name, such as `f(key)` and `for key in`.
    fn may_have_a_value(&self) -> bool {
        let mut cursor = Cursor::new(self.text, self.name.end);
        match cursor.peek() {
            b',' => self.file.is_code() && cursor.eat_any(&SECOND_RESULTS),
            // What stands in escaped quotes is read once they are opened.
            b';' | b'/' | b'(' | b'\\' => false,
            b')' => cursor.sees(") ==") || cursor.sees(") {") && self.is_symbol(),
            b'\n' => self.is_flag(),
            b' ' => !cursor.eat_any(&[" in ", " and ", " not ", " of ", " to "]),
            _ => true,
        }
    }

    /// As in Ruby's `let(:password) { "value" }`.
    fn is_symbol(&self) -> bool {
        self.before().behind(2) == b"(:"
    }

    /// As in `hidden ? "password" : "text"`.
    fn is_first_branch(&self) -> bool {
        let before = self.before().behind(4);
        before[..before.len().saturating_sub(1)].trim_ascii_end().ends_with(b"?")
    }

    pub fn value(&self) -> Option<Candidate> {
        let mut cursor = Cursor::new(self.text, self.name.end);
        if !self.may_have_a_value() {
            return None;
        }
        if element::is_element(self) {
            return element::value(self, cursor);
        }
        if self.before().behind(2) == b"${" && cursor.eat_any(&[":-", ":=", ":", "="]) {
            return self.bare(cursor, Within::Expansion, Syntax::Assignment);
        }
        let opener = self
            .before()
            .behind(LONGEST_NAME)
            .iter()
            .rev()
            .find(|byte| !is_name_byte(**byte) && !b" :/@".contains(byte));
        let quoted_name = is_quote(cursor.peek()) && opener == Some(&cursor.peek());
        if quoted_name {
            cursor.at += 1;
        }
        // `config["password"]`, `password[32]`, `password?:` and Markdown's `**Password**:`.
        if cursor.eat("[") {
            cursor.eat_while(is_word_byte);
        }
        let is_index = cursor.eat("]");
        cursor.eat_any(&["**", "?"]);
        let closes_call = cursor.eat(")");
        let spaced = cursor.eat_blanks();
        if cursor.eat("{ get;") {
            cursor.eat_while(|byte| byte.is_ascii_lowercase() || b" ;}".contains(&byte));
        }
        let candidate = if !cursor.sees("||=") && !cursor.sees("??=") && cursor.eat_any(&BEFORE_A_STRING) {
            cursor.eat_blanks();
            self.quoted(cursor, Syntax::Assignment)
        } else if cursor.eat_any(&COMPARISONS) || cursor.eat(".equals(") {
            cursor.eat_blanks();
            self.quoted(cursor, Syntax::Comparison)
        } else if cursor.eat_any(&ASSIGNMENTS) || cursor.eat_any(&SECOND_RESULTS) {
            self.assigned(cursor)
        } else if closes_call && self.is_symbol() && cursor.eat("{ ") {
            self.quoted(cursor, Syntax::Assignment)
        } else if cursor.sees("::")
            || cursor.sees("://")
            || closes_call
            || quoted_name && (is_index || self.is_first_branch())
        {
            None
        } else if cursor.eat(":") {
            cursor.eat("**");
            self.assigned(self.after_type(cursor).unwrap_or(cursor))
        } else if self.file.is_code() && cursor.sees("{\"") {
            self.quoted(inside_braces(cursor), Syntax::Assignment)
        } else if spaced && self.before().previous() != b'/' {
            self.after_space(cursor, quoted_name)
        } else {
            None
        };
        let is_embedded = matches!(self.before().behind(2), [letter, b'/'] if is_name_byte(*letter));
        let is_long = candidate.as_ref().is_some_and(|candidate| candidate.value.len() >= 8);
        let is_in_a_link = is_long && matches!(self.before().previous(), b'?' | b'&' | b';') && {
            let before = self.before().behind(400);
            let address = before.rsplit(|&byte| byte == b' ').next().unwrap_or(before);
            holds(address, "](http") || holds(address, "src=") || holds(address, "href=")
        };
        candidate.map(|candidate| Candidate { spaced, is_embedded, is_in_a_link, ..candidate })
    }

    /// The value in `--name value`, `ENV NAME value`, `PASSWORD 'value'` and their like.
    fn after_space(&self, mut cursor: Cursor, quoted_name: bool) -> Option<Candidate> {
        if let Some(typed) = self.after_type(cursor).filter(|_| !quoted_name) {
            return self.assigned(typed);
        }
        let before = self.before().behind(200);
        let in_netrc = || holds(before, "login ") && holds(before, "machine ");
        let in_sql = || {
            self.key.eq_ignore_ascii_case("password") && (holds(before, "role ") || holds(before, "user "))
        };
        let syntax = if self.is_flag() || list!("declarations").has(last_word(before)) || in_netrc() {
            Syntax::Flag
        } else if !before.ends_with(b" ") || !before.iter().any(u8::is_ascii_alphabetic) || in_sql() {
            Syntax::Spaced
        } else {
            return None;
        };
        if self.is_flag() {
            cursor.eat_gap();
        }
        if let Some(candidate) = self.quoted(cursor, syntax) {
            return Some(candidate);
        }
        let in_settings = self.file == FileKind::Config && before.trim_ascii().is_empty();
        if quoted_name || cursor.peek() == b'-' || !(syntax == Syntax::Flag || in_settings) {
            return None;
        }
        let candidate = self.bare(cursor, Within::Command, syntax)?;
        // A setting has one value, and a row of a listing has more.
        let is_listed = Cursor::new(self.text, candidate.span.end)
            .ahead(256)
            .split(|&byte| byte == b'#')
            .next()
            .is_some_and(|rest| holds(rest, "://") || rest.trim_ascii_end().starts_with(b"\t"));
        (syntax == Syntax::Flag || candidate.sequel == Sequel::Nothing && !is_listed).then_some(candidate)
    }

    /// Past `Type =` in `name: Type = value` and `name Type = value`.
    fn after_type<'a>(&self, mut cursor: Cursor<'a>) -> Option<Cursor<'a>> {
        let written = cursor.eat_while(|byte| is_word_byte(byte) || b" []<>&'.|?*;:".contains(&byte));
        let plain = written.trim().replace("'static", "");
        let is_type =
            (1..=48).contains(&plain.len()) && !plain.contains('\'') && plain.matches(' ').count() <= 2;
        let spaced_or_code = self.file.is_code() || self.file == FileKind::Prose && cursor.sees("= ");
        (is_type && spaced_or_code && cursor.eat("=") && !matches!(cursor.peek(), b'=' | b'>'))
            .then_some(cursor)
    }

    /// The value after an `=` or a `:`.
    fn assigned(&self, mut cursor: Cursor) -> Option<Candidate> {
        let gap = cursor.eat_blanks();
        self.skip_to_own_value(&mut cursor);
        let mut below = cursor;
        let block = below.eat_any(&["|-", ">-", "|", ">"]);
        below.eat("(");
        below.eat_blanks();
        if below.peek() == b'\n' || below.sees("\\\n") || below.sees("{\n") {
            below.eat_gap();
            return self.on_next_line(below, block);
        }
        if let Some(candidate) = self.quoted(inside_braces(cursor), Syntax::Assignment) {
            return Some(candidate);
        }
        if let Some((span, hex)) = literal::byte_list(&mut { cursor }) {
            return Some(Candidate::new(self.key, &hex, span, Syntax::Bytes));
        }
        if let Some(candidate) = expression::value(self, cursor) {
            return Some(candidate);
        }
        // In a shell, `NAME= command` gives NAME no value.
        if gap
            && self.file == FileKind::Shell
            && cursor.behind(2) == b"= "
            && self.text.as_bytes().get(self.name.end) == Some(&b'=')
        {
            return None;
        }
        self.bare(cursor, self.within(), Syntax::Assignment)
    }

    /// Steps over a YAML anchor or tag, and over the values of `a` in `a, name = "a", "value"`.
    fn skip_to_own_value(&self, cursor: &mut Cursor) {
        let mut next = *cursor;
        if self.file == FileKind::Config && next.eat_any(&["&", "!!"]) {
            next.eat_while(is_name_byte);
            *cursor = if next.eat_blanks() { next } else { *cursor };
        } else if self.file.is_code() && cursor.behind(2) == b"= " {
            let targets = self.before().behind(80);
            if targets.ends_with(b", ")
                && targets.iter().all(|&byte| is_name_byte(byte) || b" \t,".contains(&byte))
            {
                let mut earlier = memchr::memchr_iter(b',', targets);
                let has_own = earlier.all(|_| literal::quoted(&mut next).is_some() && next.eat(", "));
                *cursor = if has_own && is_quote(next.peek()) { next } else { *cursor };
            }
        }
    }

    fn on_next_line(&self, cursor: Cursor, block: bool) -> Option<Candidate> {
        let mut after = cursor;
        if literal::quoted(&mut after).is_some() {
            after.eat_blanks();
            // A string before a `:` is a name; a docstring is no value.
            let is_value = !matches!(after.peek(), b':' | b'=') && !cursor.sees("\"\"\"");
            return self.quoted(cursor, Syntax::Assignment).filter(|_| is_value);
        }
        let indented = cursor.behind(256).len() > self.before().behind(256).len();
        let line = cursor.ahead(256).trim_ascii_end();
        let is_scalar = block || !line.contains(&b' ') && !line.contains(&b'=') && !line.ends_with(b":");
        (self.file == FileKind::Config && indented && is_scalar)
            .then(|| self.bare(cursor, Within::OwnLine, Syntax::Assignment))?
    }

    fn within(&self) -> Within {
        let before = self.before().behind(120);
        let lead = before.trim_ascii();
        let starts_line = lead.iter().all(|byte| b"-#*/;> \t".contains(byte)) || lead == b"export";
        match lead.last() {
            Some(b'?' | b'&') if !before.ends_with(b" ") => Within::Query,
            Some(b';') if !starts_line => Within::List,
            Some(b'{' | b',' | b'(') => Within::Flow,
            _ if starts_line
                && !self.is_flag()
                && matches!(self.file, FileKind::Config | FileKind::Prose) =>
            {
                Within::OwnLine
            }
            _ => Within::Command,
        }
    }
}

/// Past the brace of `{"value"}`, if that comes next.
fn inside_braces(outside: Cursor) -> Cursor {
    let mut inside = outside;
    let opens = inside.eat("{");
    let mut after = inside;
    if opens && literal::quoted(&mut after).is_some() && after.sees("}") { inside } else { outside }
}
