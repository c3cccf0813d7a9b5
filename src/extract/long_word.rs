//! The second pass: words long enough to be a token or encoded text.

use std::ops::Range;
use std::sync::LazyLock;

use wide::u8x16;

use super::candidate::{Candidate, Syntax};
use super::cursor::{Cursor, is_name_byte, is_quote};
use super::encoding::is_base64;
use super::line::Line;
use super::search::Search;
use crate::rules::{SHORTEST_TOKEN, Shape, formats};

/// Shorter base64 has no room for a name and a value.
const SHORTEST_ENCODED: usize = 20;
/// A prefix after this much base64 is part of that data.
const BLOB: usize = 120;

/// Every token has a longer run of letters and digits than this, or more than small letters.
const LONGEST_PLAIN_WORD: usize = 12;
/// A longer run gets a closer look in any case.
const LONGEST_PLAIN_NAMES: usize = 48;

/// What a token may hold besides letters, digits and the slash, which comes just before the digits.
const TOKEN_MARKS: [u8; 6] = *b"_-+=%\\";

const WINDOW: usize = 64;

/// `N` bytes from `start` on, with zeros past the end, to be tested sixteen at a time.
struct Window<const N: usize>([u8; N]);

impl<const N: usize> Window<N> {
    fn at(bytes: &[u8], start: usize) -> Self {
        let rest = bytes.get(start..).unwrap_or_default();
        Self(rest.first_chunk().copied().unwrap_or_else(|| {
            let mut padded = [0; N];
            padded[..rest.len()].copy_from_slice(rest);
            padded
        }))
    }

    /// One bit for each byte that passes.
    fn bits(&self, test: impl Fn(u8x16) -> u8x16) -> u64 {
        let part = |bytes: &[u8; 16]| u64::from(test(u8x16::from_array(*bytes)).to_bitmask());
        self.0.as_chunks().0.iter().rev().fold(0, |bits, bytes| bits << 16 | part(bytes))
    }
}

fn are_between(bytes: u8x16, first: u8, last: u8) -> u8x16 {
    let place = bytes - u8x16::splat(first);
    place.min(u8x16::splat(last - first)).simd_eq(place)
}

fn are_token_bytes(bytes: u8x16) -> u8x16 {
    let plain = are_between(bytes | u8x16::splat(0x20), b'a', b'z') | are_between(bytes, b'/', b'9');
    TOKEN_MARKS.iter().fold(plain, |found, &mark| found | bytes.simd_eq(u8x16::splat(mark)))
}

/// One bit for each byte from `start` on that a token may hold.
fn token_bits(bytes: &[u8], start: usize) -> u64 {
    Window::<WINDOW>::at(bytes, start).bits(are_token_bytes)
}

/// The length of the plain names at `start`, such as `retry_limit=None`. Most long runs in code are
/// no more. Random text hardly ever has three small letters after each capital.
fn plain_names(bytes: &[u8], start: usize) -> usize {
    let window = Window::<LONGEST_PLAIN_NAMES>::at(bytes, start);
    let [small, capitals, joints, signs] = [(b'a', b'z'), (b'A', b'Z'), (b'_', b'_'), (b'=', b'=')]
        .map(|(first, last)| window.bits(|bytes| are_between(bytes, first, last)));
    let starts_word = capitals & small >> 1 & small >> 2 & small >> 3;
    let too_long = (0..=LONGEST_PLAIN_WORD).fold(small, |run, shift| run & small << shift);
    let length = ((small & !too_long) | starts_word | joints | signs).trailing_ones() as usize;
    let is_whole = length < LONGEST_PLAIN_NAMES && window.bits(are_token_bytes) >> length & 1 == 0;
    if is_whole { length } else { (signs & ((1 << length) - 1)).checked_ilog2().unwrap_or(0) as usize }
}

/// Finds the runs of `SHORTEST_TOKEN` token characters in a text, less plain names.
struct Runs<'a> {
    bytes: &'a [u8],
    window: usize,
    /// The token bits of that window and the next.
    bits: [u64; 2],
}

impl<'a> Runs<'a> {
    fn new(bytes: &'a [u8], window: usize) -> Self {
        Self { bytes, window, bits: [0, WINDOW].map(|offset| token_bits(bytes, window + offset)) }
    }

    /// The start of the first run from `start` on, which must not lie before the last one.
    fn first_from(&mut self, mut start: usize) -> Option<usize> {
        while start < self.bytes.len() {
            if start >= self.window + 2 * WINDOW {
                *self = Self::new(self.bytes, start);
            } else if start >= self.window + WINDOW {
                self.window += WINDOW;
                self.bits = [self.bits[1], token_bits(self.bytes, self.window + WINDOW)];
            }
            let both = u128::from(self.bits[0]) | u128::from(self.bits[1]) << WINDOW;
            let runs = [1, 2, 4, 8].iter().fold(both, |bits, shift| bits & bits >> shift) as u64;
            let ahead = runs >> (start - self.window);
            if ahead == 0 {
                start = self.window + WINDOW;
                continue;
            }
            start += ahead.trailing_zeros() as usize;
            match plain_names(self.bytes, start) {
                ..SHORTEST_TOKEN => return Some(start),
                length => start += length,
            }
        }
        None
    }
}

/// The stretches between blanks and quotes that hold a long run of token characters.
pub fn words(text: &str, mut start: usize) -> impl Iterator<Item = Range<usize>> {
    let bytes = text.as_bytes();
    let mut runs = Runs::new(bytes, start);
    std::iter::from_fn(move || {
        start = runs.first_from(start)?;
        let word = start - bytes[..start].iter().rev().take_while(in_word).count()
            ..start + bytes[start..].iter().take_while(in_word).count();
        start = word.end;
        Some(word)
    })
}

