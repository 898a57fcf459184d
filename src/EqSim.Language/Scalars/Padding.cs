using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// In a function that is called, all records of an array have one shape. Where they differ, each is padded to the
/// largest and carries its true sizes, which <see cref="PaddedFunctions"/> then read.
/// </summary>
internal sealed class Padding(ExprPool pool)
{
    public static bool IsRagged(SymbolicValue value, DataType type) => IsRagged([value], type.Element);

    public SymbolicValue Pad(SymbolicValue value, DataType type, SourceSpan span) => Pad([value], type, span)[0];

    /// <summary>Whether the fields of these records, or of all in these arrays, differ in size.</summary>
    private static bool IsRagged(SymbolicValue[] values, ElementType type) =>
        type is RecordType record
        && record
            .Fields.Where(
                (field, i) =>
                {
                    SymbolicValue[] parts =
                    [
                        .. values.SelectMany(value => value.Elements).Select(element => element.Fields?[i] ?? default),
                    ];
                    return parts.Any(part => !part.Sizes.SequenceEqual(parts[0].Sizes))
                        || IsRagged(parts, field.Type.Element);
                }
            )
            .Any();

    private static int SizeOf(SymbolicValue value, int dimension) => value.IsNone ? 0 : value.Sizes[dimension];

    /// <summary>None where the position lies beyond the array.</summary>
    private static SymbolicValue ElementAt(SymbolicValue array, int offset, int[] paddedSizes)
    {
        int own = 0;
        for (int dimension = paddedSizes.Length - 1, stride = 1; dimension >= 0; dimension--)
        {
            int position = offset % paddedSizes[dimension];
            if (position >= SizeOf(array, dimension))
            {
                return default;
            }

            own += position * stride;
            stride *= SizeOf(array, dimension);
            offset /= paddedSizes[dimension];
        }

        return array.Array?.Elements[own] ?? array;
    }

    /// <summary>Gives values of one type the same shape. None stands for one that is all padding.</summary>
    private SymbolicValue[] Pad(SymbolicValue[] values, DataType type, SourceSpan span)
    {
        int[] sizes =
        [
            .. Enumerable
                .Range(0, type.Rank)
                .Select(dimension => values.Select(value => SizeOf(value, dimension)).Append(0).Max()),
        ];
        int count = ValueShapes.Count(sizes, span);
        ValueShapes.Count([values.Length, count], span);
        SymbolicValue[] elements =
        [
            .. values.SelectMany(value => Enumerable.Range(0, count).Select(offset => ElementAt(value, offset, sizes))),
        ];
        SymbolicValue filler = type.Element == PrimitiveType.String ? pool.Text("") : pool.One;
        elements = type.Element is RecordType record
            ? PadRecords(elements, record, span)
            : Array.ConvertAll(elements, element => element.IsNone ? filler : element);
        return [.. values.Select((_, i) => SymbolicValue.Of(sizes, elements.AsSpan(i * count, count).ToArray()))];
    }

    /// <summary>In the layout of <see cref="PaddedRecordType"/>.</summary>
    private SymbolicValue[] PadRecords(SymbolicValue[] records, RecordType type, SourceSpan span)
    {
        List<SymbolicValue[]> fields = [];
        List<SymbolicValue[]> sizes = [];
        for (int index = 0; index < type.Fields.Count; index++)
        {
            DataType fieldType = type.Fields[index].Type;
            SymbolicValue[] parts = Array.ConvertAll(records, record => record.Fields?[index] ?? default);
            fields.Add(Pad(parts, fieldType, span));
            sizes.AddRange(
                Enumerable
                    .Range(0, fieldType.Rank)
                    .Select(dimension =>
                        Array.ConvertAll(parts, part => (SymbolicValue)pool.Constant(SizeOf(part, dimension)))
                    )
            );
        }

        return
        [
            .. records.Select((_, i) => SymbolicValue.Record([.. fields.Concat(sizes).Select(column => column[i])])),
        ];
    }
}
