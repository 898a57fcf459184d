namespace EqSim.Symbolic;

/// <summary>
/// What a node computes. Every value is a double: Booleans are 0 and 1, enumeration literals count from 1, and
/// strings and external objects are handles.
/// </summary>
public enum Op : byte
{
    Constant,

    /// <summary>A string literal; its value is its handle in the pool's <see cref="StringPool"/>.</summary>
    Text,
    Variable,
    Time,
    Initial,
    Terminal,

    Negate,
    Not,
    Abs,
    Sign,
    Sqrt,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Log,
    Log10,
    Floor,
    Ceiling,
    Truncate,

    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Atan2,
    Min,
    Max,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,

    /// <summary>Condition, then, else. A function call in the branch not taken is not made.</summary>
    If,

    /// <summary>One call of a <see cref="Callable"/>. Only <see cref="Output"/> nodes read it.</summary>
    Call,

    /// <summary>Result number <see cref="Expr.Index"/> of a call.</summary>
    Output,

    /// <summary>The time derivative of any expression.</summary>
    Der,

    /// <summary>The value of a variable before the present round of the event iteration.</summary>
    Pre,

    /// <summary>
    /// A relation or a rounding that keeps its value between events, and causes one where it would change.
    /// Without this wrapper they are taken literally, as under noEvent.
    /// </summary>
    Event,

    /// <summary>Start, interval.</summary>
    Sample,

    /// <summary>Expression, delay time, greatest delay time.</summary>
    Delay,

    /// <summary>Actual, simplified.</summary>
    Homotopy,

    /// <summary>
    /// A <see cref="HistoryKey"/>, and the delay time: what <see cref="Delay"/> becomes once it has a delay line.
    /// </summary>
    History,
}
