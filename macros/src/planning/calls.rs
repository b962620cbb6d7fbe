//! How the functions of `impl Rewrite` are called: which borrow their operands, and which are shallow.
//!
//! Owning an operand behind a counted pointer costs a count up in the caller and a count down in the
//! callee, and two more for each level that the callee opens. A function that only inspects its operands,
//! such as `Less(Next(a), Next(b)) => Less(a, b)`, borrows them instead and counts nothing. Lean infers this
//! for each parameter. Here it is decided for all operands of a function at once.

use std::collections::HashMap;

use super::checked::Checked;
use crate::model::{Body, Clause, FamilyRef, Part, Pat, Rule, Template, TemplateKind, Type, VarId};
use crate::resolve::Signatures;

/// A shallow function leads to calls at most this deep.
const HEIGHT: usize = 3;

/// A function that is worth inlining has at most so many rules, and no template with more parts.
const SMALL: usize = 4;

/// With more operands, a function borrows even those that it keeps. They would be passed in memory, each
/// with a flag that says whether to drop it.
const WIDE: usize = 6;

/// How one function is called.
#[derive(Clone, Copy, Default)]
pub struct Convention {
    /// Whether it takes references to its operands.
    pub borrows: bool,
    /// Whether it needs so little stack that it does not check for room.
    pub is_shallow: bool,
    /// Whether it is shallow and small.
    pub is_inlined: bool,
}

/// One function.
pub(super) struct Function<'a> {
    pub owner: usize,
    pub variants: &'a [usize],
    pub rules: &'a [&'a Rule],
}

struct Calls<'a> {
    blocks: &'a [Checked<'a>],
    types: &'a Signatures,
    holders: &'a [Type],
    /// The function for each impl and variant.
    numbers: HashMap<(usize, usize), usize>,
}

