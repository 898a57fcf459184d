using System.Globalization;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;

namespace EqSim.Language.Messages;

/// <summary>Names the scalars of what each port carries.</summary>
internal sealed class MessageTypes(ReferenceEvaluator references)
{
    // Without arrays in it, the type alone decides.
    private readonly Dictionary<ElementType, MessageType> withoutArrays = [];

    public MessageType Of(Slot port)
    {
        ElementType element = port.Component.Class.ElementType;
        if (!withoutArrays.TryGetValue(element, out MessageType? type))
        {
            type = new MessageType(
                element is RecordType or EnumerationType ? port.Component.Class.Name : element.ToString(),
                element is RecordType,
                [.. FieldsOf(references.ShapeOfElement(port, port.Component.Span), element, "")]
            );
            if (!HasArrays(element))
            {
                withoutArrays[element] = type;
            }
        }

        return type;
    }

    private static bool HasArrays(ElementType type) =>
        type is RecordType record && record.Fields.Any(field => field.Type.Rank > 0 || HasArrays(field.Type.Element));

    private static IEnumerable<MessageField> FieldsOf(SymbolicValue shape, ElementType type, string name) =>
        shape.IsNone
            ? []
            : shape.Elements.SelectMany(
                (element, offset) => FieldsOfElement(element, type, name + Subscripts(shape.Sizes, offset))
            );

    private static IEnumerable<MessageField> FieldsOfElement(SymbolicValue element, ElementType type, string name)
    {
        if (type is RecordType record)
        {
            return record.Fields.SelectMany(
                (field, i) =>
                    FieldsOf(element.Fields![i], field.Type.Element, name == "" ? field.Name : $"{name}.{field.Name}")
            );
        }

        return
        [
            new MessageField(
                name == "" ? "value" : name,
                type.Scalar!.Value,
                (type as EnumerationType)?.Literals ?? []
            ),
        ];
    }

    private static string Subscripts(int[] sizes, int offset)
    {
        string[] positions = new string[sizes.Length];
        for (int i = sizes.Length - 1; i >= 0; offset /= sizes[i--])
        {
            positions[i] = ((offset % sizes[i]) + 1).ToString(CultureInfo.InvariantCulture);
        }

        return sizes.Length == 0 ? "" : $"[{string.Join(",", positions)}]";
    }
}
