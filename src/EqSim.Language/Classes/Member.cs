using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>A declaration, and the class whose text holds it.</summary>
internal readonly record struct Declared(NamedElementSyntax Syntax, ClassNode? Scope);

/// <summary>A named element of a class, under the modifiers and redeclarations that reach it.</summary>
internal abstract class Member(NamedElementSyntax original, ClassNode? holder, GlobalScope global)
{
    private bool? isRedeclared;

    public string Name => Original.Name;

    public NamedElementSyntax Original { get; } = original;

    /// <summary>The class whose text holds the original declaration; null at the top level.</summary>
    public ClassNode? Holder { get; } = holder;

    public GlobalScope Global { get; } = global;

    public bool IsProtected { get; set; } = original.IsProtected;

    /// <summary>Of an element that is inherited twice: the copy that is kept.</summary>
    public Member? KeptCopy { get; set; }

    /// <summary>Of the copy that is kept: the others.</summary>
    public IReadOnlyList<Member> Copies { get; set; } = [];

    /// <summary>Removed by <c>break</c> in an extends-clause.</summary>
    public bool IsDeselected { get; set; }

    /// <summary>The modifiers from outside the declaration.</summary>
    public Modifier Outside => field ??= Holder?.Modifier.For(Name, Original is ComponentSyntax) ?? Modifier.Empty;

    /// <summary>The one that counts comes first, and the original last.</summary>
    public IReadOnlyList<Declared> Declarations =>
        field ??= [
            .. Outside
                .Layers.Where(layer => layer.Redeclared is not null)
                .Select(layer => new Declared(layer.Redeclared!, layer.Scope)),
            new Declared(Original, Holder),
        ];

    /// <summary>Most members are not, and are spared the list of their declarations.</summary>
    public bool IsRedeclared => isRedeclared ??= Outside.Redeclares;

    /// <summary>The declaration that counts.</summary>
    public Declared Declaration => IsRedeclared ? Declarations[0] : new Declared(Original, Holder);

    public SourceSpan Span => Declaration.Syntax.Span;

    public bool IsInner => (Scoping & Prefixes.Inner) != 0;

    public bool IsOuter => (Scoping & Prefixes.Outer) != 0;

    /// <summary>What the name stands for: the matching inner element if this is an outer one.</summary>
    public Member Target => field ??= IsOuter ? InnerOuter.FindInner(this) : this;

    private Prefixes Scoping => Inherited(Prefixes.Inner | Prefixes.Outer);

    /// <summary>A redeclaration that has none of a group of prefixes keeps the earlier ones (section 7.3).</summary>
    public Prefixes Inherited(Prefixes group)
    {
        for (int i = 0; IsRedeclared && i < Declarations.Count; i++)
        {
            if ((Declarations[i].Syntax.Prefixes & group) is not Prefixes.None and var found)
            {
                return found;
            }
        }

        return Original.Prefixes & group;
    }

    /// <summary>
    /// The modifiers that survive the redeclarations among <paramref name="outside"/> (section 7.3.2).
    /// </summary>
    protected Modifier Merge(IReadOnlyList<ModifierLayer> outside)
    {
        if (Holder is null)
        {
            return new Modifier(
                Original is ClassSyntax { Body: ShortClassSyntax } ? [ModifierLayer.Declared(Original, Global.Top)] : []
            );
        }

        if (
            outside.Count == 0
            && Original is ComponentSyntax { Modification: null, Constraint: null }
            && !Original.Has(Prefixes.Final)
        )
        {
            return Modifier.Empty;
        }

        List<ModifierLayer> layers = new(outside.Count + 1);
        bool isReplaced = false;
        foreach (ModifierLayer layer in outside)
        {
            if (layer.Redeclared is null || !isReplaced)
            {
                layers.Add(layer);
            }

            isReplaced |= layer.Redeclared is not null;
            AddConstraint(layers, layer.Redeclared, layer.Scope);
        }

        if (!isReplaced || Original.Constraint is null)
        {
            layers.Add(ModifierLayer.Declared(Original, Holder));
        }

        AddConstraint(layers, Original, Holder);
        var merged = new Modifier([.. layers]);
        merged.CheckFinal(Name, Repetitions.SameWords);
        return merged;
    }

    private static void AddConstraint(List<ModifierLayer> layers, NamedElementSyntax? element, ClassNode scope)
    {
        if (element?.Constraint is { Modification: { } modification })
        {
            layers.Add(
                ModifierLayer.Of(
                    modification,
                    scope,
                    modification.Span,
                    element is ComponentSyntax ? LayerSource.Component : LayerSource.Class
                )
            );
        }
    }
}
