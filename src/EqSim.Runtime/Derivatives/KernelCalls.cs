using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>One of the plan's functions, as a <see cref="StatementList"/> calls it.</summary>
/// <param name="definition">Null if only its code is at hand. It then has no known derivative.</param>
internal sealed class PlanFunction(int number, int outputCount, ScalarFunction? definition) : Callable
{
    public int Number => number;

    /// <summary>Empty if it has no definition.</summary>
    public override string Name => definition?.Name ?? "";

    /// <summary>One that has no output gets a zero, so that a statement can call it.</summary>
    public override int OutputCount => Math.Max(1, outputCount);

    public bool HasOutputs => outputCount > 0;

    /// <inheritdoc cref="ScalarFunction.MayBeRepeated"/>
    public bool MayBeRepeated => definition?.MayBeRepeated != false;

    public override bool NeedsTangent(int input, DerivativeKind kind) =>
        HasOutputs && definition?.NeedsTangent(input, kind) != false;

    public override IReadOnlyList<Expr>? Differentiate(
        IReadOnlyList<Expr> arguments,
        IReadOnlyList<Expr> tangents,
        DerivativeKind kind
    )
    {
        if (definition is null)
        {
            return null;
        }

        // The definition keeps its derivatives, and other runs may share it.
        lock (definition)
        {
            return definition.Differentiate(arguments, tangents, kind);
        }
    }
}

/// <summary>
/// An instruction that reads what is in no slot: a delay line, or other rows of a roster. To expressions it is a call
/// without arguments.
/// </summary>
/// <param name="instruction">Variables stand for its operand and its registers.</param>
/// <param name="column">What a total or a pick reads.</param>
internal sealed class OutsideRead(Instruction instruction, OperandVariable? column) : Callable
{
    public Instruction Instruction => instruction;

    public OperandVariable? Column => column;

    public override string Name => instruction.Operation.ToString();

    public override int OutputCount => 1;
}
