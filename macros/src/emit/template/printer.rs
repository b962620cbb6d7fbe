//! The state in which one value is printed.

use std::collections::HashMap;

use proc_macro2::{Span, TokenStream};
use syn::Ident;

use crate::emit::context::{Context, Graph, local};
use crate::emit::impls::Impls;
use crate::model::{CodeId, FamilyRef, Type, VarId};
use crate::plan::{Resumed, Value};

/// How the emitted code has a variable's value.
#[derive(Clone)]
pub enum Held {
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

pub struct ValuePrinter<'a> {
    pub cx: Context<'a>,
    pub impls: Option<&'a Impls<'a>>,
    /// The statements that run while the subject is whole.
    pub(super) early: Vec<TokenStream>,
    pub(super) statements: Vec<TokenStream>,
    pub(super) variables: HashMap<VarId, Held>,
    /// The repeated subterms that have been built, by number, each with its type.
    pub(super) repeated: HashMap<usize, (Ident, Type)>,
    pub(super) resumed: &'a [Resumed],
    /// The type that the `Box`es in `__salvaged` hold, if the code has those.
    pub(super) salvaged: Option<&'a Type>,
    /// The field whose value is being built: its family, its variant and its number.
    pub(super) field: Option<(&'a FamilyRef, usize, usize)>,
    /// What binds the variables of each piece of Rust code.
    pub(super) preludes: HashMap<CodeId, TokenStream>,
    /// Whether the code being printed may not run, so that it cannot be moved to the early statements.
    pub(super) is_conditional: bool,
    /// What to blame if a variable's operands cannot be built into a node.
    pub(super) blame: Span,
    temporaries: usize,
}

impl<'a> ValuePrinter<'a> {
    pub fn new(cx: Context<'a>, impls: Option<&'a Impls<'a>>) -> Self {
        Self {
            cx,
            impls,
            early: Vec::new(),
            statements: Vec::new(),
            variables: HashMap::new(),
            repeated: HashMap::new(),
            resumed: &[],
            salvaged: None,
            field: None,
            preludes: HashMap::new(),
            is_conditional: false,
            blame: Span::mixed_site(),
            temporaries: 0,
        }
    }

    pub fn provide(&mut self, variable: VarId, held: Held) {
        self.variables.insert(variable, held);
    }

    pub fn provide_code(&mut self, code: CodeId, prelude: TokenStream) {
        self.preludes.insert(code, prelude);
    }

    /// A block that computes `value`.
    pub fn block(self, value: &'a Value) -> TokenStream {
        let [early, late] = self.finish(value);
        code!({ #early #late })
    }

    /// The early statements for `value`, and the others with the value at their end.
    pub(super) fn finish(mut self, value: &'a Value) -> [TokenStream; 2] {
        let value: TokenStream = self.value(value);
        let (early, statements) = (self.early, self.statements);
        [code!(#(#early)*), code!(#(#statements)* #value)]
    }

    /// The impls, where the plan has something that only an impl has.
    pub(super) fn rules(&self) -> &'a Impls<'a> {
        self.impls
            .expect("only a value inside an impl is handed to rules")
    }

    fn temporary(&mut self) -> Ident {
        self.temporaries += 1;
        local("t", self.temporaries)
    }

    /// Computes `value` at this point.
    pub(super) fn bind(&mut self, value: &TokenStream) -> Ident {
        let name: Ident = self.temporary();
        self.statements.push(code!(let #name = #value;));
        name
    }

    /// Computes `value` while the subject is still whole.
    pub(super) fn bind_early(&mut self, value: &TokenStream) -> Ident {
        let name: Ident = self.temporary();
        self.early.push(code!(let #name = #value;));
        name
    }

    /// Computes `value`, which may borrow from the subject or from an arena, before either is changed.
    pub(super) fn bind_borrowing(&mut self, value: &TokenStream) -> Ident {
        let may_change: bool =
            self.impls.is_some() || matches!(self.cx.graph, Graph::Changing { .. });
        if may_change && !self.is_conditional {
            self.bind_early(value)
        } else {
            self.bind(value)
        }
    }

    /// The variable `name` itself at its last use, and otherwise a clone.
    pub(super) fn moved_if(&self, is_last: bool, name: &Ident) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if is_last {
            code!(#name)
        } else {
            code!(#rt::Clone::clone(&#name))
        }
    }
}
