//! The four problems modulo associativity and commutativity. `peers/*.maude` have them for Maude.

use termatch::{Bag, Rewrite, Shared, Term, rules, term};

/// A problem's name, its size and result in the Maude program, and its solver.
pub type Problem = (&'static str, u64, u64, fn(u64) -> u64);

/// All four.
pub const PROBLEMS: [Problem; 4] = [
    ("poly", 7, 330, poly),
    ("ring", 14, 16_383, ring),
    ("sort", 400, 1, sort),
    ("table", 10_000, 10, table),
];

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

struct Expand;
rules! { impl Rewrite<Poly> for Expand {
    Add(Scaled(n, x), Scaled(k, x), rest*) => Add(Scaled({ n + k }, x), rest*),
    Mul(Scaled(n, x), Scaled(k, y)) => Scaled({ n * k }, Monomial(x, y)),
    Mul(Add(x, y), z) => Add(Mul(x, z), Mul(y, z)),
    Mul(t @ Scaled(..), Add(y, z)) => Add(Mul(t, y), Mul(t, z)),
    Pow(x, 1) => x,
    Pow(x, n @ 2..) => Mul(x, Pow(x, { n - 1 })),
}}

/// The number of terms in a power of a sum of five variables.
pub fn poly(power: u64) -> u64 {
    let terms = (0..5).map(|n| term!(Poly: Scaled(1, Var(n))));
    rules! { match Expand.normalize(term!(Poly: Pow(Add(terms*), power))): Poly { Add(terms*) => terms.len() as u64, _ => 1 } }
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
