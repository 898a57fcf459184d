using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>What a variable of a flat model stands for.</summary>
public enum VariableForm : byte
{
    /// <summary>A value for each point of its domain.</summary>
    Stored,

    /// <summary>
    /// The coordinate on one axis of a domain: an Integer parameter that has no binding and no name in results.
    /// </summary>
    Iterator,

    /// <summary>
    /// Until the sets are split: the element of an array that <see cref="FlatVariable.Element"/> names.
    /// </summary>
    Element,

    /// <summary>
    /// Once they are: another name for values that are stored elsewhere. A <see cref="Gather"/> is its binding if it is
    /// a parameter, and otherwise the right side of the one equation that determines it.
    /// </summary>
    View,

    /// <summary>
    /// Nothing reads it any more: an array that has been split, or a variable whose equations were taken back.
    /// </summary>
    Replaced,
}

/// <summary>An element of an array variable.</summary>
/// <param name="Subscripts">
/// For each axis of the array, an expression of iterators and constants. It may be out of range where a condition on
/// the iterators keeps it from being read.
/// </param>
public sealed record ArrayElement(int Array, IReadOnlyList<Expr> Subscripts);

/// <summary>Which elements of an array a variable holds, once the sets are split.</summary>
/// <param name="Array">
/// The number of the array, which is <see cref="VariableForm.Replaced"/> and keeps its domain.
/// </param>
/// <param name="Map">From the variable's domain to the array's, one to one.</param>
public sealed record ArrayPiece(int Array, IndexMap Map);

/// <summary>
/// Where the elements of a variable come among all the model's scalars, in the order that they would have if no array
/// were kept whole.
/// </summary>
/// <param name="Steps">For each axis of the array, from one element to the next.</param>
public sealed record DeclaredOrder(long First, IReadOnlyList<long> Steps)
{
    /// <param name="element">Its subscripts, which count from 1.</param>
    public long Of(int[] element) => First + Steps.Select((step, axis) => step * (element[axis] - 1)).Sum();
}

/// <summary>A part of the model that is spelt out element by element, for <c>explain</c> to name.</summary>
/// <param name="Reason">Completes "it is made scalar because …".</param>
public sealed record ScalarPart(string Name, string Reason);
