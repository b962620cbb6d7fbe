//! Building the value of a template.

use std::collections::HashMap;

use super::code;
use super::data::Data;
use super::paths::{self, Path};
use super::program::{Program, sort};
use super::runtime::{Finish, Runtime};
use super::search::{Building, Captured, first_match};
use crate::model::{CodeId, SymbolRef, VarId};
use crate::plan::{
    Action, Application, Arguments, Call, Children, Item, Loan, Repeated, Resumed, Splice, Value,
    ValueKind,
};

/// How a template has a variable.
enum Held {
    /// Its last use takes it, so that a later one fails.
    Owned(Data),
    Borrowed(Captured),
}

pub struct Builder<'b> {
    pub program: &'b Program,
    runtime: &'b mut dyn Building,
    variables: HashMap<VarId, Held>,
    repeated: HashMap<usize, Data>,
    pub resumed: &'b [Resumed],
    /// What Rust code reads, by name.
    pub for_code: HashMap<String, Captured>,
    /// Whether the value is the next node of the function's own loop.
    pub is_tail_call: bool,
}

impl<'b> Builder<'b> {
    pub fn new(program: &'b Program, runtime: &'b mut dyn Building) -> Self {
        Self {
            program,
            runtime,
            variables: HashMap::new(),
            repeated: HashMap::new(),
            resumed: &[],
            for_code: HashMap::new(),
            is_tail_call: false,
        }
    }

    pub fn give(&mut self, variable: VarId, value: Data) {
        self.variables.insert(variable, Held::Owned(value));
    }

    pub fn lend(&mut self, variable: VarId, value: Captured) {
        self.variables.insert(variable, Held::Borrowed(value));
    }

    fn variable(&mut self, variable: VarId, is_last: bool) -> Captured {
        match self
            .variables
            .get(&variable)
            .expect("a variable is supplied, and not used after its last use")
        {
            Held::Borrowed(value) => value.clone(),
            Held::Owned(value) if !is_last => Captured::Term(value.clone()),
            Held::Owned(_) => match self.variables.remove(&variable) {
                Some(Held::Owned(value)) => Captured::Term(value),
                _ => unreachable!(),
            },
        }
    }

    /// The value of a loan that is built for its call.
    fn loan_built(&mut self, loan: &Loan) -> Option<Data> {
        match loan {
            Loan::Built(value) => return Some(self.value(value)),
            Loan::Repeated(repeated) => self.build_repeated(repeated),
            Loan::Variable { .. } => {}
        }
        None
    }

    fn build_repeated(&mut self, repeated: &Repeated) {
        paths::take(Path::Repeated);
        if let Some(first) = &repeated.first {
            let value = self.value(first);
            self.repeated.insert(repeated.number, value);
        }
    }

    fn use_repeated(&mut self, repeated: &Repeated) -> Data {
        let value = self
            .repeated
            .remove(&repeated.number)
            .expect("a repeated subterm is built at its first use");
        if !repeated.is_last {
            self.repeated.insert(repeated.number, value.clone());
        }
        value
    }

    /// `value` after a walk to its `terms`, in a step that normalizes.
    fn finished(&mut self, how: Finish, terms: Option<&Children>, value: Data) -> Data {
        if terms.is_none() || !self.runtime.is_deep() {
            return value;
        }
        paths::take(if let Finish::Lift = how {
            Path::Lifted
        } else {
            Path::Unseen
        });
        self.runtime.walk(how, terms, value)
    }

    /// An `unseen` operand of the symbol that it is `inside`, normalized. No rule sees an inner application.
    fn joined(
        &mut self,
        value: Data,
        unseen: Option<&Children>,
        inside: Option<(&SymbolRef, &[(usize, Data)])>,
    ) -> Data {
        if inside.is_some_and(|(symbol, labels)| value.nests_in(symbol, labels)) {
            self.finished(Finish::Join, unseen, value)
        } else {
            self.finished(Finish::Normalize, unseen, value)
        }
    }

    fn run_code(&self, code: CodeId) -> Data {
        paths::take(Path::Code);
        self.for_code[&code::cloned_variable(&self.program.source, code)]
            .term()
            .clone()
    }

