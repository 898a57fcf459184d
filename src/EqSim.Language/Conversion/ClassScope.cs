using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>The text of a class at the time of one conversion step, and what encloses it.</summary>
/// <param name="stored">Null unless it has a file or a folder of its own.</param>
/// <param name="isOld">Whether it is written for the old version of the step's library.</param>
internal sealed class ClassScope(ClassSyntax syntax, ClassScope? enclosing, StoredClass? stored, bool isOld)
{
    private readonly Dictionary<int, ClassScope> nested = [];

    public ClassSyntax Syntax => syntax;

    public ClassScope? Enclosing => enclosing;

    public StoredClass? Stored => stored;

    public bool IsOld => isOld;

    public string[] FullName => field ??= [.. enclosing?.FullName ?? [], syntax.Name];

    /// <summary>Kept for <see cref="OldNameResolver"/>.</summary>
    public IReadOnlyList<Facet>? Facets { get; set; }

    /// <summary>Of the components in its text, by their offsets. Kept for <see cref="OldNameResolver"/>.</summary>
    public Dictionary<int, IReadOnlyList<Facet>> Types { get; } = [];

    private ILookup<string, NamedElementSyntax> Elements =>
        field ??= ((syntax.Body as CompositionSyntax)?.Named ?? []).ToLookup(element => element.Name);

    public NamedElementSyntax? Element(string name) => Elements[name].FirstOrDefault() ?? stored?.Member(name)?.Written;

    public bool Declares(string name) =>
        syntax.Body is EnumerationSyntax enumeration ? enumeration.Literals.Contains(name) : Element(name) is not null;

    /// <summary>Of a class in its text, be it an element or a redeclaration in a modifier.</summary>
    public ClassScope Nested(ClassSyntax inner) =>
        nested.TryGetValue(inner.Span.Start, out ClassScope? scope)
            ? scope
            : nested[inner.Span.Start] = new ClassScope(inner, this, null, isOld);
}
