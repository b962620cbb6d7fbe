//! Typed templates.

use super::code::{Code, CodeId, VarId};
use super::family::{Descent, FamilyRef, SymbolRef};
use super::types::Type;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Template {
    /// The type of its value, without pointers.
    pub ty: Type,
    pub kind: TemplateKind,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum TemplateKind {
    Variable(VarId),
    /// A variable whose value may not be normal.
    Unseen(Box<Template>),
    /// A variable that may be an inner application. That is no subterm, so only its operands are normal.
    Lifted(Box<Template>),
    /// A part that stands where rewriting does not go, so that it is only built.
    Quoted(Box<Template>),
    Code(Code),
    /// A literal or a constant. Equal texts have one id. The number is its encoding, where known.
    Literal(CodeId, Option<u128>),
    /// A skipped field that the template leaves out, with the code that is blamed if it cannot be.
    Default(Option<CodeId>),
    /// A field that the template leaves to the rewritten node.
    Inherited(Inheritance),
    /// A variant, with a template for each field. If true, analysis found that no rule applies to it.
    Node(FamilyRef, usize, Vec<Template>, bool),
    List(Vec<Piece>),
    /// `c[t]`: the context, the whole term that it was found in, and what goes in its hole.
    Fill(Descent, Vec<Template>),
    Apply {
        symbol: SymbolRef,
        operands: Vec<Piece>,
        /// The skipped fields and the labels, by number.
        fields: Vec<(usize, Template)>,
        /// What no operands give, if there can be none.
        identity: Option<Box<Template>>,
        /// Whether analysis found that no rule applies to it.
        is_stable: bool,
    },
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Piece {
    One(Template),
    /// A variable or code that gives any number of items.
    Splice(Template),
}

impl Piece {
    pub fn template(&self) -> &Template {
        let (Self::One(template) | Self::Splice(template)) = self;
        template
    }

    pub fn template_mut(&mut self) -> &mut Template {
        let (Self::One(template) | Self::Splice(template)) = self;
        template
    }
}

impl Template {
    /// The template that is just this variable.
    pub fn of_variable(variable: VarId, ty: &Type) -> Self {
        Self {
            ty: ty.clone(),
            kind: TemplateKind::Variable(variable),
        }
    }

    /// Its parts in the order in which they are built, without the identity, which may not be.
    pub fn children(&self) -> Vec<&Template> {
        match &self.kind {
            TemplateKind::Unseen(inner)
            | TemplateKind::Lifted(inner)
            | TemplateKind::Quoted(inner) => vec![inner],
            TemplateKind::Node(_, _, fields, _) | TemplateKind::Fill(_, fields) => {
                fields.iter().collect()
            }
            TemplateKind::List(pieces) => pieces.iter().map(Piece::template).collect(),
            TemplateKind::Apply {
                operands, fields, ..
            } => operands
                .iter()
                .map(Piece::template)
                .chain(fields.iter().map(|field| &field.1))
                .collect(),
            _ => Vec::new(),
        }
    }

    pub fn children_mut(&mut self) -> Vec<&mut Template> {
        match &mut self.kind {
            TemplateKind::Unseen(inner)
            | TemplateKind::Lifted(inner)
            | TemplateKind::Quoted(inner) => vec![inner],
            TemplateKind::Node(_, _, fields, _) | TemplateKind::Fill(_, fields) => {
                fields.iter_mut().collect()
            }
            TemplateKind::List(pieces) => pieces.iter_mut().map(Piece::template_mut).collect(),
            TemplateKind::Apply {
                operands, fields, ..
            } => operands
                .iter_mut()
                .map(Piece::template_mut)
                .chain(fields.iter_mut().map(|field| &mut field.1))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// This template and all inside it, in preorder.
    pub fn walk(&self) -> impl Iterator<Item = &Template> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|next| pending.extend(next.children().into_iter().rev()))
        })
    }

    /// As [`Self::walk`], without what is quoted.
    pub fn walk_unquoted(&self) -> impl Iterator<Item = &Template> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let next = pending.pop()?;
            if !next.is_quoted() {
                pending.extend(next.children().into_iter().rev());
            }
            Some(next)
        })
    }

    pub fn is_quoted(&self) -> bool {
        matches!(self.kind, TemplateKind::Quoted(_))
    }

    /// Whether analysis found that no rule applies to its root.
    pub fn is_stable(&self) -> bool {
        match self.kind {
            TemplateKind::Node(.., is_stable) | TemplateKind::Apply { is_stable, .. } => is_stable,
            _ => false,
        }
    }

    /// Says whether no rule applies to its root, if that is a constructor.
    pub fn set_stable(&mut self, value: bool) {
        if let TemplateKind::Node(.., is_stable) | TemplateKind::Apply { is_stable, .. } =
            &mut self.kind
        {
            *is_stable = value;
        }
    }

    /// Replaces each outermost part for which `replacement` gives something.
    pub fn replace(&mut self, replacement: &impl Fn(&Template) -> Option<Template>) {
        match replacement(self) {
            Some(new) => *self = new,
            None => self
                .children_mut()
                .into_iter()
                .for_each(|child| child.replace(replacement)),
        }
    }

    pub fn variable(&self) -> Option<VarId> {
        match self.kind {
            TemplateKind::Variable(name) => Some(name),
            _ => None,
        }
    }

    /// The variables that it puts into the term, once for each use.
    pub fn variables(&self) -> impl Iterator<Item = VarId> {
        self.walk().filter_map(Self::variable)
    }

    pub fn code(&self) -> impl Iterator<Item = &Code> {
        self.walk().filter_map(|part| match &part.kind {
            TemplateKind::Code(code) => Some(code),
            _ => None,
        })
    }

    /// The variant at its root.
    pub fn head(&self) -> Option<(&FamilyRef, usize)> {
        match &self.kind {
            TemplateKind::Node(family, variant, ..) => Some((family, *variant)),
            TemplateKind::Apply { symbol, .. } => Some((&symbol.family, symbol.variant)),
            _ => None,
        }
    }
}

/// Where the rewritten node has a field.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Inheritance {
    pub family: FamilyRef,
    /// For each variant that it may have.
    pub sources: Vec<Heirloom>,
    /// If it may have another variant, the code that is blamed if the field has no `Default`.
    pub otherwise: Option<CodeId>,
}

impl Inheritance {
    /// Whether the rewritten node may lack the field.
    pub fn is_partial(&self) -> bool {
        let mut inner = self.sources.iter().flat_map(|source| &source.within);
        self.otherwise.is_some() || inner.any(Self::is_partial)
    }
}

/// The field of one variant that has the inherited value, or that wraps the type which has it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Heirloom {
    pub variant: usize,
    pub field: usize,
    pub within: Option<Inheritance>,
}
