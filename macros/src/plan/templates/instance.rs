//! The state in which one template is planned.

use std::collections::{HashMap, HashSet};

use super::analysis::Analyzer;
use crate::automaton::places::{Binding, Form, Places};
use crate::model::{Piece, SymbolRef, Template, TemplateKind, Type, VarId};
use crate::plan::ir::{Excision, Opening, Resumed, Value};
use crate::plan::planner::Planner;

/// What becomes of a value.
#[derive(Clone)]
pub struct Placing {
    /// The type that it must have, with pointers.
    pub target: Type,
    /// The function whose result it is.
    pub result_of: Option<usize>,
}

impl Placing {
    /// For a value that is no result.
    pub fn of(target: &Type) -> Self {
        Self {
            target: target.clone(),
            result_of: None,
        }
    }
}

/// A variable that holds the operands of an associative symbol, and no term yet.
struct Loose {
    symbol: SymbolRef,
    /// The fields that it keeps from the application that they were taken from, each as a variable.
    kept: Vec<(usize, VarId)>,
}

pub struct Instance<'a> {
    pub(in crate::plan) planner: Planner<'a>,
    /// It is there if calls are to resume their matches.
    pub analyzer: Option<&'a Analyzer<'a>>,
    /// How it opens applications, if not as its rules do.
    pub opening: Option<Opening>,
    /// It is there if variables are to be excised from the subject, where they can be.
    pub excision: Option<&'a Excision>,
    /// The inherited fields that have been read already.
    pub inherited: &'a [Template],
    /// Whether each application takes its operands as they are.
    pub has_flat_operands: bool,
    /// Whether the variables are those of the Rust code around a `term!`.
    pub(super) has_rust_variables: bool,
    /// The variables that can be lent as they are, each with its type.
    pub(super) at_hand: HashMap<VarId, Type>,
    /// The borrowed variables whose term may have to be built from operands or from a default.
    pub(super) unbuilt: HashSet<VarId>,
    loose: HashMap<VarId, Loose>,
    /// How many variables have been made up. They are numbered from the top.
    made_up: usize,
    /// How many uses of each variable are still to come.
    variable_uses: HashMap<VarId, usize>,
    /// The same for each subterm that is worth building once.
    pub(super) subterm_uses: HashMap<Template, usize>,
    /// The number of each repeated subterm that has been built.
    pub(super) repeated: HashMap<Template, usize>,
    /// Whether the current part stands where rewriting does not go.
    pub(super) is_quoted: bool,
    pub(super) resumed: Vec<Resumed>,
}

impl<'a> Planner<'a> {
    pub(in crate::plan) fn instance(self) -> Instance<'a> {
        Instance {
            planner: self,
            analyzer: None,
            opening: None,
            excision: None,
            inherited: &[],
            has_flat_operands: false,
            has_rust_variables: false,
            at_hand: HashMap::new(),
            unbuilt: HashSet::new(),
            loose: HashMap::new(),
            made_up: 0,
            variable_uses: HashMap::new(),
            subterm_uses: HashMap::new(),
            repeated: HashMap::new(),
            is_quoted: false,
            resumed: Vec::new(),
        }
    }
}

impl<'a> Instance<'a> {
    /// The variable is an owned `ty`.
    pub fn own(&mut self, variable: VarId, ty: &Type) {
        self.at_hand.insert(variable, ty.clone());
    }

    /// The variable is some owned operands of an application of `symbol`. Gives the fields that it keeps from
    /// that application, each with a new variable.
    pub fn own_operands(&mut self, variable: VarId, symbol: &SymbolRef) -> Vec<(usize, VarId)> {
        let mut kept: Vec<(usize, VarId)> = Vec::new();
        for (field, _) in symbol.metadata().filter(|(_, field)| field.is_kept()) {
            kept.push((field, VarId(usize::MAX - self.made_up)));
            self.made_up += 1;
        }
        let loose: Loose = Loose {
            symbol: symbol.clone(),
            kept: kept.clone(),
        };
        self.loose.insert(variable, loose);
        kept
    }

    /// The variable is borrowed. It `lasts` if the subject is not taken apart under it.
    pub fn borrow(&mut self, variable: VarId, binding: &Binding, places: &Places, lasts: bool) {
        if matches!(binding.form, Form::Value { .. }) {
            self.unbuilt.insert(variable);
        }
        if lasts && let Some(pointer) = places.pointer_to(binding) {
            self.at_hand.insert(variable, places.ty(pointer).clone());
        }
    }

