using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Lets the run check that the equations are regular in the present combination of modes. A block that is not known to
/// be so in all gets a linear twin, in which whatever varies has a value that is special in no way. The twin's solution
/// is known, and only a regular one gives it back.
/// </summary>
internal sealed class ModeProbes
{
    // Up to these, trying each combination during translation is cheaper than a twin.
    private const int MostModesTried = 5;
    private const int LargestBlockTried = 60;

    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly SystemModes modes;
    private readonly ExprPool pool;
    private readonly PartialDerivatives gradient;
    private readonly Dictionary<Expr, Expr> twins = [];
    private readonly Dictionary<Expr, Expr> solutions = [];

    public ModeProbes(EquationSystem system, List<Match> running, BlockSorter sorter)
    {
        this.system = system;
        symbols = system.Symbols;
        modes = system.Modes;
        pool = system.Pool;
        gradient = new PartialDerivatives(pool, symbols.IsBound, DerivativeKind.Partial);
        List<Match> continuous = running.FindAll(match => match.Unknown.Kind == SymbolKind.Continuous);
        List<(Match Match, Expr Linear)> doubtful = [];
        foreach (
            Match[] block in new Dependencies()
                .Components(continuous)
                .Select(rows => Array.ConvertAll(rows, row => continuous[row]))
        )
        {
            if (!Array.Exists(block, member => modes.AreIn(member.Equation)))
            {
                continue;
            }

            var forms = new GenericSlopes(symbols, modes, [.. block.Select(member => member.Unknown.Node)]);
            Expr[] linear = Array.ConvertAll(block, member =>
                forms.Of(member.Equation.DefinesView ? member.Equation.Right : member.Equation.Residual)
            );
            if (modes.In(linear) is [_, ..] deciding && !IsAlwaysRegular(block, linear, deciding))
            {
                doubtful.AddRange(block.Zip(linear, (member, form) => (member, form)));
                modes.Doubtful.UnionWith(deciding.Select(modes.PlaceOf));
            }
        }

        doubtful.ForEach(member => AddTwin(member.Match.Unknown));
        var onTwins = new Rewriter(Contents.Variable, (node, _) => twins.GetValueOrDefault(node));
        var solved = new Rewriter(Contents.Variable, (node, _) => solutions.GetValueOrDefault(node));
        Blocks = sorter.Sort([
            .. doubtful.SelectMany(member =>
                Twins(member.Match, onTwins.Rewrite(member.Linear), solved.Rewrite(member.Linear))
            ),
        ]);
    }

    public List<Block> Blocks { get; }

    /// <summary>The unknowns of the twins, and the values that they must get.</summary>
    public List<(Symbol Unknown, Expr Value)> Expected { get; } = [];

    private bool IsAlwaysRegular(Match[] block, Expr[] linear, List<Expr> deciding)
    {
        bool isLocal = Array.TrueForAll(block, member =>
            !member.Equation.DefinesView && member.Unknown.Domain == block[0].Unknown.Domain
        );
        return isLocal
            && deciding.Count <= MostModesTried
            && block.Length <= LargestBlockTried
            && IsRegular(linear, deciding);
    }

    private bool IsRegular(Expr[] linear, List<Expr> open)
    {
        if (open is [var mode, ..])
        {
            bool IsRegularIf(bool holds) =>
                IsRegular(
                    Array.ConvertAll(linear, form => modes.Given(form, mode, holds)),
                    open.GetRange(1, open.Count - 1)
                );
            return IsRegularIf(true) && IsRegularIf(false);
        }

        double Magnitude(Expr? entry) =>
            entry is null || system.Parameters.VanishesInSet(entry) ? 0
            : system.Parameters.AtFirstPoint(entry) is var value && double.IsFinite(value) ? value
            : system.Parameters.Arbitrary(entry);
        IEnumerable<(int, double)> Row(Expr form) =>
            gradient
                .Of(form, index => symbols[index].Kind == SymbolKind.Continuous)
                .Select(entry => (entry.Key, Magnitude(entry.Value)));
        return new ColumnSelection(Array.ConvertAll(linear, Row)).TakeAll() == linear.Length;
    }

    private void AddTwin(Symbol unknown)
    {
        Symbol twin = symbols.Companion(unknown, "probe");
        twins[unknown.Node] = twin.Node;
        solutions[unknown.Node] = unknown.IsView ? symbols.Companion(unknown, "expected").Node : SolutionFor(unknown);
        if (!unknown.IsView)
        {
            Expected.Add((twin, solutions[unknown.Node]));
        }
    }

    // It differs from row to row, since what two rows leave open between them may be only their difference.
    private Expr SolutionFor(Symbol unknown)
    {
        Expr value = pool.Constant(ParameterValues.Arbitrary(unknown.Index));
        return unknown.Roster > 0 && system.Rosters[unknown.Roster - 1].Serial is >= 0 and int serial
            ? value * (pool.One + (0.5 * pool.Apply(Op.Sin, pool.Variable(serial))))
            : value;
    }

    private IEnumerable<Match> Twins(Match match, Expr onTwins, Expr solved)
    {
        var (equation, unknown) = match;
        Match Of(Expr left, Expr right, Expr determined) =>
            new(
                new Equation(left, right, equation.Origin) { ReadsOtherRows = equation.ReadsOtherRows },
                symbols[determined]
            );
        Expr twin = twins[unknown.Node];
        Expr solution = solutions[unknown.Node];
        return equation.DefinesView
            ? [Of(twin, onTwins, twin), Of(solution, solved, solution)]
            : [Of(onTwins, solved, twin)];
    }
}
