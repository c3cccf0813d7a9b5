//! A place in text, with the small steps that the readers take.

use std::ops::Range;

#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    pub text: &'a str,
    pub at: usize,
}

/// Steps are bounded, so that no reader's work grows with the length of a line.
const LONGEST_STEP: usize = 256;

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.text.as_bytes().get(self.at..).unwrap_or_default()
    }

    /// The next byte; the end of the text reads as the end of a line.
    pub fn peek(&self) -> u8 {
        self.rest().first().copied().unwrap_or(b'\n')
    }

    pub fn previous(&self) -> u8 {
        self.behind(1).last().copied().unwrap_or(b'\n')
    }

    /// Up to `most` bytes before the cursor, from its line.
    pub fn behind(&self, most: usize) -> &'a [u8] {
        let before = self.text.as_bytes().get(self.at.saturating_sub(most)..self.at).unwrap_or_default();
        &before[memchr::memrchr(b'\n', before).map_or(0, |end| end + 1)..]
    }

    /// Up to `most` bytes after the cursor, from its line.
    pub fn ahead(&self, most: usize) -> &'a [u8] {
        let after = &self.rest()[..self.rest().len().min(most)];
        &after[..memchr::memchr(b'\n', after).unwrap_or(after.len())]
    }

    pub fn sees(&self, expected: &str) -> bool {
        self.rest().get(..expected.len()).is_some_and(|head| head.eq_ignore_ascii_case(expected.as_bytes()))
    }

    /// Steps over `expected`, in either case, if it comes next.
    pub fn eat(&mut self, expected: &str) -> bool {
        let seen = self.sees(expected);
        self.at += if seen { expected.len() } else { 0 };
        seen
    }

    pub fn eat_any(&mut self, choices: &[&str]) -> bool {
        choices.iter().any(|choice| self.eat(choice))
    }

    pub fn eat_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let start = self.at;
        self.at += self.rest().iter().take(LONGEST_STEP).take_while(|&&byte| wanted(byte)).count();
        self.slice(start..self.at)
    }

    pub fn eat_blanks(&mut self) -> bool {
        !self.eat_while(is_blank).is_empty()
    }

    /// Steps over blanks and at most one line end.
    pub fn eat_gap(&mut self) {
        self.eat_blanks();
        if self.eat_any(&["\n", "\\\n"]) {
            self.eat_blanks();
        }
    }

    /// Empty when `range` would split a character.
    pub fn slice(&self, range: Range<usize>) -> &'a str {
        self.text.get(range).unwrap_or_default()
    }
}

pub fn is_blank(byte: u8) -> bool {
    byte == b' ' || byte == b'\t'
}

pub const fn is_quote(byte: u8) -> bool {
    matches!(byte, b'"' | b'\'' | b'`')
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn is_name_byte(byte: u8) -> bool {
    is_word_byte(byte) || byte == b'.' || byte == b'-'
}

/// The word that ends `text`, after any blanks.
pub fn last_word(text: &[u8]) -> &[u8] {
    let text = text.trim_ascii_end();
    &text[text.iter().rposition(|&byte| !is_word_byte(byte)).map_or(0, |place| place + 1)..]
}

/// Whether `text` holds `part`, in either case.
pub fn holds(text: &[u8], part: &str) -> bool {
    let Some(first) = part.bytes().next() else { return true };
    memchr::memchr2_iter(first.to_ascii_lowercase(), first.to_ascii_uppercase(), text).any(|start| {
        text[start..].get(..part.len()).is_some_and(|found| found.eq_ignore_ascii_case(part.as_bytes()))
    })
}
