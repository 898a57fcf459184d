using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// Carries gradients through statements. It runs their <see cref="TangentKernel"/> once, and sums each tangent for all directions together,
/// as a sparse row. The work thus follows the number of entries that are not zero, which a colouring cannot promise where one row is full.
/// </summary>
internal sealed class ChainRule(StatementList statements, ValueStore store, KernelRunner kernels, GradientStore outside, FunctionDifferences differences)
{
    // The variables that have come with a gradient so far. A function is differentiated only by what does vary.
    private readonly HashSet<int> seeds = [];
    private TangentStatement[] tangents = [];
    private StatementRunner? partials;

    /// <summary>By variable. The caller puts in those of the operands.</summary>
    public Gradient?[] Gradients { get; } = new Gradient?[statements.VariableCount];

    /// <summary>Starts from the gradients that the operands' slots have.</summary>
    public void LoadOperands(int[] row)
    {
        Array.Clear(Gradients);
        foreach (OperandVariable operand in statements.Operands)
        {
            Gradients[operand.Variable] = outside[operand.SlotIn(row)];
        }
    }

    public void StoreResults(int[] row)
    {
        foreach (OperandVariable result in statements.Operands.Where(operand => operand.IsResult))
        {
            outside[result.SlotIn(row)] = Gradients[result.Variable];
        }
    }

    /// <inheritdoc cref="StatementRunner.Run"/>
    public void Run(int[] row)
    {
        StatementRunner values = PartialsForSeeds();
        values.Run(row);
        differences.Forget();
        foreach (var (statement, terms) in tangents)
        {
            if (values.ValueOf(statement.Guard) != 0)
            {
                Gradients[statement.Target] = statement.Function is OutsideRead read ? GradientOf(read, row, values.Values) : Sum(terms, statement, values);
            }
        }
    }

    private StatementRunner PartialsForSeeds()
    {
        int known = seeds.Count;
        seeds.UnionWith(statements.Operands.Select(operand => operand.Variable).Where(variable => Gradients[variable] is not null));
        if (partials is null || seeds.Count > known)
        {
            var kernel = TangentKernel.Of(statements, seeds);
            tangents = kernel.Tangents;
            partials = new StatementRunner(kernel.Partials, store, kernels);
        }

        return partials;
    }

    // By halves, or a long sum would copy its row once for each term.
    private Gradient? Sum(ReadOnlySpan<TangentTerm> terms, Statement statement, StatementRunner values)
    {
        if (terms.Length > 1)
        {
            int half = terms.Length / 2;
            return Gradient.Combine(1, Sum(terms[..half], statement, values), 1, Sum(terms[half..], statement, values));
        }

        if (terms is not [var term] || Gradients[term.Variable] is not { } gradient)
        {
            return null;
        }

        double partial = term.Partial is null ? differences.Partial(statement.Value, term.Variable, values.Values) : values.ValueOf(term.Partial);
        return Gradient.Combine(partial, gradient);
    }

    private Gradient? GradientOf(OutsideRead read, int[] row, double[] values) => read.Instruction.Operation switch
    {
        Operation.History => outside.OfHistory(HistoryKey.Of(values[read.Instruction.A])),
        Operation.Total => outside.OfTotal(read.Instruction.Op, read.Column!.SlotIn(row)),
        _ => outside.OfPick(read.Column!.SlotIn(row), (int)values[read.Instruction.B]),
    };
}
