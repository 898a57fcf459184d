using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>
/// One source of the elements of a class or a component. A list of these, with the outermost modifier first and the
/// remotest base class last, is all that a conversion knows of either.
/// </summary>
internal abstract class Facet;

/// <summary>The text of a class that is at hand.</summary>
internal sealed class TextFacet(ClassScope scope) : Facet
{
    public ClassScope Scope => scope;
}

/// <summary>An argument of a modification, of whose dotted name the first parts have been followed.</summary>
internal sealed class ModifierFacet(ArgumentSyntax argument, int depth, ClassScope scope) : Facet
{
    public ArgumentSyntax Argument => argument;

    public ClassScope Scope => scope;

    public string? Name =>
        argument switch
        {
            ElementModificationSyntax change => change.Name.Parts[depth],
            RedeclarationSyntax redeclaration => redeclaration.Element.Name,
            _ => null,
        };

    /// <summary>What it does to the element <see cref="Name"/> itself, and not to a part of that.</summary>
    public ModificationSyntax? Modification =>
        argument switch
        {
            ElementModificationSyntax change when depth == change.Name.Parts.Count - 1 => change.Modification,
            RedeclarationSyntax { Element: ComponentSyntax component } => component.Modification,
            _ => null,
        };

    public IEnumerable<ModifierFacet> Inner =>
        argument is ElementModificationSyntax change && depth < change.Name.Parts.Count - 1
            ? [new ModifierFacet(argument, depth + 1, scope)]
            : Of(Modification, scope);

    public static IEnumerable<ModifierFacet> Of(ModificationSyntax? modification, ClassScope scope) =>
        (modification?.Arguments ?? []).Select(inner => new ModifierFacet(inner, 0, scope));
}

/// <summary>A class or an element of the old library, of which only the full name is known.</summary>
internal sealed class OldFacet(string[] name) : Facet
{
    public string[] Name => name;
}
