//! Opens base64, percent signs, backslashes and entities, and drops a terminal's colour codes.

use base64::Engine;
use base64::alphabet::{STANDARD, URL_SAFE};
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

const LENIENT: GeneralPurposeConfig = GeneralPurposeConfig::new()
    .with_decode_allow_trailing_bits(true)
    .with_decode_padding_mode(DecodePaddingMode::Indifferent);
static ENGINES: [GeneralPurpose; 2] =
    [GeneralPurpose::new(&STANDARD, LENIENT), GeneralPurpose::new(&URL_SAFE, LENIENT)];
const ESCAPE: u8 = 0x1b;
const ENTITIES: [(&str, char); 5] =
    [("quot;", '"'), ("apos;", '\''), ("amp;", '&'), ("lt;", '<'), ("gt;", '>')];

pub fn is_base64(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'/' | b'=')
}

pub fn base64_bytes(written: &str) -> Option<Vec<u8>> {
    ENGINES.iter().find_map(|engine| engine.decode(written).ok())
}

/// What `written` encodes, where text is expected and so need not prove itself.
pub fn base64_utf8(written: &str) -> Option<String> {
    String::from_utf8(base64_bytes(written)?).ok()
}

/// What `written` encodes, if it is the base64 of text.
pub fn base64_text(written: &str) -> Option<String> {
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    // Nearly all that is not text shows it in its first bytes.
    let head = written.as_bytes().get(..8)?;
    let mut first = [0; 6];
    if !ENGINES.iter().any(|engine| engine.decode_slice(head, &mut first).is_ok())
        || !first[..4].iter().all(is_text)
    {
        return None;
    }
    let text = base64_utf8(written)?;
    text.bytes().all(|byte| is_text(&byte) || !byte.is_ascii()).then(|| text.replace('\r', ""))
}

/// Text with one layer of escapes opened.
pub struct Unescaped {
    pub text: String,
    /// Just after each escape: the place in `text`, and the place in what was written.
    marks: Vec<(u32, u32)>,
}

impl Unescaped {
    /// The place in what was written that `at` in `text` comes from.
    pub fn origin(&self, at: usize) -> usize {
        let passed = self.marks.partition_point(|&(opened, _)| opened as usize <= at);
        let (opened, written) = passed.checked_sub(1).map_or((0, 0), |last| self.marks[last]);
        written as usize + at - opened as usize
    }
}

/// `None` when `written` holds no escape of a character that is read or printed.
pub fn unescape(written: &str) -> Option<Unescaped> {
    let mut opened = Unescaped { text: String::new(), marks: Vec::new() };
    let mut copied = 0;
    let bytes = written.as_bytes();
    let mut marks = memchr::memchr3_iter(b'\\', b'%', b'&', bytes).peekable();
    let mut controls = memchr::memchr_iter(ESCAPE, bytes).peekable();
    let starts = std::iter::from_fn(|| {
        controls.next_if(|control| marks.peek().is_none_or(|mark| control < mark)).or_else(|| marks.next())
    });
    for start in starts {
        if start >= copied
            && let Some((character, length)) = escape(&written[start..])
        {
            opened.text.push_str(&written[copied..start]);
            opened.text.push(character);
            copied = start + length;
            opened.marks.push((u32::try_from(opened.text.len()).ok()?, u32::try_from(copied).ok()?));
        }
    }
    (copied > 0).then(|| {
        opened.text.push_str(&written[copied..]);
        opened
    })
}

/// The character that the escape at the start of `written` stands for, and the escape's length.
fn escape(written: &str) -> Option<(char, usize)> {
    let numbered = |from: usize, to: usize, radix: u32| {
        let digits = written.get(from..to).filter(|digits| !digits.starts_with('+'))?;
        let character =
            char::from_u32(u32::from_str_radix(digits, radix).ok()?).unwrap_or(char::REPLACEMENT_CHARACTER);
        // `%e9` and `\xe9` are bytes, and only parts of characters.
        let is_whole = character.is_ascii() || to - from > 2;
        (is_whole && (!character.is_control() || character == '\n')).then_some(character)
    };
    if let Some(length) = colour_code(written) {
        return Some((' ', length));
    }
    match written.as_bytes() {
        [b'%', ..] => Some((numbered(1, 3, 16)?, 3)),
        [b'\\', b'x', ..] => Some((numbered(2, 4, 16)?, 4)),
        [b'\\', b'u', ..] => Some((numbered(2, 6, 16)?, 6)),
        [b'\\', b'n', ..] => Some(('\n', 2)),
        [b'\\', b't' | b'r', ..] => Some((' ', 2)),
        [b'\\', byte @ (b'"' | b'\'' | b'\\' | b'/' | b':' | b'='), ..] => Some((char::from(*byte), 2)),
        [b'&', b'#', rest @ ..] => {
            let end = 2 + rest.iter().take(6).position(|&byte| byte == b';')?;
            let character = if rest[0] == b'x' { numbered(3, end, 16) } else { numbered(2, end, 10) };
            Some((character?, end + 1))
        }
        [b'&', ..] => {
            let (name, character) = ENTITIES.iter().find(|(name, _)| written[1..].starts_with(name))?;
            Some((*character, 1 + name.len()))
        }
        _ => None,
    }
}

/// The length of the colour code that starts `written`, raw or as programs spell it.
fn colour_code(written: &str) -> Option<usize> {
    let bracket = written.bytes().take(9).position(|byte| byte == b'[')?;
    let spellings = ["\u{1b}", "\\e", "\\033", "\\x1b", "\\u001b", "\\u{1b}", "%1b", "&#27;"];
    let settings =
        written.bytes().skip(bracket + 1).take(24).take_while(|byte| matches!(byte, b'0'..=b'9' | b';'));
    let end = bracket + 1 + settings.count();
    let is_code = spellings.iter().any(|spelling| spelling.eq_ignore_ascii_case(&written[..bracket]))
        && written.as_bytes().get(end).is_some_and(u8::is_ascii_alphabetic);
    is_code.then_some(end + 1)
}
