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

    /// <summary>In the order of their positions.</summary>
    public KeptArgument[] Kept { get; init; } = [];

    public override bool HasEffect => Targets[0].IsForEffect;

    public override IEnumerable<Symbol> Outputs => Targets;

    public override IEnumerable<Expr> Expressions => [Guard, .. Results, .. Kept.Select(array => array.Head)];
}

/// <summary>
/// Gives statements of their own to calls, to costly subexpressions that are used again, and to the parts of very
/// large ones. What is left cannot fail, so it may be computed whether or not its branch is taken.
/// </summary>
internal sealed class SubexpressionSharing(SymbolCatalog symbols, ViewPlanning views, Cost cost)
{
    private const int CheapestShared = 10;
    private const int DearestWhole = 250;
    private const int CheapestSharedInBranch = 30;

    private readonly ExprMap<int> uses = new();
    private readonly ExprMap<Expr> callFree = new();
    private readonly Dictionary<Expr, SortedSet<int>> outputsUsed = [];
    private List<Block> result = [];
    private Assignment? current;
    private Scope always = new(null, symbols.Pool.One);

    /// <summary>Keeps what depends on time in its branch, so that it is not computed again at every event.</summary>
    public bool LeavesTimeInBranches { get; set; }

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

        always = new Scope(null, symbols.Pool.One);
        foreach (Block block in blocks)
        {
            current = views.Contains(block) ? null : block as Assignment;
            result.Add(current?.With(Visit(current.Value, always)) ?? block);
            if (
                current is not null
                && cost.Of(current.Value) >= CheapestShared
                && symbols.Domains.Of(current.Value) == current.Domain
            )
            {
                callFree[current.Value] = current.Target.Node;
            }
        }

