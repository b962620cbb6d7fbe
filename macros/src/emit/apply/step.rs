//! One step at a term.

use proc_macro2::TokenStream;

use crate::emit::arm::Arm;
use crate::emit::context::number;
use crate::emit::dispatch::dispatch;
use crate::emit::rewrite::Supplies;
use crate::emit::rewriter::{Impl, Rewriting};
use crate::emit::template::{Destination, default};
use crate::model::{Body, Clause};
use crate::optimize::Effect;
use crate::planning::Stage;

impl<'a> Rewriting<'a> {
    /// Whether the rules are emitted for steps in place. Otherwise a step calls the functions of
    /// `Rewrite`, whose steps inside `where` no observer would see.
    pub(super) fn has_own_steps(&self) -> bool {
        let mut clauses = self
            .impls
            .iter()
            .flat_map(|own| own.rules)
            .flat_map(|rule| &rule.clauses);
        let can_move = !self.is_lazy() && self.impls.iter().all(|own| own.placeholder.is_some());
        self.impls[0].header.is_in_place()
            || can_move && clauses.any(|clause| matches!(clause, Clause::Where(..)))
    }

    /// The body of `__step`.
    pub(super) fn step(&'a self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        if !self.has_own_steps() {
            return self.step_by_value(owner);
        }
        let own = &self.impls[owner];
        let (failure, check) = self.failures(own.rules).unzip();
        let stages = self
            .groups
            .iter()
            .filter(|group| group.owner == owner)
            .flat_map(|group| &group.stages);
        let searches = stages.map(|stage| {
            let arms = own
                .block
                .arms(stage)
                .into_iter()
                .map(|arm| self.arm_in_place(owner, stage, arm, check.as_ref()));
            dispatch(
                self.cx,
                own.block.written,
                &stage.automaton,
                arms.collect(),
                Some(self),
                &code!({ #check }),
            )
        });
        code! {
            #failure
            #({ let __subject = &*__term; #searches; })*
            #rt::Ok(#rt::None)
        }
    }

    fn step_by_value(&self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let Impl {
            rules, placeholder, ..
        } = &self.impls[owner];
        let index = number(owner);
        let allowed = self.cx.allow_deprecated();
        let stand_in = placeholder.map_or(code!(#rt::Clone::clone(__subject)), |placeholder| {
            default(self.cx, placeholder)
        });
        let levels = self.spelt(
            rules
                .iter()
                .map(|rule| self.new_levels(rule))
                .max()
                .unwrap_or(0),
        );
        code! {
            #allowed
            let __has_fired = #rt::apply::step_by_value(#this, __run, &mut __hosts.each.#index, __term, |__subject| #stand_in);
            #rt::Ok(__has_fired.then_some(#levels))
        }
    }

    fn arm_in_place(
        &'a self,
        owner: usize,
        stage: &'a Stage<'a>,
        mut arm: Arm<'a>,
        check: Option<&TokenStream>,
    ) -> (Arm<'a>, TokenStream) {
        let rt = self.cx.rt;
        let Impl {
            family,
            placeholder,
            ..
        } = &self.impls[owner];
        let Body::Template(template) = &arm.rule.body else {
            unreachable!("the body of a rewrite rule is a template")
        };
        let name = arm.rule_name();
        let levels: TokenStream = self.levels_at(arm.rule, family, &code!(__subject));
        let index = number(owner);
        let supplies = Supplies::new(
            self,
            &stage.automaton,
            &mut arm,
            template,
            placeholder.is_some(),
        );
        let placeholder = placeholder
            .filter(|_| supplies.takes_subject())
            .map(|placeholder| {
                let value = default(self.cx, placeholder);
                let allowed = self.cx.allow_deprecated();
                code!(#allowed let __placeholder = #value;)
            });
        let node = code!(#rt::replace(__term, __placeholder));
        let [early, late] =
            supplies.build_in_two(&node, template, &Destination::Value(family.ty.clone()));
        let body = code!({
            #check
            if !__run.may_fire() { return #rt::Ok(#rt::None); }
            let __levels = #levels;
            #early
            #placeholder
            let __before = __hosts.each.#index.snapshot(__subject);
            *__term = { #late };
            #rt::apply::fired(&mut __hosts.each.#index, __run, #name, __before, __term);
            return #rt::Ok(#rt::Some(__levels));
        });
        (arm, body)
    }

    /// The method `__sift`, if the impl has a sieve.
    pub(super) fn sift_method(&'a self, owner: usize, hosts: &TokenStream) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let own = &self.impls[owner];
        let ty = own.term_type();
        let error = self.error_type();
        let node = own.placeholder.map(|placeholder| {
            let value = default(self.cx, placeholder);
            let allowed = self.cx.allow_deprecated();
            code!({ #allowed let __placeholder = #value; #rt::replace(__term, __placeholder) })
        });
        let finish = code!(*__term = __sifted; return __outcome;);
        let sifts = self.siftings(owner).map(|sifting| {
            let steps = sifting
                .sieve
                .rules
                .iter()
                .filter(|sieved| sieved.effect != Effect::Halt);
            let names = steps.map(|sieved| own.block.written.rules[sieved.rule.number].title());
            let sift = self.sift(sifting, node.as_ref(), &finish);
            code!(if [#(#names),*].contains(&__last_rule) { #sift })
        });
        let sifts: Vec<TokenStream> = sifts.collect();
        (!sifts.is_empty()).then(|| code! {
        fn __sift(&mut #this, __run: &mut #rt::apply::Progress, __hosts: &mut #hosts, __term: &mut #ty, __last_rule: &#rt::primitive::str) -> #rt::Result<(), #error> {
            #(let __subject = &*__term; #sifts)*
            #rt::Ok(())
        }
    })
    }
}
