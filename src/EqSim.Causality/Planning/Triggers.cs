using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds what must change for a statement of an event to give another result. A guard is momentary if it holds only in
/// rounds in which one of its own inputs has changed, as that of a when-clause does. Nothing under such a guard counts.
/// </summary>
internal sealed class Triggers
{
    private readonly SymbolCatalog symbols;
    private readonly HashSet<Expr> momentary;
    private readonly HashSet<Expr> deliveries;
    private readonly HashSet<Expr> onTime;
    private readonly ExprMap<bool> reached = new();

    public Triggers(EquationSystem system)
    {
        symbols = system.Symbols;
        momentary = [.. system.Samples.Select(sample => sample.Active.Node)];
        deliveries = [.. (system.Model.Structure?.Ports ?? []).Select(port => symbols[port.Size].Node)];
        onTime =
        [
            .. system
                .Conditions.Where(condition => condition.Deadline is not null)
                .Select(condition => condition.Held.Node),
        ];
    }

    /// <summary>Whether the statements added read something that has no slot.</summary>
    public bool IsOpenEnded { get; private set; }

    /// <summary>
    /// Notes that a leaf holds the guard of an action. The run treats it as changed whenever it is true.
    /// </summary>
    public void NoteGuard(Expr leaf, Expr guard) => momentary.UnionWith(IsMomentary(guard) ? [leaf] : []);

    public void Clear()
    {
        reached.Clear();
        IsOpenEnded = false;
    }

    public bool Has(Expr leaf) => reached.Contains(leaf);

    public void Add(Block statement)
    {
        if (statement is GuardedCall call && IsMomentary(call.Guard))
        {
            Visit(call.Guard);
            return;
        }

        // The calendar tells a relation on time when it is due.
        bool isOnTime = statement is Assignment assignment && onTime.Contains(assignment.Target.Node);
        foreach (Expr expr in statement.Expressions)
        {
            Visit(expr, ignoresTime: isOnTime);
        }
    }

    public bool IsMomentary(Expr guard) =>
        guard.Op switch
        {
            Op.And => IsEdge(guard[0], guard[1])
                || IsEdge(guard[1], guard[0])
                || IsMomentary(guard[0])
                || IsMomentary(guard[1]),
            Op.Or => IsMomentary(guard[0]) && IsMomentary(guard[1]),
            Op.If => guard[2].IsZero && IsMomentary(guard[0]),
            Op.Less => guard[0].IsZero && deliveries.Contains(guard[1]),
            _ => momentary.Contains(guard),
        };

    // Rising or falling.
    private bool IsEdge(Expr value, Expr negated) =>
        negated.Op == Op.Not
        && (symbols.AsSymbol(value)?.Pre?.Node == negated[0] || symbols.AsSymbol(negated[0])?.Pre?.Node == value);

    private void Visit(Expr node, bool ignoresTime = false)
    {
        if (ignoresTime && node.Has(Contents.Time))
        {
            Array.ForEach(node.Arguments, argument => Visit(argument, ignoresTime));
            return;
        }

        if (!reached.TryAdd(node, true))
        {
            return;
        }

        IsOpenEnded |= node.Op == Op.History || (node.Op == Op.Call && !node.Function.IsPure);
        for (int i = 0; i < node.Arguments.Length; i++)
        {
            bool isShielded = node.Op switch
            {
                Op.If => i == 1 && IsMomentary(node[0]),
                Op.And => IsMomentary(node[1 - i]) && !IsMomentary(node[i]),
                _ => false,
            };
            if (!isShielded)
            {
                Visit(node[i]);
            }
        }
    }
}
