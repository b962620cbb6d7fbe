//! Finds the smallest term that equals a given one. egg holds the e-graph, and a `rules!` block searches it.
//!
//! ```text
//! cargo run --manifest-path hosts/Cargo.toml -p termatch-egg -- '(+ (* x 1) (* 0 y))'
//! ```

use std::process::ExitCode;

use egg::{AstSize, Extractor, Id, RecExpr, Runner, Symbol, define_language};
use termatch::{Term, rules, term};

define_language! {
    #[derive(Term)]
    #[term(id = Id)]
    enum Math {
        Num(i32),
        "+" = Add([Id; 2]),
        "-" = Sub([Id; 2]),
        "*" = Mul([Id; 2]),
        Name(Symbol),
    }
}

type EGraph = egg::EGraph<Math, ()>;

/// Adds the right side of a rule, once the search has let go of the e-graph.
type Addition = Box<dyn FnOnce(&mut EGraph) -> Id>;

/// The [`Addition`] of a template, which keeps the ids of these variables.
macro_rules! add {
    ($($variable:ident)*: $($template:tt)*) => {{
        $(let $variable = *$variable;)*
        Box::new(move |_egraph: &mut EGraph| term!(Math in _egraph: $($template)*)) as Addition
    }};
}

/// One round of all rules. Each match is found in one pass over its class.
fn rewrite(egraph: &mut EGraph) {
    let mut found = Vec::new();
    for class in egraph.classes().map(|class| class.id) {
        let additions = rules! { all class: Math in egraph {
            #![rules(egraph)]
            Add([a, b]) => add!(a b: Add([b, a])),
            Mul([a, b]) => add!(a b: Mul([b, a])),
            Add([a, Add([b, c])]) => add!(a b c: Add([Add([a, b]), c])),
            Add([a, Num(0)]) | Mul([a, Num(1)]) => add!(a: a),
            Mul([_, Num(0)]) => add!(: Num(0)),
            Sub([a, a]) => add!(: Num(0)),
            Sub([Add([a, b]), b]) => add!(a: a),
            Add([Mul([a, b]), Mul([a, c])]) => add!(a b c: Mul([a, Add([b, c])])),
        }};
        found.extend(additions.map(|addition| (class, addition)));
    }
    for (class, addition) in found {
        let equal = addition(egraph);
        egraph.union(class, equal);
    }
    egraph.rebuild();
}

fn best(runner: &Runner<Math, ()>) -> (usize, RecExpr<Math>) {
    Extractor::new(&runner.egraph, AstSize).find_best(runner.roots[0])
}

/// A runner has no rewrites of egg's here. It goes on for as long as its hook changes the e-graph.
fn saturate(start: &RecExpr<Math>) -> Runner<Math, ()> {
    let runner = Runner::default().with_expr(start).with_hook(|runner| {
        rewrite(&mut runner.egraph);
        Ok(())
    });
    runner.run(&[])
}

fn main() -> ExitCode {
    let text = std::env::args()
        .nth(1)
        .unwrap_or("(+ (* x y) (* (- (+ z 1) 1) x))".into());
    match text.parse() {
        Ok(start) => {
            println!("{}", best(&saturate(&start)).1);
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}

#[cfg(test)]
mod tests {
    use egg::{Rewrite, StopReason, rewrite};

    use super::*;

    fn eggs_own() -> Vec<Rewrite<Math, ()>> {
        vec![
            rewrite!("commute-add"; "(+ ?a ?b)" => "(+ ?b ?a)"),
            rewrite!("commute-mul"; "(* ?a ?b)" => "(* ?b ?a)"),
            rewrite!("associate"; "(+ ?a (+ ?b ?c))" => "(+ (+ ?a ?b) ?c)"),
            rewrite!("add-0"; "(+ ?a 0)" => "?a"),
            rewrite!("mul-1"; "(* ?a 1)" => "?a"),
            rewrite!("mul-0"; "(* ?a 0)" => "0"),
            rewrite!("sub-self"; "(- ?a ?a)" => "0"),
            rewrite!("sub-add"; "(- (+ ?a ?b) ?b)" => "?a"),
            rewrite!("factor"; "(+ (* ?a ?b) (* ?a ?c))" => "(* ?a (+ ?b ?c))"),
        ]
    }

    #[test]
    fn the_best_term_is_that_of_eggs_own_rewrites() {
        let cases = [
            ("(+ (* x 1) (- y y))", 1),
            ("(+ (* x y) (* (- (+ z 1) 1) x))", 5),
            ("(- (+ a (+ b c)) (+ c a))", 1),
            ("(+ (* a b) (+ d (* c a)))", 7),
            ("(* (+ x y) (- (* p q) (* q p)))", 1),
        ];
        for (text, size) in cases {
            let start = text.parse().unwrap();
            let ours = saturate(&start);
            let theirs = Runner::default().with_expr(&start).run(&eggs_own());
            assert!(
                matches!(ours.stop_reason, Some(StopReason::Saturated)),
                "{text}"
            );
            assert_eq!((best(&ours).0, best(&theirs).0), (size, size), "{text}");
            let class = theirs.egraph.lookup_expr(&best(&ours).1);
            assert_eq!(class, Some(theirs.egraph.find(theirs.roots[0])), "{text}");
        }
    }
}
