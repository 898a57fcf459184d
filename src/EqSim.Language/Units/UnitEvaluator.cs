using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Units;

/// <summary>How far a unit is to be trusted.</summary>
internal enum Evidence
{
    /// <summary>That of time or of a sine: it counts as a factor, and by itself fits anything.</summary>
    Implied,
    Declared,
    Inferred,
}

/// <summary>The unit of an expression. One that has none, and so fits anything, is null.</summary>
internal sealed record Measure(Unit Unit, Evidence Evidence);

/// <summary>Finds the units of expressions, and reports the parts that do not fit each other.</summary>
internal sealed class UnitEvaluator(Dictionary<ComponentNode, Measure> known, Action<string, SourceSpan> report)
{
    private static readonly Measure Time = new(Unit.Parse("s")!, Evidence.Implied);
    private static readonly Measure Ratio = new(Unit.One, Evidence.Implied);

    // Nodes are shared, so that without this a tree could take exponential time.
    private readonly Dictionary<TypedExpression, Measure?> measures = new(Identity<TypedExpression>.Comparer);

    public static string Describe(string text, Measure measure) =>
        $"'{Shortened(text)}' {(measure.Evidence == Evidence.Inferred ? "is inferred to have" : "has")} the unit \"{measure.Unit}\"";

    public Measure? Of(TypedExpression node)
    {
        if (!measures.TryGetValue(node, out Measure? measure))
        {
            measure = Find(node);
            measures[node] = measure;
        }

        return measure;
    }

    /// <summary>The unit of two expressions that must have the same.</summary>
    public Measure? Common(TypedExpression left, TypedExpression right, SourceSpan span) =>
        Common(left.Span.Text, Of(left), right, span);

    public Measure? Common(string leftText, Measure? first, TypedExpression right, SourceSpan span)
    {
        Measure? second = Of(right);
        if (first is null or { Evidence: Evidence.Implied } || second is null or { Evidence: Evidence.Implied })
        {
            return first?.Evidence > Evidence.Implied ? first
                : second?.Evidence > Evidence.Implied ? second
                : first ?? second;
        }

        if (first.Unit.HasStepOf(second.Unit))
        {
            return first;
        }

        report($"{Describe(leftText, first)}, but {Describe(right.Span.Text, second)}.", span);
        return null;
    }

    private static string Shortened(string text)
    {
        string line = string.Join(" ", text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return line.Length > 80 ? line.Remove(77) + "..." : line;
    }

    private static Measure? Product(Measure? left, Measure? right, double exponent) =>
        left is null || right is null || IsGainOf(left, right) || IsGainOf(right, left)
            ? null
            : new Measure(
                left.Unit.Times(right.Unit, exponent),
                left.Evidence > right.Evidence ? left.Evidence : right.Evidence
            );

    // Blocks for signals of any unit often declare their gains as "1".
    private static bool IsGainOf(Measure factor, Measure signal) =>
        signal.Evidence == Evidence.Inferred && factor.Evidence == Evidence.Declared && factor.Unit.HasStepOf(Unit.One);

    private static Measure? Power(Measure? measure, double exponent) =>
        measure is null ? null : measure with { Unit = Unit.One.Times(measure.Unit, exponent) };

    private Measure? Find(TypedExpression node)
    {
        foreach (TypedExpression child in TreeWalker.Children(node))
        {
            Of(child);
        }

        return node switch
        {
            ComponentReference { Tail.Count: 0 } reference => known.GetValueOrDefault(reference.Last),
            OperationExpression operation => OfOperation(operation),
            ConditionalExpression choice when VariabilityRules.Of(choice.Condition) > Variability.Parameter => Common(
                choice.Then,
                choice.Else,
                node.Span
            ),
            ConditionalExpression choice => Uniform([choice.Then, choice.Else]),
            ArrayExpression array => Uniform(array.Elements),
            IndexExpression index => Of(index.Operand),
            ReductionExpression { Reduction: not Reduction.Product } reduction => Of(reduction.Body),
            BuiltinExpression
            {
                Builtin: Builtin.MatrixProduct or Builtin.Cross or Builtin.OuterProduct,
                Arguments: [var left, var right]
            } => Product(Of(left), Of(right), 1),
            BuiltinExpression { Builtin: Builtin.Mod or Builtin.Rem, Arguments: [var left, var right] } => Common(
                left,
                right,
                node.Span
            ),
            BuiltinExpression
            {
                Builtin: Builtin.Sum or Builtin.Min or Builtin.Max or Builtin.Fill or Builtin.Transpose or Builtin.Skew
            } builtin => Of(builtin.Arguments[0]),
            ModelOperation { Operator: ModelOperator.Time } => Time,
            ModelOperation { Operator: ModelOperator.Der } derivative => Product(Of(derivative.Arguments[0]), Time, -1),
            ModelOperation
            {
                Operator: ModelOperator.Pre
                    or ModelOperator.NoEvent
                    or ModelOperator.Delay
                    or ModelOperator.Homotopy
                    or ModelOperator.InStream
                    or ModelOperator.ActualStream,
            } operation => Of(operation.Arguments[0]),
            _ => null,
        };
    }

    private Measure? Uniform(IReadOnlyList<TypedExpression> parts) =>
        Of(parts[0]) is { } first && parts.All(part => Of(part)?.Unit.HasStepOf(first.Unit) == true) ? first : null;

    private Measure? OfOperation(OperationExpression operation)
    {
        TypedExpression first = operation.Operands[0];
        TypedExpression last = operation.Operands[^1];
        switch (operation.Op)
        {
            case Op.Negate or Op.Abs:
                return Of(first);
            case Op.Add or Op.Subtract or Op.Min or Op.Max:
                return Common(first, last, operation.Span);
            case Op.Less or Op.LessOrEqual or Op.Equal or Op.NotEqual or Op.Atan2:
                Common(first, last, operation.Span);
                return null;
            case Op.Multiply or Op.Divide:
                return Product(Of(first), Of(last), operation.Op == Op.Multiply ? 1 : -1);
            case Op.Sqrt:
                return Power(Of(first), 0.5);
            case Op.Power:
                return last is NumberLiteral exponent ? Power(Of(first), exponent.Value) : null;
            case Op.Sin or Op.Cos or Op.Tan or Op.Asin or Op.Acos or Op.Atan or Op.Sinh or Op.Cosh or Op.Tanh or Op.Exp:
                Common("a pure number", new Measure(Unit.One, Evidence.Declared), first, operation.Span);
                return Ratio;
            default:
                return null;
        }
    }
}
