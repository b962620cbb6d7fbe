//! The function-like macros. Each hands `$crate` to the compiler, so that emitted code finds this
//! crate under any name.

/// Compiles a block of rules: a `match`, an iterator over `all` matches, or an `impl Rewrite`.
///
/// ```
/// use termatch::{Term, rules, term};
///
/// #[derive(Term, Clone, Debug)]
/// enum Expr {
///     Num(i64),
///     Neg(Box<Expr>),
///     #[term(associative, commutative)]
///     Add(Vec<Expr>),
/// }
///
/// let e = term!(Expr: Add(Neg(Num(2)), Num(1), Num(2)));
///
/// let cancels = rules! { match e: Expr {
///     Add(x, Neg(x), ..) => true,
///     _ => false,
/// }};
/// assert!(cancels);
///
/// let numbers = rules! { all e: Expr { Add(Num(n), ..) => *n } };
/// assert_eq!(numbers.sum::<i64>(), 3);
/// ```
#[macro_export]
macro_rules! rules {
    ($($block:tt)*) => { $crate::__rt::expand! { rules $crate { $($block)* } } };
}

/// Builds a term from a template, and supplies its pointers and lists.
///
/// A variable is moved at its last use if it is owned, and cloned otherwise. `xs*` splices in the
/// items of `xs`, and `{ expr }` is Rust.
///
/// ```
/// use termatch::{Term, term};
///
/// #[derive(Term, Clone, Debug, PartialEq)]
/// enum Expr {
///     Num(i64),
///     #[term(associative)]
///     Add(Vec<Expr>),
/// }
///
/// let x = term!(Expr: Add(Num(1), Num({ 1 + 1 })));
/// assert_eq!(term!(Expr: Add(x, x)), term!(Expr: Add(Num(1), Num(2), Num(1), Num(2))));
/// ```
#[macro_export]
macro_rules! term {
    ($($template:tt)*) => { $crate::__rt::expand! { term $crate { $($template)* } } };
}

/// Takes what [`rules!`] takes, and gives a [`Report`](crate::Report) on its automaton.
///
/// The subject, the guards and the bodies are not compiled.
///
/// ```
/// let report = termatch::explain! { match _: (bool, bool) {
///     (_, true) => 1,
///     (true, false) => 2,
///     (false, false) => 3,
/// }};
/// assert_eq!(report.states(), 2);
/// assert!(report.is_sequential());
/// ```
#[macro_export]
macro_rules! explain {
    ($($block:tt)*) => { $crate::__rt::expand! { explain $crate { $($block)* } } };
}

/// Brings an enum or a struct of another crate into scope for patterns.
///
/// `..` stands for the variants or fields left out. A declaration that disagrees with the real type
/// does not compile.
///
/// ```
/// use std::net::{Ipv4Addr, Ipv6Addr};
///
/// termatch::signature! {
///     enum IpAddr in std::net { V4(Ipv4Addr), V6(Ipv6Addr) }
/// }
///
/// let address = IpAddr::from([127, 0, 0, 1]);
/// assert!(termatch::rules! { match address: IpAddr {
///     V4(ip) => ip.is_loopback(),
///     V6(_) => false,
/// }});
/// ```
#[macro_export]
macro_rules! signature {
    ($($declarations:tt)*) => { $crate::__rt::expand! { signature $crate { $($declarations)* } } };
}

/// Gives names to patterns, so that rules can use them as `name!(..)`.
///
/// A name is imported with `use`. An argument is a pattern for what its parameter binds. A parameter that
/// the body does not bind is an input, which is given as `{ expr }`.
///
/// ```
/// use termatch::{Term, is_match, pattern, term};
///
/// #[derive(Term)]
/// enum Expr {
///     Num(i64),
///     #[term(commutative)]
///     Mul(Box<Expr>, Box<Expr>),
/// }
///
/// fn exact_log2(n: i64) -> Option<u32> {
///     n.checked_ilog2().filter(|k| 1 << k == n)
/// }
///
/// pattern! {
///     power_of_two(k): Expr = Num(n) where Some(k): Option<u32> = { exact_log2(*n) };
///     shift(x, k): Expr = Mul(x, power_of_two!(k));
/// }
///
/// assert!(is_match!(term!(Expr: Mul(Num(8), Num(5))): Expr, shift!(Num(5), 3)));
/// ```
#[macro_export]
macro_rules! pattern {
    ($($patterns:tt)*) => { $crate::__rt::expand! { pattern $crate { $($patterns)* } } };
}

/// Whether a subject matches a pattern: `is_match!(SUBJECT: TYPE, PATTERN [if guard])`.
///
/// ```
/// assert!(termatch::is_match!([1, 2, 1]: [u8], [.., x, _, x, ..] if *x < 2));
/// ```
#[macro_export]
macro_rules! is_match {
    ($($question:tt)*) => { $crate::__rt::expand! { is_match $crate { $($question)* } } };
}

/// Takes what [`is_match!`] takes, and gives a [`Why`](crate::Why) that tells where a match fails.
///
/// Its guards may run several times.
///
/// ```
/// use termatch::{Term, term, why};
///
/// #[derive(Term, Debug)]
/// enum Expr {
///     Num(i64),
///     Neg(Box<Expr>),
/// }
///
/// let why = why!(term!(Expr: Neg(Num(1))): Expr, Neg(Neg(_)));
/// assert!(!why.is_match());
/// assert_eq!(why.to_string(), "at [0]: expected `Neg(_)`, found `Num(1)`");
/// ```
#[macro_export]
macro_rules! why {
    ($($question:tt)*) => { $crate::__rt::expand! { why $crate { $($question)* } } };
}
