//! A REC specification as a term type and a `rules!` block.

use crate::rec::{Rule, Spec, Term, variable};

impl Spec {
    fn rust_term(&self, term: &Term) -> String {
        let arguments: Vec<String> = term
            .arguments
            .iter()
            .map(|argument| self.rust_term(argument))
            .collect();
        match self.number(&term.head) {
            None => variable(&term.head),
            Some(number) if arguments.is_empty() => format!("K{number}"),
            Some(number) => format!("K{number}({})", arguments.join(", ")),
        }
    }

    fn rust_rule(&self, rule: &Rule) -> String {
        let clause = |(at, (left, right, is_equal)): (usize, &(Term, Term, bool))| {
            let not = if *is_equal { "" } else { "!" };
            let a = self.rust_term(left);
            let b = self.rust_term(right);
            match self.number(&right.head) {
                Some(_) if !self.is_value(right) => {
                    format!(" where side{at} = {a} where {not}side{at} = {b}")
                }
                _ => format!(" where {not}{b} = {a}"),
            }
        };
        let clauses: String = rule.conditions.iter().enumerate().map(clause).collect();
        format!(
            "{}{clauses} => {},\n",
            self.rust_term(&rule.left),
            self.rust_term(&rule.right)
        )
    }

    /// The items `T`, `Rules` and `impl Signature for T`. Children are behind `pointer`.
    pub fn to_rust(&self, pointer: &str) -> String {
        let mut variants = String::new();
        let mut build = String::new();
        let mut open = String::new();
        for (number, operation) in self.operations.iter().enumerate() {
            let list = |each: &dyn Fn(usize) -> String| {
                (1..operation.sorts.len())
                    .map(each)
                    .collect::<Vec<_>>()
                    .join(", ")
            };
            let applied = |each: &dyn Fn(usize) -> String| {
                if operation.sorts.len() > 1 {
                    format!("K{number}({})", list(each))
                } else {
                    format!("K{number}")
                }
            };
            variants += &format!("{},\n", applied(&|_| format!("{pointer}<T>")));
            build += &format!(
                "{number} => T::{},\n",
                applied(&|_| format!("{pointer}::new(next())"))
            );
            open += &format!(
                "T::{} => {{ {} {number} }}\n",
                applied(&|at| format!("a{at}")),
                list(&|at| format!("each(a{at});")).replace(',', "")
            );
        }
        let rules: String = self.rules.iter().map(|rule| self.rust_rule(rule)).collect();
        format!(
            "#[derive(termatch::Term, Clone)]\npub enum T {{\n{variants}}}\n\
             impl Signature for T {{\n\
             #[allow(unused_variables)]\n\
             fn build(number: usize, next: &mut dyn FnMut() -> T) -> T {{ match number {{\n{build}_ => unreachable!() }} }}\n\
             #[allow(unused_variables)]\n\
             fn open<'a>(&'a self, each: &mut dyn FnMut(&'a T)) -> usize {{ match self {{\n{open}}} }}\n}}\n\
             pub struct Rules;\n\
             termatch::rules! {{ impl termatch::Rewrite<T> for Rules {{\n#![allow(unreachable_patterns, unused_variables)]\n{rules}}}}}\n"
        )
    }
}
