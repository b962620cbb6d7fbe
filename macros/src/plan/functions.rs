//! Which constructors share a function.
//!
//! Variants go together if one rule applies at both, so that it is emitted once, or if each can lead to the other
//! by tail calls, so that those take no stack. `Even(Next(n)) => Odd(n)` and `Odd(Next(n)) => Even(n)` become one
//! loop.

use std::collections::BTreeMap;

use super::templates::Templates;
use crate::model::{FamilyRef, Rule, Template};

/// The rules of one function.
pub(super) struct Group<'r> {
    /// The number of their impl.
    pub owner: usize,
    pub variants: Vec<usize>,
    pub rules: Vec<&'r Rule>,
}

/// The variants that a rule may apply at. One past the last stands for those that are not listed.
pub(super) fn heads(family: &FamilyRef, rule: &Rule) -> Vec<usize> {
    rule.pattern.heads().below(head_count(family)).collect()
}

/// The listed variants, and one for all others if there are any.
pub(super) fn head_count(family: &FamilyRef) -> usize {
    family.variants.len() + usize::from(family.is_open)
}

/// The functions for the `rules` of the impl `owner`.
pub(super) fn groups<'r>(
    owner: usize,
    family: &FamilyRef,
    rules: &'r [Rule],
    shortcuts: &Templates,
) -> Vec<Group<'r>> {
    let mut edges: Vec<Vec<usize>> = vec![Vec::new(); family.variants.len() + 1];
    for rule in rules {
        let heads: Vec<usize> = heads(family, rule);
        let templates = rule
            .template()
            .into_iter()
            .chain(shortcuts.get(&rule.number));
        let tails: Vec<usize> = templates
            .filter_map(Template::head)
            .map(|head| head.1)
            .collect();
        for (at, &head) in heads.iter().enumerate() {
            edges[head].extend(&tails);
            // A ring holds the heads of one rule together.
            edges[head].push(heads[(at + 1) % heads.len()]);
        }
    }
    let component: Vec<usize> = components(&edges);
    let mut groups: BTreeMap<usize, Group<'r>> = BTreeMap::new();
    for variant in (0..edges.len()).filter(|&variant| !edges[variant].is_empty()) {
        let group: &mut Group<'r> = groups.entry(component[variant]).or_insert(Group {
            owner,
            variants: Vec::new(),
            rules: Vec::new(),
        });
        group.variants.push(variant);
    }
    for rule in rules {
        if let Some(&head) = heads(family, rule).first()
            && let Some(group) = groups.get_mut(&component[head])
        {
            group.rules.push(rule);
        }
    }
    groups.into_values().collect()
}

/// For each node, a node that stands for its strongly connected component. This is Kosaraju's algorithm.
fn components(edges: &[Vec<usize>]) -> Vec<usize> {
    let mut finished: Vec<usize> = Vec::new();
    let mut is_seen: Vec<bool> = vec![false; edges.len()];
    let mut pending: Vec<(usize, bool)> = (0..edges.len()).map(|node| (node, false)).collect();
    while let Some((node, is_leaving)) = pending.pop() {
        if is_leaving {
            finished.push(node);
        } else if !is_seen[node] {
            is_seen[node] = true;
            pending.push((node, true));
            pending.extend(edges[node].iter().map(|&next| (next, false)));
        }
    }
    let mut reversed: Vec<Vec<usize>> = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        for &to in targets {
            reversed[to].push(from);
        }
    }
    let mut component: Vec<usize> = vec![usize::MAX; edges.len()];
    for &leader in finished.iter().rev() {
        let mut pending: Vec<usize> = vec![leader];
        while let Some(node) = pending.pop() {
            if component[node] == usize::MAX {
                component[node] = leader;
                pending.extend(&reversed[node]);
            }
        }
    }
    component
}
