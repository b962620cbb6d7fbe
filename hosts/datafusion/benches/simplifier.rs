//! The rule beside `ExprSimplifier`, on expressions that both bring to one size.

#[path = "../tests/seeded/mod.rs"]
mod seeded;

use datafusion_expr::Expr;
use termatch_datafusion::simplify;
use termatch_measure::{figure, once, row, table, time};

use self::seeded::{boolean, integer, peer, schema, size};

/// Makes an expression of at most some depth.
type Generate = fn(&mut fastrand::Rng, u32) -> Expr;

fn main() {
    let schema = schema();
    let peer = peer(&schema);
    let sides: [&dyn Fn(Expr) -> Expr; 2] = [&|e| simplify(e, &schema).unwrap().data, &|e| {
        peer.simplify(e).unwrap()
    }];
    let rng = &mut fastrand::Rng::with_seed(2);
    table(
        "Simplifying one expression",
        &[
            "expressions",
            "nodes",
            "termatch",
            "ExprSimplifier",
            "our speed over its",
        ],
    );
    let kinds: [(&str, Generate); 2] = [("Boolean", boolean), ("arithmetic", integer)];
    for (name, generate) in kinds {
        let is_same_work = |e: &Expr| size(&sides[0](e.clone())) == size(&sides[1](e.clone()));
        let subjects: Vec<Expr> = std::iter::repeat_with(|| generate(rng, 4))
            .filter(is_same_work)
            .take(1000)
            .collect();
        let run = |side: &dyn Fn(Expr) -> Expr| {
            let copies = subjects.clone();
            once(|| copies.into_iter().map(side).collect::<Vec<Expr>>()).0 / subjects.len() as f64
        };
        let rounds = (0..30).map(|_| sides.map(run));
        let [ours, theirs] = rounds.fold([f64::INFINITY; 2], |[a, b], [c, d]| [a.min(c), b.min(d)]);
        let nodes = subjects.iter().map(size).sum::<usize>() / subjects.len();
        row(&[
            name,
            &nodes.to_string(),
            &time(ours),
            &time(theirs),
            &figure(theirs / ours),
        ]);
    }
}
