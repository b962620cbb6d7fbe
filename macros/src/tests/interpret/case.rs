//! One case: some types, rules and subjects.

use oracle::random::Rng;
use oracle::system::Rule;
use oracle::{Kind, Pattern, Tree};

/// How a term holds its operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Holder {
    Box,
    Rc,
    Shared,
    Id,
}

/// The features of the types, which are chosen apart from each other.
#[derive(Clone, Copy, Debug)]
pub struct Types {
    pub holder: Holder,
    /// Whether there is no associative symbol at all.
    pub is_free: bool,
    /// Whether the associative symbols have two fields, and no list.
    pub has_pairs: bool,
    /// Whether `Fac` and `Fbc` are one variant under two labels.
    pub has_labels: bool,
    pub has_wrappers: bool,
    /// Whether there are two more types.
    pub has_sorts: bool,
    /// Whether the field of the second type is marked `through`.
    pub is_through: bool,
    /// Whether the sets of a team have no common key for the third type. Each then makes its own pass there, so it has no rules.
    pub is_private: bool,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub types: Types,
    pub rules: Vec<Rule>,
    pub subjects: Vec<Tree>,
    /// Decides all else: where subjects have wrappers, how rules are spelt, and how they are dealt out among sets.
    pub seed: u64,
}

/// Patterns, each with a special case of it that names a wrapper. The oracle knows no wrappers. But a rule with both as
/// its alternatives has no match that the first alone has not.
pub const UNWRAPPING: [(&str, &str); 9] = [
    ("Fa(x, A)", "Fa(W(x), A)"),
    ("Fa(G(y), x)", "Fa(G(y), W(x))"),
    ("Fa(x, B, y)", "Fa(W(W(x)), B, W(y))"),
    ("Fac(x, B)", "Fac(W(x), B)"),
    ("Fac(x, G(y))", "Fac(W(x), G(W(y)))"),
    ("Fac(x, P(y, A))", "Fac(x, W(P(y, A)))"),
    ("G(Fa(x, C))", "G(W(Fa(W(x), C)))"),
    ("P(x, G(y))", "P(W(x), W(G(y)))"),
    ("Pc(x, A)", "Pc(W(x), A)"),
];

/// Whether `rule` looks to any depth. The oracle then goes into the second type, so its field must be marked `through`.
pub fn searches(rule: &Rule) -> bool {
    rule.pattern.contains("deep") || rule.filling.is_some()
}

/// The variables of `pattern` that are one term each.
pub fn term_variables(pattern: &str) -> Vec<String> {
    let variables = Pattern::parse(pattern).variables().into_iter();
    variables
        .filter(|own| own.1 == Kind::Term)
        .map(|own| own.0)
        .collect()
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// A rule without a context and without a clause.
pub fn simple_rule(pattern: String, template: String) -> Rule {
    Rule {
        pattern,
        filling: None,
        clause: None,
        template,
    }
}
