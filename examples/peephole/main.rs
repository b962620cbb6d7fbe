//! Optimizes some expressions by the rules in `rules.rs`, and checks many more by evaluating them
//! before and after.
//!
//! ```text
//! cargo run --example peephole
//! ```

use termatch::{Rewrite, term};
use termatch_examples::{Expr, Peephole};

fn main() {
    let x = &Expr::Input(0);
    let y = &Expr::Input(1);
    let examples = [
        term!(Expr: Mul(Const(8), Add(Const(0), x))),
        term!(Expr: Xor(Or(y, x), And(x, y))),
        term!(Expr: Sub(Add(Mul(x, y), x), Mul(y, x))),
        term!(Expr: And(Not(x), Not(Or(And(y, x), y)))),
    ];
    for before in examples {
        println!("{before} => {}", Peephole.normalize(before.clone()));
    }

    let mut rng = fastrand::Rng::with_seed(1);
    let mut changed = 0;
    for _ in 0..10_000 {
        let before = Expr::random(4, &mut |bound| rng.usize(..bound));
        let after = Peephole.normalize(before.clone());
        let inputs = [rng.u32(..), rng.u32(..)];
        assert_eq!(
            before.evaluate(&inputs),
            after.evaluate(&inputs),
            "{before} => {after}"
        );
        changed += usize::from(after != before);
    }
    println!("10000 random expressions kept their values, and {changed} of them got simpler");
}
