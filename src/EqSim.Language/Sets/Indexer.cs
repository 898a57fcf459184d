using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>
/// Makes the scalar expressions of sets: iterators, elements, totals and listed values. Puts values in for iterators.
/// </summary>
internal sealed class Indexer(ExprPool pool, VariableTable variables, SetDependencies dependencies, SetPolicy policy)
{
    private readonly Dictionary<Expr[], Expr> elements = new(SubscriptsComparer.Instance);
    private readonly Dictionary<(Op Op, IndexBox Box, Expr Term), Expr> totals = [];
    private readonly List<Expr> placeholders = [];

    public Expr NewIterator()
    {
        policy.HasSets = true;
        var iterator = new FlatVariable(
            FormattableString.Invariant($"$i{variables.Count}"),
            ScalarType.Integer,
            Variability.Parameter,
            default
        );
        return pool.Variable(variables.Generate(iterator with { Form = VariableForm.Iterator, Fixed = true }));
    }

    /// <summary>With a new iterator for each axis.</summary>
    public AxisLayout NewLayout(int[] sizes, bool[] axes, SourceSpan span) =>
        new(pool, sizes, Array.ConvertAll(axes, isAxis => isAxis ? NewIterator() : null), span);

    /// <summary>With no axes.</summary>
    public AxisLayout PlainLayout(int[] sizes, SourceSpan span) => new(pool, sizes, new Expr?[sizes.Length], span);

    /// <param name="subscripts">One for each axis of the variable's domain.</param>
    public Expr Element(int array, IReadOnlyList<Expr> subscripts)
    {
        if (subscripts.Count == 0 || (!subscripts[0].IsConstant && subscripts.SequenceEqual(SubscriptsOf(array))))
        {
            return pool.Variable(array);
        }

        Expr[] key = [pool.Variable(array), .. subscripts];
        if (!elements.TryGetValue(key, out Expr? element))
        {
            element = pool.Variable(variables.Add(new ArrayElement(array, subscripts)));
            elements[key] = element;
        }

        return element;
    }

    /// <summary>Those of an element; for an array, its own iterators.</summary>
    public IReadOnlyList<Expr> SubscriptsOf(int variable) =>
        variables.ElementOf(variable)?.Subscripts ?? IteratorsOf(variables.DomainOf(variable));

    public Expr[] IteratorsOf(Domain domain) => domain.HasAxes ? [.. domain.Iterators.Select(pool.Variable)] : [];

    /// <summary>
    /// A value or an attribute of a declared variable, from that of the stored element that stands for it.
    /// </summary>
    public Expr? OfVariable(int variable, Func<Slot, int, Expr?> ofStored)
    {
        Slot slot = variables.OwnerOf(variable)!;
        Expr? value = ofStored(slot, variables.ArrayOf(variable) - slot.FirstVariable);
        return value is null ? null : AtElement(value, variable);
    }

    /// <summary>What an expression in the domain of a variable's array comes to for that variable.</summary>
    public Expr AtElement(Expr value, int variable) =>
        variables.ElementOf(variable) is { } element
            ? Substitute(value, variables.DomainOf(variable).Iterators, element.Subscripts)
            : value;

    public Expr Substitute(Expr value, IReadOnlyList<int> iterators, IReadOnlyList<Expr> values) =>
        dependencies.HasIterators(value) ? Substitution(iterators, values).Rewrite(value) : value;

    /// <summary>Replaces some iterators, all at once.</summary>
    public Rewriter Substitution(IReadOnlyList<int> iterators, IReadOnlyList<Expr> values)
    {
        int[] replaced = [.. iterators];
        return new Rewriter(Contents.Variable, (node, self) => !Array.Exists(
                dependencies.IteratorsIn(node),
                replaced.Contains
            )
                ? node
            : ListedElement.Is(node) ? PickListed(node[0], self)
            : node.Op != Op.Variable ? null
            : Array.IndexOf(replaced, node.Index) is >= 0 and var axis ? values[axis]
            : Element(variables.ArrayOf(node.Index), [.. SubscriptsOf(node.Index).Select(self.Rewrite)]));
    }