    pub fn value(&mut self, value: &Value) -> Data {
        match &value.kind {
            ValueKind::Variable {
                variable,
                is_last,
                unseen,
            } => match self.variable(*variable, *is_last) {
                Captured::Term(term) => term,
                Captured::Built(term) => self.finished(Finish::Normalize, unseen.as_ref(), term),
                _ => panic!("a sequence is only spliced"),
            },
            ValueKind::Repeated(repeated) => {
                self.build_repeated(repeated);
                self.use_repeated(repeated)
            }
            ValueKind::Constant(template) => Data::constant(template),
            ValueKind::Literal(_, encoding) => Data::Scalar(encoding.unwrap()),
            ValueKind::Resumed { number, holes } => {
                self.resumed_call(&self.resumed[*number], holes)
            }
            ValueKind::Unseen { value, unseen } => {
                let value = self.value(value);
                self.finished(Finish::Normalize, unseen.as_ref(), value)
            }
            ValueKind::Lifted {
                value,
                applications,
            } => {
                let value = self.value(value);
                self.finished(Finish::Lift, applications.as_ref(), value)
            }
            ValueKind::Code { code, unseen, .. } => {
                let value = self.run_code(*code);
                self.finished(Finish::Normalize, unseen.as_ref(), value)
            }
            ValueKind::Fill { parts, .. } => {
                paths::take(Path::Fill);
                let [Data::Trail(trail), mut whole, term] =
                    parts.each_ref().map(|part| self.value(part))
                else {
                    panic!("a context has a trail")
                };
                fill(&mut whole, &trail[..trail.len() - 1], term);
                whole
            }
            ValueKind::List { items, call } => {
                let list = Data::List(self.items(items, None));
                self.hand_on(list, *call)
            }
            ValueKind::Node(node) => {
                let fields = node.fields.iter().map(|field| self.value(field)).collect();
                let mut built = Data::node(&node.family, node.variant, fields);
                if node.flattens {
                    built = self.runtime.walk(Finish::Flatten, None, built);
                }
                if node.lifts && self.runtime.is_deep() {
                    built = self.runtime.walk(Finish::Lift, None, built);
                }
                self.hand_on(built, node.call)
            }
            ValueKind::Lent {
                family,
                variant,
                loans,
                call,
            } => {
                paths::take(Path::Lent);
                // The operands that are built come first. What is at hand is lent for the whole call.
                let mut operands: Vec<_> = loans.iter().map(|loan| self.loan_built(loan)).collect();
                for (operand, loan) in operands.iter_mut().zip(loans) {
                    match loan {
                        Loan::Built(_) => {}
                        Loan::Variable { variable, is_last } => {
                            *operand = Some(self.variable(*variable, *is_last).term().clone())
                        }
                        Loan::Repeated(repeated) => *operand = Some(self.use_repeated(repeated)),
                    }
                }
                let node = Data::node(family, *variant, operands.into_iter().flatten().collect());
                self.hand_on(node, Some(*call))
            }
            ValueKind::Application(application) => self.application(application),
            ValueKind::Default(_)
            | ValueKind::Inherited(_)
            | ValueKind::InheritedEarlier(_)
            | ValueKind::FillContext { .. } => {
                panic!("the generator writes no such template")
            }
        }
    }

    fn hand_on(&mut self, node: Data, call: Option<Call>) -> Data {
        match call {
            None => node,
            Some(call) if call.is_tail => {
                paths::take(Path::TailCall);
                self.is_tail_call = true;
                node
            }
            Some(call) => {
                paths::take(Path::Call);
                self.runtime.call(call.function, node)
            }
        }
    }

    /// `inside` is the symbol, with its labels, whose inner applications are no subterms here.
    fn items(
        &mut self,
        items: &[Item],
        inside: Option<(&SymbolRef, &[(usize, Data)])>,
    ) -> Vec<Data> {
        let mut all = Vec::new();
        for item in items {
            match item {
                Item::One(Value {
                    kind:
                        ValueKind::Lifted {
                            value,
                            applications,
                        },
                    ..
                }) => {
                    let value = self.value(value);
                    all.push(match inside {
                        Some((symbol, labels)) if value.nests_in(symbol, labels) => value,
                        _ => self.finished(Finish::Lift, applications.as_ref(), value),
                    });
                }
                Item::One(Value {
                    kind: ValueKind::Code { code, unseen, .. },
                    ..
                }) => {
                    let value = self.run_code(*code);
                    all.push(self.joined(value, unseen.as_ref(), inside));
                }
                Item::One(Value {
                    kind: ValueKind::Unseen { value, unseen },
                    ..
                }) => {
                    let value = self.value(value);
                    all.push(self.joined(value, unseen.as_ref(), inside));
                }
                Item::One(value) => all.push(self.value(value)),
                Item::Splice(splice) => all.extend(self.splice(splice)),
            }
        }
        all
    }

