using EqSim.Functions.Tree;

namespace EqSim.Functions.Linking;

/// <summary>
/// Records as C sees them (section 12.9.1.3): structs of their fields in order, which cross to C one scalar at a time.
/// </summary>
internal static class CRecords
{
    /// <summary>Whether C has a form for it: a scalar or an array of them, or a record without arrays.</summary>
    public static bool CanPass(DataType type) => type.Element.Scalar is not null || IsStruct(type);

    /// <summary>
    /// The call with each record replaced by its scalars. Those of a record that is returned come last.
    /// </summary>
    public static ExternalCall Spread(ExternalCall call) =>
        call.Result?.Type.Element is RecordType
            ? call with
            {
                Arguments = [.. call.Arguments.Append(call.Result).SelectMany(ScalarsOf)],
                Result = null,
            }
            : call with
            {
                Arguments = [.. call.Arguments.SelectMany(ScalarsOf)],
            };

    public static IEnumerable<TypedExpression> ScalarsOf(TypedExpression value) =>
        value.Type.Element is RecordType record
            ? record.Fields.SelectMany(
                (field, index) => ScalarsOf(new FieldExpression(value, index, field.Type, value.Span))
            )
            : [value];

    /// <summary>What selects each of those scalars in the struct.</summary>
    public static IEnumerable<string> MembersOf(DataType type) =>
        type.Element is RecordType record
            ? record.Fields.SelectMany(
                (field, index) => MembersOf(field.Type).Select(rest => FormattableString.Invariant($".m{index}{rest}"))
            )
            : [""];

    public static string Declaration(DataType type, Func<DataType, string> scalarType) =>
        type.Element is RecordType record
            ? $"struct {{ {string.Concat(record.Fields.Select((field, index) => FormattableString.Invariant($"{Declaration(field.Type, scalarType)} m{index}; ")))}}}"
            : scalarType(type);

    private static bool IsStruct(DataType type) =>
        type is { Rank: 0, Element: RecordType { Fields.Count: > 0 } record }
        && record.Fields.All(field => field.Type.Rank == 0 && CanPass(field.Type));
}
