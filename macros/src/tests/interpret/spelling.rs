//! A case as Rust: its declarations, its blocks and its subjects.

use std::collections::BTreeMap;
use std::rc::Rc;

use oracle::random::Rng;
use oracle::system::Rule;
use oracle::{Pattern, Tree};

use super::case::{Case, Holder, Types, UNWRAPPING, term_variables};
use super::data::{Data, PLACEHOLDER};
use crate::model::{FamilyRef, Pointer, Ty, Type};

const ALLOW: &str =
    "#![allow(unreachable_patterns, exponential_patterns, looping_rules, unused_variables)]";

impl Types {
    /// The declaration of each type, without its derive.
    pub fn declarations(self) -> Vec<String> {
        let pointer = |ty: &str| match self.holder {
            Holder::Box => format!("Box<{ty}>"),
            Holder::Rc => format!("Rc<{ty}>"),
            Holder::Shared => format!("Shared<{ty}>"),
            Holder::Id => format!("{ty}Id"),
        };
        let one = pointer("T");
        let list = format!(
            "Vec<{}>",
            if self.holder == Holder::Box {
                "T"
            } else {
                &one
            }
        );
        let flat = if self.has_pairs {
            format!("{one}, {one}")
        } else {
            list.clone()
        };
        let mut variants = format!(
            "{PLACEHOLDER}, A, B, C, D, G({one}), P({one}, {one}), #[term(commutative)] Pc({one}, {one}), #[term(variadic)] F({list})"
        );
        if !self.is_free {
            variants += &format!(
                ", #[term(associative)] Fa({flat}), #[term(commutative)] Fc({list}), #[term(associative, commutative)] "
            );
            variants += &if self.has_labels {
                format!("Ac(#[term(label)] bool, {flat})")
            } else {
                format!("Fac({flat})")
            };
        }
        if self.has_wrappers {
            variants += &format!(", #[term(transparent)] W({one})");
        }
        let declare = |name: &str, variants: &str| match self.holder {
            Holder::Id => format!("#[term(id = {name}Id)] enum {name} {{ {variants} }}"),
            Holder::Box | Holder::Rc | Holder::Shared => format!("enum {name} {{ {variants} }}"),
        };
        if !self.has_sorts {
            return vec![declare("T", &variants)];
        }
        let through = if self.is_through {
            "#[term(through)] "
        } else {
            ""
        };
        let second = pointer("U");
        let third = if self.holder == Holder::Id {
            "VId"
        } else {
            "Box<V>"
        };
        vec![
            declare(
                "T",
                &format!("{variants}, S({through}{second}), Q({third})"),
            ),
            // The second type has a placeholder, and the third has none.
            declare(
                "U",
                &format!("{PLACEHOLDER}, K, L({through}{second}), H({one})"),
            ),
            declare("V", &format!("M({one})")),
        ]
    }

    fn spelt(self, text: &str) -> String {
        if self.has_labels {
            text.replace("Fac(", "Ac(false; ")
                .replace("Fbc(", "Ac(true; ")
        } else {
            text.into()
        }
    }

    /// The subject of an `all` or a `match`.
    fn subject(self) -> &'static str {
        if self.holder == Holder::Id {
            "t: T in Pool"
        } else {
            "t: T"
        }
    }
}

/// The text of an `all` or a `match`, and of the named patterns that it uses.
pub struct Matching {
    pub named: Vec<String>,
    pub block: String,
}

/// A block that gives the number of each of these `patterns`, and its variables.
pub fn matching(
    types: Types,
    keyword: &str,
    options: &str,
    patterns: &[String],
    are_named: bool,
) -> Matching {
    let (mut named, mut rules) = (Vec::new(), String::new());
    for (number, pattern) in patterns.iter().enumerate() {
        let variables: Vec<_> = Pattern::parse(pattern).variables().into_keys().collect();
        let variables = variables.join(", ");
        let mut left = types.spelt(pattern);
        if are_named && !pattern.contains(" if ") {
            named.push(format!("p{}({variables}): T = {left};", named.len()));
            left = format!("p{}!({variables})", named.len() - 1);
        }
        rules += &format!("    {left} => format!(\"{number} {{:?}}\", ({variables})),\n");
    }
    if keyword == "match" {
        rules += "    _ => String::new(),\n";
    }
    let block = format!(
        "{keyword} {} {{\n    #![rules({options})]\n    {ALLOW}\n{rules}}}",
        types.subject()
    );
    Matching { named, block }
}

