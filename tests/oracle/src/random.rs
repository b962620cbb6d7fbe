//! Seeded random patterns and subjects.

pub use fastrand::Rng;

use crate::tree::{Tree, is_associative, is_commutative};
use crate::{Kind, Pattern};

const LISTS: [&str; 6] = ["F", "Fa", "Fc", "Fac", "Fa", "Fac"];

fn pick<'a>(rng: &mut Rng, choices: &[&'a str]) -> &'a str {
    choices[rng.usize(..choices.len())]
}

/// A term of at most this depth, nested and in any order.
pub fn term(rng: &mut Rng, depth: usize) -> Tree {
    let (head, count) = match if depth == 0 { 0 } else { rng.usize(..8) } {
        0..3 => (pick(rng, &["A", "A", "B", "C"]), 0),
        3 => ("G", 1),
        4 => (pick(rng, &["P", "Pc"]), 2),
        _ => (pick(rng, &LISTS), [0, 1, 2, 2, 2, 3, 3][rng.usize(..7)]),
    };
    Tree::new(head, (0..count).map(|_| term(rng, depth - 1)).collect())
}

/// A term that is much like `pattern`, so that it often matches.
pub fn instance(rng: &mut Rng, pattern: &Pattern) -> Tree {
    let attempt = |_| {
        let seed = rng.u64(..);
        expand(rng, pattern, seed).pop()
    };
    (0..50)
        .filter_map(attempt)
        .find(is_small)
        .unwrap_or_else(|| term(rng, 1))
}

/// Whether brute force is quick on `tree`.
pub fn is_small(tree: &Tree) -> bool {
    tree.size() <= 18 && widest(&tree.flat()) <= 6
}

/// The most operands that a node of `tree` has.
pub fn widest(tree: &Tree) -> usize {
    tree.operands
        .iter()
        .map(widest)
        .fold(tree.operands.len(), usize::max)
}

/// `seed` gives each variable the same value wherever it stands.
fn expand(rng: &mut Rng, pattern: &Pattern, seed: u64) -> Vec<Tree> {
    let own = |name: &str| {
        Rng::with_seed(
            name.bytes()
                .fold(seed, |seed, byte| seed.wrapping_mul(31) ^ u64::from(byte)),
        )
    };
    match pattern {
        _ if rng.usize(..30) == 0 => vec![term(rng, 1)],
        Pattern::Any | Pattern::Not(_) => vec![term(rng, 1)],
        Pattern::Default(..) | Pattern::Optional(_) if rng.usize(..3) == 0 => Vec::new(),
        Pattern::Variable(name) | Pattern::Default(name, _) => vec![term(&mut own(name), 1)],
        Pattern::Repeat(unit, least) => match &**unit {
            Pattern::Variable(name) => {
                let rng = &mut own(name);
                (0..rng.usize(*least..3)).map(|_| term(rng, 0)).collect()
            }
            unit => (0..rng.usize(*least..3))
                .flat_map(|_| expand(rng, unit, seed))
                .collect(),
        },
        Pattern::Deep(inner) if rng.bool() => vec![Tree::new(
            pick(rng, &LISTS),
            [
                vec![term(rng, 1)],
                expand(rng, pattern, seed),
                expand(rng, inner, seed),
            ]
            .concat(),
        )],
        Pattern::At(_, inner)
        | Pattern::Alone(inner)
        | Pattern::Deep(inner)
        | Pattern::One(inner)
        | Pattern::Optional(inner)
        | Pattern::Guard(inner, _) => expand(rng, inner, seed),
        Pattern::Or(cases) => {
            let case = &cases[rng.usize(..cases.len())];
            expand(rng, case, seed)
        }
        Pattern::Seq(parts) => parts
            .iter()
            .flat_map(|part| expand(rng, part, seed))
            .collect(),
        Pattern::Node(head, parts) => {
            let mut operands: Vec<Tree> = parts
                .iter()
                .flat_map(|part| expand(rng, part, seed))
                .collect();
            if operands.len() == 1 && parts.iter().any(Pattern::has_default) && rng.bool() {
                return operands;
            }
            match &**head {
                "G" => operands.resize_with(1, || term(rng, 0)),
                "P" | "Pc" => operands.resize_with(2, || term(rng, 0)),
                _ => {}
            }
            if is_commutative(head) {
                rng.shuffle(&mut operands);
            }
            if is_associative(head) && operands.len() > 2 && rng.bool() {
                let nested = Tree::new(head, operands.split_off(operands.len() - 2));
                operands.push(nested);
            }
            vec![Tree::new(head, operands)]
        }
    }
}

