using EqSim.Equations;

namespace EqSim.Functions.Tree;

/// <summary>
/// The type of a value: a scalar when the rank is zero, otherwise an array whose sizes are known at run time.
/// </summary>
public readonly record struct DataType(ElementType Element, int Rank = 0)
{
    public static DataType Real { get; } = new(PrimitiveType.Real);

    public static DataType Integer { get; } = new(PrimitiveType.Integer);

    public static DataType Boolean { get; } = new(PrimitiveType.Boolean);

    public static DataType String { get; } = new(PrimitiveType.String);

    public bool IsNumeric => Element == PrimitiveType.Real || Element == PrimitiveType.Integer;

    public DataType WithRank(int rank) => new(Element, rank);

    public override string ToString() =>
        Rank == 0 ? Element.Name : $"{Element.Name}[{string.Join(", ", Enumerable.Repeat(":", Rank))}]";
}

public abstract class ElementType(string name)
{
    public string Name { get; } = name;

    /// <summary>Null for records and functions.</summary>
    public virtual ScalarType? Scalar => null;

    public override string ToString() => Name;
}

public sealed class PrimitiveType : ElementType
{
    private PrimitiveType(ScalarType scalar)
        : base(scalar.ToString()) => Scalar = scalar;

    public static PrimitiveType Real { get; } = new(ScalarType.Real);

    public static PrimitiveType Integer { get; } = new(ScalarType.Integer);

    public static PrimitiveType Boolean { get; } = new(ScalarType.Boolean);

    public static PrimitiveType String { get; } = new(ScalarType.String);

    public static PrimitiveType Clock { get; } = new(ScalarType.Clock);

    public override ScalarType? Scalar { get; }
}

/// <summary>Its values count from 1.</summary>
public sealed class EnumerationType(string name, IReadOnlyList<string> literals) : ElementType(name)
{
    public IReadOnlyList<string> Literals { get; } = literals;

    public override ScalarType? Scalar => ScalarType.Enumeration;
}

public sealed class ExternalObjectType(string name) : ElementType(name)
{
    public override ScalarType? Scalar => ScalarType.ExternalObject;
}

public sealed record Field(string Name, DataType Type);

/// <summary>Types are structural: two objects with the same fields in the same order stand for one another.</summary>
public class RecordType(string name, IReadOnlyList<Field> fields) : ElementType(name)
{
    public IReadOnlyList<Field> Fields { get; } = fields;
}

/// <summary>Of an input that takes a function. Also structural.</summary>
public class FunctionType(string name, IReadOnlyList<Field> inputs, IReadOnlyList<Field> outputs) : ElementType(name)
{
    public IReadOnlyList<Field> Inputs { get; } = inputs;

    public IReadOnlyList<Field> Outputs { get; } = outputs;
}
