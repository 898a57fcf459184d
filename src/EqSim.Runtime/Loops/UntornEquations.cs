using EqSim.Equations;
using EqSim.Numerics;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// A loop's equations as they were before tearing, read from its kernels. Each step's variable is an unknown too, and
/// its residual is what the step would change it by. The loop's own unknowns and residuals come first.
/// </summary>
internal sealed class UntornEquations : INonlinearSystem
{
    private readonly double[] slotValues;
    private readonly KernelDerivatives derivatives;
    private readonly StatementList equations;
    private readonly int[] unknownVariables;
    private readonly int[] residualVariables;

    public UntornEquations(LoopPlan loop, double[] slotValues, KernelDerivatives derivatives)
    {
        this.slotValues = slotValues;
        this.derivatives = derivatives;
        Slots = [.. loop.Unknowns, .. loop.Tearing.Steps];
        Sizes = new double[Slots.Length];
        equations = derivatives.Read(loop.Body);
        unknownVariables = Array.ConvertAll(Slots, VariableOf);
        residualVariables =
        [
            .. loop.Residuals.Select(VariableOf),
            .. Untear(equations, Array.ConvertAll(loop.Tearing.Steps, VariableOf)),
        ];
    }

    public int[] Slots { get; }

    /// <summary>The sum of the magnitudes of each residual's terms, as of the last evaluation.</summary>
    public double[] Sizes { get; }

    public SparsityPattern Pattern => field ??= FindPattern();

    private TermSizes TermSizes => field ??= new TermSizes(equations, residualVariables);

    private StatementRunner Runner => field ??= derivatives.RunnerOf(TermSizes.Statements);

    private ChainRule Chain => field ??= derivatives.ChainRuleOf(equations);

    public bool Residuals(ReadOnlySpan<double> x, Span<double> residuals)
    {
        slotValues.Scatter(Slots, x);
        try
        {
            Runner.Run([]);
        }
        catch (EqSimException error) when (error.Kind == FailureKind.RunFailed)
        {
            return false;
        }

        Runner.Values.Gather(residualVariables, residuals);
        Runner.Values.Gather(TermSizes.Results, Sizes);
        return SlotSpans.AreFinite(residuals);
    }

    public bool Jacobian(ReadOnlySpan<double> x, Span<double> values)
    {
        Gradient?[] rows = Gradients(firstColumn: 0);
        for (int column = 0; column < Slots.Length; column++)
        {
            for (int entry = Pattern.ColumnStarts[column]; entry < Pattern.ColumnStarts[column + 1]; entry++)
            {
                values[entry] = rows[Pattern.Rows[entry]]?[column] ?? 0;
            }
        }

        return SlotSpans.AreFinite(values);
    }

    /// <summary>
    /// Of the residuals, at the values in the slots: by whatever their inputs depend on, and by the unknowns from a
    /// column on.
    /// </summary>
    public Gradient?[] Gradients(int firstColumn)
    {
        Chain.LoadOperands([]);
        foreach (var (index, variable) in unknownVariables.Index())
        {
            Chain.Gradients[variable] = Gradient.Unit(firstColumn + index);
        }

        Chain.Run([]);
        return Array.ConvertAll(residualVariables, variable => Chain.Gradients[variable]);
    }

    // Makes each step := value into residual := value - step, and gives those residuals.
    private static int[] Untear(StatementList list, int[] steps)
    {
        Dictionary<int, int> residualOf = steps.ToDictionary(step => step, _ => list.NewVariable().Index);
        for (int i = 0; i < list.Statements.Count; i++)
        {
            Statement statement = list.Statements[i];
            if (residualOf.TryGetValue(statement.Target, out int residual))
            {
                list.Statements[i] = statement with
                {
                    Target = residual,
                    Value = statement.Value - list.Pool.Variable(statement.Target),
                };
            }
        }

        return Array.ConvertAll(steps, step => residualOf[step]);
    }

    private int VariableOf(int slot) => equations.OperandOf(slot).Variable;

    // Both branches of each choice count.
    private SparsityPattern FindPattern()
    {
        var finder = new VariableFinder();
        int[][] columnsOf = [.. Enumerable.Repeat<int[]>([], equations.VariableCount)];
        foreach (var (column, variable) in unknownVariables.Index())
        {
            columnsOf[variable] = [column];
        }

        foreach (var (_, target, value) in equations.Statements)
        {
            columnsOf[target] =
            [
                .. columnsOf[target].Union(finder.Smooth(value).SelectMany(variable => columnsOf[variable])),
            ];
        }

        int[][] rows = [.. residualVariables.Select((variable, row) => columnsOf[variable].Union([row]).ToArray())];
        var pattern = MatrixPattern.FromRows(rows, rows.Length);
        return new SparsityPattern(pattern.ColumnStarts, pattern.Rows);
    }
}
