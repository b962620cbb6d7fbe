//! Seeded queries on a table `t`.

use fastrand::Rng;

pub fn rng() -> Rng {
    Rng::with_seed(std::env::var("TERMATCH_SEED").map_or(1, |seed| seed.parse().unwrap()))
}

/// Statements that fill `t` with rows. Each of the `columns` lists its values.
pub fn inserts(rng: &mut Rng, columns: &[&[&str]]) -> String {
    let row = |_| {
        let values = columns.iter().map(|values| *rng.choice(*values).unwrap());
        format!(
            "INSERT INTO t VALUES ({});\n",
            Vec::from_iter(values).join(", ")
        )
    };
    (0..80).map(row).collect()
}

/// Unless it `is_typed`, it also compares predicates without brackets.
fn predicate(rng: &mut Rng, leaves: &[&str], is_typed: bool, depth: u32) -> String {
    if depth == 0 {
        return (*rng.choice(leaves).unwrap()).into();
    }
    let [x, y] = [depth - 1, rng.u32(..depth)].map(|depth| predicate(rng, leaves, is_typed, depth));
    match rng.u8(..13) {
        0 | 1 => format!("{x} AND {y}"),
        2 | 3 => format!("{x} or {y}"),
        4 => format!("({x})AND({y} OR {x})"),
        5 => format!("({x} AND {y}) -- or not\nOR {x}"),
        6 => format!("NOT({x})"),
        7 => format!("NOT {x}"),
        8 => format!("({x}) = ({y})"),
        9 => format!("({x})"),
        10 if !is_typed => format!("{y} < {x}"),
        11 => format!("EXISTS (SELECT 1 WHERE {x})"),
        _ => format!("CASE WHEN {x} THEN {y} END"),
    }
}

/// A query of two columns.
pub fn query(rng: &mut Rng, leaves: &[&str], is_typed: bool) -> String {
    let [shown, filter] = [2, 3].map(|depth| predicate(rng, leaves, is_typed, depth));
    // PostgreSQL refuses a constant as a key, and a subquery that reads a column which is no key.
    let key = format!(
        "(a < b) = ({})",
        shown.replace("EXISTS (SELECT 1 WHERE ", "(")
    );
    match rng.u8(..10) {
        0 => format!("SELECT count(*), NOT ({key}) FROM t WHERE {filter} GROUP BY {key};\n"),
        1 => format!("SELECT count(*), {key} AS k FROM t GROUP BY k HAVING NOT NOT ({key});\n"),
        2 => format!("SELECT DISTINCT 1, {key} FROM t WHERE {filter} ORDER BY {key};\n"),
        3 => format!("SELECT count(*), 1 FROM t JOIN (SELECT 1 AS one) AS u ON {filter};\n"),
        _ => format!("SELECT a, {shown} FROM t WHERE {filter};\n"),
    }
}
