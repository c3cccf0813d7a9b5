//! The lines around a value: their words, and the hosts and mail addresses on them.

use std::ops::Range;

use memchr::{memchr_iter, memrchr_iter};

use crate::rules::{Tag, Tags, last_word_tags, list, tags_in};

/// How far to look on each side, in lines and in bytes.
#[derive(Clone, Copy)]
pub struct Reach(pub usize, pub usize);

impl Reach {
    /// The text that lies within reach before `at`.
    pub fn before(self, text: &str, at: usize) -> &str {
        let (Self(lines, bytes), at) = (self, text.floor_char_boundary(at));
        let before = &text[text.ceil_char_boundary(at.saturating_sub(bytes))..at];
        &before[memrchr_iter(b'\n', before.as_bytes()).nth(lines).map_or(0, |end| end + 1)..]
    }
}

pub const CLOSE: Reach = Reach(2, 72);
pub const WIDE: Reach = Reach(5, 280);

/// The text on each side of a value.
#[derive(Clone, Copy, Default)]
pub struct Company<'a> {
    pub before: &'a str,
    pub after: &'a str,
}

/// What a host's name says about the credential that goes with it, the most real last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Host {
    /// `example.com`, `myhost`
    MadeUp,
    /// This machine, or a service of a compose file.
    Local,
    /// A site that everyone knows.
    Public,
    /// An address in a private network.
    Private,
    Real,
}

impl<'a> Company<'a> {
    pub fn of(text: &'a str, value: &Range<usize>, reach @ Reach(lines, bytes): Reach) -> Self {
        let end = text.ceil_char_boundary(value.end);
        let after = &text[end..text.floor_char_boundary(end + bytes)];
        Self {
            before: reach.before(text, value.start),
            after: &after[..memchr_iter(b'\n', after.as_bytes()).nth(lines).unwrap_or(after.len())],
        }
    }

    pub fn sides(self) -> [&'a str; 2] {
        [self.before, self.after]
    }

    pub fn tags(self) -> Tags {
        let mut tags = tags_in(self.before);
        tags |= tags_in(self.after);
        tags
    }

    /// The most real of the hosts that are given to a name such as `host` or `url`, or to a flag,
    /// or that follow a user. A link in a comment is none of those.
    pub fn host(self) -> Option<Host> {
        let mut most = None;
        for side in self.sides() {
            let mut previous = Tags::default();
            let (mut lead, mut is_remote) = ("", false);
            for word in side.split(|mark: char| !is_address_character(mark)).filter(|word| !word.is_empty()) {
                let (scheme, address) = word.rsplit_once("://").unwrap_or(("", word));
                let (name, address) = if scheme.is_empty() {
                    address.split_once(':').filter(|(name, _)| !name.contains('.')).unwrap_or(("", address))
                } else {
                    ("", address)
                };
                let is_given = previous.has(Tag::HostField)
                    || list!("host-leads").has(lead)
                    || is_remote && address.contains('@')
                    || !scheme.is_empty() && !scheme.ends_with("http") && !scheme.ends_with("https")
                    || last_word_tags(name).has(Tag::HostField)
                    || previous.has(Tag::Connects) && (address.contains('.') || is_quoted(word, side));
                if is_given {
                    most = most.max(Host::of(address.rsplit('@').next().unwrap_or(address)));
                }
                is_remote |= list!("remote-commands").has(word);
                (previous, lead) =
                    (if word.len() <= 40 { last_word_tags(word) } else { Tags::default() }, word);
            }
        }
        most
    }

    /// Whether someone's mail address is there, at a domain that is not made up.
    pub fn has_real_mail(self) -> bool {
        self.sides().into_iter().any(|side| {
            memchr_iter(b'@', side.as_bytes()).any(|at| {
                let domain = side[at + 1..].split(|mark: char| !is_address_character(mark)).next();
                side[..at].ends_with(char::is_alphanumeric) && domain.and_then(Host::of) >= Some(Host::Public)
            })
        })
    }
}

/// After `connect`, a bare word without a dot is a variable or an argument's name.
fn is_quoted(word: &str, text: &str) -> bool {
    text.match_indices(word).any(|(start, _)| text[..start].ends_with(['"', '\'']))
}

fn is_address_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '.' | '-' | '_' | ':' | '/' | '@')
}

impl Host {
    /// `None` for text that is no host, such as a variable.
    pub fn of(address: &str) -> Option<Self> {
        let name = address.split([':', '/', '?']).next()?.trim_end_matches('.');
        let last = name.rsplit('.').next()?;
        let is_numeric =
            name.split('.').count() == 4 && name.split('.').all(|part| part.parse::<u8>().is_ok());
        Some(match () {
            () if list!("local-hosts").starts(address) || matches!(last, "local" | "localhost") => {
                Self::Local
            }
            () if name.is_empty() || !name.chars().all(is_address_character) => return None,
            () if list!("documentation-hosts").starts(name) || tags_in(name).has(Tag::MadeUpHost) => {
                Self::MadeUp
            }
            () if is_numeric && list!("private-hosts").starts(name) => Self::Private,
            () if is_numeric => Self::Real,
            () if !name.contains('.') => Self::Local,
            () if list!("public-hosts").ends(name) => Self::Public,
            () if list!("top-level-domains").has(last) => Self::Real,
            () => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_host_that_is_in_use_counts() {
        for (before, host) in [
            ("host: db-eu1.shopfront.io\n", Some(Host::Real)),
            ("connect(hostname=\"10.2.3.4\", ", Some(Host::Private)),
            ("url = jdbc:mysql://localhost:3306/shop\n", Some(Host::Local)),
            ("DB_HOST=db\n", Some(Host::Local)),
            ("server: mail.example.org\n", Some(Host::MadeUp)),
            ("ssh ops@bastion.shopfront.io\n", Some(Host::Real)),
            ("rsync -a site/ ops@www.shopfront.io:/srv\n", Some(Host::Real)),
            ("connect('db', ", Some(Host::Local)),
            ("connect(password=", None),
            ("# See https://docs.shopfront.io/setup\n", None),
            ("host = settings.database_host\n", Some(Host::MadeUp)),
        ] {
            assert_eq!(Company { before, after: "" }.host(), host, "{before}");
        }
    }
}
