//! From the rules of a function, or of a step in place, to their [`Matcher`].

use std::collections::HashMap;
use std::rc::Rc;

use super::ir::{Layout, Matcher, Part, Search};
use super::layout::lay_out_router;
use super::planner::Planner;
use super::request::Refusal;
use super::searches::{Stage, Subject};
use crate::automaton::{Purpose, Router};
use crate::model::Rule;

impl Planner<'_> {
    /// The automata that find the first of `rules` to match.
    pub(super) fn staged<'r>(
        self,
        subject: Subject<'_>,
        rules: &[&'r Rule],
        purpose: Purpose,
    ) -> Result<Matcher<Stage<'r>>, Refusal> {
        let Some(router) = Router::build(subject.ty, rules, &self.holders(), subject.settings)
        else {
            return Ok(Matcher::Whole(self.stages(subject, rules, purpose)?));
        };
        // The whole has no table, so a part must not begin one.
        let mut of_part: Subject<'_> = subject;
        of_part.settings.tables = Some(false);
        let mut parts: Vec<Part<Stage<'r>>> = Vec::new();
        for portion in router.parts {
            let own: Vec<&'r Rule> = portion.rules.iter().map(|&at| rules[at]).collect();
            let mut code = own.iter().flat_map(|rule| rule.code());
            let may_return: bool = code.any(|code| self.code.may_return(code.id));
            parts.push(Part {
                searches: self.stages(of_part, &own, purpose)?,
                is_last: portion.is_last,
                is_apart: !may_return,
            });
        }
        let router: Stage<'r> = Stage {
            block: subject.block,
            rules: Vec::new(),
            automaton: Rc::new(router.automaton),
        };
        Ok(Matcher::Split {
            router: Box::new(router),
            parts,
        })
    }

    /// The matcher that has the `search` of each stage.
    pub(super) fn matcher(
        self,
        staged: &Matcher<Stage<'_>>,
        search: impl Fn(&Stage<'_>) -> Search,
    ) -> Matcher {
        match staged {
            Matcher::Whole(stages) => Matcher::Whole(stages.iter().map(search).collect()),
            Matcher::Split { router, parts } => {
                let parts = parts.iter().map(|part| Part {
                    searches: part.searches.iter().map(&search).collect(),
                    is_last: part.is_last,
                    is_apart: part.is_apart || self.is_in_place,
                });
                Matcher::Split {
                    router: Box::new(self.router(router)),
                    parts: parts.collect(),
                }
            }
        }
    }

    /// A router has only switches, and no arms.
    fn router(self, stage: &Stage<'_>) -> Search {
        let layout: Layout = lay_out_router(&stage.automaton).unwrap_or_else(|refusal| {
            self.refuse(refusal);
            Layout::default()
        });
        Search {
            block: stage.block,
            rules: Vec::new(),
            automaton: stage.automaton.clone(),
            layout,
            arms: Vec::new(),
            clauses: HashMap::new(),
            demands: HashMap::new(),
            subterms: HashMap::new(),
        }
    }
}
