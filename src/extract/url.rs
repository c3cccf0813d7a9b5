//! Passwords and keys inside addresses.

use std::ops::Range;

use super::candidate::{Candidate, Syntax};
use super::cursor::{Cursor, holds, is_name_byte, is_quote, last_word};
use super::line::Line;
use super::search::Search;
use super::{encoding, look};
use crate::rules::{Name, Role, list, words};

const LONGEST_AUTHORITY: usize = 400;
/// A shorter name alone before the `@` is an account, not a token.
const SHORTEST_TOKEN: usize = 20;

fn ends_address(byte: u8) -> bool {
    byte.is_ascii_whitespace() || is_quote(byte) || byte == b'\\'
}

/// Offers the password of `scheme://user:password@host`.
pub fn read(search: &mut Search, line: &Line, cue: Range<usize>) {
    let rest = Cursor::new(search.text, cue.end).ahead(LONGEST_AUTHORITY);
    let Some(first_at) = memchr::memchr(b'@', rest) else { return };
    let ends_host = |&byte: &u8| ends_address(byte) || b"/,;)?".contains(&byte);
    let authority =
        &rest[..first_at + rest[first_at..].iter().position(ends_host).unwrap_or(rest.len() - first_at)];
    // People leave an `@` in a password unescaped, so the last one starts the host.
    let at = memchr::memrchr(b'@', authority).unwrap_or(first_at);
    let account = &authority[..at];
    let user = &account[..memchr::memchr(b':', account).unwrap_or(at)];
    if account.iter().any(|&byte| ends_address(byte)) || user.contains(&b'/') {
        return;
    }
    let (user, host) = (cue.end..cue.end + user.len(), cue.end + at + 1..cue.end + authority.len());
    let password = (user.end + 1).min(host.start - 1)..host.start - 1;
    let written = &search.text.as_bytes()[password.clone()];
    let after_port = written.iter().find(|byte| !byte.is_ascii_digit());
    if matches!(after_port, Some(b'/' | b',' | b'?')) || memchr::memmem::find(written, b"://").is_some() {
        return;
    }
    let is_token = user.len() >= SHORTEST_TOKEN
        && search.text[user.clone()].bytes().all(is_name_byte)
        && !list!("account-schemes").has(last_word(Cursor::new(search.text, cue.start).behind(16)));
    if (written.is_empty() || written == b"x-oauth-basic") && is_token {
        offer(search, line, "token", 0..0, user, host);
    } else {
        offer(search, line, "password", user, password, host);
    }
}

/// Offers a part of an address's path that looks like a key, where the parts before it lead one
/// to expect a key: a credential word, a service that takes it there, or a last `/v2/`.
pub fn read_path(search: &mut Search, line: &Line, cue: Range<usize>) {
    let rest = Cursor::new(search.text, cue.end).ahead(LONGEST_AUTHORITY);
    let is_part = |byte: &u8| is_name_byte(*byte) || b"/=+%~".contains(byte);
    let host = rest.iter().take_while(|&&byte| is_name_byte(byte)).count();
    let port = rest[host..].iter().take(6).take_while(|byte| matches!(byte, b':' | b'0'..=b'9')).count();
    let length = host + port + rest[host + port..].iter().take_while(|byte| is_part(byte)).count();
    let address = &search.text[cue.end..cue.end + length];
    let (mut start, mut previous) = (0, "");
    for part in address.split('/') {
        let span = cue.end + start..cue.end + start + part.len();
        if start > 0 && !part.contains('.') && look::could_be_a_key(part) {
            let is_last = address.len() <= start + part.len() + 1;
            // A service that takes its key there is a public one, on the usual port.
            let follows_version = is_last && port == 0 && matches!(previous.as_bytes(), [b'v', b'0'..=b'9']);
            // Shorter parts there are ids, as are those of a forge's commits.
            let is_keyed = || {
                part.len() >= 24
                    && previous != "commit"
                    && words(&address[..start]).any(|word| list!("keyed-addresses").has(word))
            };
            let is_named = start > host + port + 1
                && Name::read(previous).role.is_some_and(|role| role != Role::Auth || is_last);
            if is_named || follows_version || is_keyed() {
                let candidate =
                    Candidate::new(if is_named { previous } else { "" }, part, span.clone(), Syntax::UrlPath);
                let is_in_a_link = holds(Cursor::new(search.text, cue.start).behind(8), "](http");
                search.offer(Candidate {
                    is_in_a_link,
                    host: address[..host].to_owned(),
                    place: line.place(cue.start),
                    ..candidate
                });
            }
        }
        (start, previous) = (start + part.len() + 1, part);
    }
}

/// Offers the password of Go's `user:password@tcp(host)` and Oracle's `thin:user/password@host`.
pub fn read_data_source(search: &mut Search, line: &Line, cue: Range<usize>) {
    let mut cursor = Cursor::new(search.text, cue.start);
    if cursor.eat(":thin:") {
        cursor.eat_while(is_name_byte);
        let user = cue.end..cursor.at;
        if cursor.eat("/") {
            cursor.eat_while(|byte| byte != b'@' && !ends_address(byte));
            if cursor.peek() == b'@' {
                offer(search, line, "password", user.clone(), user.end + 1..cursor.at, 0..0);
            }
        }
        return;
    }
    let before = cursor.behind(120);
    let account = &before[before.iter().rposition(|&byte| ends_address(byte)).map_or(0, |place| place + 1)..];
    if let Some(colon) =
        memchr::memchr(b':', account).filter(|_| memchr::memmem::find(account, b"://").is_none())
    {
        let colon = cue.start - account.len() + colon;
        let name = account[..account.len() - (cue.start - colon)]
            .iter()
            .rev()
            .take_while(|&&byte| is_name_byte(byte));
        let host = Cursor::new(search.text, cue.end).eat_while(is_name_byte);
        offer(
            search,
            line,
            "password",
            colon - name.count()..colon,
            colon + 1..cue.start,
            cue.end..cue.end + host.len(),
        );
    }
}

fn offer(
    search: &mut Search,
    line: &Line,
    key: &str,
    user: Range<usize>,
    value: Range<usize>,
    host: Range<usize>,
) {
    let text = Cursor::new(search.text, 0);
    let written = text.slice(value.clone());
    let opened = encoding::unescape(written);
    search.offer(Candidate {
        user: text.slice(user).to_owned(),
        host: text.slice(host).to_owned(),
        place: line.place(value.start),
        ..Candidate::new(
            key,
            opened.as_ref().map_or(written, |opened| &opened.text),
            value,
            Syntax::UrlPassword,
        )
    });
}
