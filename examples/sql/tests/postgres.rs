//! PostgreSQL, which has rows as values, and checks grouping keys. `.ci/postgres` starts a server for `psql`.

use std::io::Write;
use std::process::{Command, Stdio};

use super::queries::{inserts, query, rng};
use crate::simplify;

const LEAVES: &str = "p; p; TRUE; false; a = b; b = a; a < b; a = 1; 1 = a; a IS NULL; a IS NOT NULL; \
    a + b IS NULL; a + b IS NOT NULL; t IS NULL; t IS NOT NULL; (a, b) IS NULL; ((a, b)) IS NOT NULL; \
    ((a, b)) < ((b, 1)); note <> ''''''; a BETWEEN 1 AND b";

/// The sorted rows of each query, after the statements of `setup`.
fn answers(setup: &str, queries: &[String]) -> Vec<Vec<String>> {
    let mut psql = Command::new("psql")
        .args(["--no-psqlrc", "--quiet", "--no-align", "--tuples-only"])
        .arg("--set=ON_ERROR_STOP=1")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let script = format!("{setup}{}", queries.join("\\echo ===\n"));
    let mut input = psql.stdin.take().unwrap();
    let writer = std::thread::spawn(move || input.write_all(script.as_bytes()));
    let output = psql.wait_with_output().unwrap();
    assert!(output.status.success());
    writer.join().unwrap().unwrap();
    let sorted = |answer: &str| {
        let mut rows = Vec::from_iter(answer.lines().map(String::from));
        rows.sort();
        rows
    };
    let printed = String::from_utf8(output.stdout).unwrap();
    printed.split("===\n").map(sorted).collect()
}

#[test]
#[ignore = "it needs a server"]
fn rows_stay_the_same() {
    let rng = &mut rng();
    let numbers = &["NULL", "0", "1", "2"][..];
    let columns = [
        numbers,
        numbers,
        &["NULL", "TRUE", "FALSE"],
        &["NULL", "''''", "''''''"],
    ];
    let table = "CREATE TEMPORARY TABLE t (a INT, b INT, p BOOLEAN, note TEXT);\n";
    let setup = format!("SET jit = off;\n{table}{}", inserts(rng, &columns));

    let leaves = Vec::from_iter(LEAVES.split("; "));
    let before = Vec::from_iter((0..2000).map(|_| query(rng, &leaves, true)));
    let after = Vec::from_iter(before.iter().map(|query| simplify(query).unwrap()));
    let [expected, found] = [&before, &after].map(|queries| answers(&setup, queries));
    for at in 0..before.len() {
        assert_eq!(expected[at], found[at], "{}{}", before[at], after[at]);
    }
    let changed = before
        .iter()
        .zip(&after)
        .filter(|(old, new)| old != new)
        .count();
    assert!(changed > 1000, "{changed}");
}
