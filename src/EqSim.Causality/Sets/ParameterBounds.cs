using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The default values of parameter expressions in sets, as bounds over a box. So most questions about a million
/// elements take one evaluation, and the others are answered by halving the box.
/// </summary>
/// <param name="ofScalar">The value of a parameter in no set, or NaN.</param>
/// <param name="ofCall">The outputs of a function, or null.</param>
/// <param name="onLoneZero">Told of the first point at which an expression is zero, if it is not so everywhere.</param>
internal sealed class ParameterBounds(
    SymbolCatalog symbols,
    Func<Expr, double> ofScalar,
    Func<Callable, double[], double[]?> ofCall,
    Action<DomainPoint> onLoneZero
)
{
    private readonly Dictionary<Expr, bool> hasZero = [];
    private readonly Dictionary<(Expr, IndexBox), Interval> known = [];

    /// <summary>Over the whole of its domain.</summary>
    public Interval Of(Expr expr) => Of(expr, symbols.Domains.Of(expr).Box);

    public double AtFirstPoint(Expr expr) => Of(expr, IndexBox.At(symbols.Domains.Of(expr).Box.First)).Value;

    /// <summary>
    /// Whether it is zero, or false, at any point. It is taken not to be where its value is not known.
    /// </summary>
    public bool HasZero(Expr expr)
    {
        if (!hasZero.TryGetValue(expr, out bool found))
        {
            Domain domain = symbols.Domains.Of(expr);
            IndexBox? zeros = Of(expr, IndexBox.At(domain.Box.First)).IsUnknown ? null : FirstZeros(expr, domain.Box);
            if (zeros is { Count: 1 } && domain.HasAxes)
            {
                onLoneZero(new DomainPoint(domain, zeros.First));
            }

            found = zeros is not null;
            hasZero[expr] = found;
        }

        return found;
    }

    private IndexBox? FirstZeros(Expr expr, IndexBox box)
    {
        known.Clear();
        Interval bounds = Of(expr, box);
        if (box.Count == 1 || bounds.Value == 0 || !bounds.MayBeZero)
        {
            return bounds.Value == 0 ? box : null;
        }

        int axis = Enumerable.Range(0, box.Rank).OrderByDescending(axis => box[axis].Count).First();
        IndexRange range = box[axis];
        IndexBox half = box.With(axis, new IndexRange(range.First, range.Count / 2, range.Step));
        return FirstZeros(expr, half) ?? FirstZeros(expr, box.Except(half)[0]);
    }

    /// <param name="box">In the expression's domain, or in one that this encloses.</param>
    private Interval Of(Expr node, IndexBox box)
    {
        if (node.Op is Op.Constant or Op.Text)
        {
            return Interval.Of(node.Value);
        }

        if (!known.TryGetValue((node, box), out Interval bounds))
        {
            // A binding may lead back to its own parameter.
            known[(node, box)] = Interval.Unknown;
            bounds = Compute(node, box);
            known[(node, box)] = bounds;
        }

        return bounds;
    }

    private Interval Compute(Expr node, IndexBox box) =>
        node.Op switch
        {
            Op.Variable => OfVariable(symbols[node], box),
            Op.Event or Op.Homotopy => Of(node[0], box),
            Op.If => Of(node[0], box) switch
            {
                { IsUnknown: true } => Interval.Unknown,
                { Value: 0 } => Of(node[2], box),
                { MayBeZero: false } => Of(node[1], box),
                _ => Of(node[1], box).Hull(Of(node[2], box)),
            },
            Op.Output when Gather.Of(node) is { } gather => OfGather(gather, node[0], box),
            Op.Output when DomainFunction.Of(node[0]) is { } total => OfTotal(total, node[0], box),
            Op.Output => OfCall(node, box),
            var op when op.IsUnary() => Interval.Apply(op, Of(node[0], box)),
            var op when op.IsBinary() => Interval.Apply(op, Of(node[0], box), Of(node[1], box)),
            _ => Interval.Unknown,
        };

    private Interval OfVariable(Symbol symbol, IndexBox box)
    {
        if (symbol.Declaration?.Form == VariableForm.Iterator)
        {
            IndexRange range = box[symbol.Domain.Iterators.ToList().IndexOf(symbol.Index)];
            return new Interval(range.First, range.Last);
        }

        return !symbol.Domain.HasAxes && ofScalar(symbol.Node) is not double.NaN and var value ? Interval.Of(value)
            : ParameterValues.DefaultOf(symbol) is { } binding ? Of(binding, Within(symbol.Domain, box))
            : Interval.Unknown;
    }

    private static IndexBox Within(Domain domain, IndexBox box) =>
        box.Rank == domain.Box.Rank ? box : new IndexBox([.. box.Ranges.Take(domain.Box.Rank)]);

    private Interval OfGather(Gather gather, Expr call, IndexBox box)
    {
        IndexBox own = Within(gather.Domain, box);
        Interval? hull = null;
        for (int i = 0; i < gather.Parts.Count; i++)
        {
            if (gather.Parts[i].Box.Intersect(own) is { } points)
            {
                Interval part = Of(call[i], gather.Parts[i].Map.Image(points));
                hull = hull?.Hull(part) ?? part;
            }
        }

        return hull ?? Interval.Unknown;
    }

    // A sum is not known to the bit, so its bounds are kept apart.
    private Interval OfTotal(DomainFunction total, Expr call, IndexBox box)
    {
        const double Rounding = 1e-6;
        if (total.Domain.Roster > 0 || total.Op == Op.Multiply)
        {
            return Interval.Unknown;
        }

        Interval term = Of(call[1], Within(total.Domain.Outer!, box).Times(IndexSpace.AddedBy(total.Domain).Box));
        var count = new Interval(call[0].Value * (1 - Rounding), call[0].Value * (1 + Rounding));
        return total.Op == Op.Add ? Interval.Apply(Op.Multiply, count, term) : term;
    }

    private Interval OfCall(Expr output, IndexBox box)
    {
        double[] inputs = Array.ConvertAll(output[0].Arguments, argument => Of(argument, box).Value);
        double[]? outputs = Array.Exists(inputs, double.IsNaN) ? null : ofCall(output[0].Function, inputs);
        return outputs is null ? Interval.Unknown : Interval.Of(outputs[output.Index]);
    }
}
