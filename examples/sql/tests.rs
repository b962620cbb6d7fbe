//! SQLite gives the same rows before and after.

use fastrand::Rng;
use rusqlite::Connection;
use rusqlite::types::Value;

use super::simplify;

fn predicate(rng: &mut Rng, depth: u32) -> String {
    let leaves = [
        "a",
        "b",
        "c",
        "a",
        "1",
        "TRUE",
        "FALSE",
        "NULL",
        "a = b",
        "b = a",
        "a < c",
        "a IS NULL",
        "a IS NOT NULL",
        "b + 1 >= c",
    ];
    if depth == 0 {
        return leaves[rng.usize(..leaves.len())].into();
    }
    let [x, y] = [depth - 1, rng.u32(..depth)].map(|depth| predicate(rng, depth));
    match rng.u8(..12) {
        0 | 1 => format!("{x} AND {y}"),
        2 | 3 => format!("{x} OR {y}"),
        4 => format!("({x}) AND ({y} OR {x})"),
        5 => format!("({x} AND {y}) OR {x}"),
        6 => format!("NOT ({x})"),
        7 => format!("NOT {x}"),
        8 => format!("({x}) = ({y})"),
        9 => format!("({x})"),
        10 => format!("{y} < {x}"),
        _ => format!("CASE WHEN {x} THEN {y} END"),
    }
}

fn seeded_table(rng: &mut Rng) -> Connection {
    let database = Connection::open_in_memory().unwrap();
    database.execute("CREATE TABLE t (a, b, c)", ()).unwrap();
    for _ in 0..80 {
        let row = [(); 3].map(|()| Some(rng.i64(-1..3)).filter(|&value| value >= 0));
        database
            .execute("INSERT INTO t VALUES (?, ?, ?)", row)
            .unwrap();
    }
    database
}

fn rows(database: &Connection, query: &str) -> Vec<(Value, Value)> {
    let mut statement = database.prepare(query).unwrap();
    let rows = statement.query_map((), |row| Ok((row.get(0)?, row.get(1)?)));
    rows.unwrap().map(Result::unwrap).collect()
}

#[test]
fn rows_stay_the_same() {
    let seed = std::env::var("TERMATCH_SEED").map_or(1, |seed| seed.parse().unwrap());
    let rng = &mut Rng::with_seed(seed);
    let database = seeded_table(rng);
    let mut changed = 0;
    for _ in 0..1500 {
        let [shown, filter] = [2, 3].map(|depth| predicate(rng, depth));
        let before = format!("SELECT rowid, {shown} FROM t WHERE {filter} ORDER BY rowid;\n");
        let after = simplify(&before).unwrap();
        assert_eq!(
            rows(&database, &before),
            rows(&database, &after),
            "{before}{after}"
        );
        changed += usize::from(before != after);
    }
    assert!(changed > 1000, "{changed}");
}

#[test]
fn predicates_are_simplified_modulo_laws_and_brackets() {
    let cases = [
        ("a = b OR (c < 1 OR b = a)", "a = b OR c < 1"),
        ("(a > 1 OR b > 1) AND TRUE AND (a > 1)", "a > 1"),
        (
            "NOT (a + 1 < b) AND NOT NOT (c = 1 OR d = 1)",
            "(a + 1 >= b) AND (c = 1 OR d = 1)",
        ),
        (
            "x IN (SELECT y FROM u WHERE y IS NULL OR z OR y IS NOT NULL)",
            "x IN (SELECT y FROM u WHERE true)",
        ),
    ];
    for (before, after) in cases {
        assert_eq!(
            simplify(&format!("SELECT * FROM t WHERE {before}")),
            Ok(format!("SELECT * FROM t WHERE {after};\n"))
        );
    }
}

#[test]
fn what_no_rule_fits_is_printed_as_the_parser_would() {
    for filter in [
        "((b = 1) AND (a = 2 AND c)) OR d",
        "a OR NOT a",
        "random() > 0 AND random() > 0",
        "a = ? OR a = ?",
        "a AND true",
    ] {
        let query = format!("SELECT * FROM t WHERE {filter};\n");
        assert_eq!(simplify(&query), Ok(query));
    }
}

#[test]
fn bad_input_has_its_line() {
    for text in [
        "SELECT 1;\nSELECT 1 +",
        "SELECT 1;\nSELEC 2;",
        "SELECT 1;\nSELECT 'a",
    ] {
        let message = simplify(text).unwrap_err();
        assert!(message.contains("Line: 2"), "{message}");
    }
}
