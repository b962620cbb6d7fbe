//! Whether some value fits a pattern and none of some others. This is Maranget's usefulness, which
//! rustc has too, extended to negation and to lists in any order.

use std::collections::BTreeSet;

use super::placements::{OutOfSteps, Placer, Rows, spend};
use super::shape::{Bound, ListShape, Shape, Slot, columns};
use crate::model::{FamilyKind, FamilyRef, RuleSet, Scalar, Style, Values};

/// A rule, and its shapes for the columns that are left, the next one last.
type Row = (usize, Vec<Shape>);

/// Values of one column that no shape in it tells apart, but for what is inside them.
#[derive(Clone)]
enum Case<'a> {
    Variant(&'a FamilyRef, usize),
    Scalar(Scalar, Values),
    Text(Values),
    Length(&'a ListShape, usize),
    /// Longer lists than these first and last items make.
    Long(&'a ListShape, (usize, usize)),
}

/// A missed value: its text, or the operands of a symbol.
enum Missed {
    Text(String),
    Application(String),
}

pub struct Usefulness<'a> {
    set: &'a RuleSet,
    steps: &'a mut usize,
    depth: usize,
    /// Whether it counts the variants that a later version of a type may add.
    expects_growth: bool,
    /// The rules that were found to cover something.
    pub used: BTreeSet<usize>,
}

/// The most columns that are split on one path, which bounds the recursion.
const DEPTH: usize = 600;

/// The shapes in `shape` that are made of no others.
fn leaves<'a>(shape: &'a Shape, out: &mut Vec<&'a Shape>) {
    match shape {
        Shape::Any | Shape::Never => {}
        Shape::Or(parts) => parts.iter().for_each(|part| leaves(part, out)),
        Shape::And(parts) => parts.iter().for_each(|part| leaves(part, out)),
        Shape::Not(inner) => leaves(inner, out),
        leaf => out.push(leaf),
    }
}

impl<'a> Usefulness<'a> {
    pub fn new(set: &'a RuleSet, steps: &'a mut usize) -> Self {
        Self {
            set,
            steps,
            depth: 0,
            expects_growth: true,
            used: BTreeSet::new(),
        }
    }

    /// Takes each type to have the variants that it has today.
    pub fn without_growth(self) -> Self {
        Self {
            expects_growth: false,
            ..self
        }
    }

    /// A value that fits `asked` and no row, written as a pattern.
    pub fn witness(
        &mut self,
        rows: impl Iterator<Item = (usize, Shape)>,
        asked: Shape,
    ) -> Result<Option<String>, OutOfSteps> {
        let rows = rows
            .filter(|row| row.1 != Shape::Never)
            .map(|(rule, shape)| (rule, vec![shape]))
            .collect();
        Ok(self
            .search(rows, vec![asked])?
            .and_then(|mut missed| missed.pop())
            .map(|(Missed::Text(text) | Missed::Application(text))| text))
    }

    fn search(
        &mut self,
        rows: Vec<Row>,
        mut asked: Vec<Shape>,
    ) -> Result<Option<Vec<Missed>>, OutOfSteps> {
        spend(
            self.steps,
            if self.depth < DEPTH {
                1 + rows.len()
            } else {
                usize::MAX
            },
        )?;
        if asked.contains(&Shape::Never) {
            return Ok(None);
        }
        let sure = rows
            .iter()
            .position(|row| row.1.iter().all(|shape| *shape == Shape::Any));
        if let Some(sure) =
            sure.filter(|_| asked.iter().all(|shape| *shape == Shape::Any) || rows.len() > 1)
        {
            self.used.insert(rows[sure].0);
            return Ok(None);
        }
        let Some(head) = asked.pop() else {
            return Ok(Some(Vec::new()));
        };

        let mut shapes = Vec::new();
        rows.iter()
            .filter_map(|row| row.1.last())
            .chain([&head])
            .for_each(|shape| leaves(shape, &mut shapes));
        let (cases, unnamed) = cases(&shapes, self.expects_growth);
        // If the pattern allows a value that only wildcards match, no other value can do better.
        let mut order: Vec<&Case<'_>> = cases.iter().collect();
        if let Some(unnamed) = unnamed.filter(|_| {
            head == Shape::Any && !rows.iter().any(|row| has_negation(&row.1[asked.len()]))
        }) {
            order = vec![&cases[unnamed]];
        }
        self.depth += 1;
        let found = match order.is_empty() && shapes.is_empty() {
            true => self.skip_column(&rows, &head, asked),
            false => order
                .into_iter()
                .find_map(|case| self.try_case(&rows, &head, &asked, case).transpose())
                .transpose(),
        };
        self.depth -= 1;
        found
    }

