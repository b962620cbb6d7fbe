//! The Rust expression for each place.
//!
//! A place that a switch, a `let` or a loop binds is a variable. The others are cheap, and are
//! written out where they are read. A value that is not `Copy` is given by reference.

use crate::emit::child::{Access, bound};
use proc_macro2::TokenStream;
use syn::Ident;

use super::state::{Search, Target};
use crate::automaton::plan::{Form, Gather, Op, PlaceId, Pos};
use crate::emit::context::{local, number, through};
use crate::model::{FamilyKind, Holder, List, Operands};

pub(super) fn name(place: PlaceId) -> Ident {
    local("p", place.0)
}

impl Search<'_> {
    pub fn expr(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let plan = self.plan();
        let name = name(place);
        match &plan[place].op {
            Op::Subject => code!(__subject),
            Op::Field {
                of,
                family,
                variant,
                index,
            } if family.is_product() => {
                let of = self.expr(*of);
                if family.kind == FamilyKind::Enum {
                    return self.cx.field_of(family, *variant, *index, &of);
                }
                let member = self.cx.member(family, *variant, *index);
                code!((&#of.#member))
            }
            Op::Head(of, family) => self.cx.head(family, &self.expr(*of)),
            Op::Stored(of, _)
                if matches!(plan[*of].op, Op::Head(..) | Op::Stored(..)) || plan.is_member(*of) =>
            {
                self.expr(*of)
            }
            Op::Stored(of, _) => self.cx.stored(plan.ty(*of), &self.expr(*of)),
            Op::Field { .. } => {
                self.fields.insert(place);
                code!(#name)
            }
            Op::Deref(pointer) => through(self.expr(*pointer), plan.ty(*pointer)),
            Op::Item { list, at } => {
                let at = self.position(*list, *at);
                let sliced = plan.sliced(*list);
                let list = self.expr(*list);
                match sliced {
                    Some(sliced) if sliced.is_iterated() => code!(#rt::Listed::at(#list, #at)),
                    Some(_) => code!((&#list[#at])),
                    None => code!(#list.at(#at)),
                }
            }
            Op::Picked { list, take } => {
                let list = self.expr(*list);
                let take = self.expr(*take);
                code!(#list.at(#take.rank()))
            }
            Op::Output(choice, part, is_copy) => {
                let choice = self.expr(*choice);
                let part = number(*part);
                if *is_copy {
                    code!(#choice.#part)
                } else {
                    code!((&#choice.#part))
                }
            }
            Op::Slice(of) => {
                let Some(list) = plan.sliced(place) else {
                    unreachable!("only a list is sliced")
                };
                self.cx.whole_run(list, &self.expr(*of))
            }
            Op::Symbol(of)
                if plan.is_member(*of)
                    && let Some(family) = self.cx.types.known_family(plan.ty(*of)) =>
            {
                let symbol = self.cx.symbol_of_node(family, &self.expr(*of));
                code!(#symbol.0)
            }
            Op::Symbol(of) => {
                let symbols = self.cx.symbols(plan.ty(*of));
                let of = self.expr(*of);
                code!(#rt::Symbols::symbol(#symbols, #of).0)
            }
            Op::Len(list) => {
                let list = self.expr(*list);
                code!(#list.len())
            }
            Op::Position { list, at } => self.position(*list, *at),
            Op::Left { list, taken } => {
                let list = self.expr(*list);
                let taken = self.taken(*taken);
                code!(#list.left(#taken))
            }
            Op::Run { list, from, to } if let Some(sliced) = plan.sliced(*list) => {
                let from = self.position(*list, *from);
                let to = self.position(*list, *to);
                let list = self.expr(*list);
                if sliced.is_iterated() {
                    code!(#rt::Listed::run(#list, #from..#to))
                } else {
                    code!((&#list[#from..#to]))
                }
            }
            Op::Bound(_, Form::Term) => self.owned(place),
            Op::Run { .. }
            | Op::Part { .. }
            | Op::Rest { .. }
            | Op::Applied(..)
            | Op::Default(_)
            | Op::Widened(_)
            | Op::Bound(..)
            | Op::NothingTaken
            | Op::Since { .. } => {
                let value = self.owned(place);
                code!((&#value))
            }
            Op::Placement(variables, inner) => {
                let paths = variables
                    .iter()
                    .map(|(variable, place)| (number(variable.0), self.path(*place)));
                let mut parts: Vec<TokenStream> = paths
                    .map(|(variable, path)| code!(#path.then(#variable)))
                    .collect();
                parts.extend(inner.iter().map(|&inner| self.expr(inner)));
                code!(<#rt::Placement as #rt::Default>::default()#(.and(#parts))*)
            }
            Op::TableRule(1) => code!(__table.rule()),
            Op::TableRule(divisor) => code!(__table.rule() / #divisor),

            Op::Extracted(_)
            | Op::Ways(..)
            | Op::Cut { .. }
            | Op::Repeat { .. }
            | Op::Skip { .. } => code!((*#name)),
            Op::Candidate(_)
            | Op::Computed(..)
            | Op::Operands(_)
            | Op::UnitStart(_)
            | Op::Classes(_)
            | Op::Fitting { .. }
            | Op::Visited(_)
            | Op::Find { .. }
            | Op::Pick { .. }
            | Op::Subset { .. }
            | Op::Swap { .. }
            | Op::Deep(..)
            | Op::Members(_)
            | Op::Items(_)
            | Op::Join(_) => code!(#name),
            Op::Present(_) | Op::Absent => self.owned(place),
            _ => self.test(place),
        }
    }

    /// The value of `place` itself, where [`Self::expr`] would give a reference to it.
    pub fn owned(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        match &self.plan()[place].op {
            Op::Run { list, from, to } if !self.is_slice(*list) => {
                let from = self.position(*list, *from);
                let to = self.position(*list, *to);
                let list = self.expr(*list);
                code!(#list.run(#from..#to))
            }
            Op::Part { list, take } => {
                let list = self.expr(*list);
                let take = self.expr(*take);
                code!(#list.part(&#take.part))
            }
            Op::Rest { list, taken } => {
                let list = self.expr(*list);
                let taken = self.taken(*taken);
                code!(#list.rest(#taken))
            }
            Op::Applied(symbol, run) => {
                let symbol = self.cx.symbol_id(symbol);
                let from = self
                    .plan()
                    .application(*run)
                    .map(|application| self.expr(application));
                let run = self.owned(*run);
                code!(#rt::Value::of(#symbol, #run, #from))
            }
            Op::Default(default) => code!(#rt::Value::Default(#default)),
            Op::Widened(binding) => {
                let widened = match &binding.form {
                    Form::Slice(list) => self.slice_as_sequence(&code!(__narrow), list),
                    _ => code!(#rt::Value::One(__narrow)),
                };
                let narrow = self.expr(binding.place);
                if binding.is_optional {
                    code!(#narrow.map(|__narrow| #widened))
                } else {
                    code!(({ let __narrow = #narrow; #widened }))
                }
            }
            Op::Present(inner) => {
                let inner = self.owned(*inner);
                code!(#rt::Some(#inner))
            }
            Op::Absent => code!(#rt::None),
            Op::Bound(slot, form) => self.cx.bound(*slot, form),
            Op::NothingTaken => code!(<#rt::Take as #rt::Default>::default()),
            Op::Since { take, before } => {
                let take = self.expr(*take);
                let before = self.taken(*before);
                code!(#take.since(#before))
            }
            Op::Output(.., false) | Op::Find { .. } | Op::Pick { .. } | Op::Subset { .. } => {
                let reference = self.expr(place);
                code!(#rt::Clone::clone(#reference))
            }
            _ => self.expr(place),
        }
    }

    /// The statement by which a `Let` goal puts the value of `place` in `__slot`.
    pub(super) fn fill(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let plan = self.plan();
        match &plan[place].op {
            Op::Operands(Gather::Flat(of, symbol)) => {
                let of = self.expr(*of);
                let symbols = self.cx.flattening(&symbol.family, symbol.keeps_wrappers);
                let symbol = self.cx.symbol_id(symbol);
                code!(#rt::Operands::flat_in(__slot, #of, #symbol, #symbols))
            }
            Op::Classes(list) => {
                let candidate = self.candidate(*list);
                let count = self.class_count(*list);
                let list = self.expr(*list);
                let search = self.without_demands(|this| this.inner(place, Target::Classify));
                code!(#rt::Classes::<#count>::new_in(__slot, #list, |#candidate, __classes, __bit| { #search }))
            }
            _ => {
                let value = self.compute(place);
                code!(*__slot = #rt::Some(#value))
            }
        }
    }

    /// Rounded up, so that lists share slots and instances of generic code.
    pub(super) fn class_count(&self, list: PlaceId) -> usize {
        self.plan().classes[&list].len().next_multiple_of(16)
    }

    fn candidate(&self, list: PlaceId) -> Option<Ident> {
        self.plan().find(&Op::Candidate(list)).map(name)
    }

    /// The expression that a `Let` or a `Try` goal evaluates.
    pub(super) fn compute(&mut self, place: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let plan = self.plan();
        match &plan[place].op {
            Op::Operands(gather) => {
                let source = self.gather(gather);
                code!(#rt::Operands::new(#source))
            }
            Op::Fitting { list, .. } => {
                let candidate = self.candidate(*list);
                let list = self.expr(*list);
                let fits = self.without_demands(|this| this.exists(place));
                code!(#list.fitting(|#candidate| #fits))
            }
            Op::Extracted(extractor) => self.extracted(extractor),
            Op::Visited(_) => code!(<#rt::Visited as #rt::Default>::default()),
            Op::Skip {
                list,
                from,
                value,
                symbol,
            } => {
                let from = self.position(*list, *from);
                let operands = self.operands(*list);
                let laws = self.item_laws(*list);
                let symbols = self.cx.symbols(plan.ty(*list).pointee());
                match self.needle(*list, value, symbol.as_ref()) {
                    (None, run) => code!(#operands.skip_run(#from, #run, #laws)),
                    (Some(symbol), value) => {
                        code!(#operands.skip_value(#from, #symbol, #value, #laws, #symbols))
                    }
                }
            }
            Op::Find {
                list,
                taken,
                value,
                symbol,
            } => {
                let laws = self.item_laws(*list);
                let symbols = self.cx.symbols(plan.ty(*list));
                let operands = self.expr(*list);
                let taken = self.taken(*taken);
                if let Some(term) = self.as_term(value).filter(|_| symbol.is_none()) {
                    return code!(#operands.take_term(#taken, #term, #laws));
                }
                match self.needle(*list, value, symbol.as_ref()) {
                    (None, run) => code!(#operands.take_run(#taken, #run, #laws)),
                    (Some(symbol), value) => {
                        code!(#operands.take_value(#taken, #symbol, #value, #laws, #symbols))
                    }
                }
            }
            _ => self.expr(place),
        }
    }

    fn gather(&mut self, gather: &Gather) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        match gather {
            Gather::List(of, list) => cx.items(list, &self.expr(*of)),
            Gather::Fields(fields) => {
                let fields = fields.iter().map(|&field| self.expr(field));
                code!(#rt::Source::gather([#(#fields),*]))
            }
            Gather::Alone(of) => {
                let of = self.expr(*of);
                code!(#rt::Source::one(#of))
            }
            Gather::Flat(..) => unreachable!("flat operands are put straight into their slot"),
            Gather::Collapsed(of, holder, way) => {
                let of = self.expr(*of);
                let operands = self.operands_or(holder, &code!(#rt::Source::one(__term)));
                let way = way.map(|way| self.expr(way));
                let alone = way.map(|way| code!(__term if #way == 1 => #rt::Source::one(__term),));
                code!((match #of { #alone __term => #operands }))
            }
        }
    }

    /// The operands of `__term` if it is an application, or else `otherwise`.
    pub(super) fn operands_or(&self, holder: &Holder, otherwise: &TokenStream) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let Some((family, variant, operands)) = holder.variant() else {
            return TokenStream::new();
        };
        let fields = bound(operands.fields().iter().copied());
        let values: Vec<TokenStream> = fields
            .iter()
            .map(|(field, name)| through(code!(#name), &family.variants[variant].fields[*field].ty))
            .collect();
        let symbol = holder.symbol().map(|symbol| cx.symbol_id(symbol));
        let symbols = cx.symbols(&family.ty);
        let source = match (holder.list(), operands) {
            _ if holder.associative().is_some() => {
                code!(#rt::Flatten::flat(#symbols, __term, #symbol))
            }
            (Some(list), Operands::List(_)) => cx.items(list, &values[0]),
            _ => code!(#rt::Source::gather([#(#values),*])),
        };
        let pattern = cx.pattern(family, variant, &fields);
        let source = cx.opened(family, variant, &fields, Access::Shared, source);
        let applies = holder
            .symbol()
            .map(|symbol| cx.applies(symbol, &code!(__term)))
            .into_iter();
        let head = cx.head(family, &code!(__term));
        code!(match #head { #pattern #(if #applies)* => #source, _ => #otherwise })
    }

    fn is_slice(&self, list: PlaceId) -> bool {
        matches!(self.plan()[list].op, Op::Slice(_))
    }

    /// Any list, as `Operands`.
    pub(super) fn operands(&mut self, list: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let reference = self.expr(list);
        let Some(sliced) = self.plan().sliced(list) else {
            return reference;
        };
        let source = self.cx.run_items(sliced, &reference);
        code!(#rt::Operands::new(#source))
    }

    pub(super) fn slice_as_sequence(&self, slice: &TokenStream, list: &List) -> TokenStream {
        let rt = self.cx.rt;
        let source = self.cx.run_items(list, slice);
        code!(#rt::whole_sequence(#source))
    }

    /// The laws of a list's items, behind their pointers.
    pub(super) fn item_laws(&mut self, list: PlaceId) -> TokenStream {
        let operands = self.operands(list);
        self.cx
            .laws(self.plan().ty(list).pointee(), &code!(#operands.probe()))
    }

    /// The laws by which the search passes over equivalent operands.
    pub(super) fn twin_laws(&mut self, list: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        if self.plan().has_distinct_operands {
            code!(#rt::Incomparable)
        } else {
            self.item_laws(list)
        }
    }

    pub fn position(&mut self, list: PlaceId, at: Pos) -> TokenStream {
        match at {
            Pos::Start(offset) => code!(#offset),
            Pos::End(offset) => {
                let list = self.expr(list);
                code!((#list.len() - #offset))
            }
            Pos::After(anchor, offset) => {
                let anchor = self.expr(anchor);
                code!((#anchor + #offset))
            }
        }
    }

    /// The `&Indices` of all that has been taken up to and with `take`.
    pub fn taken(&mut self, take: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let is_empty = self.plan()[take].op == Op::NothingTaken;
        let take = self.expr(take);
        if is_empty {
            code!(&#rt::Indices::new())
        } else {
            code!(&#take.taken)
        }
    }
}
