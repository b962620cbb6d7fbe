//! Patterns, read from their text.

use std::collections::BTreeMap;

use crate::tree::{Tree, is_associative, is_commutative};

/// A pattern of the language.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs, reason = "each is the form of the same name")]
pub enum Pattern {
    Any,
    Variable(String),
    At(String, Box<Pattern>),
    Node(String, Vec<Pattern>),
    Or(Vec<Pattern>),
    /// A node with a default that takes an application of its head as its one operand.
    Alone(Box<Pattern>),
    Not(Box<Pattern>),
    Deep(Box<Pattern>),
    One(Box<Pattern>),
    /// With the least number of repetitions.
    Repeat(Box<Pattern>, usize),
    Optional(Box<Pattern>),
    Seq(Vec<Pattern>),
    Default(String, Tree),
    /// `p if small(x)` or `p if before(x, y)`
    Guard(Box<Pattern>, Vec<String>),
}

/// What a variable binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    /// One term.
    Term,
    /// A term or none.
    Optional,
    /// A sequence that stands only in unordered lists.
    Unordered,
    /// Any other sequence.
    Ordered,
}

struct Parser<'a>(std::iter::Peekable<std::vec::IntoIter<&'a str>>);

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.next_if_eq(&token).is_some()
    }

    fn word(&mut self) -> String {
        self.0.next().expect("the pattern goes on").into()
    }

    fn list<T>(&mut self, item: impl Fn(&mut Self) -> T) -> Vec<T> {
        let mut items = Vec::new();
        if self.eat("(") {
            while !self.eat(")") {
                items.push(item(self));
                self.eat(",");
            }
        }
        items
    }

    fn tree(&mut self) -> Tree {
        Tree {
            head: self.word(),
            operands: self.list(Self::tree),
        }
    }

    fn guarded(&mut self) -> Pattern {
        let mut cases = vec![self.named()];
        while self.eat("|") {
            cases.push(self.named());
        }
        let mut pattern = if cases.len() == 1 {
            cases.remove(0)
        } else {
            Pattern::Or(cases)
        };
        if let (Pattern::Variable(name), true) = (&pattern, self.eat("=")) {
            pattern = Pattern::Default(name.clone(), self.tree());
        }
        while self.eat("if") {
            self.word();
            pattern = Pattern::Guard(pattern.into(), self.list(Self::word));
        }
        pattern
    }

    fn named(&mut self) -> Pattern {
        _ = self.eat("longest") || self.eat("shortest");
        let mut pattern = self.prefixed();
        while let Some(mark) = self.0.next_if(|token| ["*", "+", "?", "@"].contains(token)) {
            pattern = match (mark, pattern) {
                ("@", Pattern::Variable(name)) => Pattern::At(name, self.named().into()),
                ("?", unit) => Pattern::Optional(unit.into()),
                (mark, unit) => Pattern::Repeat(unit.into(), usize::from(mark == "+")),
            };
        }
        pattern
    }

    fn prefixed(&mut self) -> Pattern {
        if self.0.peek() == Some(&"(") {
            return self.list(Self::guarded).remove(0);
        }
        match &*self.word() {
            "!" => Pattern::Not(self.prefixed().into()),
            "deep" => Pattern::Deep(self.prefixed().into()),
            "one" => Pattern::One(self.prefixed().into()),
            "seq" => Pattern::Seq(self.list(Self::guarded)),
            "_" => Pattern::Any,
            ".." => Pattern::Repeat(Pattern::Any.into(), 0),
            head if head.starts_with(char::is_uppercase) => {
                Pattern::Node(head.into(), self.list(Self::guarded))
            }
            name => Pattern::Variable(name.into()),
        }
    }
}

impl Pattern {
    /// Reads a pattern.
    pub fn parse(text: &str) -> Self {
        let is_word = |letter: u8| letter.is_ascii_alphanumeric() || letter == b'_';
        let tokens = text
            .as_bytes()
            .chunk_by(|&a, &b| is_word(a) && is_word(b) || [a, b] == *b"..");
        let tokens: Vec<&str> = tokens
            .filter_map(|token| str::from_utf8(token).ok())
            .filter(|&token| token != " ")
            .collect();
        Parser(tokens.into_iter().peekable()).guarded()
    }

    /// The pattern as `collapse = always` reads it.
    pub fn collapsing_always(&self) -> Self {
        let all = |parts: &[Self]| parts.iter().map(Self::collapsing_always).collect();
        let one = |inner: &Self| Box::new(inner.collapsing_always());
        match self {
            Self::Node(head, parts) => {
                let parts: Vec<Self> = Self::flat(head, parts)
                    .into_iter()
                    .map(Self::collapsing_always)
                    .collect();
                let has_default = parts.iter().any(Self::has_default);
                let node = Self::Node(head.clone(), parts);
                if has_default {
                    Self::Or(vec![node.clone(), Self::Alone(node.into())])
                } else {
                    node
                }
            }
            Self::At(name, inner) => Self::At(name.clone(), one(inner)),
            Self::Or(cases) => Self::Or(all(cases)),
            Self::Not(inner) => Self::Not(one(inner)),
            Self::Deep(inner) => Self::Deep(one(inner)),
            Self::One(inner) => Self::One(one(inner)),
            Self::Repeat(unit, least) => Self::Repeat(one(unit), *least),
            Self::Optional(inner) => Self::Optional(one(inner)),
            Self::Seq(parts) => Self::Seq(all(parts)),
            Self::Guard(inner, names) => Self::Guard(one(inner), names.clone()),
            Self::Any | Self::Variable(_) | Self::Default(..) | Self::Alone(_) => self.clone(),
        }
    }

