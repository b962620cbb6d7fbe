//! `impl Rewrite` blocks and the methods of the trait.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use rayon::prelude::*;
use termatch::{Rewrite, Term, rules, term};

use crate::expr::{Expr, numbers, value};

struct Simplify;
rules! { impl Rewrite<Expr> for Simplify {
    zero: Mul(Num(0), ..) => Num(0),
    cancel: Add(x, Neg(x), rest*) => Add(rest*),
    fold: Add(Num(a), Num(b), rest*) if let Some(n) = a.checked_add(*b) => Add(Num({ n }), rest*),
    Neg(Neg(x)) => x,
    spread: Call("spread", [xs*]) => Add(xs*),
    pick: Min(Num(0), x) => x,
    tail: Cat(Var("skip"), x) => Neg(x),
}}

#[test]
fn normalize_applies_rules_modulo_the_laws() {
    assert_eq!(
        Simplify.normalize(term!(Expr: Add(Num(1), Var("y"), Num(2), Neg(Var("y"))))),
        Expr::Num(3)
    );
    assert_eq!(
        Simplify.normalize(term!(Expr: Add(Var("a"), Neg(Add(Var("b"), Var("a"))), Var("b")))),
        Expr::Num(0)
    );
    assert_eq!(
        Simplify.normalize(term!(Expr: Min(Neg(Neg(Var("a"))), Mul(Var("b"), Num(0))))),
        term!(Expr: Var("a"))
    );
    assert_eq!(
        Simplify.normalize(Expr::Add(numbers([i64::MAX, 1]))),
        Expr::Add(numbers([i64::MAX, 1]))
    );
    assert_eq!(
        Simplify.normalize(term!(Expr: Cat(Var("skip"), Var("skip"), Num(1), Num(2)))),
        term!(Expr: Cat(Num(1), Num(2)))
    );
}

#[test]
fn results_are_flat_also_where_no_rule_fires() {
    let nested = Expr::Cat(vec![
        Expr::Cat(numbers([1, 2])),
        term!(Expr: Neg(Neg(Cat(Num(3), Num(4))))),
    ]);
    assert_eq!(Simplify.normalize(nested), Expr::Cat(numbers(1..5)));
    assert_eq!(
        Simplify.normalize(Expr::Add(numbers([1]))),
        Expr::Add(numbers([1]))
    );
}

#[test]
fn steps_have_a_rule_a_position_and_a_term() {
    let e = Expr::Cat(vec![
        Expr::Cat(numbers([1, 2])),
        term!(Expr: Pow(Num(3), Neg(Neg(Mul(Num(0), Num(4)))))),
    ]);
    let steps: Vec<_> = Simplify
        .steps(e)
        .map(|step| (step.rule, step.position, step.term))
        .collect();
    assert_eq!(
        steps,
        [
            (
                "zero",
                vec![2, 1, 0, 0],
                term!(Expr: Cat(Num(1), Num(2), Pow(Num(3), Neg(Neg(Num(0))))))
            ),
            (
                "Neg(Neg(x))",
                vec![2, 1],
                term!(Expr: Cat(Num(1), Num(2), Pow(Num(3), Num(0))))
            ),
        ]
    );
}

#[test]
fn one_step_at_the_root_and_one_pass_from_the_leaves() {
    let sum = Expr::Add(vec![Expr::Num(1), Expr::Add(numbers([2, 4]))]);
    assert_eq!(
        Simplify.rewrite_root(sum.clone()),
        Ok(Expr::Add(numbers([3, 4])))
    );
    assert_eq!(
        Simplify.rewrite_root(term!(Expr: Neg({ sum.clone() }))),
        Err(term!(Expr: Neg({ sum.clone() })))
    );
    assert_eq!(
        Simplify.rewrite_bottom_up(term!(Expr: Neg(Neg(sum)))),
        Expr::Add(numbers([3, 4]))
    );
}

struct Loop;
rules! { impl Rewrite<Expr> for Loop {
    up: Neg(Num(n)) => Pow(Num({ n + 1 }), Var("k")),
    down: Pow(x, Var(_)) => Neg(x),
    same: Var("same") => Var("same"),
    ask: Call("ask", [x]) where Num(_) = Neg(x) => x,
}}

