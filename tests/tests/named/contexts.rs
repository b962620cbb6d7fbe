//! `c[p]` and `c[t]`.

use std::rc::Rc;

use termatch::{Apply, Bag, Context, Pass, Rewrite, Term, rules, term};

use crate::expr::Expr;

#[test]
fn positions_count_flat_operands() {
    let inner = Expr::Add(vec![Expr::Num(2), term!(Expr: Neg(Num(3)))]);
    let e = Expr::Add(vec![
        Expr::Num(1),
        inner,
        term!(Expr: Call("f", [Mul(Num(4), Num(5), Num(6))])),
    ]);
    let found: Vec<(i64, Vec<usize>)> =
        rules! { all e: Expr { c[Num(n)] => (*n, c.position()) } }.collect();
    let positions = [&[0][..], &[1], &[2, 0], &[3, 0, 0], &[3, 0, 1], &[3, 0, 2]];
    assert_eq!(
        found,
        (1..).zip(positions.map(Vec::from)).collect::<Vec<_>>()
    );
    assert_eq!(
        rules! { match e: Expr { c[Add(..)] => c.position(), _ => vec![9] } },
        [0; 0]
    );
}

#[test]
fn a_context_can_be_filled_several_times() {
    fn at(context: &Context<'_, Expr>, n: i64) -> Expr {
        context.fill(Expr::Num(n))
    }
    let e = term!(Expr: Pow(Num(0), Mul(Num(2), Neg(Var("x")), Num(3))));
    let filled =
        rules! { match e: Expr { Pow(_, c[Var(_)]) => vec![at(c, 7), at(c, 8)], _ => Vec::new() } };
    assert_eq!(
        filled,
        [7, 8].map(|n| term!(Expr: Mul(Num(2), Neg(Num(n)), Num(3))))
    );
}

macro_rules! substitute {
    ($name:ident $kind:ident $($option:tt)*) => {
        struct $name;
        rules! { impl $kind<Expr> for $name {
            #![rules($($option)*)]
            Call("let", [x @ Var(_), value, c[x]]) => Call("let", [x, value, c[value]]),
            Call("let", [_, _, body]) => body,
            Add(Num(a), Num(b), rest*) => Add(Num({ a + b }), rest*),
        }}
    };
}
substitute!(Innermost Rewrite);
substitute!(Outermost Rewrite strategy = outermost);
substitute!(Lazy Rewrite strategy = lazy);
substitute!(InPlace Apply);

#[test]
fn a_template_fills_a_context_and_the_result_is_normalized() {
    let e = term!(Expr: Call("let", [Var("x"), Add(Num(1), Var("y")), Neg(Add(Var("x"), Num(5), Var("x")))]));
    let expected = term!(Expr: Neg(Add(Num(7), Var("y"), Var("y"))));
    let mut in_place = e.clone();
    InPlace.apply(&mut in_place, Pass::Normalize);
    for result in [
        Innermost.normalize(e.clone()),
        Outermost.normalize(e.clone()),
        Lazy.normalize(e),
        in_place,
    ] {
        assert!(result.equivalent(&expected), "{result:?}");
    }
}

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Tree {
    Hole,
    Leaf(u8),
    Root(Rc<Tree>),
    #[term(transparent)]
    Paren(Rc<Tree>),
    Fork(Rc<Tree>, Option<Rc<Tree>>, #[term(skip)] u32),
    #[term(commutative)]
    Set(Bag<Tree>),
}

#[test]
fn only_the_path_is_rebuilt_and_it_keeps_its_metadata() {
    struct Fill;
    rules! { impl Apply<Tree> for Fill { Root(c[Hole]) => c[Leaf(9)] } }
    let tree = |leaf: Tree, kept: &Rc<Tree>| {
        let set = term!(Tree: Paren(Set(Leaf(1), leaf)));
        Tree::Fork(kept.clone(), Some(Rc::new(set)), 17)
    };
    let kept = Rc::new(term!(Tree: Fork(Leaf(1), None)));
    let mut whole = term!(Tree: Root({ tree(Tree::Hole, &kept) }));
    Fill.apply(&mut whole, Pass::Root);
    assert_eq!(whole, tree(Tree::Leaf(9), &kept));
    assert!(matches!(&whole, Tree::Fork(left, ..) if Rc::ptr_eq(left, &kept)));
}

#[test]
fn a_shared_subterm_is_filled_on_one_path() {
    let shared = Rc::new(term!(Tree: Root(Hole)));
    let whole = Tree::Fork(shared.clone(), Some(shared), 0);
    let filled: Vec<Tree> =
        rules! { all whole: Tree { c[Hole] => c.fill(Tree::Leaf(1)) } }.collect();
    assert_eq!(
        filled,
        [
            term!(Tree: Fork(Root(Leaf(1)), Some(Root(Hole)))),
            term!(Tree: Fork(Root(Hole), Some(Root(Leaf(1)))))
        ]
    );
}

#[test]
fn a_context_may_be_of_another_type() {
    #[derive(Term, Clone, Debug, PartialEq)]
    struct Equation(Expr, Expr);
    let equation = term!(Equation: Equation(Num(1), Neg(Var("x"))));
    let found = rules! { match equation: Equation {
        c[Expr::Var(_)] => Some((c.position(), c.fill(Expr::Num(2)))),
        _ => None,
    }};
    assert_eq!(
        found,
        Some((vec![1, 0], term!(Equation: Equation(Num(1), Neg(Num(2))))))
    );
}