/// One call of `rules!` with impls.
pub struct Impls<'c> {
    /// The name of the rule set.
    pub name: &'static str,
    pub is_apply: bool,
    /// Whether its guards may fail.
    pub may_fail: bool,
    pub options: String,
    /// The types that it has an impl for.
    pub sorts: Vec<usize>,
    /// Those of the case's rules that it has.
    pub rules: Vec<(usize, &'c Rule)>,
}

impl Impls<'_> {
    /// For each impl, the case's numbers of its rules.
    pub fn numbers(&self) -> Rc<[Vec<usize>]> {
        let of_sort = |&sort: &usize| {
            self.rules
                .iter()
                .filter(|rule| rule.1.sort() == sort)
                .map(|rule| rule.0)
                .collect()
        };
        self.sorts.iter().map(of_sort).collect()
    }

    pub fn text(&self, case: &Case) -> String {
        let mut text = String::new();
        for &sort in &self.sorts {
            let mut ty = super::program::TYPES[sort].to_owned();
            if case.types.holder == Holder::Id {
                ty = format!("{ty}Id as {ty}");
            }
            let name = if self.is_apply { "Apply" } else { "Rewrite" };
            text += &format!(
                "impl {name}<{ty}> for {} {{\n    #![rules({})]\n    {ALLOW}\n",
                self.name, self.options
            );
            if self.may_fail {
                text += "    type Error = Failed;\n";
            }
            for (number, rule) in self.rules.iter().filter(|rule| rule.1.sort() == sort) {
                text += &format!("    r{number}: {},\n", self.rule(case, *number, rule));
            }
            text += "}\n";
        }
        text
    }

    fn rule(&self, case: &Case, number: usize, rule: &Rule) -> String {
        let (mut left, mut template) = (rule.pattern.clone(), Tree::parse(&rule.template));
        if case.types.holder != Holder::Id
            && Rng::with_seed(case.seed + number as u64).usize(..5) == 0
        {
            as_code(&mut template, &term_variables(&rule.pattern));
        }
        if case.types.has_wrappers
            && let Some((_, special)) = UNWRAPPING.iter().find(|pair| pair.0 == left)
        {
            left = format!("{special} | {left}");
        }
        if let Some(filling) = &rule.filling {
            left = format!("G(c[{left}])");
            rename(&mut template, "c", &format!("c[{filling}]"));
        }
        if let Some((wanted, source)) = &rule.clause {
            left += &format!(" where {wanted} = {source}");
        }
        if self.may_fail {
            let mut pieces = left.split("small(");
            let first = pieces.next().unwrap().to_owned();
            left = pieces.fold(first, |text, piece| {
                format!("{text}try_small({}", piece.replacen(')', ")?", 1))
            });
        }
        case.types.spelt(&format!("{left} => {template}"))
    }
}

/// Lets Rust code give each of the `variables`.
fn as_code(template: &mut Tree, variables: &[String]) {
    if variables.contains(&template.head) {
        template.head = format!("{{ {}.clone() }}", template.head);
    } else {
        template
            .operands
            .iter_mut()
            .for_each(|operand| as_code(operand, variables));
    }
}

fn rename(template: &mut Tree, from: &str, to: &str) {
    if template.head == from {
        template.head = to.into();
    }
    template
        .operands
        .iter_mut()
        .for_each(|operand| rename(operand, from, to));
}

/// Builds subjects. Equal subterms behind an `Rc` or an id are often one.
pub struct Subjects<'f> {
    types: Types,
    families: &'f [FamilyRef],
    rng: Rng,
    known: BTreeMap<Tree, Data>,
}

impl<'f> Subjects<'f> {
    /// The `families` are those of the case's types.
    pub fn new(case: &Case, families: &'f [FamilyRef]) -> Self {
        Self {
            types: case.types,
            families,
            rng: Rng::with_seed(case.seed),
            known: BTreeMap::new(),
        }
    }

