using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;

namespace EqSim.Language.Typing;

/// <summary>Which types go together (sections 6.7 and 10.6.13).</summary>
internal static class TypeRules
{
    /// <summary>Of a call to a function without outputs.</summary>
    public static DataType Nothing { get; } = new(new OpaqueType("no value"));

    public static int IndexOf(IReadOnlyList<Field> fields, string name)
    {
        for (int i = 0; i < fields.Count; i++)
        {
            if (fields[i].Name == name)
            {
                return i;
            }
        }

        return -1;
    }

    public static bool IsAssignable(ElementType source, ElementType target) =>
        source == target
            ? source is not OpaqueType
            : (source, target) switch
            {
                (PrimitiveType, PrimitiveType) => source == PrimitiveType.Integer && target == PrimitiveType.Real,
                (EnumerationType from, EnumerationType to) => to.Literals.Count == 0
                    || from.Literals.SequenceEqual(to.Literals),
                (ExternalObjectType, ExternalObjectType) => source.Name == target.Name,
                (RecordType from, RecordType to) => HasFieldsFor(from, to),
                (FunctionType from, FunctionType to) => CanStandFor(from, to),
                _ => false,
            };

    public static bool IsAssignable(DataType source, DataType target) =>
        source.Rank == target.Rank && IsAssignable(source.Element, target.Element);

    /// <summary>The type that both convert to; null if there is none.</summary>
    public static ElementType? Common(ElementType left, ElementType right) =>
        IsAssignable(right, left) ? left
        : IsAssignable(left, right) ? right
        : null;

    /// <param name="value">An expression.</param>
    /// <param name="target">The type that it must have.</param>
    /// <param name="what">The subject of the error message.</param>
    public static TypedExpression Coerce(TypedExpression value, DataType target, string what) =>
        IsAssignable(value.Type, target)
            ? InFieldOrder(value, target.Element)
            : throw Mismatch(value, target.ToString(), what);

    /// <summary>Records go together by the names of their fields, but are laid out by position.</summary>
    public static TypedExpression InFieldOrder(TypedExpression value, ElementType target) =>
        target is RecordType record && !SameOrder(value.Type.Element, target) ? Reordered(value, record) : value;

    private static TypedExpression Reordered(TypedExpression value, RecordType record) =>
        Build.Map(
            [value],
            [value.Type.Rank],
            elements => new RecordExpression(
                [
                    .. record.Fields.Select(field =>
                        InFieldOrder(Build.Field(elements[0], field.Name, value.Span)!, field.Type.Element)
                    ),
                ],
                new DataType(record),
                value.Span
            ),
            value.Span
        );

    /// <summary>Brings expressions of one rank to their common type.</summary>
    public static (IReadOnlyList<TypedExpression> Values, DataType Type) Unify(
        IReadOnlyList<TypedExpression> values,
        string what
    )
    {
        DataType type = values[0].Type;
        foreach (TypedExpression value in values)
        {
            type =
                value.Type.Rank == type.Rank && Common(type.Element, value.Type.Element) is { } common
                    ? new DataType(common, type.Rank)
                    : throw new EqSimException(
                        SemanticCodes.TypeMismatch,
                        $"{what} have different types: {type} and {value.Type}.",
                        value.Span,
                        HintFor(value.Type, type)
                    );
        }

        return (type.Element is RecordType record ? AllInFieldOrder(values, record) : values, type);
    }

    private static TypedExpression[] AllInFieldOrder(IReadOnlyList<TypedExpression> values, RecordType record) =>
        [.. values.Select(value => InFieldOrder(value, record))];

    public static EqSimException Mismatch(TypedExpression value, string wanted, string what) =>
        new(
            SemanticCodes.TypeMismatch,
            $"{what} must be {wanted}, but it is {value.Type}.",
            value.Span,
            wanted == "Integer" && value.Type == DataType.Real
                ? HintFor(value.Type, DataType.Integer)
                : "Change the expression or the declaration so that they agree."
        );

    private static bool HasFieldsFor(RecordType from, RecordType to) =>
        from.Fields.Count == to.Fields.Count
        && to.Fields.All(field =>
            IndexOf(from.Fields, field.Name) is >= 0 and int index && IsAssignable(from.Fields[index].Type, field.Type)
        );

    private static bool CanStandFor(FunctionType from, FunctionType to) =>
        from.Inputs.Count == to.Inputs.Count
        && from.Outputs.Count >= to.Outputs.Count
        && to.Inputs.Select((input, i) => IsAssignable(input.Type, from.Inputs[i].Type)).All(fits => fits)
        && to.Outputs.Select((output, i) => IsAssignable(from.Outputs[i].Type, output.Type)).All(fits => fits);

    private static string HintFor(DataType found, DataType wanted) =>
        found.Rank != wanted.Rank ? "Use subscripts or fill() so that the dimensions agree."
        : found.Element == PrimitiveType.Real && wanted.Element == PrimitiveType.Integer
            ? "Round it with integer(); '/' and '^' always give a Real."
        : "Only an Integer converts by itself, to a Real.";

    private static bool SameOrder(ElementType source, ElementType target) =>
        source == target || source is not RecordType from || target is not RecordType to || SameOrder(from, to);

    private static bool SameOrder(RecordType from, RecordType to) =>
        to
            .Fields.Select(
                (field, i) =>
                    from.Fields[i].Name == field.Name && SameOrder(from.Fields[i].Type.Element, field.Type.Element)
            )
            .All(same => same);
}
