//! Under `lazy`, the code that gives up when an operand must be forced before it is read.

use proc_macro2::TokenStream;
use syn::Ident;

use super::state::SearchPrinter;
use crate::automaton::NodeId;
use crate::emit::child::{Access, Visit};
use crate::emit::context::{Context, local};
use crate::emit::impls::Impls;
use crate::model::Type;
use crate::plan::{Children, Count, Demand, Need};

impl SearchPrinter<'_> {
    /// The statements that leave the search unless `node` has all that it needs.
    pub(super) fn demands(&mut self, node: NodeId) -> TokenStream {
        let (Some(impls), Some(demands)) = (self.impls, self.search.demands.get(&node)) else {
            return TokenStream::new();
        };
        let leave: TokenStream = self.acceptor.leave(&code!(!0));
        let conditions = demands.iter().map(|demand| self.lacks(impls, demand));
        code!(#(if #conditions { #leave })*)
    }

    /// Whether the `demand` is not yet met. It is then filed with the run.
    fn lacks(&mut self, impls: &Impls<'_>, demand: &Demand) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        let rule: usize = self.first_rule;
        let path = demand.path.iter().map(|number| self.sum(code!(0), number));
        let path: TokenStream = code!(&[#((#path)),*]);
        let all: TokenStream = code!(__run.forcing().lacks_operands(#path, #rule));
        match &demand.need {
            Need::Head(term) => {
                let has_rules: TokenStream =
                    impls.has_rules(self.places().ty(*term), &self.expr(*term));
                code!(#has_rules && __run.forcing().lacks_head(#path, #rule))
            }
            Need::Operands => all,
            Need::OperandsOfWrapper(term, family) => {
                let symbols: TokenStream = cx.symbols(&family.ty);
                let term: TokenStream = self.expr(*term);
                code!(#rt::Symbols::is_wrapper(#symbols, #term) && #all)
            }
            Need::OperandsUnderLaw(term, family) => {
                let symbol: TokenStream = cx.symbol_of(family, &self.expr(*term));
                code!(#symbol.has_law() && #all)
            }
            Need::Operand(number) => {
                let number: TokenStream = self.sum(code!(0), number);
                code!(__run.forcing().lacks_normal(#path, (#number)..(#number) + 1, #rule))
            }
            Need::OperandsIn {
                place,
                children,
                before,
            } => {
                let value: TokenStream = self.expr(*place);
                let numbers: TokenStream = self.range(before, children, &value);
                code!(__run.forcing().lacks_normal(#path, #numbers, #rule))
            }
            Need::Operator {
                node,
                family,
                variant,
                field,
                children,
                before,
            } => {
                let name: Ident = local("operator", 0);
                let numbers: TokenStream = self.range(before, children, &code!(#name));
                let may_change: TokenStream = impls.may_change(&children.ty, &code!(#name));
                let node: TokenStream = self.expr(*node);
                let symbol: TokenStream = cx.symbol_of(family, &node);
                // The operator of an associative symbol comes after its flat operands.
                let lacks: TokenStream = code!(#may_change && if #symbol.is_associative() {
                    #all
                } else {
                    __run.forcing().lacks_normal(#path, #numbers, #rule)
                });
                let arm: TokenStream =
                    cx.arm(family, *variant, &[(*field, name)], Access::Shared, lacks);
                code!((match #node { #arm _ => false }))
            }
        }
    }

    /// The numbers of the terms that `reference` points to, which have so many operands `before` them.
    fn range(
        &mut self,
        before: &[Count],
        children: &Children,
        reference: &TokenStream,
    ) -> TokenStream {
        let start: TokenStream = self.sum(code!(0), before);
        let end: TokenStream = self.sum(count(self.cx, children, reference), before);
        code!(#start..#end)
    }

    fn sum(&mut self, start: TokenStream, counts: &[Count]) -> TokenStream {
        let counts = counts.iter().map(|count| self.count(count));
        code!(#start #(+ #counts)*)
    }

    fn count(&mut self, part: &Count) -> TokenStream {
        let cx: Context<'_> = self.cx;
        let rt: &TokenStream = cx.rt;
        match part {
            Count::Field {
                node,
                family,
                variant,
                field,
                children,
            } => count(
                cx,
                children,
                &cx.field_of(family, *variant, *field, &self.expr(*node)),
            ),
            Count::Items {
                list,
                end,
                children,
            } => {
                let end: TokenStream = self.position(*list, *end);
                let items: TokenStream = self.expr(*list);
                let each: TokenStream = count(cx, children, &code!(__earlier));
                code!(#rt::Iterator::sum::<usize>(#items.iter().take(#end).map(|__earlier| #each)))
            }
        }
    }
}

/// How many operands `reference` points to.
fn count(cx: Context<'_>, children: &Children, reference: &TokenStream) -> TokenStream {
    let add_one = |_: &Type, _: &TokenStream| code!(__count += 1;);
    let counting: TokenStream = Visit::new(cx, Access::Shared, &add_one).value(children, reference);
    code!(({ let mut __count = 0usize; #counting; __count }))
}
