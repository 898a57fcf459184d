using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans how to tell whether given settings leave the matrices of storage regular.</summary>
internal static class RegularityPlanning
{
    /// <param name="parameters">What computes the parameters, in order.</param>
    public static RegularityPlan Build(
        EquationSystem system,
        List<Block> parameters,
        ScheduleCompiler compiler,
        SourceCatalog sources
    )
    {
        List<ParameterMatrix> matrices = system.StorageMatrices.All;
        if (matrices.Count == 0)
        {
            return new RegularityPlan([], []);
        }

        // The check comes before any run, so it must have no effect.
        HashSet<Expr> fromCalls = [];
        var needsCall = new ExprProperty(Contents.Variable | Contents.Call, node =>
            (node.Op == Op.Call && !SetLowering.ReadsSet(node)) || fromCalls.Contains(node)
        );
        foreach (
            Assignment parameter in parameters
                .OfType<Assignment>()
                .Where(parameter => needsCall.HoldsIn(parameter.Value))
        )
        {
            fromCalls.Add(parameter.Target.Node);
        }

        List<Block> statements = [];
        List<(List<Expr> Entries, MatrixPattern Pattern, Origin Origin)> planned = [];
        foreach (
            var (rows, origin) in matrices.Where(matrix =>
                !matrix.Rows.SelectMany(row => row.Values).Any(needsCall.HoldsIn)
            )
        )
        {
            var pattern = MatrixPattern.FromRows([.. rows.Select(row => row.Keys)], rows.Length);
            planned.Add((compiler.Entries(rows, pattern, statements), pattern, origin));
        }

        List<Block> needed = new Slicing().For(
            planned.SelectMany(matrix => matrix.Entries),
            [.. parameters, .. statements]
        );
        ScheduleStep[] steps = compiler.Compile(needed, hoists: false);
        return new RegularityPlan(
            steps,
            [
                .. planned.Select(matrix => new MatrixPlan(
                    compiler.SlotsOf(matrix.Entries),
                    matrix.Pattern,
                    [sources.Of(matrix.Origin)]
                )),
            ]
        );
    }
}
