//! Ordered lists with so many choices that a search remembers the positions which it has tried.

use fastrand::Rng;

use crate::tree::Tree;

/// What a subject is made of. Each search in a pattern takes some of these, and fails late on others.
const OPERANDS: [&str; 10] = [
    "A",
    "A",
    "B",
    "G(A)",
    "F(A)",
    "F(B, G(A))",
    "F(G(B), A)",
    "Fc(A)",
    "Fc(C)",
    "Fac(A, B)",
];

/// A list of up to seven operands.
pub fn subject(rng: &mut Rng) -> Tree {
    let count: usize = rng.usize(2..8);
    let operand = |_| Tree::parse(OPERANDS[rng.usize(..OPERANDS.len())]);
    let list: Tree = Tree::new("F", (0..count).map(operand).collect());
    Tree::new("G", vec![list])
}

/// A pattern for such a subject, in which each variable stands once.
pub fn pattern(rng: &mut Rng) -> String {
    let mut writer: Writer<'_> = Writer { rng, variables: 0 };
    match writer.rng.usize(..3) {
        0 => writer.repetition(),
        1 => writer.guarded(),
        _ => writer.with_searches(),
    }
}

struct Writer<'a> {
    rng: &'a mut Rng,
    variables: usize,
}

impl Writer<'_> {
    fn variable(&mut self) -> String {
        self.variables += 1;
        format!("v{}", self.variables)
    }

    /// A pattern for one operand that has a choice of its own.
    fn search(&mut self) -> String {
        let first: String = self.variable();
        let second: String = self.variable();
        match self.rng.usize(..6) {
            0 => "F(.., A, ..)".into(),
            1 => format!("F(.., G({first}), ..)"),
            2 => format!("Fa({first} = A)"),
            3 => format!("deep G({first})"),
            _ => format!("Fc({first} @ A*, {second} @ B*)"),
        }
    }

    /// A repetition whose unit has a search and no fixed width.
    fn repetition(&mut self) -> String {
        let flexible: &str = ["_?", "..", "G(_)*"][self.rng.usize(..3)];
        let mut unit: [String; 3] = [self.search(), flexible.into(), "A?".into()];
        self.rng.shuffle(&mut unit);
        format!("G(F(.., seq({})+, {}*))", unit.join(", "), self.variable())
    }

    /// A guard around the list, which reads two of its variables.
    fn guarded(&mut self) -> String {
        let count: usize = self.rng.usize(3..6);
        let mut names: Vec<String> = (0..count).map(|_| self.variable()).collect();
        let items: String = names.join(", .., ");
        self.rng.shuffle(&mut names);
        format!(
            "G((F(.., {items}, ..) if before({}, {})))",
            names[0], names[1]
        )
    }

    /// Items whose choices differ in cost, so that they are not made from left to right.
    fn with_searches(&mut self) -> String {
        let optional: String = format!("Fac({}, {})?", self.variable(), self.variable());
        let single: String = ["A".into(), self.variable()][self.rng.usize(..2)].clone();
        let mut items: [String; 3] = [self.search(), single, optional];
        if self.rng.bool() {
            self.rng.shuffle(&mut items);
        }
        format!("G(F(.., {}, ..))", items.join(", .., "))
    }
}
