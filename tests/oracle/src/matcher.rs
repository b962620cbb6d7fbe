//! Matching by trying every way to share out every list, and checking guards, negations and repetitions afterwards.

use std::collections::{BTreeMap, BTreeSet};

use crate::pattern::{Kind, Pattern};
use crate::tree::{Tree, is_associative, is_commutative, sort};

/// The text of each variable's value.
pub type Assignment = BTreeMap<String, String>;

#[derive(Clone)]
enum Value {
    Term(Tree),
    /// The operands, and whether their order counts.
    Run(Vec<Tree>, bool),
}

type Values = BTreeMap<String, Value>;

/// An operand and its path. Equivalent unordered operands have one path.
type Placed = (Tree, String);

/// A condition that is judged when all variables have their values.
#[derive(Clone)]
enum Check<'a> {
    Not(&'a Pattern, Tree),
    Repeats(&'a Pattern, String, Vec<Placed>),
    Guard(&'a [String]),
}

/// One way to lay a pattern over a term.
#[derive(Clone, Default)]
struct Way<'a> {
    occurrences: Vec<(&'a str, Value, String)>,
    checks: Vec<Check<'a>>,
}

/// The assignment of each distinct placement of the variables.
pub fn matches(pattern: &Pattern, subject: &Tree) -> Vec<Assignment> {
    let kinds = pattern.variables();
    let mut placements = BTreeSet::new();
    let assignment = |way: Way<'_>| {
        let values = solve(&way, &Values::new())?;
        let mut placement: Vec<String> = way
            .occurrences
            .iter()
            .map(|(name, _, path)| format!("{name}@{path}"))
            .collect();
        placement.sort();
        let text = |(name, kind): (&String, &Kind)| {
            (
                name.clone(),
                values
                    .get(name)
                    .map_or("none".into(), |value| show(value, *kind)),
            )
        };
        placements
            .insert(placement)
            .then(|| kinds.iter().map(text).collect())
    };
    term(pattern, &(subject.canonical(), String::new()))
        .into_iter()
        .filter_map(assignment)
        .collect()
}

fn show(value: &Value, kind: Kind) -> String {
    match value {
        Value::Term(tree) => tree.to_string(),
        Value::Run(trees, _) => {
            let mut texts: Vec<String> = trees.iter().map(Tree::to_string).collect();
            if kind == Kind::Unordered {
                texts.sort();
            }
            format!("[{}]", texts.join(", "))
        }
    }
}

/// The value of each variable, unless two occurrences of one differ.
fn agree(way: &Way<'_>, outer: &Values) -> Option<Values> {
    let mut values = outer.clone();
    for (name, value, _) in &way.occurrences {
        let known = values
            .entry((*name).into())
            .or_insert_with(|| value.clone());
        let kind = if matches!((&*known, value), (Value::Run(_, true), Value::Run(_, true))) {
            Kind::Ordered
        } else {
            Kind::Unordered
        };
        if show(known, kind) != show(value, kind) {
            return None;
        }
        if matches!(value, Value::Run(_, true)) {
            *known = value.clone();
        }
    }
    Some(values)
}

fn solve(way: &Way<'_>, outer: &Values) -> Option<Values> {
    let values: Values = agree(way, outer)?;
    let holds = |ways: Vec<Way<'_>>| ways.iter().any(|way| solve(way, &values).is_some());
    let passes = |check: &Check<'_>| match check {
        Check::Not(pattern, tree) => !holds(term(pattern, &(tree.clone(), String::new()))),
        Check::Repeats(unit, head, operands) => {
            let mut reached = vec![0];
            for end in 1..=operands.len() {
                let is_reached = reached
                    .iter()
                    .any(|&start| holds(item(unit, head, &operands[start..end], "", false)));
                reached.extend(is_reached.then_some(end));
            }
            reached.contains(&operands.len())
        }
        Check::Guard(names) => {
            match names
                .iter()
                .map(|name| show(&values[name], Kind::Term))
                .collect::<Vec<_>>()[..]
            {
                [ref only] => Tree::parse(only).size() < 3,
                ref pair => pair[0] < pair[1],
            }
        }
    };
    way.checks.iter().all(passes).then(|| values.clone())
}

fn product<'a>(left: &[Way<'a>], right: &[Way<'a>]) -> Vec<Way<'a>> {
    let both = |a: &Way<'a>, b: &Way<'a>| Way {
        occurrences: [&a.occurrences[..], &b.occurrences].concat(),
        checks: [&a.checks[..], &b.checks].concat(),
    };
    left.iter()
        .flat_map(|a| right.iter().map(move |b| both(a, b)))
        .collect()
}

fn binding<'a>(name: &'a str, value: Value, path: &str) -> Vec<Way<'a>> {
    vec![Way {
        occurrences: vec![(name, value, path.into())],
        checks: Vec::new(),
    }]
}

