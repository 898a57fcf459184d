using EqSim.Equations;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Language.Typing;

namespace EqSim.Language.Connections;

/// <summary>Two scalar connectors that are connected, and from which side each is seen.</summary>
internal sealed record Connection(
    ComponentElement Left,
    bool LeftIsOutside,
    ComponentElement Right,
    bool RightIsOutside,
    Origin Origin
)
{
    /// <summary>Set if it is not the same for all the members of a roster.</summary>
    public Tie? Tie { get; init; }

    /// <summary>Set if it is made only in a branch of a mode.</summary>
    public ModeBranch? Branch { get; init; }

    /// <summary>
    /// Pairs up the elements of two arrays of connectors. A connection to what is absent is dropped (section 4.4.5).
    /// </summary>
    public static void Pair(
        SymbolicValue left,
        SymbolicValue right,
        ConnectStatement statement,
        Origin origin,
        List<Connection> into
    )
    {
        if (IsAbsent(left) || IsAbsent(right))
        {
            return;
        }

        if (!ValueShapes.Agree(left.Sizes, right.Sizes))
        {
            throw ValueShapes.Mismatch("The connectors", left.Sizes, right.Sizes, statement.Span);
        }

        SymbolicValue[] lefts = left.Elements;
        SymbolicValue[] rights = right.Elements;
        for (int i = 0; i < lefts.Length; i++)
        {
            if (lefts[i].Place is { } first && rights[i].Place is { } second)
            {
                into.Add(new Connection(first, statement.Left.IsOutside, second, statement.Right.IsOutside, origin));
            }
        }
    }

    // A connector that every element of an array lacks has no sizes of its own.
    public static bool IsAbsent(SymbolicValue side) =>
        side.IsNone
        || (
            side.Array is { Stored: [{ IsNone: true }, ..] elements }
            && Array.TrueForAll(elements, element => element.IsNone)
        );
}
