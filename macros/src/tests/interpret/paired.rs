//! Cases in the manner of a simplifier: many rules with one root, on commutative pairs, with repeated variables and guards.

use oracle::Tree;
use oracle::random::{self, Rng};
use oracle::system::Rule;

use super::case::{Case, Holder, Types, term_variables};

/// The case for a `seed`. Its types have no associative symbol.
pub fn case(seed: u64) -> Case {
    let rng = &mut Rng::with_seed(seed);
    let types = Types {
        holder: rng
            .choice([
                Holder::Box,
                Holder::Box,
                Holder::Box,
                Holder::Rc,
                Holder::Id,
            ])
            .unwrap(),
        is_free: true,
        has_pairs: false,
        has_labels: false,
        has_wrappers: rng.usize(..6) == 0,
        has_sorts: false,
        is_through: false,
        is_private: false,
    };
    let root = rng.choice(["Pc", "Pc", "P"]).unwrap();
    let rules: Vec<_> = (0..rng.usize(4..12)).map(|_| rule(rng, root)).collect();
    let subjects = (0..8)
        .map(|_| subject(rng, &rules))
        .filter(random::is_small)
        .collect();
    Case {
        types,
        rules,
        subjects,
        seed,
    }
}

fn rule(rng: &mut Rng, usual_root: &str) -> Rule {
    let leaves = ["x", "x", "y", "z", "A", "B"];
    let root = if rng.usize(..6) == 0 {
        rng.choice(["P", "Pc"]).unwrap()
    } else {
        usual_root
    };
    let mut pattern = format!(
        "{root}({}, {})",
        term(rng, &leaves, 2),
        term(rng, &leaves, 1)
    );
    let variables = term_variables(&pattern);
    let leaves: Vec<_> = variables.iter().map(String::as_str).chain(["C"]).collect();
    let mut clause = None;
    if let Some((first, second)) = rng.choice(&variables).zip(rng.choice(&variables)) {
        match rng.usize(..8) {
            0 | 1 => pattern += &format!(" if small({first})"),
            2 if first != second => pattern += &format!(" if before({first}, {second})"),
            3 => pattern = pattern.replacen(first, &format!("({first} if small({first}))"), 1),
            4 if rng.usize(..3) == 0 => clause = Some(("G(w1)".into(), first.clone())),
            _ => {}
        }
    }
    Rule {
        pattern,
        filling: None,
        clause,
        template: term(rng, &leaves, 1),
    }
}

fn term(rng: &mut Rng, leaves: &[&str], depth: usize) -> String {
    match if depth == 0 { 0 } else { rng.usize(..6) } {
        0 | 1 => rng.choice(leaves).unwrap().to_string(),
        2 => format!("G({})", term(rng, leaves, depth - 1)),
        head => {
            let head = if head == 3 { "P" } else { "Pc" };
            format!(
                "{head}({}, {})",
                term(rng, leaves, depth - 1),
                term(rng, leaves, depth - 1)
            )
        }
    }
}

/// An instance of one of the `rules`, with some pairs in the other order. Few values make other rules match too.
fn subject(rng: &mut Rng, rules: &[Rule]) -> Tree {
    let mut text = rng.choice(rules).unwrap().pattern.clone();
    for name in ["x", "y", "z"] {
        text = text.replace(&format!("({name} if small({name}))"), name);
    }
    text.truncate(text.find(" if ").unwrap_or(text.len()));
    for name in ["x", "y", "z"] {
        let depth = rng.usize(..2);
        text = text.replace(name, &term(rng, &["A", "B", "G(A)"], depth));
    }
    let mut tree = Tree::parse(&text);
    shuffle(rng, &mut tree);
    if rng.bool() {
        tree
    } else {
        Tree::new("G", vec![tree])
    }
}

fn shuffle(rng: &mut Rng, tree: &mut Tree) {
    if tree.head == "Pc" {
        rng.shuffle(&mut tree.operands);
    }
    tree.operands
        .iter_mut()
        .for_each(|operand| shuffle(rng, operand));
}
