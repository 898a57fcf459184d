using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>One call, made only if the guard holds, and the variables that take its outputs.</summary>
internal sealed class GuardedCall(Expr guard, Expr[] results, Symbol[] targets, Origin origin) : Block
{
    public Expr Guard { get; } = guard;

    public Expr[] Results { get; } = results;

    public Symbol[] Targets { get; } = targets;

    public Origin Origin { get; } = origin;

    public override IEnumerable<Symbol> Outputs => Targets;

    public override IEnumerable<Expr> Expressions => [Guard, .. Results];
}

/// <summary>
/// Gives statements of their own to calls, to costly subexpressions that are used again, and to the parts of very
/// large ones. What is left cannot fail, so it may be computed whether or not its branch is taken.
/// </summary>
internal sealed class SubexpressionSharing(SymbolTable symbols, Cost cost)
{
    private const int CheapestShared = 10;
    private const int CheapestSharedInBranch = 30;
    private const int DearestWhole = 250;

    private readonly ExprMap<int> uses = new();
    private readonly ExprMap<Expr> callFree = new();
    private readonly Dictionary<Expr, SortedSet<int>> outputsUsed = [];
    private List<Block> result = [];
    private Assignment? current;

    public List<Block> Run(List<Block> blocks)
    {
        uses.Clear();
        callFree.Clear();
        outputsUsed.Clear();
        result = new List<Block>(blocks.Count);
        foreach (Assignment assignment in blocks.OfType<Assignment>())
        {
            CountUses(assignment.Value);
        }

        var always = new Scope(null, symbols.Pool.One);
        foreach (Block block in blocks)
        {
            current = block as Assignment;
            result.Add(current?.With(Visit(current.Value, always)) ?? block);
            if (current is not null && cost.Of(current.Value) >= CheapestShared)
            {
                callFree[current.Value] = current.Target.Node;
            }
        }

        return result;
    }

    private void CountUses(Expr node)
    {
        if (node.Arguments.Length == 0 || (uses[node] = uses.GetOrDefault(node) + 1) > 1)
        {
            return;
        }

        if (node.Op == Op.Output)
        {
            outputsUsed.TryAdd(node[0], []);
            outputsUsed[node[0]].Add(node.Index);
        }

        foreach (Expr argument in node.Arguments)
        {
            CountUses(argument);
        }
    }

    private Expr Visit(Expr node, Scope scope)
    {
        if (!node.Has(Contents.Call) || callFree.Contains(node))
        {
            return VisitCallFree(node, inBranch: scope.Parent is not null);
        }

        if (scope.Find(node) is { } known)
        {
            return known;
        }

        if (node.Op == Op.Output)
        {
            AddCall(node[0], scope);
            return scope.Done[node];
        }

        return scope.Done[node] = Cut(node, node.Op == Op.If ? VisitIf(node, scope) : VisitArguments(node, scope), scope.Parent is not null);
    }

    private Expr VisitArguments(Expr node, Scope scope) => node.Pool.Rebuild(node, Array.ConvertAll(node.Arguments, argument => Visit(argument, scope)));

    private Expr VisitIf(Expr node, Scope scope)
    {
        Expr condition = Visit(node[0], scope);
        HashSet<Expr> inBoth = SureToBeNeeded(node[1], scope);
        inBoth.IntersectWith(SureToBeNeeded(node[2], scope));
        foreach (Expr common in inBoth.Where(common => common.Op != Op.Call).OrderBy(common => common.Id))
        {
            Visit(common, scope);
        }

        return node.Pool.If(condition, Visit(node[1], scope.Where(condition)), Visit(node[2], scope.Where(!condition)));
    }

    private static HashSet<Expr> SureToBeNeeded(Expr root, Scope scope)
    {
        HashSet<Expr> needed = [];
        var pending = new Stack<Expr>([root]);
        while (pending.TryPop(out Expr? node))
        {
            if (node.Has(Contents.Call) && scope.Find(node) is null && needed.Add(node) && !node.IsWideCall)
            {
                Array.ForEach(node.Op == Op.If ? [node[0]] : node.Arguments, pending.Push);
            }
        }

        return needed;
    }

    private void AddCall(Expr call, Scope scope)
    {
        Expr rebuilt = VisitArguments(call, scope);
        int[] outputs = [.. outputsUsed[call]];
        Symbol[] targets = Array.ConvertAll(outputs, _ => symbols.Add(SymbolKind.Temporary));
        result.Add(new GuardedCall(scope.Guard, Array.ConvertAll(outputs, output => call.Pool.Output(rebuilt, output)), targets, current!.Origin));
        for (int i = 0; i < outputs.Length; i++)
        {
            scope.Done[call.Pool.Output(call, outputs[i])] = targets[i].Node;
        }
    }

    private Expr VisitCallFree(Expr node, bool inBranch)
    {
        if (node.Arguments.Length == 0)
        {
            return node;
        }

        if (!callFree.TryGet(node, out Expr? done))
        {
            Expr[]? changed = null;
            for (int i = 0; i < node.Arguments.Length; i++)
            {
                if (VisitCallFree(node[i], inBranch || (node.Op == Op.If && i > 0)) is var argument && argument != node[i])
                {
                    (changed ??= [.. node.Arguments])[i] = argument;
                }
            }

            callFree[node] = done = Cut(node, changed is null ? node : node.Pool.Rebuild(node, changed), inBranch);
        }

        return done;
    }

    private Expr Cut(Expr original, Expr rebuilt, bool inBranch)
    {
        int least = uses.GetOrDefault(original) < 2 ? DearestWhole : inBranch ? CheapestSharedInBranch : CheapestShared;
        if (original == current!.Value || cost.Of(rebuilt) < least)
        {
            return rebuilt;
        }

        Symbol temporary = symbols.Add(SymbolKind.Temporary);
        result.Add(new Assignment(temporary, rebuilt, current.Origin));
        return temporary.Node;
    }

    /// <summary>What has been computed under a guard, and so may be used under it.</summary>
    private sealed class Scope(Scope? parent, Expr guard)
    {
        private readonly Dictionary<Expr, Scope> branches = [];

        public Scope? Parent { get; } = parent;

        public Expr Guard { get; } = guard;

        public Dictionary<Expr, Expr> Done { get; } = [];

        public Expr? Find(Expr node) => Done.TryGetValue(node, out Expr? done) ? done : Parent?.Find(node);

        public Scope Where(Expr condition) => branches.TryGetValue(condition, out Scope? branch) ? branch : branches[condition] = new Scope(this, Guard & condition);
    }
}
