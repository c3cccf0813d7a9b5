//! Tables, where a value's name is its column's heading: delimited text, Markdown, and SQL's
//! `INSERT` and `COPY`.

use std::ops::Range;

use super::candidate::{Candidate, Link, Nearness, Syntax};
use super::cursor::{Cursor, holds, is_blank, is_quote, is_word_byte};
use super::file_kind::FileKind;
use super::literal::LONGEST_VALUE;
use super::look::could_be_a_secret;
use super::search::Search;
use crate::rules::{Name, Role, Tag, last_word_tags};

pub const LONGEST_HEADING: usize = 4096;
const LONGEST_TITLE: usize = 80;
const SEPARATORS: [u8; 4] = *b"\t|;,";
/// Lines in a row without a separator that end a table. Fewer are notes, or a cell of several lines.
const MOST_STRAY_LINES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// One row a line.
    Delimited(u8),
    /// Rows in round brackets.
    Tuples,
}

pub struct Table {
    layout: Layout,
    columns: usize,
    /// The columns with a credential's name, each with its index.
    credentials: Vec<(usize, String)>,
    user: Option<usize>,
    /// Whether the first line that is no row ends it, as in a document.
    is_inside_text: bool,
}

pub struct Rows {
    pub end: usize,
    /// Whether the text ended before the table did.
    pub is_open: bool,
    pub count: usize,
}

/// A quick test of what follows a name: more words, perhaps, and then the end of a cell.
pub fn may_be_a_heading(search: &Search, name_end: usize) -> bool {
    let mut cursor = Cursor::new(search.text, name_end);
    if search.file.is_code() {
        cursor.eat_while(|byte| is_quote(byte) || byte == b']' || byte == b'\\');
        return b",)\n".contains(&cursor.peek());
    }
    cursor.eat_while(is_title_byte);
    search.is_sheet || SEPARATORS.contains(&cursor.peek()) || cursor.peek() == b'\n'
}

fn is_title_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii() || is_quote(byte) || b" _-./()[]*#?".contains(&byte)
}

impl Table {
    /// The table with a heading at `name`, on `line`, and where its rows start.
    pub fn headed_by(
        &Search { text, file, is_sheet, .. }: &Search,
        line: Range<usize>,
        name: usize,
        is_credential: impl Fn(&str) -> bool,
    ) -> Option<(Self, usize)> {
        let (layout, titles, rows) = statement(text, name).or_else(|| {
            let has_tables = file.has_tables() && line.len() <= LONGEST_HEADING;
            has_tables.then(|| delimited_heading(text, line, is_sheet))?
        })?;
        let titles: Vec<&str> = titles
            .into_iter()
            .map(|title| text[title].trim_matches(['[', ']', '*', '`', '\\', '"', ':']))
            .collect();
        // Sentences have commas too, so among them a title must end in its credential word.
        let is_among_sentences = file == FileKind::Prose && matches!(layout, Layout::Delimited(b',' | b';'));
        let credentials = titles.iter().enumerate().filter(|(_, title)| {
            is_credential(title) && (!is_among_sentences || Name::read(title).words_after == 0)
        });
        let table = Self {
            layout,
            columns: titles.len(),
            credentials: credentials.map(|(column, title)| (column, (*title).to_owned())).collect(),
            user: titles.iter().position(|title| last_word_tags(title).has(Tag::AccountNearby)),
            is_inside_text: titles.len() == 1 && is_sheet
                || file.is_code()
                || file == FileKind::Prose && layout != Layout::Delimited(b'\t'),
        };
        (!table.credentials.is_empty()).then_some((table, rows))
    }

