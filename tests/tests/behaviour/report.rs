//! The worked examples of the papers, through `explain!`.

use termatch::{Report, Term, explain};

use crate::expr::Expr;

#[derive(Term)]
#[allow(dead_code)]
enum List {
    Nil,
    Cons(bool, Box<List>),
}

#[derive(Term)]
#[allow(dead_code)]
enum Color {
    Red,
    Blue,
    Green,
}

#[derive(Term)]
#[allow(dead_code)]
enum T {
    A,
    B,
    C,
    F(Box<T>, Box<T>),
    G(Box<T>, Box<T>, Box<T>),
}

/// The code spans in the section with this title, line by line.
fn section(report: Report, title: &str) -> Vec<String> {
    let text = report.to_string();
    let section = text
        .split("\n## ")
        .find(|section| section.starts_with(title))
        .unwrap();
    section
        .lines()
        .filter(|line| line.starts_with(['|', '-']))
        .filter_map(|line| Some(line.split('`').nth(1)?.to_owned()))
        .collect()
}

#[test]
fn baudinet_and_macqueen_example_2() {
    let report = explain! { match _: (bool, List) { (true, _) => 1, (false, Nil) => 2, (false, Cons(x, Nil)) => 3, (false, Cons(y, z)) => 4 } };
    assert_eq!(
        (report.states(), &*section(report, "Sequentiality")[0]),
        (3, "(•, _)")
    );
}

#[test]
fn baudinet_and_macqueen_example_3() {
    assert_eq!(
        explain! { match _: (List, List) { (Nil, x) => 1, (y, Nil) => 2 } }.states(),
        2
    );
}

#[test]
fn baudinet_and_macqueen_example_4() {
    let report = explain! { match _: (bool, Color) { (true, Green) => 1, (false, Green) => 2 } };
    assert_eq!(
        (report.states(), &*section(report, "Sequentiality")[0]),
        (2, "(_, •)")
    );
    assert!(report.to_string().contains("Not covered: `(false, Red)`"));
}

