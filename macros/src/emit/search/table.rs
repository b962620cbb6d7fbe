//! The loop over the matches of a table, and the code that the table calls.

use proc_macro2::TokenStream;

use super::place;
use super::state::{SearchPrinter, Target};
use crate::automaton::NodeId;
use crate::automaton::places::{ChoiceOp, Op, PlaceId, TermOp};
use crate::automaton::table::{Step, Table};
use crate::emit::child::Descending;
use crate::emit::context::number;
use crate::emit::template::{ValuePrinter, default};
use crate::model::Descent;

impl SearchPrinter<'_> {
    pub(super) fn table_loop(&mut self, place: PlaceId, then: NodeId) -> TokenStream {
        let rt = self.cx.rt;
        let (Some(table), Op::Choice(ChoiceOp::Table(subjects))) =
            (&self.automaton.table, &self.places()[place].op)
        else {
            unreachable!("only an automaton with a table loops over one")
        };
        let subjects: Vec<TokenStream> =
            subjects.iter().map(|&subject| self.expr(subject)).collect();
        let data = self.cx.table(table);
        let matcher = code!(#rt::table::Matcher::new(#data, &[#(#subjects),*]));
        let resume = self.resume.as_ref().map(|resume| resume.variable.clone());
        let matcher = match resume {
            Some(_) => {
                let slot = self.slots.unique();
                code!(#rt::Option::get_or_insert_with(#slot, || #matcher))
            }
            None => code!(&mut #matcher),
        };
        let build = self.build_hook(table);
        self.prelude = code! {
            let __table = #matcher;
            let __build = __table.builder(#build);
        };

        let hooks = self.hooks(table, place);
        self.loops += 1;
        let body = self.node(then);
        self.loops -= 1;
        let resumes = resume.map(|resume| code!(#resume != 0 ||));
        code!(while #resumes __table.advance(#hooks) { let __table = &*__table; #body })
    }

    fn hooks(&mut self, table: &Table, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let candidate = self
            .places()
            .find(&Op::Term(TermOp::Candidate(place)))
            .map(place::name);
        let heads = self.inner(place, Target::Heads);
        let descent: Descent = Descent::plain(&table.family);
        let operands =
            Descending::of(self.cx, self.search, &descent, &table.family.ty).children(true);
        let guards = table.guards.iter().enumerate().map(|(index, &id)| {
            let (guard, names) = self.cx.source.code(id);
            let ranks = (0..names.len()).map(number);
            let index = number(index);
            let holds = self.inline_guard(guard);
            code!(#index => { #(let #names = __arguments[#ranks]; let _ = &#names;)* #holds })
        });
        let laws = |value: TokenStream| self.cx.laws(&table.family.ty, &code!(#value.probe()));
        // A leaf needs `PartialEq` only if a rule compares.
        let compares = table
            .steps
            .iter()
            .any(|step| matches!(step, Step::Find { .. } | Step::Same(..)));
        let value_laws = laws(code!(__a));
        let list_laws = laws(code!(__list));
        let same = if compares {
            code!(__a.is(__b, #value_laws, #rt::DERIVED))
        } else {
            code!(false)
        };
        code!(#rt::table::Hooks {
            heads: &mut |#candidate, __heads| { #heads },
            operands: #operands,
            guard: &mut |__guard, __arguments| match __guard { #(#guards)* _ => false },
            build: &__build,
            same: |__a, __b| #same,
            twin: |__list, __rank| __list.previous_twin(__rank, #list_laws),
        })
    }

    /// The closure that builds each default, and each application that Rust code reads.
    fn build_hook(&self, table: &Table) -> TokenStream {
        let rt = self.cx.rt;
        let applications = table.built.iter().map(|symbol| {
            let id = self.cx.symbol_id(symbol);
            let application = ValuePrinter::new(self.cx, None).copy_of(symbol, &code!(__operands));
            code!(#rt::Value::Many(__symbol, __operands, _) if *__symbol == #id => #application,)
        });
        let defaults = table.defaults.iter().enumerate().map(|(index, template)| {
            let value = default(self.cx, template);
            code!(#rt::Value::Default(#index) => #value,)
        });
        code!(|__value| match __value { #(#applications)* #(#defaults)* _ => #rt::unreachable() })
    }
}
