using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Where the first part of a name was found.</summary>
/// <param name="Facets">Those that have the part as an element; or its own, if <paramref name="IsPassed"/>.</param>
/// <param name="IsPassed">
/// The part is an import's or an iterator's name, or a top-level one that no rule changes.
/// </param>
/// <param name="Holder">The class that has the element or the import; null at the top level.</param>
internal sealed record NameStart(IReadOnlyList<Facet> Facets, bool IsPassed, ClassScope? Holder)
{
    public ImportSyntax? Import { get; init; }
}

/// <summary>
/// Looks names up as section 5.3 does, in classes that are written for a version of a library that is not at hand. A
/// name that leads into that library is followed by its spelling. Whether it exists there is told by the script and by
/// the new version. Unlike <see cref="Language.Classes.Lookup"/>, this checks nothing, and reads only what a name
/// passes through.
/// </summary>
internal sealed class OldNameResolver(ConvertedClasses classes, ConversionStep step, ConversionRules rules)
{
    private readonly Dictionary<StoredClass, ClassScope> scopes = [];
    private readonly Dictionary<string, IReadOnlyList<Facet>> successors = [];

    public ConversionRules Rules => rules;

    public ConversionStep Step => step;

    public ClassScope ScopeOf(StoredClass stored)
    {
        if (!scopes.TryGetValue(stored, out ClassScope? scope))
        {
            ClassSyntax? old = stored.Before(step);
            ClassScope? enclosing = stored.Package is { } package ? ScopeOf(package) : null;
            scope = scopes[stored] = new ClassScope(old ?? stored.Written, enclosing, stored, isOld: old is not null);
        }

        return scope;
    }

    public ConvertedClasses Classes => classes;

    /// <summary>The class's text, its modifiers and its base classes.</summary>
    public IReadOnlyList<Facet> FacetsOf(ClassScope scope)
    {
        if (scope.Facets is null)
        {
            // The name of a base class cannot be inherited, and a class may wrongly extend itself.
            var own = new TextFacet(scope);
            scope.Facets = [own];
            scope.Facets = [own, .. Bases(scope).Distinct()];
        }

        return scope.Facets;
    }

    /// <summary>Of the class that <c>model extends Name</c> extends.</summary>
    public IReadOnlyList<Facet> Replaced(ClassScope scope) =>
        scope.Enclosing is { } holder ? Member([.. FacetsOf(holder).Skip(1)], scope.Syntax.Name) : [];

    public IReadOnlyList<Facet> Find(IReadOnlyList<string> name, bool isGlobal, ClassScope scope) =>
        (isGlobal ? Top(name[0], scope) : Start(name[0], scope)) is { } start
            ? name.Skip(start.IsPassed ? 1 : 0).Aggregate(start.Facets, Member)
            : [];

    /// <summary>Null if the name is unknown, as one that is built in is.</summary>
    public NameStart? Start(string name, ClassScope from)
    {
        for (ClassScope? scope = from; scope is not null; scope = scope.Enclosing)
        {
            if (scope.Syntax.Body is not CompositionSyntax body)
            {
                continue;
            }

            if (Has(FacetsOf(scope), name))
            {
                return new NameStart(FacetsOf(scope), IsPassed: false, scope);
            }

            if (Imported(name, body, scope) is { } imported)
            {
                return imported;
            }

            if (scope.Syntax.Has(Prefixes.Encapsulated))
            {
                return null;
            }
        }

        return Top(name, from);
    }

    public NameStart? Top(string name, ClassScope from) =>
        from.IsOld && name != from.FullName[0] && IsOldLibrary(name)
            ? new NameStart([new OldFacet([])], IsPassed: false, null)
        : name is "Real" or "Integer" or "Boolean" or "String" or "time" ? null
        : classes.Stored(name) is { } top ? new NameStart(FacetsOf(ScopeOf(top)), IsPassed: true, null)
        : null;

    public IReadOnlyList<Facet> Member(IReadOnlyList<Facet> holder, string name)
    {
        List<Facet> modifiers = [];
        List<Facet> inOldLibrary = [];
        IReadOnlyList<Facet>? type = null;
        void Declared(NamedElementSyntax element, ClassScope scope)
        {
            // A redeclaration keeps the modifiers of what it replaces, or those of its constraint (section 7.3.2).
            bool keepsOwn = type is null || element.Constraint is null;
            modifiers.AddRange(ModifierFacet.Of(keepsOwn ? (element as ComponentSyntax)?.Modification : null, scope));
            modifiers.AddRange(ModifierFacet.Of(element.Constraint?.Modification, scope));
            type ??= TypeOf(element, scope);
        }

        foreach (Facet facet in holder)
        {
            switch (facet)
            {
                case ModifierFacet { Argument: RedeclarationSyntax redeclared } layer when layer.Name == name:
                    Declared(redeclared.Element, layer.Scope);
                    break;
                case ModifierFacet layer when layer.Name == name:
                    modifiers.AddRange(layer.Inner);
                    break;
                case TextFacet text when text.Scope.Element(name) is { } element:
                    Declared(element, text.Scope);
                    break;
                case OldFacet old:
                    inOldLibrary.Add(new OldFacet([.. old.Name, name]));
                    break;
            }
        }

        return [.. modifiers, .. type ?? inOldLibrary];
    }

