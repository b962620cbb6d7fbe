//! A REC specification as a Maude program. Maude shares the repeated subterms of a rule by itself.

use crate::rec::{Spec, Term, variable};

impl Spec {
    /// A variable is declared where it stands, with the sort that its place has.
    fn maude_term(&self, term: &Term, sort: &str) -> String {
        let Some(number) = self.number(&term.head) else {
            return format!("{}:S{sort}", variable(&term.head).replace('_', "-"));
        };
        let arguments = term
            .arguments
            .iter()
            .zip(&self.operations[number].sorts)
            .map(|(argument, sort)| self.maude_term(argument, sort));
        if term.arguments.is_empty() {
            format!("k{number}")
        } else {
            format!("k{number}({})", arguments.collect::<Vec<_>>().join(", "))
        }
    }

    fn sort_of<'a>(&'a self, term: &Term, left: &Term) -> &'a str {
        let sorts = |term: &Term| {
            self.number(&term.head)
                .map(|number| &self.operations[number].sorts)
        };
        let in_left = || {
            left.subterms().into_iter().find_map(|parent| {
                sorts(parent)?.get(
                    parent
                        .arguments
                        .iter()
                        .position(|argument| argument == term)?,
                )
            })
        };
        sorts(term)
            .and_then(|sorts| sorts.last())
            .or_else(in_left)
            .map_or("", |sort| sort)
    }

    /// The program. It names operation number `n` `kn`.
    pub fn to_maude(&self) -> String {
        let sorts = |sorts: &[String]| {
            sorts
                .iter()
                .map(|sort| format!("S{sort}"))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let mut program = format!(
            "set show command off .\nfmod REC is\nsorts {} .\n",
            sorts(&self.sorts)
        );
        for (number, operation) in self.operations.iter().enumerate() {
            let (arguments, result) = operation.sorts.split_at(operation.sorts.len() - 1);
            program += &format!(
                "op k{number} : {} -> {} {} .\n",
                sorts(arguments),
                sorts(result),
                if operation.is_constructor {
                    "[ctor]"
                } else {
                    ""
                }
            );
        }
        for rule in &self.rules {
            let term = |term: &Term| self.maude_term(term, self.sort_of(term, &rule.left));
            let condition = |(a, b, is_equal): &(Term, Term, bool)| {
                format!(
                    "{} {} {}",
                    term(a),
                    if *is_equal { "=" } else { "=/=" },
                    term(b)
                )
            };
            let conditions: Vec<String> = rule.conditions.iter().map(condition).collect();
            program += &match conditions.is_empty() {
                true => format!("eq {} = {} .\n", term(&rule.left), term(&rule.right)),
                false => format!(
                    "ceq {} = {} if {} .\n",
                    term(&rule.left),
                    term(&rule.right),
                    conditions.join(" /\\ ")
                ),
            };
        }
        let reductions: String = self
            .subjects
            .iter()
            .map(|subject| format!("red {} .\n", self.maude_term(subject, "")))
            .collect();
        format!("{program}endfm\n{reductions}")
    }
}
