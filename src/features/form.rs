//! What a value looks like other than a secret: a reference, a path, a digest, and so on.

use std::sync::LazyLock;

use super::base::is_padded_base64;
use crate::extract::{base64_text, class_changes, is_public_der};
use crate::rules::{Shape, list, words};

const BRACKETS: [(&str, &str); 8] =
    [("<", ">"), ("{", "}"), ("[", "]"), ("(", ")"), ("%", "%"), ("@", "@"), ("_", "_"), ("`", "`")];

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_.-:".contains(&byte))
}

/// 1 when the whole value refers to something else, ½ when a part of it does.
pub fn reference(value: &str) -> f32 {
    let is_bracketed = !value.contains("\":")
        && BRACKETS
            .iter()
            .any(|(open, close)| value.len() > 2 && value.starts_with(open) && value.ends_with(close));
    let is_variable = value.strip_prefix(['$', '@', ':', '*', '&']).is_some_and(is_name);
    let is_tag = value.starts_with('!') && value.contains(' ');
    let holds_variable = || {
        // In `Pa$$word` and `Mo$quito` the sign is a letter.
        let is_variable = |five: &[u8]| {
            b"_-:./ ".contains(&five[0])
                && five[1] == b'$'
                && five[2..].iter().all(|byte| byte.is_ascii_alphabetic() || *byte == b'_')
        };
        value.contains('$') && value.as_bytes().windows(5).any(is_variable)
    };
    let holds_field = || {
        value
            .split_once('{')
            .and_then(|(_, rest)| rest.split_once('}'))
            .is_some_and(|(name, _)| is_name(name))
    };
    if is_bracketed || is_variable || is_tag || list!("template-marks").starts(value) {
        1.0
    } else if list!("template-marks").occurs_in(value) || holds_variable() || holds_field() {
        0.5
    } else {
        0.0
    }
}

pub fn is_path(value: &str) -> bool {
    let is_rooted = list!("path-roots").starts(value);
    let has_drive = value.get(1..3) == Some(":\\");
    is_rooted
        || has_drive
        || value.rsplit_once('.').is_some_and(|(_, ending)| list!("file-endings").has(ending))
}

/// A URL, a resource name, a mail address, a host or an Ethereum address.
pub fn is_address(value: &str) -> bool {
    let has_domain = value.rsplit_once('.').is_some_and(|(_, ending)| list!("domain-endings").has(ending));
    let is_on_a_chain = value.len() == 42 && value.starts_with("0x");
    is_on_a_chain
        || value.contains("://")
        || value.starts_with("arn:")
        || value.starts_with("urn:")
        || has_domain
}

/// A version, an object identifier, an IP address or a date.
pub fn is_version(value: &str) -> bool {
    let mut parts = value.trim_start_matches(['v', '^', '~', '>', '=']).split(['.', '-', '+']);
    let mut is_number = || {
        parts.next().is_some_and(|part| {
            (1..=4).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
        })
    };
    value.bytes().take(8).any(|byte| byte.is_ascii_digit()) && is_number() && is_number()
}

/// A password hash or a digest that names its algorithm.
pub fn is_digest(value: &str) -> bool {
    let is_crypt = value.len() > 16
        && value
            .strip_prefix('$')
            .and_then(|rest| rest.split_once('$'))
            .is_some_and(|(id, _)| id.len() < 14 && is_name(id));
    let is_mysql = value.len() == 41 && value.starts_with('*');
    is_crypt || is_mysql || list!("digest-marks").starts_in_any_case(value)
}

pub fn is_ciphertext(value: &str) -> bool {
    let is_sealed_secret = value.len() > 300 && value.starts_with("Ag");
    let is_jwe = value.starts_with("eyJ") && value.matches('.').count() == 4;
    let is_mavens = value.len() >= 34
        && value.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).is_some_and(is_padded_base64);
    is_sealed_secret || is_jwe || is_mavens || list!("ciphertext-marks").starts(value)
}

pub fn is_public_key(value: &str) -> bool {
    // NATS and Stellar write both halves of a pair in base32, and start the secret one with S.
    let is_in_base32 = value.len() == 56
        && value.starts_with(['A', 'G', 'N', 'O', 'U'])
        && matches!(value.as_bytes()[1], b'A'..=b'D')
        && value.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'2'..=b'7'));
    is_in_base32
        || is_public_der(value)
        || list!("public-key-marks").starts(value) && !value.contains("PRIVATE")
}

/// Has a shape that tools give to what they name.
pub fn is_an_id(value: &str) -> bool {
    static SHAPES: LazyLock<Vec<Shape>> = LazyLock::new(|| {
        let shapes = list!("id-shapes").entries.iter().map(|shape| Shape::parse(shape));
        shapes.collect::<Result<_, _>>().expect("the built-in shapes are tested")
    });
    SHAPES.iter().any(|shape| shape.matches(value))
}

/// Cut short or starred out, as documentation and logs show a secret.
pub fn is_elided(value: &str) -> bool {
    list!("elision-marks").occurs_in(value)
}

/// Holds a call, an index, an arrow, an escape or a tag.
pub fn is_code(value: &str) -> bool {
    let is_closed =
        |open: char, close: char| value.find(open).is_some_and(|place| value[place..].contains(close));
    is_closed('(', ')') || is_closed('[', ']') || list!("code-marks").occurs_in(value)
}

