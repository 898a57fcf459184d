using System.Globalization;

namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>
/// Draws models with arrays, and requires the same outcome whether the arrays are kept whole or made scalar.
/// EQSIM_SEEDS=FIRST:LAST runs other seeds than the few that CI has time for.
/// </summary>
public sealed class SetsAgainstScalarsTests
{
    private const string SeedsOfCi = "1:12";
    private const int SeedsPerCompilation = 8;
    private const int MostFailuresShown = 3;

    // The arrays are so short that their ends, which are scalars, are a good part of them.
    private const double LeastShareInArrays = 0.35;

    // Other states may be chosen, so the results agree only as far as the solver is accurate.
    private const double Agreement = 1e-5;

    private static readonly Dictionary<string, Func<Draw, ArrayModel>> Kinds = new Func<Draw, ArrayModel>[]
    {
        Stencils.Lines,
        Stencils.Slices,
        Stencils.Grids,
        Stencils.Reductions,
        Parameters.Values,
        Parameters.Aliases,
        Parameters.Initialisation,
        Networks.Circuits,
        Networks.Nested,
        Networks.Streams,
        Calls.Functions,
        Calls.Messages,
        Hybrids.Events,
        Hybrids.Rectifiers,
        Implicit.Loops,
        Implicit.Roots,
        Implicit.Recurrences,
        Implicit.Constraints,
        Mistakes.Wrong,
    }.ToDictionary(kind => kind.Method.Name);

    // A wrong model mostly has no plan, and components with message ports are made scalar.
    private static readonly string[] KindsOfScalars = [nameof(Mistakes.Wrong), nameof(Calls.Messages)];

    private static readonly string[] Solvers = ["auto", "auto", "bdf", "radau", "rk4", "qss3"];

    public static TheoryData<string> KindNames => [.. Kinds.Keys];

    private static IEnumerable<int> Seeds
    {
        get
        {
            int[] ends = Array.ConvertAll(
                (Environment.GetEnvironmentVariable("EQSIM_SEEDS") ?? SeedsOfCi).Split(':'),
                end => int.Parse(end, CultureInfo.InvariantCulture)
            );
            return Enumerable.Range(ends[0], ends[^1] - ends[0] + 1);
        }
    }

    [Theory]
    [MemberData(nameof(KindNames))]
    public void TheOutcomeIsTheSame(string kind)
    {
        Trial[] trials = [.. Seeds.Select(seed => Try(kind, seed))];
        Trial[] failed = [.. trials.Where(trial => trial.Fault is not null).OrderBy(trial => trial.Model.Body.Length)];
        Assert.True(
            failed.Length == 0,
            $"Seeds {string.Join(", ", failed.Select(trial => trial.Seed).Order())} fail.\n"
                + string.Join("\n", failed.Take(MostFailuresShown).Select(trial => trial.Report))
        );

        // Or else it would pass if everything fell back to scalars.
        if (!KindsOfScalars.Contains(kind))
        {
            Assert.InRange(trials.Average(trial => trial.ShareInArrays), LeastShareInArrays, 1);
        }
    }

    private static Trial Try(string kind, int seed)
    {
        var draw = new Draw(seed);
        ArrayModel model = Kinds[kind](draw);
        string solver = draw.OneOf(Solvers);
        int smallestSet = draw.OneOf(3, 5);
        var options = new SimulationOptions
        {
            Solver = solver,
            Step = solver == "rk4" ? 0.005 : null,
            Tolerance = 1e-8,
            Interval = 0.125,
            Select = ["*"],
        };
        var scalars = new Outcome(model, int.MaxValue, options);
        var sets = new Outcome(model, smallestSet, options);
        bool isMeantToFail = kind == nameof(Mistakes.Wrong);
        string? fault =
            scalars.Error is not null != isMeantToFail
                ? $"the drawn model is not of its kind: {scalars.Error}"
                : sets.DifferenceFrom(scalars, Agreement);
        if (fault is null && seed % SeedsPerCompilation == 0)
        {
            var compiled = new Outcome(model, smallestSet, options, isCompiled: true);
            fault = compiled.DifferenceFrom(sets, tolerance: 0) is { } difference ? "compiled, " + difference : null;
        }

        return new Trial(seed, model, $"EQSIM_SMALLEST_SET={smallestSet} --solver {solver}", sets.ShareInArrays, fault);
    }

    private sealed record Trial(int Seed, ArrayModel Model, string Options, double ShareInArrays, string? Fault)
    {
        public string Report =>
            $"Seed {Seed}, {Options}{string.Concat(Model.Settings.Select(setting => $" --set {setting.Name}={setting.Value}"))}: "
            + $"{Fault}\nmodel M\n{Model.Body}\nend M;";
    }
}
