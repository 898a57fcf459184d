using EqSim.Equations;
using EqSim.Runtime;

namespace EqSim.Studies.Analysis;

/// <summary>A model that has been brought to the point at which it is to be studied.</summary>
internal sealed class OperatingPoint : IDisposable
{
    private const int MostRestarts = 20;
    private const int MostDeadlines = 20;
    private const double SameValue = 1e-7;

    // Libraries give a huge time to an event that does not come.
    private const double Never = 1e30;

    private readonly Simulation simulation;

    private OperatingPoint(
        ISimulationSource source,
        SteadyOptions options,
        Dictionary<string, double> settings,
        Action<Diagnostic> warn
    )
    {
        // The run must not end at the point, which would be an event of its own.
        double start;
        using (Simulation probe = source.CreateSimulation(options.Simulation))
        {
            start = probe.Time;
        }

        double time = options.At ?? start;
        if (!(time >= start && double.IsFinite(time)))
        {
            throw new EqSimException(
                RuntimeCodes.BadOption,
                $"the time {Text.Of(time)} is not after the start time {Text.Of(start)}"
            );
        }

        Selection = options.Simulation.Select;
        simulation = source.CreateSimulation(
            options.Simulation with
            {
                StopTime = time + (time > start ? 1e-3 * (time - start) : 1 + Math.Abs(start)),
                Warn = warn,
            }
        );
        try
        {
            settings.ToList().ForEach(setting => simulation[setting.Key] = setting.Value);
            foreach (
                InputChange change in options
                    .Changes.Where(change => change.Time <= time)
                    .OrderBy(change => change.Time)
            )
            {
                simulation.AdvanceTo(change.Time);
                if (!simulation.IsFinished)
                {
                    simulation[change.Name] = change.Value;
                }
            }

            simulation.AdvanceTo(time);
            simulation.GiveUpStores();
            Model = !simulation.IsFinished
                ? simulation.Instance.Freeze()
                : throw new EqSimException(
                    StudyCodes.EndedEarly,
                    $"the model ended the run at time {Text.Of(simulation.Time)}: {simulation.Termination}",
                    hint: "study it at an earlier time"
                );
        }
        catch
        {
            simulation.Dispose();
            throw;
        }
    }

    public FrozenModel Model { get; }

    public IReadOnlyList<string> Selection { get; }

    public IReadOnlyList<string> Trimmed { get; private set; } = [];

    public bool IsIsolated { get; private set; }

    /// <summary>Where a run has come at the time that the options name.</summary>
    public static OperatingPoint Reached(ISimulationSource source, SteadyOptions options) =>
        options.Targets.Count + options.Trim.Count == 0
            ? new(source, options, [], Once(options.Simulation.Warn))
            : throw new EqSimException(
                StudyCodes.BadStudy,
                "only a stationary point can be trimmed",
                hint: "add --steady"
            );

    /// <summary>
    /// What initialisation makes of a trimmed parameter cannot be followed in the search, so the model is started again
    /// until it finds the values that it was started with.
    /// </summary>
    public static OperatingPoint Stationary(ISimulationSource source, SteadyOptions options)
    {
        Action<Diagnostic> warn = Once(options.Simulation.Warn);
        Dictionary<string, double> parameters = [];
        FixedPoint? search = null;
        for (int restart = 0; ; restart++)
        {
            var point = new OperatingPoint(source, options, parameters, warn);
            bool isFound = false;
            try
            {
                Dictionary<string, double> found = point
                    .Settle(options)
                    .Where(trimmed => trimmed.SettingSlot >= 0)
                    .ToDictionary(trimmed => trimmed.Name, point.Model.Read);
                string[] moving =
                [
                    .. found.Keys.Where(name =>
                        !parameters.TryGetValue(name, out double last)
                        || Math.Abs(found[name] - last) > 1e-11 * Math.Max(1e-3, Math.Abs(last))
                    ),
                ];
                isFound = moving.Length == 0;
                if (isFound)
                {
                    return point;
                }

                if (restart == MostRestarts)
                {
                    throw NotFound([
                        .. moving.Select(name => new DiagnosticNote(
                            $"{name} changes again each time that the model is initialised with it"
                        )),
                    ]);
                }

                double[] next = search?.Next([.. found.Keys.Select(name => parameters[name])], [.. found.Values])
                    ?? [.. found.Values];
                search = search ?? new FixedPoint(next);
                parameters = found.Keys.Zip(next).ToDictionary();
            }
            finally
            {
                (isFound ? null : point)?.Dispose();
            }
        }
    }

    public void Dispose() => simulation.Dispose();

    private static Action<Diagnostic> Once(Action<Diagnostic> warn)
    {
        HashSet<string> said = [];
        return warning => (said.Add(warning.Message) ? warn : null)?.Invoke(warning);
    }

    private static EqSimException NotFound(DiagnosticNote[] remaining, string? hint = null) =>
        new(
            new Diagnostic(
                StudyCodes.NoSteadyState,
                "no stationary point was found; this is what remains",
                Hint: hint
                    ?? "the model may have none, as when something keeps flowing in; if it has, give start values nearer to it, "
                        + "or look from a later time: --at for steady, --start-time for linearize --steady"
            )
            {
                Notes =
                [
                    .. remaining.Take(FailureReports.MostListed),
                    .. remaining
                        .Skip(FailureReports.MostListed)
                        .Take(1)
                        .Select(_ => new DiagnosticNote(
                            $"and {Text.Of(remaining.Length - FailureReports.MostListed)} more"
                        )),
                ],
            }
        );

