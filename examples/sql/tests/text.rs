//! What is printed.

use crate::simplify;

#[test]
fn predicates_are_simplified_modulo_laws_and_brackets() {
    let cases = [
        ("a = b OR (c < 1 OR (a = b))", "a = b OR c < 1"),
        ("1 = a OR c OR a = 1", "c OR a = 1"),
        ("(a > 1 OR b > 1) AND TRUE AND (a > 1)", "(a > 1)"),
        (
            "NOT (a + 1 < b) AND NOT NOT (c = 1 OR d = 1)",
            "(a + 1 >= b) AND (c = 1 OR d = 1)",
        ),
        (
            "TRUE AND c AND x IN (SELECT y FROM u WHERE y + 1 IS NULL OR z OR y + 1 IS NOT NULL)",
            "c AND x IN (SELECT y FROM u WHERE true)",
        ),
        (
            "b <> ? AND a/b > 1 AND c = ? AND a/b > 1",
            "b <> ? AND a/b > 1 AND c = ?",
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
fn what_no_rule_changes_keeps_its_text() {
    let around = |filter: &str| {
        format!("-- Größe\r\nupdate t  set n=0xFF, s='a''''b'\nwhere {filter} /* end */;\n")
    };
    let kept = "(x==0x1f /* or */ or y like 'it''s')";
    let before = around(&format!("{kept} and true and z!=1e3"));
    assert_eq!(simplify(&before), Ok(around(&format!("{kept} AND z!=1e3"))));
}

#[test]
fn what_may_mean_something_else_stays() {
    for rest in [
        "WHERE ((b = 1) AND (a = 2 AND c)) OR d",
        "WHERE a OR NOT a",
        "WHERE random() > 0 AND random() > 0",
        "WHERE a = ? OR a = ?",
        "WHERE a AND true",
        "WHERE a = b OR b = a",
        "WHERE a = 0x10 OR a = X'10'",
        "WHERE NOT (t IS NULL) AND (t IS NULL OR t IS NOT NULL)",
        "WHERE a < 1 /*! AND FALSE */ AND b < 1",
        "GROUP BY a > 2 AND FALSE",
        "GROUP BY a < b HAVING NOT (a < b)",
        "ORDER BY a > 2 OR TRUE",
    ] {
        let query = format!("SELECT count(*) FROM t {rest};\n");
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
