//! Nodes that are computed on demand.

use std::borrow::Borrow;
use std::cell::{Cell, Ref, RefCell};

use termatch::{Apply, Arena, ArenaMut, Pass, Term, rules, term};

/// It is not `Clone`.
#[derive(Term)]
#[term(id = u64)]
enum Number {
    Prime(#[term(label)] u64),
    #[term(associative, commutative)]
    Product(Vec<u64>),
}

/// Each number is the product of its least factor and the rest.
#[derive(Default)]
struct Factors(Cell<usize>);

impl Arena<Number> for Factors {
    type Id = u64;

    const IS_INTERNED: bool = true;

    fn node(&self, id: &u64) -> impl Borrow<Number> {
        self.0.set(self.0.get() + 1);
        let least = (2..*id).find(|factor| id.is_multiple_of(*factor));
        least.map_or(Number::Prime(*id), |least| {
            Number::Product(vec![least, id / least])
        })
    }
}

#[test]
fn each_view_is_computed_once_and_only_if_it_is_asked_for() {
    let factors = Factors::default();
    let number = 2 * 2 * 3 * 5 * 5 * 7;
    let mut squares = rules! { all number: Number in factors { Product(one p, p, rest*) => (*p, rest.iter().product::<u64>()) } };
    assert_eq!(factors.0.get(), 0);
    assert_eq!(squares.next(), Some((2, 525)));
    let moved = Box::new(squares);
    assert_eq!(moved.collect::<Vec<_>>(), [(5, 84)]);
    assert_eq!(factors.0.get(), 9);
}

#[derive(Term, Clone, Debug, PartialEq)]
#[term(id = String)]
enum File {
    Text(u8),
    Link(String),
}

struct Folder(RefCell<Vec<File>>);

impl Arena<File> for Folder {
    type Id = String;

    fn node(&self, id: &String) -> impl Borrow<File> {
        struct Guard<'a>(Ref<'a, File>);
        impl Borrow<File> for Guard<'_> {
            fn borrow(&self) -> &File {
                &self.0
            }
        }
        Guard(Ref::map(self.0.borrow(), |files| {
            &files[id.parse::<usize>().unwrap()]
        }))
    }
}

impl ArenaMut<File> for Folder {
    fn add(&mut self, node: File) -> String {
        self.0.get_mut().push(node);
        (self.0.get_mut().len() - 1).to_string()
    }
}

rules! { impl Apply<String as File> for Folder { Link(x @ Link(_)) => x } }

#[test]
fn a_view_may_be_a_guard_and_an_id_need_not_be_copy() {
    let mut folder = Folder(RefCell::default());
    let mut id = term!(File in folder: Link(Link(Link(Text(7)))));
    folder.apply(&mut id, Pass::Normalize);
    let byte = rules! { match id: File in folder {
        Link(Text(byte)) => {
            folder.0.borrow_mut().clear();
            *byte
        }
        _ => 0,
    }};
    assert_eq!(byte, 7);
}

#[derive(Term, Clone, Copy)]
#[term(id = usize)]
enum Gate {
    Input(#[term(label)] char),
    #[term(commutative)]
    And(usize, usize),
}

/// Its nodes may change while a search has stopped.
struct Circuit([Cell<Gate>; 3]);

impl Arena<Gate> for Circuit {
    type Id = usize;

    fn node(&self, id: &usize) -> impl Borrow<Gate> {
        self.0[*id].get()
    }
}

#[test]
fn a_search_goes_on_through_the_views_that_it_has_seen() {
    let circuit = Circuit([Gate::Input('a'), Gate::Input('b'), Gate::And(0, 1)].map(Cell::new));
    let root = 2;
    let pairs = || rules! { all root: Gate in circuit { And(Input(a), Input(b)) => (*a, *b) } };

    let mut all = Vec::new();
    pairs().for_each(|pair| all.push(pair));
    assert_eq!(all, [('a', 'b'), ('b', 'a')]);

    let mut stopped = pairs();
    assert_eq!(stopped.next(), Some(('a', 'b')));
    circuit.0[2].set(Gate::And(0, 0));
    stopped.for_each(|pair| all.push(pair));
    assert_eq!(all[2..], [('b', 'a')]);
}
