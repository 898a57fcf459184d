using System.Globalization;
using System.Text.RegularExpressions;
using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Language;
using EqSim.Live;
using EqSim.Tests;

namespace EqSim.Runtime.Tests.ArrayModels;

/// <summary>All that a user sees of translating and running a model.</summary>
internal sealed partial class Outcome
{
    private readonly List<Diagnostic> diagnostics = [];
    private readonly SimulationResult result = new();
    private readonly long events;

    public Outcome(ArrayModel model, int smallestSet, SimulationOptions options, bool isCompiled = false)
    {
        try
        {
            var (compilation, settings) = Translate(model, smallestSet);
            VariableCatalog variables = compilation.Planned.OrThrow().Plan.Variables;
            ShareInArrays = (double)variables.Arrays.Sum(array => array.Count) / variables.Count;
            ModelProgram program = ProgramOf(compilation, isCompiled);
            using var simulation = new Simulation(program, options with { Warn = diagnostics.Add }, result);
            settings.ForEach(setting => setting.ApplyTo(simulation));
            simulation.Run();
            events = simulation.Statistics.Events;
        }
        catch (EqSimException failure)
        {
            Error = failure.Error;
            diagnostics.Add(failure.Error);
        }
        catch (Exception bug)
        {
            // So that the model is shown with it.
            Error = Bug.Of(bug);
            diagnostics.Add(Error);
        }
    }

    public Diagnostic? Error { get; }

    /// <summary>Of all its variables, those that the plan keeps in whole arrays.</summary>
    public double ShareInArrays { get; }

    /// <summary>The first way in which it is not as expected, or null.</summary>
    public string? DifferenceFrom(Outcome expected, double tolerance) =>
        Difference("diagnostic", expected.Messages(), Messages())
        ?? Difference("column", expected.Columns(NameOf), Columns(NameOf))
        ?? Difference("count", expected.Counts(), Counts())
        ?? expected
            .result.Variables.Select(variable => variable.Name)
            .Prepend("time")
            .Select(name => DifferenceIn(name, expected.result[name], tolerance))
            .FirstOrDefault(difference => difference is not null)
        ?? Difference("column", expected.Columns(TraitsOf), Columns(TraitsOf));

    private static string NameOf(PlanVariable variable) => variable.Name;

    private static string TraitsOf(PlanVariable variable) =>
        $"{variable.Name}: {variable.Traits with { MinSlot = 0, MaxSlot = 0, Retranslation = default }}";

    private static string? Difference(string what, string[] expected, string[] actual) =>
        Enumerable
            .Range(0, Math.Max(expected.Length, actual.Length))
            .Where(i => expected.ElementAtOrDefault(i) != actual.ElementAtOrDefault(i))
            .Select(i =>
                $"{what} {i} should be {expected.ElementAtOrDefault(i) ?? "absent"}\nbut is {actual.ElementAtOrDefault(i) ?? "absent"}"
            )
            .FirstOrDefault();

    [GeneratedRegex(@"\d+\.\d+(e[-+]?\d+)?", RegexOptions.IgnoreCase)]
    private static partial Regex Fraction();

    private static string Rounded(Match number) =>
        Math.Round(double.Parse(number.Value, CultureInfo.InvariantCulture), 2).ToString(CultureInfo.InvariantCulture);

    private static ModelProgram ProgramOf(ModelCompilation compilation, bool isCompiled)
    {
        if (compilation.Formulator is { } formulator)
        {
            return Configurations.ProgramOf(formulator, planned =>
                isCompiled ? new ModelProgram(planned.Plan, GeneratedCode.Compile(planned)) : planned.Interpreted()
            );
        }

        PlannedModel only = compilation.Planned.OrThrow();
        return isCompiled ? only.Compiled() : only.Interpreted();
    }

    // As the tool does, it builds in the settings that a run cannot take.
    private (ModelCompilation Compilation, List<Setting> Left) Translate(ArrayModel model, int smallestSet)
    {
        ModelCompilation Open(List<Setting> builtIn) =>
            Models.Open(
                model.Body,
                new FlattenOptions
                {
                    SmallestSet = smallestSet,
                    Overrides = builtIn.ToDictionary(setting => setting.Name, setting => setting.Value),
                }
            );

        ModelCompilation compilation = Open([]);
        List<Setting> unfit = Setting.Unfit(model.Settings, compilation.Planned.OrThrow().Plan);
        compilation = unfit.Count == 0 ? compilation : Open(unfit);
        diagnostics.AddRange(
            compilation.Planned.Diagnostics.Where(diagnostic => diagnostic.Severity == Severity.Warning)
        );
        return (compilation, [.. model.Settings.Except(unfit)]);
    }

    private string[] Messages() =>
        [.. diagnostics.Select(diagnostic => Fraction().Replace(diagnostic.ToString(), Rounded))];

    // The derivatives come after the variables. Among themselves, they are in the order of their first use if the
    // model is scalar, and otherwise in that of their variables.
    private string[] Columns(Func<PlanVariable, string> describe)
    {
        static bool IsDerivative(PlanVariable variable) => variable.Name.StartsWith("der(", StringComparison.Ordinal);
        return
        [
            .. result.Variables.TakeWhile(variable => !IsDerivative(variable)).Select(describe),
            .. result
                .Variables.SkipWhile(variable => !IsDerivative(variable))
                .Select(describe)
                .Order(StringComparer.Ordinal),
        ];
    }

    private string[] Counts() => [$"{events} events", $"{result.Time.Count} rows"];

    private string? DifferenceIn(string name, IReadOnlyList<double> expected, double tolerance)
    {
        IReadOnlyList<double> actual = result[name];
        return Enumerable
            .Range(0, expected.Count)
            .Where(row => !actual[row].Equals(expected[row]))
            .Where(row => !(Math.Abs(actual[row] - expected[row]) <= tolerance * (1 + Math.Abs(expected[row]))))
            .Select(row => $"at time {result.Time[row]}, {name} should be {expected[row]} but is {actual[row]}")
            .FirstOrDefault();
    }
}
