//! A subterm that several templates of one rule hold becomes a `where` clause of its own.

use crate::model::{Body, Clause, Pat, Rule, Template, TemplateKind, Type};

fn templates(rule: &mut Rule) -> impl Iterator<Item = (usize, &mut Template)> {
    let count = rule.clauses.len();
    let clauses = rule
        .clauses
        .iter_mut()
        .enumerate()
        .filter_map(|(at, clause)| match clause {
            Clause::Where(_, template) => Some((at, template)),
            Clause::If(_) | Clause::Extract(_) => None,
        });
    clauses.chain(match &mut rule.body {
        Body::Template(template) => Some((count, template)),
        Body::Expression(_) => None,
    })
}

/// `is_rewritten` tells the types that have rules. Unless `is_eager`, only a subterm that is sure to
/// be normalized is shared: the whole template of a clause.
pub fn share_across_clauses(rule: &mut Rule, is_rewritten: impl Fn(&Type) -> bool, is_eager: bool) {
    while !rule.clauses.is_empty() {
        let all: Vec<(usize, Template)> = templates(rule)
            .map(|(at, template)| (at, template.clone()))
            .collect();
        let shared = all.iter().enumerate().find_map(|(number, (at, template))| {
            let is_pure = |part: &&Template| {
                part.head().is_some() && is_rewritten(&part.ty) && part.code().next().is_none()
            };
            let recurs = |part: &&Template| {
                all[number + 1..]
                    .iter()
                    .any(|later| later.1.walk_unquoted().any(|other| other == *part))
            };
            let mut parts = template
                .walk_unquoted()
                .take(if is_eager { usize::MAX } else { 1 })
                .filter(is_pure);
            parts
                .find(|part| {
                    part.variables().next().is_some() && recurs(part)
                        || *part == template && recurs(part)
                })
                .map(|part| (*at, part.clone()))
        });
        let Some((at, part)) = shared else { return };

        let variable = rule.add_variable(&part.ty);
        let reference = Template {
            ty: part.ty.clone(),
            kind: TemplateKind::Variable(variable),
        };
        let is_whole = matches!(&rule.clauses[at], Clause::Where(_, template) if *template == part);
        for (_, template) in
            templates(rule).filter(|(other, _)| *other > at || *other == at && !is_whole)
        {
            template.replace(&|other| match other.is_quoted() {
                true => Some(other.clone()),
                false => (*other == part).then(|| reference.clone()),
            });
        }
        match &mut rule.clauses[at] {
            Clause::Where(pattern, _) if is_whole => {
                *pattern = Pat::Bind(variable, pattern.clone().into())
            }
            _ => rule
                .clauses
                .insert(at, Clause::Where(Pat::variable(variable), part)),
        }
    }
}