#[test]
fn sekars_first_example() {
    let adaptive = explain! { match _: T { G(x, A, B) => 1, G(B, A, A) => 2, G(x, A, y) => 3 } };
    let fixed = explain! { match _: T { #![rules(scan = left_to_right)] G(x, A, B) => 1, G(B, A, A) => 2, G(x, A, y) => 3 } };
    assert_eq!(
        section(adaptive, "Sequentiality"),
        ["•", "G(_, •, _)", "G(_, A, •)", "G(•, A, A)"]
    );
    assert_eq!((adaptive.states(), fixed.states()), (4, 6));
}

#[test]
fn puel_and_suarez_decompose_into_disjoint_patterns() {
    let report = explain! { match _: T { F(A, B) => 1, F(A, z) => 2, F(y, B) => 3, x => 4 } };
    assert_eq!(
        section(report, "Disjoint"),
        ["F(A, B)", "F(A, !B)", "F(!A, B)", "!F(_, _)", "F(!A, !B)"]
    );
    assert!(report.is_sequential());
}

#[test]
fn berrys_example_is_not_sequential() {
    let report = explain! { match _: T { G(A, A, x) => 1, G(B, y, A) => 2, G(z, B, B) => 3 } };
    assert!(!report.is_sequential() && report.to_string().contains("One state has no index"));
}

#[test]
fn puel_and_suarez_lists_of_booleans() {
    let report =
        explain! { match _: List { Cons(y, Cons(true, u)) => 1, Cons(false, Nil) => 2, x => 3 } };
    assert_eq!(
        section(report, "Sequentiality"),
        ["•", "Cons(_, •)", "Cons(•, Nil)", "Cons(_, Cons(•, _))"]
    );
    assert_eq!(
        section(report, "Disjoint"),
        [
            "Cons(_, Cons(true, _))",
            "Cons(false, Nil)",
            "Nil",
            "Cons(true, Nil)",
            "Cons(_, Cons(false, _))"
        ]
    );
}

#[test]
fn finite_constructor_sets_give_indexes() {
    assert!(
        !explain! { match _: (Color, Color) { (Red, Red) => 1, (Blue, Blue) => 2, _ => 3 } }
            .is_sequential()
    );
    assert!(
        explain! { match _: (bool, bool) { (true, true) => 1, (false, false) => 2, _ => 3 } }
            .is_sequential()
    );
}

#[test]
fn nedjahs_first_figure() {
    let report = explain! { match _: T { #![rules(scan = left_to_right)] G(_, A, _) => 1, G(_, _, A) => 2, G(_, F(_, _), F(_, _)) => 3 } };
    assert_eq!(
        section(report, "Disjoint"),
        [
            "G(_, A, _)",
            "G(_, !(A \\| F(_, _)), A)",
            "G(_, F(_, _), A)",
            "G(_, F(_, _), F(_, _))"
        ]
    );
    assert_eq!((report.states(), report.depth()), (4, 3));
}

#[test]
fn equivalent_states_are_merged_before_they_are_built() {
    #[derive(Term)]
    #[allow(dead_code)]
    struct Wide([bool; 40]);
    macro_rules! pairs {
        ([$($rules:tt)*] [$($before:tt)*]) => { explain! { match _: Wide { $($rules)* _ => 0 } } };
        ([$($rules:tt)*] [$($before:tt)*] $next:tt $($later:tt)*) => {
            pairs!([$($rules)* Wide([$($before)* true, true, ..]) => 1,] [$($before)* _, _,] $($later)*)
        };
    }
    let report = pairs!([] [] a b c d e f g h i j k l m n o p q r s t);
    assert_eq!(
        (report.states(), report.to_string().contains("Fallback")),
        (40, false)
    );
}

#[test]
fn costs_dead_rules_and_escaping() {
    let report = explain! { match _: Expr {
        Var("a\"b|`c`<d>\\") => 0,
        Add(Num(a), Num(b), ..) if a < b => 1,
        Mul(xs*, ys*) if undefined(xs, ys) => 2,
        _ => 3,
        Neg(_) => 4,
    }};
    let text = report.to_string();
    assert!(
        text.contains("| O(1) |")
            && text.contains("| O(n^2) |")
            && text.contains("| O(2^n) |")
            && text.contains("Unreachable: rule 5")
    );
    assert!(text.contains(r#"`` Var("a\"b\|`c`<d>\\") ``"#), "{text}");
    assert!(
        report.dot().contains(r#"\"a\\\"b|`c`<d>\\\\\""#),
        "{}",
        report.dot()
    );
    assert!(
        report
            .mermaid()
            .contains("#34;a#92;#34;b#124;#96;c#96;#60;d#62;#92;#92;#34;"),
        "{}",
        report.mermaid()
    );
}

#[test]
fn tables_and_sieves_list_their_rules() {
    let rows = |report: Report| {
        let text = report.to_string();
        let section = text
            .split("\n## ")
            .find(|own| own.starts_with("Tables and sieves"));
        section
            .unwrap_or_default()
            .lines()
            .skip(4)
            .map(String::from)
            .collect::<Vec<_>>()
    };
    let sieved = explain! { impl Rewrite<Expr> for Simplify {
        zero: Mul(Num(0), ..) => Num(0),
        one: Mul(Num(1), rest+) => Mul(rest*),
        negation: Neg(Neg(x)) => x,
    }};
    assert_eq!(
        rows(sieved),
        [
            "| zero | the sieve of `Mul` ends where it may match |",
            "| one | the sieve of `Mul` makes its steps |"
        ]
    );

    let tabled = explain! { all _: Expr { #![rules(__tables = true)] Add(Neg(x), x) => x } };
    assert_eq!(rows(tabled), ["| rule 1 | a table finds its matches |"]);
    assert!(rows(explain! { all _: Expr { Add(Neg(x), x) => x } }).is_empty());
}
