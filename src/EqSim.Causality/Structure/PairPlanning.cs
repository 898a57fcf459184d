using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans how the run lists the pairs of a roster that has a <see cref="Pairing"/>.</summary>
internal sealed class PairPlanning(CausalModel model, SlotMap slots, ScheduleCompiler compiler)
{
    private readonly EquationSystem system = model.System;
    private readonly SymbolCatalog symbols = model.System.Symbols;

    /// <summary>The blocks of a birth, in which the new member is not yet near to any other.</summary>
    public static List<Block> WithNoneNear(List<Block> blocks, EquationSystem system)
    {
        Expr? OverNoRows(Expr node, Rewriter rewriter) =>
            node.Op == Op.Output
            && DomainFunction.Of(node[0]) is { Access: DomainAccess.TotalBy } total
            && system.Rosters[total.Domain.Roster - 1].Pairing?.Near is not null
                ? node.Pool.Constant(DomainFunction.TotalOfNone(total.Op))
                : null;
        var rewriter = new Rewriter(Contents.Call, OverNoRows);
        return blocks.ConvertAll(block =>
            block is Assignment assignment ? assignment.With(rewriter.Rewrite(assignment.Value)) : block
        );
    }

    /// <summary>Call this when the phases are compiled, and before the invariants are.</summary>
    public PairPlan Plan(int roster, Pairing pairing)
    {
        List<Block> copies = [];
        Dictionary<int, Expr> leaves = [];
        int SlotOfValue(int variable)
        {
            Symbol symbol = symbols[variable];
            leaves[variable] = leaves.GetValueOrDefault(variable) ?? compiler.Leaf(symbol.Alias ?? symbol.Node, copies);
            return slots.Of(leaves[variable]);
        }

        Pairing inSlots = pairing.Renumbered(variable => slots.Of(symbols[variable]), SlotOfValue);
        Expr[] read = [.. leaves.Values, .. copies.SelectMany(copy => copy.Expressions)];
        List<Block> atEvents = new Slicing().For(read, model.Running.AtEvents);
        List<Block> betweenEvents = new Slicing().For(read, model.Running.BetweenEvents);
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
            compiler.Compile([.. atEvents, .. copies]),
            compiler.Compile([.. betweenEvents, .. copies]),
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
