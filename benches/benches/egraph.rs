//! All matches of some algebraic patterns in an e-graph, beside egg's `Pattern::search`. Also `apply` on a
//! graph with much sharing.

use std::borrow::Borrow;

use egg::{EGraph, Id, Pattern, Searcher, Symbol, define_language};
use termatch::{Apply, Arena, ArenaMut, Pass, Term, rules};
use termatch_benches::measure::{best_of, figure, once, race, row, table, time};

define_language! {
    #[derive(Term)]
    #[term(id = Id)]
    enum Math {
        Num(i32),
        "+" = Add([Id; 2]),
        "-" = Sub([Id; 2]),
        "*" = Mul([Id; 2]),
        "/" = Div([Id; 2]),
        "pow" = Pow([Id; 2]),
        "neg" = Neg(Id),
        Name(Symbol),
    }
}

macro_rules! patterns {
    ($($number:literal $text:literal [$($pattern:tt)*] $($variable:ident)*,)*) => {
        const PATTERNS: &[&str] = &[$($text),*];

        /// Each match, as its pattern's number and the values of its variables.
        fn search(egraph: &EGraph<Math, ()>, found: &mut Vec<(usize, Id, [Id; 3])>) {
            for class in egraph.classes().map(|class| class.id) {
                rules! { all class: Math in egraph {
                    #![rules(egraph)]
                    $($($pattern)* => ($number, class, padded(&[$(*$variable),*])),)*
                }}
                .for_each(|one| found.push(one));
            }
        }
    };
}

patterns! {
    0 "(+ ?a ?b)" [Add([a, b])] a b,
    1 "(* ?a ?b)" [Mul([a, b])] a b,
    2 "(+ ?a (+ ?b ?c))" [Add([a, Add([b, c])])] a b c,
    3 "(* ?a (* ?b ?c))" [Mul([a, Mul([b, c])])] a b c,
    4 "(+ ?a 0)" [Add([a, Num(0)])] a,
    5 "(* ?a 0)" [Mul([a, Num(0)])] a,
    6 "(* ?a 1)" [Mul([a, Num(1)])] a,
    7 "(- ?a ?a)" [Sub([a, a])] a,
    8 "(/ ?a ?a)" [Div([a, a])] a,
    9 "(* ?a (+ ?b ?c))" [Mul([a, Add([b, c])])] a b c,
    10 "(+ (* ?a ?b) (* ?a ?c))" [Add([Mul([a, b]), Mul([a, c])])] a b c,
    11 "(* (pow ?a ?b) (pow ?a ?c))" [Mul([Pow([a, b]), Pow([a, c])])] a b c,
    12 "(pow ?a 0)" [Pow([a, Num(0)])] a,
    13 "(pow ?a 1)" [Pow([a, Num(1)])] a,
    14 "(pow ?a 2)" [Pow([a, Num(2)])] a,
    15 "(pow (pow ?a ?b) ?c)" [Pow([Pow([a, b]), c])] a b c,
    16 "(neg (neg ?a))" [Neg(Neg(a))] a,
    17 "(+ ?a (neg ?b))" [Add([a, Neg(b)])] a b,
    18 "(- (+ ?a ?b) ?b)" [Sub([Add([a, b]), b])] a b,
    19 "(* ?a (/ 1 ?a))" [Mul([a, Div([Num(1), a])])] a,
    20 "(/ (* ?a ?b) ?b)" [Div([Mul([a, b]), b])] a b,
    21 "(/ (/ ?a ?b) ?c)" [Div([Div([a, b]), c])] a b c,
    22 "(- ?a (- ?b ?c))" [Sub([a, Sub([b, c])])] a b c,
    23 "(* (neg ?a) (neg ?b))" [Mul([Neg(a), Neg(b)])] a b,
}

fn padded(values: &[Id]) -> [Id; 3] {
    std::array::from_fn(|at| values[at.min(values.len() - 1)])
}

/// A node over some of `ids`, mostly recent ones.
fn random_node(rng: &mut fastrand::Rng, ids: &[Id]) -> Math {
    let [a, b] = [(); 2].map(|()| {
        if rng.u8(..8) == 0 {
            ids[rng.usize(..6)]
        } else {
            ids[ids.len() - 1 - rng.usize(..ids.len().min(40))]
        }
    });
    let binary = [
        Math::Add,
        Math::Add,
        Math::Mul,
        Math::Mul,
        Math::Sub,
        Math::Div,
        Math::Pow,
    ];
    binary
        .get(rng.usize(..8))
        .map_or(Math::Neg(a), |node| node([a, b]))
}

