//! A call whose match is resumed where it stands.

use proc_macro2::TokenStream;
use syn::Ident;

use super::context::local;
use super::dispatch::dispatch;
use super::impls::Impls;
use super::template::{Held, ValuePrinter};
use crate::model::VarId;
use crate::plan::{Action, Resumed, Value};

impl<'a> ValuePrinter<'a> {
    /// The value of the call, from those of its `holes`.
    pub(super) fn resumed_call(&mut self, resumed: &'a Resumed, holes: &'a [Value]) -> TokenStream {
        let (cx, impls) = (self.cx, self.impls);
        let rt: &TokenStream = cx.rt;
        let values: Vec<TokenStream> = holes.iter().map(|hole| self.operand(hole)).collect();
        let otherwise: TokenStream = self.of_holes(impls, holes, &resumed.otherwise);
        let code: TokenStream = dispatch(
            cx,
            impls,
            &resumed.search,
            |arm| {
                let Action::Resume(build) = &arm.arm.action else {
                    unreachable!("a resumed match has only copies of rules")
                };
                let printer: ValuePrinter<'_> = ValuePrinter::new(cx, impls);
                let [early, late] = printer.build(arm.search, arm.names(), build, &code!(__holes));
                code!({ #early #late })
            },
            &otherwise,
        );
        // The search needs the types of the holes, which rustc may know only from their fields.
        let typed: TokenStream = self.of_holes(None, holes, &resumed.node);
        code!({
            let __holes = (#(#values,)*);
            if false { #rt::ruled_out(#typed) }
            let __subject = &__holes;
            #code
        })
    }

    /// A `value` whose variables are the parts of `__holes`.
    fn of_holes(
        &self,
        impls: Option<&'a Impls<'a>>,
        holes: &[Value],
        value: &'a Value,
    ) -> TokenStream {
        let mut printer: ValuePrinter<'_> = ValuePrinter::new(self.cx, impls);
        let names: Vec<Ident> = (0..holes.len()).map(|hole| local("hole", hole)).collect();
        for (number, (name, hole)) in names.iter().zip(holes).enumerate() {
            printer.provide(
                VarId(number),
                Held::Owned(name.clone(), hole.target.clone()),
            );
        }
        let value: TokenStream = printer.block(value);
        code!({ let (#(#names,)*) = __holes; #value })
    }
}
