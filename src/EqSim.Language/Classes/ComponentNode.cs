using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>A dimension as written, and where its names are looked up.</summary>
internal readonly record struct DimensionSyntax(ExpressionSyntax Size, ClassNode Scope);

/// <summary>
/// A component at one place in the hierarchy. All members of an array share one node, and so share the work of lookup
/// and typing.
/// </summary>
internal sealed class ComponentNode(ComponentSyntax original, ClassNode holder)
    : Member(original, holder, holder.Global)
{
    private const int DeepestNesting = 200;
    private Traits? traits;

    /// <summary>The whole class that it is an element of, after inheritance.</summary>
    public ClassNode Owner { get; } = holder.Root;

    /// <summary>Its place among the owner's components.</summary>
    public int Index { get; set; } = -1;

    /// <summary>Keeps a component that is inherited twice from being listed twice.</summary>
    public ClassContents? LastPlacedIn { get; set; }

    /// <summary>Set by the instance tree, of which a global scope has one at most.</summary>
    public Instances.TypedComponent? Typed { get; set; }

    public ComponentNode? Parent => Owner.Component;

    public int Depth { get; } = (holder.Root.Component?.Depth ?? 0) + 1;

    /// <summary>Of a component that nobody declared, such as a missing inner: its class.</summary>
    public ClassNode? GivenClass { get; init; }

    /// <summary>
    /// A generated variable that the run fills in, such as a value of a <c>create</c>, or a part of a message.
    /// </summary>
    public bool IsSetByRun { get; init; } = holder.Root.Component is { IsSetByRun: true };

    public bool IsPort => Original.Has(Prefixes.Message);

    /// <summary>Of an input port: the messages of the present round, as a population that nobody declared.</summary>
    public ComponentNode Inbox =>
        field ??= new ComponentNode(
            new ComponentSyntax(Name, Syntax.Type, Span)
            {
                Prefixes = Prefixes.Dynamic | Prefixes.Parameter,
                Dimensions = [new ColonSyntax(Span)],
            },
            Holder!
        )
        {
            GivenClass = DeclaredClass,
            IsSetByRun = true,
        };

    public bool IsInbox => IsSetByRun && IsPopulation;

    /// <summary>A population, or a component that exists while its condition holds.</summary>
    public bool IsDynamic => Original.Has(Prefixes.Dynamic);

    public bool IsPopulation => IsDynamic && ((ComponentSyntax)Original).Dimensions is [ColonSyntax];

    /// <summary>Part of a member of a population.</summary>
    public bool IsInMember { get; } = holder.Root.Component is { IsPopulation: true } or { IsInMember: true };

    public ComponentSyntax Syntax => (ComponentSyntax)Declaration.Syntax;

    public ExpressionSyntax? Condition => ((ComponentSyntax)Original).Condition;

    public Modifier Modifier => field ??= Merge(IsInbox ? [] : Outside.Layers);

    /// <summary>The class that the declaration names.</summary>
    public ClassNode DeclaredClass => field ??= GivenClass ?? Lookup.Class(Syntax.Type, Declaration.Scope!);

    /// <summary>The declared class under this component's modifiers.</summary>
    public ClassNode Class => field ??= Instantiate();

    /// <summary>
    /// Whether its class is a simple type to which it gives no attributes. All such components share the type's one
    /// node.
    /// </summary>
    public bool SharesClass => !Modifier.ModifiesElements && DeclaredClass.IsSimpleType;

    /// <summary>Its own, then those of its class.</summary>
    public IReadOnlyList<DimensionSyntax> Dimensions => field ??= FindDimensions();

    public int Rank => Dimensions.Count;

    public DataType Type => new(Class.ElementType, Rank);

    public bool IsPrimitive => Class.Primitive is not null;

    public bool IsConnector => Class.IsConnector;

    /// <summary>As declared here or on an enclosing component. Continuous if neither says.</summary>
    public Variability Variability => Effective.Variability;

    /// <summary>Input, Output or None.</summary>
    public Prefixes Direction => Effective.Direction;

    /// <summary>Flow, Stream or None.</summary>
    public Prefixes FlowKind => Effective.FlowKind;

    public bool IsFinal => Effective.IsFinal;

    /// <summary>Protected, or part of a component that is.</summary>
    public bool IsHidden => Effective.IsHidden;

    public bool IsInConnector => Effective.IsInConnector;

    /// <summary>Whether it is a member of an expandable connector, or a part of one.</summary>
    public bool IsInExpandable => Owner.IsExpandable || Parent?.IsInExpandable == true;

    /// <summary>
    /// Of a parameter: the Evaluate annotation of the outermost component around it that has one, or else its own or
    /// its class's.
    /// </summary>
    public bool? Evaluate =>
        Variability != Variability.Parameter ? null
        : IsSetByRun ? false
        : Effective.Evaluate;

    /// <summary>
    /// Whether results leave it out unless asked for it: by HideResult, or else because it is protected.
    /// </summary>
    public bool HidesResult => Effective.HidesResult;

    public string Description =>
        field ??= Modifier.Description ?? FirstDeclared(syntax => syntax.Description != "")?.Description ?? "";

    public string FullName => Parent is null ? Name : $"{Parent.FullName}.{Name}";

    private Traits Effective => traits ??= FindTraits();

    /// <summary>As declared or as its class says, whatever encloses it.</summary>
    public Prefixes OwnDirection() =>
        Inherited(Prefixes.Input | Prefixes.Output) is not Prefixes.None and var written ? written : Class.Direction;

    /// <summary>
    /// The value of an entry of its annotation. A redeclaration that lacks the entry keeps the earlier one.
    /// </summary>
    public ExpressionSyntax? Annotation(string name) =>
        IsRedeclared ? AnnotationOfAny(name) : Original.Annotation?.Find(name)?.Value;

    public override string ToString() => FullName;

    private ExpressionSyntax? AnnotationOfAny(string name) =>
        Declarations
            .Select(declared => declared.Syntax.Annotation?.Find(name))
            .FirstOrDefault(entry => entry is not null)
            ?.Value;

    private bool? Flag(string name) => (Annotation(name) as BooleanSyntax)?.Value;

    private ClassNode Instantiate()
    {
        if (Depth > DeepestNesting)
        {
            throw new EqSimException(
                SemanticCodes.Cycle,
                $"Component '{Name}' contains itself, level after level.",
                Span,
                "A class can hold a component of its own class only under a condition that ends the recursion."
            );
        }

        RedeclarationRules.CheckAllowed(this);
        ClassNode instantiated = SharesClass ? DeclaredClass : DeclaredClass.ForComponent(this);
        RedeclarationRules.CheckConstraints(this, DeclaredClass);
        return instantiated;
    }

    private NamedElementSyntax? FirstDeclared(Func<NamedElementSyntax, bool> test) =>
        IsRedeclared ? Declarations.Select(declared => declared.Syntax).FirstOrDefault(test)
        : test(Original) ? Original
        : null;

    private IReadOnlyList<DimensionSyntax> FindDimensions()
    {
        if (FirstDeclared(syntax => ((ComponentSyntax)syntax).Dimensions.Count > 0) is null)
        {
            return Class.Dimensions;
        }

        return Sized(Declarations.First(declared => ((ComponentSyntax)declared.Syntax).Dimensions.Count > 0));

        List<DimensionSyntax> Sized(Declared sized) =>
            [
                .. ((ComponentSyntax)sized.Syntax).Dimensions.Select(size => new DimensionSyntax(size, sized.Scope!)),
                .. Class.Dimensions,
            ];
    }

    private Traits FindTraits()
    {
        Variability own = Inherited(Prefixes.Constant | Prefixes.Parameter | Prefixes.Discrete) switch
        {
            Prefixes.Constant => Variability.Constant,
            Prefixes.Parameter => Variability.Parameter,
            Prefixes.Discrete => Variability.Discrete,
            _ => Class.Primitive is ExternalObjectType || (IsPopulation && Class.IsRecord)
                ? Variability.Parameter
                : Variability.Continuous,
        };
        Prefixes direction = OwnDirection();
        Prefixes flowKind = Inherited(Prefixes.Flow | Prefixes.Stream);
        Variability variability = Parent is not null && Parent.Variability < own ? Parent.Variability : own;
        bool? evaluate = Parent?.Effective.Evaluate
            ?? Flag("Evaluate")
            ?? (variability == Variability.Parameter ? Class.Flag("Evaluate") : null);
        bool? hideResult = Parent?.Effective.AsksToHide == true ? true : Flag("HideResult") ?? Class.Flag("HideResult");
        return new Traits(
            variability,
            direction == Prefixes.None ? Parent?.Direction ?? Prefixes.None : direction,
            flowKind == Prefixes.None ? Parent?.FlowKind ?? Prefixes.None : flowKind,
            !IsSetByRun && (Modifier.IsFinal || Parent?.IsFinal == true),
            IsProtected || Parent?.IsHidden == true,
            IsConnector || Parent?.IsInConnector == true,
            evaluate,
            AsksToHide: hideResult == true,
            HidesResult: hideResult ?? (IsProtected || Parent?.HidesResult == true)
        );
    }

    private readonly record struct Traits(
        Variability Variability,
        Prefixes Direction,
        Prefixes FlowKind,
        bool IsFinal,
        bool IsHidden,
        bool IsInConnector,
        bool? Evaluate,
        bool AsksToHide,
        bool HidesResult
    );
}