/// Holds what only a regular expression does.
pub fn is_pattern(value: &str) -> bool {
    count_of(b"\\[(*+", value) > 0 && list!("pattern-marks").occurs_in(value)
}

/// 1 for the base64 of `user:password`, ½ for that of other text.
pub fn encoded_text(value: &str) -> f32 {
    let is_login =
        |text: &str| text.split_once(':').is_some_and(|(user, _)| !user.contains([' ', '"', '{', '\n']));
    base64_text(value).map_or(0.0, |text| if is_login(&text) { 1.0 } else { 0.5 })
}

/// Of the gaps between characters, the share where the class changes, less a capital's own.
pub fn class_change_rate(value: &str) -> f32 {
    class_changes(value) as f32 / value.len().max(2) as f32
}

/// Of the value's letters, the share that spell words of its name.
pub fn echo_of_name(value: &str, name: &str) -> f32 {
    let value = &value.as_bytes()[..value.len().min(120)];
    let is_echoed = |word: &&[u8]| {
        word.len() > 1 && value.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word))
    };
    let echoed: usize = words(name).filter(is_echoed).map(<[u8]>::len).sum();
    (echoed as f32 / value.iter().filter(|byte| byte.is_ascii_alphabetic()).count().max(1) as f32).min(1.0)
}

/// Whether a host is this machine or one that documentation makes up.
pub fn is_stand_in_host(host: &str) -> bool {
    let name = host.split(':').next().unwrap_or(host);
    name.contains("example") || name.ends_with("host") || ["127.0.0.1", "hostname", "server"].contains(&name)
}

/// How many of the value's bytes are among `marks`. Without branches, many are taken at a time.
pub fn count_of<const N: usize>(marks: &[u8; N], value: &str) -> usize {
    let is_mark = |byte: &u8| u8::from(marks.iter().fold(false, |any, mark| any | (mark == byte)));
    value.as_bytes().chunks(128).map(|chunk| usize::from(chunk.iter().map(is_mark).sum::<u8>())).sum()
}

/// The share of the letters that lie under the fingers, where someone who hits keys at random finds
/// most of them. Hex, a few letters and a long key say nothing about that.
pub fn home_row_share(value: &str) -> f32 {
    let letters = value.bytes().filter(u8::is_ascii_alphabetic);
    let count = letters.clone().count();
    let tells = (6..=32).contains(&count) && letters.clone().any(|letter| !letter.is_ascii_hexdigit());
    if tells { count_of(b"asdfghjkl", value) as f32 / count as f32 } else { 0.0 }
}

pub fn symbol_count(value: &str) -> usize {
    count_of(b"!#$%&*+?@^~", value)
}

pub fn has_year(value: &str) -> bool {
    let mut numbers = value.as_bytes().split(|byte| !byte.is_ascii_digit());
    count_of(b"12", value) > 0
        && numbers.any(|number| matches!(number, [b'1', b'9', b'5'..=b'9', _] | [b'2', b'0', b'0'..=b'3', _]))
}

/// The id or the fingerprint of a PGP key, as its tools print them.
pub fn is_key_id(value: &str) -> bool {
    let digits = value.strip_prefix("0x").unwrap_or(value);
    matches!(digits.len(), 8 | 16 | 40)
        && digits.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F'))
}

/// 32 bytes in hex after `0x`, as Ethereum's tools write a private key.
pub fn is_wallet_key(value: &str) -> bool {
    value.len() == 66
        && value.strip_prefix("0x").is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

/// Short parts in one case, joined as the names of resources and settings are: `shop-pg15-creds`.
pub fn is_joined_name(value: &str) -> bool {
    let mut parts = value.split(['-', '_', '.', '/', ':']);
    let is_part = |part: &str| {
        (1..=14).contains(&part.len())
            && part.bytes().all(|byte| byte.is_ascii_alphanumeric())
            && class_changes(part) <= 2
    };
    count_of(b"-_./:", value) > 0
        && parts.all(is_part)
        && !(value.contains(char::is_uppercase) && value.contains(char::is_lowercase))
}

/// The length of the longest run of letters and digits whose class changes as often as a key's.
pub fn jumbled_length(value: &str) -> usize {
    let start = &value[..value.floor_char_boundary(256)];
    let runs = start.split(|character: char| !character.is_ascii_alphanumeric());
    // Hex has only two classes, and is often mostly digits.
    let spacing =
        |run: &str| if run.len() >= 24 && run.bytes().all(|byte| byte.is_ascii_hexdigit()) { 8 } else { 4 };
    runs.filter(|run| class_changes(run) * spacing(run) >= run.len()).map(str::len).max().unwrap_or(0)
}

/// Digits after a capitalised word, whatever symbols stand around them: `@Marigold47`.
pub fn is_dressed_word(value: &str) -> bool {
    let starts_word =
        |three: &[u8]| three[0].is_ascii_uppercase() && three[1..].iter().all(u8::is_ascii_lowercase);
    value.len() <= 32
        && value.as_bytes().windows(3).position(starts_word).is_some_and(|word| word <= 2)
        && value.bytes().filter(u8::is_ascii_digit).count() >= 2
        && !value.contains([' ', '{', '(', '/'])
}