    /// Offers the credentials of the rows from `start` on.
    pub fn read(&self, search: &mut Search, start: usize) -> Rows {
        let (mut cursor, mut strays) = (Cursor::new(search.text, start), 0);
        let (mut cells, mut count) = (Vec::new(), 0);
        while !cursor.rest().is_empty() {
            let row = cursor.at;
            cells.clear();
            let is_row = match self.layout {
                // A table in Markdown has a heading of its own.
                Layout::Delimited(b',' | b';' | b'\t') if cursor.sees("| ") && !search.is_sheet => {
                    return Rows { end: row, is_open: false, count };
                }
                Layout::Delimited(separator) => {
                    let is_blank_line = cursor.peek() == b'\n';
                    cursor.at = split(cursor, separator, b'\n', self.columns, &mut cells);
                    let fits =
                        if self.is_inside_text { cells.len() == self.columns } else { cells.len() > 1 };
                    strays =
                        if fits { 0 } else { strays + usize::from(!is_blank_line || self.is_inside_text) };
                    fits
                }
                Layout::Tuples => {
                    cursor.eat_while(|byte| byte.is_ascii_whitespace() || byte == b',');
                    if cursor.rest().is_empty() {
                        break;
                    }
                    if !cursor.eat("(") {
                        return Rows { end: row, is_open: false, count };
                    }
                    cursor.at = split(cursor, b',', b')', self.columns, &mut cells);
                    true
                }
            };
            if strays > if self.is_inside_text { 0 } else { MOST_STRAY_LINES } {
                return Rows { end: row, is_open: false, count };
            }
            if is_row {
                count += 1;
                self.offer(search, &cells);
            }
        }
        Rows { end: cursor.at, is_open: true, count }
    }

    fn offer(&self, search: &mut Search, cells: &[Cell]) {
        let text = search.text;
        for (column, title) in &self.credentials {
            let is_literal = |cell: &&Cell| cell.quoted || self.layout != Layout::Tuples;
            let Some(Cell { span, .. }) = cells.get(*column).filter(is_literal) else { continue };
            let value = &text[span.start..text.floor_char_boundary(span.end.min(span.start + LONGEST_VALUE))];
            let is_hash = matches!(value.len(), 32 | 40 | 64 | 128)
                && value.bytes().all(|byte| byte.is_ascii_hexdigit())
                && Name::read(title).role == Some(Role::Password);
            let user =
                self.user.and_then(|column| cells.get(column)).map_or("", |cell| &text[cell.span.clone()]);
            search.offer(Candidate {
                quoted: true,
                nearness: Nearness { link: Some(Link::Column), ..Nearness::default() },
                user: user.to_owned(),
                ..Candidate::new(
                    title,
                    value,
                    span.clone(),
                    if is_hash { Syntax::PasswordHash } else { Syntax::Assignment },
                )
            });
        }
    }
}

type Heading = (Layout, Vec<Range<usize>>, usize);

/// The columns of `INSERT INTO t (…) VALUES` or `COPY t (…) FROM stdin;`, where one is at `name`.
fn statement(text: &str, name: usize) -> Option<Heading> {
    let bytes = text.as_bytes();
    let in_list = |byte: &&u8| {
        is_word_byte(**byte)
            || matches!(byte, b',' | b'`' | b'"' | b'\'' | b'[' | b']' | b'\\' | b' ' | b'\t' | b'\n')
    };
    let end = name + bytes[name..].iter().take(LONGEST_HEADING).take_while(in_list).count();
    let mut rows = Cursor::new(text, end);
    if !rows.eat(")") {
        return None;
    }
    rows.eat_while(|byte| byte.is_ascii_whitespace());
    let layout = if rows.eat("from stdin;\n") {
        Layout::Delimited(b'\t')
    } else {
        rows.eat("values").then_some(Layout::Tuples)?
    };
    let start = name - bytes[..name].iter().rev().take(LONGEST_HEADING).take_while(in_list).count();
    let before = &bytes[start.saturating_sub(160)..start];
    if !before.ends_with(b"(") || !holds(before, "into") && !holds(before, "insert") && !holds(before, "copy")
    {
        return None;
    }
    let mut cells = Vec::new();
    split(Cursor::new(text, start), b',', b')', usize::MAX, &mut cells);
    Some((layout, cells.into_iter().map(|cell| cell.span).collect(), rows.at))
}

