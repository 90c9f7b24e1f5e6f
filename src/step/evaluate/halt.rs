//! How an evaluation ends without a result.

/// Why an evaluation has no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    /// It depends on something that is already reported.
    Doubtful,
    OutOfSteps,
    TooDeep,
    /// It has reached a name that the schema does not declare: an index into the program's list of those.
    Undeclared(usize),
    /// The reason, behind a thin pointer, which keeps every result small.
    Failed(&'static &'static str),
}

pub type EvalResult<T> = Result<T, Halt>;

pub const MISMATCH: Halt = Halt::Failed(&"an operator or a function gets a value of a type that it does not take");
