//! A subterm that several templates of one rule hold is normalized once, in a `where` clause.
//!
//! `F(x) where A = G(x) => P(G(x), x)` becomes `F(x) where v @ A = G(x)`. A step that normalizes then builds `P(v, x)`.
//! A single step builds the result as it is written, since it must not normalize `G(x)` there.

use crate::model::{Clause, Pat, Rule, Template, Type, VarId};

/// Gives the result of `rule` with the values of its clauses in it, if it has any. `is_rewritten` tells the types that
/// have rules. Unless `is_eager`, only a subterm that is sure to be normalized is shared: the whole template of a clause.
pub fn share_across_clauses(
    rule: &mut Rule,
    is_rewritten: impl Fn(&Type) -> bool,
    is_eager: bool,
) -> Option<Template> {
    let mut result: Template = rule.template()?.clone();
    while let Some((position, part)) = first_shared(rule, &result, &is_rewritten, is_eager) {
        let variable: VarId = rule.add_variable(&part.ty);
        for later in &mut rule.clauses[position + 1..] {
            if let Clause::Where(_, template) = later {
                refer(template, &part, variable);
            }
        }
        refer(&mut result, &part, variable);
        let Clause::Where(pattern, template) = &mut rule.clauses[position] else {
            unreachable!("only a `where` clause has a template")
        };
        if *template == part {
            *pattern = Pat::Bind(variable, pattern.clone().into());
        } else {
            refer(template, &part, variable);
            let clause: Clause = Clause::Where(Pat::variable(variable), part);
            rule.clauses.insert(position, clause);
        }
    }
    if rule.template() == Some(&result) {
        return None;
    }
    Some(result)
}

/// The first part of a clause that a later clause or the `result` has too, with the position of its clause.
fn first_shared(
    rule: &Rule,
    result: &Template,
    is_rewritten: &impl Fn(&Type) -> bool,
    is_eager: bool,
) -> Option<(usize, Template)> {
    let mut templates: Vec<(usize, &Template)> = Vec::new();
    for (position, clause) in rule.clauses.iter().enumerate() {
        if let Clause::Where(_, template) = clause {
            templates.push((position, template));
        }
    }
    for (number, &(position, template)) in templates.iter().enumerate() {
        let later = templates[number + 1..].iter().map(|own| own.1);
        let later: Vec<&Template> = later
            .chain([result])
            .flat_map(Template::walk_unquoted)
            .collect();
        let count: usize = if is_eager { usize::MAX } else { 1 };
        for part in template.walk_unquoted().take(count) {
            let is_pure: bool = part.head().is_some() && part.code().next().is_none();
            // A constant inside a template is quicker to build again.
            let is_worthwhile: bool = part == template || part.variables().next().is_some();
            if is_pure && is_worthwhile && is_rewritten(&part.ty) && later.contains(&part) {
                return Some((position, part.clone()));
            }
        }
    }
    None
}

/// Puts `variable` in the place of each `part` of `template` that is not quoted.
fn refer(template: &mut Template, part: &Template, variable: VarId) {
    template.replace(&|other| {
        if other.is_quoted() {
            Some(other.clone())
        } else if other == part {
            Some(Template::of_variable(variable, &part.ty))
        } else {
            None
        }
    });
}