/// The part of a word that lies within a short token's length of `at`.
pub fn near(text: &str, at: usize) -> Range<usize> {
    let (before, after) = text.as_bytes().split_at(at);
    at - before.iter().rev().take(SHORTEST_TOKEN).take_while(in_word).count()
        ..at + after.iter().take(4 * SHORTEST_TOKEN).take_while(in_word).count()
}

/// A table has one branch to mispredict, where the tests have several.
fn in_word(byte: &&u8) -> bool {
    static IN_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], b'!');
        while byte <= b'~' {
            table[byte as usize] = !is_quote(byte);
            byte += 1;
        }
        table
    };
    IN_WORD[usize::from(**byte)]
}

/// Offers the tokens of known formats in a word, and returns their places.
pub fn read_tokens(search: &mut Search, line: &Line, word: Range<usize>) -> Vec<Range<usize>> {
    let text = &search.text[word.clone()];
    let mut places = Vec::new();
    for token in formats().find(text) {
        let before = &text.as_bytes()[..token.span.start];
        if before.len() >= BLOB
            && before[before.len() - BLOB..].iter().all(|&byte| is_base64(byte) && byte != b'=')
        {
            continue;
        }
        let span = word.start + token.span.start..word.start + token.span.end;
        places.push(span.clone());
        let weak = token.format.weak;
        search.offer(Candidate {
            key: if weak { name_before(search.text, span.start).to_owned() } else { String::new() },
            is_embedded: weak && is_embedded(search.text, &span),
            value: text[token.span.clone()].to_owned(),
            span,
            syntax: Syntax::Token,
            place: line.place(word.start),
            token: Some(token),
            ..Candidate::default()
        });
    }
    places
}

/// The name in `name = "value"` and its like, for the value at `at`. Empty when there is none.
fn name_before(text: &str, at: usize) -> &str {
    let before = Cursor::new(text, at).behind(80);
    let gap = before.iter().rev().take_while(|byte| b" \t\"'`=:>".contains(byte)).count();
    let name = before.iter().rev().skip(gap).take_while(|&&byte| is_name_byte(byte)).count();
    let gives = before[before.len() - gap..].iter().any(|byte| b"=:".contains(byte));
    if gives { &text[at - gap - name..at - gap] } else { "" }
}

/// Whether a token is a part of a longer name or of a path.
fn is_embedded(text: &str, token: &Range<usize>) -> bool {
    let joins = |joiner: &u8, letter: &u8| b"-_./+".contains(joiner) && letter.is_ascii_alphanumeric();
    matches!(&text.as_bytes()[..token.start], [.., letter, joiner] if joins(joiner, letter) || matches!([*letter, *joiner], [b'=', b'-' | b'_']))
        || matches!(&text.as_bytes()[token.end..], [joiner, letter, ..] if joins(joiner, letter))
}

/// The runs in a word that may be base64, less those inside `tokens`.
pub fn base64_runs(
    text: &str,
    word: Range<usize>,
    tokens: &[Range<usize>],
) -> impl Iterator<Item = Range<usize>> {
    let mut start = word.start;
    // In random text, a test with branches is mispredicted at every other byte.
    static ENDS_RUN: LazyLock<[bool; 256]> = LazyLock::new(|| {
        std::array::from_fn(|byte| !((byte as u8).is_ascii_alphanumeric() || b"+/-_".contains(&(byte as u8))))
    });
    let ends_run = &*ENDS_RUN;
    let runs = text.as_bytes()[word].split(|&byte| ends_run[usize::from(byte)]);
    runs.filter_map(move |run| {
        let span = start..start + run.len();
        start = span.end + 1;
        let in_token = || {
            tokens
                .get(tokens.partition_point(|token| token.end <= span.start))
                .is_some_and(|token| token.start < span.end)
        };
        (run.len() >= SHORTEST_ENCODED && !in_token()).then_some(span)
    })
}

/// Offers the matches of a shape that a team has taught.
pub fn read_shape(search: &mut Search, shape: &Shape) {
    let Some((place, anchors)) = shape.anchor() else { return };
    let text = search.text;
    for anchor in anchors {
        for start in memchr::memmem::find_iter(text.as_bytes(), anchor) {
            if let Some(span) = shape.match_around(text.as_bytes(), place, start..start + anchor.len()) {
                search.offer(Candidate::new(
                    "",
                    text.get(span.clone()).unwrap_or_default(),
                    span,
                    Syntax::Token,
                ));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn next_run(bytes: &[u8], start: usize) -> Option<usize> {
        Runs::new(bytes, 0).first_from(start)
    }

    #[test]
    fn runs_are_found_where_a_plain_search_finds_them() {
        let in_token = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-+/=%\\".contains(byte);
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let length = rng.usize(..400);
            let bytes: Vec<u8> =
                (0..length).map(|_| if rng.u8(..4) == 0 { rng.u8(..) } else { b'A' }).collect();
            let start = rng.usize(..=length);
            let found = bytes[start..].windows(SHORTEST_TOKEN).position(|run| run.iter().all(in_token));
            assert_eq!(next_run(&bytes, start), found.map(|offset| start + offset));
        }
    }

    #[test]
    fn only_a_name_of_short_plain_words_is_passed_over() {
        assert_eq!(next_run(b"self.retry_failed_upload(max_retry_attempts=3)", 0), None);
        assert_eq!(next_run(b"raise UploadRetryError(retry_policy=None)", 0), None);
        for run in
            ["key_abcdefghijklmnop", "retry_failed_upload7", "retry_failed_UpLoad", "retry=failed_upload7"]
        {
            assert_eq!(next_run(format!("retry_failed_upload({run})").as_bytes(), 0), Some(20), "{run}");
        }
    }
}
