using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds what must hold for a tick of a sample to have any effect, as <c>on</c> in <c>when sample(0, 1) and on</c>.
/// While it does not, the run passes over the ticks, each of which would end a step and evaluate every member.
/// </summary>
internal sealed class SampleGates
{
    // The run looks at every gate at every event.
    private const int MostSamples = 16;

    private readonly SymbolCatalog symbols;
    private readonly RunningSystem running;
    private readonly HashSet<Symbol> ticks;
    private readonly HashSet<Symbol> crossings;

    // For each place where a sample is read, what else must hold there.
    private readonly Dictionary<Symbol, List<Expr>> uses = [];
    private readonly HashSet<Expr> visited = [];

    private SampleGates(EquationSystem system, RunningSystem running)
    {
        this.running = running;
        symbols = system.Symbols;
        ticks = [.. system.Samples.Select(sample => sample.Active)];
        crossings = [.. system.Conditions.Where(one => one.Deadline is null).Select(one => one.Held)];
    }

    /// <summary>By the samples that have one. Each is a discrete-time scalar.</summary>
    public static Dictionary<Symbol, Expr> Of(EquationSystem system, RunningSystem running)
    {
        if (system.Rosters.Count == 0 || system.Samples.Count is 0 or > MostSamples)
        {
            return [];
        }

        var gates = new SampleGates(system, running);
        List<Expr> readers =
        [
            .. running.AtEvents.SelectMany(block => block.Expressions),
            .. system.Actions.SelectMany(action => action.Expressions()),
            .. system.Switches.Select(one => one.Condition),
            .. system.Delays.SelectMany(delay => new[] { delay.Input, delay.DelayTime }),
        ];
        readers.ForEach(gates.Visit);
        return gates
            .uses.Where(use => use.Key is { Pre: null, Domain.IsPoint: true } && !use.Value.Contains(system.Pool.One))
            .ToDictionary(use => use.Key, use => use.Value.Aggregate((one, other) => one | other));
    }

    private static IEnumerable<Expr> Conjuncts(Expr expr) =>
        expr.Op == Op.And ? expr.Arguments.SelectMany(Conjuncts) : [expr];

    private bool IsTick(Expr expr) => expr.Op == Op.Variable && ticks.Contains(symbols[expr]);

    private void Visit(Expr node)
    {
        if (!node.Has(Contents.Variable) || !visited.Add(node))
        {
            return;
        }

        Expr[] conjuncts = [.. Conjuncts(node)];
        foreach (Expr conjunct in conjuncts)
        {
            if (IsTick(conjunct))
            {
                Expr rest = conjuncts.Where(IsSettled).Aggregate(node.Pool.One, (one, other) => one & other);
                uses[symbols[conjunct]] = [.. uses.GetValueOrDefault(symbols[conjunct]) ?? [], rest];
            }
            else
            {
                Array.ForEach(conjunct.Arguments, Visit);
            }
        }
    }

    // Whether it keeps its value from the end of one event into the next. A relation that is about to cross may be
    // found true by the very event of a tick.
    private bool IsSettled(Expr condition) =>
        !condition.Has(Contents.Time | Contents.Call | Contents.HybridOperator)
        && symbols
            .Finder.All(condition)
            .Select(index => symbols[index])
            .All(symbol => symbol.Domain.IsPoint && !ticks.Contains(symbol) && !IsContinuous(symbol.PreOf ?? symbol))
        && !new Slicing().For([condition], running.AtEvents).Exists(MayChangeAtAnyEvent);

    private bool MayChangeAtAnyEvent(Block block) =>
        block.Outputs.Any(crossings.Contains) || block.Expressions.Any(expr => expr.Has(Contents.ImpureCall));

    private bool IsContinuous(Symbol symbol) =>
        symbol.Index >= running.IsContinuous.Length || running.IsContinuous[symbol.Index];
}
