//! The value of each kind of template. Parts are planned in the order in which they are built, so that the last
//! use of a variable is known.

use super::instance::{Instance, Placing};
use crate::model::{
    CodeId, Container, Descent, FamilyRef, Pointer, Template, TemplateKind, Ty, Type, VarId,
};
use crate::plan::ir::{Call, Children, Conversion, Node, Repeated, Value, ValueKind};

impl Instance<'_> {
    pub(super) fn operand(&mut self, template: &Template, target: &Type) -> Value {
        self.value(template, &Placing::of(target))
    }

    pub(super) fn value(&mut self, template: &Template, placing: &Placing) -> Value {
        if !self.is_repeated(template) {
            return self.fresh_value(template, placing);
        }
        let mut repeated: Repeated = self.build_once(template);
        repeated.is_last = self.use_repeated(template);
        placed(template, placing, ValueKind::Repeated(repeated))
    }

    /// Whether `template` stands in several places, and is built once.
    pub(super) fn is_repeated(&self, template: &Template) -> bool {
        match self.subterm_uses.get(template) {
            _ if self.is_quoted => false,
            None | Some(0) => false,
            Some(1) => self.repeated.contains_key(template),
            Some(_) => true,
        }
    }

    /// Builds a repeated subterm, unless that was done. The use is still to be counted.
    pub(super) fn build_once(&mut self, template: &Template) -> Repeated {
        let mut first: Option<Box<Value>> = None;
        if !self.repeated.contains_key(template) {
            let held: Placing = Placing::of(&self.planner.held(&template.ty));
            first = Some(Box::new(self.fresh_value(template, &held)));
            self.repeated.insert(template.clone(), self.repeated.len());
        }
        Repeated {
            number: self.repeated[template],
            first,
            is_last: false,
        }
    }

    /// Counts one use of a repeated subterm, and gives whether it is the last.
    pub(super) fn use_repeated(&mut self, template: &Template) -> bool {
        let uses: usize = self.subterm_uses[template];
        self.subterm_uses.insert(template.clone(), uses - 1);
        uses == 1
    }

    /// The value of `template` itself, even if it is repeated.
    pub(super) fn fresh_value(&mut self, template: &Template, placing: &Placing) -> Value {
        let target: &Type = &placing.target;
        if self.planner.is_static(template, target) {
            return placed(template, placing, ValueKind::Constant(template.clone()));
        }
        if let Some(resumed) = self.resume(template, placing) {
            return placed(template, placing, resumed);
        }
        let kind: ValueKind = match &template.kind {
            TemplateKind::Variable(variable) => self.variable(*variable, target),
            TemplateKind::Unseen(inner) => ValueKind::Unseen {
                value: Box::new(self.operand(inner, target)),
                unseen: self.unseen_in(target),
            },
            TemplateKind::Lifted(inner) => ValueKind::Lifted {
                value: Box::new(self.operand(inner, target)),
                applications: self
                    .rules()
                    .by_value()
                    .and(self.planner.nearest_terms_in(target)),
            },
            TemplateKind::Quoted(inner) => {
                let was_quoted: bool = std::mem::replace(&mut self.is_quoted, true);
                let value: Value = self.value(inner, placing);
                self.is_quoted = was_quoted;
                return value;
            }
            TemplateKind::Default(blame) => ValueKind::Default(*blame),
            TemplateKind::Literal(code, encoding) => ValueKind::Literal(*code, *encoding),
            TemplateKind::Inherited(inheritance) => {
                match self.inherited.iter().position(|read| read == template) {
                    Some(number) => ValueKind::InheritedEarlier(number),
                    None => ValueKind::Inherited(inheritance.clone()),
                }
            }
            TemplateKind::Code(code) => self.code(code.id, &template.ty, placing),
            TemplateKind::Fill(descent, parts) => self.fill(descent, parts),
            TemplateKind::List(pieces) => self.list(pieces, placing),
            TemplateKind::Node(family, variant, fields, _) => {
                let call: Option<Call> = self.call_of(template, placing);
                match call {
                    Some(call) if self.planner.borrows(call.function) => {
                        self.lend(family, *variant, fields, call)
                    }
                    _ => ValueKind::Node(self.node(family, *variant, fields, call)),
                }
            }
            TemplateKind::Apply {
                symbol,
                operands,
                fields,
                identity,
                ..
            } => {
                let call: Option<Call> = self.call_of(template, placing);
                self.application(symbol, operands, fields, identity.as_deref(), call, placing)
            }
        };
        placed(template, placing, kind)
    }

    /// The terms in a `ty`, if the current part is to normalize those that no rule has seen.
    pub(super) fn unseen_in(&self, ty: &Type) -> Option<Children> {
        self.rules().by_value()?;
        self.planner.terms_in(ty)
    }

    /// The call that the root of `template` is handed to, if some rule may apply there.
    fn call_of(&self, template: &Template, placing: &Placing) -> Option<Call> {
        let (family, variant) = template.head().filter(|_| !template.is_stable())?;
        self.call(family, variant, placing)
    }

    /// The call that a new node is handed to, if its variant has rules.
    pub(super) fn call(
        &self,
        family: &FamilyRef,
        variant: usize,
        placing: &Placing,
    ) -> Option<Call> {
        let function: usize = self.rules().function_of(family, variant)?;
        Some(Call {
            function,
            is_tail: placing.result_of == Some(function),
        })
    }

    fn variable(&mut self, variable: VarId, target: &Type) -> ValueKind {
        ValueKind::Variable {
            variable,
            is_last: self.use_variable(variable),
            unseen: match self.unbuilt.contains(&variable) {
                true => self.unseen_in(target.pointee()),
                false => None,
            },
        }
    }

    /// Rust code that stands for a `ty`.
    fn code(&self, code: CodeId, ty: &Type, placing: &Placing) -> ValueKind {
        let target: &Type = &placing.target;
        let is_name: bool = self.planner.code.is_name(code);
        // A conversion would hide the expected type from `{ text.parse().unwrap() }`.
        let has_own_type: bool = !self.planner.code.takes_any_type(code);
        let is_behind_pointer: bool = !target.pointers().is_empty();
        let is_alike: bool =
            matches!(&**target, Ty::List(list) if list.container == Container::Alike);
        let conversion: Conversion = if is_name {
            Conversion::Given
        } else if has_own_type && is_alike {
            Conversion::Collected
        } else if has_own_type && is_behind_pointer && placing.result_of.is_none() {
            Conversion::Given
        } else {
            Conversion::None
        };
        let needs_pointer: bool = is_behind_pointer && matches!(**ty, Ty::Text(_) | Ty::List(_))
            || target.pointers().contains(&Pointer::Reference);
        let given: &Type = match conversion {
            Conversion::None if !needs_pointer => ty,
            Conversion::None | Conversion::Given | Conversion::Collected => target,
        };
        ValueKind::Code {
            code,
            conversion,
            given: given.clone(),
            unseen: self.unseen_in(given),
        }
    }

    fn fill(&mut self, descent: &Descent, parts: &[Template]) -> ValueKind {
        if self.has_rust_variables
            && let Some(context) = parts[0].variable()
        {
            let term: Box<Value> = Box::new(self.operand(&parts[2], &parts[2].ty));
            return ValueKind::FillContext { context, term };
        }
        ValueKind::Fill {
            descent: descent.clone(),
            subterms: self.planner.subterms(descent, &parts[1].ty),
            parts: Box::new([0, 1, 2].map(|at| self.operand(&parts[at], &parts[at].ty))),
        }
    }

    fn node(
        &mut self,
        family: &FamilyRef,
        variant: usize,
        templates: &[Template],
        call: Option<Call>,
    ) -> Node {
        let mut symbols = family.symbols_over(variant);
        let may_nest: bool = symbols.any(|symbol| symbol.is_associative());
        let mut has_lifted: bool = false;
        let mut fields: Vec<Value> = Vec::new();
        for (template, field) in templates.iter().zip(&family.variants[variant].fields) {
            // Whether it is an inner application again shows only in the whole node.
            if may_nest && let TemplateKind::Lifted(inner) = &template.kind {
                has_lifted = true;
                fields.push(self.operand(inner, &field.ty));
            } else {
                fields.push(self.operand(template, &field.ty));
            }
        }
        let is_reduced: bool =
            self.planner.by_value().is_some() && self.planner.is_rewritten(&family.ty);
        Node {
            family: family.clone(),
            variant,
            fields,
            flattens: may_nest && is_reduced,
            lifts: has_lifted && is_reduced && !self.is_quoted,
            call,
        }
    }
}

fn placed(template: &Template, placing: &Placing, kind: ValueKind) -> Value {
    Value {
        ty: template.ty.clone(),
        target: placing.target.clone(),
        is_result: placing.result_of.is_some(),
        kind,
    }
}