    /// <summary>The one of some values that is at a position, which depends on iterators.</summary>
    public Expr Listed(Expr position, IReadOnlyList<Expr> values) =>
        values.All(value => value == values[0]) ? values[0]
        : values.Any(value => value.Op == Op.Text) ? throw Differs(position, "its elements have different texts")
        : ListedElement.At(position, values);

    /// <summary>Combines a term over the values that some iterators take in a box.</summary>
    public Expr Total(Op op, IndexBox box, IReadOnlyList<int> iterators, Expr term)
    {
        if (op != Op.Multiply && !dependencies.IteratorsIn(term).Intersect(iterators).Any())
        {
            return op == Op.Add ? box.Count * term : term;
        }

        // Equal totals become one node, as equal sums of scalars do.
        while (placeholders.Count < box.Rank)
        {
            placeholders.Add(NewIterator());
        }

        (Op, IndexBox, Expr) key = (op, box, Substitute(term, iterators, placeholders));
        if (!totals.TryGetValue(key, out Expr? total))
        {
            Expr[] own = [.. iterators.Select(_ => NewIterator())];
            Domain domain = Domain.Point.WithAxes(box, Array.ConvertAll(own, iterator => iterator.Index));
            total = DomainFunction.Total(op, domain, Substitute(term, iterators, own));
            totals[key] = total;
        }

        return total;
    }

    /// <summary>The subscripts that a map gives at the points of a domain.</summary>
    public Expr[] ToExpressions(IndexMap map, IReadOnlyList<int> iterators) =>
        [.. map.Subscripts.Select(subscript => ToExpression(subscript, iterators))];

    /// <summary>A value that has a case for each of some parts into which a domain is divided.</summary>
    public Expr Piecewise(Domain domain, IReadOnlyList<(IndexBox Part, Expr Value)> cases)
    {
        if (cases.Count == 1)
        {
            return cases[0].Value;
        }

        List<(IndexBox Part, Expr Value)> joined =
        [
            .. cases
                .GroupBy(one => one.Value, one => one.Part)
                .SelectMany(same => IndexBox.Coalesce(same).Select(part => (Part: part, Value: same.Key)))
                .OrderByDescending(one => one.Part.Count),
        ];
        return joined
            .Skip(1)
            .Aggregate(joined[0].Value, (others, one) => pool.If(IsWithin(one.Part, domain), one.Value, others));
    }

    /// <summary>The condition that the iterators of a domain are in a part of its box.</summary>
    public Expr IsWithin(IndexBox part, Domain domain) =>
        Enumerable
            .Range(0, part.Rank)
            .Where(axis => part[axis] != domain.Box[axis])
            .Aggregate(pool.One, (all, axis) => all & IsWithin(part[axis], pool.Variable(domain.Iterators[axis])));

    /// <param name="reason">Completes "it is made scalar because …".</param>
    public ElementsDifferException Differs(Expr value, string reason) => new(dependencies.IteratorsIn(value), reason);

    private Expr IsWithin(IndexRange range, Expr iterator)
    {
        Expr first = pool.Constant(range.First);
        if (range.Count == 1)
        {
            return pool.Apply(Op.Equal, iterator, first);
        }

        Expr step = pool.Constant(range.Step);
        Expr distance = iterator - first;
        Expr isOnStep =
            range.Step == 1 ? pool.One : pool.Apply(Op.Equal, pool.Apply(Op.Floor, distance / step) * step, distance);
        return pool.Apply(Op.LessOrEqual, first, iterator)
            & pool.Apply(Op.LessOrEqual, iterator, pool.Constant(range.Last))
            & isOnStep;
    }

    private Expr ToExpression(Subscript subscript, IReadOnlyList<int> iterators)
    {
        if (subscript.IsConstant)
        {
            return pool.Constant(subscript.At(0));
        }

        Expr line = (subscript.Factor * pool.Variable(iterators[subscript.Axis])) + pool.Constant(subscript.Offset);
        return subscript.Divisor == 1 ? line : pool.Apply(Op.Floor, line / pool.Constant(subscript.Divisor));
    }

    private static Expr? PickListed(Expr call, Rewriter substitution) =>
        substitution.Rewrite(call[0]) is { IsConstant: true, Value: >= 1 } position
        && position.Value < call.Arguments.Length
            ? substitution.Rewrite(call[position.Index])
            : null;
}