    fn skip_column(
        &mut self,
        rows: &[Row],
        head: &Shape,
        asked: Vec<Shape>,
    ) -> Result<Option<Vec<Missed>>, OutOfSteps> {
        debug_assert!(*head == Shape::Any);
        let rows = rows
            .iter()
            .map(|(rule, shapes)| (*rule, shapes[..asked.len()].to_vec()))
            .collect();
        let mut found = self.search(rows, asked)?;
        found
            .iter_mut()
            .for_each(|missed| missed.push(Missed::Text("_".into())));
        Ok(found)
    }

    fn try_case(
        &mut self,
        rows: &[Row],
        head: &Shape,
        asked: &[Shape],
        case: &Case<'_>,
    ) -> Result<Option<Vec<Missed>>, OutOfSteps> {
        let ways = self.inside(head, case, Bound::Over, false)?;
        if ways.is_empty() {
            return Ok(None);
        }
        let stacked = |below: &[Shape], inside: Vec<Shape>| {
            below
                .iter()
                .cloned()
                .chain(inside.into_iter().rev())
                .collect::<Vec<_>>()
        };
        let mut narrowed = Vec::new();
        for (rule, shapes) in rows {
            let ways = self.inside(&shapes[asked.len()], case, Bound::Under, true)?;
            narrowed.extend(
                ways.into_iter()
                    .filter(|way| !way.contains(&Shape::Never))
                    .map(|way| (*rule, stacked(&shapes[..asked.len()], way))),
            );
        }
        for mut way in ways {
            if let Case::Length(list, _) | Case::Long(list, _) = case {
                way = way
                    .into_iter()
                    .map(|item| item.and(list.excluded.clone().not()))
                    .collect();
            }
            if let Some(mut missed) = self.search(narrowed.clone(), stacked(asked, way))? {
                let inside = missed.split_off(asked.len()).into_iter().rev().collect();
                missed.push(self.describe(case, inside));
                return Ok(Some(missed));
            }
        }
        Ok(None)
    }

    /// The ways in which `shape` matches a value of `case`, each with a shape for each column inside it.
    fn inside(
        &mut self,
        shape: &Shape,
        case: &Case<'_>,
        bound: Bound,
        permutes: bool,
    ) -> Result<Rows, OutOfSteps> {
        spend(self.steps, 1)?;
        let anything = || vec![vec![Shape::Any; case.columns()]];
        Ok(match (shape, case) {
            (Shape::Any, _) => anything(),
            (Shape::Node(_, variant, shapes), Case::Variant(_, other)) if variant == other => {
                vec![shapes.to_vec()]
            }
            (Shape::Scalar(_, values), Case::Scalar(_, piece))
            | (Shape::Text(values), Case::Text(piece))
                if values.includes(piece) =>
            {
                anything()
            }
            (Shape::List(list), Case::Length(_, count)) => {
                Placer { steps: self.steps }.exact(list, *count, permutes)?
            }
            (Shape::List(list), Case::Long(_, ends)) => {
                Placer { steps: self.steps }.long(list, *ends, bound, permutes)?
            }
            (Shape::Or(cases), _) => cases
                .iter()
                .map(|shape| self.inside(shape, case, bound, permutes))
                .collect::<Result<Vec<_>, _>>()?
                .concat(),
            (Shape::And(both), _) => {
                // Only one side may choose the order of unordered operands.
                let is_free = matches!(&both[1], Shape::Not(_)) && !permutes;
                let left = self.inside(&both[0], case, bound, !is_free)?;
                let right = self.inside(&both[1], case, bound, true)?;
                self.product(&left, &right)?
            }
            (Shape::Not(inner), _) => {
                let mut rows = anything();
                for excluded in self.inside(inner, case, bound.flipped(), true)? {
                    let escape = |(at, shape): (usize, Shape)| {
                        let mut row = vec![Shape::Any; case.columns()];
                        row[at] = shape.not();
                        (row[at] != Shape::Never).then_some(row)
                    };
                    rows = self.product(
                        &rows,
                        &excluded
                            .into_iter()
                            .enumerate()
                            .filter_map(escape)
                            .collect(),
                    )?;
                }
                rows
            }
            _ => Vec::new(),
        })
    }