    /// <summary>The same class or element in the new version of the library; empty if that has none.</summary>
    public IReadOnlyList<Facet> Successor(OldFacet old)
    {
        string key = string.Join(".", old.Name);
        if (!successors.TryGetValue(key, out IReadOnlyList<Facet>? facets))
        {
            facets = successors[key] = InNewVersion(rules.Convert(old.Name));
        }

        return facets;
    }

    /// <summary>By its new full name; empty if there is none.</summary>
    public IReadOnlyList<Facet> InNewVersion(string[] name) =>
        name.Length > 0 && classes.Stored(name[0]) is { } library
            ? name.Skip(1).Aggregate(FacetsOf(ScopeOf(library)), Member)
            : [];

    /// <summary>Whether the element exists once the old library is replaced by the new.</summary>
    public bool Survives(IReadOnlyList<Facet> holder, string name) => Texts(holder).Any(text => text.Declares(name));

    /// <summary>
    /// The old names of the library's classes that the new version shows to be the type or a base class. A script does
    /// not vouch for these, since the old version may have been built otherwise.
    /// </summary>
    public IEnumerable<OldFacet> Guesses(IReadOnlyList<Facet> holder) =>
        Texts(holder)
            .Where(text => !text.IsOld)
            .SelectMany(text => rules.OldNamesOf(text.FullName))
            .Where(name => rules.Root.Find(name) is not null)
            .Select(name => new OldFacet(name));

    /// <summary>The guesses, if an element would be lost without them.</summary>
    public IEnumerable<OldFacet> GuessesFor(IReadOnlyList<Facet> holder, string name) =>
        rules.Words.Contains(name) && !Survives(holder, name) ? Guesses(holder) : [];

    // A script may also move the classes of another library into its own.
    private bool IsOldLibrary(string name) => name == step.Library.Name || rules.Root.Children.ContainsKey(name);

    private IEnumerable<ClassScope> Texts(IReadOnlyList<Facet> facets) =>
        facets
            .SelectMany(facet => facet is OldFacet old ? Successor(old) : [facet])
            .OfType<TextFacet>()
            .Select(text => text.Scope);

    private bool Has(IReadOnlyList<Facet> holder, string name)
    {
        bool IsRuled(OldFacet old) => rules.Root.Find([.. old.Name, name]) is not null;

        // Most names start with the library's own, which must not cost the reading of every base class.
        return holder.OfType<TextFacet>().Any(text => text.Scope.Declares(name))
            || (
                name != step.Library.Name
                && (
                    holder.OfType<OldFacet>().Any(IsRuled)
                    || Survives(holder, name)
                    || GuessesFor(holder, name).Any(IsRuled)
                )
            );
    }

    private NameStart? Imported(string name, CompositionSyntax body, ClassScope scope)
    {
        if (Array.Find(body.Imports, import => import.Alias == name) is { } named)
        {
            return new NameStart(Find(named.Name.Parts, isGlobal: true, scope), IsPassed: true, scope)
            {
                Import = named,
            };
        }

        return body
            .Imports.Where(import => import.Alias is null)
            .Select(import => new NameStart(Find(import.Name.Parts, isGlobal: true, scope), IsPassed: false, scope)
            {
                Import = import,
            })
            .FirstOrDefault(package => Has(package.Facets, name));
    }

    private IEnumerable<Facet> Bases(ClassScope scope)
    {
        IEnumerable<Facet> Modified(NameSyntax name, ModificationSyntax? modification) =>
            [.. ModifierFacet.Of(modification, scope), .. Find(name.Parts, name.IsGlobal, scope)];
        return scope.Syntax.Body switch
        {
            ShortClassSyntax alias => Modified(alias.Base, alias.Modification),
            CompositionSyntax body =>
            [
                .. ModifierFacet.Of(body.InheritedModification, scope),
                .. body.ExtendsInherited ? Replaced(scope) : [],
                .. body.Extends.SelectMany(clause => Modified(clause.Base, clause.Modification)),
            ],
            _ => [],
        };
    }

    private IReadOnlyList<Facet> TypeOf(NamedElementSyntax element, ClassScope scope)
    {
        if (element is ClassSyntax inner)
        {
            StoredClass? stored = scope.Stored?.Member(inner.Name);
            return FacetsOf(ReferenceEquals(stored?.Written, inner) ? ScopeOf(stored) : scope.Nested(inner));
        }

        if (!scope.Types.TryGetValue(element.Span.Start, out IReadOnlyList<Facet>? type))
        {
            // A component may wrongly hide the name of its own type.
            scope.Types[element.Span.Start] = [];
            NameSyntax name = ((ComponentSyntax)element).Type;
            type = scope.Types[element.Span.Start] = Find(name.Parts, name.IsGlobal, scope);
        }

        return type;
    }
}
