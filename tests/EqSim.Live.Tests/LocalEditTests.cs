using EqSim.Equations;

namespace EqSim.Live.Tests;

/// <summary>
/// The edits of a live system whose components are rows, against whole translations and closed forms.
/// </summary>
public class LocalEditTests
{
    private const int Batches = 14;
    private const double Pause = 0.13;
    private const double Agreement = 2e-5;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void RandomEditsGiveWhatWholeTranslationsDo(bool isMechanical)
    {
        Trial[] trials = [.. Seeds.Of("1:12").Select(seed => Try(seed, isMechanical))];
        Trial[] failed = [.. trials.Where(trial => trial.Fault is not null)];
        Assert.True(failed.Length == 0, string.Join("\n", failed.Select(trial => trial.Fault)));

        // Or else it would pass if everything were translated whole.
        Assert.InRange(trials.Sum(trial => trial.WholeCount), 1, 0.5 * trials.Sum(trial => trial.Changes));
    }

    private static Trial Try(int seed, bool isMechanical)
    {
        var edits = new RandomEdits(seed, isMechanical);
        SimulationResult wholeResult = new();
        SimulationResult rowsResult = new();
        SimulationOptions options = Models.Until(2) with { Interval = 0.1, Warn = _ => { } };
        using var whole = new LiveSystem(Models.Library(), null, options, wholeResult);
        using var rows = new LiveSystem(Models.Library(), null, options, rowsResult);
        whole.Configurations.ForcesRows = false;
        rows.Configurations.ForcesRows = true;
        string? fault = null;
        int changes = 0;
        for (; changes < Batches && fault is null && !whole.Simulation.IsFinished; changes++)
        {
            List<Action<LiveSystem>> batch = changes == 0 ? edits.First() : edits.Next();
            edits.Log.Add("run");
            Diagnostic? expected = Outcome(whole, batch);
            Diagnostic? actual = Outcome(rows, batch);
            fault =
                expected?.Code != actual?.Code || whole.Simulation.IsFinished != rows.Simulation.IsFinished
                    ? $"whole: {expected?.Message}; rows: {actual?.Message}"
                : expected is null ? FirstDifference(wholeResult, rowsResult)
                : null;
        }

        fault = fault is null ? null : $"{seed}: {fault}, after {string.Join("; ", edits.Log)}";
        return new Trial(fault, changes, rows.Configurations.WholeCount);
    }

    private static Diagnostic? Outcome(LiveSystem system, List<Action<LiveSystem>> batch)
    {
        try
        {
            batch.ForEach(edit => edit(system));
            system.Simulation.AdvanceTo(system.Simulation.Time + Pause);
            return null;
        }
        catch (EqSimException failure) when (failure.Kind != FailureKind.Bug)
        {
            return failure.Error;
        }
    }

    // In the last row that is on the grid.
    private static string? FirstDifference(SimulationResult whole, SimulationResult rows)
    {
        static int LastOnGrid(SimulationResult result) =>
            result.Time.ToList().FindLastIndex(time => Math.Abs((10 * time) - Math.Round(10 * time)) < 1e-9);
        var (wholeRow, row) = (LastOnGrid(whole), LastOnGrid(rows));
        IEnumerable<string> differences =
            from name in whole.Variables.Concat(rows.Variables).Select(variable => variable.Name).Distinct()
            where !name.StartsWith("der(", StringComparison.Ordinal)
            let expected = whole.Contains(name) ? whole[name][wholeRow] : double.PositiveInfinity
            let actual = rows.Contains(name) ? rows[name][row] : double.PositiveInfinity
            where !(expected.Equals(actual) || Math.Abs(actual - expected) <= Agreement * (1 + Math.Abs(expected)))
            select $"at {whole.Time[wholeRow]}, {name} is {actual} and should be {expected}";
        return differences.FirstOrDefault();
    }

    private sealed record Trial(string? Fault, int Changes, int WholeCount);
}
