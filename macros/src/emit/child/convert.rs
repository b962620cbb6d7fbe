//! Moving a value between the forms in which fields hold it.

use proc_macro2::{Span, TokenStream, TokenTree};

use crate::emit::context::{Context, generated};
use crate::model::{Container, Pointer, Ty, Type};

impl Context<'_> {
    /// `value`, as whatever type its place has. A mismatch is reported on the user's tokens.
    pub fn give(self, value: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let span = value
            .clone()
            .into_iter()
            .last()
            .map_or_else(Span::mixed_site, |token| generated(token.span()));
        quote::quote_spanned!(span=> #rt::give(#value))
    }

    /// Takes an owned `from` to a `to`, which differ in their pointers. From `Box<Rc<T>>` to `Arc<Rc<T>>`, it
    /// unwraps the `Box`, keeps the `Rc`, and wraps that in an `Arc`.
    pub fn convert(self, value: TokenStream, from: &Type, to: &Type) -> TokenStream {
        let rt = self.rt;
        let have = from.pointers();
        let want = to.pointers();
        let is_unsized = |ty: &Type| {
            matches!(&**ty.pointee(), Ty::Text(name) if name == "str")
                || ty
                    .list()
                    .is_some_and(|list| list.container == Container::Slice)
        };
        // A `str` or a slice cannot be moved out of its pointer, so `From` must change that one.
        let changes_unsized = is_unsized(from) && have.last() != want.last();
        if changes_unsized || is_unsized(from) != is_unsized(to) {
            return code!(#rt::From::from(#value));
        }
        let kept = have
            .iter()
            .rev()
            .zip(want.iter().rev())
            .take_while(|(a, b)| a == b)
            .count();
        let mut value = value;
        for _ in kept..have.len() {
            value = code!(#rt::unwrap(#value));
        }
        for pointer in want[..want.len() - kept].iter().rev() {
            value = self.wrap(*pointer, &value);
        }
        value
    }

    pub fn wrap(self, pointer: Pointer, value: &TokenStream) -> TokenStream {
        let rt = self.rt;
        let pointer = pointer_name(pointer);
        code!(#rt::#pointer::new(#value))
    }

    /// The value of a skipped field that is left out. If it has none, the error stands at `blame`.
    pub fn left_out(self, blame: Span) -> TokenStream {
        let span = generated(blame);
        let rt = self.rt_at(span);
        quote::quote_spanned!(span=> #rt::skipped())
    }

    /// The path of `termatch::__rt`, so that an error in a call through it stands at `span`.
    pub fn rt_at(self, span: Span) -> TokenStream {
        let moved = |mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        self.rt.clone().into_iter().map(moved).collect()
    }
}

/// The name under which `termatch::__rt` exports a pointer. What a reference points to is owned in a `Box`.
pub fn pointer_name(pointer: Pointer) -> TokenStream {
    match pointer {
        Pointer::Box | Pointer::Reference => code!(Box),
        Pointer::Rc => code!(Rc),
        Pointer::Arc => code!(Arc),
        Pointer::Shared => code!(Shared),
    }
}