        return result;
    }

    private void CountUses(Expr node)
    {
        if (node.Arguments.Length == 0)
        {
            return;
        }

        int count = uses.GetOrDefault(node) + 1;
        uses[node] = count;
        if (count > 1)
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
            return DomainFunction.Of(node[0]) is { } function
                ? ReadRoster(node, function, scope)
                : AddCall(node, VisitArguments(node[0], scope), scope);
        }

        Expr rebuilt = node.Op switch
        {
            Op.If => VisitIf(node, scope),
            Op.And or Op.Or => VisitLazily(node, scope),
            _ => VisitArguments(node, scope),
        };
        Expr shared = Cut(node, rebuilt, scope.Parent is not null);
        scope.Done[node] = shared;
        return shared;
    }

    // The guards of nested clauses are joined by "and", so a call on its right must wait for what is on its left.
    private Expr VisitLazily(Expr node, Scope scope)
    {
        Expr left = Visit(node[0], scope);
        return node.Pool.Apply(
            node.Op,
            left,
            Visit(node[1], node[1].Has(Contents.Call) ? scope.Where(node.Op == Op.And ? left : !left) : scope)
        );
    }

    private Expr VisitArguments(Expr node, Scope scope) =>
        node.Pool.Rebuild(node, Array.ConvertAll(node.Arguments, argument => Visit(argument, scope)));

    private Expr VisitIf(Expr node, Scope scope)
    {
        Expr condition = Visit(node[0], scope);
        if (node[1].Has(Contents.Call) && node[2].Has(Contents.Call))
        {
            VisitCommon(node[1], node[2], scope);
        }

        return node.Pool.If(condition, Visit(node[1], scope.Where(condition)), Visit(node[2], scope.Where(!condition)));
    }

    private void VisitCommon(Expr then, Expr otherwise, Scope scope)
    {
        HashSet<Expr> inBoth = SureToBeNeeded(then, scope);
        inBoth.IntersectWith(SureToBeNeeded(otherwise, scope));
        foreach (Expr common in inBoth.Where(common => common.Op != Op.Call).OrderBy(common => common.Id))
        {
            Visit(common, scope);
        }
    }

    private static HashSet<Expr> SureToBeNeeded(Expr root, Scope scope)
    {
        HashSet<Expr> needed = [];
        var pending = new Stack<Expr>([root]);
        while (pending.TryPop(out Expr? node))
        {
            if (
                node.Has(Contents.Call)
                && scope.Find(node) is null
                && needed.Add(node)
                && !node.IsWideCall
                && DomainFunction.Of(node) is null
            )
            {
                Array.ForEach(node.Op is Op.If or Op.And or Op.Or ? [node[0]] : node.Arguments, pending.Push);
            }
        }

        return needed;
    }

    private Expr AddCall(Expr wanted, Expr rebuilt, Scope scope)
    {
        // A call with an effect is made for each member, whatever its arguments.
        Domain domain = rebuilt.Has(Contents.ImpureCall) ? current!.Domain : Domain.Point;
        domain = Domain.Innermost(domain, symbols.Domains.Of(rebuilt));
        domain = Domain.Innermost(domain, symbols.Domains.Of(scope.Guard));
        int[] outputs = [.. outputsUsed.GetValueOrDefault(wanted[0]) ?? [wanted.Index]];
        Symbol[] targets = Array.ConvertAll(outputs, _ => symbols.Add(SymbolKind.Temporary, domain: domain));
        targets[0].IsForEffect = current!.HasEffect && rebuilt.Has(Contents.ImpureCall);
        result.Add(
            new GuardedCall(
                scope.Guard,
                Array.ConvertAll(outputs, output => rebuilt.Pool.Output(rebuilt, output)),
                targets,
                current.Origin
            )
        );
        for (int i = 0; i < outputs.Length; i++)
        {
            scope.Done[rebuilt.Pool.Output(wanted[0], outputs[i])] = targets[i].Node;
        }

        return scope.Done[wanted];
    }

    private Expr ReadRoster(Expr wanted, DomainFunction function, Scope scope)
    {
        Expr call = wanted[0];
        Expr size = call[0];
        ExprPool pool = call.Pool;
        Domain domain = function.Domain;
        if (function.Access == DomainAccess.Pick)
        {
            // Aliases and hoisting may have put an expression in the place of the column.
            Expr picked = DomainFunction.Pick(domain, size, call[1], call[2], leaf =>
                symbols.AsSymbol(leaf)?.Domain == domain
            );
            return picked == wanted ? AddCall(wanted, VisitArguments(call, scope), scope) : Visit(picked, scope);
        }

        // Every row is read, so a guard that is not the same in all cannot hold any back.
        // The size of a nested roster in a fold is a column of its owners, each of which has a fold of its own.
        Scope reader = scope;
        Domain outer = Domain.Innermost(domain.Outer!, symbols.Domains.Of(size));
        while (!symbols.Domains.Of(scope.Guard).Encloses(outer))
        {
            scope = scope.Parent!;
        }

        if (function.Access == DomainAccess.TotalBy)
        {
            Expr[] arguments =
            [
                size,
                Column(call[1], domain, scope),
                Column(call[2], domain, scope),
                Visit(call[3], reader),
            ];
            return AddCall(wanted, pool.Rebuild(call, arguments), reader);
        }

        if (scope.Find(wanted) is { } known)
        {
            return known;
        }

        if (function.Access == DomainAccess.Total)
        {
            return AddCall(wanted, pool.Rebuild(call, [size, Column(call[1], domain, scope)]), scope);
        }

        // The steps read what the loop itself assigns, so nothing may be taken out of them.
        int count = function.OutputCount;
        Expr Leaf(Expr value) => value.Arguments.Length == 0 ? value : Held(value, outer);
        Expr[] firsts = [.. call.Arguments.Skip(1).Take(count).Select(first => Leaf(Visit(first, scope)))];
        Symbol[] Temporaries(Domain place) =>
            Array.ConvertAll(firsts, _ => symbols.Add(SymbolKind.Temporary, domain: place));
        Symbol[] carriers = Temporaries(domain.Outer!);
        Symbol[] results = outer == domain.Outer ? carriers : Temporaries(outer);
        result.Add(
            new Fold(
                domain,
                size,
                Leaf(scope.Guard),
                firsts,
                [.. call.Arguments.Skip(1 + count).Take(count).Select(column => symbols[column])],
                [.. call.Arguments.Skip(1 + (2 * count))],
                carriers,
                results,
                current!.Origin
            )
            {
                Condition = scope.Guard,
            }
        );
        for (int i = 0; i < count; i++)
        {
            scope.Done[pool.Output(call, i)] = results[i].Node;
        }

        return scope.Done[wanted];
    }

    private Expr Column(Expr value, Domain rows, Scope scope)
    {
        Expr visited = Visit(value, scope);
        return symbols.AsSymbol(visited)?.Domain == rows
            ? visited
            : Held(value.Pool.If(scope.Guard, visited, value.Pool.Zero), rows);
    }

    private Expr Held(Expr value, Domain domain)
    {
        Symbol temporary = symbols.Add(SymbolKind.Temporary, domain: domain);
        result.Add(new Assignment(temporary, value, current!.Origin));
        return temporary.Node;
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
                Expr argument = VisitCallFree(node[i], inBranch || (node.Op == Op.If && i > 0));
                if (argument != node[i])
                {
                    changed ??= [.. node.Arguments];
                    changed[i] = argument;
                }
            }

            done = Cut(node, changed is null ? node : node.Pool.Rebuild(node, changed), inBranch);
            callFree[node] = done;
        }

        return done;
    }

    private Expr Cut(Expr original, Expr rebuilt, bool inBranch)
    {
        int least =
            uses.GetOrDefault(original) < 2 ? DearestWhole
            : inBranch ? CheapestSharedInBranch
            : CheapestShared;
        bool mustStay = inBranch && LeavesTimeInBranches && rebuilt.Has(Contents.Time);
        return original == current!.Value || mustStay || cost.Of(rebuilt) < least
            ? rebuilt
            : Held(rebuilt, symbols.Domains.Of(rebuilt));
    }

    /// <summary>What has been computed under a guard, and so may be used under it.</summary>
    private sealed class Scope(Scope? parent, Expr guard)
    {
        private readonly Dictionary<Expr, Scope> branches = [];

        public Scope? Parent { get; } = parent;

        public Expr Guard { get; } = guard;

        public Dictionary<Expr, Expr> Done { get; } = [];

        public Expr? Find(Expr node) => Done.TryGetValue(node, out Expr? done) ? done : Parent?.Find(node);

        public Scope Where(Expr condition)
        {
            if (!branches.TryGetValue(condition, out Scope? branch))
            {
                branch = new Scope(this, Guard & condition);
                branches[condition] = branch;
            }

            return branch;
        }
    }
}