    /// None if the types have no such term.
    pub fn build(mut self, tree: &Tree) -> Option<Data> {
        self.term(tree, 0).map(Data::into_target)
    }

    fn term(&mut self, tree: &Tree, sort: usize) -> Option<Data> {
        if oracle::sort(&tree.head) != sort {
            return None;
        }
        if let Some(known) = self.known.get(tree)
            && self.rng.usize(..4) > 0
        {
            return Some(known.clone());
        }
        let inner_sort = match &*tree.head {
            "S" | "L" => 1,
            "Q" => 2,
            _ => 0,
        };
        let operands = tree
            .operands
            .iter()
            .map(|operand| self.term(operand, inner_sort));
        let operands = operands.collect::<Option<Vec<_>>>()?;
        let mut term = self.node(&tree.head, sort, operands)?;
        while sort == 0 && self.types.has_wrappers && self.rng.usize(..5) == 0 {
            term = self.node("W", 0, vec![term])?;
        }
        if matches!(self.types.holder, Holder::Rc | Holder::Shared) && sort < 2 {
            term = Data::Pointer(Rc::new(term));
        }
        self.known.insert(tree.clone(), term.clone());
        Some(term)
    }

    fn node(&self, head: &str, sort: usize, operands: Vec<Data>) -> Option<Data> {
        let family = self.families.iter().find(|family| {
            family.declaration.is_some() && super::program::sort(&family.ty) == sort
        })?;
        let (name, labels) = match head {
            "Fac" | "Fbc" if self.types.has_labels => {
                ("Ac", vec![(0, Data::Scalar((head == "Fbc").into()))])
            }
            _ => (head, Vec::new()),
        };
        let variant = family.variants.iter().position(|own| own.name == name)?;
        let Some(symbol) = family.symbols_over(variant).next() else {
            return (family.variants[variant].fields.len() == operands.len())
                .then(|| Data::node(family, variant, operands));
        };
        let (least, most) = symbol.arity();
        (least..=most.unwrap_or(usize::MAX))
            .contains(&operands.len())
            .then(|| Data::application(&symbol, operands, &labels))
    }
}

/// Rust statements that build `subject` in the variable `t`. A shared part has a variable of its own.
pub fn statements(subject: &Data) -> String {
    let (mut lets, mut named) = (String::new(), Vec::new());
    let value = expression(subject, &subject.variant().0.ty, &mut lets, &mut named);
    format!("{lets}    let mut t = {value};\n")
}

fn expression(value: &Data, ty: &Type, lets: &mut String, named: &mut Vec<*const Data>) -> String {
    match (value, &**ty) {
        (Data::Pointer(inner) | Data::Id(inner), _) => {
            if !named.contains(&Rc::as_ptr(inner)) {
                let new = match value {
                    Data::Id(_) => format!("{}Id::new", value.variant().0.ty),
                    _ if ty.pointers() == [Pointer::Shared] => "Shared::new".into(),
                    _ => "Rc::new".into(),
                };
                let inside = expression(inner, ty.pointee(), lets, named);
                *lets += &format!("    let n{} = {new}({inside});\n", named.len());
                named.push(Rc::as_ptr(inner));
            }
            format!(
                "n{}.clone()",
                named
                    .iter()
                    .position(|own| *own == Rc::as_ptr(inner))
                    .unwrap()
            )
        }
        (_, Ty::Pointer(_, target)) => {
            format!("Box::new({})", expression(value, target, lets, named))
        }
        (Data::List(items), Ty::List(list)) => {
            let items: Vec<_> = items
                .iter()
                .map(|item| expression(item, &list.item, lets, named))
                .collect();
            format!("vec![{}]", items.join(", "))
        }
        (Data::Scalar(label), _) => (*label != 0).to_string(),
        (Data::Node(family, variant, fields), _) => {
            let variant = &family.variants[*variant];
            let fields: Vec<_> = fields
                .iter()
                .zip(&variant.fields)
                .map(|(value, field)| expression(value, &field.ty, lets, named))
                .collect();
            let fields = if fields.is_empty() {
                String::new()
            } else {
                format!("({})", fields.join(", "))
            };
            format!("{}::{}{fields}", family.ty, variant.name)
        }
        _ => panic!("no subject has such a value"),
    }
}
