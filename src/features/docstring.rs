//! Whether a place in a program lies in documentation that is written as a string.

use memchr::memmem;

use super::company::Reach;
use crate::rules::{Tag, tags_in};
use crate::text::CONTEXT_LINES;

const QUOTES: &str = "\"\"\"";
const REACH: Reach = Reach(CONTEXT_LINES - 1, 6000);

/// As Python and Elixir write it: in triple quotes, after a signature or under a name that says so.
pub fn is_in_docstring(text: &str, at: usize) -> bool {
    let above = REACH.before(text, at);
    // An interactive example is documentation, however far above its string starts.
    if last_line(above).trim_start().starts_with(">>> ") {
        return true;
    }
    let Some(quotes) = memmem::rfind(above.as_bytes(), QUOTES.as_bytes()) else { return false };
    let before = above[..quotes].strip_suffix('r').unwrap_or(&above[..quotes]);
    let lead = last_line(before).trim();
    if lead.is_empty() {
        let starts_with_words = above[quotes + QUOTES.len()..].starts_with(char::is_alphabetic);
        let previous = last_line(before.trim_end());
        let follows_signature =
            previous.ends_with("):") || previous.ends_with(':') && previous.contains("->");
        return follows_signature || starts_with_words && !previous.ends_with(['(', ',', '\\']);
    }
    let tags = tags_in(lead);
    (lead.ends_with('=') || lead.starts_with('@')) && (tags.has(Tag::DocsPath) || tags.has(Tag::ExamplePath))
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_docstring_is_told_from_other_strings_and_from_what_follows_it() {
        for (above, is_inside) in [
            ("def f():\n    '''\n    Use it so:\n\n    ", true),
            ("class A:\n    r'''Does a thing.\n    ", true),
            ("EXAMPLES = r'''\n- ", true),
            ("@doc '''\n", true),
            ("    >>> f(", true),
            ("def f():\n    '''Does a thing.'''\n    ", false),
            ("def f():\n    '''Does this:\n    '''\n    ", false),
            ("SETTINGS = '''\n", false),
            ("run(\n    '''CREATE USER ", false),
        ] {
            let above = above.replace("'''", QUOTES);
            assert_eq!(is_in_docstring(&above, above.len()), is_inside, "{above}");
        }
    }
}
