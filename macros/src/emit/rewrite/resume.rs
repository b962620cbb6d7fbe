//! A call whose match is resumed where it stands.

use proc_macro2::TokenStream;

use super::dismantle::Supplies;
use crate::automaton::{Purpose, Settings};
use crate::emit::context::local;
use crate::emit::dispatch::dispatch;
use crate::emit::rewriter::Rewriting;
use crate::emit::template::{Builder, Destination, Supply};
use crate::model::{Body, VarId};
use crate::optimize::Resumption;
use crate::planning::Block;

impl Rewriting<'_> {
    /// The value of the call, from the values of its holes.
    pub fn resumed(
        &self,
        resumption: &Resumption<'_>,
        holes: &[TokenStream],
        destination: &Destination,
    ) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let Resumption {
            subject,
            rules,
            otherwise,
            ..
        } = resumption;
        let names: Vec<_> = (0..holes.len()).map(|hole| local("hole", hole)).collect();
        let call = |rewriting: Option<&Rewriting<'_>>, destination: &Destination| {
            let mut builder = Builder::new(cx, rewriting);
            for (hole, (name, (_, ty))) in names.iter().zip(&resumption.holes).enumerate() {
                builder.provide(VarId(hole), Supply::Owned(name.clone(), ty.clone()));
            }
            let call = builder.block(otherwise, destination);
            code!({ let (#(#names,)*) = __holes; #call })
        };

        let own = self.impls[self.rewritten(&otherwise.ty).unwrap_or_default()].block;
        let block = Block {
            subject,
            settings: Settings {
                tables: Some(false),
                ..own.settings
            },
            ..own
        };
        let mut code = call(Some(self), destination);
        if let Ok(stage) = block.stage(
            rules.iter().map(|rule| (rule, Purpose::First)).collect(),
            self.holders,
        ) {
            let arms =
                block.arms(&stage).into_iter().filter_map(|mut arm| {
                    let (Body::Template(template), name) = (&arm.rule.body, arm.rule_name()) else {
                        return None;
                    };
                    arm.make_copy(code!(__Mode::DEEP && __run.fire::<__Mode>(#name)));
                    let body = Supplies::new(self, &stage.automaton, &mut arm, template, true)
                        .build(&code!(__holes), template, destination);
                    Some((arm, code!({ #body })))
                });
            code = dispatch(
                cx,
                block.written,
                &stage.automaton,
                arms.collect(),
                Some(self),
                &code,
            );
        }
        // The search needs the types of the holes, which rustc may know only from their fields.
        let typed = call(None, &Destination::Value(otherwise.ty.clone()));
        code!({
            let __holes = (#(#holes,)*);
            if false { #rt::ruled_out(#typed) }
            let __subject = &__holes;
            #code
        })
    }
}
