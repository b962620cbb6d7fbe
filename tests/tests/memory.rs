//! Safe programs that lean on the `unsafe` code. CI runs this under valgrind, with the pool off.

use std::borrow::Borrow;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use termatch::{Bag, EGraph, Rewrite, Seq, Shared, Term, rules, term};

/// The sum of the bytes that borrowers have read as they were dropped.
static READ: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, PartialEq)]
struct Borrower<'a>(&'a str);

impl Drop for Borrower<'_> {
    fn drop(&mut self) {
        assert_eq!(self.0, "lent");
        READ.fetch_add(self.0.len(), Ordering::Relaxed);
    }
}

type Loan<'a> = Shared<(Lender<'static>, Borrower<'a>)>;

#[derive(Term, Clone)]
enum Lender<'a> {
    Begin,
    Stale,
    End,
    Owner(String),
    #[term(variadic)]
    #[allow(clippy::type_complexity)]
    Loans(
        Vec<(
            Shared<(Lender<'a>, Borrower<'a>)>,
            Shared<(Lender<'a>, Borrower<'a>)>,
        )>,
    ),
}

fn lend(text: &str) -> (Loan<'_>, Loan<'_>) {
    let loan = Shared::new((Lender::Stale, Borrower(text)));
    (loan.clone(), loan)
}

#[test]
fn nothing_that_borrows_from_a_clause_outlives_it() {
    struct Rules;
    rules! { impl<'a> Rewrite<Lender<'a>> for Rules {
        Stale => End,
        Begin where Owner(owned) = Owner("lent") if let Some(text) = owned.get(..)
            where Loans(loans = { lend(text) }) = Loans()
            where (_, _) = loans => End,
    }}
    assert!(matches!(Rules.normalize(Lender::Begin), Lender::End));
    assert!(READ.load(Ordering::Relaxed) > 0);
}

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum T {
    Name(String),
    Panic,
    Wrap(Shared<T>),
    Pair(Shared<T>, Shared<T>),
    List(Seq<T>),
    Set(Bag<T>),
}

struct Unwrap;
rules! { impl Rewrite<T> for Unwrap {
    Wrap(x) => x,
    Panic => { std::panic::resume_unwind(Box::new(())) },
}}

fn graph(leaf: T) -> T {
    let below = Shared::new(leaf);
    let pair = T::Pair(below.clone(), below);
    T::Set([T::List([pair.clone(), pair.clone()].into()), pair].into())
}

#[test]
fn threads_rewrite_one_graph() {
    let subject = graph(term!(T: Wrap(Name("a"))));
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                assert_eq!(
                    Unwrap.normalize(subject.clone()),
                    graph(term!(T: Name("a")))
                )
            });
        }
    });
    assert_eq!(subject, graph(term!(T: Wrap(Name("a")))));
}

#[test]
fn a_panic_frees_what_was_remembered() {
    let kept = graph(term!(T: Wrap(Name("a"))));
    let subject = T::Pair(kept.clone().into(), T::Panic.into());
    assert!(catch_unwind(AssertUnwindSafe(|| Unwrap.normalize(subject))).is_err());
    assert_eq!(kept, graph(term!(T: Wrap(Name("a")))));
}

#[test]
fn a_deep_term_is_rewritten_and_freed_on_other_stacks() {
    let chain = (0..20_000).fold(term!(T: Name("a")), |below, _| T::Wrap(below.into()));
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(|| Unwrap.normalize(chain));
    assert_eq!(thread.unwrap().join().unwrap(), term!(T: Name("a")));
}

#[derive(Term, Clone)]
#[term(id = String)]
enum Route {
    Stop(usize),
    Turn(String),
}

struct Visitor<'a>(&'a str);

impl Drop for Visitor<'_> {
    fn drop(&mut self) {
        assert_eq!(self.0, "lent");
    }
}

/// It computes the nodes of each class, and reads the class again when that iterator is dropped.
struct Roads;

impl EGraph<Route> for Roads {
    type Id = String;

    fn nodes(&self, class: &String) -> impl Iterator<Item = impl Borrow<Route>> {
        let borrower = Visitor(class);
        (0..3).map(move |number| match number {
            0 => Route::Turn(borrower.0.to_owned()),
            _ => Route::Stop(number + std::hint::black_box(&borrower).0.len()),
        })
    }
}

#[test]
fn a_search_drops_its_iterators_before_the_nodes_that_they_borrow() {
    let root = String::from("lent");
    let search =
        || rules! { all root: Route in Roads { #![rules(egraph)] Turn(Turn(Stop(n))) => *n } };
    assert_eq!(Vec::from_iter(search()), [5, 6]);
    assert_eq!(search().next(), Some(5));
}