    fn product(&mut self, left: &Rows, right: &Rows) -> Result<Rows, OutOfSteps> {
        spend(
            self.steps,
            left.len()
                .saturating_mul(right.len())
                .saturating_mul(1 + left.first().map_or(0, Vec::len)),
        )?;
        let both = |a: &[Shape], b: &[Shape]| {
            a.iter()
                .zip(b)
                .map(|(a, b)| a.clone().and(b.clone()))
                .collect()
        };
        Ok(left
            .iter()
            .flat_map(|a| right.iter().map(move |b| both(a, b)))
            .collect())
    }

    fn describe(&self, case: &Case<'_>, inside: Vec<Missed>) -> Missed {
        let mut texts = Vec::new();
        for missed in inside {
            match missed {
                Missed::Application(text) if matches!(case, Case::Variant(family, variant) if texts.len() == family.variants[*variant].fields.len()) =>
                {
                    return Missed::Text(text);
                }
                Missed::Text(text) | Missed::Application(text) => texts.push(text),
            }
        }
        Missed::Text(match case {
            Case::Variant(family, variant) => write_variant(family, *variant, &texts),
            Case::Scalar(scalar, values) => {
                let first = values
                    .ranges()
                    .first()
                    .map_or_else(Values::default, |&(least, most)| Values::range(least, most));
                scalar.spell_all(&first).unwrap_or_else(|| "_".into())
            }
            Case::Text(values) => values
                .only()
                .and_then(|number| self.set.texts.get(number as usize))
                .map_or("_".into(), |text| format!("{text:?}")),
            Case::Length(list, _) | Case::Long(list, _) => {
                if let Case::Long(_, (front, _)) = case {
                    texts.splice(*front..*front, ["_".into(), "..".into()]);
                }
                let Some(name) = &list.name else {
                    return Missed::Text(format!("[{}]", texts.join(", ")));
                };
                if list.excluded != Shape::Never && matches!(case, Case::Length(..)) {
                    texts
                        .iter_mut()
                        .filter(|text| *text == "_")
                        .for_each(|text| *text = "one _".into());
                }
                return Missed::Application(format!("{name}({})", texts.join(", ")));
            }
        })
    }
}

fn has_negation(shape: &Shape) -> bool {
    match shape {
        Shape::Or(parts) => parts.iter().any(has_negation),
        Shape::And(parts) => parts.iter().any(has_negation),
        other => matches!(other, Shape::Not(_)),
    }
}

/// A variant as a pattern, from the texts of its fields.
pub fn write_variant(family: &FamilyRef, index: usize, texts: &[String]) -> String {
    let Some(variant) = family.variants.get(index) else {
        return "_".into();
    };
    let name = &variant.name;
    let own = variant
        .fields
        .iter()
        .filter(|field| !field.is_outer)
        .count();
    let texts = &texts[..own];
    match variant.style {
        _ if family.symbols_over(index).any(|symbol| {
            symbol.fixed.is_empty() && (symbol.list().is_some() || symbol.is_associative())
        }) =>
        {
            format!("{name}(..)")
        }
        Style::Unit => name.clone(),
        Style::Tuple if family.kind == FamilyKind::Tuple && texts.len() == 1 => {
            format!("({},)", texts[0])
        }
        Style::Tuple => format!("{name}({})", texts.join(", ")),
        Style::Named => {
            let fields = variant
                .fields
                .iter()
                .zip(texts)
                .filter(|(_, text)| *text != "_");
            let mut fields: Vec<String> = fields
                .map(|(field, text)| format!("{}: {text}", field.name))
                .collect();
            fields.extend((fields.len() < texts.len() || variant.is_open).then(|| "..".into()));
            format!("{name} {{ {} }}", fields.join(", "))
        }
    }
}

