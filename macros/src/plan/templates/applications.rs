//! The lists of a template, and the applications of its symbols.

use super::instance::{Instance, Placing};
use crate::model::{FamilyRef, Laws, Piece, SymbolRef, Template, TemplateKind, Ty, Type};
use crate::plan::ir::{
    Application, Arguments, Call, Children, Flattening, Item, Splice, Value, ValueKind,
};

impl Instance<'_> {
    pub(super) fn list(&mut self, pieces: &[Piece], placing: &Placing) -> ValueKind {
        let list = placing.target.list();
        let item: &Type = &list.expect("a list template has a list type").item;
        ValueKind::List {
            items: self.items(pieces, item),
            call: self.list_call(placing),
        }
    }

    /// The call that a new list is handed to, if an impl has rules for it.
    fn list_call(&self, placing: &Placing) -> Option<Call> {
        let owner: usize = self.planner.impl_of(&placing.target)?;
        let family: &FamilyRef = &self.planner.rewriting?.families[owner];
        self.call(family, 0, placing)
    }

    /// Each is, or gives some of, the type `item`.
    fn items(&mut self, pieces: &[Piece], item: &Type) -> Vec<Item> {
        let pieces = pieces.iter();
        pieces
            .map(|piece| match piece {
                Piece::One(template) => Item::One(self.operand(template, item)),
                Piece::Splice(template) => Item::Splice(self.splice(template, item)),
            })
            .collect()
    }

    fn splice(&mut self, template: &Template, item: &Type) -> Splice {
        match &template.kind {
            // Only a pass in place leaves inner applications in a list, and that looks at them again.
            TemplateKind::Lifted(inner) => self.splice(inner, item),
            TemplateKind::Unseen(inner) => Splice::Unseen {
                items: Box::new(self.splice(inner, item)),
                unseen: self.unseen_in(&Ty::vec_of(item)),
            },
            TemplateKind::Variable(variable) => Splice::Variable {
                variable: *variable,
                is_last: self.use_variable(*variable),
            },
            TemplateKind::Code(code) => Splice::Code {
                code: code.id,
                unseen: self.unseen_in(&Ty::vec_of(item)),
            },
            _ => unreachable!("only a variable or code is spliced"),
        }
    }

    pub(super) fn application(
        &mut self,
        symbol: &SymbolRef,
        operands: &[Piece],
        fields: &[(usize, Template)],
        identity: Option<&Template>,
        call: Option<Call>,
        placing: &Placing,
    ) -> ValueKind {
        let mut labels: Vec<(usize, Value)> = Vec::new();
        for label in symbol.labels() {
            if let Some((_, template)) = fields.iter().find(|field| field.0 == label) {
                labels.push((label, self.operand(template, &symbol.fields()[label].ty)));
            }
        }
        let pieces: &[Piece] = operands;
        let operands: Arguments = self.arguments(symbol, pieces);
        let keeps_nodes: bool = matches!(&operands, Arguments::Flat(_, own) if own.keeps_nodes);
        let mut lone_inner: Option<Children> = None;
        if keeps_nodes && may_be_one_unseen(pieces) {
            lone_inner = self.unseen_in(symbol.operand_type());
        }
        let mut skipped: Vec<(usize, Value)> = Vec::new();
        for (number, template) in fields {
            let field = &symbol.fields()[*number];
            if !field.is_label {
                skipped.push((*number, self.operand(template, &field.ty)));
            }
        }
        let live_operators: &[usize] = match self.rules().by_value() {
            Some(_) => self.planner.live_operators(&symbol.family, symbol.variant),
            None => &[],
        };
        ValueKind::Application(Box::new(Application {
            symbol: symbol.clone(),
            labels,
            operands,
            skipped,
            identity: identity.map(|identity| self.fresh_value(identity, placing)),
            lone_inner,
            live_operators: live_operators.to_vec(),
            call,
        }))
    }

    fn arguments(&mut self, symbol: &SymbolRef, pieces: &[Piece]) -> Arguments {
        let item: &Type = symbol.operand_type();
        let fields = symbol.operands.fields().iter();
        let types: Vec<&Type> = fields.map(|&field| &symbol.fields()[field].ty).collect();
        match symbol.laws {
            Laws::Associative | Laws::AssociativeCommutative => {
                return Arguments::Flat(self.items(pieces, item), self.flattening(symbol, pieces));
            }
            // Their operands are stored as they are written.
            Laws::None | Laws::Commutative => {}
        }
        if self.rules().rewrites_list_of(symbol) {
            let list: Template = Template {
                ty: types[0].pointee().clone(),
                kind: TemplateKind::List(pieces.to_vec()),
            };
            return Arguments::List(self.operand(&list, types[0]));
        }
        if symbol.list().is_some() {
            return Arguments::Items(self.items(pieces, item));
        }
        if pieces.iter().any(|piece| matches!(piece, Piece::Splice(_))) {
            return Arguments::Spliced(self.items(pieces, item));
        }
        let typed = pieces.iter().zip(types);
        Arguments::Fields(
            typed
                .map(|(piece, ty)| self.operand(piece.template(), ty))
                .collect(),
        )
    }

    fn flattening(&self, symbol: &SymbolRef, pieces: &[Piece]) -> Flattening {
        // What a function gives may be any term.
        let is_reduced: bool = self.planner.by_value().is_some();
        let has_skipped_fields: bool = symbol.fields().iter().any(|field| field.is_skipped);
        let may_nest: bool = is_reduced || pieces.iter().any(|piece| may_apply(piece, symbol));
        Flattening {
            may_nest: may_nest && !self.has_flat_operands,
            keeps_nodes: has_skipped_fields && symbol.list().is_none() && !symbol.family.is_linked,
            nests_only_operand: self.rules().rewriting.is_none(),
            opening: self.opening.unwrap_or(self.planner.opening(&symbol.family)),
        }
    }
}

/// Whether `piece`, built as it is written, may give an application of `symbol`.
fn may_apply(piece: &Piece, symbol: &SymbolRef) -> bool {
    let Piece::One(operand) = piece else {
        return true;
    };
    match &operand.kind {
        TemplateKind::Node(family, variant, ..) => {
            *variant == symbol.variant || family.variants[*variant].is_transparent
        }
        TemplateKind::Apply {
            symbol: inner,
            operands,
            ..
        } => {
            let ones = operands
                .iter()
                .filter(|piece| matches!(piece, Piece::One(_)));
            let may_be_its_operand: bool = inner.is_associative() && ones.count() < 2;
            inner.number == symbol.number || may_be_its_operand
        }
        _ => true,
    }
}

/// Whether the `pieces` may come to one operand, which no rule has seen as a whole.
fn may_be_one_unseen(pieces: &[Piece]) -> bool {
    let ones = pieces.iter().filter(|piece| matches!(piece, Piece::One(_)));
    let is_unseen = |piece: &Piece| {
        matches!(
            piece.template().kind,
            TemplateKind::Code(_) | TemplateKind::Unseen(_) | TemplateKind::Lifted(_)
        )
    };
    ones.count() < 2 && pieces.iter().any(is_unseen)
}
