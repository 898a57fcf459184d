using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Live;

namespace EqSim.Cli;

/// <summary>
/// Runs a model whose structure can change, and tells which configurations it visits and who lives when.
/// </summary>
internal static class RunExplanation
{
    // An explanation should not take as long as a long run does.
    private const int MostSteps = 20_000;

    public static void Write(Formulator formulator, int mostLines, TextWriter output)
    {
        using var simulation = new Simulation(
            Configurations.ProgramOf(formulator),
            new SimulationOptions { Print = _ => { }, Warn = _ => { } }
        );
        var history = new StructureHistory(simulation, mostLines);
        List<string> visits = [];
        simulation.EnteredConfiguration += change =>
            visits.Add(
                Visit(
                    change.Time,
                    simulation,
                    string.Join(", ", change.Causes.Take(4)) + (change.Causes.Count > 4 ? ", …" : "")
                )
            );
        string ending = "";
        try
        {
            for (int step = 0; step < MostSteps && !history.IsFull && simulation.Step(); )
            {
                step++;
            }
        }
        catch (EqSimException failure)
        {
            ending = $", where it fails with {failure.Error.Id}: {failure.Error.Message}";
        }

        Section(
            $"Configurations entered in a run up to time {Number(simulation.Time)}{ending}",
            visits.Take(mostLines).DefaultIfEmpty("none but the first"),
            output
        );
        Section(
            "Lifetimes",
            history
                .Lifetimes.Take(mostLines)
                .Select(life =>
                    $"{life.Name}: from {Number(life.Start)}{(life.End is { } end ? " to " + Number(end) : " on")}"
                ),
            output
        );
        Section(
            "One set of equations for all members, once there are enough",
            formulator.LeastSizes.Select(entry => $"{entry.Declaration}, from a size of {entry.Count}"),
            output
        );
        Section(
            "Translated again at each size",
            formulator.Unrolled.Select(entry => $"{entry.Declaration}, because {entry.Reason}"),
            output
        );
        Section(
            "Translated again at each change",
            formulator.Switched.Select(entry =>
                $"{entry.Condition?.Text ?? "every condition"}, because {entry.Reason}"
            ),
            output
        );
    }

    private static string Number(double value) =>
        value.ToString("G10", System.Globalization.CultureInfo.InvariantCulture);

    private static string Visit(double time, Simulation simulation, string causes) =>
        FormattableString.Invariant(
            $"{Number(time), -12} {causes}; {simulation.StateCount} {(simulation.StateCount == 1 ? "state" : "states")}"
        );

    private static void Section(string title, IEnumerable<string> lines, TextWriter output)
    {
        foreach (var (index, line) in lines.Index())
        {
            output.WriteLine(index == 0 ? $"{output.NewLine}{title}{output.NewLine}  {line}" : "  " + line);
        }
    }
}
