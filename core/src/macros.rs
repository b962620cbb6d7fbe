//! The function-like macros. Each hands `$crate` to the compiler, so that emitted code finds this
//! crate under any name.

/// Compiles a block of rules: a `match`, an iterator over `all` matches, an `impl Rewrite` or an
/// `impl Apply`.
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
///
/// # Grammar
///
/// Square brackets mark what is optional, and `…` what may repeat.
///
/// ```text
/// match SUBJECT: TYPE [in ARENA]      { [OPTIONS] PATTERN [CLAUSE]… => EXPR, … }
/// all [move] SUBJECT: TYPE [in ARENA] { [OPTIONS] PATTERN [CLAUSE]… => EXPR, … }
/// impl Rewrite<TYPE> for SET          { [OPTIONS] [name:] PATTERN [CLAUSE]… => TEMPLATE, … } …
/// impl Apply<[ID as] TYPE> for SET    { [OPTIONS] [type Error = E;] the same rules } …
///
/// OPTIONS    #![rules(OPTION, …)]
/// CLAUSE     if EXPR                           a guard, which may use `let` and `&&`
///            where PATTERN = TEMPLATE          matches the template's normal form; only in an impl
///            where PATTERN: TYPE = { EXPR }    matches the value of Rust code
///            where PATTERN: TYPE in { EXPR }   matches each item of an iterator in turn
/// ```
///
/// A name with a capital is a constructor, and any other is a variable. Beside Rust's own patterns, there are these:
///
/// | pattern | matches |
/// |---|---|
/// | `x` again | a value equivalent to the first `x` |
/// | `{ expr }` | the value of a Rust expression |
/// | `!p` | what `p` does not |
/// | `p if expr` | `p`, if the guard holds |
/// | `deep p`, `c[p]` | a term that holds a match of `p`; `c` is what stands around the match |
/// | `name!(p, ..)` | a named [`pattern!`](crate::pattern) |
/// | `xs*`, `xs+`, `..` | any number of operands, or at least one |
/// | `p*`, `p+`, `p?`, `seq(p, q)` | repeated, optional and consecutive operands |
/// | `one x` | exactly one operand, where a bare `x` under an associative symbol may take several |
/// | `x = TEMPLATE` | an operand, or else none, and then `x` is the template's value |
///
/// A template is made of constructors, literals, variables, `xs*` to splice a sequence in, and `{ expr }` for Rust.
/// [Language](crate::manual::language) defines each form, and [Rewriting](crate::manual::rewriting) the impls.
///
/// # Options
///
/// | option | effect |
/// |---|---|
/// | `strategy = innermost`, `outermost` or `lazy` | The [order](crate::manual::rewriting#strategies) in which an impl rewrites. The default is `innermost`. |
/// | `order = most_specific` | A rule goes before those that are strictly more general. |
/// | `scan = left_to_right` | Positions are inspected in preorder. The default, `adaptive`, takes the best one in each state. |
/// | `collapse = always` | A symbol with a default also takes an application of itself as its one operand. |
/// | `equal_operands = distinct` | `all` yields for each of several equivalent operands. |
/// | `egraph` | The subject is a class of an [`EGraph`](crate::EGraph). |
/// | `diagnose` | The rule set gets a method `why`, which tells why its rules do not fire. |
/// | `analyze_templates = false` | No step of a template is made at compile time. |
/// | `explain = "path"` | Writes a [report](crate::manual::report) to `path.md` and `path.dot`. |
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
