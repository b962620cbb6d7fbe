//! Named patterns across modules and crates, under other names, and from macros.

use termatch::{is_match, term};

use crate::expr::Expr as Term;

mod library {
    use termatch::{Term, pattern};

    use crate::expr::Expr;

    const MAGIC: i64 = 42;

    fn is_even(n: i64) -> bool {
        n % 2 == 0
    }

    pub fn doubled(n: i64) -> i64 {
        2 * n
    }

    #[derive(Term)]
    enum Sign {
        Negative,
        Other(i64),
    }

    fn sign(n: i64) -> Sign {
        if n < 0 {
            Sign::Negative
        } else {
            Sign::Other(n)
        }
    }

    fn total(terms: &[Expr]) -> usize {
        terms.len()
    }

    pattern! {
        even(n): Expr = Expr::Num(n) if is_even(*n);
        pub even_power(n): Expr = Pow(_, even!(n));
        pub magic(): Expr = Num(MAGIC | { MAGIC + 1 });
        pub twice(k): Expr = Num(n) if *n == doubled(k);
        pub near(k: i64): Expr = Num(n) if is_even(*n - k);
        pub arity(count): Expr = Call(_, [all*]) where count: usize = { total(all) };
        pub(super) signed(): Expr = Num(n) where true: bool = { termatch::is_match!(sign(*n): Sign, Negative | Other(0)) };
    }
}

#[test]
fn the_code_of_a_pattern_sees_the_items_where_it_is_declared() {
    use self::library::{even_power as renamed, magic};
    fn is_even(_: i64) -> bool {
        false
    }
    assert!(is_match!(term!(Term: Pow(Var("x"), Num(4))): Term, renamed!(n) if !is_even(*n)));
    assert!(!is_match!(term!(Term: Pow(Var("x"), Num(3))): Term, renamed!(_)));
    assert!(is_match!(Term::Num(42): Term, magic!()) && is_match!(Term::Num(43): Term, magic!()));
    assert!(is_match!(Term::Num(6): Term, library::twice!({ 3 })));
    assert!(is_match!(Term::Num(6): Term, library::near!({ 4 })));
    assert!(is_match!(term!(Term: Call("f", [Num(1)])): Term, library::arity!(1)));
    assert!(is_match!(Term::Num(-6): Term, library::signed!()));
}

#[test]
fn a_pattern_of_another_crate_brings_its_types_along() {
    use termatch_tests::patterns::{Instruction, shift};
    let instruction = termatch_tests::patterns::example();
    assert!(is_match!(instruction: Instruction, shift!(3)));
    assert!(!is_match!(instruction: Instruction, shift!(2)));
}

macro_rules! constants {
    ($($name:ident = $value:literal),*) => {
        termatch::pattern! { $($name(): Term = Num(n) if *n == $value;)* }
    };
}
constants!(seven = 7, eight = 8);

macro_rules! negates {
    ($subject:expr, $name:ident) => {
        is_match!($subject: Term, Pow(n, Neg($name!())) if *n != Term::Num(0))
    };
}

#[test]
fn macros_declare_and_use_patterns() {
    let e = term!(Term: Pow(Num(1), Neg(Num(7))));
    assert!(negates!(e, seven) && !negates!(e, eight));
}
