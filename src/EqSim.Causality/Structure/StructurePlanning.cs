using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Plans the switches of a configuration, and the slots through which values reach it.</summary>
internal sealed class StructurePlanning(EquationSystem system, SlotMap slots, SourceCatalog sources)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly List<SwitchPlan> switches = [];

    /// <summary>Appends what evaluates the switches after a round of an event, and after initialisation.</summary>
    public void AddSwitches(List<Block> atEvents, List<Block> afterInitial)
    {
        Rewriter forRun = Specialisation.ForRun(system.Pool);
        Rewriter initially = Specialisation.ForInitialization(system);
        foreach (FlatSwitch condition in system.Switches)
        {
            Symbol value = symbols.Add(SymbolKind.Temporary);
            atEvents.Add(new Assignment(value, forRun.Rewrite(condition.Condition), condition.Origin));
            afterInitial.Add(new Assignment(value, initially.Rewrite(condition.Condition), condition.Origin));
            switches.Add(
                new SwitchPlan(condition.Name, slots.Of(value), condition.Holds, sources.Of(condition.Origin))
            );
        }
    }

    public StructurePlan? Build(
        ChangePlan[] initialChanges,
        ChangePlan[] changes,
        RosterPlan[] rosters,
        PortPlan[] ports,
        PortTiesPlan ties,
        int jumpFails,
        ModePlan? modes
    )
    {
        Arrival arrival = system.Arrival;
        if (arrival.Situation is null)
        {
            return null;
        }

        var delaysAt = new Dictionary<string, int>();
        string NameOf(Delay delay)
        {
            string place = $"{delay.Origin.Component}.$delay{delay.Origin.Span.Start}";
            int number = delaysAt.GetValueOrDefault(place) + 1;
            delaysAt[place] = number;
            string name = $"{place}|{number}";
            return delay.Line is null
                ? name
                : FlatRoster.NameOfColumn(name, system.Rosters[delay.Line.Roster - 1].Name);
        }

        IEnumerable<Symbol> carried = symbols.All.Where(symbol => symbol.IsVariable && arrival.IsCarried(symbol));
        return new StructurePlan(
            [.. switches],
            initialChanges,
            changes,
            system.Model.Structure?.Populations ?? [],
            system.Model.Structure?.Units ?? [],
            [.. arrival.Carriers.Select(pair => new NamedSlot(pair.Variable.Name, slots.Of(pair.Carrier)))],
            [.. carried.Select(symbol => new NamedSlot(symbol.Name, slots.Of(symbol)))],
            [.. arrival.Leaving.Select(pair => new NamedSlot(pair.Unit, slots.Of(pair.Flag)))],
            [.. system.Delays.Select(NameOf)],
            [.. system.Samples.Select(sample => arrival.IsNew(sample.Origin))],
            rosters,
            ports,
            system.Model.Structure?.Network ?? []
        )
        {
            JumpFails = jumpFails,
            Ties = ties,
            Modes = modes,
        };
    }
}
