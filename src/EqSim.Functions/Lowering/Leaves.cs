using EqSim.Functions.Code;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Lowering;

/// <summary>
/// Takes types apart into the scalars and arrays that routines work with. A field's dimensions follow those of its
/// record.
/// </summary>
internal static class Leaves
{
    public static IEnumerable<Parameter> Of(string name, DataType type) =>
        type.Element is RecordType record
            ? record.Fields.SelectMany(field =>
                Of(name.Length == 0 ? "" : $"{name}.{field.Name}", field.Type.WithRank(type.Rank + field.Type.Rank))
            )
            : [new Parameter(name, type.Rank, type.Element == PrimitiveType.Real)];

    public static IEnumerable<Parameter> Of(IEnumerable<Local> locals) =>
        locals.SelectMany(local => Of(local.Name, local.Type));

    public static int Count(DataType type) =>
        type.Element is RecordType record ? record.Fields.Sum(field => Count(field.Type)) : 1;

    /// <summary>For each leaf, the position of the local that it is part of.</summary>
    public static int[] Owners(IEnumerable<Local> locals) =>
        [.. locals.SelectMany((local, index) => Enumerable.Repeat(index, Count(local.Type)))];

    /// <summary>Those of a record's leaves that belong to one field.</summary>
    public static Term[] OfField(Term[] leaves, DataType record, int field)
    {
        IReadOnlyList<Field> fields = ((RecordType)record.Element).Fields;
        return leaves.AsSpan(fields.Take(field).Sum(before => Count(before.Type)), Count(fields[field].Type)).ToArray();
    }

    public static IEnumerable<ElementType> Types(DataType type) =>
        type.Element is RecordType record ? record.Fields.SelectMany(field => Types(field.Type)) : [type.Element];

    /// <summary>Zero is also false and the empty string; enumeration literals count from 1.</summary>
    public static IEnumerable<Term> Defaults(DataType type) =>
        Types(type).Select(leaf => leaf is EnumerationType ? NumberTerm.One : NumberTerm.Zero);
}
