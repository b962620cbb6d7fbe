//! The rules of the `peephole` example, beside the same rules written by hand.

use termatch::Rewrite;
use termatch_benches::measure::{figure, once, row, table, time};
use termatch_examples::Expr::{self, Binary, Const, Input, Not};
use termatch_examples::Op::{self, Amp, Bar, Caret, LessLess, Minus, Plus, Star};
use termatch_examples::Peephole;

/// Equality without spans, and in either order where the operator allows.
fn same(a: &Expr, b: &Expr) -> bool {
    match (a, b) {
        (Const(a), Const(b)) => a == b,
        (Input(a), Input(b)) => a == b,
        (Not(a), Not(b)) => same(a, b),
        (
            Binary { op, lhs, rhs, .. },
            Binary {
                op: other,
                lhs: left,
                rhs: right,
                ..
            },
        ) if op == other => {
            same(lhs, left) && same(rhs, right)
                || !matches!(op, Minus | LessLess) && same(lhs, right) && same(rhs, left)
        }
        _ => false,
    }
}

fn operands(e: &Expr, wanted: Op) -> Option<(&Expr, &Expr)> {
    if let Binary { op, lhs, rhs, .. } = e
        && *op == wanted
    {
        Some((lhs, rhs))
    } else {
        None
    }
}

fn take(e: Expr, is_left: bool) -> Expr {
    match e {
        Binary { lhs, rhs, .. } => *if is_left { lhs } else { rhs },
        Not(inner) => *inner,
        other => other,
    }
}

fn not(inner: Box<Expr>) -> Expr {
    match *inner {
        Const(a) => Const(!a),
        Not(x) => *x,
        _ => Not(inner),
    }
}

fn binary(op: Op, lhs: Box<Expr>, rhs: Box<Expr>, span: (u32, u32)) -> Expr {
    if let (Const(a), Const(b)) = (&*lhs, &*rhs) {
        return Const(op.apply(*a, *b));
    }
    /// Tries one rule on both orders of the operands. Its result has them by value.
    macro_rules! either_way {
        ($x:ident, $y:ident, [$($condition:tt)*] => $result:expr) => {
            either_way!($x = lhs, $y = rhs, [$($condition)*] => $result);
            either_way!($x = rhs, $y = lhs, [$($condition)*] => $result);
        };
        ($x:ident = $a:ident, $y:ident = $b:ident, [$($condition:tt)*] => $result:expr) => {{
            #![allow(unused_variables)]
            let $x = &*$a;
            let $y = &*$b;
            if $($condition)* {
                let $x = $a;
                let $y = $b;
                return $result;
            }
        }};
    }
    match op {
        Plus => {
            either_way!(x, y, [let Const(0) = y] => *x);
            either_way!(x, y, [let Not(inner) = y && same(x, inner)] => Const(u32::MAX));
            either_way!(x, y, [let Some((_, b)) = operands(x, Minus) && same(b, y)] => take(*x, true));
        }
        Minus if same(&lhs, &rhs) => return Const(0),
        Minus => {
            if let Some((a, b)) = operands(&lhs, Plus)
                && let is_right = same(b, &rhs)
                && (is_right || same(a, &rhs))
            {
                return take(*lhs, is_right);
            }
        }
        Star => {
            either_way!(x, y, [let Const(0) = y] => Const(0));
            either_way!(x, y, [let Const(1) = y] => *x);
            either_way!(x, y, [let Const(n) = *y && n.is_power_of_two()] => binary(LessLess, x, Const(n.ilog2()).into(), (0, 0)));
        }
        Amp => {
            either_way!(x, y, [let Const(0) = y] => Const(0));
            either_way!(x = lhs, y = rhs, [same(x, y)] => *x);
            either_way!(x, y, [let Some((a, b)) = operands(y, Bar) && (same(x, a) || same(x, b))] => *x);
            either_way!(x = lhs, y = rhs, [let (Not(_), Not(_)) = (x, y)] => not(binary(Bar, take(*x, true).into(), take(*y, true).into(), (0, 0)).into()));
        }
        Bar => {
            either_way!(x, y, [let Const(0) = y] => *x);
            either_way!(x, y, [let Some((a, b)) = operands(y, Amp) && (same(x, a) || same(x, b))] => *x);
        }
        Caret => {
            either_way!(x = lhs, y = rhs, [same(x, y)] => Const(0));
            either_way!(x, y, [let Some((a, b)) = operands(y, Caret) && let is_left = same(x, a) && (is_left || same(x, b))] => take(*y, !is_left));
            either_way!(x, y, [let Some(((a, b), (c, d))) = operands(x, Amp).zip(operands(y, Bar)) && (same(a, c) && same(b, d) || same(a, d) && same(b, c))] => {
                if let Binary { lhs, rhs, .. } = *x { binary(Caret, lhs, rhs, (0, 0)) } else { *x }
            });
        }
        LessLess => {}
    }
    Binary { op, lhs, rhs, span }
}

fn by_hand(e: Expr) -> Expr {
    let inside = |mut operand: Box<Expr>| {
        *operand = by_hand(*operand);
        operand
    };
    match e {
        Not(inner) => not(inside(inner)),
        Binary { op, lhs, rhs, span } => binary(op, inside(lhs), inside(rhs), span),
        leaf => leaf,
    }
}

fn main() {
    const COUNT: usize = 2_000;
    let run = |optimize: fn(Expr) -> Expr| {
        let mut rng = fastrand::Rng::with_seed(6);
        let subjects: Vec<Expr> = (0..COUNT)
            .map(|_| Expr::random(6, &mut |bound| rng.usize(..bound)))
            .collect();
        once(|| subjects.into_iter().map(optimize).collect::<Vec<_>>())
    };
    let sides: [fn(Expr) -> Expr; 2] = [|e| Peephole.normalize(e), by_hand];
    let [ours, theirs] = sides.map(|side| run(side).1);
    assert!(
        ours.iter().zip(&theirs).all(|(a, b)| same(a, b)),
        "the rules by hand give other results"
    );

    // The sides take turns, since the state of the heap weighs on both.
    let rounds = (0..200).map(|_| sides.map(|side| run(side).0 / COUNT as f64));
    let [ours, theirs] = rounds.fold([f64::INFINITY; 2], |[a, b], [c, d]| [a.min(c), b.min(d)]);
    table(
        "Peephole rules, for one expression",
        &["termatch", "by hand", "our time over its"],
    );
    row(&[&time(ours), &time(theirs), &figure(ours / theirs)]);
}
