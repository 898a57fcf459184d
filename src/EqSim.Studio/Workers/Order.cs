using System.Text.Json.Serialization;
using EqSim.Equations;
using EqSim.Studio.Files;

namespace EqSim.Studio.Workers;

/// <summary>What a worker is told, as one line of JSON.</summary>
/// <param name="Id">The page's name for a job, by which it can control it.</param>
[JsonDerivedType(typeof(CheckOrder), "check")]
[JsonDerivedType(typeof(RunOrder), "run")]
[JsonDerivedType(typeof(AnalysisOrder), "analyse")]
[JsonDerivedType(typeof(ControlOrder), "control")]
internal abstract record Order(string Id);

/// <param name="Model">Null checks the syntax only.</param>
internal sealed record CheckOrder(string Id, Sources Sources, string? Model) : Order(Id);

/// <param name="Settings">Values of parameters and inputs, as for <c>--set</c>.</param>
/// <param name="MayReuse">Whether the last translation serves, if all that went into it is the same.</param>
internal sealed record Subject(
    Sources Sources,
    string Model,
    RunChoices Choices,
    Dictionary<string, string> Settings,
    bool MayReuse = false
);

/// <param name="Speed">Simulated seconds in a real one; zero for as many as can be.</param>
internal sealed record RunOrder(string Id, Subject Subject, double Speed = 0) : Order(Id);

/// <summary>The fields are those of <see cref="LinearizationOptions"/>.</summary>
internal sealed record AnalysisOrder(
    string Id,
    Subject Subject,
    string Input,
    string Output,
    bool IsSteady = false,
    bool IsSampled = false,
    double? At = null,
    IReadOnlyList<InputChange>? Changes = null
) : Order(Id);

/// <summary>Those of <see cref="SimulationOptions"/> that the page offers.</summary>
internal sealed record RunChoices(
    double? StartTime = null,
    double? StopTime = null,
    double? Interval = null,
    double? Tolerance = null,
    string Solver = "auto",
    double? Step = null,
    long Seed = 0,
    IReadOnlyList<string>? Select = null
)
{
    public SimulationOptions ToOptions(IFileWatch files) =>
        new()
        {
            Files = files,
            StartTime = StartTime,
            StopTime = StopTime,
            Interval = Interval,
            Tolerance = Tolerance,
            Solver = Solver,
            Step = Step,
            Seed = Seed,
            Select = Select ?? [],
        };
}

internal enum ControlAction
{
    Pause,
    Resume,
    Stop,
    Speed,
    Set,
}

/// <param name="Name">The input to set.</param>
internal sealed record ControlOrder(string Id, ControlAction Action, double Value = 0, string Name = "") : Order(Id);
