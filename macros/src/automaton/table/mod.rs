//! Rules to tables, for a block whose straight-line code would be too large.
//!
//! Each rule goes through three steps. [`outliner`] reduces its pattern to the few forms that the
//! routines of `termatch::__rt::table` run. [`program`] puts the items of each subpattern in the
//! order that searches least, and gives subpatterns that are equal up to renaming one number.
//! [`index`] sorts the rules into a trie by what each needs of a subject.
//!
//! In `(Mul(Pow(b, Num(n)), c = Num(1) if free(c, x)), x)`:
//!
//! - `x` stands at a fixed position, an *anchor*, so every subpattern can read it.
//! - "Is a `Mul`", "is a `Pow`" and "is a `Num`" are *heads*, which straight-line code finds once
//!   for each node.
//! - The table cannot bind `n`, which is no term. It *captures* the `Num` instead, and the rule's
//!   *remainder* matches `Num(n)` on that in straight-line code.
//! - The power and the product are the two *programs*. The guard is a step of the product.

mod ambiguity;
mod form;
mod index;
mod outline;
mod outliner;
mod program;
mod reopening;

pub use self::form::{Entry, Output, Portion, Program, Remainder, SOUGHT, Step, Table};
use self::index::Condition;
use self::outliner::Outliner;
use self::program::Compiler;
use crate::model::{FamilyKind, FamilyRef, Item, Part, Pat, Rule, Ty, Type, VarId};

/// The type whose terms a table for these rules would search.
pub fn family<'r>(subject: &Type, rules: impl Iterator<Item = &'r Rule>) -> Option<FamilyRef> {
    let roots = rules.flat_map(|rule| match &rule.pattern {
        Pat::Node(tuple, _, elements) if tuple.kind == FamilyKind::Tuple => &elements[..],
        other => std::slice::from_ref(other),
    });
    let is_subject = |family: &FamilyRef| match &**subject.pointee() {
        Ty::Tuple(elements) => elements
            .iter()
            .any(|element| *element.pointee() == family.ty),
        _ => *subject.pointee() == family.ty,
    };
    roots
        .filter_map(Pat::family)
        .find(|family| !family.is_foreign && family.is_plain() && is_subject(family))
        .cloned()
}

/// The lists of a rule with unordered or defaulted operands that stand inside another such list.
pub fn nested_searches(rule: &Rule) -> usize {
    let is_search = |part: Part<'_>| {
        matches!(part, Part::Pat(Pat::List(list))
            if list.of.is_unordered() && list.of.arity().1 != Some(2) || list.items.iter().any(Item::is_default))
    };
    let root = rule.pattern.part();
    let outermost = root
        .walk_while(|part| !is_search(part))
        .filter(|part| is_search(*part))
        .count();
    root.walk().filter(|part| is_search(*part)).count() - outermost
}

impl Table {
    /// Also gives what is left of each rule.
    pub fn build<'r>(
        family: &FamilyRef,
        subject: &Type,
        rules: impl Iterator<Item = &'r Rule>,
        wants_every_match: bool,
    ) -> (Self, Vec<Remainder>) {
        let rules: Vec<&Rule> = rules.collect();
        let mut table = Self::new(family);
        table.tuple = tuple(family, subject, &rules);
        let mut remainders = Vec::new();
        let mut conditions: Vec<Vec<Condition>> = Vec::new();
        for rule in rules {
            let outlined = Outliner::new(&mut table, rule, wants_every_match).rule();
            let (remainder, needed) = Compiler::new(&mut table, &outlined).rule();
            table.note_reads(rule, &remainder);
            remainders.push(remainder);
            conditions.push(needed);
        }
        table.index = index::build(conditions);
        (table, remainders)
    }

    /// Notes the applications that Rust code may read.
    fn note_reads(&mut self, rule: &Rule, remainder: &Remainder) {
        let read: Vec<VarId> = rule
            .code()
            .into_iter()
            .flat_map(|code| code.reads.iter().copied())
            .collect();
        for output in remainder
            .outputs
            .iter()
            .filter(|output| read.contains(&output.variable))
        {
            self.note_read(&output.form);
        }
    }
}

/// If the subject is a tuple: its constructor, and its elements that are terms of `family`.
fn tuple(family: &FamilyRef, subject: &Type, rules: &[&Rule]) -> Option<(FamilyRef, Vec<usize>)> {
    let Ty::Tuple(elements) = &**subject.pointee() else {
        return None;
    };
    let tuple = rules.iter().find_map(|rule| rule.pattern.family())?;
    let terms = (0..elements.len()).filter(|&index| *elements[index].pointee() == family.ty);
    Some((tuple.clone(), terms.collect()))
}
