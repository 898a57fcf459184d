using EqSim.Execution.Values;
using EqSim.Symbolic;

namespace EqSim.Functions.Code;

/// <summary>
/// An expression without effects, whose value is a double or, from rank 1 on, a <see cref="Tensor"/>.
/// </summary>
public abstract class Term(int rank, params Term[] operands)
{
    public int Rank { get; } = rank;

    public Term[] Operands { get; } = operands;

    internal int Depth { get; } = operands.Length == 0 ? 0 : 1 + operands.Max(operand => operand.Depth);

    /// <summary>Adds the variables that it reads.</summary>
    public void FindVariables(ICollection<Variable> found)
    {
        if (this is Variable variable)
        {
            found.Add(variable);
        }

        foreach (Term operand in Operands)
        {
            operand.FindVariables(found);
        }
    }
}

public sealed class NumberTerm(double value) : Term(0)
{
    public static NumberTerm Zero { get; } = new(0);

    public static NumberTerm One { get; } = new(1);

    public double Value { get; } = value;
}

public sealed class TextTerm(string value) : Term(0)
{
    public string Value { get; } = value;
}

/// <summary>A constant array, which nothing may write to.</summary>
public sealed class ArrayTerm(Tensor value) : Term(value.Rank)
{
    public Tensor Value { get; } = value;
}

/// <summary>The subscript <c>:</c>.</summary>
public sealed class AllTerm() : Term(1)
{
    public static AllTerm Instance { get; } = new();
}

/// <summary>Belongs to one routine. A scalar starts at zero; an array is assigned before it is read.</summary>
public sealed class Variable(string name, int rank, int slot) : Term(rank)
{
    /// <summary>As the modeller wrote it; empty for an intermediate result.</summary>
    public string Name { get; } = name;

    /// <summary>Its position among its routine's variables.</summary>
    public int Slot { get; } = slot;

    /// <summary>Whether it is declared as anything but a Real.</summary>
    internal bool IsStepwise { get; init; }
}

/// <summary>
/// An operation of <see cref="Arithmetic"/> on scalars. And and Or skip their second operand where the first decides.
/// </summary>
/// <param name="place">Where to report arguments outside its domain; null to give NaN or an infinity instead.</param>
public sealed class OperationTerm(Op op, string? place, params Term[] operands) : Term(0, operands)
{
    public Op Op { get; } = op;

    public string? Place { get; } = place;
}

/// <summary>Evaluates only the branch that it takes.</summary>
public sealed class ChoiceTerm(Term condition, Term then, Term otherwise) : Term(then.Rank, condition, then, otherwise);

/// <summary>An operation of <see cref="Arithmetic"/> on each element, giving a new array.</summary>
public sealed class MapTerm(Op op, string place, params Term[] operands)
    : Term(operands.Max(operand => operand.Rank), operands)
{
    public Op Op { get; } = op;

    public string Place { get; } = place;
}

/// <summary>A call into the value library. An array that it gives is new.</summary>
public sealed class PrimitiveTerm(Primitive primitive, int rank, string place, params Term[] operands)
    : Term(rank, operands)
{
    public Primitive Primitive { get; } = primitive;

    public string Place { get; } = place;
}
