//! How time grows when the subject is ten times as large.

use std::hint::black_box;

use termatch::{Bag, Term, rules};
use termatch_benches::ac;
use termatch_benches::measure::{figure, race, row, table, time};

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
}
