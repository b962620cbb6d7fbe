//! Seeded terms full of wrappers and inner applications end normal, however they are rewritten.

use std::borrow::Borrow;

use fastrand::Rng;
use termatch::{Apply, Arena, ArenaMut, Pass, Rewrite, Shared, Term, is_match, rules, term};

#[derive(Term, Clone, Copy, Debug, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr {
    Num(u8),
    Abs(Shared<Expr>),
    #[term(transparent)]
    Paren(Shared<Expr>),
    #[term(Sum = { sign: Plus }, associative, commutative)]
    Infix {
        sign: Sign,
        left: Shared<Expr>,
        right: Shared<Expr>,
    },
}

#[derive(Term, Clone, PartialEq)]
#[term(id = usize)]
enum Node {
    Num(u8),
    Abs(usize),
    #[term(transparent)]
    Paren(usize),
    #[term(Sum = { sign: Plus }, associative, commutative)]
    Infix {
        sign: Sign,
        left: usize,
        right: usize,
    },
}

fn random(rng: &mut Rng, depth: u8, earlier: &mut Vec<Shared<Expr>>) -> Shared<Expr> {
    if !earlier.is_empty() && rng.u8(..8) == 0 {
        return earlier[rng.usize(..earlier.len())].clone();
    }
    let kind = if depth == 0 { 0 } else { rng.u8(..10) };
    let number = rng.u8(..3);
    let mut child = || random(rng, depth - 1, earlier);
    let expr = Shared::new(match kind {
        0..2 => Expr::Num(number),
        2 => term!(Expr: Sum(Num(1), Num(2))),
        3 => Expr::Abs(child()),
        4..6 => Expr::Paren(child()),
        _ => Expr::Infix {
            sign: if kind == 6 { Sign::Minus } else { Sign::Plus },
            left: child(),
            right: child(),
        },
    });
    earlier.push(expr.clone());
    expr
}