    fn splice(&mut self, splice: &Splice) -> Vec<Data> {
        match splice {
            Splice::Variable { variable, is_last } => match self.variable(*variable, *is_last) {
                Captured::Items(items) | Captured::Term(Data::List(items)) => items,
                Captured::Term(present) | Captured::Built(present) => vec![present],
                Captured::Absent => Vec::new(),
                Captured::Number(_) | Captured::Ranks(_) => panic!("the capture is no variable"),
            },
            Splice::Unseen { items, unseen } => {
                let items = Data::List(
                    self.splice(items)
                        .into_iter()
                        .map(Data::into_target)
                        .collect(),
                );
                self.finished(Finish::Normalize, unseen.as_ref(), items)
                    .into_fields()
            }
            Splice::Code { .. } => panic!("the generator splices no code"),
        }
    }

    fn application(&mut self, application: &Application) -> Data {
        let symbol = &application.symbol;
        let labels: Vec<_> = application
            .labels
            .iter()
            .map(|(number, label)| (*number, self.value(label)))
            .collect();
        let operands = match &application.operands {
            Arguments::Flat(items, flattening) => {
                let may_nest = flattening.may_nest || symbol.family.is_linked;
                let mut operands = self.items(items, may_nest.then_some((symbol, &labels)));
                // Two fields in an arena keep an inner application as it is.
                if may_nest && (symbol.list().is_some() || !symbol.family.is_linked) {
                    operands = flat(symbol, &labels, operands);
                }
                match (operands.len(), &application.identity) {
                    (0, Some(identity)) => return self.value(identity),
                    (1, _) => return operands.remove(0),
                    _ => operands,
                }
            }
            Arguments::Items(items) | Arguments::Spliced(items) => self.items(items, None),
            Arguments::List(list) => self.value(list).into_fields(),
            Arguments::Fields(values) => values.iter().map(|value| self.value(value)).collect(),
        };
        self.hand_on(
            Data::application(symbol, operands, &labels),
            application.call,
        )
    }

    fn resumed_call(&mut self, resumed: &Resumed, holes: &[Value]) -> Data {
        let holes = Data::Tuple(holes.iter().map(|hole| self.value(hole)).collect());
        let searches = std::slice::from_ref(&resumed.search);
        let found = first_match(self.program, searches, &holes, Some(&mut *self.runtime)).unwrap();
        let fires = found.as_ref().is_some_and(|found| {
            self.runtime.is_deep() && self.runtime.may_fire(found.search.block, found.arm.rule)
        });
        let mut inner = Builder::new(self.program, self.runtime);
        let result = match found {
            Some(found) if fires && let Action::Resume(build) = &found.arm.action => {
                paths::take(Path::Resumed);
                inner.build(found, build, &mut || holes.clone())
            }
            _ => {
                for (number, hole) in holes.into_fields().into_iter().enumerate() {
                    inner.give(VarId(number), hole);
                }
                inner.value(&resumed.otherwise)
            }
        };
        self.is_tail_call |= inner.is_tail_call;
        result
    }
}

impl<R: Runtime> Building for R {
    fn build_clause(
        &mut self,
        program: &Program,
        template: &Value,
        variables: Vec<(VarId, Captured)>,
    ) -> Data {
        let mut builder = Builder::new(program, self);
        for (variable, value) in variables {
            builder.lend(variable, value);
        }
        builder.value(template)
    }
}

/// `operands`, with those of each inner application in its place.
pub fn flat(symbol: &SymbolRef, labels: &[(usize, Data)], operands: Vec<Data>) -> Vec<Data> {
    let spread = |operand: Data| match operand.nests_in(symbol, labels) {
        true => flat(symbol, labels, operand.head().stored_operands().to_vec()),
        false => vec![operand],
    };
    operands.into_iter().flat_map(spread).collect()
}

/// Puts `term` at the end of `trail`, which counts the stored operands and passes wrappers unseen.
fn fill(whole: &mut Data, trail: &[usize], term: Data) {
    let Some((&rank, later)) = trail.split_last() else {
        *whole = term;
        return;
    };
    if whole.is_wrapper() {
        return refill(whole, 0, |inside| fill(inside, trail, term));
    }
    refill(whole, rank, |operand| fill_through(operand, later, term));
}

/// Fills the one term of the first type that `value` is or holds. The second type has one field at most.
fn fill_through(value: &mut Data, trail: &[usize], term: Data) {
    match sort(&value.variant().0.ty) {
        0 => fill(value, trail, term),
        _ => refill(value, 0, |inside| fill_through(inside, trail, term)),
    }
}

fn refill(node: &mut Data, rank: usize, change: impl FnOnce(&mut Data)) {
    let (family, variant) = node.variant();
    let mut fields = node.fields().to_vec();
    let first = family.variants[variant].labels().len();
    match &mut fields[first] {
        Data::List(items) => change(&mut items[rank]),
        _ => change(&mut fields[first + rank]),
    }
    *node = Data::node(family, variant, fields);
}
