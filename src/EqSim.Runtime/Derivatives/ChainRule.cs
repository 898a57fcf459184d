using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>
/// Carries gradients through statements. It runs their <see cref="TangentKernel"/> once, and sums each tangent for all
/// directions together, as a sparse row. The work thus follows the number of entries that are not zero, which a
/// colouring cannot promise where one row is full.
/// </summary>
internal sealed class ChainRule(
    StatementList statements,
    ValueStore store,
    KernelRunner kernels,
    GradientStore outside,
    FunctionDifferences differences
)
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
        foreach (OperandVariable operand in statements.Operands)
        {
            if (operand.IsResult)
            {
                outside[operand.SlotIn(row)] = Gradients[operand.Variable];
            }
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
                Gradients[statement.Target] = statement.Function is OutsideRead read
                    ? GradientOf(read, row, values.Values)
                    : Sum(terms, statement.Value, values);
            }
        }
    }

    private StatementRunner PartialsForSeeds()
    {
        int known = seeds.Count;
        foreach (OperandVariable operand in statements.Operands)
        {
            if (Gradients[operand.Variable] is not null)
            {
                seeds.Add(operand.Variable);
            }
        }

        if (partials is null || seeds.Count > known)
        {
            var kernel = TangentKernel.Of(statements, seeds);
            tangents = kernel.Tangents;
            partials = new StatementRunner(kernel.Partials, store, kernels);
        }

        return partials;
    }

    private Gradient? Sum(TangentTerm[] terms, Expr value, StatementRunner values)
    {
        double Slope(TangentTerm term) =>
            Gradients[term.Variable] is null ? 0
            : term.Partial is null ? differences.Partial(value, term.Variable, values.Values)
            : values.ValueOf(term.Partial);

        // Two terms, as all but a call have at most, make only one new row.
        if (terms is [var first, var second])
        {
            return Gradient.Combine(Slope(first), Gradients[first.Variable], Slope(second), Gradients[second.Variable]);
        }

        Gradient? sum = null;
        foreach (TangentTerm term in terms)
        {
            sum = Gradient.Combine(1, sum, Slope(term), Gradients[term.Variable]);
        }

        return sum;
    }

    private Gradient? GradientOf(OutsideRead read, int[] row, double[] values) =>
        read.Instruction.Operation switch
        {
            Operation.History => outside.OfHistory(HistoryKey.Of(values[read.Instruction.A])),
            Operation.Total => outside.OfTotal(read.Instruction.Op, read.Column!.SlotIn(row)),
            Operation.Column => null,
            Operation.TotalBy => outside.OfTotalBy(
                read.Instruction.Op,
                read.Column!.SlotIn(row),
                (int)values[read.Instruction.C],
                (int)values[read.Instruction.B]
            ),
            _ => outside.OfPick(read.Column!.SlotIn(row), (int)values[read.Instruction.B]),
        };
}