    fn children(&self) -> &[Self] {
        match self {
            Self::Any | Self::Variable(_) | Self::Default(..) => &[],
            Self::Node(_, parts) | Self::Or(parts) | Self::Seq(parts) => parts,
            Self::At(_, inner)
            | Self::Alone(inner)
            | Self::Not(inner)
            | Self::Deep(inner)
            | Self::One(inner)
            | Self::Repeat(inner, _)
            | Self::Optional(inner)
            | Self::Guard(inner, _) => std::slice::from_ref(inner),
        }
    }

    /// Whether it may take another number of operands than one.
    pub(crate) fn is_sequence(&self) -> bool {
        match self {
            Self::Repeat(..) | Self::Optional(_) | Self::Seq(_) => true,
            Self::At(..) | Self::Guard(..) | Self::Or(_) => {
                self.children().iter().any(Self::is_sequence)
            }
            _ => false,
        }
    }

    pub(crate) fn has_default(&self) -> bool {
        matches!(self, Self::Default(..))
            || matches!(self, Self::Guard(inner, _) if inner.has_default())
    }

    /// The operands of an application of `head`, with those of nested ones in their place.
    pub(crate) fn flat<'a>(head: &str, parts: &'a [Self]) -> Vec<&'a Self> {
        let flat = |part: &'a Self| match part {
            Self::Node(inner, parts) if inner == head && is_associative(head) => {
                Self::flat(head, parts)
            }
            other => vec![other],
        };
        parts.iter().flat_map(flat).collect()
    }

    /// The variables that an arm can read.
    pub fn variables(&self) -> BTreeMap<String, Kind> {
        let mut variables = BTreeMap::new();
        self.collect("", Kind::Term, &mut variables);
        variables
    }

    fn collect(&self, head: &str, single: Kind, variables: &mut BTreeMap<String, Kind>) {
        let run = if is_commutative(head) {
            Kind::Unordered
        } else {
            Kind::Ordered
        };
        let mut add = |name: &String, kind: Kind| {
            let known = variables.entry(name.clone()).or_insert(kind);
            *known = if kind >= Kind::Unordered {
                kind.max(*known)
            } else {
                kind.min(*known)
            };
        };
        match self {
            Self::Variable(name) | Self::Default(name, _) => add(name, single),
            Self::At(name, inner) => add(name, if inner.is_sequence() { run } else { single }),
            Self::Repeat(unit, _) if let Self::Variable(name) = &**unit => return add(name, run),
            Self::Repeat(..) | Self::Not(_) => return,
            _ => {}
        }
        let head = if let Self::Node(head, _) = self {
            head
        } else {
            head
        };
        let single = if matches!(self, Self::Optional(_)) {
            Kind::Optional
        } else {
            single
        };
        self.children()
            .iter()
            .for_each(|child| child.collect(head, single, variables));
    }

    /// Whether each of its variables for a term takes one subterm, and so has an id in an arena.
    pub fn binds_subterms(&self) -> bool {
        fn is_bare(pattern: &Pattern) -> bool {
            match pattern {
                Pattern::Variable(_) => true,
                Pattern::Guard(..) | Pattern::Seq(_) => pattern.children().iter().any(is_bare),
                _ => false,
            }
        }
        fn has_bare(pattern: &Pattern) -> bool {
            match pattern {
                Pattern::Node(..) => false,
                Pattern::Seq(_) => is_bare(pattern) || pattern.children().iter().any(has_bare),
                other => other.children().iter().any(has_bare),
            }
        }
        let is_loose = match self {
            Self::Default(..) => true,
            Self::Node(head, parts) => {
                is_associative(head) && parts.iter().any(|part| is_bare(part) || has_bare(part))
            }
            _ => false,
        };
        !is_loose && self.children().iter().all(Self::binds_subterms)
    }

    /// Whether every associative symbol in it can take the two operands that a pair of fields has.
    pub fn fits_pairs(&self) -> bool {
        let is_short = |head: &str, parts: &[Self]| match Self::flat(head, parts)[..] {
            [] => true,
            [only] => only.most_operands(true) < 2,
            _ => false,
        };
        let nests_short =
            |head: &str, parts: &[Self]| is_associative(head) && is_short(head, parts);
        !matches!(self, Self::Node(head, parts) if nests_short(head, parts))
            && self.children().iter().all(Self::fits_pairs)
    }

    fn most_operands(&self, is_bare: bool) -> usize {
        match self {
            Self::Any | Self::Variable(_) | Self::Default(..) if is_bare => 2,
            Self::Repeat(..) => 2,
            Self::Guard(inner, _) => inner.most_operands(is_bare),
            Self::Seq(parts) => parts.iter().map(|part| part.most_operands(true)).sum(),
            Self::At(..) | Self::Optional(_) | Self::Or(_) => self
                .children()
                .iter()
                .map(|part| part.most_operands(false))
                .max()
                .unwrap_or(1),
            _ => 1,
        }
    }
}
