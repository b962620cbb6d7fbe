//! Following a plan's `Children` to the terms of a borrowed value.

use termatch::__rt::Placement;

use super::data::Data;
use crate::plan::{Children, Numbered, VariantChildren, Way};

/// The types that a way is passing through, the innermost last.
pub type Passing<'p> = [&'p Children];

/// The `Way::Through` that `children` is, or leads back to.
pub fn passage<'p>(
    children: &'p Children,
    passing: &Passing<'p>,
) -> (&'p [VariantChildren], Vec<&'p Children>) {
    let is_it = |open: &&&Children| matches!((&open.way, &children.way), (Way::Through { family, .. }, Way::Again(again)) if family == again);
    let through = passing.iter().rfind(is_it).copied().unwrap_or(children);
    let Way::Through { variants, .. } = &through.way else {
        panic!("a way leads back only to a type that it is inside")
    };
    (variants, [passing, &[through]].concat())
}

/// The fields of `node` that hold terms.
pub fn fields_of<'p>(variants: &'p [VariantChildren], node: &Data) -> &'p [Numbered] {
    let own = variants.iter().find(|own| own.variant == node.variant().1);
    own.map_or(&[], |own| &own.fields)
}

/// Each term in `value`, with its placement if the value is `here`.
pub fn terms<'a>(
    children: &Children,
    value: &'a Data,
    here: Placement,
) -> Vec<(&'a Data, Placement)> {
    terms_inside(children, value, here, &[])
}

/// The same for some fields of a node.
pub fn terms_of_fields<'a>(
    fields: &[Numbered],
    node: &'a Data,
    here: Placement,
    passing: &Passing<'_>,
) -> Vec<(&'a Data, Placement)> {
    let each = |(number, children): &Numbered| {
        terms_inside(
            children,
            &node.fields()[*number],
            here.then(*number),
            passing,
        )
    };
    fields.iter().flat_map(each).collect()
}

fn terms_inside<'a>(
    children: &Children,
    value: &'a Data,
    here: Placement,
    passing: &Passing<'_>,
) -> Vec<(&'a Data, Placement)> {
    match &children.way {
        Way::Term => vec![(value.target(), here)],
        Way::Pointer { target, .. } => terms_inside(target, value.target(), here, passing),
        Way::List(item) => {
            let items = value.fields().iter().enumerate();
            items
                .flat_map(|(rank, value)| terms_inside(item, value, here.then(rank), passing))
                .collect()
        }
        Way::Tuple { parts, .. } => terms_of_fields(parts, value, here, passing),
        Way::Through { .. } | Way::Again(_) => {
            let (variants, passing) = passage(children, passing);
            terms_of_fields(fields_of(variants, value), value, here, &passing)
        }
        Way::Map(_) | Way::Option(_) | Way::Result(_) => {
            panic!("no generated type has such a field")
        }
    }
}

pub fn count(children: &Children, value: &Data) -> usize {
    terms(children, value, Placement::ROOT).len()
}
