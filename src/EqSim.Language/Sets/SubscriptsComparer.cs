using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>Compares lists of subscripts one by one.</summary>
internal sealed class SubscriptsComparer : IEqualityComparer<Expr[]>
{
    public static SubscriptsComparer Instance { get; } = new();

    public bool Equals(Expr[]? x, Expr[]? y) => x!.SequenceEqual(y!);

    public int GetHashCode(Expr[] obj) => obj.Aggregate(0, (hash, subscript) => (hash * 486187739) + subscript.Id);
}