impl Case<'_> {
    fn columns(&self) -> usize {
        match self {
            Self::Variant(family, variant) => columns(family, *variant),
            Self::Scalar(..) | Self::Text(_) => 0,
            Self::Length(_, count) => *count,
            Self::Long(_, (front, back)) => front + back,
        }
    }
}

fn variants(family: &FamilyRef, expects_growth: bool) -> Values {
    if expects_growth && family.may_grow {
        return Values::range(0, family.variants.len() as u128);
    }
    family.domain()
}

/// The cases of a column that holds `shapes`, and one of them that no shape names, if there is one.
fn cases<'a>(shapes: &[&'a Shape], expects_growth: bool) -> (Vec<Case<'a>>, Option<usize>) {
    let values = |shape: &&Shape| match shape {
        Shape::Node(_, variant, _) => Values::one(*variant),
        Shape::Scalar(_, values) | Shape::Text(values) => values.clone(),
        _ => Values::default(),
    };
    let (domain, case): (Values, Box<dyn Fn(Values) -> Case<'a>>) = match shapes.first() {
        // Patterns look through a wrapper, so they never meet one.
        Some(Shape::Node(family, ..)) => (
            family
                .wrappers()
                .fold(variants(family, expects_growth), |all, (wrapper, _)| {
                    all.without(&Values::one(wrapper))
                }),
            Box::new(|piece| Case::Variant(family, piece.least().unwrap_or(0) as usize)),
        ),
        Some(Shape::Scalar(scalar, _)) => (
            scalar.domain(),
            Box::new(|piece| Case::Scalar(*scalar, piece)),
        ),
        Some(Shape::Text(_)) => (Values::all(), Box::new(Case::Text)),
        Some(Shape::List(list)) => return (lengths(list, shapes), None),
        _ => return (Vec::new(), None),
    };
    let mut named: Vec<Values> = shapes.iter().map(values).collect();
    named.sort_unstable();
    named.dedup();
    let pieces = domain.split(&named.iter().collect::<Vec<_>>());
    let unnamed = pieces.iter().position(|piece| piece.1.is_empty());
    (
        pieces.into_iter().map(|piece| case(piece.0)).collect(),
        unnamed,
    )
}

fn lengths<'a>(first: &'a ListShape, shapes: &[&'a Shape]) -> Vec<Case<'a>> {
    let mut front = 0;
    let mut back = 0;
    let mut longest = first.arity.0;
    for shape in shapes {
        let Shape::List(list) = shape else { continue };
        let (least, most) = Slot::width(&list.slots);
        longest = longest.max(
            most.unwrap_or(
                least
                    + list
                        .slots
                        .iter()
                        .filter(|slot| matches!(slot, Slot::Either(_) | Slot::Star(_)))
                        .count(),
            ),
        );
        if most.is_none() && !list.is_unordered {
            let is_single = |slot: &&Slot| matches!(slot, Slot::One(_));
            front = front.max(list.slots.iter().take_while(is_single).count());
            back = back.max(list.slots.iter().rev().take_while(is_single).count());
        }
    }
    let longest = first.arity.1.unwrap_or(longest.max(front + back));
    let long = first
        .arity
        .1
        .is_none()
        .then(|| Case::Long(first, (longest - back, back)));
    (first.arity.0..=longest)
        .map(|count| Case::Length(first, count))
        .chain(long)
        .collect()
}
