//! A REC specification as native OCaml functions. A call that a right side repeats is made once.

use crate::rec::{Rule, Spec, Term, variable};

impl Spec {
    fn ocaml_node(&self, number: usize, arguments: &[String]) -> String {
        match arguments {
            _ if !self.has_constructor(&self.operations[number].name) => {
                format!("(Stuck ({number}, [{}]))", arguments.join("; "))
            }
            [] => format!("K{number}"),
            _ => format!("(K{number} ({}))", arguments.join(", ")),
        }
    }

    fn ocaml_term(&self, term: &Term, shared: &[&Term], is_pattern: bool) -> String {
        let arguments: Vec<String> = term
            .arguments
            .iter()
            .map(|argument| self.ocaml_term(argument, shared, is_pattern))
            .collect();
        match (
            shared.iter().position(|other| *other == term),
            self.number(&term.head),
        ) {
            (Some(at), _) => format!("shared{at}"),
            (None, None) => variable(&term.head),
            (None, Some(number)) if self.is_defined(&term.head) && !is_pattern => {
                format!("(f{number} {} ())", arguments.join(" "))
            }
            (None, Some(number)) => self.ocaml_node(number, &arguments),
        }
    }

    fn ocaml_rule(&self, rule: &Rule) -> String {
        let patterns: Vec<String> = rule
            .left
            .arguments
            .iter()
            .map(|argument| self.ocaml_term(argument, &[], true))
            .chain(["()".into()])
            .collect();
        let condition = |(a, b, is_equal): &(Term, Term, bool)| {
            let is_constant = b.arguments.is_empty() && self.is_value(b);
            format!(
                "{} {} {}",
                self.ocaml_term(a, &[], false),
                [["<>", "="], ["!=", "=="]][usize::from(is_constant)][usize::from(*is_equal)],
                self.ocaml_term(b, &[], false)
            )
        };
        let guard: String = rule
            .conditions
            .iter()
            .enumerate()
            .map(|(at, each)| {
                format!(
                    " {} {}",
                    if at == 0 { "when" } else { "&&" },
                    condition(each)
                )
            })
            .collect();
        let shared = self.repeated_calls(&rule.right);
        let binding = |(at, call): (usize, &&Term)| {
            format!(
                "let shared{at} = {} in ",
                self.ocaml_term(call, &shared[..at], false)
            )
        };
        let lets: String = shared.iter().enumerate().map(binding).collect();
        format!(
            "  | {}{guard} -> {lets}{}\n",
            patterns.join(", "),
            self.ocaml_term(&rule.right, &shared, false)
        )
    }

    /// The program. It prints its time in seconds, and then each result, with `kn` for operation number `n`.
    pub fn to_ocaml(&self) -> String {
        let mut types = String::new();
        let mut functions = String::new();
        let mut open = String::new();
        for (number, operation) in self.operations.iter().enumerate() {
            let names: Vec<String> = (1..operation.sorts.len())
                .map(|at| format!("a{at}"))
                .collect();
            let node = self.ocaml_node(number, &names);
            if self.has_constructor(&operation.name) {
                types += &format!(
                    "  | K{number}{}{}\n",
                    if names.is_empty() { "" } else { " of " },
                    vec!["t"; names.len()].join(" * ")
                );
                open += &format!("  | {node} -> ({number}, [{}])\n", names.join("; "));
            }
            if self.is_defined(&operation.name) {
                let rules: String = self
                    .rules
                    .iter()
                    .filter(|rule| rule.left.head == operation.name)
                    .map(|rule| self.ocaml_rule(rule))
                    .collect();
                functions += &format!(
                    "and f{number} {} () = match {}() with\n{rules}  | _ -> {node}\n",
                    names.join(" "),
                    names
                        .iter()
                        .map(|name| format!("{name}, "))
                        .collect::<String>()
                );
            }
        }
        let subjects: Vec<String> = self
            .subjects
            .iter()
            .map(|subject| self.ocaml_term(subject, &[], false))
            .collect();
        format!(
            "type t = Stuck of int * t list\n{types}let rec unused () = ()\n{functions}\
             let parts = function Stuck (n, all) -> (n, all)\n{open}\
             let rec show t = let (n, all) = parts t in Printf.printf \"k%d\" n;\n\
             List.iteri (fun i a -> print_char (if i = 0 then '(' else ','); show a) all; if all <> [] then print_char ')'\n\
             let () = let start = Sys.time () in let results = [{}] in Printf.printf \"%.6f\\n\" (Sys.time () -. start);\n\
             List.iter (fun t -> show t; print_newline ()) results\n",
            subjects.join("; ")
        )
    }
}
