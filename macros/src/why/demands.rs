//! What a pattern asks of a subject, one thing at a time.

use std::collections::HashMap;

use syn::Ident;

use crate::resolve::{Sight, own_names};
use crate::syntax::{Arguments, Pattern, PatternKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aspect {
    /// The part as a whole, or just its constructor if it has demands inside.
    Shape,
    /// The number of its operands.
    Count,
    /// Its variable has the value that it has elsewhere.
    Equal,
    Guard,
}

#[derive(Clone)]
pub struct Demand<'p> {
    pub aspect: Aspect,
    /// The part that makes it, after all the parts that it stands in.
    pub path: Vec<&'p Pattern>,
}

impl<'p> Demand<'p> {
    pub fn part(&self) -> &'p Pattern {
        self.path[self.path.len() - 1]
    }
}

pub struct Demands<'p> {
    pub sights: &'p HashMap<usize, Sight>,
    pub all: Vec<Demand<'p>>,
    /// Those that may need variables from their right. They come last.
    late: Vec<Demand<'p>>,
    /// Each variable, with the part where it stands first.
    pub firsts: Vec<(&'p Ident, &'p Pattern)>,
}

pub fn has_guard(pattern: &Pattern) -> bool {
    pattern
        .walk()
        .any(|part| matches!(part.kind, PatternKind::Guard(..)))
}

impl<'p> Demands<'p> {
    pub fn of(pattern: &'p Pattern, sights: &'p HashMap<usize, Sight>) -> Self {
        let mut demands = Self {
            sights,
            all: Vec::new(),
            late: Vec::new(),
            firsts: Vec::new(),
        };
        demands.collect(pattern, &[]);
        demands
            .late
            .sort_by_key(|demand| demand.aspect == Aspect::Guard);
        demands.all.append(&mut demands.late);
        demands
    }

    pub fn sight(&self, pattern: &Pattern) -> Sight {
        self.sights
            .get(&pattern.number)
            .cloned()
            .unwrap_or_default()
    }

    /// Whether the parts inside `pattern` make demands of their own.
    pub fn is_opened(&self, pattern: &Pattern) -> bool {
        match &pattern.kind {
            PatternKind::Constructor(_, arguments) => {
                !matches!(arguments, Arguments::None) && !self.sight(pattern).is_flexible
            }
            PatternKind::Repeat(unit, _) => {
                matches!(unit.kind, PatternKind::Variable(_) | PatternKind::Wildcard)
            }
            PatternKind::Wildcard
            | PatternKind::Rest
            | PatternKind::Variable(_)
            | PatternKind::Default(..)
            | PatternKind::At(..)
            | PatternKind::Tuple(_)
            | PatternKind::List(_)
            | PatternKind::One(_)
            | PatternKind::Greed(..)
            | PatternKind::Seq(_)
            | PatternKind::Guard(..) => true,
            PatternKind::Literal(_)
            | PatternKind::Range(..)
            | PatternKind::Value(_)
            | PatternKind::Not(_)
            | PatternKind::Deep(_)
            | PatternKind::Or(_)
            | PatternKind::Call(..)
            | PatternKind::Context(..) => false,
        }
    }

    fn collect(&mut self, pattern: &'p Pattern, above: &[&'p Pattern]) {
        let path = [above, &[pattern]].concat();
        let demand = |aspect: Aspect| Demand {
            aspect,
            path: path.clone(),
        };
        if !self.is_opened(pattern) {
            let is_scope = |part: &Pattern| {
                matches!(part.kind, PatternKind::Not(_))
                    || matches!(&part.kind, PatternKind::Repeat(..)) && !self.is_opened(part)
            };
            if has_guard(pattern) || pattern.walk().any(is_scope) {
                return self.late.push(demand(Aspect::Shape));
            }
            let mut names = Vec::new();
            own_names(pattern, &mut names);
            self.firsts
                .extend(names.into_iter().map(|name| (name, pattern)));
            return self.all.push(demand(Aspect::Shape));
        }
        let has_default = pattern
            .children()
            .into_iter()
            .any(crate::resolve::has_default);
        match &pattern.kind {
            PatternKind::Constructor(_, Arguments::Positional(_) | Arguments::Labelled(..))
                if !has_default && self.sight(pattern).has_list =>
            {
                self.all
                    .extend([demand(Aspect::Shape), demand(Aspect::Count)]);
            }
            PatternKind::Constructor(..) => self.all.push(demand(Aspect::Shape)),
            PatternKind::List(_) => self.all.push(demand(Aspect::Count)),
            _ => {}
        }
        for child in pattern.children() {
            self.collect(child, &path);
        }
        match &pattern.kind {
            PatternKind::Variable(name)
            | PatternKind::At(name, _)
            | PatternKind::Default(name, ..) => {
                if self.firsts.iter().any(|first| first.0 == name) {
                    self.all.push(demand(Aspect::Equal));
                } else {
                    self.firsts.push((name, pattern));
                }
            }
            PatternKind::Guard(..) => self.late.push(demand(Aspect::Guard)),
            _ => {}
        }
    }
}
