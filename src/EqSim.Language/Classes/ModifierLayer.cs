using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

internal enum LayerSource
{
    /// <summary>Written on a component, and so from outside its class.</summary>
    Component,

    /// <summary>Written on an extends-clause.</summary>
    Extends,

    /// <summary>Written on a short class definition, whose dimensions its values may be split over.</summary>
    Class,
}

/// <summary>
/// What one place in the source says about one element, with dotted names gathered under their first part.
/// </summary>
internal sealed class ModifierLayer(ClassNode scope, SourceSpan span, LayerSource source)
{
    private static readonly Dictionary<string, ModifierLayer> None = [];
    private Dictionary<string, ModifierLayer>? children;

    /// <summary>Where its names are looked up.</summary>
    public ClassNode Scope { get; } = scope;

    public SourceSpan Span { get; private set; } = span;

    public LayerSource Source { get; } = source;

    public ExpressionSyntax? Value { get; private set; }

    public bool RemovesValue { get; private set; }

    /// <summary>Stands for the value given to the whole record that this element is a field of.</summary>
    public bool TakesFromParent { get; private init; }

    public NamedElementSyntax? Redeclared { get; private set; }

    /// <summary>A redeclaration written as an element of a class, not as a modifier.</summary>
    public bool IsElement { get; private init; }

    public bool IsFinal { get; private set; }

    /// <summary>Over how many enclosing components its value is split (section 7.2.5).</summary>
    public int SplitLevels { get; private set; }

    /// <summary>Under <c>each a.b</c>, which does not say which of the arrays it means.</summary>
    public bool SplitIsOptional { get; private set; }

    public string Description { get; private set; } = "";

    public IReadOnlyDictionary<string, ModifierLayer> Children => children ?? None;

    public bool HasChildren => children?.Count > 0;

    public bool SetsValue => Value is not null || RemovesValue || TakesFromParent;

    public static ModifierLayer Of(
        ModificationSyntax? modification,
        ClassNode scope,
        SourceSpan span,
        LayerSource source
    )
    {
        var layer = new ModifierLayer(scope, span, source) { SplitLevels = source == LayerSource.Component ? 0 : -1 };
        layer.Add(modification);
        return layer;
    }

    /// <summary>The modification that is part of a declaration.</summary>
    public static ModifierLayer Declared(NamedElementSyntax element, ClassNode scope)
    {
        ModifierLayer layer = Of(
            ModificationOf(element),
            scope,
            element.Span,
            element is ComponentSyntax ? LayerSource.Component : LayerSource.Class
        );
        layer.IsFinal = element.Has(Prefixes.Final);
        return layer;
    }

    /// <summary>Redeclaring elements, as a modifier for the base classes.</summary>
    public static ModifierLayer Redeclaring(IEnumerable<NamedElementSyntax> elements, ClassNode scope)
    {
        var layer = new ModifierLayer(scope, scope.Syntax.Span, LayerSource.Extends) { children = [] };
        foreach (NamedElementSyntax element in elements)
        {
            bool isComponent = element is ComponentSyntax;
            var child = new ModifierLayer(scope, element.Span, isComponent ? LayerSource.Component : LayerSource.Class)
            {
                IsElement = true,
                SplitLevels = isComponent ? 0 : -1,
            };
            child.Redeclare(element, isFinal: false);
            layer.children[element.Name] = child;
        }

        return layer;
    }

    public ModifierLayer? Find(string name) =>
        children is not null && children.TryGetValue(name, out ModifierLayer? child) ? child : null;

    /// <summary>Those of its children that the list lacks.</summary>
    public void AddNamesTo(List<string> names)
    {
        foreach (KeyValuePair<string, ModifierLayer> child in children ?? None)
        {
            if (!names.Contains(child.Key))
            {
                names.Add(child.Key);
            }
        }
    }

    public ModifierLayer ForField() => new(Scope, Span, Source) { TakesFromParent = true };

    private static ModificationSyntax? ModificationOf(NamedElementSyntax element) =>
        element is ComponentSyntax component
            ? component.Modification
            : (((ClassSyntax)element).Body as ShortClassSyntax)?.Modification;

    private static EqSimException Twice(string name, SourceSpan span) =>
        new(SemanticCodes.Duplicate, $"'{name}' is modified twice in one modification.", span, "Keep one of the two.");

    private void Add(ModificationSyntax? modification)
    {
        if (modification is null)
        {
            return;
        }

        if (modification.Value is not null || modification.RemovesValue)
        {
            Value = modification.Value;
            RemovesValue = modification.RemovesValue;
        }

        for (int i = 0; i < modification.Arguments.Count; i++)
        {
            ArgumentSyntax argument = modification.Arguments[i];
            if (argument is ElementModificationSyntax element)
            {
                Add(element);
            }
            else if (argument is RedeclarationSyntax redeclaration)
            {
                ModifierLayer child = Child(redeclaration.Element.Name, argument.Span, argument.IsEach);
                if (
                    child.Redeclared is not null
                    || (child.SetsValue && ModificationOf(redeclaration.Element)?.Value is not null)
                )
                {
                    throw Twice(redeclaration.Element.Name, argument.Span);
                }

                child.Redeclare(redeclaration.Element, argument.IsFinal);
            }
        }
    }

    private void Add(ElementModificationSyntax element)
    {
        ModifierLayer target = this;
        for (int i = 0; i < element.Name.Parts.Count; i++)
        {
            target = target.Child(element.Name.Parts[i], element.Span, element.IsEach && i == 0);
            target.SplitIsOptional |= element.IsEach && i > 0;
        }

        if (element.Modification is { Value: not null } or { RemovesValue: true })
        {
            target.Span = target.SetsValue ? throw Twice(element.Name.ToString(), element.Span) : element.Span;
        }

        target.IsFinal |= element.IsFinal;
        target.Description = element.Description;
        target.Add(element.Modification);
    }

    private void Redeclare(NamedElementSyntax element, bool isFinal)
    {
        Redeclared = element;
        IsFinal |= isFinal || element.Has(Prefixes.Final);
        SplitIsOptional = true;
        Add(ModificationOf(element));
    }

    private ModifierLayer Child(string name, SourceSpan place, bool isEach)
    {
        children ??= [];
        int levels = isEach ? 0 : SplitLevels + 1;
        if (children.TryGetValue(name, out ModifierLayer? child))
        {
            child.SplitIsOptional |= child.SplitLevels != levels;
            child.SplitLevels = Math.Max(child.SplitLevels, levels);
            return child;
        }

        // Below the first level, even an extends-clause reaches into a component from outside.
        LayerSource source = Source == LayerSource.Extends && SplitLevels >= 0 ? LayerSource.Component : Source;
        var created = new ModifierLayer(Scope, place, source)
        {
            SplitLevels = levels,
            SplitIsOptional = SplitIsOptional,
        };
        children[name] = created;
        return created;
    }
}
