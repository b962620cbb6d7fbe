//! The rules of a simplifier of byte arithmetic, as a `rules!` block and as a person would write them.
//!
//! Either form is a module with the type `X`, and the functions `parse(&str) -> X` and `normalize(X) -> X`. The `Debug`
//! form of an `X` is the notation of the data.

use std::collections::BTreeMap;
use std::fmt::Write;

use crate::shape::Shape;

/// 1,500 true rules, one a line. Each makes its term smaller.
pub const RULES: &str = include_str!("../../data/identities/rules.txt");

/// 1,500 rules that mean nothing, and also have `Select` with three operands.
pub const WIDE: &str = include_str!("../../data/identities/wide.txt");

/// 1,000 terms, one a line.
pub const SUBJECTS: &str = include_str!("../../data/identities/subjects.txt");

const COMMUTATIVE: [&str; 7] = ["Add", "Mul", "And", "Or", "Xor", "Min", "Max"];

/// Some rules, and whether their operators have laws.
#[derive(Clone, Copy)]
pub struct Workload<'a> {
    /// Each is `pattern => template` or `pattern if guard => template`.
    pub rules: &'a [&'a str],
    /// Whether all operators with two operands but `Sub` are commutative.
    pub has_laws: bool,
}

impl Workload<'_> {
    /// The rules as an impl of the trait with this `name`, which is `Rewrite` or `Apply`.
    pub fn to_rules(self, name: &str) -> String {
        let law: &str = if self.has_laws {
            "#[term(commutative)]"
        } else {
            ""
        };
        let declaration: String = self.declaration(law);
        let rules: String = self.rules.join(",\n");
        let run: &str = match name {
            "Apply" => "let mut x = x; Identities.apply(&mut x, termatch::Pass::Normalize); x",
            _ => "Identities.normalize(x)",
        };
        format!(
            "use termatch::{name};
            #[derive(termatch::Term)] {declaration}
            pub struct Identities;
            termatch::rules! {{ impl {name}<X> for Identities {{
                #![allow(unreachable_patterns, looping_rules, unused_variables)]
                {rules}
            }}}}
            pub fn normalize(x: X) -> X {{ {run} }}\n"
        )
    }

    /// A function for each root operator, with an `if let` chain for each rule and each order of its operands.
    pub fn by_hand(self) -> String {
        let commutative: &[&str] = if self.has_laws { &COMMUTATIVE } else { &[] };
        let mut bodies: BTreeMap<String, String> = BTreeMap::new();
        for rule in self.rules {
            let (left, template) = rule.split_once(" => ").expect("a rule has an arrow");
            let (pattern, guard) = left.split_once(" if ").unwrap_or((left, "true"));
            let result: String = construction(template);
            for order in Shape::parse(pattern).orders(commutative) {
                let chain: String = Chain::of(&order);
                let body: &mut String = bodies.entry(order.head).or_default();
                _ = writeln!(body, "if {chain} {guard} {{ return Some({result}); }}");
            }
        }

        let mut text: String = self.declaration("") + "\nuse X::*;\n";
        let (mut walks, mut steps): (String, String) = Default::default();
        for (name, arity) in self.operators() {
            let operands: Vec<String> = (0..arity).map(|at| format!("p{at}")).collect();
            let list: String = operands.join(", ");
            let parameters: String = operands.join(": &X, ") + ": &X";
            let body: String = bodies.remove(name).unwrap_or_default();
            let function: String = name.to_lowercase();
            _ = writeln!(
                text,
                "fn {function}({parameters}) -> Option<X> {{\n{body}None }}"
            );
            let walk: String = operands.join("); walk(");
            _ = writeln!(walks, "{name}({list}) => {{ walk({walk}); }}");
            _ = writeln!(steps, "{name}({list}) => {function}({list}),");
        }
        format!(
            "{text}
            fn walk(x: &mut X) {{
                loop {{
                    match x {{ {walks} Const(_) | Var(_) => return }}
                    match match &*x {{ {steps} Const(_) | Var(_) => None }} {{
                        Some(result) => *x = result,
                        None => return,
                    }}
                }}
            }}
            pub fn normalize(mut x: X) -> X {{ walk(&mut x); x }}\n"
        )
    }

    /// Each operator, with the number of its operands.
    fn operators(self) -> Vec<(&'static str, usize)> {
        let mut operators: Vec<(&str, usize)> = vec![("Not", 1), ("Neg", 1), ("Sub", 2)];
        operators.extend(COMMUTATIVE.map(|name| (name, 2)));
        if self.rules.iter().any(|rule| rule.contains("Select")) {
            operators.push(("Select", 3));
        }
        operators
    }

    /// The type `X` and its parser, with the attribute `law` on each operator that may be commutative.
    fn declaration(self, law: &str) -> String {
        let (mut variants, mut readers): (String, String) = Default::default();
        for (name, arity) in self.operators() {
            let operands: String = vec!["Box::new(read(words))"; arity].join(", ");
            _ = writeln!(readers, "{name:?} => X::{name}({operands}),");
            let law: &str = if COMMUTATIVE.contains(&name) { law } else { "" };
            let fields: String = vec!["Box<X>"; arity].join(", ");
            _ = writeln!(variants, "{law} {name}({fields}),");
        }
        format!(
            "#[derive(Clone, Debug, PartialEq)] pub enum X {{ Const(i8), Var(u8),\n{variants} }}
            fn read(words: &mut dyn Iterator<Item = &str>) -> X {{
                match words.next().unwrap() {{
                    {readers}
                    \"Const\" => X::Const(words.next().unwrap().parse().unwrap()),
                    _ => X::Var(words.next().unwrap().parse().unwrap()),
                }}
            }}
            pub fn parse(text: &str) -> X {{ read(&mut text.split(['(', ')', ',', ' ']).filter(|word| !word.is_empty())) }}"
        )
    }
}

