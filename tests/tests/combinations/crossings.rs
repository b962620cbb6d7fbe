//! However the sets of a combination share out the types, it comes to each term once.

use std::cell::Cell;
use std::convert::Infallible;
use std::rc::Rc;

use termatch::{Apply, Pass, Term, rules};

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr {
    Leaf(u32),
    Call(Vec<Expr>),
    Marked(#[term(through)] Rc<Stmt>),
    MarkedList(#[term(through)] Vec<Stmt>),
    Unmarked(Box<Stmt>),
    UnmarkedList(Vec<Stmt>),
    Cast(Box<Type>),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stmt {
    Eval(Expr),
    Scope(Box<Stmt>),
    Block(Vec<Stmt>),
    Declare(#[term(through)] Box<Type>),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Type {
    Of(Expr),
    Body(Box<Stmt>),
}

type Set = Box<dyn Apply<Expr, Error = Infallible>>;

macro_rules! sets {
    ($($name:ident: $($ty:ty),*;)*) => {
        $(
            struct $name;
            rules! { impl Apply<Expr> for $name {} $(impl Apply<$ty> for $name {})* }
        )*
        const SETS: &[fn() -> Set] = &[$(|| Box::new($name)),*];
    };
}

sets! {
    Statements: Stmt;
    Types: Type;
    Arguments: Vec<Expr>;
    Blocks: Vec<Stmt>;
    BlocksOfStatements: Vec<Stmt>, Stmt;
}

thread_local!(static GUARDS: Cell<usize> = const { Cell::new(0) });

fn refuse() -> bool {
    GUARDS.set(GUARDS.get() + 1);
    false
}

struct Increment;
rules! { impl Apply<Expr> for Increment { Leaf(n @ ..9) => Leaf({ n + 1 }) } }

struct Ask;
rules! { impl Apply<Expr> for Ask { #![rules(strategy = lazy)] Leaf(_) if refuse() => Leaf(0) } }

fn expr(rng: &mut fastrand::Rng, depth: u32) -> Expr {
    match if depth == 0 { 0 } else { rng.usize(1..7) } {
        0 => Expr::Leaf(0),
        1 => Expr::Call(vec![expr(rng, depth - 1), Expr::Leaf(0)]),
        2 => Expr::Marked(stmt(rng, depth - 1).into()),
        3 => Expr::MarkedList(vec![stmt(rng, depth - 1), stmt(rng, 0)]),
        4 => Expr::Unmarked(stmt(rng, depth - 1).into()),
        5 => Expr::UnmarkedList(vec![stmt(rng, depth - 1), stmt(rng, 0)]),
        _ => Expr::Cast(ty(rng, depth - 1).into()),
    }
}

fn stmt(rng: &mut fastrand::Rng, depth: u32) -> Stmt {
    match if depth == 0 { 0 } else { rng.usize(..4) } {
        0 => Stmt::Eval(expr(rng, depth.saturating_sub(1))),
        1 => Stmt::Scope(stmt(rng, depth - 1).into()),
        2 => Stmt::Block(vec![stmt(rng, depth - 1), stmt(rng, 0)]),
        _ => Stmt::Declare(ty(rng, depth - 1).into()),
    }
}

fn ty(rng: &mut fastrand::Rng, depth: u32) -> Type {
    if rng.bool() {
        Type::Of(expr(rng, depth))
    } else {
        Type::Body(stmt(rng, depth).into())
    }
}

/// How many steps `pass` makes at each leaf, from left to right.
fn steps(numbers: &[usize], e: &Expr, pass: Pass) -> Vec<u32> {
    let mut sets: Vec<Set> = numbers.iter().map(|&number| SETS[number]()).collect();
    let mut e = e.clone();
    (&mut sets, Increment).apply(&mut e, pass);
    let text = format!("{e:?}");
    let leaves = text.split("Leaf(").skip(1);
    leaves.map(|rest| rest[..1].parse().unwrap()).collect()
}

#[test]
fn a_combination_comes_once_to_each_leaf_that_one_of_its_sets_reaches() {
    for seed in 0..3000 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let e = expr(rng, 6);
        let numbers: Vec<_> = (0..rng.usize(2..4))
            .map(|_| rng.usize(..SETS.len()))
            .collect();
        let together = steps(&numbers, &e, Pass::BottomUp);
        let context = format!("{numbers:?} on {e:?}");
        assert!(together.iter().all(|&count| count <= 1), "{context}");
        assert_eq!(steps(&numbers, &e, Pass::TopDown), together, "{context}");
        for fewer in numbers.chunks(1).chain([&[][..]]) {
            let alone = steps(fewer, &e, Pass::BottomUp);
            assert!(
                alone.iter().zip(&together).all(|(a, b)| a <= b),
                "{context}"
            );
        }

        let mut sets: Vec<Set> = numbers.iter().map(|&number| SETS[number]()).collect();
        GUARDS.set(0);
        (Ask, &mut sets).apply(&mut e.clone(), Pass::Normalize);
        let reached = together.iter().filter(|&&count| count == 1).count();
        assert_eq!(GUARDS.get(), reached, "{context}");
    }
}
