//! Data that is packed into printable characters, as base85 and the tables of parsers are.

use std::ops::Range;

use super::cursor::{Cursor, is_quote};
use super::look::{class_changes, is_too_jumbled_for_a_name};

/// Longer credential words do not turn up by chance.
const LONGEST_CHANCE_WORD: usize = 3;
/// The marks that no address or connection string has much use for.
const ODD_MARKS: &[u8] = b"!#$^*~|<>{}[]()`";
const REACH: usize = 48;
const SHORTEST_TABLE: usize = 100;

/// Whether the credential word at `word` is a few letters of such data, and `name` no name at all.
pub fn spells_by_chance(text: &str, word: &Range<usize>, name: &Range<usize>) -> bool {
    if word.len() > LONGEST_CHANCE_WORD {
        return false;
    }
    let (written, mut after) = (&text[name.clone()], Cursor::new(text, name.end));
    if written.split(['-', '_', '.']).any(is_too_jumbled_for_a_name) {
        return true;
    }
    // A minified program is as dense, but it quotes its values, and its addresses and settings.
    let is_given = after.eat_any(&["=", ":"]);
    let starts_setting = b"\"';&?".contains(&Cursor::new(text, name.start).previous());
    if !is_given || class_changes(written) == 0 && (starts_setting || is_quote(after.peek())) {
        return false;
    }
    let goes_on = |byte: &&u8| byte.is_ascii_graphic();
    let before = text.as_bytes()[..name.start].iter().rev().take(REACH).take_while(goes_on);
    let after = after.rest().iter().take(REACH).take_while(goes_on);
    before.clone().count() >= REACH / 2
        && odd_marks(before.clone()) >= 2
        && odd_marks(before.chain(after)) >= 4
}

/// Whether a value is as dense as a generated password, but too long and too uneven for one.
pub fn is_table(value: &str) -> bool {
    let bytes = value.as_bytes();
    let count = |mark: &u8| memchr::memchr_iter(*mark, bytes).count();
    bytes.len() >= SHORTEST_TABLE
        && ODD_MARKS.iter().any(|mark| count(mark) * 12 >= bytes.len())
        && odd_marks(bytes.iter()) >= 7
        && !value.contains(' ')
}

/// How many different ones there are.
fn odd_marks<'a>(bytes: impl Iterator<Item = &'a u8>) -> u32 {
    let place = |byte: &u8| ODD_MARKS.iter().position(|mark| mark == byte);
    bytes.filter_map(place).fold(0_u32, |seen, place| seen | 1 << place).count_ones()
}