/// The cells of `line`, if each reads as a title. In a sheet, any text does that is not plainly data.
fn delimited_heading(text: &str, line: Range<usize>, is_sheet: bool) -> Option<Heading> {
    let written = &text[line.clone()];
    let separator_in = |line: &[u8]| SEPARATORS.into_iter().find(|separator| line.contains(separator));
    let below = Cursor::new(text, line.end + 1).ahead(LONGEST_HEADING);
    let is_one_column =
        is_sheet && !below.is_empty() && separator_in(written.as_bytes()).or(separator_in(below)).is_none();
    let separator = separator_in(written.trim().as_bytes()).or(is_one_column.then_some(b'\t'))?;
    let mut cells = Vec::new();
    let rows = split(Cursor::new(text, line.start), separator, b'\n', usize::MAX, &mut cells);
    let is_title = |cell: &Cell| {
        let title = &text[cell.span.clone()];
        let is_data = || could_be_a_secret(title) || title.contains(['=', '\n']) || title.contains("://");
        is_sheet && !is_one_column && !is_data()
            || title.len() <= LONGEST_TITLE
                && title.trim_end_matches(':').bytes().all(is_title_byte)
                && title
                    .split(' ')
                    .all(|word| word.len() <= 4 || word.bytes().filter(u8::is_ascii_digit).count() <= 2)
                && title.split(' ').count() <= 6
                && !title.ends_with('.')
    };
    // Markdown rules off its heading, and a row without that rule is a name beside its value.
    let is_ruled = || Cursor::new(text, rows).ahead(8).windows(2).any(|two| two == b"--" || two == b":-");
    let is_numbered = |cell: &Cell| text[cell.span.clone()].parse::<u64>().is_ok();
    // A numbered row, an item of a list, a field of an object, and code that tabs line up are no heading.
    let is_heading = cells.iter().all(is_title)
        && !cells.first().is_some_and(is_numbered)
        && (is_sheet || !written.starts_with('\t') && !written.contains("\":"))
        && (is_one_column || cells.iter().filter(|cell| !cell.span.is_empty()).count() > 1)
        && (!written.trim_start().starts_with('|') || is_ruled());
    is_heading
        .then(|| (Layout::Delimited(separator), cells.into_iter().map(|cell| cell.span).collect(), rows))
}

struct Cell {
    /// Without its quotes.
    span: Range<usize>,
    quoted: bool,
}

/// Reads one row into `cells`, keeping at most one more than `most`, and returns where the next starts.
fn split(mut cursor: Cursor, separator: u8, closer: u8, most: usize, cells: &mut Vec<Cell>) -> usize {
    let bytes = cursor.text.as_bytes();
    loop {
        cursor.eat_while(|byte| byte != separator && byte != closer && (is_blank(byte) || byte == b'\n'));
        if closer == b')' && cursor.rest().get(1) == Some(&b'\'') {
            cursor.eat_any(&["N", "E"]);
        }
        let (start, quote) = (cursor.at, cursor.peek());
        let closed =
            is_quote(quote).then(|| closing_quote(&bytes[start + 1..], quote, closer == b')')).flatten();
        let mut end = closed.map_or(start, |length| start + length + 2);
        let mut depth = 0_usize;
        while let Some(&byte) =
            bytes.get(end).filter(|&&byte| depth > 0 || byte != separator && byte != closer)
        {
            // A call such as `now()` does not end a tuple.
            if closer == b')' {
                depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
            }
            end += 1;
        }
        if cells.len() <= most {
            let bare = start..start + bytes[start..end].trim_ascii_end().len();
            cells.push(Cell {
                span: closed.map_or(bare, |length| start + 1..start + 1 + length),
                quoted: closed.is_some(),
            });
        }
        cursor.at = (end + 1).min(bytes.len());
        if bytes.get(end) != Some(&separator) {
            return cursor.at;
        }
    }
}

/// The length of a quoted cell's content. A doubled quote is part of it, as is one after a backslash in SQL.
fn closing_quote(content: &[u8], quote: u8, is_sql: bool) -> Option<usize> {
    let mut at = 0;
    while at < content.len().min(16 * LONGEST_VALUE) {
        match content[at] {
            b'\\' if is_sql => at += 1,
            // Only double quotes carry a cell over a line's end.
            b'\n' if !is_sql && quote != b'"' => return None,
            byte if byte == quote && content.get(at + 1) == Some(&quote) => at += 1,
            byte if byte == quote => return Some(at),
            _ => {}
        }
        at += 1;
    }
    None
}