/// The convention of each of the `functions`.
pub(super) fn conventions(
    functions: &[Function<'_>],
    blocks: &[Checked<'_>],
    holders: &[Type],
    types: &Signatures,
) -> Vec<Convention> {
    let mut numbers = HashMap::new();
    for (number, function) in functions.iter().enumerate() {
        numbers.extend(
            function
                .variants
                .iter()
                .map(|&variant| ((function.owner, variant), number)),
        );
    }
    let calls = Calls {
        blocks,
        types,
        holders,
        numbers,
    };
    let mut conventions = vec![Convention::default(); functions.len()];

    // A function owns its operands if it hands one to a function that does.
    let mut lenders = vec![Vec::new(); functions.len()];
    let mut owning = Vec::new();
    for (number, function) in functions.iter().enumerate() {
        conventions[number].borrows = true;
        match calls.borrowers(number, function) {
            Some(callees) => callees
                .into_iter()
                .for_each(|callee| lenders[callee].push(number)),
            None => owning.push(number),
        }
    }
    while let Some(number) = owning.pop() {
        conventions[number].borrows = false;
        owning.append(&mut lenders[number]);
    }

    let callees: Vec<Option<Vec<usize>>> = functions
        .iter()
        .enumerate()
        .map(|(number, function)| calls.callees(number, function))
        .collect();
    for _ in 0..HEIGHT {
        let below = conventions.clone();
        for (convention, callees) in conventions.iter_mut().zip(&callees) {
            let are_shallow =
                |callees: &Vec<usize>| callees.iter().all(|&callee| below[callee].is_shallow);
            convention.is_shallow = callees.as_ref().is_some_and(are_shallow);
        }
    }
    for (convention, function) in conventions.iter_mut().zip(functions) {
        let is_small = |rule: &&Rule| {
            let mut templates = calls.templates(function, rule);
            rule.pattern.part().walk().nth(3 * SMALL).is_none()
                && templates.all(|template| template.walk().nth(SMALL).is_none())
        };
        convention.is_inlined = convention.is_shallow
            && function.rules.len() <= SMALL
            && function.rules.iter().all(is_small);
    }
    conventions
}

impl Calls<'_> {
    /// The function that the root of `template` calls.
    fn callee(&self, template: &Template) -> Option<usize> {
        let (family, variant) = template.head()?;
        let families = self.blocks.iter().filter_map(|block| block.family.as_ref());
        let owner = self.types.position(&family.ty, families)?;
        let is_stable = matches!(template.kind, TemplateKind::Node(.., true));
        self.numbers
            .get(&(owner, variant))
            .copied()
            .filter(|_| !is_stable)
    }

    /// The result of a rule, as it is written and as it runs.
    fn templates<'r>(
        &'r self,
        function: &Function<'_>,
        rule: &'r Rule,
    ) -> impl Iterator<Item = &'r Template> {
        let written = match &rule.body {
            Body::Template(template) => Some(template),
            Body::Expression(_) => None,
        };
        written
            .into_iter()
            .chain(self.blocks[function.owner].built.get(&rule.number))
    }

    /// The functions that it calls, other than by its loop. None if it may also run other code.
    fn callees(&self, number: usize, function: &Function<'_>) -> Option<Vec<usize>> {
        let mut callees = Vec::new();
        for rule in function.rules {
            let is_plain = |part: Part<'_>| {
                matches!(
                    part,
                    Part::Pat(Pat::Any | Pat::Bind(..) | Pat::Node(..) | Pat::Scalar(..))
                )
            };
            if !rule.clauses.is_empty() || !rule.pattern.part().walk().all(is_plain) {
                return None;
            }
            let parts = self.templates(function, rule).flat_map(|template| {
                let is_loop = self.callee(template) == Some(number);
                template.walk().skip(usize::from(is_loop))
            });
            for part in parts {
                match &part.kind {
                    TemplateKind::Variable(_) | TemplateKind::Literal(_, Some(_)) => {}
                    TemplateKind::Node(family, ..) if family.symbols.is_empty() => {
                        callees.extend(self.callee(part))
                    }
                    _ => return None,
                }
            }
        }
        Some(callees)
    }

    /// The functions that it hands its operands to. None if it must own them for another reason.
    fn borrowers(&self, number: usize, function: &Function<'_>) -> Option<Vec<usize>> {
        let holder = &self.holders[function.owner];
        let family = self.blocks[function.owner].family.as_ref()?;
        let is_counted = |&variant: &usize| {
            let fields = family
                .variants
                .get(variant)
                .map_or(&[][..], |variant| &variant.fields);
            !fields.is_empty()
                && fields
                    .iter()
                    .all(|field| field.ty == *holder && field.is_operand())
        };
        if holder.pointers().is_empty() || !function.variants.iter().all(is_counted) {
            return None;
        }
        let is_wide = function
            .variants
            .iter()
            .all(|&variant| family.variants[variant].fields.len() > WIDE);
        let mut borrowers = Vec::new();
        for rule in function.rules {
            let mut lent = Vec::new();
            if !matches!(rule.pattern, Pat::Node(..))
                || !lendable(&rule.pattern, holder, family, &mut lent)
            {
                return None;
            }
            if rule
                .clauses
                .iter()
                .any(|clause| matches!(clause, Clause::Extract(_)))
            {
                return None;
            }
            let is_lent = |part: &Template| {
                part.variable()
                    .is_some_and(|variable| lent.contains(&variable))
            };
            for template in self.templates(function, rule) {
                // The next round of the loop has no owner for a new operand.
                let is_loop = self.callee(template) == Some(number);
                if is_loop && !template.children().into_iter().all(is_lent) {
                    return None;
                }
                let takers = template
                    .walk()
                    .filter(|part| part.children().into_iter().any(is_lent));
                for part in takers.filter(|_| !is_wide) {
                    borrowers.push(self.callee(part)?);
                }
            }
        }
        Some(borrowers)
    }
}

/// Adds the variables that `pattern` binds to terms behind the `holder`. Gives whether each other variable
/// holds no term.
fn lendable(pattern: &Pat, ty: &Type, family: &FamilyRef, lent: &mut Vec<VarId>) -> bool {
    match pattern {
        Pat::Bind(variable, inner) if !ty.pointers().is_empty() => {
            lent.push(*variable);
            lendable(inner, ty, family, lent)
        }
        Pat::Guard(inner, _) => lendable(inner, ty, family, lent),
        Pat::Node(own, variant, patterns) if own == family => {
            let mut fields = patterns.iter().zip(&own.variants[*variant].fields);
            fields.all(|(pattern, field)| match field.ty == *ty {
                true => lendable(pattern, ty, family, lent),
                false => field.ty.leaves().is_empty() || pattern.part().binds().next().is_none(),
            })
        }
        other => other.part().binds().next().is_none(),
    }
}
