//! The tables of small files that must block and that must not.

use base64::Engine as _;
use fastrand::Rng;

use super::{blocks, engine, findings, strict_engine};
use crate::engine::{Action, Engine, Stakes};
use crate::rules::Shape;

pub const SECRETS: &str = include_str!("secrets.txt");
pub const LOOKALIKES: &str = include_str!("lookalikes.txt");
const SEEDS: u64 = 12;
const KEYS: [&str; 4] = ["{alnum:32}", "{hex:40}", "{alnum:20-24}", "{lower36:32}"];
const CHOSEN: [&str; 6] = [
    "{Harbour|Kestrel|Novembre|Zbigniew}20{digit:2}!",
    "{arsenal|jellybean|wanjiru|pumpkin}{1987|2012|77}",
    "{Bl4ckb1rd|M0nk3yB0y|S4lt3dC4r4m3l}",
    "{Copper|Quiet}{_|-|.}{Falcon|Meadow}{42|93}",
    "{Lx|wq|Mj}{2019|8841}{Qa|zz}",
    "{ILove|MyDog}{Biscuit|Paris}{7|21}",
];

/// A case's path and text, with its slots filled from the innermost outwards.
pub fn written(case: &str, rng: &mut Rng) -> (String, String) {
    let (path, text) = case.split_once(" ▸ ").unwrap();
    let mut text = text.replace('⏎', "\n").replace('⇥', "\t") + "\n";
    while let Some(start) = text.rfind('‹') {
        let end = start + text[start..].find('›').unwrap();
        let shape = match &text[start + '‹'.len_utf8()..end] {
            "key" => KEYS[rng.usize(..KEYS.len())],
            "chosen" => CHOSEN[rng.usize(..CHOSEN.len())],
            other => other,
        };
        let filled = match shape.strip_prefix("b64 ") {
            Some(plain) => base64::engine::general_purpose::STANDARD.encode(plain),
            None => Shape::parse(shape).unwrap().generate(rng),
        };
        text.replace_range(start..end + '›'.len_utf8(), &filled);
    }
    (path.to_owned(), text)
}

pub fn cases(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter(|line| !line.is_empty() && !line.starts_with("# "))
}

fn assert_all(table: &str, engine: &Engine, is_right: impl Fn(&Engine, &str, &str) -> bool) {
    let wrongly_judged = |case| {
        let files = (0..SEEDS).map(|seed| written(case, &mut Rng::with_seed(seed)));
        let wrong: Vec<_> = files.filter(|(path, text)| !is_right(engine, path, text)).collect();
        wrong.first().map(|(path, text)| format!("{} of {SEEDS}: {path} ▸ {text}", wrong.len()))
    };
    let wrong: String = cases(table).filter_map(wrongly_judged).collect();
    assert!(wrong.is_empty(), "\n{wrong}");
}

#[test]
fn a_secret_blocks_however_it_is_written() {
    assert_all(SECRETS, &strict_engine(), blocks);
}

#[test]
fn a_lookalike_does_not_block() {
    assert_all(LOOKALIKES, &engine(), |engine, path, text| !blocks(engine, path, text));
}

#[test]
fn a_throwaway_warns_with_a_reason_and_blocks_only_under_strict() {
    let table = include_str!("throwaways.txt");
    assert_all(table, &engine(), |engine, path, text| {
        matches!(&findings(engine, path, text)[..], [only]
            if (only.action, only.stakes) == (Action::Warn, Stakes::Throwaway) && !only.stakes_reasons.is_empty())
    });
    assert_all(table, &strict_engine(), blocks);
}

#[test]
fn a_credential_word_alone_passes_even_under_strict() {
    let table = "tests/a.yml ▸ password: ‹{password|Password|secret|pass}›
spec/a.rb ▸ login(email: mail, password: '‹{password|secret}›')
a.go ▸ dsn := \"app:‹{password|pass}›@tcp(localhost:3306)/shop\"";
    assert_all(table, &strict_engine(), |engine, path, text| findings(engine, path, text).is_empty());
}

#[test]
fn something_real_blocks_wherever_it_is() {
    assert_all(include_str!("leaks.txt"), &engine(), blocks);
}

#[test]
fn a_file_of_password_hashes_warns() {
    let table = "shadow ▸ ops:$6$‹{alnum:16}›$‹{alnum:86}›:19000:0:99999:7:::
.htpasswd ▸ ops:$apr1$‹{alnum:8}›$‹{alnum:22}›
dump.sql ▸ INSERT INTO users VALUES (1, 'ops', '$2b$12$‹{alnum:53}›');
users.csv ▸ login,password⏎ops,‹{hex:32}›";
    assert_all(
        table,
        &strict_engine(),
        |engine, path, text| matches!(&findings(engine, path, text)[..], [only] if only.action == Action::Warn && only.rule == "generic-password-hash"),
    );
}

#[test]
fn nearly_every_random_value_blocks_under_each_usual_name_and_syntax() {
    let alphabets = [
        "{alnum:16-64}",
        "{alpha:24-40}",
        "{hex:32-64}",
        "{HEX:32-64}",
        "{lower36:20-52}",
        "{upper36:20-40}",
        "{base32:32}",
        "{base64:24-64}",
        "{url64:24-64}",
        "{[a-zA-Z0-9!#%*+=?@^_-]:16-32}",
    ];
    let names = [
        "password",
        "DB_PASSWORD",
        "secret",
        "client_secret",
        "api_key",
        "apiKey",
        "token",
        "access_token",
        "secret_key",
        "private_key",
        "gpg_passphrase",
        "cache_password",
        "site_secret",
        "COVERAGE_REPO_TOKEN",
    ];
    let syntaxes = [
        ("a.py", "N = \"V\""),
        ("a.js", "{ N: 'V' }"),
        ("a.json", "{\"N\": \"V\"}"),
        ("a.yml", "N: \"V\""),
        (".env", "N=V"),
        ("a.xml", "<N>V</N>"),
        ("a.java", "map.put(\"N\", \"V\");"),
        ("a.sh", "run --N 'V'"),
        ("a.yml", "- name: N\n  value: 'V'"),
        ("a.csv", "id,N\n1,V"),
        ("tests/a.py", "N = 'V'"),
    ];
    let (engine, mut rng, mut missed) = (engine(), Rng::with_seed(1), Vec::new());
    // For each alphabet, name and syntax: how many of its values blocked, and how many there were.
    let mut tallies = std::collections::BTreeMap::<&str, (u32, u32)>::new();
    for alphabet in alphabets {
        let shape = Shape::parse(alphabet).unwrap();
        for (name, (path, syntax)) in names.iter().flat_map(|name| syntaxes.map(|syntax| (name, syntax))) {
            for _ in 0..10 {
                let text =
                    syntax.replace('V', "§").replace('N', name).replace('§', &shape.generate(&mut rng));
                let blocked = blocks(&engine, path, &text);
                missed.extend((!blocked).then_some(text));
                for kind in [alphabet, name, syntax] {
                    let tally = tallies.entry(kind).or_default();
                    *tally = (tally.0 + u32::from(blocked), tally.1 + 1);
                }
            }
        }
    }
    tallies.retain(|_, (blocked, all)| *blocked * 100 < *all * 99);
    assert!(tallies.is_empty(), "{tallies:?}\n{}", missed[..missed.len().min(40)].join("\n"));
}
