//! The shapes of Cranelift's integer rules, as a `rules!` block and as ISLE.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::shape::Shape;

const COMMUTATIVE: [&str; 11] = [
    "Iadd", "Imul", "Band", "Bor", "Bxor", "Smin", "Smax", "Umin", "Umax", "Eq", "Ne",
];

/// The values, and one set of patterns.
pub struct Workload {
    /// For each value: its operator, its width, and its constant or its operands.
    values: Vec<(String, Vec<String>)>,
    patterns: Vec<Shape>,
    has_laws: bool,
}

impl Workload {
    /// From the texts of the files.
    pub fn new(values: &str, patterns: &str, has_laws: bool) -> Self {
        let value = |line: &str| {
            let mut words: Vec<String> = line.split_whitespace().map(String::from).collect();
            if words.len() > 3 {
                words.remove(2);
            }
            (words.remove(0), words)
        };
        Self {
            values: values.lines().map(value).collect(),
            patterns: patterns.lines().map(Shape::parse).collect(),
            has_laws,
        }
    }

    /// For each operator, the types of its fields after the width.
    fn operators(&self) -> BTreeMap<&str, Vec<&str>> {
        let fields = |name: &str, count: usize| {
            if matches!(name, "Param" | "Iconst") {
                vec!["i64"]
            } else {
                vec!["Id"; count]
            }
        };
        let mut operators: BTreeMap<&str, Vec<&str>> = self
            .values
            .iter()
            .map(|(name, words)| (&**name, fields(name, words.len() - 1)))
            .collect();
        let mut pending: Vec<&Shape> = self.patterns.iter().collect();
        while let Some(shape) = pending.pop() {
            operators.extend(
                shape
                    .arguments
                    .len()
                    .checked_sub(1)
                    .map(|count| (&*shape.head, fields(&shape.head, count))),
            );
            pending.extend(&shape.arguments);
        }
        operators
    }

    /// `Id` and `NODES`, for which `node` spells a value from its operator and its fields.
    fn nodes(&self, node: impl Fn(&str, &[String]) -> String) -> String {
        let operators = self.operators();
        let value = |(name, words): &(String, Vec<String>)| {
            let field = |(word, ty): (&String, &&str)| {
                if *ty == "Id" {
                    format!("Id({word})")
                } else {
                    word.clone()
                }
            };
            let fields: Vec<String> = [words[0].clone()]
                .into_iter()
                .chain(words[1..].iter().zip(&operators[&**name]).map(field))
                .collect();
            node(name, &fields)
        };
        let values: Vec<String> = self.values.iter().map(value).collect();
        format!(
            "#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)] pub struct Id(pub u32);\npub static NODES: &[Node] = &[{}];\n",
            values.join(",\n")
        )
    }

    /// A module with `NODES`, and `search`, which adds the numbers of the patterns that match a value to a list.
    /// `lending` is `&` if the arena lends its nodes, and empty if it gives copies.
    pub fn to_rust(&self, lending: &str) -> String {
        let mut text = self.nodes(|name, fields| format!("Node::{name}({})", fields.join(", ")));
        text += "#[derive(termatch::Term, Clone, Copy)] #[term(id = Id)] pub enum Node {\n";
        for (name, fields) in self.operators() {
            let law = if self.has_laws && COMMUTATIVE.contains(&name) {
                "#[term(commutative)]"
            } else {
                ""
            };
            _ = writeln!(
                text,
                "{law} {name}(#[term(label)] u8, {}),",
                fields.join(", ")
            );
        }
        text += "}
            struct Graph<'a>(&'a [Node]);
            impl termatch::Arena<Node> for Graph<'_> {
                type Id = Id;
                const IS_INTERNED: bool = true;
                fn node(&self, id: &Id) -> impl std::borrow::Borrow<Node> { ";
        text += lending;
        text += "self.0[id.0 as usize] }
            }
            pub fn search(nodes: &[Node], value: u32, found: &mut Vec<u32>) {
                termatch::rules! { all Id(value): Node in Graph(nodes) { #![allow(unused_variables)]\n";
        for (number, shape) in self.patterns.iter().enumerate() {
            let pattern = shape.spell(&|head, arguments| {
                format!("{head}({}; {})", arguments[0], arguments[1..].join(", "))
            });
            _ = writeln!(text, "{pattern} => {number},");
        }
        text + "}}.for_each(|number| found.push(number)); }"
    }

    /// The rules in ISLE: one `multi` term, and an infallible extractor from an id to its node.
    pub fn to_isle(&self) -> String {
        let mut text = String::from("(type Id (primitive Id))\n(type Node (enum\n");
        for (name, fields) in self.operators() {
            let fields: String = fields
                .iter()
                .zip(1..)
                .map(|(ty, at)| format!(" (f{at} {ty})"))
                .collect();
            _ = writeln!(text, "({name} (f0 u8){fields})");
        }
        text += "))\n(decl node (Node) Id)\n(extern extractor infallible node node)\n(decl multi search (Id) u32)\n";
        for (number, shape) in self.patterns.iter().enumerate() {
            for order in if self.has_laws {
                shape.orders(&COMMUTATIVE)
            } else {
                vec![shape.clone()]
            } {
                let pattern = order.spell(&|head, arguments| {
                    format!("(node (Node.{head} {}))", arguments.join(" "))
                });
                _ = writeln!(text, "(rule (search {pattern}) {number})");
            }
        }
        text
    }

    /// As [`Self::to_rust`], around the code that ISLE has `generated`.
    pub fn around_isle(&self, generated: &str) -> String {
        let named = |fields: &[String]| {
            fields
                .iter()
                .enumerate()
                .map(|(at, value)| format!("f{at}: {value},"))
                .collect::<String>()
        };
        let nodes = self.nodes(|name, fields| format!("Node::{name} {{ {} }}", named(fields)));
        format!(
            "extern crate alloc;
            mod isle {{ {generated} }}
            pub use isle::Node;
            {nodes}
            const MAX_ISLE_RETURNS: usize = usize::MAX;
            struct Graph<'a>(&'a [Node]);
            impl isle::Context for Graph<'_> {{
                #[inline]
                fn node(&mut self, id: Id) -> Node {{ self.0[id.0 as usize].clone() }}
            }}
            pub fn search(nodes: &[Node], value: u32, found: &mut Vec<u32>) {{
                isle::constructor_search(&mut Graph(nodes), Id(value), found);
            }}"
        )
    }
}
