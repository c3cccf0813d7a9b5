//! The string inside an expression that is assigned to a name.

use super::candidate::{Candidate, Syntax};
use super::cursor::{Cursor, holds, is_name_byte, is_quote, is_word_byte};
use super::literal;
use super::site::Site;
use crate::rules::{Name, Role, Tag, last_word_tags};

const MOST_ARGUMENTS: usize = 3;

/// The start of each argument after an opening bracket, or `None` for one that is no string.
fn string_arguments<'a>(mut cursor: Cursor<'a>) -> Vec<Option<Cursor<'a>>> {
    let mut arguments = Vec::new();
    while arguments.len() < MOST_ARGUMENTS {
        cursor.eat_gap();
        cursor.eat_any(&["default=", "default: "]);
        cursor = inside_a_conversion(cursor);
        let start = cursor;
        arguments.push(literal::quoted(&mut cursor).map(|_| start));
        cursor.eat_while(|byte| is_word_byte(byte) || b" .$@:->".contains(&byte));
        if !cursor.eat(",") {
            break;
        }
    }
    arguments
}

pub fn converts(callee: &str) -> bool {
    last_word_tags(callee).has(Tag::Converting)
}

/// Past the start of a call such as `Buffer.from(`, if one comes next.
fn inside_a_conversion(outside: Cursor) -> Cursor {
    let mut cursor = outside;
    cursor.eat_any(&["new ", "[]"]);
    let callee = cursor.eat_while(is_name_byte);
    if cursor.eat("(") && converts(callee) { cursor } else { outside }
}

/// The string in `name = wrap("value")`, `name = lookup("X", "value")` and `name = x or "value"`;
/// `cursor` is past the `=`.
pub fn value(site: &Site, mut cursor: Cursor) -> Option<Candidate> {
    let start = cursor;
    cursor.eat_any(&["new ", "[]", "await ", "&"]);
    let callee = cursor.eat_while(|byte| is_name_byte(byte) || b":!$>".contains(&byte));
    if let Some(fallback) = fallback(start) {
        return site.quoted(fallback, Syntax::Assignment);
    }
    if !(cursor.eat("(") || callee.is_empty() && cursor.eat("[")) {
        return None;
    }
    let mentions = |parts: &[&str]| parts.iter().any(|part| holds(callee.as_bytes(), part));
    let is_the_credential =
        |owner: &str| owner == site.key || converts(callee) && Name::read(owner).role == Some(Role::Password);
    match string_arguments(cursor).as_slice() {
        [Some(_), Some(default)] if mentions(&["env", "get", "fetch", "config"]) => {
            site.quoted(*default, Syntax::Neighbour)
        }
        // The first argument of `pack` is a format.
        [Some(_), Some(value)] if callee == "pack" => site.quoted(*value, Syntax::Assignment),
        // In `password.encode("latin1")` the argument is a character set.
        [Some(_), ..] if callee.rsplit_once('.').is_some_and(|(owner, _)| is_the_credential(owner)) => None,
        [Some(value), ..] if converts(callee) || cursor.sees("default") => {
            site.quoted(*value, Syntax::Assignment)
        }
        [Some(value), ..] => site.quoted(*value, Syntax::CallResult),
        _ => None,
    }
}

/// The start of the string in `a.b["c"] || "value"`.
fn fallback(mut cursor: Cursor) -> Option<Cursor> {
    for _ in 0..3 {
        cursor.eat_while(|byte| is_name_byte(byte) || is_quote(byte) || b"()[]$@:>".contains(&byte));
        if !cursor.eat_any(&[" || ", " ?? ", " ?: ", " or ", "||"]) {
            return None;
        }
        if is_quote(cursor.peek()) {
            return Some(cursor);
        }
    }
    None
}
