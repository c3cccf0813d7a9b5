//! Text of any syntax as a row of words and strings, each with its depth among brackets, tags and
//! indentation. That is enough to tell what stands in the same call, object or element.

use std::ops::Range;

use super::cursor::{Cursor, is_blank, is_name_byte, is_quote, is_word_byte};
use super::file_kind::FileKind;
use super::region::Anchor;
use super::{literal, look};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// A program's identifier.
    Identifier,
    /// A bare word that stands for itself.
    Word,
    /// A string, whose quote or prefix is at this place.
    Quoted(usize),
    Tag,
    /// All the text of an element.
    Content,
}

/// What parts an atom from the one before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Gap {
    Space,
    Comma,
    /// A line's end, in a list or a statement that goes on.
    Continuation,
    Line,
    Semicolon,
}

pub struct Atom {
    pub span: Range<usize>,
    pub form: Form,
    pub gap: Gap,
    /// Whether `=`, `:` or their like follows, or it is a flag.
    pub gives: bool,
    pub is_called: bool,
    pub depth: i32,
    /// The least depth since the atom before.
    pub lowest: i32,
    pub line: usize,
    pub indent: usize,
    /// Whether it opens an item of a YAML list.
    pub starts_item: bool,
    /// Its index among the anchors, if it holds a credential word.
    pub anchor: Option<usize>,
}

struct Lexer<'a> {
    cursor: Cursor<'a>,
    end: usize,
    file: FileKind,
    anchors: &'a [Anchor],
    atoms: &'a mut Vec<Atom>,
    /// What the next atom takes over.
    next: Atom,
    /// Where a string ends that is read word by word.
    open_string: Option<usize>,
    in_comment: bool,
    in_tag: bool,
}

/// Fills `atoms` with those of `region`.
pub fn split(text: &str, file: FileKind, region: Range<usize>, anchors: &[Anchor], atoms: &mut Vec<Atom>) {
    atoms.clear();
    let next = Atom {
        span: 0..0,
        form: Form::Word,
        gap: Gap::Line,
        gives: false,
        is_called: false,
        depth: 0,
        lowest: 0,
        line: 0,
        indent: 0,
        starts_item: false,
        anchor: None,
    };
    let cursor = Cursor::new(text, region.start);
    let mut lexer = Lexer {
        cursor,
        end: region.end,
        file,
        anchors,
        atoms,
        next,
        open_string: None,
        in_comment: false,
        in_tag: false,
    };
    lexer.start_line();
    while lexer.cursor.at < lexer.end {
        lexer.step();
    }
}

