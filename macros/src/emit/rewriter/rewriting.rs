//! The impls of one call, and calls of their functions.

use std::cell::RefCell;
use std::collections::{BTreeSet, HashMap};

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::child::{Opening, Passage};
use crate::emit::context::{Context, number};
use crate::model::{
    Body, Clause, FamilyRef, Operands, Part, Rule, SymbolRef, Template, Type, VarId,
};
use crate::optimize::Analyzer;
use crate::planning::{Block, Group, Planned, Sifting};
use crate::syntax;
use crate::syntax::Strategy;

/// The statics of the constant templates.
#[derive(Default)]
pub struct Constants {
    /// By the text of its value.
    pub names: HashMap<String, Ident>,
    pub items: Vec<TokenStream>,
    /// By the number of an impl, whether its type can be in a static.
    pub is_allowed: HashMap<usize, bool>,
}

/// One `impl`.
pub struct Impl<'a> {
    pub block: Block<'a>,
    pub header: &'a syntax::Impl,
    pub family: FamilyRef,
    pub rules: &'a [Rule],
    /// By the number of a rule, its template after analysis, if that changed it.
    pub analyzed: &'a HashMap<usize, Template>,
    /// What holds the place of a term while a step moves its parts.
    pub placeholder: Option<&'a Template>,
}

impl Impl<'_> {
    /// The type that `Apply` takes.
    pub fn term_type(&self) -> &syn::Type {
        self.header.id.as_ref().unwrap_or(&self.block.written.ty)
    }

    /// Whether its type depends on parameters of the impl.
    pub(super) fn is_generic(&self) -> bool {
        let mut types = [&self.block.written.ty, self.term_type()].into_iter();
        types.any(|ty| syntax::names_parameter(ty, &self.header.generics))
    }

    /// Whether it has no placeholder, and some template keeps a term of the subject, which it must then clone.
    fn clones_terms(&self) -> bool {
        let keeps_term = |rule: &Rule| {
            let bound: Vec<VarId> = rule
                .pattern
                .part()
                .walk()
                .filter_map(Part::variable)
                .collect();
            let clauses = rule.clauses.iter().filter_map(|clause| match clause {
                Clause::Where(_, template) => Some(template),
                Clause::If(_) | Clause::Extract(_) => None,
            });
            let body = match &rule.body {
                Body::Template(template) => Some(template),
                Body::Expression(_) => None,
            };
            let mut kept = clauses.chain(body).flat_map(Template::variables);
            kept.any(|name| {
                bound.contains(&name) && *rule.variables[name.0].ty.pointee() == self.family.ty
            })
        };
        self.placeholder.is_none() && !self.family.is_linked && self.rules.iter().any(keeps_term)
    }
}

pub struct Rewriting<'a> {
    pub cx: Context<'a>,
    pub impls: &'a [Impl<'a>],
    pub strategy: Strategy,
    /// None if templates are not analyzed.
    pub analyzer: Option<&'a Analyzer<'a>>,
    /// For each impl, the type in which its functions give a term.
    pub holders: &'a [Type],
    pub groups: &'a [Group<'a>],
    pub siftings: &'a [Sifting<'a>],
    pub group_of: HashMap<(usize, usize), usize>,
    /// For each group, the type in which its function takes a node, unless that is the term's own.
    pub unpacked: Vec<Option<TokenStream>>,
    pub constants: RefCell<Constants>,
    pub receiver: Ident,
    /// Whether the code being emitted makes single steps in place. Then there are no functions to call.
    pub is_in_place: bool,
    pub passage: Passage,
    /// For each impl, whether its steps in place clone what they keep.
    clones: Vec<bool>,
    /// For each impl, those that a pass may come to from it.
    pub reached: Vec<BTreeSet<usize>>,
    /// The impls whose types a run fixes.
    pub(super) leaves: Vec<usize>,
}