    /// The variables are those of Rust code. The `needed` ones must be left whole for some of that code.
    pub fn take_rust_variables(&mut self, needed: &[VarId]) {
        self.has_rust_variables = true;
        for &variable in needed {
            self.variable_uses.insert(variable, 1);
        }
    }

    /// How `template` is built as a `target`.
    pub fn value_of(&mut self, template: &Template, target: &Type) -> Value {
        self.placed_value_of(template, &Placing::of(target))
    }

    pub fn placed_value_of(&mut self, template: &Template, placing: &Placing) -> Value {
        let mut template: Template = template.clone();
        self.spell_applications(&mut template);
        self.count_uses(&template);
        self.value(&template, placing)
    }

    /// The calls that its values resume.
    pub fn into_resumed(self) -> Vec<Resumed> {
        self.resumed
    }

    /// Writes `F(x*)` for a variable that holds operands of `F`, and `x*` among the operands of an `F`.
    fn spell_applications(&self, template: &mut Template) {
        if let Some(loose) = self.loose_variable(template) {
            template.kind = loose.application_to(template);
            return;
        }
        let TemplateKind::Apply {
            symbol, operands, ..
        } = &mut template.kind
        else {
            for child in template.children_mut() {
                self.spell_applications(child);
            }
            return;
        };
        for operand in operands {
            let Piece::One(part) = operand else {
                continue;
            };
            if self
                .loose_variable(part)
                .is_some_and(|own| own.joins(symbol))
            {
                *operand = Piece::Splice(part.clone());
            } else {
                self.spell_applications(part);
            }
        }
    }

    fn loose_variable(&self, template: &Template) -> Option<&Loose> {
        self.loose.get(&template.variable()?)
    }

    fn count_uses(&mut self, template: &Template) {
        if template.is_quoted() || template.variable().is_some() {
            for variable in template.variables() {
                *self.variable_uses.entry(variable).or_default() += 1;
            }
            return;
        }
        if self.is_worth_sharing(template) {
            let uses: &mut usize = self.subterm_uses.entry(template.clone()).or_default();
            *uses += 1;
            if *uses > 1 {
                return;
            }
        }
        for child in template.children() {
            self.count_uses(child);
        }
    }

    /// Whether a subterm that stands twice is built once and cloned: it calls a function, and has no Rust code.
    fn is_worth_sharing(&self, template: &Template) -> bool {
        let mut heads = template.walk().filter_map(Template::head);
        template.head().is_some()
            && self.planner.is_rewritten(&template.ty)
            && heads.any(|(family, variant)| self.planner.function_of(family, variant).is_some())
            && template.code().next().is_none()
    }

    /// Counts one use of `variable`, and gives whether it is the last.
    pub(super) fn use_variable(&mut self, variable: VarId) -> bool {
        let uses: &mut usize = self.variable_uses.entry(variable).or_insert(1);
        *uses = uses.saturating_sub(1);
        *uses == 0
    }

    /// The planner with the rules that the current part is handed to.
    pub(super) fn rules(&self) -> Planner<'a> {
        if self.is_quoted {
            self.planner.without_rules()
        } else {
            self.planner
        }
    }
}

impl Loose {
    /// Whether its operands can stand among those of `outer`. Under labels, only the values can tell.
    fn joins(&self, outer: &SymbolRef) -> bool {
        self.symbol.family == outer.family
            && self.symbol.number == outer.number
            && outer.labels().is_empty()
    }

    fn application_to(&self, operands: &Template) -> TemplateKind {
        let mut fields: Vec<(usize, Template)> = Vec::new();
        for (number, field) in self.symbol.metadata() {
            let kind: TemplateKind = match self.kept.iter().find(|kept| kept.0 == number) {
                Some(&(_, variable)) => TemplateKind::Variable(variable),
                None => TemplateKind::Default(None),
            };
            let ty: Type = field.ty.clone();
            fields.push((number, Template { ty, kind }));
        }
        TemplateKind::Apply {
            symbol: self.symbol.clone(),
            operands: vec![Piece::Splice(operands.clone())],
            fields,
            identity: None,
            is_stable: false,
        }
    }
}
