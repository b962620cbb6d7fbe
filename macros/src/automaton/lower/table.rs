//! Lowering what a table leaves to straight-line code: its heads, and the remainder of each rule.

use super::rule::{Line, Purpose, Refusal, line};
use super::state::{Lowerer, Task};
use crate::automaton::places::{Binding, Branch, ChoiceOp, Domain, Op, PlaceId, Places, TermOp};
use crate::automaton::table::{Output, Remainder, SOUGHT, Table};
use crate::model::{Body, Code, CodeId, Pat, Rule, Type};

/// The rules of a table whose arms share one function.
pub const RULES_PER_PART: usize = 64;

/// The places of the loop over a table's matches.
#[derive(Clone, Copy)]
pub struct TableSearch {
    pub choice: PlaceId,
    pub rule: PlaceId,
    pub part: PlaceId,
}

pub fn table(places: &mut Places, subject: &Type, table: &Table) -> TableSearch {
    places.defaults = table.defaults.clone();
    let subject = places.typed(Op::Term(TermOp::Subject), subject);
    let body = Body::Expression(Code {
        id: CodeId(0),
        reads: Vec::new(),
    });
    let no_rule = Rule {
        number: 0,
        variables: Vec::new(),
        pattern: Pat::Any,
        clauses: Vec::new(),
        body,
    };
    let mut lowerer = Lowerer::new(places, &no_rule, Purpose::Pattern);

    let whole = lowerer.pointee(subject);
    let mut subjects = vec![whole];
    if let Some((tuple, elements)) = &table.tuple {
        let element = |&index: &usize| {
            let field = lowerer.field(whole, tuple, 0, index);
            lowerer.pointee(field)
        };
        subjects = elements.iter().map(element).collect();
    }
    let choice = places.place(Op::Choice(ChoiceOp::Table(subjects)));
    let candidate = places.typed(Op::Term(TermOp::Candidate(choice)), &table.family.ty);
    let head = |head: &Pat| {
        let mut lowerer = Lowerer::new(places, &no_rule, Purpose::Pattern);
        lowerer.complete(candidate, head);
        lowerer.stop_after_variables();
        let goals = lowerer.frame.goals;
        places.net(vec![Branch {
            goals,
            outputs: Vec::new(),
        }])
    };
    let heads = table.heads[SOUGHT..].iter().map(head).collect();
    places.classes.insert(choice, heads);

    let [rule, part] = [1, RULES_PER_PART].map(|divisor| {
        let place = places.place(Op::Term(TermOp::TableRule(divisor)));
        places[place].domain = Some(Domain::Count(0, None));
        place
    });
    TableSearch { choice, rule, part }
}

pub fn remainder(
    places: &mut Places,
    subject: &Type,
    rule: &Rule,
    remainder: &Remainder,
    index: usize,
    purpose: Purpose,
) -> Result<Line, Refusal> {
    let subject = places.typed(Op::Term(TermOp::Subject), subject);
    let mut bound = |output: &Output| {
        places.typed(
            Op::Term(TermOp::Bound(output.slot, output.form.clone())),
            &remainder.ty,
        )
    };
    let outputs: Vec<PlaceId> = remainder.outputs.iter().map(&mut bound).collect();
    line(places, rule, index, purpose, |this| {
        let mut terms = vec![(subject, &remainder.beside)];
        for (output, &place) in remainder.outputs.iter().zip(&outputs) {
            match remainder
                .captures
                .iter()
                .find(|capture| capture.0 == output.variable)
            {
                Some((_, pattern)) => terms.push((place, pattern)),
                None => this.meet(output.variable, Binding::new(place, output.form.clone())),
            }
        }
        this.complete_all(|| {
            let terms = terms
                .iter()
                .map(|&(place, pattern)| Task::Term(place, pattern.clone()));
            terms
                .chain(remainder.guards.iter().cloned().map(Task::Guard))
                .collect()
        });
    })
}