impl<'a> Rewriting<'a> {
    /// A view of `impls` with a function for each of the `groups`.
    pub fn new(
        cx: Context<'a>,
        impls: &'a [Impl<'a>],
        planned: &'a Planned<'a>,
        strategy: Strategy,
        analyzer: Option<&'a Analyzer<'a>>,
    ) -> Self {
        let Planned {
            groups,
            holders,
            siftings,
        } = planned;
        let members = groups.iter().enumerate().flat_map(|(number, group)| {
            group
                .variants
                .iter()
                .map(move |&variant| ((group.owner, variant), number))
        });
        let lists = impls
            .iter()
            .map(|block| &block.family.ty)
            .filter(|ty| ty.list().is_some());
        let mut rewriting: Self = Self {
            cx,
            impls,
            strategy,
            analyzer,
            holders,
            groups,
            siftings,
            group_of: members.collect(),
            unpacked: Vec::new(),
            constants: RefCell::default(),
            receiver: cx.source.receiver(impls[0].block.written.keyword),
            is_in_place: false,
            passage: Passage::through(cx, lists),
            clones: impls.iter().map(Impl::clones_terms).collect(),
            reached: Vec::new(),
            leaves: Vec::new(),
        };
        rewriting.reached = (0..impls.len())
            .map(|owner| rewriting.reached_from(owner))
            .collect();
        rewriting.leaves = rewriting.find_leaves();
        rewriting
    }

    /// The view for steps in place.
    pub fn in_place(self) -> Self {
        Self {
            analyzer: None,
            group_of: HashMap::new(),
            is_in_place: true,
            ..self
        }
    }

    /// The clauses of all impls that may lead to themselves without a step.
    pub fn open_ended_clauses(&self) -> u64 {
        let rules = self.impls.iter().flat_map(|block| block.rules);
        let clauses = rules.flat_map(|rule| rule.clauses.iter().map(move |clause| (rule, clause)));
        clauses.filter(|(rule, clause)| matches!(clause, Clause::Where(_, template) if !rule.shrinks_to(template))).count() as u64
    }

    /// The argument of `open_clause`, for a clause of the rule with this name.
    pub fn clause(&self, rule: &str) -> TokenStream {
        let clauses = self.open_ended_clauses();
        if self.is_in_place {
            code!(#clauses)
        } else {
            code!(#rule)
        }
    }

    /// The `Order` in which a pass in place normalizes.
    pub fn order(&self) -> TokenStream {
        let rt = self.cx.rt;
        match self.strategy {
            Strategy::Innermost => code!(#rt::apply::Order::Innermost),
            Strategy::Outermost | Strategy::Lazy => code!(#rt::apply::Order::Outermost),
        }
    }

    pub fn error_type(&self) -> TokenStream {
        let rt = self.cx.rt;
        let written = self.impls.iter().find_map(|own| own.header.error.as_ref());
        written.map_or(code!(#rt::Infallible), |error| code!(#error))
    }

    /// If an inline guard of the `rules` may fail: the place for its error, and the statement that returns that.
    pub fn failures<'r>(
        &self,
        rules: impl IntoIterator<Item = &'r Rule>,
    ) -> Option<(TokenStream, TokenStream)> {
        let rt = self.cx.rt;
        let source = self.cx.source;
        let error = self.error_type();
        let mut code = rules.into_iter().flat_map(Rule::code);
        let may_fail = self.is_in_place
            && code.any(|code| source.is_pure(code.id) && source.code(code.id).0.may_fail());
        may_fail.then(|| {
            (
                code!(let __failure = #rt::Cell::<#rt::Option<#error>>::new(#rt::None);),
                code!(if let #rt::Some(__error) = __failure.take() { return #rt::Err(__error); }),
            )
        })
    }

    pub fn is_lazy(&self) -> bool {
        self.strategy == Strategy::Lazy
    }

    /// The impl that rewrites `ty`, behind its pointers.
    pub fn rewritten(&self, ty: &Type) -> Option<usize> {
        self.cx
            .types
            .position(ty.pointee(), self.impls.iter().map(|block| &block.family))
    }

    /// How code gets at the fields of an owned term. Without a placeholder, its type may have a `Drop`.
    pub fn opening(&self, family: &FamilyRef) -> Opening {
        match self.rewritten(&family.ty).filter(|_| self.is_in_place) {
            Some(owner) if self.clones[owner] => Opening::Copying,
            Some(owner) if self.impls[owner].placeholder.is_none() => Opening::Taking,
            _ => Opening::Moving,
        }
    }

    /// Whether an impl has rules for the list of `symbol`. The flat operands of an associative one are no list.
    pub fn rewrites_list_of(&self, symbol: &SymbolRef) -> bool {
        match symbol.operands {
            Operands::List(field) if !symbol.is_associative => {
                self.rewritten(&symbol.fields()[field].ty).is_some()
            }
            _ => false,
        }
    }

    pub fn holder<'t>(&'t self, ty: &'t Type) -> &'t Type {
        self.rewritten(ty).map_or(ty, |owner| &self.holders[owner])
    }

    pub fn written(&self, ty: &Type) -> &syn::Type {
        &self.impls[self.rewritten(ty).unwrap_or_default()]
            .block
            .written
            .ty
    }

    /// The function for a variant, if it has rules.
    pub fn group(&self, family: &FamilyRef, variant: usize) -> Option<usize> {
        self.group_of
            .get(&(self.rewritten(&family.ty)?, variant))
            .copied()
    }

    /// Whether a subterm that occurs twice in a template is built once and cloned.
    pub fn is_worth_sharing(&self, template: &Template) -> bool {
        let has_rules = |part: &Template| {
            part.head()
                .is_some_and(|(family, variant)| self.group(family, variant).is_some())
        };
        template.head().is_some()
            && self.rewritten(&template.ty).is_some()
            && template.walk().any(has_rules)
            && template.code().next().is_none()
    }

    /// The `Group` trait of a function, and the type of its node.
    pub fn signature(&self, group: usize) -> (TokenStream, TokenStream) {
        let rt = self.cx.rt;
        let ty = &self.impls[self.groups[group].owner].block.written.ty;
        let redex = self.unpacked[group].clone().unwrap_or(code!(#ty));
        let number = number(group);
        let state: TokenStream = self.state(&self.types());
        (code!(#rt::Group<#ty, #state, #redex, #number>), redex)
    }

    pub fn reduce(&self, group: usize, mode: &TokenStream, redex: &TokenStream) -> TokenStream {
        let this = &self.receiver;
        let (signature, _) = self.signature(group);
        code!(<Self as #signature>::reduce::<#mode>(#this, __run, #redex))
    }

    pub fn call(&self, group: usize, redex: &TokenStream) -> TokenStream {
        self.reduce(group, &code!(__Mode::Inner), redex)
    }

    pub fn tail_call(redex: &TokenStream) -> TokenStream {
        code!({
            __node = #redex;
            if !__Mode::DEEP || __Mode::LIMITED && __run.is_exhausted() { break '__steps }
            continue;
        })
    }

    /// `node`, a term of `family`, in the form that functions give.
    pub fn held(&self, family: &FamilyRef, node: TokenStream) -> TokenStream {
        self.cx.convert(node, &family.ty, self.holder(&family.ty))
    }

    pub fn flattened(&self, ty: &Type, node: TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        if self.rewritten(ty).is_some() && !self.is_in_place {
            code!(#rt::flatten_root(#this, __run, #node))
        } else {
            node
        }
    }

    /// Whether a rule may apply at `term`.
    pub fn has_rules(&self, ty: &Type, term: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let written = self.written(ty);
        code!(<Self as #rt::Rules<#written>>::__reach(#term) != 0)
    }
}
