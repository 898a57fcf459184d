using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Tells what an expression of a finished flat model would have been folded to among scalars, at one point of its set.
/// It adds no variable, and makes no parameter structural.
/// </summary>
/// <param name="point">The value of each iterator.</param>
/// <param name="entered">The parameters whose values are being worked out.</param>
internal sealed class KnownValues(
    FlatModel model,
    ParameterEvaluator parameters,
    Dictionary<int, Expr> point,
    IReadOnlyList<int> entered
)
{
    private readonly Dictionary<Expr, Expr?> known = [];

    /// <summary>Null unless it is a constant or a text there.</summary>
    public Expr? Of(Expr node)
    {
        if (!known.TryGetValue(node, out Expr? value))
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            value = Fold(node) is { Op: Op.Constant or Op.Text } folded ? folded : null;
            known[node] = value;
        }

        return value;
    }

    private Expr? Fold(Expr node) =>
        node.Op switch
        {
            Op.Constant or Op.Text => node,
            Op.Variable => point.GetValueOrDefault(node.Index) ?? OfParameter(node.Index),
            Op.Event => Of(node[0]),
            Op.If => Of(node[0]) is { } condition ? Of(node[condition.IsZero ? 2 : 1]) : null,
            Op.Output when ListedElement.Is(node) => OfListed(node[0]),
            Op.Output => OfOutput(node),
            var op when op.IsUnary() || op.IsBinary() => node.Pool.Rebuild(
                node,
                Array.ConvertAll(node.Arguments, argument => Of(argument) ?? argument)
            ),
            _ => null,
        };

    private Expr? OfListed(Expr call) =>
        Of(call[0]) is { Value: >= 1 } position && position.Value < call.Arguments.Length
            ? Of(call[position.Index])
            : null;

    private Expr? OfOutput(Expr output)
    {
        Expr call = output[0];
        return DomainFunction.Of(call) is null && call.Function.IsPure && OfAll(call.Arguments) is { } arguments
            ? parameters.TryEvaluate(call.Pool.Output(call.Pool.Rebuild(call, arguments), output.Index))
            : null;
    }

    private Expr[]? OfAll(IReadOnlyList<Expr> nodes) =>
        nodes.All(node => Of(node) is not null) ? [.. nodes.Select(node => Of(node)!)] : null;

    private Expr? OfParameter(int variable)
    {
        ArrayElement? element = model.Variables[variable].Element;
        int array = element?.Array ?? variable;
        FlatVariable stored = model.Variables[array];
        bool isFrozen = stored.Variability <= Variability.Parameter && (stored.IsFinal || stored.IsStructural);
        if (!isFrozen || stored.Binding is null || entered.Contains(array))
        {
            return null;
        }

        Dictionary<int, Expr>? own = element is null ? point : PointOf(element);
        return own is null ? null : new KnownValues(model, parameters, own, [.. entered, array]).Of(stored.Binding);
    }

    private Dictionary<int, Expr>? PointOf(ArrayElement element) =>
        OfAll(element.Subscripts)
            ?.Select((subscript, axis) => (subscript, axis))
            .ToDictionary(one => model.Variables[element.Array].Domain.Iterators[one.axis], one => one.subscript);
}
