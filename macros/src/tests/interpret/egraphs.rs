//! Checks `all` in a random e-graph against the oracle.

use std::collections::BTreeSet;

use oracle::Pattern;
use oracle::egraph::{Classes, EGraph};
use oracle::random::Rng;

use super::data::Data;
use super::failure::{Checked, ensure};
use super::program::Declarations;
use super::search::every_match;
use crate::model::FamilyRef;
use crate::plan::Program;

const NODE: &str = "#[term(id = Id)] enum T { A, B, G(Id), P(Id, Id), #[term(commutative)] Pc(Id, Id), #[term(commutative)] Fc(Vec<Id>) }";

const HEADS: [(&str, usize); 7] = [
    ("A", 0),
    ("B", 0),
    ("G", 1),
    ("P", 2),
    ("Pc", 2),
    ("Fc", 2),
    ("Fc", 3),
];

fn pattern(rng: &mut Rng, depth: usize) -> String {
    let variable = rng.choice(["x", "y", "z"]).unwrap();
    match rng.usize(if depth == 2 { 4 } else { 0 }..if depth == 0 { 4 } else { 10 }) {
        0..3 => variable.into(),
        3 => rng.choice(["A", "B", "_"]).unwrap().into(),
        4 => format!("({variable} @ G({}))", pattern(rng, depth - 1)),
        5 => format!("(G({variable}) | Pc({variable}, _))"),
        _ => {
            let (head, count) = HEADS[rng.usize(2..HEADS.len())];
            let operands: Vec<_> = (0..count).map(|_| pattern(rng, depth - 1)).collect();
            format!("{head}({})", operands.join(", "))
        }
    }
}

/// Each node has only earlier classes as its operands.
fn graph(rng: &mut Rng) -> EGraph {
    let mut classes = Vec::new();
    for class in 0..6 {
        let node = |_| {
            let (head, count) = HEADS[rng.usize(..if class == 0 { 2 } else { HEADS.len() })];
            (
                head.to_owned(),
                (0..count).map(|_| rng.usize(..class)).collect(),
            )
        };
        classes.push((0..3).map(node).collect());
    }
    EGraph(classes)
}

fn classes(graph: &EGraph, family: &FamilyRef) -> Vec<Data> {
    let mut classes: Vec<Data> = Vec::new();
    for (number, nodes) in graph.0.iter().enumerate() {
        let node = |(head, operands): &(String, Vec<usize>)| {
            let operands = operands
                .iter()
                .map(|&class| classes[class].clone())
                .collect();
            let variant = family
                .variants
                .iter()
                .position(|own| own.name == *head)
                .unwrap();
            Data::Node(
                family.clone(),
                variant,
                if head == "Fc" {
                    vec![Data::List(operands)]
                } else {
                    operands
                },
            )
        };
        classes.push(Data::Class(number, nodes.iter().map(node).collect()));
    }
    classes
}

/// Such a case is small as it is, so its failure shows the block and the graph.
pub fn check(seed: u64) -> Checked {
    let rng = &mut Rng::with_seed(seed);
    let texts: Vec<_> = (0..3).map(|_| pattern(rng, 2)).collect();
    let patterns: Vec<_> = texts.iter().map(|text| Pattern::parse(text)).collect();
    let rule = |(text, pattern): (&String, &Pattern)| {
        format!(
            "{text} => [{}],",
            Vec::from_iter(pattern.variables().into_keys()).join(", ")
        )
    };
    let rules: String = texts.iter().zip(&patterns).map(rule).collect();
    let block = format!(
        "all class: T in graph {{ #![rules(egraph)] #![allow(unreachable_patterns)] {rules} }}"
    );
    let program = match Declarations::new(&[NODE.into()]).compile(&[], &block) {
        Ok(program) => program,
        Err(errors) => return super::refused(&errors),
    };
    let Program::Every(every) = &program.plan.program else {
        unreachable!()
    };
    let graph = graph(rng);
    for (number, class) in classes(&graph, &program.types.families()[0])
        .iter()
        .enumerate()
    {
        let mut found = vec![BTreeSet::new(); patterns.len()];
        for own in every_match(&program, &every.search, class) {
            let class_of = |(name, value): (String, super::search::Captured)| {
                (name, value.term().to_tree(false).head.parse().unwrap())
            };
            found[own.arm.rule]
                .insert(own.variables.into_iter().map(class_of).collect::<Classes>());
        }
        let expected: Vec<_> = patterns
            .iter()
            .map(|pattern| graph.matches(pattern, number))
            .collect();
        ensure(
            found == expected,
            "all gives each match in an e-graph",
            || {
                format!(
                    "{block} at class {number} of {graph:?}: found {found:?}, expected {expected:?}"
                )
            },
        )?;
    }
    Ok(())
}