fn subjects() -> impl Iterator<Item = Expr> {
    let seed = std::env::var("TERMATCH_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = Rng::with_seed(seed);
    let depths = (1..=4).cycle().take(2000);
    depths.map(move |depth| Expr::clone(&random(&mut rng, depth, &mut Vec::new())))
}

/// Adds `expr` to `nodes`, with one id for equal nodes.
fn store(expr: &Expr, nodes: &mut Vec<Node>) -> usize {
    let node = match expr {
        Expr::Num(n) => Node::Num(*n),
        Expr::Abs(inner) => Node::Abs(store(inner, nodes)),
        Expr::Paren(inner) => Node::Paren(store(inner, nodes)),
        Expr::Infix { sign, left, right } => Node::Infix {
            sign: *sign,
            left: store(left, nodes),
            right: store(right, nodes),
        },
    };
    intern(node, nodes)
}

fn intern(node: Node, nodes: &mut Vec<Node>) -> usize {
    nodes
        .iter()
        .position(|other| *other == node)
        .unwrap_or_else(|| {
            nodes.push(node);
            nodes.len() - 1
        })
}

/// The term of `id`, with nothing shared.
fn load(id: usize, nodes: &[Node]) -> Expr {
    let child = |id| Shared::new(load(id, nodes));
    match nodes[id] {
        Node::Num(n) => Expr::Num(n),
        Node::Abs(inner) => Expr::Abs(child(inner)),
        Node::Paren(inner) => Expr::Paren(child(inner)),
        Node::Infix { sign, left, right } => Expr::Infix {
            sign,
            left: child(left),
            right: child(right),
        },
    }
}

/// Whether some subterm is a redex. An inner application is no subterm.
fn has_redex(expr: &Expr, is_in_sum: bool, is_redex: fn(&Expr) -> bool) -> bool {
    match expr {
        Expr::Num(_) => is_redex(expr),
        Expr::Abs(inner) => is_redex(expr) || has_redex(inner, false, is_redex),
        Expr::Paren(inner) => has_redex(inner, is_in_sum, is_redex),
        Expr::Infix { sign, left, right } => {
            let is_sum = *sign == Sign::Plus;
            let below = has_redex(left, is_sum, is_redex) || has_redex(right, is_sum, is_redex);
            below || !(is_sum && is_in_sum) && is_redex(expr)
        }
    }
}

/// Each test has the rule that it names, after one that only a whole `1 + 2` matches.
macro_rules! end_normal {
    ($($test:ident: [$($pattern:tt)*] => [$($template:tt)*];)*) => {$(
        #[test]
        fn $test() {
            struct Graph(Vec<Node>);
            impl Arena<Node> for Graph {
                type Id = usize;

                fn node(&self, id: &usize) -> impl Borrow<Node> {
                    &self.0[*id]
                }
            }
            impl ArenaMut<Node> for Graph {
                fn add(&mut self, node: Node) -> usize {
                    intern(node, &mut self.0)
                }
            }
            rules! { impl Apply<usize as Node> for Graph {
                Sum(Num(1), Num(2)) => Num(3),
                $($pattern)* => $($template)*,
            }}
            end_normal!(@set Innermost innermost $($pattern)* => $($template)*);
            end_normal!(@set Outermost outermost $($pattern)* => $($template)*);
            end_normal!(@set Lazy lazy $($pattern)* => $($template)*);

            let is_redex = |expr: &Expr| {
                is_match!(expr: Expr, Sum(Num(1), Num(2))) || is_match!(expr: Expr, $($pattern)*)
            };
            let by_value: [fn(Expr) -> Expr; 3] =
                [|e| Innermost.normalize(e), |e| Outermost.normalize(e), |e| Lazy.normalize(e)];
            for start in subjects() {
                let mut graph = Graph(Vec::new());
                let mut id = store(&start, &mut graph.0);
                for normalize in by_value {
                    let result = normalize(start.clone());
                    assert!(!has_redex(&result, false, is_redex), "{start:?} gives {result:?}");
                    assert_eq!(result, normalize(load(id, &graph.0)), "{start:?}");
                }
                let mut in_place = start.clone();
                Innermost.apply(&mut in_place, Pass::Normalize);
                graph.apply(&mut id, Pass::Normalize);
                for result in [in_place, load(id, &graph.0)] {
                    assert!(!has_redex(&result, false, is_redex), "{start:?} gives {result:?}");
                }
            }
        }
    )*};
    (@set $name:ident $strategy:ident $($rule:tt)*) => {
        struct $name;
        rules! { impl Rewrite<Expr> for $name {
            #![rules(strategy = $strategy)]
            Sum(Num(1), Num(2)) => Num(3),
            $($rule)*,
        }}
    };
}

end_normal! {
    where_a_step_makes_its_parent_a_redex: [Abs(Num(3))] => [Num(1)];
    where_a_rule_reads_the_brackets: [Infix { left: _x, right: Num(0), .. }] => [Abs(_x)];
    where_a_parent_reads_them: [Abs(Infix { left: _x, right: Num(0), .. })] => [_x];
    where_a_rule_keeps_a_wrapper: [Sum(Num(0), _x @ Paren(_))] => [Abs(_x)];
    where_a_search_opens_a_wrapper: [Abs(deep Paren(_x))] => [Infix { sign: Minus, left: _x, right: Num(1) }];
}

#[test]
fn lazy_leaves_an_unused_operand_alone_beside_wrappers() {
    struct First;
    rules! { impl Rewrite<Expr> for First {
        #![rules(strategy = lazy)]
        Num(0) => Num(1),
        Num(2) => Num(3),
        Num(3) => Num(2),
        Abs(Num(1)) => Num(9),
        Abs(Abs(_)) => Num(8),
    }}
    let result = |start| First.normalize_within(start, 10).unwrap();
    assert_eq!(result(term!(Expr: Abs(Num(0)))), Expr::Num(9));
    assert_eq!(result(term!(Expr: Abs(Paren(Paren(Num(0)))))), Expr::Num(9));
    let endless = term!(Expr: Infix { sign: Minus, left: Num(2), right: Num(2) });
    assert_eq!(result(term!(Expr: Abs(Abs(endless)))), Expr::Num(8));
}
