namespace EqSim.Functions.Tree;

/// <summary>
/// The built-in functions that are not an elementwise <see cref="Symbolic.Op"/>. Sections 3.7 and 10.3 define them.
/// </summary>
public enum Builtin
{
    /// <summary>Two scalars, like Mod and Rem.</summary>
    Div,
    Mod,
    Rem,

    /// <summary>
    /// The same number as another scalar type: a Boolean or a literal as an Integer, or an Integer as a literal, which
    /// is checked.
    /// </summary>
    Convert,

    /// <summary>
    /// Value, minimumLength, leftJustified, significantDigits. The value's type says how it is written; the digits
    /// count for a Real only.
    /// </summary>
    String,

    /// <summary>Value, and a C format without its percent sign.</summary>
    FormattedString,

    /// <summary>Its argument. Kept only in a function that generates events.</summary>
    NoEvent,

    /// <summary>An array and a dimension from 1; with the array alone, the vector of its sizes.</summary>
    Size,

    /// <summary>
    /// A scalar or an array, then one or more sizes to put before its own. Also stands for zeros and ones.
    /// </summary>
    Fill,

    /// <summary>The dimension as a literal, then one or more arrays of equal rank.</summary>
    Concatenate,

    /// <summary>Appends dimensions of size 1 to its argument, up to the rank of the result.</summary>
    Promote,
    Scalar,
    Vector,
    Matrix,
    Identity,
    Diagonal,
    Linspace,
    Transpose,
    OuterProduct,
    Symmetric,
    Cross,
    Skew,

    /// <summary>Two vectors or matrices, in any combination.</summary>
    MatrixProduct,

    /// <summary>A square matrix and an Integer that is not negative.</summary>
    MatrixPower,

    /// <summary>Over all elements of one array, like Product, Min and Max.</summary>
    Sum,
    Product,
    Min,
    Max,
}
