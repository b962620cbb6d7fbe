//! The loops of a search.

use proc_macro2::{Literal, TokenStream};
use syn::Lifetime;

use super::place;
use super::state::{Resume, SearchPrinter, Target};
use super::switch::spelt;
use crate::automaton::places::{ChoiceOp, Key, Lookup, Op, PlaceId, Share};
use crate::automaton::{Node, NodeId};
use crate::emit::context::{local, number, through};
use crate::model::{Collapse, FamilyKind, FamilyRef, Ty, Type};

impl SearchPrinter<'_> {
    pub(super) fn choose(
        &mut self,
        node: NodeId,
        place: PlaceId,
        op: &ChoiceOp,
        then: NodeId,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let cursor = match op {
            ChoiceOp::Cut {
                list,
                from,
                most_first,
            } => {
                let from = self.position(*list, *from);
                let list = self.expr(*list);
                let room: usize = self.search.layout.room_after[&node];
                [
                    code!((#from..(#list.len() + 1).saturating_sub(#room))),
                    if *most_first {
                        code!(#rt::DoubleEndedIterator::next_back(__cursor))
                    } else {
                        code!(#rt::Iterator::next(__cursor))
                    },
                ]
            }
            ChoiceOp::Repeat {
                list,
                from,
                start,
                unit,
                may_be_empty,
                most_first,
            } => {
                let from = self.position(*list, *from);
                let start = place::name(*start);
                let unit = self.inner(
                    place,
                    Target::Ends(self.places().nets[unit.0][0].outputs[0]),
                );
                let ends = code!({
                    let mut __ends = #rt::Ends::new(#from, #may_be_empty);
                    while let #rt::Some(#start) = __ends.expand() { #unit }
                    __ends
                });
                [
                    ends,
                    if *most_first {
                        code!(__cursor.longest())
                    } else {
                        code!(__cursor.shortest())
                    },
                ]
            }
            ChoiceOp::Pick {
                list,
                taken,
                class,
                lookup,
                is_distinct,
                ..
            } => {
                let laws = self.item_laws(*list);
                let taken = self.taken(*taken);
                let operands = self.expr(*list);
                let ranks = match lookup {
                    None => code!((0..#operands.len())),
                    Some(Lookup::Sorted(key)) => {
                        let probe = self.probe(key, &code!(__operand), self.places().ty(*list));
                        code!(#operands.candidates(#laws, |__operand| #probe))
                    }
                    Some(Lookup::Hashed(path, term)) => {
                        let number = place.0;
                        let key = self.expr(*term);
                        let part = self.part_at(path);
                        let laws = self.cx.laws_of(self.places().ty(*term), &key);
                        code!(#operands.holding(#number, #laws, #key, |__part| #part))
                    }
                };
                let class = class.map(|(classes, class)| (self.expr(classes), class));
                let fits = class.map_or(code!(()), |(classes, class)| code!((#classes, #class)));
                let next = match is_distinct {
                    true => code!(#operands.pick_distinct(__cursor, #taken, #laws, #fits)),
                    false => code!(#rt::pick(__cursor, #taken, #fits)),
                };
                [ranks, next]
            }
            ChoiceOp::Subset { list, taken, share } => {
                let laws = self.twin_laws(*list);
                let taken = self.taken(*taken);
                let list = self.expr(*list);
                let share = self.share(share);
                [
                    code!(#rt::Subsets::new(#list, #taken, #share)),
                    code!(__cursor.next(#list, #laws, #share)),
                ]
            }
            ChoiceOp::Swap {
                pair, is_distinct, ..
            } => {
                let [a, b] = pair.map(|side| self.expr(side));
                let laws = self.cx.laws_of(self.places().ty(pair[0]), &a);
                let count = if *is_distinct {
                    code!(#rt::orders(#laws, #a, #b))
                } else {
                    code!(2usize)
                };
                return self.with_each_order(place, [a, b], &count, |this| this.node(then));
            }
            ChoiceOp::Items(stream) => {
                let stream = self.expr(*stream);
                [code!((0..!0usize)), code!(#stream.next(__cursor))]
            }
            ChoiceOp::Members(class) => {
                let views = self.cx.views(self.places().ty(*class));
                let classes = self.cx.ids(self.places().ty(*class));
                let class = self.expr(*class);
                [
                    code!(#rt::arena::Members::of(#classes, #class)),
                    code!(__cursor.next(#views)),
                ]
            }
            ChoiceOp::Deep(of, descent, is_placed) => self.subterms(*of, descent, *is_placed),
            ChoiceOp::Ways(of, holder, collapse) => {
                let of = self.expr(*of);
                let operands = self.operands_or(holder, &code!(break '__ways 1));
                let most = if *collapse == Collapse::Short {
                    code!(1)
                } else {
                    code!(!0)
                };
                let operands = code!({ let __term = #of; #operands });
                [
                    code!((0usize..'__ways: { #rt::ways(&#operands, #most) })),
                    code!(#rt::Iterator::next(__cursor)),
                ]
            }
            ChoiceOp::Table(_) => return self.table_loop(place, then),
            ChoiceOp::Join(_) => return self.join(place, then),
        };
        self.with_each(place, cursor, |this| this.node(then))
    }

    fn share(&mut self, share: &Share) -> TokenStream {
        let rt = self.cx.rt;
        let Share {
            sizes: (least, most),
            copies,
            reserve,
            is_last,
            most_first,
            allowed,
            others,
        } = share;
        let most = most.map_or(code!(!0), |most| code!(#most));
        let optional = |value: Option<TokenStream>| {
            value.map_or(code!(#rt::None), |value| code!(#rt::Some(#value)))
        };
        let allowed = optional(allowed.map(|allowed| self.expr(allowed)));
        let others = others.as_ref().map(|others| {
            others
                .iter()
                .map(|&other| self.expr(other))
                .collect::<Vec<_>>()
        });
        let others = optional(others.map(|others| code!(&[#(#others),*])));
        code!(#rt::Share {
            sizes: (#least, #most), copies: #copies, reserve: #reserve, is_last: #is_last, most_first: #most_first,
            allowed: #allowed, others: #others,
        })
    }

    /// What is at `path` in `__part`, if it has the variants for that.
    fn part_at(&self, path: &[(FamilyRef, usize, usize)]) -> TokenStream {
        let rt = self.cx.rt;
        path.iter().rev().fold(
            code!(#rt::Some(__part)),
            |inner, (family, variant, index)| {
                let field = local("field", 0);
                let ty = &family.variants[*variant].fields[*index].ty;
                let pattern = self
                    .cx
                    .pattern(family, *variant, &[(*index, field.clone())]);
                let part = through(code!(#field), ty);
                code!(match __part { #pattern => { let __part = #part; #inner } _ => #rt::None })
            },
        )
    }

    /// The `Relation` of `value`, a `&ty`, to a key.
    fn probe(&mut self, key: &Key, value: &TokenStream, ty: &Type) -> TokenStream {
        let cx = self.cx;
        let rt = self.cx.rt;
        let other = match key {
            Key::Term(term) => self.expr(*term),
            Key::Code(id) => {
                let other = cx.compared_value(*id, value);
                if matches!(&**ty, Ty::Text(name) if name != "Symbol") {
                    return code!(#rt::Relation::of::<str>(#value, #other));
                }
                other
            }
            Key::Scalar(scalar, constant) => spelt(&format!("&{}", scalar.spell(*constant))),
            Key::Text(text) => {
                let text = Literal::string(&cx.source.texts[*text as usize]);
                return code!(#rt::Relation::of::<str>(#value, #text));
            }
            Key::Variant(family, variant, keys) => {
                let bound: Vec<_> = keys
                    .iter()
                    .map(|(field, _)| (*field, local("key", *field)))
                    .collect();
                let fields = keys.iter().zip(&bound).map(|((field, key), (_, name))| {
                    let ty = &family.variants[*variant].fields[*field].ty;
                    self.probe(key, &through(code!(#name), ty), ty.pointee())
                });
                let pattern = cx.pattern(family, *variant, &bound);
                let index = number(*variant);
                let other = (family.kind != FamilyKind::Tuple).then(
                    || code!(__other => #rt::Relation::of(&<_ as #rt::Node>::variant(__other), &#index)),
                );
                return code!(match #value { #pattern => #rt::Relation::Equal #(.then(|| #fields))*, #other });
            }
        };
        let laws = cx.laws_of(ty, value);
        code!(#rt::order(#laws, #value, #other))
    }

    /// A join is a search of its own, which yields each time a branch matches.
    fn join(&mut self, place: PlaceId, then: NodeId) -> TokenStream {
        let rt = self.cx.rt;
        let label = self.label();
        let resume = local("resume", place.0);
        let owns_slots = self.resume.is_none();
        let outer_slots = owns_slots.then(|| std::mem::take(&mut self.slots));
        let outer = self.resume.replace(Resume {
            variable: resume.clone(),
            yields: 0,
        });
        self.slots.joins += 1;
        let cursor = local("join", place.0);
        let Node::Sequence(branches) = &self.automaton.graph[self.automaton.nets[&place]] else {
            unreachable!("a join is a sequence")
        };
        let target = Target::Join(place, label.clone(), code!(*#cursor));
        let branches = self.aimed(target, |this| {
            branches.iter().map(|&branch| this.part(branch)).collect()
        });
        self.slots.joins -= 1;
        self.resume = outer;

        let slots = outer_slots
            .map(|outer| std::mem::replace(&mut self.slots, outer).names())
            .unwrap_or_default();
        let next = code!(#label: { let #cursor = __cursor; let mut #resume = *#cursor; #branches #rt::None });
        let each = self.with_each(place, [code!(0u32), next], |this| this.node(then));
        code!({ #(let #slots = &mut #rt::None;)* #each })
    }

    pub(super) fn yield_branch(
        &mut self,
        join: PlaceId,
        branch: usize,
        label: &Lifetime,
        cursor: &TokenStream,
    ) -> TokenStream {
        let (rt, Op::Choice(ChoiceOp::Join(net))) = (self.cx.rt, &self.places()[join].op) else {
            unreachable!("only a join has branches")
        };
        let outputs = &self.places().nets[net.0][branch].outputs;
        let outputs: Vec<TokenStream> = outputs.iter().map(|&output| self.owned(output)).collect();
        let (resume, number) = self.next_yield();
        code! {
            if #resume == #number { #resume = 0; } else { #cursor = #number; break #label #rt::Some((#(#outputs,)*)); }
        }
    }
}