    // Gives what was trimmed.
    private Quantity[] Settle(SteadyOptions options)
    {
        Quantity[] trimmed = Trims(options);
        if (new Ticks(Model).LateStart() is { } late)
        {
            Model.Warn(
                StudyCodes.HeldFixed,
                $"{late}, so what they update was held",
                "study the model at a later time"
            );
        }

        var equations = new StationaryEquations(
            Model,
            trimmed,
            [.. options.Targets.Select(target => (Model.FindReal(target.Key), target.Value))]
        );
        Model.Variables.RequireAllFinite();
        (int Rank, Func<DiagnosticNote[]> Notes) best = (int.MaxValue, () => []);
        foreach (Attempt attempt in new StationarySearch(equations).Attempts())
        {
            DiagnosticNote[] objections = attempt.Unmet.Length > 0 ? [] : ObjectionsTo(attempt.End, equations);
            if (attempt.Unmet.Length + objections.Length == 0)
            {
                Trimmed = [.. trimmed.Select(quantity => quantity.Name)];
                IsIsolated = attempt.IsIsolated;
                Accept(attempt.End, equations);
                return trimmed;
            }

            best =
                attempt.Unmet.Length >= best.Rank
                    ? best
                    : (attempt.Unmet.Length, () => objections.Length > 0 ? objections : Residuals(attempt, equations));
        }

        HeldValues held = HeldValues.Following(Model.Plan, trimmed, options.Targets.Keys.Select(Model.FindReal));
        throw NotFound(
            best.Notes(),
            (string[])[.. held.Initialised, .. held.Objects] is [_, ..] names
                ? $"the search cannot follow a trimmed parameter through an initial equation or into an external object, so it held {FailureReports.Listed(names)}; a sweep can"
                : null
        );
    }

    private Quantity[] Trims(SteadyOptions options)
    {
        IReadOnlyList<string> names =
            options.Trim.Count > 0 || options.Targets.Count == 0
                ? options.Trim
                : Model.Quantities.Ports(PortDirection.Input);
        Quantity[] trimmed = [.. names.Select(Model.FindSettable).Distinct()];
        return trimmed.Length == options.Targets.Count
            ? trimmed
            : throw new EqSimException(
                StudyCodes.BadStudy,
                $"each target needs one value to trim, but the targets are {{{string.Join(", ", options.Targets.Keys)}}} and the values {{{string.Join(", ", names)}}}",
                hint: "write, for example, --target y=2 --trim u"
            );
    }

    private static DiagnosticNote[] Residuals(Attempt attempt, StationaryEquations equations) =>
        [
            .. attempt
                .Unmet.OrderByDescending(i => Math.Abs(attempt.End.Values[i]))
                .Select(
                    (residual, rank) =>
                        new DiagnosticNote(
                            rank < FailureReports.MostListed ? equations.Describe(residual, attempt.End) : ""
                        )
                ),
        ];

    // Why a point whose residuals are zero may still be no stationary point of the model.
    private DiagnosticNote[] ObjectionsTo(Sample point, StationaryEquations equations)
    {
        try
        {
            List<string> changes = equations.ChangesAtTicks(point, SameValue);
            equations.Enter(point);
            Model.Variables.RequireAllFinite();
            Model.RequireAssertions();
            return
            [
                .. changes.Select(change => new DiagnosticNote(change)),
                .. Model.ChangedSwitches.Select(condition => new DiagnosticNote(
                    "this configuration comes to rest only where this condition leads to another",
                    Model.Plan.Sources[condition.Source].Location
                )),
            ];
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            return
            [
                new DiagnosticNote($"where the residuals are zero, {failure.Error.Message}", failure.Error.Location),
            ];
        }
    }

    // The rates that time moves now, or just after a relation on it switches, as that of a step or a ramp does.
    private string[] DrivenByTime(Sample point)
    {
        Quantity[] time = [new Quantity("time", new Cell(Slots.Time))];
        Quantity[] rates = [.. Model.Quantities.States().Select(pair => pair.Rate)];
        double[] later =
        [
            .. Model
                .Deadlines.Where(deadline => deadline >= Model.Time && deadline < Never)
                .Distinct()
                .Order()
                .Take(MostDeadlines)
                .Select(Math.BitIncrement),
        ];
        string[] At(double instant)
        {
            try
            {
                Model.Load(time, [instant], differentiates: true);
            }
            catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
            {
                return ["the model"];
            }

            return
            [
                .. rates
                    .Where(
                        (rate, i) =>
                            Model.GradientOf(rate)?[0] is not (null or 0)
                            || Math.Abs(Model.Read(rate) - point.Values[i]) > SameValue * point.Reach(i)
                    )
                    .Select(rate => rate.Name),
            ];
        }

        string[] driven = later.Prepend(Model.Time).Select(At).FirstOrDefault(names => names.Length > 0) ?? [];
        Model.Load([], [], differentiates: false);
        return driven;
    }

    private void Accept(Sample point, StationaryEquations equations)
    {
        Model.WarnOfViolations(SameValue);
        Model.Keep();
        if (DrivenByTime(point) is [_, ..] driven)
        {
            Model.Warn(
                StudyCodes.HeldFixed,
                $"time drives {FailureReports.Listed(driven)}, and was held at {Text.Of(Model.Time)}",
                "the model does not stay at this point as time goes on"
            );
        }

        if (Model.Plan.Structure is not null)
        {
            Model.Warn(StudyCodes.HeldFixed, $"the model's structure was held as it is at time {Text.Of(Model.Time)}");
        }

        if (!IsIsolated && point != equations.Start)
        {
            Model.Warn(
                StudyCodes.NotIsolated,
                "the equations are singular at this stationary point, so it may be one of many",
                "a conserved quantity, such as a total mass, has this effect; it has been kept at its initial value"
            );
        }
    }
}
