using EqSim.Equations;
using static EqSim.Causality.StructureErrors;

namespace EqSim.Causality;

/// <summary>Writes what causalisation decided, for a modeller to read.</summary>
internal sealed class Explanation(CausalModel model, ModelPlan plan, TextWriter output, int mostLines)
{
    private const int LongestExpression = 400;

    private readonly SymbolCatalog symbols = model.System.Symbols;

    public void Write()
    {
        EquationSystem system = model.System;
        long aliases = ElementsOf(symbol => symbol.Alias is not null);
        output.WriteLine(
            $"{plan.Name}: {Count(plan.EquationCount, "equation")}, of which {aliases} are aliases or constant; {Count(plan.Kernels.Length, "kernel")}"
        );
        if (model.DifferentiatedCount > 0)
        {
            output.WriteLine($"Index reduction added {Count(model.DifferentiatedCount, "differentiated equation")}.");
        }

        Section("States", ElementsOf(symbol => symbol.IsState), States(system));
        Section(
            "Arrays that are made scalar",
            null,
            system.Model.ScalarParts.Distinct().Select(part => $"{part.Name}: {part.Reason}")
        );
        Section("Loops", null, LoopsIn(model.Running.AtEvents).Select(Summary));
        Section("Events", null, Events(system));
        Section("Structure that can change, as it is at first", null, Structure(system));
        Section("Messages", null, Messages(system));
        Section("Sorted equations", null, Lines(model.Running.AtEvents));
        var running = model.Running.AtEvents.ToHashSet();
        Section(
            "Initialisation, where it differs",
            null,
            Lines(model.Initial.Blocks.Where(block => !running.Contains(block)))
        );
        Section("Start values used for want of an initial condition", null, model.Initial.Defaulted.Select(NameOf));
        Section(
            "Initial conditions that are only checked",
            null,
            model.Initial.Surplus.Select(equation => For(equation.Origin.Domain, symbols.Print(equation)))
        );
    }

    private IEnumerable<string> States(EquationSystem system)
    {
        var setStates = system.StateSets.SelectMany(set => set.States).ToHashSet();
        return symbols
            .All.Where(symbol => symbol.IsState && !setStates.Contains(symbol))
            .Select(NameOf)
            .Concat(
                system.StateSets.Select(set =>
                    $"{set.States.Length} chosen during the run from {Names(set.Candidates)}"
                )
            );
    }

    private static IEnumerable<string> Events(EquationSystem system) =>
        system
            .Conditions.Select(condition =>
                For(condition.Held.Domain, condition.Held.Name)
                + (condition.Deadline is null ? ": state event" : ": time event")
            )
            .Concat(system.Samples.Select(sample => For(sample.Active.Domain, sample.Active.Name) + ": time event"));

    private IEnumerable<string> Structure(EquationSystem system) =>
        system
            .Switches.Select(condition =>
                $"{symbols.Print(condition.Condition)}: {(condition.Holds ? "holds" : "does not hold")}"
            )
            .Concat(
                system
                    .Actions.OfType<ModeAction>()
                    .Select(mode =>
                        For(
                            mode.Origin.Domain,
                            StructureErrors.Text(mode.Origin, () => "")
                                + (mode.Origin.Component == "" ? "" : $" in {mode.Origin.Component}")
                        ) + ": a mode, with one set of equations for both branches"
                    )
            )
            .Concat(
                (system.Model.Structure?.Populations ?? []).Select(population =>
                    population
                    + ": a population"
                    + (system.RosterNamed(population) > 0 ? ", with one set of equations for all members" : "")
                )
            );

    private static IEnumerable<string> Messages(EquationSystem system) =>
        system
            .Actions.OfType<SendAction>()
            .Select(send => send.Route)
            .GroupBy(route => route.Port, (_, same) => same.First())
            .Select(route =>
                $"{route.Port} → {(route.Receivers.Length == 0 ? "nobody" : List(route.Receivers.Select(port => system.Model.Structure!.Ports[port].Name)))}"
            );

    private static string Names(IEnumerable<Symbol> listed) => List(listed.Select(NameOf));

    private static string NameOf(Symbol symbol) => IndexedText.Show(symbol.Name, symbol.Domain.Box);

    private static string For(Domain domain, string text) =>
        domain.HasAxes ? $"{text} for {IndexedText.ShowIterators(domain.Box)}" : text;

    private long ElementsOf(Func<Symbol, bool> counts) =>
        symbols.All.Where(symbol => !symbol.IsView && counts(symbol)).Sum(symbol => symbol.Domain.Box.Count);

    private static IEnumerable<Block> LoopsIn(IEnumerable<Block> blocks) =>
        blocks
            .Where(block => block is Loop or MixedLoop)
            .SelectMany(block => block is MixedLoop mixed ? [block, .. LoopsIn(mixed.Body)] : new[] { block });

    private static string Summary(Block block) =>
        block is Loop loop
            ? $"{(loop.IsLinear ? "linear" : "nonlinear")} loop of {Count(loop.Outputs.Count(), "equation")}, torn to {Names(loop.Unknowns)}"
            : $"mixed loop of {Count(block.Outputs.Count(), "equation")}, iterated on {Names(((MixedLoop)block).Updates.Select(update => update.Target))}";

    private IEnumerable<string> Lines(IEnumerable<Block> blocks) =>
        blocks.SelectMany(block =>
            block switch
            {
                Assignment { Target.IsView: true } => [],
                Assignment step =>
                [
                    For(
                        step.Domain,
                        $"{step.Target.Name} := {symbols.Print(step.Value, LongestExpression, step.Target.Type == ScalarType.Boolean)}"
                    ),
                ],
                Recurrence recurrence => Lines(recurrence.Steps).Select(line => "  " + line).Prepend("point by point:"),
                Loop loop => Indented(
                    block,
                    Lines(loop.Steps)
                        .Concat(loop.Residuals.Select(equation => symbols.Print(equation, LongestExpression)))
                ),
                _ => Indented(block, Lines([.. ((MixedLoop)block).Body, .. ((MixedLoop)block).Updates])),
            }
        );

    private static IEnumerable<string> Indented(Block loop, IEnumerable<string> lines) =>
        lines.Select(line => "  " + line).Prepend(Summary(loop) + ":");

    private void Section(string title, long? count, IEnumerable<string> lines)
    {
        int written = 0;
        foreach (string line in lines)
        {
            if (written == 0)
            {
                output.WriteLine();
                output.WriteLine(count is null ? title : $"{title} ({count})");
            }

            if (written++ == mostLines)
            {
                output.WriteLine("  …");
                return;
            }

            output.WriteLine("  " + IndexedText.Show(line));
        }
    }
}
