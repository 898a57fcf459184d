using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Some points at which an expression is evaluated, and the element of a variable that it reads at each.
/// </summary>
internal readonly record struct ElementRead(IndexBox Box, int Variable, IndexMap Map)
{
    public ElementsOf Elements => new(Variable, Map);
}

/// <summary>Tells which elements the leaves of the flattener's expressions stand for.</summary>
internal sealed class ArrayReads(FlatModel model)
{
    /// <summary>The array of an element, or else the variable itself.</summary>
    public int VariableOf(Expr leaf) => model.Variables[leaf.Index].Element?.Array ?? leaf.Index;

    public FlatVariable DeclarationOf(Expr leaf) => model.Variables[VariableOf(leaf)];

    public bool IsIterator(Expr leaf) =>
        leaf.Op == Op.Variable && model.Variables[leaf.Index].Form == VariableForm.Iterator;

    public bool IsOfArray(Expr node) =>
        node.Op == Op.Variable && !IsIterator(node) && DeclarationOf(node).Domain.HasAxes;

    public IReadOnlyList<Expr> SubscriptsOf(Expr leaf) =>
        model.Variables[leaf.Index].Element?.Subscripts
        ?? [.. DeclarationOf(leaf).Domain.Iterators.Select(model.Pool.Variable)];

    /// <summary>Divides a space so that one map gives the elements in each part. Null if any is out of range.</summary>
    public List<ElementRead>? Of(Expr leaf, IndexSpace space)
    {
        if (!IsOfArray(leaf))
        {
            return [new ElementRead(space.Box, leaf.Index, IndexMap.ToScalar)];
        }

        List<ElementRead> reads = [];
        IndexBox range = DeclarationOf(leaf).Domain.Box;
        bool isInRange =
            TryAdd(leaf, space, reads) && reads.TrueForAll(read => range.Contains(read.Map.Image(read.Box)));
        return isInRange ? reads : null;
    }

    /// <summary>The subscripts at one point. Null if they are out of range.</summary>
    public int[]? At(Expr leaf, IndexExpressions expressions, int[] point)
    {
        double[] values = [.. SubscriptsOf(leaf).Select(subscript => expressions.ValueAt(subscript, point))];
        int[] element = Array.ConvertAll(values, value => Math.Abs(value) <= int.MaxValue ? (int)value : int.MinValue);
        return DeclarationOf(leaf).Domain.Box.Contains(element) ? element : null;
    }

    // What is no map on a whole box, as x[i + j] is not, may be one on each slice, and is one at each point.
    private bool TryAdd(Expr leaf, IndexSpace space, List<ElementRead> reads)
    {
        IndexBox box = space.Box;
        if (box.Count == 1)
        {
            int[]? element = At(leaf, space.Expressions, box.First);
            reads.Add(new ElementRead(box, VariableOf(leaf), IndexMap.Constant(element ?? [])));
            return element is not null;
        }

        if (space.Expressions.Resolve(box, SubscriptsOf(leaf)) is { } parts)
        {
            reads.AddRange(parts.Select(part => new ElementRead(part.Box, VariableOf(leaf), part.Values)));
            return true;
        }

        int axis = Enumerable.Range(0, box.Rank).First(axis => box[axis].Count > 1);
        return Enumerable
            .Range(0, box[axis].Count)
            .All(position =>
                TryAdd(leaf, space with { Box = box.With(axis, IndexRange.Single(box[axis][position])) }, reads)
            );
    }
}
