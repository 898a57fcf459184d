using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>The body of Real and the other predefined classes. ExternalObject has no type of its own.</summary>
internal sealed record PredefinedSyntax(ElementType? Type) : ClassBodySyntax;

/// <summary>Of a record or a connector.</summary>
internal sealed class RecordClassType(ClassNode definition, IReadOnlyList<Field> fields)
    : RecordType(definition.FullName, fields)
{
    public ClassNode Definition { get; } = definition;
}

internal sealed class FunctionClassType(ClassNode definition, IReadOnlyList<Field> inputs, IReadOnlyList<Field> outputs)
    : FunctionType(definition.FullName, inputs, outputs)
{
    public ClassNode Definition { get; } = definition;
}

/// <summary>Of what has no value as a whole, such as a model.</summary>
internal sealed class OpaqueType(string name) : ElementType(name);