/// The values of a `term` on sixteen fixed assignments of its variables.
pub fn values(term: &str) -> [i8; 16] {
    let term: Shape = Shape::parse(term);
    std::array::from_fn(|assignment| value(&term, assignment))
}

fn value(term: &Shape, assignment: usize) -> i8 {
    let operand = |at: usize| value(&term.arguments[at], assignment);
    let number = || {
        term.arguments[0]
            .head
            .parse::<i8>()
            .expect("a leaf holds a number")
    };
    match term.head.as_str() {
        "Const" => number(),
        "Var" => (number().wrapping_mul(53) ^ 11)
            .wrapping_mul(assignment as i8)
            .wrapping_sub(number()),
        "Not" => !operand(0),
        "Neg" => operand(0).wrapping_neg(),
        "Sub" => operand(0).wrapping_sub(operand(1)),
        "Add" => operand(0).wrapping_add(operand(1)),
        "Mul" => operand(0).wrapping_mul(operand(1)),
        "And" => operand(0) & operand(1),
        "Or" => operand(0) | operand(1),
        "Xor" => operand(0) ^ operand(1),
        "Min" => operand(0).min(operand(1)),
        "Max" => operand(0).max(operand(1)),
        other => panic!("`{other}` has no value"),
    }
}

/// The left side of a `rule`, with the numbers `a` and `b` for its constants, and small terms for its other variables.
pub fn instance(rule: &str, a: i8, b: i8) -> String {
    let left: &str = rule.split(" => ").next().unwrap_or_default();
    let pattern: &str = left.split(" if ").next().unwrap_or_default();
    let fill = |argument: &String| match argument.as_str() {
        "a" => a.to_string(),
        "b" => b.to_string(),
        "x" => "Var(0)".into(),
        "y" => "Sub(Var(1), Var(2))".into(),
        "z" => "Mul(Var(3), Var(4))".into(),
        other => other.into(),
    };
    Shape::parse(pattern).spell(&|head, arguments| {
        let arguments: Vec<String> = arguments.iter().map(fill).collect();
        format!("{head}({})", arguments.join(", "))
    })
}

/// The conditions of an `if let` chain so far. They test all constructors before they compare any terms.
#[derive(Default)]
struct Chain {
    lets: String,
    comparisons: String,
    bound: Vec<String>,
}

impl Chain {
    /// The conditions for the operands `p0`, `p1` and so on of `root`, each with an `&&` after it.
    fn of(root: &Shape) -> String {
        let mut chain: Self = Self::default();
        for (at, operand) in root.arguments.iter().enumerate() {
            let name: String = format!("p{at}");
            if operand.arguments.is_empty() {
                let variable: String = chain.variable(&operand.head, &name);
                _ = write!(chain.lets, "let {variable} = {name} && ");
            } else {
                chain.node(operand, &name, &name);
            }
        }
        chain.lets + &chain.comparisons
    }

    /// Matches `node` against the `&X` that is `value`. The names of its fields begin with `prefix`.
    fn node(&mut self, node: &Shape, value: &str, prefix: &str) {
        let mut fields: Vec<String> = Vec::new();
        for (at, field) in node.arguments.iter().enumerate() {
            let name: String = format!("{prefix}{at}");
            fields.push(if !field.arguments.is_empty() {
                name
            } else if field.head.parse::<i8>().is_ok() {
                field.head.clone()
            } else {
                self.variable(&field.head, &name)
            });
        }
        let list: String = fields.join(", ");
        _ = write!(self.lets, "let {}({list}) = {value} && ", node.head);
        for (field, name) in node.arguments.iter().zip(&fields) {
            if !field.arguments.is_empty() {
                self.node(field, &format!("&**{name}"), name);
            }
        }
    }

    /// The name to bind: the `variable` itself at first, and later a `fresh` one that is compared with it.
    fn variable(&mut self, variable: &str, fresh: &str) -> String {
        if !self.bound.iter().any(|other| other == variable) {
            self.bound.push(variable.into());
            return variable.into();
        }
        let comparison: String = if is_constant(variable) {
            format!("{variable} == {fresh} && ")
        } else {
            format!("X::eq({variable}, {fresh}) && ")
        };
        self.comparisons += &comparison;
        fresh.into()
    }
}

/// Whether a variable stands for the number in a `Const`.
fn is_constant(variable: &str) -> bool {
    matches!(variable, "a" | "b")
}

/// The expression that builds a `template` from clones of its variables.
fn construction(template: &str) -> String {
    // The parser of patterns takes Rust code without spaces for a name.
    let template: String = template.replace(' ', "");
    let term = |text: &str| {
        if text.contains('(') {
            text.to_owned()
        } else {
            format!("X::clone({text})")
        }
    };
    let node = |head: &str, arguments: &[String]| {
        let fields = arguments.iter().map(|field| match head {
            "Const" if is_constant(field) => format!("*{field}"),
            "Const" => field.trim_matches(['{', '}']).to_owned(),
            _ => format!("Box::new({})", term(field)),
        });
        format!("{head}({})", fields.collect::<Vec<String>>().join(", "))
    };
    term(&Shape::parse(&template).spell(&node))
}
