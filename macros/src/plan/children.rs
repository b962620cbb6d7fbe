//! Finding the way from a value to each term in it.

use super::ir::{
    ApplicationChildren, Children, Entrance, Numbered, Operands, Subterms, VariantChildren, Way,
};
use super::planner::Planner;
use super::request::Refusal;
use crate::limits;
use crate::model::{Descent, FamilyKind, FamilyRef, Field, Pointer, SymbolRef, Ty, Type};

/// The terms that a way leads to.
#[derive(Clone, Copy)]
enum Sought<'a> {
    /// Those that one of these impls rewrites.
    Rewritten(&'a [FamilyRef]),
    /// Those of one family. Only such a search goes behind a `&`.
    Searched(&'a FamilyRef),
}

/// What a field says about all the parts of its type.
#[derive(Clone, Copy)]
struct Marks {
    entrance: Entrance,
    is_alike: bool,
}

impl Marks {
    fn by(entrance: Entrance) -> Self {
        Self {
            entrance,
            is_alike: false,
        }
    }

    fn of(field: &Field) -> Self {
        Self {
            entrance: if field.is_through {
                Entrance::Through
            } else {
                Entrance::Field
            },
            is_alike: field.is_alike,
        }
    }
}

/// A type that the way is passing through.
struct Open {
    family: FamilyRef,
    is_recursive: bool,
}

pub(super) struct Pathfinder<'a> {
    planner: Planner<'a>,
    sought: Sought<'a>,
    /// The types that are passed through in any field: the items of a rewritten list, or those of the value at
    /// which `deep` begins.
    always: Vec<&'a FamilyRef>,
    open: Vec<Open>,
    /// The types that have been entered inside the first open one.
    entered: usize,
}

impl<'a> Planner<'a> {
    /// Finds the terms that the impls for these `families` rewrite.
    pub(super) fn pathfinder(self, families: &'a [FamilyRef]) -> Pathfinder<'a> {
        let types = families.iter().map(|family| &family.ty);
        let lists: Vec<&Type> = types.filter(|ty| ty.list().is_some()).collect();
        Pathfinder::new(self, Sought::Rewritten(families), &lists)
    }

    /// The rewritten terms in `field`.
    pub(super) fn terms_in_field(self, field: &Field) -> Option<Children> {
        self.pathfinder(&self.rewriting?.families).in_field(field)
    }

    /// The rewritten terms in a `ty` that is no field.
    pub(super) fn terms_in(self, ty: &Type) -> Option<Children> {
        self.pathfinder(&self.rewriting?.families).in_value(ty)
    }

    /// The same, where no type is entered by a `through` that is marked elsewhere.
    pub(super) fn nearest_terms_in(self, ty: &Type) -> Option<Children> {
        self.pathfinder(&self.rewriting?.families)
            .find(ty, Marks::by(Entrance::Field))
    }

    /// The way of `descent` to the subterms of a `start`.
    pub(super) fn subterms(self, descent: &Descent, start: &Type) -> Subterms {
        let family: &FamilyRef = &descent.family;
        let outside: &[&Type] = if descent.is_from_outside {
            &[start]
        } else {
            &[]
        };
        let mut finder: Pathfinder<'_> = Pathfinder::new(self, Sought::Searched(family), outside);
        Subterms {
            roots: finder.in_value(start),
            variants: finder.in_variants(family),
            may_share: descent.is_traced || family.is_linked || self.may_share(family),
        }
    }

    /// Whether a term of `family` may have a subterm that has other parents too.
    fn may_share(self, family: &FamilyRef) -> bool {
        let is_on_the_way =
            |ty: &Type| self.types.is_type_of(ty, family) || self.types.is_passed_through(ty);
        let shares = |ty: &Type| ty.is_shareable() && ty.holds(&is_on_the_way);
        let families = self.types.families().iter();
        families
            .filter(|other| is_on_the_way(&other.ty))
            .flat_map(|other| &other.variants)
            .any(|variant| {
                variant.fields.iter().any(|field| field.ty.holds(&shares))
                    || variant.is_embedded_behind_shared_pointer()
            })
    }
}

impl<'a> Pathfinder<'a> {
    /// The term types in `passed` are passed through wherever they stand.
    fn new(planner: Planner<'a>, sought: Sought<'a>, passed: &[&Type]) -> Self {
        let leaves = passed.iter().flat_map(|ty| ty.leaves());
        Self {
            planner,
            sought,
            always: leaves
                .filter_map(|leaf| planner.types.family_of(leaf))
                .collect(),
            open: Vec::new(),
            entered: 0,
        }
    }

    /// In a value that is no field, the way goes through each type that some field does.
    pub(super) fn in_value(&mut self, ty: &Type) -> Option<Children> {
        self.find(ty, Marks::by(Entrance::Through))
    }

    fn in_field(&mut self, field: &Field) -> Option<Children> {
        if !field.is_operand() {
            return None;
        }
        self.find(&field.ty, Marks::of(field))
    }

    /// The operands of the terms of `family`, which an impl rewrites.
    pub(super) fn operands(&mut self, family: &FamilyRef, keeps_wrappers: bool) -> Operands {
        if family.kind == FamilyKind::List {
            return Operands::Items(self.in_items(&family.ty, Marks::by(Entrance::Item)));
        }
        let mut applications: Vec<ApplicationChildren> = Vec::new();
        for symbol in family.symbols().filter(|symbol| symbol.is_associative()) {
            applications.extend(self.in_application(SymbolRef {
                keeps_wrappers,
                ..symbol
            }));
        }
        Operands::Fields {
            applications,
            variants: self.in_variants(family),
        }
    }

