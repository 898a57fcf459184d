using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Parsing;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Syntax;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Instances;

/// <summary>The values that the caller sets for parameters. Each takes effect, or is an error.</summary>
internal sealed class Overrides(
    IReadOnlyDictionary<string, string> given,
    InstanceTree tree,
    ExpressionTyper expressionTyper,
    IEvaluator evaluator,
    Indexer indexer
)
{
    // With more elements set than this, an array is spelt out.
    private const int MostCases = 24;

    private readonly Dictionary<string, string> texts = Normalise(given);
    private readonly HashSet<string> used = [];
    private bool? hasQuotedNames;

    private HashSet<string> Mentioned => field ??= [.. texts.Keys.SelectMany(name => name.Split('.', '['))];

    private bool HasQuotedNames => hasQuotedNames ??= texts.Keys.Any(name => name.Contains("'"));

    /// <summary>
    /// Whether any override could concern a component or a record around it. This spares the others the making of their
    /// names.
    /// </summary>
    public bool MayConcern(ComponentNode component) =>
        texts.Count > 0
        && (
            HasQuotedNames
            || Mentioned.Contains(component.Name)
            || (component.Parent is { Type.Element: RecordType } record && MayConcern(record))
        );

    /// <summary>An attribute of one scalar, such as <c>x[2].start</c>; null if it is not set.</summary>
    public Expr? Attribute(Slot slot, int offset, string attribute)
    {
        ComponentNode component = slot.Component;
        string? name = MayConcern(component) ? $"{slot.NameOf(offset)}.{attribute}" : null;
        return name is not null && texts.ContainsKey(name) ? Attribute(name, component, attribute) : null;
    }

    /// <summary>
    /// Gives a value or an attribute of an array that is kept whole a case for each element that is set.
    /// </summary>
    /// <param name="attribute">Null for the value.</param>
    /// <param name="declared">For the other elements.</param>
    public Expr? InSet(Slot slot, int offset, string? attribute, Expr? declared)
    {
        var elements = ElementsSet(slot, offset, attribute);
        foreach (var (name, point) in elements.Length <= MostCases ? elements : throw Differs(slot))
        {
            Expr? value = attribute is null
                ? Evaluate(name, slot, slot.Component.Type.WithRank(0)).Scalar
                : Attribute(name, slot.Component, attribute);
            declared = value is null
                ? declared
                : declared?.Pool.If(indexer.IsWithin(IndexBox.At(point), slot.Domain), value, declared)
                    ?? throw Differs(slot);
        }

        return declared;
    }

    /// <summary>The overrides of single elements that a stored one stands for.</summary>
    public (string Name, int[] Point)[] ElementsSet(Slot slot, int offset, string? attribute) =>
        slot.Domain.HasAxes && MayConcern(slot.Component)
            ? ElementNames.Among(
                texts.Keys,
                slot.NameOf(offset) + (attribute is null ? "" : "." + attribute),
                slot.Domain.Box
            )
            : [];

    /// <summary>Only scalars can be set for one element of an array of components that is kept whole.</summary>
    public void CheckFitForSet(Slot slot)
    {
        for (Slot? whole = slot; whole is { Parent.Domain.HasAxes: true }; whole = whole.Parent.Owner)
        {
            if (
                whole.Component is not { IsPrimitive: true, Rank: 0 }
                && ElementNames.Among(texts.Keys, whole.Name, whole.Parent.Domain.Box).Length > 0
            )
            {
                throw Differs(whole);
            }
        }
    }

    public static ElementsDifferException Differs(Slot slot) =>
        new(slot.Domain.Iterators, $"'{slot.Component.Name}' is set for some of its elements");

    /// <summary>Whether one scalar of a parameter is set: by itself, or with its array or its record.</summary>
    public bool Sets(Slot slot, int offset) =>
        MayConcern(slot.Component)
        && (texts.ContainsKey(slot.Name) || texts.ContainsKey(slot.NameOf(offset)) || Covers(slot.Parent.Owner));

    /// <summary>Whether this component, or a record that holds it, is set as a whole.</summary>
    public bool Covers(Slot? slot) =>
        slot is not null
        && slot.Component.Type.Element is RecordType
        && (texts.ContainsKey(slot.Name) || Covers(slot.Parent.Owner));

    public SymbolicValue Whole(Slot slot)
    {
        if (slot.Parent.IsStatic || !texts.ContainsKey(slot.Name))
        {
            return default;
        }

        SymbolicValue value = Evaluate(slot.Name, slot, slot.Component.Type);
        int[] declared = [.. value.Sizes.Select((size, i) => slot.Typed.Size(i) is null ? size : tree.SizeOf(slot, i))];
        return ValueShapes.Agree(declared, value.Sizes)
            ? value
            : throw Invalid(
                slot.Name,
                $"its size is {ValueShapes.Describe(declared)}, but the value's is {ValueShapes.Describe(value.Sizes)}",
                "Give a value of the same size."
            );
    }

    /// <summary>Applies the overrides of single elements, such as <c>x[2]</c>.</summary>
    /// <param name="startOf">Gives the start value of an element, for those that have no other.</param>
    public SymbolicValue WithElements(Slot slot, SymbolicValue value, Func<Slot, int, Expr> startOf)
    {
        string prefix = slot.Name + "[";
        if (
            !slot.Component.IsPrimitive
            || slot.Parent.IsStatic
            || slot.Layout is not null
            || !texts.Keys.Any(name =>
                name.StartsWith(prefix, StringComparison.Ordinal) && name.EndsWith("]", StringComparison.Ordinal)
            )
        )
        {
            return value;
        }

        // A size that is left open is being found from this very value.
        int[] sizes =
        [
            .. Enumerable
                .Range(0, slot.Component.Rank)
                .Select(i => value.IsNone || slot.Typed.Size(i) is not null ? tree.SizeOf(slot, i) : value.Sizes[i]),
        ];
        var sized = new Slot(slot.Typed, slot.Parent) { Sizes = sizes, Count = ValueShapes.Count(sizes) };
        if (!value.IsNone && !ValueShapes.Agree(sizes, value.Sizes))
        {
            return value;
        }

        SymbolicValue ElementAt(int offset)
        {
            string name = sized.NameOf(offset);
            if (texts.ContainsKey(name))
            {
                return Evaluate(name, slot, slot.Component.Type.WithRank(0));
            }

            return value.IsNone ? startOf(sized, offset) : value.Elements[offset];
        }

        return SymbolicValue.Of(sizes, [.. Enumerable.Range(0, sized.Count).Select(ElementAt)]);
    }

    /// <param name="absent">The dynamic components that do not exist now, and may still be set.</param>
    public void CheckAllUsed(List<Slot> absent)
    {
        if (
            texts.Keys.FirstOrDefault(name => !used.Contains(name) && !absent.Exists(slot => WouldSet(name, slot))) is
            { } unused
        )
        {
            IEnumerable<string> parameters = tree
                .Primitives.Where(slot => slot.Component.Variability == Variability.Parameter)
                .Select(slot => slot.Name);
            throw Invalid(
                unused,
                "the model has no such parameter",
                Spelling.Hint(unused, parameters) ?? "Give its full name, as 'eqsim flatten' shows it."
            );
        }
    }

    private static Dictionary<string, string> Normalise(IReadOnlyDictionary<string, string> overrides)
    {
        Dictionary<string, string> normal = [];
        foreach (var (name, text) in overrides)
        {
            normal[name.Contains("'") ? name : name.Replace(" ", "")] = text;
        }

        return normal;
    }

    /// <summary>Whether a name means something that can be set in a dynamic component, once that exists.</summary>
    private static bool WouldSet(string name, Slot absent)
    {
        if (
            !(name + ".").StartsWith(absent.Name + ".", StringComparison.Ordinal)
            && !name.StartsWith(absent.Name + "[", StringComparison.Ordinal)
        )
        {
            return false;
        }

        ComponentNode? component = absent.Component;
        foreach (
            string part in name.Substring(absent.Name.Length).Split('.').Skip(1).Select(part => part.Split('[')[0])
        )
        {
            if (component is { IsPrimitive: true })
            {
                return ModifierRules.AttributesOf(component.Type.Element).Contains(part);
            }

            component = component?.Class.Find(part) as ComponentNode;
        }

        return component is { Variability: Variability.Parameter, IsFinal: false };
    }

    private static EqSimException Invalid(string name, string reason, string? hint) =>
        new(
            new Diagnostic(SemanticCodes.InvalidOverride, $"'{name}' cannot be set: {reason}.", Hint: hint)
            {
                Setting = name,
            }
        );

    private Expr? Attribute(string name, ComponentNode component, string attribute) =>
        !ModifierRules.AttributesOf(component.Type.Element).Contains(attribute) ? null
        : component.IsFinal || component.Class.Attributes.For(attribute).IsFinal
            ? throw Invalid(name, "it is final", "Only what is not final can be set.")
        : Evaluate(name, TypedComponent.AttributeType(component, attribute)).Scalar;

    private SymbolicValue Evaluate(string name, Slot slot, DataType type)
    {
        ComponentNode component = slot.Component;
        string? obstacle =
            component.Variability != Variability.Parameter
                ? $"it is {(component.Variability == Variability.Constant ? "a constant" : "not a parameter")}"
            : component.IsFinal ? "it is final"
            : type.Element is ExternalObjectType ? "it is an external object"
            : component.IsPrimitive
            && slot.Typed.Attributes.GetValueOrDefault("fixed")?.Expression is NumberLiteral { Value: 0 }
                ? "it has fixed=false"
            : null;
        return obstacle is null
            ? Evaluate(name, type)
            : throw Invalid(name, obstacle, "Only parameters that are not final can be set.");
    }

    private SymbolicValue Evaluate(string name, DataType type)
    {
        used.Add(name);
        try
        {
            TypedExpression value = VariabilityRules.RequireParameter(Parse(name, type), "The value");
            return evaluator.Evaluate(value, new Activation(tree.Top));
        }
        catch (EqSimException failure)
        {
            throw Invalid(
                name,
                $"in the value {texts[name]}: {failure.Error.Message.TrimEnd('.')}",
                failure.Error.Hint
            );
        }
    }

    /// <summary>
    /// A shell takes quotes away, so a string may come bare; and a literal may come without its type's name.
    /// </summary>
    private TypedExpression Parse(string name, DataType type)
    {
        string text = texts[name];
        if (type is { Element: EnumerationType enumeration, Rank: 0 } && enumeration.Literals.Contains(text))
        {
            return new NumberLiteral(
                enumeration.Literals.TakeWhile(literal => literal != text).Count() + 1,
                type,
                default
            );
        }

        text =
            type == DataType.String && !text.StartsWith("\"", StringComparison.Ordinal)
                ? ExprPrinter.Quote(text)
                : text;
        ExpressionSyntax syntax = SourceParser.ParseExpression(new SourceFile(name, text));
        return expressionTyper.Type(syntax, new TypingScope(tree.Top.Class), type, "The value");
    }
}
