//! The state in which one template is emitted.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Span, TokenStream};
use syn::Ident;

use crate::emit::child::Opening;
use crate::emit::context::{Context, Graph, local};
use crate::emit::rewriter::Rewriting;
use crate::model::{
    CodeId, FamilyRef, Field, Piece, SymbolRef, Template, TemplateKind, Type, VarId,
};
use crate::optimize::Analyzer;

/// What becomes of a template's value.
pub enum Destination {
    Value(Type),
    /// It is the result of the rule, in the function with this number, which holds its result in this way.
    Result(usize, Type),
}

/// How a variable's value is at hand.
#[derive(Clone)]
pub enum Supply {
    /// A Rust variable that `term!` names, owned or not.
    Rust(Ident),
    Owned(Ident, Type),
    /// An owned `Store` of operands of the given type, which sorts them if true.
    Store(Ident, Type, bool),
    /// A reference to the term, and one to the pointer that it is behind, with that pointer's type.
    Borrowed(TokenStream, Option<(TokenStream, Type)>),
    /// An iterator over references.
    Items(TokenStream),
    /// A `Cow`, which is not normal if it is owned.
    Built(TokenStream),
}

pub struct Builder<'a> {
    pub(super) cx: Context<'a>,
    pub(super) rewriting: Option<&'a Rewriting<'a>>,
    /// It is there if calls are to resume their matches.
    pub analyzer: Option<&'a Analyzer<'a>>,
    /// How it opens applications, if not as its rules do.
    pub opening: Option<Opening>,
    pub early: Vec<TokenStream>,
    /// The borrowed variables that stay valid after the early statements.
    pub lasting: HashSet<VarId>,
    /// The inherited fields that have been read already.
    pub inherited: HashMap<Template, Ident>,
    pub(super) statements: Vec<TokenStream>,
    pub(super) supplies: HashMap<VarId, Supply>,
    /// Variables that hold the operands of an associative symbol.
    /// Each comes with the fields that it keeps from the application that they were taken from.
    pub(super) applied: HashMap<VarId, (SymbolRef, Vec<(usize, VarId)>)>,
    /// The field whose value is being built.
    pub(super) field: Option<(FamilyRef, usize, usize)>,
    /// What binds the variables of each piece of Rust code.
    pub(super) preludes: HashMap<CodeId, TokenStream>,
    /// How many uses of each variable and each repeated subterm are still to come.
    pub(super) uses: HashMap<Template, usize>,
    pub(super) variable_uses: HashMap<VarId, usize>,
    pub(super) computed: HashMap<Template, (Ident, Type)>,
    /// Whether the code being emitted may not run, so that it cannot be moved to the early statements.
    pub(super) is_conditional: bool,
    /// Whether it stands where rewriting does not go.
    pub(super) is_quoted: bool,
    /// What to blame if a variable's operands cannot be built into a node.
    pub blame: Span,
    pub(super) temporaries: usize,
}

impl Destination {
    pub(super) fn ty(&self) -> &Type {
        let (Self::Value(ty) | Self::Result(_, ty)) = self;
        ty
    }
}

impl<'a> Builder<'a> {
    pub fn new(cx: Context<'a>, rewriting: Option<&'a Rewriting<'a>>) -> Self {
        Self {
            cx,
            rewriting,
            analyzer: None,
            opening: None,
            early: Vec::new(),
            lasting: HashSet::new(),
            inherited: HashMap::new(),
            statements: Vec::new(),
            supplies: HashMap::new(),
            applied: HashMap::new(),
            field: None,
            preludes: HashMap::new(),
            uses: HashMap::new(),
            variable_uses: HashMap::new(),
            computed: HashMap::new(),
            is_conditional: false,
            is_quoted: false,
            blame: Span::mixed_site(),
            temporaries: 0,
        }
    }

    pub fn provide(&mut self, variable: VarId, supply: Supply) {
        self.supplies.insert(variable, supply);
    }

