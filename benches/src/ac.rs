//! The four problems modulo associativity and commutativity. `peers/*.maude` have them for Maude.

use oracle::Tree;
use termatch::{Bag, Rewrite, Shared, Term, rules, term};

/// A problem's name, its size in the Maude program, a summary of its result, and its solver.
pub type Problem = (&'static str, u64, u64, fn(u64) -> u64);

/// All four.
pub const PROBLEMS: [Problem; 4] = [
    ("poly", 7, 330, poly),
    ("ring", 14, 16_383, ring),
    ("sort", 400, 1, sort),
    ("table", 10_000, 10, table),
];

/// The whole result of a problem whose summary says little, as Maude writes it.
pub fn whole_result(name: &str, size: u64) -> Option<Tree> {
    match name {
        "poly" => Some(in_order(expanded(size).to_tree())),
        "sort" => Some(Sort.normalize(List::Fill(size)).to_tree()),
        _ => None,
    }
}

/// `tree` with the operands of its sums and monomials sorted.
pub fn in_order(mut tree: Tree) -> Tree {
    tree.operands = tree.operands.into_iter().map(in_order).collect();
    if matches!(&*tree.head, "add" | "mon") {
        tree.operands.sort();
    }
    tree
}

fn number(value: u64) -> Tree {
    Tree::new(&value.to_string(), Vec::new())
}

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Poly {
    Var(u64),
    Scaled(u64, Shared<Poly>),
    #[term(associative, commutative)]
    Monomial(Bag<Poly>),
    #[term(associative, commutative)]
    Add(Bag<Poly>),
    Mul(Shared<Poly>, Shared<Poly>),
    Pow(Shared<Poly>, u64),
}

impl Poly {
    fn to_tree(&self) -> Tree {
        match self {
            Self::Var(name) => Tree::new("v", vec![number(*name)]),
            Self::Scaled(factor, term) => Tree::new("t", vec![number(*factor), term.to_tree()]),
            Self::Monomial(factors) => {
                Tree::new("mon", factors.iter().map(Self::to_tree).collect())
            }
            Self::Add(terms) => Tree::new("add", terms.iter().map(Self::to_tree).collect()),
            Self::Mul(left, right) => Tree::new("mul", vec![left.to_tree(), right.to_tree()]),
            Self::Pow(base, power) => Tree::new("pow", vec![base.to_tree(), number(*power)]),
        }
    }
}

struct Expand;
rules! { impl Rewrite<Poly> for Expand {
    Add(Scaled(n, x), Scaled(k, x), rest*) => Add(Scaled({ n + k }, x), rest*),
    Mul(Scaled(n, x), Scaled(k, y)) => Scaled({ n * k }, Monomial(x, y)),
    Mul(Add(x, y), z) => Add(Mul(x, z), Mul(y, z)),
    Mul(t @ Scaled(..), Add(y, z)) => Add(Mul(t, y), Mul(t, z)),
    Pow(x, 1) => x,
    Pow(x, n @ 2..) => Mul(x, Pow(x, { n - 1 })),
}}

fn expanded(power: u64) -> Poly {
    let terms = (0..5).map(|n| term!(Poly: Scaled(1, Var(n))));
    Expand.normalize(term!(Poly: Pow(Add(terms*), power)))
}

/// The number of terms in a power of a sum of five variables.
pub fn poly(power: u64) -> u64 {
    rules! { match expanded(power): Poly { Add(terms*) => terms.len() as u64, _ => 1 } }
}

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Ring {
    True,
    False,
    Var(u64),
    #[term(associative, commutative, identity = True)]
    And(Bag<Ring>),
    #[term(associative, commutative, identity = False)]
    Xor(Bag<Ring>),
    Or(Shared<Ring>, Shared<Ring>),
    Any(u64),
}

struct Zhegalkin;
rules! { impl Rewrite<Ring> for Zhegalkin {
    And(True, rest*) => And(rest*),
    And(False, _) => False,
    And(x, x, rest*) => And(x, rest*),
    And(Xor(y, z), x) => Xor(And(x, y), And(x, z)),
    Xor(False, rest*) => Xor(rest*),
    Xor(x, x, rest*) => Xor(False, rest*),
    Or(x, y) => Xor(And(x, y), x, y),
    Any(0) => False,
    Any(n) => Or(Var({ n - 1 }), Any({ n - 1 })),
}}

/// The number of monomials in the Boolean-ring form of a disjunction.
pub fn ring(variables: u64) -> u64 {
    rules! { match Zhegalkin.normalize(Ring::Any(variables)): Ring { Xor(terms*) => terms.len() as u64, _ => 1 } }
}

#[derive(Term, Clone, Debug, PartialEq)]
enum List {
    Num(u64),
    #[term(associative)]
    Cat(Vec<List>),
    Fill(u64),
}

impl List {
    fn to_tree(&self) -> Tree {
        match self {
            Self::Num(value) => Tree::new("n", vec![number(*value)]),
            Self::Cat(items) => Tree::new("cat", items.iter().map(Self::to_tree).collect()),
            Self::Fill(count) => Tree::new("fill", vec![number(*count)]),
        }
    }
}

struct Sort;
rules! { impl Rewrite<List> for Sort {
    Cat(before*, Num(n), Num(k), after*) if n > k => Cat(before*, Num(k), Num(n), after*),
    Fill(1) => Num(173),
    Fill(n @ 2..) => Cat(Num({ 173 * n % 401 }), Fill({ n - 1 })),
}}

/// The first of some numbers, after sorting them by swapping neighbours.
pub fn sort(count: u64) -> u64 {
    rules! { match Sort.normalize(List::Fill(count)): List { Cat(Num(n), ..) | Num(n) => *n, _ => 0 } }
}

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Table {
    Entry(u64, u64),
    #[term(associative, commutative)]
    Set(Bag<Table>),
    Fill(u64),
    Bump(u64, Shared<Table>),
    Run(u64, Shared<Table>),
}

struct Update {
    keys: u64,
}
rules! { impl Rewrite<Table> for Update {
    Fill(1) => Entry(0, 0),
    Fill(n @ 2..) => Set(Entry({ n - 1 }, 0), Fill({ n - 1 })),
    Bump(key, Set(Entry(key, value), rest)) => Set(Entry(key, { value + 1 }), rest),
    Run(0, table) => table,
    Run(n, table) => Run({ n - 1 }, Bump({ (n - 1) * 7919 % self.keys }, table)),
}}

/// The value at one key, after ten updates for each key of a table.
pub fn table(keys: u64) -> u64 {
    let table = Update { keys }.normalize(term!(Table: Run({ 10 * keys }, Fill(keys))));
    rules! { match table: Table { Set(Entry(42, value), ..) => *value, _ => 0 } }
}
