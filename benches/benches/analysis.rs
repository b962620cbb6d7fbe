//! The gain of template analysis on the programs Prog1 and Prog2 of Nedjah, Walter and Eldridge.

use fastrand::Rng;
use termatch::{Rewrite, Shared, Term, rules, term};
use termatch_benches::measure::{best_of, figure, once, row, table, time};

#[derive(Term, Clone, Debug, PartialEq)]
enum N {
    A,
    C,
    B(Shared<N>, Shared<N>),
    F(Shared<N>, Shared<N>, Shared<N>),
    G(Shared<N>, Shared<N>),
    H(Shared<N>, Shared<N>),
    All(Vec<N>),
}

/// Gives the program's `normalize` with analysis and without.
macro_rules! program {
    ($($rules:tt)*) => {{
        struct With;
        struct Without;
        rules! { impl Rewrite<N> for With { $($rules)* } }
        rules! { impl Rewrite<N> for Without { #![rules(analyze_templates = false)] $($rules)* } }
        [|e| With.normalize(e), |e| Without.normalize(e)]
    }};
}

/// Calls of `G` and `H` on small constructor terms.
fn subject() -> N {
    let rng = &mut Rng::with_seed(5);
    let leaf = |rng: &mut Rng| [N::A, N::C, term!(N: B(C, A))][rng.usize(..3)].clone();
    let call = |_| match (leaf(rng), leaf(rng), rng.bool()) {
        (x, y, true) => term!(N: G(x, y)),
        (x, y, false) => term!(N: H(B(x, A), y)),
    };
    N::All((0..20_000).map(call).collect())
}

fn main() {
    let prog1: [fn(N) -> N; 2] = program! {
        F(_, A, _) => C,
        F(x, _, A) => H(A, x),
        F(_, B(_, y), B(_, z)) => H(B(y, A), z),
        G(x, C) => F(B(A, x), x, B(A, x)),
        G(x, y) => F(x, B(x, y), H(y, x)),
        H(B(x, A), C) => B(A, x),
        H(B(_, A), _) => C,
        H(x, A) => B(A, x),
    };
    let prog2: [fn(N) -> N; 2] = program! {
        F(_, A, _) => C,
        F(_, _, A) => H(A, A),
        F(_, B(_, y), B(_, z)) => H(B(y, A), z),
        G(x, C) => F(B(A, x), A, B(A, x)),
        G(x, y) => F(x, B(x, y), G(y, C)),
        H(B(_, A), C) => G(A, C),
        H(B(x, A), y) => F(C, G(x, A), y),
        H(x, A) => G(A, x),
    };
    table(
        "Template analysis, for 20,000 calls",
        &["program", "with", "without", "times as fast"],
    );
    for (name, programs) in [("Prog1", prog1), ("Prog2", prog2)] {
        let [with, without] = programs.map(|normalize| {
            best_of(|| {
                let subject = subject();
                once(|| normalize(subject))
            })
        });
        assert!(with.1 == without.1, "analysis changed a result of {name}");
        row(&[
            name,
            &time(with.0),
            &time(without.0),
            &figure(without.0 / with.0),
        ]);
    }
}
