using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Has a torn loop guess a small difference in place of a level that it is taken from: the drop across a valve, and not
/// the pressure before it. As a difference of two levels it would have few digits, and the loop's matrix would have
/// columns that are nearly alike.
/// </summary>
internal sealed class GuessedDifferences(EquationSystem system)
{
    // Of nominal values, or else of start values: a difference is smaller than its levels by more than this, and those
    // are within it.
    private const double Contrast = 10;

    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly LinearTerms linear = new(system.Pool, expr => expr.IsConstant);
    private readonly Dictionary<Assignment, int[]> reads = [];

    /// <summary>Changes both in place.</summary>
    public void Exchange(Symbol[] unknowns, List<Assignment> steps)
    {
        for (int position = 0; position < unknowns.Length; position++)
        {
            Symbol unknown = unknowns[position];
            unknowns[position] = unknown is { Nominal: null, Start: null } ? unknown : For(unknown, steps);
        }
    }

    private Symbol For(Symbol level, List<Assignment> steps)
    {
        HashSet<int> following = [level.Index];
        Assignment? difference = null;
        foreach (Assignment step in steps)
        {
            int[] followed = Array.FindAll(ReadsOf(step), following.Contains);
            if (followed.Length > 0)
            {
                following.Add(step.Target.Index);
                difference ??= followed is [var only] && only == level.Index && IsDifference(step, level) ? step : null;
            }
        }

        if (difference is null)
        {
            return level;
        }

        Expr value = new Isolator().Solve(difference.Target.Node, difference.Value, level.Node)!.Value.Value;
        List<Assignment> later = steps.FindAll(step => step != difference && following.Contains(step.Target.Index));
        steps.RemoveAll(step => following.Contains(step.Target.Index));
        steps.Add(new Assignment(level, value, difference.Origin));
        steps.AddRange(later);
        return difference.Target;
    }

    private bool IsDifference(Assignment step, Symbol level)
    {
        double least = SizeOf(level) / Contrast;
        linear.Split(step.Value);
        return SizeOf(step.Target) < least
            && linear.Terms.All(term => term.Atom.Op == Op.Variable && Math.Abs(term.Factor.Value) == 1)
            && linear.Terms.Any(term => term.Atom == level.Node)
            && (
                Math.Abs(linear.Offset.Value) >= least
                || linear.Terms.Any(term => term.Atom != level.Node && SizeOf(symbols[term.Atom]) >= least)
            );
    }

    private int[] ReadsOf(Assignment step) =>
        reads.TryGetValue(step, out int[]? known) ? known : reads[step] = [.. step.Reads(symbols.Finder)];

    private double SizeOf(Symbol symbol) =>
        symbols.IsBound(symbol.Node) ? SizeOf(symbol.Node)
        : symbol.Nominal is { } nominal ? SizeOf(nominal)
        : Math.Max(1, SizeOf(symbol.Start));

    private double SizeOf(Expr? value) =>
        value is not null && symbols.IsBound(value) ? Math.Abs(system.Parameters.AtFirstPoint(value)) : 1;
}