impl Lexer<'_> {
    fn start_line(&mut self) {
        let start = self.cursor.at;
        self.cursor.eat_blanks();
        self.next.starts_item = self.cursor.eat("- ");
        if self.next.starts_item {
            self.next.gap = Gap::Continuation;
        }
        self.next.indent = self.cursor.at - start;
        self.in_comment = self.cursor.sees("* ");
        self.open_string = None;
    }

    fn step(&mut self) {
        let (at, rest) = (self.cursor.at, self.cursor.rest());
        if self.open_string.is_some_and(|end| at >= end) {
            self.open_string = None;
            return self.close(1);
        }
        match rest {
            [b' ' | b'\t', ..] => self.cursor.at += 1,
            [b'\n', ..] => {
                let last = self.cursor.behind(16).trim_ascii_end().last();
                let goes_on = last.is_some_and(|last| b",([{:\\=|".contains(last));
                self.next.gap =
                    self.next.gap.max(if goes_on || last.is_none() { Gap::Continuation } else { Gap::Line });
                self.next.line += 1;
                self.cursor.at += 1;
                self.start_line();
            }
            // What stands in escaped quotes is read once they are opened.
            [b'\\', b'"' | b'\'', ..] => self.part(Gap::Semicolon, 2),
            // LDAP's schemas part their names so.
            [b'$', b' ', ..] if self.cursor.previous() == b' ' => self.part(Gap::Semicolon, 1),
            [b'|', ..] if self.parts_alternatives() => self.part(Gap::Semicolon, 1),
            [b',' | b'|', ..] => self.part(Gap::Comma, 1),
            [b';', ..] => self.part(
                if self.file.is_code() || self.file == FileKind::Shell { Gap::Semicolon } else { Gap::Comma },
                1,
            ),
            [b'[', ..] if is_word_byte(self.cursor.previous()) && self.index() => {}
            [b'(' | b'[' | b'{', ..] => {
                self.next.depth += 1;
                self.cursor.at += 1;
            }
            [b')' | b']' | b'}', ..] => self.close(1),
            [b'<', b'/', ..] if self.has_tags() => {
                self.close(2 + self.length_while(2, |byte| is_name_byte(byte) || b":>".contains(&byte)))
            }
            [b'<', first, ..] if first.is_ascii_alphabetic() && self.has_tags() => {
                let length = self.length_while(1, |byte| is_name_byte(byte) || byte == b':');
                self.push(at + 1..at + 1 + length, Form::Tag).gives = true;
                self.in_tag = true;
            }
            [b'/', b'>', ..] if self.in_tag => {
                (self.in_tag, self.next.lowest) = (false, self.next.lowest.min(self.next.depth - 1));
                self.cursor.at += 2;
            }
            [b'>', ..] if self.in_tag => self.content(),
            [b'=' | b':', ..] => {
                let is_symbol = rest[0] == b':'
                    && rest.get(1).is_some_and(u8::is_ascii_alphabetic)
                    && !is_quote(self.cursor.previous())
                    && !is_word_byte(self.cursor.previous());
                let length = self.length_while(0, |byte| b"=:>".contains(&byte));
                if let Some(last) = self
                    .atoms
                    .last_mut()
                    .filter(|last| last.line == self.next.line && last.depth == self.next.depth)
                {
                    last.gives |= !is_symbol && !matches!(&rest[..length], b"::" | b"==" | b"===");
                }
                self.cursor.at += length;
            }
            [b'/', b'/' | b'*', ..] | [b'#' | b'-', b' ', ..] | [b'-', b'-', b' ', ..] => {
                self.in_comment |= rest[0] != b'-' || rest[1] == b'-';
                self.cursor.at += 2;
            }
            _ if self.string() => {}
            _ => self.word(),
        }
    }

    fn has_tags(&self) -> bool {
        !self.file.is_code()
            || self.open_string.is_some()
            || self.cursor.behind(1).iter().all(|&byte| is_blank(byte))
    }

    /// Whether the bar at the cursor is one of `(a|b|c)`, whose words say nothing about each other.
    fn parts_alternatives(&self) -> bool {
        let before = self.cursor.behind(80).iter().rev();
        let opener = before.copied().find(|&byte| !is_name_byte(byte) && !b"|?:".contains(&byte));
        matches!(opener, Some(b'(' | b'{'))
    }

    fn length_while(&self, skip: usize, wanted: impl Fn(u8) -> bool) -> usize {
        self.cursor
            .rest()
            .iter()
            .skip(skip)
            .take(literal::LONGEST_VALUE)
            .take_while(|&&byte| wanted(byte))
            .count()
    }

    fn part(&mut self, gap: Gap, length: usize) {
        self.next.gap = self.next.gap.max(gap);
        self.cursor.at += length;
    }

    fn close(&mut self, length: usize) {
        self.next.depth -= 1;
        self.next.lowest = self.next.lowest.min(self.next.depth);
        self.cursor.at += length;
    }

    fn anchor_in(&self, span: &Range<usize>) -> Option<usize> {
        let after = self.anchors.partition_point(|anchor| anchor.name.start < span.end);
        after.checked_sub(1).filter(|&last| self.anchors[last].name.end > span.start)
    }

    fn push(&mut self, span: Range<usize>, form: Form) -> &mut Atom {
        self.cursor.at = self.cursor.at.max(span.end);
        // A highlighter gives each piece of code the class `token`.
        let is_a_style = |last: &Atom| last.gives && self.cursor.slice(last.span.clone()) == "class";
        let anchor = self.anchor_in(&span).filter(|_| !self.atoms.last().is_some_and(is_a_style));
        let is_called = self.cursor.peek() == b'(';
        let index = self.atoms.len();
        self.atoms.push(Atom { span, form, anchor, is_called, ..self.next });
        (self.next.gap, self.next.lowest, self.next.starts_item) = (Gap::Space, self.next.depth, false);
        &mut self.atoms[index]
    }

    /// Takes `[name]` after a word as a word at the same depth.
    fn index(&mut self) -> bool {
        let length = self.length_while(1, |byte| is_name_byte(byte) || is_quote(byte) || byte == b':');
        let (start, is_closed) = (self.cursor.at + 1, self.cursor.rest().get(length + 1) == Some(&b']'));
        if is_closed {
            self.cursor.at = start + length + 1;
            self.push(start..start + length, Form::Identifier);
        }
        is_closed
    }

    /// After a tag's `>`: an element with only text is one field, at the depth of its tag.
    fn content(&mut self) {
        self.in_tag = false;
        self.cursor.at += 1;
        let mut cursor = self.cursor;
        let closer = if cursor.eat("<![CDATA[") { b']' } else { b'<' };
        let line = cursor.ahead(literal::LONGEST_VALUE);
        let length = memchr::memchr(closer, line).unwrap_or(line.len());
        let span = cursor.at..cursor.at + length;
        cursor.at += length;
        cursor.eat("]]>");
        if cursor.eat("</") && self.is_one_atom(&span) {
            cursor.eat_while(|byte| is_name_byte(byte) || byte == b':');
            cursor.eat(">");
            self.cursor = cursor;
            self.push(span, Form::Content);
        } else {
            self.next.depth += 1;
        }
    }

    /// A text that holds a credential word is a name if it is short, and else a sentence or a command.
    fn is_one_atom(&self, span: &Range<usize>) -> bool {
        self.anchor_in(span).is_none() || {
            let text = self.cursor.slice(span.clone()).trim_end_matches([':', ' ']);
            text.len() <= 100
                && text.matches(' ').count() <= 2
                && !text.contains(['=', '"', '\'', '?'])
                && !text.contains(": ")
        }
    }

    fn string(&mut self) -> bool {
        let (start, mut after) = (self.cursor.at, self.cursor);
        let rest = after.rest();
        if !rest.iter().take(3).any(|&byte| is_quote(byte) || byte == 0xe2) || is_word_byte(after.previous())
        {
            return false;
        }
        let Some(span) = literal::quoted(&mut after).filter(|span| span.end < after.at) else { return false };
        // Once its escapes are opened, JSON inside a string has the same quotes as the string.
        if after.peek().is_ascii_alphanumeric() && after.slice(span.clone()).ends_with(['{', '[']) {
            self.cursor.at = span.start;
            return true;
        }
        if self.is_one_atom(&span) {
            self.cursor = after;
            self.push(span, Form::Quoted(start));
        } else {
            self.open_string = self.open_string.or(Some(span.end));
            self.next.depth += i32::from(self.open_string == Some(span.end));
            self.cursor.at = span.start;
        }
        true
    }

    /// Whether a plain word that introduces nothing comes just before, so that no phrase starts here.
    fn is_amid_words(&self) -> bool {
        // Far into a line, a credential word too is just part of the text.
        const LONGEST_LEAD: usize = 60;
        self.atoms.last().is_some_and(|last| {
            last.span.end + 1 == self.cursor.at
                && last.form == Form::Word
                && (last.anchor.is_none() || self.cursor.behind(LONGEST_LEAD).len() == LONGEST_LEAD)
                && !last.gives
                && self.cursor.previous() == b' '
                && self.cursor.slice(last.span.clone()) != "is"
        })
    }

    fn word(&mut self) {
        let (start, rest) = (self.cursor.at, self.cursor.rest());
        let is_literal = !self.file.is_code() || self.in_comment || self.open_string.is_some();
        if !rest[0].is_ascii() {
            // A run in another script is a word of its own, and its colon gives as ours does.
            let mut letters = self.cursor.text.get(start..).unwrap_or_default().chars();
            let length: usize = letters
                .clone()
                .take(64)
                .take_while(|letter| !letter.is_ascii() && letter.is_alphabetic())
                .map(char::len_utf8)
                .sum();
            if length > 0 {
                self.push(start..start + length, Form::Word);
            } else {
                self.cursor.at += letters.next().map_or(1, char::len_utf8);
            }
            return;
        }
        if is_literal
            && !self.is_amid_words()
            && let Some(length) = look::leading_seed_phrase(rest)
        {
            self.push(start..start + length, Form::Word);
            return;
        }
        let name = self.length_while(0, |byte| is_name_byte(byte) || b"$@".contains(&byte));
        let is_field = matches!(rest.get(name), Some(b'=' | b':'))
            && is_wordlike(self.cursor.slice(start..start + name))
            && !rest[name..].starts_with(b"://");
        let length = if is_literal && !is_field {
            self.length_while(0, |byte| {
                byte.is_ascii_graphic() && !is_quote(byte) && !b"()[]{}<>,;|\\".contains(&byte)
            })
        } else {
            name
        };
        let written = self.cursor.slice(start..start + length);
        let word = if is_literal { written.trim_end_matches(['.', ':']) } else { written };
        if !word.bytes().any(|byte| byte.is_ascii_alphanumeric()) {
            self.cursor.at += word.len().max(1);
            return;
        }
        let is_flag = is_literal
            && matches!(word.as_bytes(), [b'-', b'-' | b'a'..=b'z', ..])
            && word.bytes().all(is_name_byte)
            && !self.next.starts_item;
        // A string of several lines is not always recognised, but no programmer has such a name.
        let form =
            if is_literal || look::is_too_jumbled_for_a_name(word) { Form::Word } else { Form::Identifier };
        self.push(start..start + word.len(), form).gives = is_flag;
    }
}

/// Whether a run before `=` or `:` is a field's name, and not the start of a password.
fn is_wordlike(run: &str) -> bool {
    !run.is_empty() && run.split(['_', '-', '.']).map(look::class_changes).sum::<usize>() * 4 <= run.len()
}
