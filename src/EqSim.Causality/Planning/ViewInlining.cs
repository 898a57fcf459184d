using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Substitutes cheap variables of sets into their readers, also through views, so that the derivatives of a chain or a
/// grid are one pass over memory. A reader is cut into cells where the parts of those views differ. Needs lowered
/// blocks, and leaves those that the results need.
/// </summary>
internal sealed class ViewInlining(
    SymbolCatalog symbols,
    SlotMap slots,
    ViewPlanning views,
    TotalTrees totals,
    Cost cost
)
{
    // Each cell is a kernel of its own.
    private const int MostCells = 32;

    private readonly SymbolCatalog symbols = symbols;
    private readonly ViewPlanning views = views;

    private readonly ExprProperty readsRoster = new(Contents.Call, node =>
        DomainFunction.Of(node) is { Domain.Roster: > 0 }
    );

    // By symbol: the gather of each view, and the value of each variable that is substituted.
    private readonly Dictionary<int, Expr> gathers = [];
    private readonly Dictionary<int, Expr> values = [];

    // What reading a symbol costs once all is substituted. Only those that lead to something substituted are here.
    private readonly Dictionary<int, int> weights = [];

    public List<Block> Run(List<Block> blocks, IEnumerable<Expr> results)
    {
        double[] reads = CountReads(blocks);
        List<Block> inlined = [];
        foreach (Block block in blocks)
        {
            if (block is not Assignment assignment || views.Contains(block))
            {
                inlined.Add(block);
                NoteView(block as Assignment);
                continue;
            }

            inlined.AddRange(Substituted(assignment));
            NoteValue(assignment, reads[assignment.Target.Index] / assignment.Domain.Box.Count);
        }

        return new Slicing().For(results, inlined);
    }

    private static IndexMap Cut(IndexMap map, int rank) => IndexMap.Identity(rank).Of(map);

    // At how many points each symbol is read, by itself or through views.
    private double[] CountReads(List<Block> blocks)
    {
        double[] reads = new double[symbols.Count];
        foreach (Block block in Enumerable.Reverse(blocks))
        {
            if (block is Assignment view && views.Contains(view))
            {
                double ofPoint = reads[view.Target.Index] / view.Domain.Box.Count;
                foreach (var (part, leaf) in PartsOf(view.Value).Where(one => one.Leaf.Op == Op.Variable))
                {
                    reads[leaf.Index] += ofPoint * part.Box.Count;
                }

                continue;
            }

            // Nothing is substituted into a loop.
            double points = block is Assignment ? block.Domain.Box.Count : int.MaxValue;
            block.Reads(symbols.Finder).ForEach(variable => reads[variable] += points);
        }

        return reads;
    }

    private static IEnumerable<(GatherPart Part, Expr Leaf)> PartsOf(Expr gather) =>
        Gather.Of(gather)!.Parts.Select((part, i) => (part, gather[0][i]));

    private void NoteView(Assignment? view)
    {
        if (view is null || Gather.Of(view.Value)!.Parts.Count > MostCells)
        {
            return;
        }

        gathers[view.Target.Index] = view.Value;
        if (view.Reads(symbols.Finder).FindAll(weights.ContainsKey) is [_, ..] substituted)
        {
            weights[view.Target.Index] = substituted.Max(variable => weights[variable]);
        }
    }

    private void NoteValue(Assignment assignment, double readsOfPoint)
    {
        int weight = cost.Of(assignment.Value) + assignment.Reads(symbols.Finder).Sum(weights.GetValueOrDefault);
        if (
            assignment.Domain is { HasAxes: true, Roster: 0 }
            && !totals.Contains(assignment.Target)
            && !assignment.Value.Has(Contents.Call)
            && weight <= Inlining.DearestRead((int)Math.Min(Math.Max(1, Math.Round(readsOfPoint)), int.MaxValue))
        )
        {
            values[assignment.Target.Index] = assignment.Value;
            weights[assignment.Target.Index] = weight;
        }
    }

    private List<Block> Substituted(Assignment assignment)
    {
        Domain domain = assignment.Domain;
        var identity = IndexMap.Identity(domain.Box.Rank);
        if (
            domain.Roster > 0
            || readsRoster.HoldsIn(assignment.Value)
            || !assignment.Reads(symbols.Finder).Exists(weights.ContainsKey)
        )
        {
            return [assignment];
        }

        List<IndexBox> boxes = Cells([domain.Box], assignment.Value, identity);
        if (boxes.Count > MostCells)
        {
            return [assignment];
        }

        List<Block> statements = [];
        if (boxes.Count == 1)
        {
            Expr value = new Cell(this, domain, statements).Of(assignment.Value, identity);
            return [.. statements, assignment.With(value)];
        }

        List<GatherPart> parts = [];
        List<Expr> targets = [];
        foreach (IndexBox box in boxes)
        {
            bool isPoint = box.Count == 1;
            Domain cell = isPoint ? Domain.Point : domain.Within(box);
            IndexMap toWhole = isPoint ? IndexMap.Constant(box.First) : identity;
            Expr value = new Cell(this, cell, statements).Of(assignment.Value, toWhole);
            Symbol target = symbols.Add(SymbolKind.Temporary, domain: cell);
            target.Integral = assignment.Target.Integral;
            slots.DefineView(target, toWhole, assignment.Target.Node);
            statements.Add(new Assignment(target, value, assignment.Origin));
            parts.Add(new GatherPart(box, cell, isPoint ? IndexMap.ToScalar : identity));
            targets.Add(target.Node);
        }

        return [.. statements, views.Joining(assignment.Target, new Gather(domain, parts), targets)];
    }

    /// <summary>Cuts boxes until each view that leads to something substituted has one part in each.</summary>
    /// <param name="map">From the points of the boxes to those of the value's domain.</param>
    private List<IndexBox> Cells(List<IndexBox> boxes, Expr value, IndexMap map)
    {
        foreach (int variable in symbols.Finder.All(value).FindAll(weights.ContainsKey))
        {
            if (boxes.Count > MostCells)
            {
                break;
            }

            boxes = values.TryGetValue(variable, out Expr? substituted)
                ? Cells(boxes, substituted, map)
                :
                [
                    .. from box in boxes
                    from one in PartsOf(gathers[variable])
                    let inPart = Cut(map, one.Part.Box.Rank).Preimage(box, one.Part.Box)
                    where inPart is not null
                    from cell in Cells([inPart], one.Leaf, one.Part.Map.Of(map))
                    select cell,
                ];
        }

        return boxes;
    }

    /// <summary>
    /// Moves expressions into the domain of one cell, and appends the views that this takes to a list.
    /// </summary>
    private sealed class Cell(ViewInlining owner, Domain domain, List<Block> statements)
    {
        private readonly Dictionary<(Symbol Symbol, IndexMap Map), Expr> moved = [];

        /// <param name="map">From the cell's points to those of the value's domain.</param>
        public Expr Of(Expr value, IndexMap map) =>
            new Rewriter(Contents.Variable, (node, _) =>
                node.Op == Op.Variable ? Of(owner.symbols[node], map) : null
            ).Rewrite(value);

        private Expr Of(Symbol symbol, IndexMap map)
        {
            map = Cut(map, symbol.Domain.Box.Rank).On(domain.Box);
            if (!moved.TryGetValue((symbol, map), out Expr? value))
            {
                value = Moved(symbol, map);
                moved[(symbol, map)] = value;
            }

            return value;
        }

        private Expr Moved(Symbol symbol, IndexMap map)
        {
            if (owner.values.TryGetValue(symbol.Index, out Expr? value))
            {
                return Of(value, map);
            }

            // Two ways to one value then give one operand.
            foreach (
                var (part, leaf) in owner.gathers.TryGetValue(symbol.Index, out Expr? gather) ? PartsOf(gather) : []
            )
            {
                if (part.Box.Contains(map.Image(domain.Box)))
                {
                    return Of(leaf, part.Map.Of(map));
                }
            }

            return symbol.Domain.Encloses(domain) && map.Equals(IndexMap.Identity(map.Rank).On(domain.Box))
                    ? symbol.Node
                : symbol.Kind == SymbolKind.Parameter ? owner.views.ReadParameter(domain, map, symbol)
                : owner.views.Read(domain, symbol.Domain, map, symbol.Node, statements);
        }
    }
}
