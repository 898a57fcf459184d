using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Runtime;
using static System.FormattableString;

namespace EqSim.Testing;

/// <summary>Runs tests in this process, and gives each its verdict.</summary>
public sealed class TestJudge(ModelLoader loader)
{
    private static readonly SimulationOptions Quiet = new() { Print = _ => { }, Warn = _ => { } };

    public TestOutcome Run(TestCase test)
    {
        try
        {
            return DeepRecursion.Run(() =>
                test.Reference is null ? RunAlone(test) : RunAgainst(test, ReferenceResult.Read(test.Reference))
            );
        }
        catch (EqSimException failure)
        {
            return TestOutcome.Of(failure.Error, test.ShouldPass);
        }
    }

    private static TestOutcome Differs(string detail) =>
        new(TestStatus.Differs, Invariant($"EQ{ToolCodes.Disagrees} {detail}"));

    private TestOutcome RunAlone(TestCase test)
    {
        // With rows to compute, a test meets the same assertions and faults as a simulation does.
        using var simulation = new Simulation(loader.Load(test.Model).Program, Quiet, new NoSink());
        simulation.Run();
        return test.ShouldPass
            ? new(TestStatus.Passed, "")
            : new(TestStatus.Failed, Invariant($"EQ{ToolCodes.NotRejected} it should be rejected, but ran to its end"));
    }

    private TestOutcome RunAgainst(TestCase test, ReferenceResult reference)
    {
        ModelProgram program = loader.Load(test.Model).Program;
        string?[] names =
        [
            .. reference.Signals.Select(signal => VariableSelection.TryFind(program.Plan, signal.Name)?.Name),
        ];
        if (Array.IndexOf(names, null) is >= 0 and var missing)
        {
            return Differs($"the model has no variable {reference.Signals[missing].Name}");
        }

        var (start, stop, interval, tolerance) = reference.Experiment;
        double window = ReferenceRule.TimeWindow * (reference.Time[^1] - reference.Time[0]);

        // A reference may have been cut short on purpose, where the motion turns chaotic.
        bool isCut = window > 0 && stop > reference.Time[^1] + window;
        stop = isCut ? reference.Time[^1] : stop;
        var result = new SimulationResult();
        using var simulation = new Simulation(
            program,
            Quiet with
            {
                StartTime = start,
                StopTime = stop,
                Interval = stop == start ? null : interval,
                Tolerance = tolerance,
                Select = names!,
            },
            names.Length > 0 ? result : new NoSink()
        );
        double first = simulation.Time;
        simulation.Run();
        if (Math.Abs(simulation.Time - reference.Time[^1]) > window || Math.Abs(first - reference.Time[0]) > window)
        {
            return Differs(
                Invariant(
                    $"the run covers {first:G6} to {simulation.Time:G6}, and the reference {reference.Time[0]:G6} to {reference.Time[^1]:G6}"
                )
            );
        }

        if (names.Length == 0)
        {
            return new(TestStatus.Passed, "only ran to its end: the reference holds no signal");
        }

        Deviation[] deviations =
        [
            .. names.Select(
                (name, i) =>
                    ReferenceRule.Worst(result.Time, result[name!], reference.Time, reference.Signals[i].Values)
            ),
        ];
        var (index, worst) = deviations.Index().MaxBy(signal => signal.Item.Excess);
        return worst.Excess <= 1
            ? new(TestStatus.Passed, isCut ? Invariant($"compared up to {stop:G6}, where the reference ends") : "")
            : Differs(
                Invariant(
                    $"{deviations.Count(deviation => deviation.Excess > 1)} of {names.Length} signals differ; {names[index]} is {worst.Value:G6} at time {worst.Time:G6}, "
                ) + Invariant($"where the reference has {worst.Expected:G6} ({worst.Excess:G3} times the allowance)")
            );
    }
}
