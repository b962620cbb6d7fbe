//! Each kind of field, generics, and types across modules.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};
use termatch::{Bag, Seq, Shared, Symbol, Term, rules, term};

type Child<'a> = Box<Wide<'a>>;

#[derive(Term, Clone, Debug, PartialEq)]
enum Wide<'a> {
    Leaf(u8),
    Pointers(
        Rc<Wide<'a>>,
        Arc<Self>,
        Shared<Self>,
        #[term(as = Box<Self>)] Child<'a>,
    ),
    Borrowed(&'a Wide<'a>, &'a [u8], &'a str),
    Lists([u8; 2], Box<[Self]>, SmallVec<[u8; 4]>, Seq<Rc<Self>>),
    Sets(Bag<u8>, #[term(commutative)] Vec<Self>),
    Mixed((u8, Option<Box<Self>>), Result<char, String>),
    Named {
        name: Symbol,
        weight: f32,
        table: BTreeMap<u8, u8>,
    },
}

#[test]
fn pointers_are_invisible() {
    let e = term!(Wide: Pointers(Leaf(1), Leaf(2), Leaf(1), Leaf(4)));
    assert_eq!(
        rules! { match e: Wide { Pointers(x, Leaf(n), x, Leaf(m)) => n + m, _ => 0 } },
        6
    );
    let borrowed = Wide::Borrowed(&e, &[1, 2, 3], "text");
    let found: (&Wide<'_>, &[u8]) = rules! { match borrowed: Wide { Borrowed(inner, [1, rest*], "text") => (inner, rest), _ => unreachable!() } };
    assert_eq!(found, (&e, &[2, 3][..]));
}

#[test]
fn every_kind_of_list() {
    let e = term!(Wide: Lists([1, 2], [Leaf(2)], [7, 8, 9], [Leaf(0), Leaf(2)]));
    assert_eq!(
        e,
        Wide::Lists(
            [1, 2],
            [Wide::Leaf(2)].into(),
            smallvec![7, 8, 9],
            [Rc::new(Wide::Leaf(0)), Rc::new(Wide::Leaf(2))].into()
        )
    );
    assert_eq!(
        rules! { match e: Wide { Lists([_, n], [xs* ], [.., last], [_, xs*]) => n + last, _ => 0 } },
        11
    );
    let sets = term!(Wide: Sets([3, 1, 2], [Leaf(5), Leaf(2)]));
    assert_eq!(
        rules! { all sets: Wide { Sets([n, ..], [Leaf(n), Leaf(m)]) => (*n, *m) } }
            .collect::<Vec<_>>(),
        [(2, 5)]
    );
    assert!(sets.equivalent(&term!(Wide: Sets([1, 2, 3], [Leaf(2), Leaf(5)]))));
}

#[test]
fn tuples_options_results_and_named_fields() {
    let describe = |e: Wide<'_>| {
        rules! { match e: Wide {
            Mixed((n, Some(Leaf(n))), Ok('a'..='z')) => 1,
            Mixed((.., None), Err("no")) => 2,
            Named { name: "x", weight: 0.0..1.0, table } => 3 + table.len(),
            Wide::Named { table: { BTreeMap::new() }, .. } => 9,
            _ => 0,
        }}
    };
    assert_eq!(describe(term!(Wide: Mixed((1, Some(Leaf(1))), Ok('q')))), 1);
    assert_eq!(describe(term!(Wide: Mixed((1, None), Err("no")))), 2);
    assert_eq!(
        describe(term!(Wide: Named { name: "x", weight: 0.5, table: { [(1, 1)].into() } })),
        4
    );
    assert_eq!(
        describe(term!(Wide: Named { name: "y", weight: 0.5, table: { BTreeMap::new() } })),
        9
    );
}

#[derive(Term, Clone, Debug)]
enum Tree<L> {
    Leaf(L),
    #[term(commutative)]
    Fork(Box<Tree<L>>, Box<Tree<L>>),
}

