//! The Rust expression for each place.
//!
//! A place that a switch, a `let` or a loop binds is a variable. The others are cheap, and are
//! written out where they are read. A value that is not `Copy` is given by reference.

use proc_macro2::TokenStream;
use syn::Ident;

use super::state::{Search, Target};
use crate::automaton::plan::{Form, Gather, Op, PlaceId, Pos};
use crate::emit::context::{local, number, through};
use crate::model::{Container, FamilyKind, Holder, List, Operands};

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
                let member = self.cx.member(family, *variant, *index);
                let pattern = self.cx.pattern(family, *variant, &[(*index, name.clone())]);
                if family.kind == FamilyKind::Enum {
                    code!((match #of { #pattern => #name }))
                } else {
                    code!((&#of.#member))
                }
            }
            Op::Field { .. } => {
                self.fields.insert(place);
                code!(#name)
            }
            Op::Deref(pointer) => through(self.expr(*pointer), plan.ty(*pointer)),
            Op::Item { list, at } => {
                let at = self.position(*list, *at);
                let is_slice = self.is_slice(*list);
                let list = self.expr(*list);
                if is_slice {
                    code!((&#list[#at]))
                } else {
                    code!(#list.at(#at))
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
                let of = self.expr(*of);
                code!((&#of[..]))
            }
            Op::Symbol(of) => {
                let of = self.expr(*of);
                code!(#rt::Node::symbol(#of).0)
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
            Op::Run { list, from, to } if self.is_slice(*list) => {
                let from = self.position(*list, *from);
                let to = self.position(*list, *to);
                let list = self.expr(*list);
                code!((&#list[#from..#to]))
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

            Op::Ways(..) | Op::Cut { .. } | Op::Repeat { .. } | Op::Skip { .. } => code!((*#name)),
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
                let run = self.owned(*run);
                code!(#rt::Value::of(#symbol, #run))
            }
            Op::Default(default) => code!(#rt::Value::Default(#default)),
            Op::Widened(binding) => {
                let widened = match &binding.form {
                    Form::Slice(item) => self.slice_as_sequence(&code!(__narrow), item),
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
                let symbol = self.cx.symbol_id(symbol);
                code!(#rt::Operands::flat_in(__slot, #of, #symbol))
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
                match self.needle(value, symbol.as_ref()) {
                    (None, run) => code!(#operands.skip_run(#from, #run, #laws)),
                    (Some(symbol), value) => {
                        code!(#operands.skip_value(#from, #symbol, #value, #laws))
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
                let list = self.expr(*list);
                let taken = self.taken(*taken);
                if let Some(term) = self.as_term(value).filter(|_| symbol.is_none()) {
                    return code!(#list.take_term(#taken, #term, #laws));
                }
                match self.needle(value, symbol.as_ref()) {
                    (None, run) => code!(#list.take_run(#taken, #run, #laws)),
                    (Some(symbol), value) => {
                        code!(#list.take_value(#taken, #symbol, #value, #laws))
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
            Gather::Flat(..) => unreachable!("flat operands are put straight into their slot"),
            Gather::Collapsed(of, holder, way) => {
                let of = self.expr(*of);
                let application = self.application(holder);
                let way = way.map(|way| self.expr(way));
                let alone = way.map(|way| code!(__term if #way == 1 => #rt::Source::one(__term),));
                code!((match #of { #alone #application, __other => #rt::Source::one(__other) }))
            }
        }
    }

    /// A `match` arm that takes an application to its operands.
    pub(super) fn application(&self, holder: &Holder) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let Some((family, variant, operands)) = holder.variant() else {
            return TokenStream::new();
        };
        let fields: Vec<(usize, Ident)> = operands
            .fields()
            .iter()
            .map(|&field| (field, local("f", field)))
            .collect();
        let values: Vec<TokenStream> = fields
            .iter()
            .map(|(field, name)| through(code!(#name), &family.variants[variant].fields[*field].ty))
            .collect();
        let symbol = holder.symbol().map(|symbol| cx.symbol_id(symbol));
        let source = match (holder.list(), operands) {
            _ if holder.associative().is_some() => code!(#rt::Source::flat(__term, #symbol)),
            (Some(list), Operands::List(_)) => cx.items(list, &values[0]),
            _ => code!(#rt::Source::gather([#(#values),*])),
        };
        let pattern = cx.pattern(family, variant, &fields);
        let guard = symbol.map(|symbol| code!(if #rt::Node::symbol(__term) == #symbol));
        code!(__term @ #pattern #guard => #source)
    }

    fn is_slice(&self, list: PlaceId) -> bool {
        matches!(self.plan()[list].op, Op::Slice(_))
    }

    /// Any list, as `Operands`.
    fn operands(&mut self, list: PlaceId) -> TokenStream {
        let rt = self.cx.rt;
        let reference = self.expr(list);
        let source = self.cx.items(&slice_of(self.plan().ty(list)), &reference);
        if self.is_slice(list) {
            code!(#rt::Operands::new(#source))
        } else {
            reference
        }
    }

    pub(super) fn slice_as_sequence(
        &self,
        slice: &TokenStream,
        item: &crate::model::Type,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let source = self.cx.items(&slice_of(item), slice);
        code!(#rt::whole_sequence(#source))
    }

    /// The laws of a list's items, behind their pointers.
    pub(super) fn item_laws(&mut self, list: PlaceId) -> TokenStream {
        let operands = self.operands(list);
        self.cx
            .laws(self.plan().ty(list).pointee(), &code!(#operands.probe()))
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

fn slice_of(item: &crate::model::Type) -> List {
    List {
        container: Container::Slice,
        is_unordered: false,
        item: item.clone(),
    }
}
