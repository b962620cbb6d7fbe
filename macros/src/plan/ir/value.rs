//! What each part of a template builds or calls.

use super::children::{Children, Subterms};
use super::moves::Opening;
use crate::model::{CodeId, Descent, FamilyRef, Inheritance, SymbolRef, Template, Type, VarId};

/// One part of a template.
pub struct Value {
    /// Its type as the template has it, without pointers.
    pub ty: Type,
    /// The type that its place has, with pointers.
    pub target: Type,
    /// Whether it is the result of the function that it stands in.
    pub is_result: bool,
    pub kind: ValueKind,
}

/// Wherever a kind has `unseen` children, those are terms that no rule has seen, and it normalizes them.
pub enum ValueKind {
    /// A variable. Its last use moves it. If its operands had to be built into a new node, that is unseen.
    Variable {
        variable: VarId,
        is_last: bool,
        unseen: Option<Children>,
    },
    /// A subterm that stands several times, and is built once.
    Repeated(Repeated),
    /// A static. The template has only nodes and literals.
    Constant(Template),
    /// The call with this number among the `resumed` ones of its `Build`, on the values of its holes.
    Resumed {
        number: usize,
        holes: Vec<Value>,
    },
    /// A variable that may not be normal.
    Unseen {
        value: Box<Value>,
        unseen: Option<Children>,
    },
    /// A variable that may be an inner application. The rules are tried on the `applications` in it.
    Lifted {
        value: Box<Value>,
        applications: Option<Children>,
    },
    /// A skipped field that is left out, with the code that is blamed if it has no `Default`.
    Default(Option<CodeId>),
    /// A literal or a constant, with its encoding where that is known.
    Literal(CodeId, Option<u128>),
    /// A clone of a field of the rewritten node.
    Inherited(Inheritance),
    /// The same, which a sieve has read beforehand under this number.
    InheritedEarlier(usize),
    /// Rust code, whose value has the type `given` once it is converted.
    Code {
        code: CodeId,
        conversion: Conversion,
        given: Type,
        unseen: Option<Children>,
    },
    /// `c[t]`, from the trail of `c`, the whole term, and `t`.
    Fill {
        descent: Descent,
        subterms: Subterms,
        parts: Box<[Value; 3]>,
    },
    /// `c[t]` in `term!`, where `c` is a Rust variable that holds a `Context`.
    FillContext {
        context: VarId,
        term: Box<Value>,
    },
    /// A list, which may have an impl of its own.
    List {
        items: Vec<Item>,
        call: Option<Call>,
    },
    Node(Node),
    /// A node whose function borrows its operands.
    Lent {
        family: FamilyRef,
        variant: usize,
        loans: Vec<Loan>,
        call: Call,
    },
    Application(Box<Application>),
}

/// One use of a repeated subterm.
pub struct Repeated {
    /// Counts the repeated subterms of one template.
    pub number: usize,
    /// How it is built, if this is its first use.
    pub first: Option<Box<Value>>,
    pub is_last: bool,
}

/// How the value of Rust code comes to have the type of its place.
#[derive(Clone, Copy)]
pub enum Conversion {
    /// It has that type, but for pointers.
    None,
    /// It may be a reference or a pointer.
    Given,
    /// It is any collection of the items.
    Collected,
}

/// A new node is handed to the function for its constructor, which gives its normal form.
#[derive(Clone, Copy)]
pub struct Call {
    pub function: usize,
    /// Whether it is the result of that same function, which then only goes round its loop.
    pub is_tail: bool,
}

/// A variant, from a value for each field.
pub struct Node {
    pub family: FamilyRef,
    pub variant: usize,
    pub fields: Vec<Value>,
    /// Whether it may turn out to apply an associative symbol, and must then be flattened.
    pub flattens: bool,
    /// Whether a field may have been an inner application, on which the rules must now be tried.
    pub lifts: bool,
    pub call: Option<Call>,
}

/// An operand for a function that borrows it. The caller drops it after the call if nothing needs it any more.
pub enum Loan {
    Built(Value),
    Variable { variable: VarId, is_last: bool },
    Repeated(Repeated),
}

/// Some items of a list, or operands of a symbol.
pub enum Item {
    One(Value),
    Splice(Splice),
}

/// Any number of items.
pub enum Splice {
    Variable {
        variable: VarId,
        is_last: bool,
    },
    Code {
        code: CodeId,
        unseen: Option<Children>,
    },
    /// Items that may not be normal. The children are those of a `Vec` of them.
    Unseen {
        items: Box<Splice>,
        unseen: Option<Children>,
    },
}

/// A symbol, applied to some operands. Its parts are built in the order of these fields.
pub struct Application {
    pub symbol: SymbolRef,
    /// Each with the number of its field.
    pub labels: Vec<(usize, Value)>,
    pub operands: Arguments,
    /// The skipped fields, by number.
    pub skipped: Vec<(usize, Value)>,
    /// What an associative symbol gives for no operands, if there can be none.
    pub identity: Option<Value>,
    /// The terms in an operand, if the only one may be an inner application that has kept its nodes. The rules are tried on that.
    pub lone_inner: Option<Children>,
    /// The fields that the symbol fixes, and that rules may rewrite.
    pub live_operators: Vec<usize>,
    pub call: Option<Call>,
}

/// The operands of a new application.
pub enum Arguments {
    /// Those of an associative symbol. One alone is the value itself.
    Flat(Vec<Item>, Flattening),
    /// The items of its list.
    Items(Vec<Item>),
    /// Its list as a term, since an impl rewrites such lists.
    List(Value),
    /// One for each field.
    Fields(Vec<Value>),
    /// Items that come to one for each field.
    Spliced(Vec<Item>),
}

/// How the operands of a new application of an associative symbol are made flat.
#[derive(Clone, Copy)]
pub struct Flattening {
    /// Whether an operand may turn out to apply the same symbol.
    pub may_nest: bool,
    /// Whether such an operand keeps its nodes, as they have skipped fields.
    pub keeps_nodes: bool,
    /// Whether it is then nested to the left even if it is the only operand.
    pub nests_only_operand: bool,
    pub opening: Opening,
}
