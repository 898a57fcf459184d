using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans how the run lists the pairs of a roster that has a <see cref="Pairing"/>.</summary>
internal sealed class PairPlanning(CausalModel model, SlotMap slots, ScheduleCompiler compiler)
{
    private readonly EquationSystem system = model.System;
    private readonly SymbolCatalog symbols = model.System.Symbols;

    /// <summary>Call this when the phases are compiled, and before the invariants are.</summary>
    public PairPlan Plan(int roster, Pairing pairing)
    {
        var reads = new RunReads(symbols, slots, compiler);
        Pairing inSlots = pairing.Renumbered(variable => slots.Of(symbols[variable]), reads.SlotOf);
        List<Block> atEvents = reads.From(model.Running.AtEvents);
        if (atEvents.Exists(CannotRunAhead))
        {
            system.Obstacles.Unroll(
                roster,
                "the places of its members follow from what is near, or from an impure function"
            );
        }

        Symbol[] kept =
        [
            .. symbols.All.Where(symbol =>
                symbol.Roster == roster && symbol.Kind is not (SymbolKind.Temporary or SymbolKind.Input)
            ),
        ];
        return new PairPlan(
            inSlots,
            compiler.Compile(atEvents),
            compiler.Compile(reads.From(model.Running.BetweenEvents)),
            slots.Of(kept),
            slots.Of(kept.Where(symbol => symbol.Declaration is { Type: ScalarType.Boolean })),
            slots.Of(
                system
                    .Conditions.Where(condition => IsWatch(condition, pairing.Near))
                    .Select(condition => condition.Held)
            )
        );
    }

    // The places are computed before the round that needs the pairs, and again in it.
    private bool CannotRunAhead(Block block) =>
        block.Expressions.Any(expr => expr.Has(Contents.ImpureCall))
        || block
            .Reads(symbols.Finder)
            .Exists(index =>
                symbols[index].Roster is > 0 and int roster && system.Rosters[roster - 1].Pairing?.Near is not null
            );

    private bool IsWatch(Condition condition, Neighbourhood? near) =>
        near is not null
        && symbols.Finder.All(condition.Literal).Exists(index => index == near.Leeway || index == near.Bound);
}
