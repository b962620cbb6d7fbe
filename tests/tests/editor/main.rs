//! Hover, go to definition, rename and completion, in the real `rust-analyzer`.

mod server;

use self::server::Server;

const SOURCE: &str = r#"
use termatch::{Apply, Term, pattern, rules, term};

#[derive(Term, Clone, PartialEq)]
pub enum Expr {
    /// A whole number.
    Num(i64),
    Neg(Box<Expr>),
    #[term(associative, commutative)]
    Add(Vec<Expr>),
    #[term(Both = { strict: true }, commutative)]
    Test { strict: bool, left: Box<Expr>, right: Box<Expr> },
}

pattern! {
    pub negative(size): Expr = Neg(Num(size)) if *size > 0;
}

pub struct Simplify;

rules! { impl Apply<Expr> for Simplify {
    Add(one inner, Neg(inner), others*) if others.len() < 9 => Add(Num(0), inner, others*),
    Test { left: Num(0), right, .. } => Neg(right),
    Both(negative!(amount), _) => Num({ amount.abs() }),
    // next rule
}}

pub fn value(e: &Expr) -> i64 {
    let zero = term!(Expr: Neg(Num(0)));
    rules! { match e: Expr {
        Num(number) if *number > 0 => number.pow(2),
        // next arm
        _ => value(&zero),
    }}
}
"#;

type Check = fn(&mut Server);

fn hover(server: &mut Server) {
    let cases = [
        ("N$um(number)", "A whole number."),
        ("Add(N$um(0), inner", "A whole number."),
        ("{ l$eft: Num(0)", "left: Box<Expr"),
        ("Num(n$umber)", "number: &i64"),
        ("one i$nner", "inner: &Expr"),
        ("negative!(a$mount)", "amount: &i64"),
        ("Both(n$egative!", "Neg(Num(size))"),
    ];
    for (place, expected) in cases {
        let text = server.hover(place);
        assert!(text.contains(expected), "{place}: {text}");
    }
}

fn definitions(server: &mut Server) {
    let cases = [
        ("N$eg(inner)", "Neg(Box<Expr>),"),
        ("Expr: N$eg(Num(0))", "Neg(Box<Expr>),"),
        ("= N$eg(Num(size))", "Neg(Box<Expr>),"),
        ("B$oth(negative", "#[term(Both"),
        ("{ l$eft: Num(0)", "Test { strict: bool"),
        ("Num(0), i$nner", "Add(one inner"),
        ("Both(n$egative!", "pub negative(size)"),
    ];
    for (place, expected) in cases {
        let lines = server.definitions(place);
        assert!(
            !lines.is_empty() && lines.iter().all(|line| line.starts_with(expected)),
            "{place}: {lines:?}"
        );
    }
}

fn renames(server: &mut Server) {
    let cases = [
        ("N$eg(Box<Expr>)", "Neg(", "Minus("),
        ("N$um(number)", "Num(", "Int("),
        ("B$oth(negative", "Both", "All"),
        ("l$eft: Box", "left:", "first:"),
        ("Neg(i$nner)", "inner", "x"),
        ("o$thers.len()", "others", "rest"),
        ("*n$umber > 0", "number)", "n)"),
        ("Both(n$egative!", "negative", "below"),
    ];
    for (place, old, new) in cases {
        let mut expected = SOURCE.replace(old, new);
        if old == "number)" {
            expected = expected.replace("*number > 0 => number", "*n > 0 => n");
        }
        let renamed = server.renamed(place, new.trim_end_matches(['(', ':', ')']));
        let wrong: Vec<_> = renamed
            .lines()
            .zip(expected.lines())
            .filter(|(a, b)| a != b)
            .collect();
        assert!(wrong.is_empty(), "{place}: {wrong:?}");
    }
}

fn completions(server: &mut Server) {
    let cases = [
        ("// next rule", "Ne$", "Neg"),
        ("// next rule", "Neg(Ad$)", "Add"),
        ("// next rule", "Neg(N$) => Num(1),", "Num"),
        ("// next rule", "Neg(below) => Ne$", "Neg"),
        ("// next rule", "Neg(below) => Neg(bel$),", "below"),
        ("// next rule", "Test { str$ }", "strict"),
        ("// next arm", "Neg(Nu$)", "Num"),
        ("// next arm", "Neg(Num(k)) => k.$,", "checked_abs"),
        ("// next arm", "Neg(nega$)", "negative"),
    ];
    for (line, typed, expected) in cases {
        server.edit(&SOURCE.replace(line, &format!("/**/ {}", typed.replace('$', ""))));
        let offered = server.completions(&format!("/**/ {typed}"));
        assert!(
            offered.iter().any(|label| label == expected),
            "{typed}: {offered:?}"
        );
        let text = server.hover("Add(N$um(0), inner");
        assert!(text.contains("A whole number."), "beside {typed}: {text}");
    }
}

/// One server does for all, as it takes long to start.
#[test]
fn names_in_rules_are_names_to_the_editor() {
    let mut server = Server::start(SOURCE);
    let checks: [Check; 4] = [hover, definitions, renames, completions];
    let run = |check: &Check| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(&mut server))).is_ok()
    };
    assert_eq!(checks.iter().map(run).collect::<Vec<bool>>(), [true; 4]);
}
