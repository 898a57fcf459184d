using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Statements that run together, point after point of one domain.</summary>
internal sealed record Stage(Domain Domain, List<Block> Blocks);

/// <summary>
/// Reorders statements so that those of one domain come together, and a schedule passes over its points few times. What
/// reads a view waits until the view's arguments are known at all their points, and what reads other rows until those
/// are.
/// </summary>
internal sealed class Staging(SymbolCatalog symbols, ViewPlanning views)
{
    private readonly ExprMap<Turn> producers = new();

    /// <summary>Each stage needs only those before it. The blocks of views are in none.</summary>
    /// <param name="window">
    /// The domain of the loop that the blocks belong to. They are run at one of its points, as are those that are the
    /// same at all.
    /// </param>
    public IEnumerable<Stage> Run(List<Block> blocks, Domain window)
    {
        // A roster shows the row at hand in the slots of its columns.
        if (window.Roster > 0)
        {
            return [new Stage(window.WithoutRows, blocks.FindAll(block => !views.Contains(block)))];
        }

        if (blocks.TrueForAll(block => block.Domain.Encloses(window) && !views.Contains(block)))
        {
            return [new Stage(window, blocks)];
        }

        producers.Clear();
        var stages = new Dictionary<Turn, Stage>();
        Turn? lastEffect = null;
        foreach (Block block in blocks)
        {
            Domain? domain =
                views.Contains(block) ? null
                : block.Domain.Encloses(window) ? window
                : block.Domain;
            if (TurnOf(block, domain, window, block.HasEffect ? lastEffect : null) is not { } turn)
            {
                continue;
            }

            lastEffect = block.HasEffect ? turn : lastEffect;
            foreach (Symbol output in block.Outputs)
            {
                producers[output.Node] = turn;
            }

            if (domain is not null)
            {
                stages.TryAdd(turn, new Stage(domain, []));
                stages[turn].Blocks.Add(block);
            }
        }

        return stages
            .OrderBy(stage => stage.Key.Number)
            .ThenBy(stage => stage.Value.Domain.Roster)
            .Select(stage => stage.Value);
    }

    // Null for a view of what none of the blocks computes.
    private Turn? TurnOf(Block block, Domain? domain, Domain window, Turn? after)
    {
        int After(Turn earlier) => earlier.Number + (domain is null || earlier.Domain == domain ? 0 : 1);
        int number = after is null ? -1 : After(after);
        foreach (int variable in block.Reads(symbols.Finder))
        {
            number = producers.TryGet(symbols[variable].Node, out Turn? producer)
                ? Math.Max(number, After(producer))
                : number;
        }

        foreach (int variable in domain is { Roster: > 0 } ? RowReads.Across(block, symbols) : [])
        {
            number = producers.TryGet(symbols[variable].Node, out Turn? producer)
                ? Math.Max(number, producer.Number + 1)
                : number;
        }

        if (domain is null)
        {
            return number < 0 ? null : new Turn(number, null);
        }

        // Sets and rosters take the odd turns, so that the statements between them stay together.
        number = Math.Max(number, 0);
        return new Turn(number + (number % 2 == (domain == window ? 0 : 1) ? 0 : 1), domain);
    }

    /// <param name="Domain">Null for a view.</param>
    private sealed record Turn(int Number, Domain? Domain);
}