fn leaves() -> impl Iterator<Item = Math> {
    (0..3)
        .map(Math::Num)
        .chain(["x", "y", "z"].map(|name| Math::Name(name.into())))
}

/// About two nodes to a class.
fn random_egraph(size: usize) -> EGraph<Math, ()> {
    let rng = &mut fastrand::Rng::with_seed(1);
    let mut egraph = EGraph::default();
    let mut ids: Vec<Id> = leaves().map(|leaf| egraph.add(leaf)).collect();
    while egraph.total_size() < size {
        let node = random_node(rng, &ids);
        // A new node has no parents, so its union sets off no others.
        if egraph.lookup(node.clone()).is_some() {
            continue;
        }
        let id = egraph.add(node);
        if ids.len() > 40 && rng.bool() {
            egraph.union(ids[ids.len() - 1], id);
        } else {
            ids.push(id);
        }
    }
    egraph.rebuild();
    egraph
}

fn searching() {
    table(
        "All matches of 24 patterns in an e-graph",
        &["nodes", "matches", "termatch", "egg", "times as fast"],
    );
    let patterns: Vec<Pattern<Math>> = PATTERNS
        .iter()
        .map(|text| text.parse().expect("it is a pattern"))
        .collect();
    for size in [25_000, 250_000] {
        let egraph = random_egraph(size);
        let mut ours = Vec::new();
        search(&egraph, &mut ours);
        let mut theirs = Vec::new();
        for (number, pattern) in patterns.iter().enumerate() {
            for found in pattern.search(&egraph) {
                let values = |values: &egg::Subst| {
                    ["?a", "?b", "?c"]
                        .iter()
                        .filter_map(|name| values.get(name.parse().ok()?).copied())
                        .collect::<Vec<Id>>()
                };
                theirs.extend(
                    found
                        .substs
                        .iter()
                        .map(|one| (number, found.eclass, padded(&values(one)))),
                );
            }
        }
        ours.sort_unstable();
        theirs.sort_unstable();
        assert!(ours == theirs, "egg has other matches");
        let [our_time, their_time] = race([
            &mut || search(&egraph, std::hint::black_box(&mut Vec::new())),
            &mut || {
                std::hint::black_box(
                    patterns
                        .iter()
                        .map(|pattern| pattern.search(&egraph))
                        .collect::<Vec<_>>(),
                );
            },
        ]);
        row(&[
            &egraph.total_number_of_nodes().to_string(),
            &ours.len().to_string(),
            &time(our_time),
            &time(their_time),
            &figure(their_time / our_time),
        ]);
    }
}

#[derive(Clone)]
struct Fold(Vec<Math>);

impl Arena<Math> for Fold {
    type Id = Id;

    fn node(&self, id: &Id) -> impl Borrow<Math> {
        &self.0[usize::from(*id)]
    }
}

impl ArenaMut<Math> for Fold {
    fn add(&mut self, node: Math) -> Id {
        self.0.push(node);
        Id::from(self.0.len() - 1)
    }
}

rules! { impl Apply<Id as Math> for Fold {
    Add([x, Num(0)]) | Mul([x, Num(1)]) | Pow([x, Num(1)]) | Neg(Neg(x)) => x,
    Add([x, Neg(y)]) => Sub([x, y]),
    Sub([x, x]) => Num(0),
}}

fn applying() {
    table(
        "`apply` on a graph with much sharing",
        &["nodes", "time", "steps", "nodes added"],
    );
    for size in [100_000, 1_000_000] {
        let rng = &mut fastrand::Rng::with_seed(1);
        let mut graph = Fold(Vec::new());
        let mut ids: Vec<Id> = leaves().map(|leaf| graph.add(leaf)).collect();
        while ids.len() < size {
            ids.push(graph.add(random_node(rng, &ids)));
        }
        let (seconds, (steps, added)) = best_of(|| {
            let mut graph = graph.clone();
            once(|| {
                (
                    graph.apply(&mut { ids[size - 1] }, Pass::Normalize).steps(),
                    graph.0.len() - size,
                )
            })
        });
        row(&[
            &size.to_string(),
            &time(seconds),
            &steps.to_string(),
            &added.to_string(),
        ]);
    }
}

fn main() {
    searching();
    applying();
}