#[test]
fn generic_types_take_their_arguments_from_the_block() {
    fn twin<L: PartialEq>(tree: &Tree<L>) -> Option<&L> {
        rules! { match tree: Tree<L> { Fork(Leaf(x), Leaf(x)) => Some(x), _ => None } }
    }
    let tree = term!(Tree<Option<i32>>: Fork(Leaf(None), Leaf(Some(3))));
    assert_eq!(
        rules! { match tree: Tree<Option<i32>> { Fork(Leaf(Some(n @ 1..)), _) => *n, _ => 0 } },
        3
    );
    assert_eq!(
        (
            twin(&tree),
            twin(&term!(Tree<&str>: Fork(Leaf("a"), Leaf("a"))))
        ),
        (None, Some(&"a"))
    );
}

#[test]
fn a_parameter_follows_the_laws_only_if_it_is_declared_a_term() {
    #[derive(Term)]
    struct Lawful<T: Term>(T);
    #[derive(Term)]
    struct Plain<T>(T);
    let [a, b] = [[1, 2], [2, 1]].map(|order| crate::expr::Expr::Add(crate::expr::numbers(order)));
    assert!(Lawful(a.clone()).equivalent(&Lawful(b.clone())));
    assert!(!Plain(a).equivalent(&Plain(b)));
}

#[test]
fn a_leaf_needs_no_traits_unless_it_is_compared() {
    struct Opaque(u8);
    #[derive(Term)]
    enum Holder {
        Leaf(Opaque),
        #[term(associative, commutative)]
        Many(Vec<Holder>),
    }
    let many = Holder::Many([1, 2].map(|n| Holder::Leaf(Opaque(n))).into());
    assert_eq!(
        rules! { all many: Holder { Many(Leaf(leaf), ..) => leaf.0 } }.sum::<u8>(),
        3
    );
    let tree = Tree::Fork(Tree::Leaf(Opaque(1)).into(), Tree::Leaf(Opaque(2)).into());
    assert_eq!(
        rules! { all tree: Tree<Opaque> { Fork(Leaf(leaf), _) => leaf.0 } }.sum::<u8>(),
        3
    );
}

mod ast {
    #[derive(termatch::Term, Clone, Debug, PartialEq)]
    pub enum Term {
        Block(Vec<Stmt>),
        Unary(ops::Op, Box<Term>),
        Lit(Literal),
    }

    #[derive(termatch::Term, Clone, Debug, PartialEq)]
    pub enum Stmt {
        Let { name: String, value: Term },
        Eval(Term),
    }

    #[derive(termatch::Term, Clone, Debug, PartialEq)]
    pub struct Literal {
        pub value: i32,
        pub r#type: ops::Op,
    }

    pub mod ops {
        #[derive(termatch::Term, Clone, Copy, Debug, PartialEq)]
        pub enum Op {
            Plus,
            Minus,
        }
    }
}

#[test]
fn mutually_recursive_types_in_other_modules() {
    use ast::{Literal, Stmt, Term as Node};
    let e = term!(Node: Block([Let { name: "x", value: Unary(ast::ops::Op::Minus, Lit(Literal { value: 2, r#type: Plus })) }, Eval(Block([]))]));
    let found = rules! { match e: Node {
        Block([Let { value: Unary(ast::ops::Op::Minus, Lit(Literal { value, r#type })), .. }, Stmt::Eval(_)]) => Some((*value, *r#type)),
        _ => None,
    }};
    assert_eq!(found, Some((2, ast::ops::Op::Plus)));
}

#[test]
fn a_type_from_another_crate() {
    use termatch_tests::forms::{core_types, vecs};
    let (a, b) = (term!(vecs::T: Fac(A, G(B))), term!(core_types::T: G(B)));
    assert!(
        rules! { match (a, b): (vecs::T, core_types::T) { (Fac(G(B), ..), G(B)) => true, _ => false } }
    );
}

#[test]
fn deep_looks_through_options_and_tuples() {
    let e = term!(Wide: Mixed((0, Some(Lists([0, 0], [Leaf(1)], [], [Leaf(2)]))), Ok('a')));
    assert_eq!(
        rules! { all e: Wide { deep Leaf(n) => *n } }.collect::<Vec<_>>(),
        [1, 2]
    );
}

#[test]
fn an_enum_without_variants_needs_no_rules() {
    #[derive(Term)]
    enum Void {}
    assert_eq!(
        None.map(|void: Void| -> u8 {
            rules! { match void: Void {} }
        }),
        None
    );
}
