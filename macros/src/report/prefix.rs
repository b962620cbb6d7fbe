//! What is known of the subject along each path of an automaton, written as a pattern.

use super::words::Words;
use crate::automaton::places::{Domain, Goal, Op, PlaceId, TermOp};
use crate::automaton::{Node, NodeId};
use crate::check::write_variant;
use crate::model::Values;

/// The most paths that are followed. A small DAG can have exponentially many.
const PATHS: usize = 500;

#[derive(Default)]
pub struct Prefixes {
    /// A rule, the subjects for which one path chooses it, and that path's other conditions.
    pub chosen: Vec<(usize, String, Vec<String>)>,
    /// Each prefix, with the position that is inspected next.
    pub strict: Vec<String>,
    pub is_cut: bool,
}

#[derive(Clone, Default)]
struct Path {
    known: Vec<(PlaceId, Values)>,
    conditions: Vec<String>,
}

impl Prefixes {
    pub fn new(words: &Words<'_>) -> Self {
        let automaton = words.automaton;
        let mut prefixes = Self::default();
        let mut pending: Vec<(NodeId, Path)> = vec![(automaton.root, Path::default())];
        for _ in 0..4 * PATHS {
            let Some((node, mut path)) = pending.pop() else {
                break;
            };
            match &automaton.graph[node] {
                Node::Fail => {}
                Node::Accept(line) => prefixes.chosen.push((
                    automaton.lines[*line].rule,
                    path.write(words, None),
                    path.conditions,
                )),
                Node::Switch(place, cases) => {
                    let is_positional = automaton.places.ancestors(*place).all(|place| {
                        matches!(
                            automaton.places[place].op,
                            Op::Term(TermOp::Subject | TermOp::Field { .. } | TermOp::Deref(_))
                        )
                    });
                    prefixes.strict.extend(
                        is_positional
                            .then(|| path.write(words, Some(*place)))
                            .filter(|prefix| !prefixes.strict.contains(prefix)),
                    );
                    for (values, next) in cases.iter().rev() {
                        let mut path = path.clone();
                        path.known.push((*place, values.clone()));
                        path.conditions.extend(
                            (!is_positional).then(|| words.goal(&Goal::Is(*place, values.clone()))),
                        );
                        pending.push((*next, path));
                    }
                }
                Node::Step(goal, next) => {
                    path.conditions.extend(
                        matches!(goal, Goal::Test(_) | Goal::Try(_) | Goal::Clause(_))
                            .then(|| words.goal(goal)),
                    );
                    pending.push((*next, path));
                }
                Node::Best(_, next) => pending.push((*next, path)),
                Node::Mark { .. } => {}
                Node::Marking(net, marked) => {
                    pending.extend(marked.iter().rev().map(|own| (own.1, path.clone())));
                    pending.push((*net, path));
                }
                Node::Sequence(parts) => {
                    let first = (parts[0], path.clone());
                    let note = String::from("no earlier rule matches");
                    path.conditions
                        .extend(Some(note).filter(|note| !path.conditions.contains(note)));
                    pending.extend(
                        parts[1..]
                            .iter()
                            .rev()
                            .map(|&part| (part, path.clone()))
                            .chain([first]),
                    );
                }
            }
        }
        prefixes.is_cut = !pending.is_empty();
        prefixes.chosen.sort_by_key(|entry| entry.0);
        prefixes
    }
}

impl Path {
    fn write(&self, words: &Words<'_>, next: Option<PlaceId>) -> String {
        words
            .automaton
            .places
            .find(&Op::Term(TermOp::Subject))
            .map_or("_".into(), |subject| self.write_at(words, subject, next))
    }

    fn write_at(&self, words: &Words<'_>, pointer: PlaceId, next: Option<PlaceId>) -> String {
        let places = &words.automaton.places;
        let place = places
            .find(&Op::Term(TermOp::Deref(pointer)))
            .unwrap_or(pointer);
        if next == Some(place) {
            return "•".into();
        }
        let known = self
            .known
            .iter()
            .rfind(|known| known.0 == place)
            .map(|known| &known.1);
        let (family, variant) = match (&places[place].domain, known) {
            (Some(Domain::Variants(family)), None) if family.is_product() => (family, 0),
            (Some(Domain::Variants(family)), Some(values))
                if let Some(variant) = values
                    .only()
                    .filter(|&variant| variant < family.variants.len() as u128) =>
            {
                (family, variant as usize)
            }
            (_, known) => return known.map_or("_".into(), |values| words.values(place, values)),
        };
        let field = |index: usize| {
            places.find(&Op::Term(TermOp::Field {
                of: place,
                family: family.clone(),
                variant,
                index,
            }))
        };
        let fields = (0..family.variants[variant].fields.len()).map(|index| {
            field(index).map_or("_".into(), |field| self.write_at(words, field, next))
        });
        write_variant(family, variant, &fields.collect::<Vec<_>>())
    }
}
