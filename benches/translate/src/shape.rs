//! The patterns of a workload that have only constructors, variables and literals.

use std::slice;

/// A pattern, with the names that stand before its `@`s.
#[derive(Clone, PartialEq)]
pub struct Shape {
    names: Vec<String>,
    pub head: String,
    pub arguments: Vec<Shape>,
}

impl Shape {
    pub fn parse(text: &str) -> Self {
        let spaced = ["(", ")", ",", "@"]
            .iter()
            .fold(text.to_owned(), |text, mark| {
                text.replace(mark, &format!(" {mark} "))
            });
        Self::read(&mut spaced.split_whitespace().peekable())
    }

    fn read<'t>(words: &mut std::iter::Peekable<impl Iterator<Item = &'t str>>) -> Self {
        let head = words.next().expect("a pattern is whole").to_owned();
        if words.next_if_eq(&"@").is_some() {
            let mut inner = Self::read(words);
            inner.names.push(head);
            return inner;
        }
        let mut arguments = Vec::new();
        if words.next_if_eq(&"(").is_some() {
            arguments.push(Self::read(words));
            while words.next() == Some(",") {
                arguments.push(Self::read(words));
            }
        }
        Self {
            names: Vec::new(),
            head,
            arguments,
        }
    }

    /// The pattern with the last two arguments of each `commutative` operator in every order.
    pub fn orders(&self, commutative: &[&str]) -> Vec<Self> {
        let mut rows: Vec<Vec<Self>> = vec![Vec::new()];
        for argument in &self.arguments {
            let orders: Vec<Self> = argument.orders(commutative);
            let mut longer: Vec<Vec<Self>> = Vec::new();
            for row in &rows {
                longer.extend(
                    orders
                        .iter()
                        .map(|last| [row, slice::from_ref(last)].concat()),
                );
            }
            rows = longer;
        }
        if commutative.contains(&&*self.head) {
            for mut row in rows.clone() {
                let last: usize = row.len() - 1;
                row.swap(last - 1, last);
                if !rows.contains(&row) {
                    rows.push(row);
                }
            }
        }
        rows.into_iter()
            .map(|arguments| Self {
                arguments,
                ..self.clone()
            })
            .collect()
    }

    /// The text in which `node` spells each constructor from its name and the texts of its arguments.
    pub fn spell(&self, node: &impl Fn(&str, &[String]) -> String) -> String {
        let arguments: Vec<String> = self
            .arguments
            .iter()
            .map(|argument| argument.spell(node))
            .collect();
        let own = if arguments.is_empty() {
            self.head.clone()
        } else {
            node(&self.head, &arguments)
        };
        self.names
            .iter()
            .fold(own, |inner, name| format!("{name} @ {inner}"))
    }
}
