//! A subterm has one placement, whether a pattern comes to it among flat operands, by fields or through a wrapper.

use std::borrow::Borrow;

use fastrand::Rng;
use termatch::{Arena, Shared, Term, rules, term};

#[derive(Term, Clone, Copy, Debug, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr {
    Num(u32),
    Neg(Shared<Expr>),
    #[term(transparent)]
    Paren(Shared<Expr>),
    #[term(Join = { sign: Plus }, associative)]
    Infix {
        sign: Sign,
        left: Shared<Expr>,
        right: Shared<Expr>,
    },
    #[term(Sum = { sign: Plus }, associative, commutative)]
    Prefix {
        sign: Sign,
        items: Vec<Expr>,
    },
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Spanned {
    #[term(embed)]
    kind: Kind,
    #[term(skip)]
    span: u8,
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Operation {
    sign: Sign,
    left: Box<Spanned>,
    right: Box<Spanned>,
}

#[derive(Term, Clone, Debug, PartialEq)]
#[term(embedded_in = Spanned)]
enum Kind {
    Num(u32),
    Neg(Box<Spanned>),
    #[term(transparent)]
    Paren(Box<Spanned>),
    #[term(embed)]
    #[term(Join = { sign: Plus }, associative)]
    Infix(Operation),
    #[term(Sum = { sign: Plus }, associative, commutative)]
    Prefix {
        sign: Sign,
        items: Vec<Spanned>,
    },
}

#[derive(Term, Clone, Debug)]
#[term(id = usize)]
enum Node {
    Num(u32),
    Neg(usize),
    #[term(transparent)]
    Paren(usize),
    #[term(Join = { sign: Plus }, associative)]
    Infix {
        sign: Sign,
        left: usize,
        right: usize,
    },
    #[term(Sum = { sign: Plus }, associative, commutative)]
    Prefix {
        sign: Sign,
        items: Vec<usize>,
    },
}

/// A tree whose leaves are numbered from zero, so that a number tells its place.
#[derive(Default)]
struct Graph {
    nodes: Vec<Node>,
    leaves: u32,
}

impl Arena<Node> for Graph {
    type Id = usize;

    fn node(&self, id: &usize) -> impl Borrow<Node> {
        &self.nodes[*id]
    }
}

impl Graph {
    fn grow(&mut self, rng: &mut Rng, depth: u8) -> usize {
        let kind = if depth == 0 { 0 } else { rng.u8(..10) };
        let sign = if rng.u8(..6) == 0 {
            Sign::Minus
        } else {
            Sign::Plus
        };
        let length = rng.u8(..4);
        let mut child = || self.grow(rng, depth - 1);
        let node = match kind {
            0 => {
                self.leaves += 1;
                Node::Num(self.leaves - 1)
            }
            1 => Node::Neg(child()),
            2..4 => Node::Paren(child()),
            4..7 => Node::Infix {
                sign,
                left: child(),
                right: child(),
            },
            _ => Node::Prefix {
                sign,
                items: (0..length).map(|_| child()).collect(),
            },
        };
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn expr(&self, id: usize) -> Expr {
        let child = |id| Shared::new(self.expr(id));
        match self.nodes[id] {
            Node::Num(n) => Expr::Num(n),
            Node::Neg(inner) => Expr::Neg(child(inner)),
            Node::Paren(inner) => Expr::Paren(child(inner)),
            Node::Infix { sign, left, right } => Expr::Infix {
                sign,
                left: child(left),
                right: child(right),
            },
            Node::Prefix { sign, ref items } => Expr::Prefix {
                sign,
                items: items.iter().map(|&item| self.expr(item)).collect(),
            },
        }
    }

    fn spanned(&self, id: usize) -> Spanned {
        let child = |id| Box::new(self.spanned(id));
        let kind = match self.nodes[id] {
            Node::Num(n) => Kind::Num(n),
            Node::Neg(inner) => Kind::Neg(child(inner)),
            Node::Paren(inner) => Kind::Paren(child(inner)),
            Node::Infix { sign, left, right } => Kind::Infix(Operation {
                sign,
                left: child(left),
                right: child(right),
            }),
            Node::Prefix { sign, ref items } => Kind::Prefix {
                sign,
                items: items.iter().map(|&item| self.spanned(item)).collect(),
            },
        };
        Spanned { kind, span: 0 }
    }
}

fn sorted(found: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut found: Vec<u32> = found.collect();
    found.sort_unstable();
    found
}

/// Each of these patterns binds some leaves, and `deep` finds the rest.
macro_rules! yield_each_leaf_once {
    ($n:ident; $($test:ident: [$($pattern:tt)*];)*) => {$(
        #[test]
        fn $test() {
            let seed = std::env::var("TERMATCH_SEED").map_or(1, |seed| seed.parse().unwrap());
            let mut rng = Rng::with_seed(seed);
            for depth in (1..=5).cycle().take(1500) {
                let mut graph = Graph::default();
                let id = graph.grow(&mut rng, depth);
                let (expr, spanned) = (graph.expr(id), graph.spanned(id));
                let found = [
                    sorted(rules! { all expr: Expr { $($pattern)* | deep Num($n) => *$n } }),
                    sorted(rules! { all spanned: Spanned { $($pattern)* | deep Num($n) => *$n } }),
                    sorted(rules! { all id: Node in graph { $($pattern)* | deep Num($n) => *$n } }),
                ];
                let leaves: Vec<u32> = (0..graph.leaves).collect();
                assert!(found.iter().all(|found| *found == leaves), "{expr:?} gives {found:?}");
            }
        }
    )*};
}

yield_each_leaf_once! {
    n;
    by_fields: [deep Infix { left: Num(n), .. } | Infix { right: Infix { right: deep Num(n), .. }, .. }];
    by_the_items_of_a_field: [deep Prefix { items: [_, Num(n), ..], .. } | Prefix { items: [.., Sum(deep Num(n), ..)], .. }];
    beside_a_wrapper: [deep Join(.., Paren(_), Num(n), ..) | Sum(Paren(Sum(Num(n), ..)), ..)];
    in_a_search_that_opens_wrappers: [deep (Paren(Num(n)) | Neg(Num(n)) | Join(.., Num(n)))];
}

#[test]
fn a_search_of_a_list_field_finds_flat_operands_once() {
    let inner = term!(Expr: Sum(Num(0), Num(1)));
    let sum = Expr::Prefix {
        sign: Sign::Plus,
        items: vec![inner, Expr::Num(2)],
    };
    let found = rules! { all sum: Expr { Prefix { items: deep Expr::Num(n), .. } | Sum(Num(n), ..) => *n } };
    assert_eq!(sorted(found), [0, 1, 2]);
}

#[test]
fn an_inner_application_is_where_its_operands_are() {
    let joined = term!(Expr: Join(Num(0), Num(1), Num(2)));
    let found = rules! { all joined: Expr { Infix { left: x, .. } | Join(x, _) => x.clone() } };
    assert_eq!(
        found.collect::<Vec<_>>(),
        [term!(Expr: Join(Num(0), Num(1))), Expr::Num(0)]
    );
}

#[test]
fn a_search_that_opens_wrappers_meets_the_application_inside_one() {
    let (shared, boxed) = (
        term!(Expr: Paren(Join(Num(0), Num(1)))),
        term!(Spanned: Paren(Join(Num(0), Num(1)))),
    );
    let counts = [
        rules! { all shared: Expr { deep (_x @ (Paren(Num(_)) | Join(..))) => () } }.count(),
        rules! { all boxed: Spanned { deep (_x @ (Paren(Num(_)) | Join(..))) => () } }.count(),
    ];
    assert_eq!(counts, [2, 2]);
}

fn joined(left: Shared<Expr>, right: Shared<Expr>) -> Expr {
    let sign = Sign::Plus;
    Expr::Infix { sign, left, right }
}

#[test]
fn fields_of_a_tower_are_placed_without_its_flat_operands() {
    let tower = (0..60).fold(Expr::Num(0), |below, _| {
        let below = Shared::new(below);
        joined(below.clone(), below)
    });
    let sides =
        rules! { all tower: Expr { Infix { left: _x, .. } | Infix { right: _x, .. } => () } };
    assert_eq!(sides.count(), 2);

    let topped = joined(tower.into(), term!(Expr: Neg(Num(7))).into());
    let found =
        rules! { all topped: Expr { Infix { right: Neg(Num(n)), .. } | deep Neg(Num(n)) => *n } };
    assert_eq!(sorted(found), [7]);
}

#[test]
fn a_search_goes_once_through_a_chain_of_wrapped_applications() {
    let chain = (0..100_000).fold(Expr::Num(0), |below, n| {
        Expr::Paren(joined(below.into(), Expr::Num(n).into()).into())
    });
    let found = rules! { all chain: Expr { deep (Paren(_x) | Paren(Paren(_x))) => () } };
    assert_eq!(found.count(), 100_000);
}

/// The emitted code must not double with each level.
#[test]
fn list_fields_nest_deeply() {
    macro_rules! nested {
        ([] $($pattern:tt)*) => {
            |sum: &Expr| sorted(rules! { all sum: Expr { $($pattern)* } })
        };
        ([$_level:tt $($levels:tt)*] $pattern:tt $($rest:tt)*) => {
            nested!([$($levels)*] (Prefix { items: [$pattern, ..], .. }) $($rest)*)
        };
    }
    let search =
        nested!([. . . . . . . . . . . . . . . . . . . . . . . .] (Num(n)) | deep Num(n) => *n);
    let sum = (1..=24).fold(Expr::Num(0), |below, n| Expr::Prefix {
        sign: Sign::Plus,
        items: vec![below, Expr::Num(n)],
    });
    assert_eq!(search(&sum), (0..=24).collect::<Vec<_>>());
}
