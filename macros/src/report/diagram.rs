//! An automaton as labelled boxes and arrows, in DOT and in Mermaid.

use std::collections::HashMap;
use std::fmt::Write;

use super::words::Words;
use crate::automaton::places::Goal;
use crate::automaton::{Node, NodeId};
use crate::model::Values;

struct State {
    name: String,
    label: String,
    is_test: bool,
    /// Each outcome, and the number of the state that it leads to.
    edges: Vec<(String, usize)>,
}

pub struct Diagram {
    states: Vec<State>,
}

struct Drawer<'a> {
    words: &'a Words<'a>,
    states: Vec<State>,
    /// The state for a node, given where its failure leads.
    numbers: HashMap<(NodeId, Option<usize>), usize>,
    ends: HashMap<String, usize>,
}

impl Diagram {
    pub fn new(words: &Words<'_>) -> Self {
        let mut drawer = Drawer {
            words,
            states: Vec::new(),
            numbers: HashMap::new(),
            ends: HashMap::new(),
        };
        let root = drawer.draw(words.automaton.root, None);

        // Numbers the tests in the order in which a reader meets them.
        let mut order = vec![root];
        let mut numbers = HashMap::from([(root, 0)]);
        let mut next = 0;
        while let Some(&state) = order.get(next) {
            for &(_, target) in &drawer.states[state].edges {
                numbers.entry(target).or_insert_with(|| {
                    order.push(target);
                    order.len() - 1
                });
            }
            next += 1;
        }
        let mut tests = 0..;
        let state = |old: &usize| {
            let State {
                label,
                is_test,
                edges,
                ..
            } = &drawer.states[*old];
            let name = if *is_test {
                format!("s{}", tests.next().unwrap_or_default())
            } else {
                label.clone()
            };
            State {
                name,
                label: label.clone(),
                is_test: *is_test,
                edges: edges
                    .iter()
                    .map(|(outcome, target)| (outcome.clone(), numbers[target]))
                    .collect(),
            }
        };
        Self {
            states: order.iter().map(state).collect(),
        }
    }

    /// Each state, what it inspects, an outcome, and where that leads.
    pub fn transitions(&self) -> impl Iterator<Item = (&str, &str, &str, &str)> {
        self.states.iter().flat_map(|state| {
            state.edges.iter().map(|(outcome, next)| {
                (
                    &*state.name,
                    &*state.label,
                    &**outcome,
                    &*self.states[*next].name,
                )
            })
        })
    }
}

