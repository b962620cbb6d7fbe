//! What can be said of some impls before any search is built: their types, their operands, and which variants
//! have rules.

use std::collections::{BTreeSet, HashMap};
use std::rc::Rc;

use super::functions::{Group, head_count, heads};
use super::in_place::{opening, placeholder};
use super::ir::{
    Children, Convention, Function, Impl, InPlace, Inlining, Matcher, Operands, Rewriting, Route,
    Size, Steps, Takes, VariantChildren, Way,
};
use super::planner::Planner;
use super::reach::sees_nesting;
use super::request::{Impls, Refusal, Target};
use super::routes;
use super::standing::can_stand;
use crate::model::{Container, FamilyRef, Pointer, Rule, RuleSet, Strategy, Ty, Type, Variant};

impl Planner<'_> {
    /// The impls, with a function for each of the `groups`. No function or step has a search yet.
    pub(super) fn outline(
        self,
        impls: &Impls,
        sets: &[RuleSet],
        groups: &[Group<'_>],
    ) -> Rewriting {
        let families: Vec<FamilyRef> = impls.families();
        let rules: Vec<&Rule> = sets.iter().flat_map(|set| &set.rules).collect();
        let is_stateful: bool = impls.strategy != Strategy::Innermost && self.is_stateful(&rules);
        let sees_nesting: bool = rules.iter().any(|rule| sees_nesting(rule));
        let mut rewriting: Rewriting = Rewriting {
            strategy: impls.strategy,
            is_apply: impls.is_apply,
            impls: (impls.targets.iter().zip(sets))
                .map(|(target, set)| self.outline_impl(impls, target, &set.rules))
                .collect(),
            functions: Vec::new(),
            open_ended_clauses: rules.iter().map(|rule| open_ended_clauses(rule)).sum(),
            repeats_by_value: is_stateful || impls.strategy == Strategy::Outermost && sees_nesting,
            repeats_in_place: is_stateful,
            is_standing: false,
            size: self.size(&rules),
            fixed_types: self.fixed_types(&impls.targets),
            families,
        };
        for (number, group) in groups.iter().enumerate() {
            let variants = group.variants.iter().map(|&variant| (variant, number));
            rewriting.impls[group.owner].functions.extend(variants);
            rewriting.functions.push(Function {
                owner: group.owner,
                variants: group.variants.clone(),
                convention: Convention {
                    takes: Takes::Node,
                    is_shallow: false,
                    inlining: Inlining::None,
                },
                lookups: Vec::new(),
                matcher: Matcher::Whole(Vec::new()),
                sieves: Vec::new(),
            });
        }
        for owner in 0..sets.len() {
            rewriting.impls[owner].live_operators = self.find_live_operators(&rewriting, owner);
            rewriting.impls[owner].reached = self.reached_from(&rewriting, sets, owner);
            if !impls.is_apply {
                self.check_rebuilding(&rewriting, owner);
            }
        }
        rewriting.is_standing = can_stand(&rewriting);
        // A step in an operator can make subterms of what were inner applications.
        rewriting.repeats_in_place |= rewriting.impls.iter().any(Impl::has_live_operators);
        for (owner, set) in sets.iter().enumerate() {
            let planner: Planner<'_> = self.with_rules(&rewriting);
            let reaches = planner.reaches(&rewriting, &rewriting.families[owner], &set.rules);
            rewriting.impls[owner].reaches = reaches;
            self.add_routes(&mut rewriting, &impls.targets, owner);
        }
        rewriting
    }

    fn add_routes(self, rewriting: &mut Rewriting, targets: &[Target], owner: usize) {
        let mut in_team: HashMap<usize, Route> = HashMap::new();
        for other in rewriting.further(owner) {
            in_team.insert(
                other,
                routes::in_team(self.types, rewriting, targets, (owner, other)),
            );
        }
        rewriting.impls[owner].in_place.routes = in_team;
        rewriting.impls[owner].route = routes::in_run(rewriting, targets, owner);
    }

    fn outline_impl(self, impls: &Impls, target: &Target, rules: &[Rule]) -> Impl {
        let families: &[FamilyRef] = &impls.families();
        let family: &FamilyRef = &target.family;
        let keeps_wrappers: bool = rules.iter().any(|rule| rule.pattern.names_wrapper());
        let operands: Operands = self.pathfinder(families).operands(family, keeps_wrappers);
        let mut active: BTreeSet<usize> =
            rules.iter().flat_map(|rule| heads(family, rule)).collect();
        let associative = family.symbols().filter(|symbol| symbol.is_associative());
        let watchers: BTreeSet<usize> = associative.map(|symbol| symbol.variant).collect();
        let idle_watchers: Vec<usize> = watchers.difference(&active).copied().collect();
        if let Operands::Fields { variants, .. } = &operands {
            active.extend(variants.iter().map(|children| children.variant));
        }
        Impl {
            rules: rules.iter().map(|rule| rule.number).collect(),
            held: self.held_type(family, families),
            functions: HashMap::new(),
            operands,
            inert: (0..head_count(family))
                .filter(|variant| !active.contains(variant))
                .collect(),
            live_operators: Vec::new(),
            reaches: Vec::new(),
            idle_watchers,
            reached: BTreeSet::new(),
            route: Route::Unknown,
            may_be_static: self.may_be_static(target),
            analyzed: HashMap::new(),
            excision: None,
            in_place: InPlace {
                placeholder: placeholder(impls, target),
                asks_clone: false,
                opening: opening(impls, target, rules),
                steps: Steps::ByValue { levels: Vec::new() },
                routes: HashMap::new(),
                sieves: Vec::new(),
            },
        }
    }

    /// A type that the block holds behind shared pointers is handed on behind one, so that an unchanged subterm
    /// keeps its pointer. Any other is handed on by value.
    pub(super) fn held_type(self, family: &FamilyRef, families: &[FamilyRef]) -> Type {
        let variants = families.iter().flat_map(|family| &family.variants);
        let fields = variants.flat_map(|variant| &variant.fields);
        let mut pending: Vec<&Type> = fields.map(|field| &field.ty).rev().collect();
        while let Some(ty) = pending.pop() {
            if let Ty::Pointer(pointer, target) = &**ty
                && pointer.is_counted()
                && self.is_own(target, family)
            {
                return Rc::new(Ty::Pointer(*pointer, family.ty.clone()));
            }
            pending.extend(ty.parts());
        }
        family.ty.clone()
    }

    fn is_own(self, ty: &Type, family: &FamilyRef) -> bool {
        let families: &[FamilyRef] = std::slice::from_ref(family);
        self.types.position_among(ty, families).is_some()
    }

    /// A static must be `Sync`, and cannot name what an impl is generic over.
    pub(super) fn may_be_static(self, target: &Target) -> bool {
        let family: &FamilyRef = &target.family;
        let mut fields = family.variants.iter().flat_map(|variant| &variant.fields);
        !family.is_foreign
            && family.is_plain()
            && !target.has_arguments
            && !self.types.has_parameters(&family.ty)
            && fields.all(|field| self.is_sync(&field.ty, family))
    }

    /// Whether `ty` is known to be `Sync` if the type of `family` is.
    fn is_sync(self, ty: &Type, family: &FamilyRef) -> bool {
        match &**ty {
            Ty::Named(_) => self.is_own(ty, family),
            Ty::Pointer(pointer, _) if !pointer.is_sync() => false,
            Ty::Opaque(..) => false,
            // Many programs have a `Symbol` of their own.
            Ty::Text(name) => name != "Symbol",
            Ty::List(list) if matches!(list.container, Container::SmallVec(_)) => false,
            other => other.parts().iter().all(|part| self.is_sync(part, family)),
        }
    }

    fn find_live_operators(self, rewriting: &Rewriting, owner: usize) -> Vec<Vec<usize>> {
        let may_be_rewritten = |ty: &Type| {
            rewriting.impl_of(self.types, ty).is_some_and(|other| {
                rewriting.impls[other].inert.len() < head_count(&rewriting.families[other])
            })
        };
        let family: &FamilyRef = &rewriting.families[owner];
        let mut live: Vec<Vec<usize>> = vec![Vec::new(); family.variants.len()];
        for symbol in family.symbols() {
            let own: &mut Vec<usize> = &mut live[symbol.variant];
            for &number in &symbol.fixed {
                let field = &symbol.fields()[number];
                if field.is_operand() && field.ty.holds(&may_be_rewritten) && !own.contains(&number)
                {
                    own.push(number);
                }
            }
            own.sort_unstable();
        }
        live
    }

    /// The impls that a pass may come to from `owner`. An impl may name only the types of those: `impl Apply<Op>`
    /// cannot name the `Expr<'a>` of its neighbour, as it has no `'a`.
    fn reached_from(
        self,
        rewriting: &Rewriting,
        sets: &[RuleSet],
        owner: usize,
    ) -> BTreeSet<usize> {
        let mut reached: BTreeSet<usize> = BTreeSet::from([owner]);
        let mut pending: Vec<usize> = vec![owner];
        while reached.len() < sets.len()
            && let Some(caller) = pending.pop()
        {
            let templates = sets[caller].rules.iter().flat_map(Rule::where_templates);
            let in_clauses: Vec<Children> = templates
                .filter_map(|template| self.with_rules(rewriting).terms_in(&template.ty))
                .collect();
            let mut all: Vec<&Children> = rewriting.impls[caller].operands.all();
            all.extend(&in_clauses);
            let steps = all.into_iter().flat_map(Children::walk);
            let terms = steps.filter(|children| matches!(children.way, Way::Term));
            for called in terms.filter_map(|term| rewriting.impl_of(self.types, &term.ty)) {
                if reached.insert(called) {
                    pending.push(called);
                }
            }
        }
        reached
    }

    /// A walk by value takes a node apart and builds it again, for which it must know all the fields.
    fn check_rebuilding(self, rewriting: &Rewriting, owner: usize) {
        let operands: &Operands = &rewriting.impls[owner].operands;
        let mut rebuilt: Vec<(&FamilyRef, &[VariantChildren])> = Vec::new();
        if let Operands::Fields { variants, .. } = operands {
            rebuilt.push((&rewriting.families[owner], variants));
        }
        for children in operands.all().into_iter().flat_map(Children::walk) {
            if let Way::Through {
                family, variants, ..
            } = &children.way
            {
                rebuilt.push((family, variants));
            }
        }
        for (family, variants) in rebuilt {
            let mut declared = variants.iter().map(|own| &family.variants[own.variant]);
            if let Some(open) = declared.find(|variant| variant.is_open) {
                self.refuse(Refusal::OpenVariant {
                    block: owner,
                    variant: open.name.clone(),
                });
            }
        }
    }

    /// The generic types, if some term may hold a value that counts its owners.
    fn fixed_types(self, targets: &[Target]) -> Vec<usize> {
        let may_share: bool = self.types.families().iter().any(|family| {
            let mut fields = family.variants.iter().flat_map(|variant| &variant.fields);
            let mut variants = family.variants.iter();
            family.ty.holds(&is_counted)
                || fields.any(|field| field.ty.holds(&is_counted))
                || variants.any(Variant::is_embedded_behind_shared_pointer)
        });
        let owners = 0..targets.len();
        owners
            .filter(|&owner| {
                may_share && targets[owner].is_generic && !targets[owner].family.is_linked
            })
            .collect()
    }

    fn size(self, rules: &[&Rule]) -> Size {
        let parts: Vec<usize> = rules.iter().map(|rule| rule.weight()).collect();
        let variants = self
            .types
            .families()
            .iter()
            .flat_map(|family| &family.variants);
        let fields: usize = variants.map(|variant| variant.fields.len()).sum();
        Size {
            all_parts: parts.iter().sum::<usize>() + fields,
            most_parts: parts.iter().copied().max().unwrap_or(0),
            runs_user_code: rules.iter().any(|rule| rule.has_code()),
        }
    }
}

fn is_counted(ty: &Type) -> bool {
    ty.is_shareable() && !matches!(**ty, Ty::Pointer(Pointer::Reference, _))
}

fn open_ended_clauses(rule: &Rule) -> u64 {
    let templates = rule.where_templates();
    templates
        .map(|template| u64::from(!rule.shrinks_to(template)))
        .sum()
}
