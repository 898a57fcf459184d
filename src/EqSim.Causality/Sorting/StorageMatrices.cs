using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>A square matrix of parameter expressions, by rows.</summary>
internal sealed record ParameterMatrix(Dictionary<int, Expr>[] Rows, Origin Origin);

/// <summary>
/// Notes the coefficients of storage that translation has found regular, since other values of the parameters may not
/// be.
/// </summary>
internal sealed class StorageMatrices(SymbolCatalog symbols)
{
    // Larger loops are those of mechanisms and networks, whose masses cannot cancel.
    private const int LargestLoop = 200;

    private readonly HashSet<Expr> seen = [];

    public List<ParameterMatrix> All { get; } = [];

    /// <summary>Notes what a derivative is divided by.</summary>
    public void NoteDivisor(Expr divisor, Origin origin)
    {
        if (origin.Roster > 0 || !divisor.Has(Contents.Variable) || !seen.Add(divisor))
        {
            return;
        }

        if (symbols.AsSymbol(divisor) is { Kind: SymbolKind.Parameter, IsFree: false } parameter)
        {
            parameter.Retranslation =
                parameter.Retranslation == Retranslation.Never ? Retranslation.WhenZero : parameter.Retranslation;
            Array.ForEach(parameter.Bindings, binding => NoteDivisor(binding, origin));
        }
        else if (divisor.Op is Op.Multiply or Op.Divide or Op.Negate or Op.Power or Op.Sqrt)
        {
            NoteDivisor(divisor[0], origin);
            NoteDivisor(divisor[divisor.Op == Op.Multiply ? 1 : 0], origin);
        }
        else if (divisor.Op is Op.Add or Op.Subtract && symbols.IsBound(divisor))
        {
            All.Add(new ParameterMatrix([new() { [0] = divisor }], origin.MovedTo(symbols.Domains.Of(divisor))));
        }
    }

    /// <summary>
    /// Notes a loop that holds derivatives, or whose unknowns are coupled as those of a mass matrix are.
    /// </summary>
    /// <param name="matrix">For each member, the coefficients of the unknowns by their symbols' numbers.</param>
    public void NoteLoop(
        Match[] members,
        Dictionary<int, Expr?>[] matrix,
        Dictionary<int, int> positions,
        TornSystem torn
    )
    {
        int Parameters(Dictionary<int, Expr?> row) =>
            row.Values.Count(entry => entry is { IsConstant: false } && symbols.IsBound(entry));
        int fewest = Array.Exists(members, member => member.Unknown.Integral is not null) ? 1 : 2;
        if (
            members.Length > LargestLoop
            || Array.Exists(members, member => member.Unknown.Roster > 0)
            || matrix.All(row => Parameters(row) < fewest)
        )
        {
            return;
        }

        foreach (var (equation, variable) in torn.Steps)
        {
            NoteDivisor(
                matrix[equation].GetValueOrDefault(members[variable].Unknown.Index) ?? symbols.Pool.One,
                members[equation].Equation.Origin
            );
        }

        // Entries that vary get unrelated values, so a matrix that is singular with those is singular always.
        Expr Entry(Expr? entry, int seed) =>
            entry is not null && symbols.IsBound(entry)
                ? entry
                : symbols.Pool.Constant(ParameterValues.Arbitrary(seed));
        IEnumerable<Dictionary<int, Expr>> rows = matrix.Select(
            (entries, row) =>
                entries.ToDictionary(
                    entry => positions[entry.Key],
                    entry => Entry(entry.Value, (row * members.Length) + positions[entry.Key])
                )
        );
        All.Add(new ParameterMatrix([.. rows], members[0].Equation.Origin));
    }
}