/// Writes random patterns.
pub struct Patterns {
    rng: Rng,
    has_guards: bool,
    fresh: usize,
    /// Inside `?`, where each variable is new; or among alternatives, where there are none.
    is_optional: bool,
    is_closed: bool,
}

impl Patterns {
    /// Without `has_guards`, no pattern calls `small` or `before`.
    pub fn new(seed: u64, has_guards: bool) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            has_guards,
            fresh: 0,
            is_optional: false,
            is_closed: false,
        }
    }

    /// A pattern with `head` at its root.
    pub fn under(&mut self, head: &str, depth: usize) -> String {
        self.fresh = 0;
        let text = self.node(head, depth);
        self.with_guards_filled(text)
    }

    /// A pattern in the manner of an integrator's: defaults at every level, and guards on them.
    pub fn defaulted(&mut self, depth: usize) -> String {
        let text = self.defaulted_node("", depth);
        self.with_guards_filled(text)
    }

    fn defaulted_node(&mut self, parent: &str, depth: usize) -> String {
        let heads = ["P", "P", "Pc", "F", "Fa", "Fc", "Fac", "Fac"];
        let heads: Vec<&str> = heads
            .into_iter()
            .filter(|&head| head != parent || !is_associative(head))
            .collect();
        let head = pick(&mut self.rng, &heads);
        let count = if head.starts_with('F') {
            self.rng.usize(2..4)
        } else {
            2
        };
        let operand = |_| {
            let name = pick(&mut self.rng, &["x", "y", "z", "u", "v"]);
            match self.rng.usize(..if depth == 0 { 7 } else { 12 }) {
                0 => "B".into(),
                1 => name.into(),
                2 => format!("one {name}"),
                3 | 4 => format!("{name} = A"),
                5 => format!("({name} = A if small({name}))"),
                6 => format!("({name} if before(#, #))"),
                _ => self.defaulted_node(head, depth - 1),
            }
        };
        let operands: Vec<String> = (0..count).map(operand).collect();
        format!("{head}({})", operands.join(", "))
    }

    /// A pattern of lists in lists, with guards at every level, and perhaps after it.
    pub fn guarded(&mut self, depth: usize) -> String {
        let text =
            self.guarded_node("", depth) + pick(&mut self.rng, &["", "", " if before(#, #)"]);
        self.with_guards_filled(text)
    }

    fn guarded_node(&mut self, parent: &str, depth: usize) -> String {
        let heads = ["G", "P", "Pc", "F", "Fa", "Fc", "Fc", "Fac", "Fac"];
        let heads: Vec<&str> = heads
            .into_iter()
            .filter(|&head| head != parent || !is_associative(head))
            .collect();
        let head = pick(&mut self.rng, &heads);
        let count = if head.starts_with('F') {
            self.rng.usize(1..3)
        } else {
            1 + usize::from(head != "G")
        };
        let mut operands: Vec<String> = (0..count)
            .map(|_| self.guarded_operand(head, depth))
            .collect();
        if head.starts_with('F') {
            let rest = self
                .rng
                .choice([Some(".."), Some(".."), Some("xs*"), None])
                .flatten();
            operands.extend(rest.map(String::from));
            self.rng.shuffle(&mut operands);
        }
        format!("{head}({})", operands.join(", "))
    }

    fn guarded_operand(&mut self, parent: &str, depth: usize) -> String {
        let name = self.variable();
        match self.rng.usize(..if depth == 0 { 4 } else { 10 }) {
            0 => name,
            1 | 2 => format!("({name} if small({name}))"),
            3 => format!("({name} if before(#, #))"),
            4 => format!("({name} @ {})", self.guarded_node(parent, depth - 1)),
            5 => format!("({} if before(#, #))", self.guarded_node(parent, depth - 1)),
            _ => self.guarded_node(parent, depth - 1),
        }
    }

    /// Gives each `before(#, #)` two of the pattern's variables.
    fn with_guards_filled(&mut self, mut text: String) -> String {
        let variables = Pattern::parse(&text.replace('?', "? ").replace('#', "x")).variables();
        let terms: Vec<&str> = variables
            .iter()
            .filter(|(name, kind)| **kind == Kind::Term && ["x", "y", "z"].contains(&&***name))
            .map(|(name, _)| &**name)
            .collect();
        while let Some(at) = text.find(" if before(#, #)") {
            let guard = if terms.is_empty() {
                String::new()
            } else {
                format!(
                    " if before({}, {})",
                    pick(&mut self.rng, &terms),
                    pick(&mut self.rng, &terms)
                )
            };
            text.replace_range(at..at + " if before(#, #)".len(), &guard);
        }
        text
    }

    /// A pattern with any head but a constant at its root.
    pub fn pattern(&mut self, depth: usize) -> String {
        let head = pick(&mut self.rng, &["F", "Fa", "Fc", "Fac", "Fac", "P", "Pc"]);
        self.under(head, depth)
    }

    /// A template over the variables of `pattern`. An associative symbol in it is never empty.
    pub fn template(&mut self, pattern: &str, depth: usize) -> String {
        let variables = Pattern::parse(pattern).variables();
        let any = |rng: &mut Rng, kinds: &[Kind]| {
            rng.choice(
                variables
                    .iter()
                    .filter(|variable| kinds.contains(variable.1))
                    .collect::<Vec<_>>(),
            )
        };
        let (head, count) = match self.rng.usize(..if depth == 0 { 4 } else { 10 }) {
            0..3 if let Some((name, _)) = any(&mut self.rng, &[Kind::Term]) => return name.clone(),
            0..4 => return pick(&mut self.rng, &["A", "B", "D"]).into(),
            4 | 5 => ("G", 1),
            6 => (pick(&mut self.rng, &["P", "Pc"]), 2),
            _ => (pick(&mut self.rng, &LISTS), 1),
        };
        let mut operands: Vec<String> = (0..count)
            .map(|_| self.template(pattern, depth - 1))
            .collect();
        let kinds = &[Kind::Optional, Kind::Ordered, Kind::Unordered]
            [..2 + usize::from(is_commutative(head))];
        for _ in (0..2).filter(|_| head.starts_with('F')) {
            let spliced = any(&mut self.rng, kinds).map(|(name, kind)| {
                format!("{name}{}", if *kind == Kind::Optional { '?' } else { '*' })
            });
            operands.extend(spliced.filter(|spliced| !operands.contains(spliced)));
        }
        self.rng.shuffle(&mut operands);
        format!("{head}({})", operands.join(", "))
    }

    /// A template of constructors without laws, in which calls often have known operands.
    pub fn plain_template(&mut self, pattern: &str, depth: usize) -> String {
        let mut part = || self.plain_template(pattern, depth.saturating_sub(1));
        let (first, second) = if depth == 0 {
            Default::default()
        } else {
            (part(), part())
        };
        match self.rng.usize(if depth == 0 { 0..1 } else { 0..7 }) {
            0 => self.template(pattern, 0),
            1..3 => format!("G({first})"),
            _ => format!("P({first}, {second})"),
        }
    }

    /// A pattern of constructors without laws, and of variables that stand once.
    pub fn plain(&mut self, depth: usize, is_root: bool) -> String {
        self.fresh += 1;
        match self
            .rng
            .usize(if is_root { 3 } else { 0 }..if depth == 0 { 3 } else { 6 })
        {
            0 | 1 => format!("v{}", self.fresh),
            2 => pick(&mut self.rng, &["A", "B"]).into(),
            3 => format!("G({})", self.plain(depth - 1, false)),
            _ => format!(
                "P({}, {})",
                self.plain(depth - 1, false),
                self.plain(depth - 1, false)
            ),
        }
    }

    fn variable(&mut self) -> String {
        self.fresh += 1;
        match (self.is_closed, self.is_optional) {
            (true, _) => "_".into(),
            (_, true) => format!("o{}", self.fresh),
            _ => pick(&mut self.rng, &["x", "y", "z"]).into(),
        }
    }

    fn within(
        &mut self,
        is_optional: bool,
        is_closed: bool,
        write: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let outer = (self.is_optional, self.is_closed);
        (self.is_optional, self.is_closed) = (outer.0 || is_optional, outer.1 || is_closed);
        let text = write(self);
        (self.is_optional, self.is_closed) = outer;
        text
    }

    fn single(&mut self, depth: usize, parent: &str) -> String {
        let inner = |this: &mut Self| this.single(depth.saturating_sub(1), parent);
        let is_open = !self.is_closed;
        match self.rng.usize(..if depth == 0 { 9 } else { 24 }) {
            0..3 => pick(&mut self.rng, &["A", "B", "C"]).into(),
            3 => "_".into(),
            4..8 => self.variable(),
            8 if self.has_guards && is_open => {
                let name = self.variable();
                format!("({name} if small({name}))")
            }
            9 if self.has_guards => format!("({} if before(#, #))", inner(self)),
            10 => format!("!{}", inner(self)),
            11 => format!("deep {}", inner(self)),
            12 => self.within(false, true, |this| {
                format!("({} | {})", inner(this), inner(this))
            }),
            13 if is_open => {
                let name = self.variable();
                format!(
                    "(G({name}) | Pc({name}, {}))",
                    self.within(false, true, inner)
                )
            }
            15 if is_open => {
                let name = self.variable();
                let [first, second] = [(); 2].map(|()| self.route(&name, 2));
                format!("({first} | {second})")
            }
            14 if is_open => format!("({} @ {})", self.variable(), inner(self)),
            _ => {
                let heads: Vec<&str> = ["G", "G", "P", "Pc", "F", "Fa", "Fc", "Fac"]
                    .into_iter()
                    .filter(|&head| head != parent || !is_associative(head))
                    .collect();
                let head = pick(&mut self.rng, &heads);
                self.node(head, depth.saturating_sub(1))
            }
        }
    }

    /// A pattern that leads to `name` alone. Two of them often lead to one subterm.
    fn route(&mut self, name: &str, depth: usize) -> String {
        let step = match self.rng.usize(..if depth == 0 { 1 } else { 12 }) {
            0 | 1 => return format!("({name} @ _)"),
            2 => return format!("P(_, {name} = A)"),
            3 => return format!("Fac({name}, ..)"),
            4 | 5 => "deep #",
            6 => "G(#)",
            7 => "P(#, _)",
            8 => "Pc(#, _)",
            9 => "F(.., #, ..)",
            10 => "Fa(.., #, ..)",
            _ => "Fc(#, ..)",
        };
        let mut inner = self.route(name, depth - 1);
        if step.starts_with("Fa(") && inner.starts_with("Fa(") {
            inner = format!("G({inner})");
        }
        step.replace('#', &inner)
    }

    /// A pattern whose variable can come to one place in several ways.
    pub fn routes(&mut self) -> String {
        let count = self.rng.usize(1..4);
        let cases: Vec<String> = (0..count).map(|_| self.route("x", 3)).collect();
        let around = pick(
            &mut self.rng,
            &["G((#))", "G(deep (#))", "Fac((#), ..)", "P((#), y = B)"],
        );
        around.replace('#', &cases.join(" | "))
    }

    fn node(&mut self, head: &str, depth: usize) -> String {
        let operands = match head {
            "G" => vec![self.single(depth, head)],
            "P" | "Pc" if !self.is_closed && self.rng.usize(..8) == 0 => {
                vec![self.single(depth, head), format!("{} = A", self.variable())]
            }
            "P" | "Pc" => vec![self.single(depth, head), self.single(depth, head)],
            _ => (0..self.rng.usize(1..5))
                .map(|_| self.item(depth, head))
                .collect(),
        };
        format!("{head}({})", operands.join(", "))
    }

    fn item(&mut self, depth: usize, head: &str) -> String {
        let mark = pick(&mut self.rng, &["*", "*", "+"]);
        let run = pick(&mut self.rng, &["xs", "ys"]);
        let is_open = !self.is_closed;
        let is_named = !self.is_closed && !self.is_optional;
        let is_ordered = !is_commutative(head);
        let single = |this: &mut Self| this.single(depth.min(1), head);
        match self.rng.usize(..22) {
            0..2 => "..".into(),
            2..6 if is_named => format!("{run}{mark}"),
            6 if is_open => format!("one {}", self.variable()),
            7 if is_open => format!("{} = A", self.variable()),
            8 => format!("{}?", self.within(true, false, single)),
            9 => format!(
                "{}G({}){mark}",
                pick(&mut self.rng, &["", "", "shortest "]),
                single(self)
            ),
            10 if is_named => format!(
                "{run} @ ({} | G(_)){mark}",
                self.within(false, true, single)
            ),
            11 if is_ordered => format!(
                "seq({}, {}){mark}",
                single(self),
                self.within(false, true, |this| this.item(0, head))
            ),
            12 if is_ordered => self.within(false, true, |this| {
                format!(
                    "(seq({}, {}) | {})",
                    single(this),
                    single(this),
                    single(this)
                )
            }),
            13 if is_named && self.rng.bool() => {
                format!("{run} @ (A+ | {})", self.within(false, true, single))
            }
            _ => self.single(depth, head),
        }
    }
}
