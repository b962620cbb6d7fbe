//! A pattern with only some of its demands.

use quote::format_ident;
use syn::Ident;

use super::demands::{Aspect, Demand, Demands};
use crate::syntax::{Arguments, Pattern, PatternKind, Repetition};

pub struct Relaxed<'p> {
    pub demands: &'p Demands<'p>,
    /// The demands that it leaves out.
    pub dropped: &'p [Demand<'p>],
    /// Variables to add, each with the number of its part.
    pub probes: Vec<(usize, Ident)>,
}

impl Relaxed<'_> {
    fn lacks(&self, pattern: &Pattern, aspect: Aspect) -> bool {
        self.dropped
            .iter()
            .any(|demand| demand.aspect == aspect && demand.part().number == pattern.number)
    }

    pub fn pattern(&self, pattern: &Pattern) -> Pattern {
        let probes = self.probes.iter().filter(|probe| probe.0 == pattern.number);
        let probed = |inner: Pattern, (_, name): &(usize, Ident)| {
            Pattern::new(
                PatternKind::At(name.clone(), Box::new(inner)),
                pattern.extent,
            )
        };
        probes.fold(self.unprobed(pattern), probed)
    }

    fn unprobed(&self, pattern: &Pattern) -> Pattern {
        let of = |kind: PatternKind| Pattern::new(kind, pattern.extent);
        let wildcard = || Box::new(of(PatternKind::Wildcard));
        let lacks = |aspect: Aspect| self.lacks(pattern, aspect);
        match &pattern.kind {
            PatternKind::Repeat(_, repetition @ (Repetition::Star | Repetition::Plus))
                if lacks(Aspect::Shape) =>
            {
                of(PatternKind::Repeat(wildcard(), *repetition))
            }
            _ if lacks(Aspect::Shape) && self.demands.sight(pattern).is_flexible => {
                of(PatternKind::Rest)
            }
            _ if lacks(Aspect::Shape) => of(PatternKind::One(wildcard())),
            PatternKind::List(_) if lacks(Aspect::Count) => of(PatternKind::One(wildcard())),
            PatternKind::Constructor(path, _) if lacks(Aspect::Count) => {
                of(PatternKind::Constructor(
                    path.clone(),
                    Arguments::Positional(vec![of(PatternKind::Rest)]),
                ))
            }
            PatternKind::Variable(_) if lacks(Aspect::Equal) => of(PatternKind::Wildcard),
            PatternKind::At(_, inner) if lacks(Aspect::Equal) => self.pattern(inner),
            PatternKind::Default(_, value, is_one) if lacks(Aspect::Equal) => {
                of(PatternKind::Default(
                    format_ident!("__other{}", pattern.number),
                    value.clone(),
                    *is_one,
                ))
            }
            PatternKind::Guard(inner, _) if lacks(Aspect::Guard) => self.pattern(inner),
            PatternKind::Greed(_, run) => self.pattern(run),
            _ if self.demands.is_opened(pattern) => pattern.map(|child| self.pattern(child)),
            _ => pattern.clone(),
        }
    }
}
