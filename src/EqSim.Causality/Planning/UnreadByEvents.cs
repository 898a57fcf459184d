using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Finds the continuous blocks on which nothing in an event depends. While nobody looks at the run, a change need not
/// compute those for every member, since the solver's next evaluation does.
/// </summary>
internal static class UnreadByEvents
{
    /// <param name="blocks">Those of an event, in their order.</param>
    /// <param name="read">What else the event computes, apart from its actions.</param>
    public static HashSet<Block> Among(List<Block> blocks, IEnumerable<Expr> read, CausalModel model)
    {
        // A switch or a mode may bring another configuration at any change, which starts from all the values of this
        // one.
        EquationSystem system = model.System;
        bool mayLeave = system.Switches.Count > 0 || system.Modes.Any;
        if (
            mayLeave
            || system.Rosters.Count == 0
            || system.Model.HasSets
            || system.StateSets.Count + system.Delays.Count > 0
        )
        {
            return [];
        }

        bool[] isContinuous = model.Running.IsContinuous;
        IEnumerable<Expr> needed = blocks
            .Where(block => !MayWait(block, isContinuous))
            .SelectMany(block => block.Outputs.Select(output => output.Node))
            .Concat(read)
            .Concat(system.Actions.Where(action => action.IsInWhen).SelectMany(action => action.Expressions()))
            .Concat(model.Births.Where(birth => birth.Key > 0).SelectMany(birth => Views(birth.Value.Blocks)))
            .Concat(system.Symbols.All.Where(Lasts).Select(symbol => symbol.Node));
        return [.. blocks.Except(new Slicing().For(needed, blocks))];
    }

    // What has a derivative may jump, and the jump starts from its value of before.
    private static bool Lasts(Symbol symbol) => symbol.Pre is not null || symbol.Derivative is not null;

    // A birth computes all that it needs, except what it reads in other rows.
    private static IEnumerable<Expr> Views(List<Block> birth) =>
        SharedReads.In(birth.SelectMany(block => block.Expressions)).SelectMany(call => call.Arguments);

    // An event is where a loop finds its way to a solution that has jumped.
    private static bool MayWait(Block block, bool[] isContinuous) =>
        block is Assignment or Recurrence or Loop { IsLinear: true }
        && block.Outputs.All(output => output.Index >= isContinuous.Length ? block is Loop : isContinuous[output.Index])
        && !block.Expressions.Any(expr => expr.Has(Contents.ImpureCall));
}
