using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>A literal of an enumeration, as an import makes it visible by its bare name.</summary>
internal sealed class LiteralMember(string name, ClassNode enumeration)
    : Member(
        new ComponentSyntax(name, new NameSyntax([enumeration.Name], false, default), enumeration.Syntax.Span),
        null,
        enumeration.Global
    )
{
    public EnumerationType Type { get; } = (EnumerationType)enumeration.Primitive!;

    /// <summary>Null if the class is no enumeration, or has no such literal.</summary>
    public static LiteralMember? Find(ClassNode type, string name) =>
        type.Primitive is EnumerationType enumeration && enumeration.Literals.Contains(name)
            ? new LiteralMember(name, type)
            : null;

    public override bool Equals(object? obj) => obj is LiteralMember other && other.Type == Type && other.Name == Name;

    public override int GetHashCode() => Name.GetHashCode();
}
