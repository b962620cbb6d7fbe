//! Which constructors share a function.

use std::collections::BTreeMap;

use super::checked::Checked;
use crate::model::{Body, FamilyRef, Rule};

/// The variants that a rule may apply at. One past the last stands for those that are not listed.
pub fn heads(family: &FamilyRef, rule: &Rule) -> Vec<usize> {
    rule.pattern
        .heads()
        .below(family.variants.len() + usize::from(family.is_open))
        .collect()
}

/// Variants go together if one rule applies at both, so that it is emitted once, or if each can
/// lead to the other by tail calls, so that those take no stack.
pub fn partition<'a>(
    block: &'a Checked<'_>,
    family: &FamilyRef,
) -> Vec<(Vec<usize>, Vec<&'a Rule>)> {
    let mut edges = vec![Vec::new(); family.variants.len() + 1];
    for rule in &block.resolved.set.rules {
        let heads = heads(family, rule);
        let Body::Template(template) = &rule.body else {
            continue;
        };
        let tails = std::iter::once(template)
            .chain(block.built.get(&rule.number))
            .filter_map(|template| Some(template.head()?.1));
        for (at, &head) in heads.iter().enumerate() {
            edges[head].extend(tails.clone().chain([heads[(at + 1) % heads.len()]]));
        }
    }
    let component = components(&edges);
    let mut groups = BTreeMap::<usize, (Vec<usize>, Vec<&Rule>)>::new();
    for variant in (0..edges.len()).filter(|&variant| !edges[variant].is_empty()) {
        groups
            .entry(component[variant])
            .or_default()
            .0
            .push(variant);
    }
    for rule in &block.resolved.set.rules {
        if let Some(group) = heads(family, rule)
            .first()
            .and_then(|&head| groups.get_mut(&component[head]))
        {
            group.1.push(rule);
        }
    }
    groups.into_values().collect()
}

/// For each node, a node that stands for its strongly connected component. This is Kosaraju's algorithm.
pub fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut finished = Vec::new();
    let mut is_seen = vec![false; edges.len()];
    let mut pending: Vec<(usize, bool)> = (0..edges.len()).map(|node| (node, false)).collect();
    while let Some((node, is_leaving)) = pending.pop() {
        if is_leaving {
            finished.push(node);
        } else if !std::mem::replace(&mut is_seen[node], true) {
            pending.push((node, true));
            pending.extend(edges[node].iter().map(|&next| (next, false)));
        }
    }
    let mut reversed = vec![Vec::new(); edges.len()];
    edges
        .iter()
        .enumerate()
        .for_each(|(from, all)| all.iter().for_each(|&to| reversed[to].push(from)));
    let mut component = vec![usize::MAX; edges.len()];
    for &leader in finished.iter().rev() {
        let mut pending = vec![leader];
        while let Some(node) = pending.pop() {
            if component[node] == usize::MAX {
                component[node] = leader;
                pending.extend(&reversed[node]);
            }
        }
    }
    component
}
