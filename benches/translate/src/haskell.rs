//! A REC specification as strict Haskell functions. A call that a right side repeats is made once.

use crate::rec::{Rule, Spec, Term, variable};

impl Spec {
    fn haskell_node(&self, number: usize, arguments: &[String]) -> String {
        if self.has_constructor(&self.operations[number].name) {
            format!("(K{number} {})", arguments.join(" "))
        } else {
            format!("(Stuck {number} [{}])", arguments.join(", "))
        }
    }

    fn haskell_term(&self, term: &Term, shared: &[&Term], is_pattern: bool) -> String {
        if let Some(at) = shared.iter().position(|other| *other == term) {
            return format!("shared{at}");
        }
        let argument = |argument: &Term| self.haskell_term(argument, shared, is_pattern);
        let arguments: Vec<String> = term.arguments.iter().map(argument).collect();
        match self.number(&term.head) {
            None => variable(&term.head),
            Some(number) if self.is_defined(&term.head) && !is_pattern => {
                format!("(f{number} {} ())", arguments.join(" "))
            }
            Some(number) => self.haskell_node(number, &arguments),
        }
    }

    fn haskell_rule(&self, number: usize, rule: &Rule) -> String {
        let pattern = |argument: &Term| self.haskell_term(argument, &[], true);
        let patterns: Vec<String> = rule.left.arguments.iter().map(pattern).collect();
        let condition = |(a, b, is_equal): &(Term, Term, bool)| {
            let [left, right] = [a, b].map(|side| self.haskell_term(side, &[], false));
            match is_equal {
                true if self.is_value(b) => format!(", {right} <- {left}"),
                true => format!(", {left} == {right}"),
                false => format!(", {left} /= {right}"),
            }
        };
        let guard: String = rule.conditions.iter().map(condition).collect();
        let shared = self.repeated_calls(&rule.right);
        let binding = |(at, call): (usize, &&Term)| {
            format!(
                "let shared{at} = {} in ",
                self.haskell_term(call, &shared[..at], false)
            )
        };
        let lets: String = shared.iter().enumerate().map(binding).collect();
        let result = self.haskell_term(&rule.right, &shared, false);
        format!(
            "f{number} {} () | True{guard} = {lets}{result}\n",
            patterns.join(" ")
        )
    }

    /// The program. It prints its time in seconds, and then each result, with `kn` for operation number `n`.
    pub fn to_haskell(&self) -> String {
        let mut constructors = String::new();
        let mut functions = String::new();
        let mut open = String::new();
        for (number, operation) in self.operations.iter().enumerate() {
            let names: Vec<String> = (1..operation.sorts.len())
                .map(|at| format!("a{at}"))
                .collect();
            let node = self.haskell_node(number, &names);
            if self.has_constructor(&operation.name) {
                constructors += &format!(" | K{number}{}", " !T".repeat(names.len()));
                open += &format!("parts {node} = ({number}, [{}])\n", names.join(", "));
            }
            if self.is_defined(&operation.name) {
                let rules = self
                    .rules
                    .iter()
                    .filter(|rule| rule.left.head == operation.name);
                functions.extend(rules.map(|rule| self.haskell_rule(number, rule)));
                functions += &format!("f{number} {} () = {node}\n", names.join(" "));
            }
        }
        let subjects: Vec<String> = self
            .subjects
            .iter()
            .map(|subject| self.haskell_term(subject, &[], false))
            .collect();
        format!(
            "{{-# LANGUAGE Strict #-}}\n\
             module Main (main) where\n\
             import Control.Exception (evaluate)\n\
             import Data.List (intersperse)\n\
             import System.CPUTime (getCPUTime)\n\
             data T = Stuck !Int [T]{constructors} deriving Eq\n\
             {functions}\
             parts :: T -> (Int, [T])\n\
             parts (Stuck n all) = (n, all)\n{open}\
             write :: T -> IO ()\n\
             write t = let (n, all) = parts t in putStr ('k' : show n) >> \
             if null all then pure () else putChar '(' >> sequence_ (intersperse (putChar ',') (map write all)) >> putChar ')'\n\
             {{-# NOINLINE subjects #-}}\n\
             subjects () = [{}]\n\
             main = do\n  start <- getCPUTime\n  results <- evaluate (subjects ()) >>= mapM evaluate\n  end <- getCPUTime\n  \
             print (fromIntegral (end - start) / 1e12 :: Double)\n  mapM_ (\\t -> write t >> putChar '\\n') results\n",
            subjects.join(", ")
        )
    }
}
