using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Instances;

/// <summary>
/// Evaluates the values and attributes of components, and spreads a value over the arrays that it modifies (section
/// 7.2.5).
/// </summary>
internal sealed class Bindings(
    ExprPool pool,
    InstanceTree tree,
    Overrides overrides,
    Populations populations,
    IEvaluator evaluator,
    WholeArrays wholeArrays,
    DiagnosticBag diagnostics
)
{
    public static CircularValueException Cyclic(string what, Slot slot) =>
        new(
            $"The {what} of '{slot.Name}' depends on itself.",
            slot.Component.Span,
            "Break the circle by giving one of its members a plain value."
        );

    public static EqSimException NoValue(Slot slot, SourceSpan span) =>
        new(
            SemanticCodes.MissingValue,
            $"The constant '{slot.Name}' has no value.",
            span,
            "Give it one in its declaration or with a modifier."
        );

    /// <summary>The value of the whole component; none if it has no binding.</summary>
    public SymbolicValue ValueOf(Slot slot)
    {
        SymbolicValue value = Unchecked(slot);
        return value.IsNone || slot.Count == Slot.Unknown || ValueShapes.Agree(slot.Sizes, value.Sizes)
            ? value
            : throw ValueShapes.Mismatch($"'{slot.Name}' and its value", slot.Sizes, value.Sizes, SpanOf(slot));
    }

    public static SourceSpan SpanOf(Slot slot) =>
        slot.Typed.Binding?.Expression?.Span ?? slot.Component.Modifier.ValueLayer?.Span ?? slot.Component.Span;

    public int SizeFromValue(Slot slot, int dimension)
    {
        if (slot.Typed.Binding is { Expression: { } expression } binding && MixesStreams(expression))
        {
            var frame = new Activation(tree.InstanceOf(binding.Scope, slot.Parent, expression.Span))
            {
                IsForSizes = true,
            };
            return evaluator.Evaluate(expression, frame).Sizes[binding.SplitRank + dimension];
        }

        if (Unchecked(slot) is { IsNone: false } value)
        {
            return value.Sizes[dimension];
        }

        int rank = slot.Component.Rank;
        return
            slot.Component.IsPrimitive
            && slot.Typed.Attributes.TryGetValue("start", out Binding? start)
            && start.SplitRank >= rank
            ? Evaluate(start, slot, hasEvents: false).Sizes[start.SplitRank - rank + dimension]
            : throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"The size of '{slot.Name}' is unknown.",
                slot.Component.Span,
                "Give it a value, or a size in place of ':'."
            );
    }

    /// <summary>Null if it is not given.</summary>
    public Expr? Attribute(Slot slot, int offset, string name) =>
        overrides.InSet(
            slot,
            offset,
            name,
            overrides.Attribute(slot, offset, name)
                ?? GivenAttribute(slot, offset, name)
                ?? DeclaredAttribute(slot, offset, name)
        );

    /// <summary>The part of a component's value that belongs to one of its stored elements.</summary>
    public SymbolicValue ElementOf(SymbolicValue value, Slot slot, int offset) =>
        slot.Layout is { } layout
            ? wholeArrays.At(value, layout.SubscriptsAt(offset))
            : value.Array?.Elements[offset] ?? value;

    public Expr Start(Slot slot, int offset) =>
        Attribute(slot, offset, "start")
        ?? FlatVariable.FallbackStart(
            pool,
            slot.Component.Type.Element.Scalar,
            Attribute(slot, offset, "min"),
            Attribute(slot, offset, "max")
        );

    /// <summary>Section 8.6: a fixed parameter without a value takes its start value.</summary>
    public Expr OfParameter(Slot slot, int offset) =>
        overrides.InSet(slot, offset, attribute: null, OfAllElements(slot, offset))!;

    // Their values are known only once all is connected, which needs the sizes.
    private static bool MixesStreams(TypedExpression expression) =>
        TreeWalker
            .Descendants(expression)
            .Any(node => node is ModelOperation { Operator: ModelOperator.InStream or ModelOperator.ActualStream });

    private Expr OfAllElements(Slot slot, int offset)
    {
        SymbolicValue value = ValueOf(slot);
        if (!value.IsNone)
        {
            return ElementOf(value, slot, offset).Scalar;
        }

        if (slot.Component.IsSetByRun && slot.Component.Variability == Variability.Parameter)
        {
            return slot.Component.Type.Element == PrimitiveType.String ? pool.Text("") : pool.Zero;
        }

        if (slot.Component.Type.Element is ExternalObjectType)
        {
            throw new EqSimException(
                SemanticCodes.MissingValue,
                $"The external object '{slot.Name}' is never constructed.",
                slot.Component.Span,
                "Give it a call of its class as its value."
            );
        }

        // Setting one element gives the whole array a value.
        if (slot.Layout is not null && overrides.ElementsSet(slot, offset, attribute: null).Length > 0)
        {
            return Start(slot, offset);
        }

        diagnostics.Warn(
            SemanticCodes.ParameterWithoutValue,
            $"Parameter '{slot.Component.FullName}' has no value, so its start value is used.",
            slot.Parent.OriginOf(slot.Component.Span),
            "Give it a value with a modifier.",
            slot.Component.FullName
        );
        return Start(slot, offset);
    }

    private SymbolicValue Part(SymbolicValue value, Binding binding, Slot? slot, int offset) =>
        Part(value, binding.SplitRank, binding.Expression!.Span, slot, offset);

    /// <summary>
    /// Takes the element that belongs to a place, by the last indices on the way to it. All members of a population get
    /// the same.
    /// </summary>
    private SymbolicValue Part(SymbolicValue value, int splitRank, SourceSpan span, Slot? slot, int offset)
    {
        Expr[]? subscripts = value.Layout is not null || slot?.Domain.HasAxes == true ? new Expr[splitRank] : null;
        int position = 0;
        int stride = 1;
        for (int dimension = splitRank - 1; dimension >= 0; offset = slot.Parent.Offset, slot = slot.Parent.Owner)
        {
            if (slot is null)
            {
                throw new EqSimException(
                    SemanticCodes.UnsupportedConstruct,
                    "Splitting a class's modifier over an array is not supported yet.",
                    span,
                    "Use 'each'."
                );
            }

            int last = slot.Component.IsPopulation ? -1 : slot.Sizes.Length - 1;
            for (int i = last; i >= 0 && dimension >= 0; i--, dimension--)
            {
                int size = slot.Sizes[i];
                if (value.Sizes[dimension] != size)
                {
                    throw ValueShapes.Mismatch($"'{slot.Name}' and this modifier", slot.Sizes, value.Sizes, span);
                }

                if (slot.Layout?.IsAxis(i) == true)
                {
                    subscripts![dimension] = slot.Layout.SubscriptsAt(0)[i];
                    continue;
                }

                subscripts?[dimension] = pool.Constant((offset % size) + 1);
                position += stride * (offset % size);
                offset /= size;
                stride *= size;
            }
        }

        return subscripts is null ? ValueShapes.Slice(value, splitRank, position) : wholeArrays.At(value, subscripts);
    }

    private SymbolicValue Unchecked(Slot slot)
    {
        if (slot.Binding != Progress.Done)
        {
            slot.Binding = slot.Binding == Progress.NotStarted ? Progress.Running : throw Cyclic("value", slot);
            try
            {
                slot.Value = overrides.MayConcern(slot.Component) ? Overridden(slot) : Declared(slot);
                slot.Binding = Progress.Done;
            }
            finally
            {
                slot.Binding = slot.Binding == Progress.Done ? Progress.Done : Progress.NotStarted;
            }
        }

        return slot.Value;
    }

    private SymbolicValue Overridden(Slot slot)
    {
        overrides.CheckFitForSet(slot);
        SymbolicValue whole = overrides.Whole(slot);
        return overrides.WithElements(
            slot,
            !whole.IsNone ? whole
                : overrides.Covers(slot.Parent.Owner) && !slot.Component.Modifier.IsFinal ? FieldOfParent(slot)
                : Declared(slot),
            Start
        );
    }

    private Expr? GivenAttribute(Slot slot, int offset, string name)
    {
        var (given, isOptional) = populations.Given(slot, name);
        Expr? value = given.IsNone ? null : Part(given, given.Sizes.Length, slot.Component.Span, slot, offset).Scalar;
        Expr? declared = !isOptional
            ? null
            : DeclaredAttribute(slot, offset, name)
                ?? (name == "start" && slot.Component.Type.IsNumeric ? pool.Zero : null);
        return isOptional
            ? populations.OrDeclared(value!, declared is null ? default(SymbolicValue) : declared, slot).Scalar
            : value;
    }

    private Expr? DeclaredAttribute(Slot slot, int offset, string name) =>
        slot.Typed.Attributes.TryGetValue(name, out Binding? binding)
            ? Part(Evaluate(binding, slot, hasEvents: false), binding, slot, offset).Scalar
            : null;

    private SymbolicValue Declared(Slot slot)
    {
        var (given, isOptional) = populations.Given(slot, null);
        if (given.IsNone)
        {
            return Written(slot);
        }

        given = Part(
            given,
            given.Sizes.Length - slot.Component.Rank,
            slot.Component.Span,
            slot.Parent.Owner,
            slot.Parent.Offset
        );
        return isOptional ? populations.OrDeclared(given, Written(slot), slot) : given;
    }

    private SymbolicValue Written(Slot slot) =>
        slot.Typed.Binding switch
        {
            _ when slot.Component is { IsSetByRun: true, Variability: > Variability.Constant } => default,
            null => default,
            { Expression: null } => FieldOfParent(slot),
            var binding => Part(
                Evaluate(binding, slot, slot.Component.Variability > Variability.Parameter),
                binding,
                slot.Parent.Owner,
                slot.Parent.Offset
            ),
        };

    private SymbolicValue FieldOfParent(Slot slot)
    {
        Slot records = slot.Parent.Owner!;
        return ElementOf(ValueOf(records), records, slot.Parent.Offset).Fields![slot.Component.Index];
    }

    private SymbolicValue Evaluate(Binding binding, Slot slot, bool hasEvents)
    {
        TypedExpression expression = binding.Expression!;
        Instance scope = expression is NumberLiteral or StringLiteral
            ? tree.Top
            : tree.InstanceOf(binding.Scope, slot.Parent, expression.Span);
        if (binding.Latest.Scope != scope)
        {
            binding.Latest = (scope, evaluator.Evaluate(expression, new Activation(scope) { HasEvents = hasEvents }));
        }

        return binding.Latest.Value;
    }
}