    fn in_application(&mut self, symbol: SymbolRef) -> Option<ApplicationChildren> {
        let mut operands: Vec<Numbered> = Vec::new();
        for &number in symbol.operands.fields() {
            let field: &Field = &symbol.fields()[number];
            let children: Children = match symbol.list() {
                Some(_) => self.in_items(&field.ty, Marks::of(field))?,
                None => self.in_field(field)?,
            };
            operands.push((number, children));
        }
        let operators: Vec<Numbered> = self.in_fields(symbol.fields(), &symbol.fixed);
        Some(ApplicationChildren {
            symbol,
            operands,
            operators,
        })
    }

    fn in_variants(&mut self, family: &FamilyRef) -> Vec<VariantChildren> {
        let mut variants: Vec<VariantChildren> = Vec::new();
        for (variant, declared) in family.variants.iter().enumerate() {
            let numbers: Vec<usize> = (0..declared.fields.len()).collect();
            let fields: Vec<Numbered> = self.in_fields(&declared.fields, &numbers);
            if !fields.is_empty() {
                variants.push(VariantChildren { variant, fields });
            }
        }
        variants
    }

    fn in_fields(&mut self, fields: &[Field], numbers: &[usize]) -> Vec<Numbered> {
        let numbers = numbers.iter();
        numbers
            .filter_map(|&number| Some((number, self.in_field(&fields[number])?)))
            .collect()
    }

    /// The terms in the items of a list that may be behind pointers, even if the list itself is looked for.
    fn in_items(&mut self, ty: &Type, marks: Marks) -> Option<Children> {
        let way: Way = match &**ty {
            Ty::Pointer(Pointer::Reference, _) => return None,
            Ty::Pointer(_, target) => Way::Pointer {
                target: Box::new(self.in_items(target, marks)?),
                is_alike: marks.is_alike,
            },
            _ => Way::List(self.inside(&ty.list()?.item, marks)?),
        };
        Some(Children {
            ty: ty.clone(),
            way,
            entrance: marks.entrance,
        })
    }

    fn inside(&mut self, part: &Type, marks: Marks) -> Option<Box<Children>> {
        self.find(part, marks).map(Box::new)
    }

    fn find(&mut self, ty: &Type, marks: Marks) -> Option<Children> {
        let follows_references: bool = matches!(self.sought, Sought::Searched(_));
        let way: Way = match &**ty {
            Ty::Pointer(Pointer::Reference, _) if !follows_references => return None,
            Ty::Pointer(_, target) => Way::Pointer {
                target: self.inside(target, marks)?,
                is_alike: marks.is_alike,
            },
            _ if self.is_sought(ty) => Way::Term,
            Ty::List(list) => Way::List(self.inside(&list.item, marks)?),
            Ty::Named(_) if let Some((_, value)) = ty.map() => Way::Map(self.inside(value, marks)?),
            Ty::Named(_) => self.through(ty, marks)?,
            Ty::Option(content) => Way::Option(self.inside(content, marks)?),
            Ty::Result(value, error) => match [value, error].map(|side| self.inside(side, marks)) {
                [None, None] => return None,
                sides => Way::Result(sides),
            },
            Ty::Tuple(parts) => self.in_tuple(parts, marks)?,
            Ty::Scalar(_) | Ty::Text(_) | Ty::Opaque(..) => return None,
        };
        Some(Children {
            ty: ty.clone(),
            way,
            entrance: marks.entrance,
        })
    }

    fn is_sought(&self, ty: &Type) -> bool {
        match self.sought {
            Sought::Rewritten(families) => {
                self.planner.types.position_among(ty, families).is_some()
            }
            Sought::Searched(family) => self.planner.types.is_type_of(ty, family),
        }
    }

    fn in_tuple(&mut self, types: &[Type], marks: Marks) -> Option<Way> {
        let numbered = types.iter().enumerate();
        let parts: Vec<Numbered> = numbered
            .filter_map(|(number, ty)| Some((number, self.find(ty, marks)?)))
            .collect();
        if parts.is_empty() {
            return None;
        }
        Some(Way::Tuple {
            len: types.len(),
            parts,
        })
    }

    /// The way through a term type that is not looked for.
    fn through(&mut self, ty: &Type, marks: Marks) -> Option<Way> {
        let family: &FamilyRef = self.planner.types.family_of(ty)?;
        if let Some(open) = self.open.iter_mut().find(|open| open.family == *family) {
            open.is_recursive = true;
            return Some(Way::Again(family.clone()));
        }
        let is_marked: bool =
            marks.entrance != Entrance::Field && self.planner.types.is_passed_through(ty);
        let is_anywhere: bool = self.always.contains(&family);
        if !is_marked && !is_anywhere {
            return None;
        }
        self.entered = if self.open.is_empty() {
            0
        } else {
            self.entered + 1
        };
        if self.entered >= limits::PASSAGES {
            self.planner.refuse(Refusal::TooManyPassages(ty.clone()));
            return None;
        }
        self.open.push(Open {
            family: family.clone(),
            is_recursive: false,
        });
        let variants: Vec<VariantChildren> = self.in_variants(family);
        let is_recursive: bool = self.open.pop()?.is_recursive;
        if variants.is_empty() {
            return None;
        }
        Some(Way::Through {
            family: family.clone(),
            variants,
            is_recursive,
            is_anywhere,
        })
    }
}