impl Drawer<'_> {
    fn add(&mut self, label: String, is_test: bool, edges: Vec<(String, usize)>) -> usize {
        self.states.push(State {
            name: String::new(),
            label,
            is_test,
            edges,
        });
        self.states.len() - 1
    }

    fn end(&mut self, label: String) -> usize {
        let known = self.ends.get(&label).copied();
        let state = known.unwrap_or_else(|| self.add(label.clone(), false, Vec::new()));
        *self.ends.entry(label).or_insert(state)
    }

    fn draw(&mut self, node: NodeId, failure: Option<usize>) -> usize {
        if let Some(&state) = self.numbers.get(&(node, failure)) {
            return state;
        }
        let words = self.words;
        let automaton = self.words.automaton;
        let state = match &automaton.graph[node] {
            Node::Fail => failure.unwrap_or_else(|| self.end("no match".into())),
            Node::Accept(line)
                if words.finds_every_match()
                    && let Some(next) = failure =>
            {
                self.add(
                    words.rule(automaton.lines[*line].rule),
                    false,
                    vec![("then".into(), next)],
                )
            }
            Node::Accept(line) => self.end(words.rule(automaton.lines[*line].rule)),
            Node::Best(_, inner) | Node::Step(Goal::Let(_), inner) => self.draw(*inner, failure),
            Node::Mark { line, .. } => {
                let label: String = format!("mark {}", words.rule(automaton.lines[*line].rule));
                let next: usize = self.draw(NodeId::FAIL, failure);
                self.add(label, false, vec![("then".into(), next)])
            }
            Node::Marking(net, marked) => {
                let mut next: usize = self.draw(NodeId::FAIL, failure);
                for &(line, own) in marked.iter().rev() {
                    let label: String =
                        format!("{} is marked", words.rule(automaton.lines[line].rule));
                    let edges = vec![
                        ("yes".into(), self.draw(own, Some(next))),
                        ("no".into(), next),
                    ];
                    next = self.add(label, true, edges);
                }
                self.draw(*net, Some(next))
            }
            Node::Sequence(parts) => parts
                .iter()
                .rev()
                .fold(failure, |next, &part| Some(self.draw(part, next)))
                .unwrap_or_default(),
            Node::Switch(place, cases) => {
                let failing = automaton
                    .places
                    .domain(*place)
                    .values()
                    .without(&Values::union(cases.iter().map(|case| &case.0)));
                let cases = cases
                    .iter()
                    .cloned()
                    .chain((!failing.is_empty()).then_some((failing, NodeId::FAIL)));
                let edges = cases
                    .map(|(values, next)| (words.values(*place, &values), self.draw(next, failure)))
                    .collect();
                self.add(words.place(*place), true, edges)
            }
            Node::Step(goal @ Goal::Choose(_), body) => {
                let state = self.add(words.goal(goal), true, Vec::new());
                self.states[state].edges = vec![
                    ("next".into(), self.draw(*body, Some(state))),
                    ("done".into(), self.draw(NodeId::FAIL, failure)),
                ];
                state
            }
            Node::Step(goal, then) => {
                let edges = vec![
                    ("yes".into(), self.draw(*then, failure)),
                    ("no".into(), self.draw(NodeId::FAIL, failure)),
                ];
                self.add(words.goal(goal), true, edges)
            }
        };
        *self.numbers.entry((node, failure)).or_insert(state)
    }
}

/// Writes each state and each edge of the diagrams, with names that are unique among all of them.
fn render(
    diagrams: &[Diagram],
    state: impl Fn(&str, &State) -> String,
    edge: impl Fn(&str, &str, &str) -> String,
) -> String {
    let mut text = String::new();
    for (number, diagram) in diagrams.iter().enumerate() {
        let name = |state: usize| format!("n{number}_{state}");
        for (at, own) in diagram.states.iter().enumerate() {
            let edges = own
                .edges
                .iter()
                .map(|(outcome, next)| edge(&name(at), outcome, &name(*next)));
            std::iter::once(state(&name(at), own))
                .chain(edges)
                .for_each(|line| _ = writeln!(text, "    {line}"));
        }
    }
    text
}

pub fn dot(diagrams: &[Diagram]) -> String {
    let escaped = |text: &str| {
        text.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(['\n', '\r'], " ")
    };
    let state = |id: &str, state: &State| match state.is_test {
        true => format!(
            "{id} [label=\"{}: {}\"];",
            state.name,
            escaped(&state.label)
        ),
        false => format!(
            "{id} [label=\"{}\", style=\"rounded,filled\"];",
            escaped(&state.label)
        ),
    };
    let body = render(diagrams, state, |from, outcome, to| {
        format!("{from} -> {to} [label=\" {} \"];", escaped(outcome))
    });
    format!(
        "digraph rules {{\n    node [shape=box, fontname=\"monospace\"];\n    edge [fontname=\"monospace\"];\n{body}}}\n"
    )
}

pub fn mermaid(diagrams: &[Diagram]) -> String {
    let escaped = |text: &str| {
        let escape = |letter: char| {
            if "\"#&<>|`\\*_\n\r".contains(letter) {
                format!("#{};", u32::from(letter))
            } else {
                letter.into()
            }
        };
        text.chars().map(escape).collect::<String>()
    };
    let state = |id: &str, state: &State| match state.is_test {
        true => format!("{id}[\"{}: {}\"]", state.name, escaped(&state.label)),
        false => format!("{id}([\"{}\"])", escaped(&state.label)),
    };
    format!(
        "flowchart TD\n{}",
        render(diagrams, state, |from, outcome, to| format!(
            "{from} -->|\"{}\"| {to}",
            escaped(outcome)
        ))
    )
}
