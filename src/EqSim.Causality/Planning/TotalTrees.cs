using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Computes a total over axes as a tree of ordinary statements, each of which combines some stretches of the level
/// below, point by point. So it runs as vector loops, rounds less than a running sum, and needs no rule of its own to
/// be differentiated, probed or updated in part.
/// </summary>
internal sealed class TotalTrees(SymbolCatalog symbols, ViewPlanning views)
{
    private const int StretchesInLevel = 8;
    private const int MostTermsSpeltOut = 16;

    private readonly HashSet<Symbol> inTrees = [];

    /// <summary>Whether it is a level of a tree, or a view that one reads.</summary>
    public bool Contains(Symbol symbol) => inTrees.Contains(symbol);

    /// <summary>Appends the statements, and gives the leaf that holds the total.</summary>
    public Expr Of(DomainFunction total, Expr term, List<Block> statements, Origin origin)
    {
        Expr leaf = term.Arguments.Length == 0 ? term : views.Hold(term, symbols.Domains.Of(term), statements, origin);
        int known = statements.Count;
        var tree = new Tree(total.Op, total.Domain.Outer!, views, statements, origin);
        var level = new Level(total.Domain, leaf);
        while (level.Domain.Box.Rank > total.Domain.Outer!.Box.Rank)
        {
            level = tree.WithoutAxis(level);
        }

        inTrees.UnionWith(statements.Skip(known).SelectMany(statement => statement.Outputs));
        return level.Leaf;
    }

    private sealed record Level(Domain Domain, Expr Leaf);

    private sealed class Tree(Op op, Domain outer, ViewPlanning views, List<Block> statements, Origin origin)
    {
        // The first goes first, so that runs along the last stay long.
        private readonly int axis = outer.Box.Rank;

        public Level WithoutAxis(Level level)
        {
            IndexRange[] later = [.. level.Domain.Box.Ranges.Skip(axis + 1)];
            Domain result = later.Length == 0 ? outer : outer.WithAxes(new IndexBox(later), []);
            List<Expr> terms = [];
            while (level.Domain.Box[axis].Count > MostTermsSpeltOut)
            {
                int length = level.Domain.Box[axis].Count / StretchesInLevel;
                terms.AddRange(Slices(level, from: length * StretchesInLevel, result));
                level = Above(level, outer.WithAxes(new IndexBox([new IndexRange(0, length), .. later]), []));
            }

            return Combined([.. Slices(level, from: 0, result), .. terms], result);
        }

        private Level Above(Level level, Domain above)
        {
            IndexRange range = level.Domain.Box[axis];
            List<Expr> stretches = [];
            for (int stretch = 0; stretch < StretchesInLevel; stretch++)
            {
                Subscript[] subscripts = [.. IndexMap.Identity(above.Box.Rank).Subscripts];
                subscripts[axis] = new Subscript(axis, range.Step, range[stretch * above.Box[axis].Count]);
                stretches.Add(views.Read(above, level.Domain, new IndexMap(subscripts), level.Leaf, statements));
            }

            return Combined(stretches, above);
        }

        // The values of a level at each position on the axis, from one on.
        private List<Expr> Slices(Level level, int from, Domain reader)
        {
            IndexRange range = level.Domain.Box[axis];
            List<Expr> slices = [];
            for (int position = from; position < range.Count; position++)
            {
                List<Subscript> subscripts = [.. IndexMap.Identity(reader.Box.Rank).Subscripts];
                subscripts.Insert(axis, Subscript.Constant(range[position]));
                slices.Add(views.Read(reader, level.Domain, new IndexMap([.. subscripts]), level.Leaf, statements));
            }

            return slices;
        }

        private Level Combined(List<Expr> terms, Domain domain) =>
            new(domain, views.Hold(terms[0].Pool.Reduce(op, terms), domain, statements, origin));
    }
}
