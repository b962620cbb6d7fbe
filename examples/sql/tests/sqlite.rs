//! SQLite, which has collations and no Booleans.

use rusqlite::Connection;
use rusqlite::types::Value;

use super::queries::{inserts, query, rng};
use crate::simplify;

const LEAVES: &str = "a; b; a; 1; TRUE; false; NULL; a = b; b = a; a < b; a IS NULL; a IS NOT NULL; b + 1 >= a; \
    a + b IS NULL; a + b IS NOT NULL; plain = folded; folded = plain; folded = 'x'; 'x' = folded; a = 0x01; \
    a = X'01'; plain <> ''''''; a BETWEEN 1 AND b";

fn rows(database: &Connection, query: &str) -> Vec<String> {
    let mut statement = database.prepare(query).unwrap();
    let row = |row: &rusqlite::Row<'_>| Ok(format!("{:?}", <(Value, Value)>::try_from(row)?));
    let mut rows = Vec::from_iter(statement.query_map((), row).unwrap().map(Result::unwrap));
    rows.sort();
    rows
}

#[test]
fn rows_stay_the_same() {
    let rng = &mut rng();
    let numbers = &["NULL", "0", "1", "2"][..];
    let texts = &["NULL", "'x'", "'X'", "''''", "''''''"][..];
    let database = Connection::open_in_memory().unwrap();
    let table = "CREATE TABLE t (a, b, plain TEXT, folded TEXT COLLATE NOCASE);";
    let filling = inserts(rng, &[numbers, numbers, texts, texts]);
    database
        .execute_batch(&format!("{table}{filling}"))
        .unwrap();

    let leaves = Vec::from_iter(LEAVES.split("; "));
    let mut changed = 0;
    for _ in 0..2000 {
        let before = query(rng, &leaves, false);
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