    /// The variable's supply is the operands of an application of `symbol`, or the only one.
    /// `application` gives a reference to the one that they were taken from.
    pub fn provide_applied(
        &mut self,
        variable: VarId,
        symbol: &SymbolRef,
        mut application: impl FnMut() -> TokenStream,
    ) {
        let rt = self.cx.rt;
        let mut kept = Vec::new();
        for (index, field) in symbol.metadata().filter(|(_, field)| field.is_kept()) {
            let head = self.cx.head(&symbol.family, &application());
            let value = self
                .cx
                .field_of(&symbol.family, symbol.variant, index, &head);
            let name = self.bind_early(&code!(#rt::Clone::clone(#value)));
            let own = VarId(usize::MAX - self.temporaries);
            self.provide(own, Supply::Owned(name, field.ty.clone()));
            kept.push((index, own));
        }
        self.applied.insert(variable, (symbol.clone(), kept));
    }

    /// Computes `value` while the subject is still whole.
    pub(super) fn bind_early(&mut self, value: &TokenStream) -> Ident {
        self.temporaries += 1;
        let name = local("t", self.temporaries);
        self.early.push(code!(let #name = #value;));
        name
    }

    pub fn provide_code(&mut self, code: CodeId, prelude: TokenStream) {
        self.preludes.insert(code, prelude);
    }

    /// A block with the early statements and the others.
    pub fn block(mut self, template: &Template, destination: &Destination) -> TokenStream {
        let late = self.build(template, destination);
        let early = self.early;
        code!({ #(#early)* #late })
    }

    /// The statements that follow the early ones, and the value.
    pub fn build(&mut self, template: &Template, destination: &Destination) -> TokenStream {
        let mut template = template.clone();
        self.spell_applications(&mut template);
        self.count(&template);
        let value = self.value(&template, destination);
        let statements = std::mem::take(&mut self.statements);
        code!(#(#statements)* #value)
    }

    /// Writes `F(x*)` for a variable that holds operands of `F`, and `x*` among the operands of an `F`.
    pub(super) fn spell_applications(&self, template: &mut Template) {
        if let Some((symbol, kept)) = template
            .variable()
            .and_then(|variable| self.applied.get(&variable))
        {
            let value = |(index, field): (usize, &Field)| {
                let own = kept.iter().find(|kept| kept.0 == index);
                let kind = own.map_or(TemplateKind::Default(None), |own| {
                    TemplateKind::Variable(own.1)
                });
                (
                    index,
                    Template {
                        ty: field.ty.clone(),
                        kind,
                    },
                )
            };
            let fields = symbol.metadata().map(value).collect();
            template.kind = TemplateKind::Apply {
                symbol: symbol.clone(),
                operands: vec![Piece::Splice(template.clone())],
                fields,
                identity: None,
            };
            return;
        }
        if let TemplateKind::Apply {
            symbol, operands, ..
        } = &mut template.kind
        {
            for operand in operands {
                match operand {
                    Piece::One(part)
                        if part.variable().is_some_and(|variable| {
                            self.applied.get(&variable).is_some_and(|applied| {
                                applied.0.number == symbol.number
                                    && applied.0.family == symbol.family
                            }) && symbol.labels().is_empty()
                        }) =>
                    {
                        *operand = Piece::Splice(part.clone())
                    }
                    Piece::One(part) => self.spell_applications(part),
                    Piece::Splice(_) => {}
                }
            }
        } else {
            template
                .children_mut()
                .into_iter()
                .for_each(|child| self.spell_applications(child));
        }
    }

    /// The rules that the part being built is handed to.
    pub(super) fn rules(&self) -> Option<&'a Rewriting<'a>> {
        self.rewriting.filter(|_| !self.is_quoted)
    }

    pub(super) fn count(&mut self, template: &Template) {
        if template.is_quoted() {
            return template
                .variables()
                .for_each(|variable| *self.variable_uses.entry(variable).or_default() += 1);
        }
        if self
            .rewriting
            .is_some_and(|rewriting| rewriting.is_worth_sharing(template))
        {
            let uses = self.uses.entry(template.clone()).or_default();
            *uses += 1;
            if *uses > 1 {
                return;
            }
        }
        if let Some(variable) = template.variable() {
            *self.variable_uses.entry(variable).or_default() += 1;
        }
        template
            .children()
            .into_iter()
            .for_each(|child| self.count(child));
    }

    pub(super) fn bind(&mut self, value: &TokenStream, is_early: bool) -> TokenStream {
        self.temporaries += 1;
        let name = local("t", self.temporaries);
        let is_early = is_early
            && (self.rewriting.is_some() || matches!(self.cx.graph, Graph::Changing { .. }))
            && !self.is_conditional;
        (if is_early {
            &mut self.early
        } else {
            &mut self.statements
        })
        .push(code!(let #name = #value;));
        code!(#name)
    }

    /// Whether this is the last use of a variable.
    pub(super) fn take(&mut self, variable: VarId) -> bool {
        let uses = self.variable_uses.entry(variable).or_insert(1);
        *uses = uses.saturating_sub(1);
        *uses == 0
    }

    pub(super) fn moved_if(&self, is_last: bool, name: &Ident) -> TokenStream {
        let rt = self.cx.rt;
        if is_last {
            code!(#name)
        } else {
            code!(#rt::Clone::clone(&#name))
        }
    }
}
