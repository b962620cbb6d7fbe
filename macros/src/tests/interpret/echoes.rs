//! Rules whose templates build again, in another order or nearly so, what their patterns have matched.

use oracle::random::Rng;
use oracle::system::Rule;

use super::case::{pick, simple_rule};

/// A subterm of a pattern, a template that is equivalent to it, and one that is not.
const ECHOES: [[&str; 3]; 7] = [
    ["Pc(x, A)", "Pc(A, x)", "Pc(B, x)"],
    ["Pc(G(x), y)", "Pc(y, G(x))", "Pc(x, G(y))"],
    ["P(x, Pc(x, y))", "P(x, Pc(y, x))", "P(y, Pc(x, y))"],
    ["Fc(x, y, A)", "Fc(A, y, x)", "Fc(y, x)"],
    ["Pc(Pc(x, B), y)", "Pc(y, Pc(B, x))", "Pc(x, Pc(y, B))"],
    ["Pc(x, x)", "Pc(x, x)", "P(x, x)"],
    ["Pc(x, y = A)", "Pc(y, x)", "Pc(x, x)"],
];

/// Where the subterm may stand in its pattern. With a default, it may be the redex itself.
const PLACES: [&str; 7] = [
    "G(#)",
    "G(#)",
    "Pc(#, B)",
    "P(_, #)",
    "Fac(#, ..)",
    "Pc(#, z = D)",
    "G(#) if small(x)",
];

/// A rule with an echo, and one that applies to what is only nearly an echo.
pub fn echoing_rules(rng: &mut Rng) -> [Rule; 2] {
    let [matched, same, other] = pick(rng, &ECHOES);
    let pattern = pick(rng, &PLACES).replace('#', matched);
    let built = pick(rng, &[same, same, other]);
    let template = pick(rng, &["#", "#", "P(#, D)", "Fc(D, #)"]).replace('#', built);
    [
        simple_rule(pattern, template),
        simple_rule(other.into(), "C".into()),
    ]
}
