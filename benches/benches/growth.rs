//! How time grows when the subject is ten times as large.

use std::hint::black_box;

use termatch::{Apply, Bag, Pass, Rewrite, Term, rules};
use termatch_benches::ac;
use termatch_benches::measure::{best_of, figure, once, race, row, table, time};

#[derive(Term, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum T {
    Entry(u64, u64),
    Neg(Box<T>),
    #[term(associative, commutative)]
    Sorted(Bag<T>),
    #[term(associative, commutative)]
    Unsorted(Vec<T>),
}

fn entries(count: u64, seed: u64) -> Vec<T> {
    let mut entries: Vec<T> = (0..count).map(|key| T::Entry(key, 0)).collect();
    fastrand::Rng::with_seed(seed).shuffle(&mut entries);
    entries
}

/// `prepare` gives the work for a size, and how many operations that is.
fn grow<W: FnMut()>(name: &str, prepare: impl Fn(u64) -> (W, u64)) {
    let [(mut small, few), (mut large, many)] = [10_000, 100_000].map(prepare);
    let [small, large] = race([&mut small, &mut large]);
    let small = small / few as f64;
    let large = large / many as f64;
    row(&[name, &time(small), &time(large), &figure(large / small)]);
}

/// Declares a type whose `Or` has these `fields`, and the rule that removes its repeated operands.
macro_rules! predicates {
    ($module:ident, ($($fields:tt)*), $or:expr) => {
        mod $module {
            use super::*;

            #[derive(Term, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
            pub enum P {
                False,
                Test(u64),
                #[term(associative, commutative)]
                Or($($fields)*),
            }

            struct Merge;

            rules! { impl Rewrite<P> for Merge { Or(one x, one x, rest*) => Or(x, rest*) } }

            pub fn run(name: &str) {
                let or: fn(Vec<P>) -> P = $or;
                let subject = |count: u64| {
                    let mut rng = fastrand::Rng::with_seed(1);
                    or((0..count).map(|_| P::Test(rng.u64(..DISTINCT))).collect())
                };
                let merged = or((0..DISTINCT).map(P::Test).collect());
                let ways: [(&str, fn(P) -> P); 2] = [
                    ("normalize", |p| Merge.normalize(p)),
                    ("apply", |mut p| {
                        Merge.apply(&mut p, Pass::Normalize);
                        p
                    }),
                ];
                for (way, merge) in ways {
                    let [small, large] = [10_000, 100_000].map(|count| {
                        let (seconds, result) = best_of(|| {
                            let subject = subject(count);
                            once(|| merge(subject))
                        });
                        assert!(result.equivalent(&merged));
                        seconds
                    });
                    let work = format!("merging repeats in {name}, by `{way}`");
                    row(&[&work, &time(small), &time(large), &figure(large / small)]);
                }
            }
        }
    };
}

/// How many different operands a predicate has.
const DISTINCT: u64 = 20;

predicates!(boxes, (Box<P>, Box<P>), |operands| {
    let pair = |left: P, right: P| P::Or(left.into(), right.into());
    operands.into_iter().reduce(pair).unwrap_or(P::False)
});
predicates!(vec, (Vec<P>), P::Or);
predicates!(bag, (Bag<P>), |operands| P::Or(operands.into()));

fn main() {
    table(
        "Growth",
        &["work", "10,000 operands", "100,000", "times as long"],
    );
    grow("a match by key in a `Bag`", |count| {
        let set = T::Sorted(entries(count, 1).into());
        let find = move |key: u64| rules! { match set: T { Sorted(Entry({ key }, value), ..) => *value, _ => 1 } };
        (
            move || {
                assert_eq!(
                    (0..1_000)
                        .map(|step| find(black_box(step * 7_919 % count)))
                        .sum::<u64>(),
                    0
                )
            },
            1_000,
        )
    });
    grow("a step that replaces an operand of a `Bag`", |count| {
        (move || assert_eq!(ac::table(count), 10), 11 * count)
    });
    grow("no equal pair in an unsorted `Vec`", |count| {
        let list = T::Unsorted(entries(count, 1));
        (
            move || assert!(rules! { match list: T { Unsorted(x, x, ..) => false, _ => true } }),
            1,
        )
    });
    grow("no `x` beside `Neg(x)` in an unsorted `Vec`", |count| {
        let list = T::Unsorted(
            entries(count, 1)
                .into_iter()
                .map(|entry| T::Neg(entry.into()))
                .collect(),
        );
        (
            move || {
                assert!(rules! { match list: T { Unsorted(x, Neg(x), ..) => false, _ => true } })
            },
            1,
        )
    });
    grow("`equivalent` on two unsorted `Vec`s", |count| {
        let [a, b] = [1, 2].map(|seed| T::Unsorted(entries(count, seed)));
        (move || assert!(a.equivalent(&b)), 1)
    });
    boxes::run("two `Box`es");
    vec::run("a `Vec`");
    bag::run("a `Bag`");
}