#[test]
fn a_step_limit_keeps_the_term_and_names_the_last_rule() {
    let limit = Loop
        .normalize_within(term!(Expr: Cat(Num(7), Neg(Num(0)), Neg(Num(0)))), 5)
        .unwrap_err();
    assert_eq!(
        (limit.rule, &limit.term),
        (
            "up",
            &term!(Expr: Cat(Num(7), Pow(Num(3), Var("k")), Neg(Num(0))))
        )
    );
    assert_eq!(
        limit.to_string(),
        "no normal form within 5 steps; the last rule was `up`"
    );
    assert_eq!(
        Loop.normalize_within(term!(Expr: Var("same")), 1_000)
            .unwrap_err()
            .rule,
        "same"
    );

    let asking = term!(Expr: Call("ask", [Num(0)]));
    assert_eq!(
        Loop.normalize_within(asking.clone(), 50).unwrap_err().term,
        asking
    );
    assert_eq!(
        Simplify.normalize_within(Expr::Add(numbers(1..4)), 2),
        Ok(Expr::Num(6))
    );
    assert_eq!(
        Simplify
            .normalize_within(Expr::Add(numbers(1..4)), 0)
            .unwrap_err()
            .term,
        Expr::Add(numbers(1..4))
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Nat {
    Zero,
    Next(Box<Nat>),
    True,
    False,
    Less(Box<Nat>, Box<Nat>),
    Max(Box<Nat>, Box<Nat>),
    Tick(Box<Nat>),
    Twice(Box<Nat>),
    Pair(Box<Nat>, Box<Nat>),
    Halve(Box<Nat>),
    Both(Box<Nat>),
}

#[derive(Default)]
struct Peano {
    ticks: usize,
}
rules! { impl Rewrite<Nat> for Peano {
    Less(_, Zero) => False,
    Less(Zero, _) => True,
    Less(Next(a), Next(b)) => Less(a, b),
    Tick(x) => { self.ticks += 1; x.clone() },
    Max(a, b) where True = Tick(Less(a, b)) => b,
    Max(a, b) where False = Tick(Less(a, b)) => a,
    Twice(x) => Pair(Tick(x), Next(Tick(x))),
    Halve(Next(Next(x))) where Pair(half, odd) = Halve(x) if matches!(odd, Nat::True | Nat::False) => Pair(Next(half), odd),
    Halve(Next(Zero)) => Pair(Zero, True),
    Halve(Zero) => Pair(Zero, False),
    Both(x) where Pair(y, _) = Pair(Tick(x), x) where (Zero, z) = (Zero, y) => Pair(z, Tick(x)),
}}

fn nat(value: usize) -> Nat {
    (0..value).fold(Nat::Zero, |smaller, _| Nat::Next(smaller.into()))
}

#[test]
fn where_clauses_bind_and_are_shared_by_neighbouring_rules() {
    for (a, b) in [(2, 5), (5, 2)] {
        let mut peano = Peano::default();
        assert_eq!(
            (
                peano.normalize(term!(Nat: Max({ nat(a) }, { nat(b) }))),
                peano.ticks
            ),
            (nat(5), 1)
        );
    }
    assert_eq!(
        Peano::default().normalize(term!(Nat: Halve({ nat(7) }))),
        term!(Nat: Pair({ nat(3) }, True))
    );
    assert_eq!(
        Peano::default()
            .steps(term!(Nat: Halve({ nat(7) })))
            .count(),
        1
    );
}

#[test]
fn a_subterm_that_occurs_twice_in_a_rule_is_rewritten_once() {
    let mut peano = Peano::default();
    assert_eq!(
        (peano.normalize(term!(Nat: Twice(Zero))), peano.ticks),
        (term!(Nat: Pair(Zero, Next(Zero))), 1)
    );
    assert_eq!(
        (peano.normalize(term!(Nat: Both(Zero))), peano.ticks),
        (term!(Nat: Pair(Zero, Zero)), 2)
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stmt {
    Skip,
    Block(Vec<Stmt>),
    Print(Option<Line>),
    While { test: Box<Expr>, body: Box<Stmt> },
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Line(Vec<(u8, Expr)>);

struct Program;
rules! {
    impl Rewrite<Stmt> for Program {
        Block([before*, Skip, after*]) => Block([before*, after*]),
        While { test: Num(0), .. } => Skip,
        While { test, body: Skip } where Num(n) = Neg(test) => Print(Some(Line([(0, Num(n))]))),
    }
    impl Rewrite<Line> for Program {}
    impl Rewrite<Expr> for Program {
        Neg(Num(n)) => Num({ -n }),
    }
}

#[test]
fn one_block_rewrites_several_types() {
    let program = term!(Stmt: Block([While { test: Neg(Num(0)), body: Skip }, Print(Some(Line([(1, Neg(Num(2)))]))), While { test: Num(3), body: Skip }]));
    assert_eq!(
        Program.normalize(program),
        term!(Stmt: Block([Print(Some(Line([(1, Num(-2))]))), Print(Some(Line([(0, Num(-3))])))]))
    );
    assert_eq!(value(&Program.normalize(term!(Expr: Neg(Num(1))))), -1);
}

/// Counts its clones, and holds a count of its own.
#[derive(Debug, PartialEq)]
struct Token(Rc<Cell<usize>>);

impl Clone for Token {
    fn clone(&self) -> Self {
        self.0.set(self.0.get() + 1);
        Self(self.0.clone())
    }
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Moved {
    Leaf(Token),
    Mark,
    Boom,
    Wrap(Box<Moved>),
    #[term(commutative)]
    Either(Box<Moved>, Box<Moved>),
    #[term(associative, commutative)]
    Set(Vec<Moved>),
    #[term(associative)]
    Join(Box<Moved>, Box<Moved>),
    Keep(Rc<Moved>, Box<Moved>),
}

struct Shuffle;
rules! { impl Rewrite<Moved> for Shuffle {
    Wrap(Wrap(x)) => x,
    Either(Mark, x) => Wrap(x),
    Set(Mark, Wrap(x), rest*) => Set(x, rest*),
    Join(a, Mark, b) => Join(b, a),
    Wrap(Boom) => Wrap({ panic!("in a template") }),
}}

#[test]
fn a_subterm_is_moved_at_its_last_use() {
    let clones = Rc::new(Cell::new(0));
    let leaf = || Moved::Leaf(Token(clones.clone()));
    let e = term!(Moved: Join(Set({ leaf() }, Either(Wrap(Wrap({ leaf() })), Mark), Mark), { leaf() }, Mark, { leaf() }));
    assert_eq!(
        Shuffle.normalize(e),
        term!(Moved: Join({ leaf() }, Set({ leaf() }, { leaf() }), { leaf() }))
    );
    assert_eq!(clones.get(), 0);
}

#[test]
fn a_panic_leaks_nothing_and_leaves_shared_terms_whole() {
    let count = Rc::new(Cell::new(0));
    let leaf = || Moved::Leaf(Token(count.clone()));
    let shared = Rc::new(term!(Moved: Wrap(Wrap({ leaf() }))));
    let e = term!(Moved: Set({ leaf() }, Keep({ shared.clone() }, Either(Mark, Boom)), { leaf() }));
    assert!(catch_unwind(AssertUnwindSafe(|| Shuffle.normalize(e))).is_err());
    assert_eq!(
        Rc::into_inner(shared),
        Some(term!(Moved: Wrap(Wrap({ leaf() }))))
    );
    assert_eq!(Rc::strong_count(&count), 1);
}

#[test]
fn many_terms_are_rewritten_in_parallel() {
    let sums: Vec<i64> = (2..300)
        .into_par_iter()
        .map(|count| value(&Simplify.normalize(Expr::Add(numbers(0..count)))))
        .collect();
    assert!(
        sums.into_iter()
            .eq((2..300).map(|count| count * (count - 1) / 2))
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Hidden<'a> {
    Old,
    New,
    Sealed(Box<Seal<'a>>),
    Lent(&'a Hidden<'a>),
    Noted(#[term(skip)] Vec<Hidden<'a>>),
    Once(Box<Hidden<'a>>),
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Seal<'a>(Hidden<'a>);

struct Reveal(bool);
rules! { impl Rewrite<Hidden<'_>> for Reveal {
    Old => New,
    Sealed(Seal(x)) | Lent(x) | Noted([x, ..]) => x,
    whole @ Once(New) if std::mem::take(&mut self.0) => Once(whole),
    Once(x @ New) => x,
}}

#[test]
fn a_variable_that_rewriting_has_not_seen_is_normalized() {
    for e in [
        term!(Hidden: Sealed(Seal(Old))),
        Hidden::Lent(&Hidden::Old),
        term!(Hidden: Noted([Old])),
        term!(Hidden: Once(Old)),
    ] {
        assert_eq!(Reveal(true).normalize(e), Hidden::New);
    }
}