fn checking(check: Check<'_>) -> Vec<Way<'_>> {
    vec![Way {
        occurrences: Vec::new(),
        checks: vec![check],
    }]
}

fn operands((tree, path): &Placed) -> Vec<Placed> {
    let leader = |at: usize| {
        tree.operands
            .iter()
            .position(|other| is_commutative(&tree.head) && *other == tree.operands[at])
            .unwrap_or(at)
    };
    tree.operands
        .iter()
        .enumerate()
        .map(|(at, operand)| (operand.clone(), format!("{path}.{}", leader(at))))
        .collect()
}

fn term<'a>(pattern: &'a Pattern, placed: &Placed) -> Vec<Way<'a>> {
    let (tree, path) = placed;
    match pattern {
        Pattern::Any => vec![Way::default()],
        Pattern::Variable(name) => binding(name, Value::Term(tree.clone()), path),
        Pattern::At(name, inner) => product(
            &binding(name, Value::Term(tree.clone()), path),
            &term(inner, placed),
        ),
        Pattern::Node(head, parts) => {
            let parts = Pattern::flat(head, parts);
            match (
                *head == tree.head,
                parts.iter().any(|part| part.has_default()),
            ) {
                (true, _) => list(&parts, head, &operands(placed), path),
                (false, true) => list(&parts, head, std::slice::from_ref(placed), path),
                (false, false) => Vec::new(),
            }
        }
        Pattern::Or(cases) => cases.iter().flat_map(|case| term(case, placed)).collect(),
        Pattern::Alone(node) if let Pattern::Node(head, parts) = &**node => list(
            &Pattern::flat(head, parts),
            head,
            std::slice::from_ref(placed),
            path,
        ),
        Pattern::Not(inner) => checking(Check::Not(inner, tree.clone())),
        Pattern::Deep(inner) => {
            let mut ways: Vec<Way<'_>> = Vec::new();
            if sort(&tree.head) == 0 {
                ways = term(inner, placed);
            }
            for (at, operand) in tree.searched_operands().iter().enumerate() {
                ways.extend(term(pattern, &(operand.clone(), format!("{path}.{at}"))));
            }
            ways
        }
        Pattern::One(inner) => term(inner, placed),
        Pattern::Guard(inner, names) => {
            product(&term(inner, placed), &checking(Check::Guard(names)))
        }
        other => panic!("{other:?} stands outside a list"),
    }
}

/// `at` tells where in an ordered list the operands begin.
fn list<'a>(parts: &[&'a Pattern], head: &str, operands: &[Placed], at: &str) -> Vec<Way<'a>> {
    list_after(&[Way::default()], parts, head, operands, at)
}

/// Goes on from the `earlier` ways. Those whose variables disagree are dropped at once, or a long list would
/// take more time and memory than a test has.
fn list_after<'a>(
    earlier: &[Way<'a>],
    parts: &[&'a Pattern],
    head: &str,
    operands: &[Placed],
    at: &str,
) -> Vec<Way<'a>> {
    let Some((first, later)) = parts.split_first() else {
        return if operands.is_empty() {
            earlier.to_vec()
        } else {
            Vec::new()
        };
    };
    let is_prefix = |mask: &usize| is_commutative(head) || mask & (mask + 1) == 0;
    let share = |mask: usize| {
        let side = |bit: usize| {
            operands
                .iter()
                .enumerate()
                .filter(|(rank, _)| mask >> rank & 1 == bit)
                .map(|(_, operand)| operand.clone())
                .collect::<Vec<_>>()
        };
        let mut ways: Vec<Way<'a>> = product(earlier, &item(first, head, &side(1), at, true));
        ways.retain(|way| agree(way, &Values::new()).is_some());
        let next = format!(
            "{at}{}",
            if is_commutative(head) {
                String::new()
            } else {
                "+".repeat(mask.count_ones() as usize)
            }
        );
        if ways.is_empty() {
            ways
        } else {
            list_after(&ways, later, head, &side(0), &next)
        }
    };
    (0..1 << operands.len())
        .filter(is_prefix)
        .filter(|mask| {
            mask.count_ones() == 1 || !matches!(first, Pattern::Node(..) | Pattern::One(_))
        })
        .filter(|mask| !later.is_empty() || mask + 1 == 1 << operands.len())
        .flat_map(share)
        .collect()
}

/// The ways in which `pattern` takes exactly these operands.
fn item<'a>(
    pattern: &'a Pattern,
    head: &str,
    operands: &[Placed],
    at: &str,
    is_bare: bool,
) -> Vec<Way<'a>> {
    let trees: Vec<Tree> = operands.iter().map(|operand| operand.0.clone()).collect();
    let path = format!(
        "{at}{:?}",
        operands
            .iter()
            .map(|operand| &operand.1)
            .collect::<Vec<_>>()
    );
    let run = Value::Run(trees.clone(), !is_commutative(head));
    let several = is_bare && is_associative(head) && operands.len() > 1;
    match (pattern, operands) {
        (Pattern::Any, _) if several => vec![Way::default()],
        (Pattern::Variable(name) | Pattern::Default(name, _), _) if several => {
            binding(name, Value::Term(Tree::new(head, trees)), &path)
        }
        (Pattern::Default(name, value), []) => {
            let path = format!("default {value}");
            binding(name, Value::Term(value.canonical()), &path)
        }
        (Pattern::Default(name, _), [(only, path)]) => {
            binding(name, Value::Term(only.clone()), path)
        }
        (Pattern::Repeat(_, least), _) if operands.len() < *least => Vec::new(),
        (Pattern::Repeat(unit, _), _) => match &**unit {
            Pattern::Variable(name) => binding(name, run, &path),
            unit => checking(Check::Repeats(unit, head.into(), operands.to_vec())),
        },
        (Pattern::Optional(_), []) => vec![Way::default()],
        (Pattern::Optional(inner), _) => item(inner, head, operands, at, false),
        (Pattern::Seq(parts), _) => list(&Pattern::flat(head, parts), head, operands, at),
        (Pattern::Guard(inner, names), _) => product(
            &item(inner, head, operands, at, is_bare),
            &checking(Check::Guard(names)),
        ),
        (Pattern::At(name, inner), _) if inner.is_sequence() => product(
            &binding(name, run, &path),
            &item(inner, head, operands, at, false),
        ),
        (Pattern::Or(cases), _) if pattern.is_sequence() => cases
            .iter()
            .flat_map(|case| item(case, head, operands, at, false))
            .collect(),
        (_, [only]) => term(pattern, only),
        _ => Vec::new(),
    }
}
