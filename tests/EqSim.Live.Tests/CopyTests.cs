using System.Runtime.InteropServices;
using EqSim.Causality;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Externals;
using EqSim.Language;
using EqSim.Numerics;
using EqSim.Runtime;
using EqSim.Snapshots;
using EqSim.Tests;

namespace EqSim.Live.Tests;

/// <summary>A run that is copied in mid-course, its copy, and a run that is never copied give the same bits.</summary>
public class CopyTests
{
    private const int MostSteps = 600;
    private const int MostCopies = 60;

    // At one copy in so many, the original goes on too.
    private const int CopiesBetweenForks = 15;

    private static readonly string[] Fixed =
    [
        "Mixed",
        "Stiff",
        "Smooth",
        "Ladder",
        "Plate",
        "Rectifier",
        "Pendulum",
        "HardLoops",
        "Externals",
    ];
    private static readonly SimulationOptions Usual = new()
    {
        StopTime = 2,
        Interval = 0.02,
        Seed = 5,
        Warn = _ => { },
    };

    public static TheoryData<string> Solvers => [.. Integrators.Names];

    public static TheoryData<string> FixedModels => [.. Fixed];

    [Theory]
    [MemberData(nameof(Solvers))]
    public void UnderEachSolver(string solver)
    {
        SimulationOptions options = Usual with
        {
            Solver = solver,
            Tolerance = Integrators.IsQuantised(solver) ? 1e-2 : 1e-6,
        };
        Follow(Interpreted(Translate("Copied.Mixed")), options);
        Follow(Changing("Copied.Rain"), options);
    }

    [Theory]
    [MemberData(nameof(FixedModels))]
    public void InTheInterpreter(string name)
    {
        ModelProgram program = Interpreted(Translate("Copied." + name));
        Follow(program, Usual);
        Follow(program, Usual with { Solver = "bdf" });
    }

    [Theory]
    [InlineData("Mixed")]
    [InlineData("Externals")]
    public void AsGeneratedCode(string name) => Follow(Compiled(Translate("Copied." + name)), Usual);

    [Fact]
    public void WhereTheDerivativesBypassTheSlots()
    {
        const string Rod = """
            parameter Integer n = 1100; Real T[n](each start = 0, each fixed = true);
            equation der(T[1]) = 1 - T[1]; for i in 2:n loop der(T[i]) = 20*(T[i - 1] - T[i]); end for;
            """;
        Follow(Compiled(Translate("M", Rod)), Usual with { Select = ["T[2]", "T[9]"], Threads = 2 });
    }

    [Theory]
    [InlineData("auto", false, false)]
    [InlineData("auto", false, true)]
    [InlineData("auto", true, false)]
    [InlineData("bdf", false, false)]
    [InlineData("qss2", false, false)]
    public void WithMessagesRandomStreamsAndPopulations(string solver, bool isUnrolled, bool isCompiled)
    {
        ModelProgram program = Changing("Copied.Traffic", isUnrolled, isCompiled ? Compiled : Interpreted);
        Follow(program, Usual with { Solver = solver, Tolerance = 1e-3, Select = ["total", "gain", "drops*"] });
    }

    [Theory]
    [InlineData("bdf")]
    [InlineData("radau")]
    public void WithMatricesOverRows(string solver) =>
        Follow(Changing("Copied.Relays"), Usual with { Solver = solver, Select = ["total"] });

    [Theory]
    [MemberData(nameof(SelfCheckingTests.Cases), MemberType = typeof(SelfCheckingTests))]
    public void InTheCasesThatCheckThemselves(string name)
    {
        // A run may find that a population must be unrolled, which then holds for all runs of the program. So one goes
        // ahead.
        ModelProgram program = Changing(name);
        SimulationOptions options = Models.Until(2) with { Interval = 0.1 };
        using var first = new Simulation(program, options);
        first.Run();
        Follow(program, options, mostCopies: 15);
    }

    [Fact]
    public void TheseModelsHaveEveryStatefulPart()
    {
        HashSet<Type> met = [];
        foreach (string name in Fixed)
        {
            Follow(Interpreted(Translate("Copied." + name)), Usual, met, mostCopies: 2);
        }

        ModelProgram plate = Interpreted(Translate("Copied.Plate"));
        foreach (string solver in (string[])["radau", "rk4", "liqss2"])
        {
            Follow(
                plate,
                Usual with
                {
                    Solver = solver,
                    StopTime = 1e-3,
                    Interval = 1e-4,
                    Tolerance = 1e-2,
                },
                met,
                mostCopies: 2
            );
        }

        Follow(Changing("Copied.Traffic"), Usual with { Tolerance = 1e-3, Select = ["total"] }, met, mostCopies: 4);
        Follow(Changing("Nearby.Cases.Cradle"), Usual, met, mostCopies: 2);
        Follow(Changing("Copied.Relays"), Usual with { Select = ["total"] }, met, mostCopies: 4);
        Follow(Changing("Nested.Cases.Orchard"), Usual, met, mostCopies: 2);
        Type[] ofEachProject = [typeof(Simulation), typeof(IIntegrator), typeof(Frame), typeof(ExternalMemory)];
        IEnumerable<Type> stateful = ofEachProject
            .SelectMany(type => type.Assembly.GetTypes())
            .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IStateful)));

        // That solver remembers nothing.
        Assert.Equal(["FitSolver"], stateful.Except(met).Select(type => type.Name));
    }

    [Fact]
    public void ACopyGoesItsOwnWay()
    {
        using var original = new Simulation(
            Interpreted(
                Translate(
                    "M",
                    "parameter Real k = 1; input Real u; Real x(start = 0, fixed = true); equation der(x) = k*u;"
                )
            ),
            Usual
        );
        original["k"] = 3;
        using Simulation early = original.Copy();
        early["k"] = 5;
        early["u"] = 1;
        original["u"] = 1;
        original.AdvanceTo(1);
        original["u"] = 2;
        using Simulation pending = original.Copy();
        using Simulation other = original.Copy();
        other["u"] = -1;
        Simulation[] runs = [original, early, pending, other];
        Array.ForEach(runs, run => run.Run());
        Assert.Equal([9, 10, 9, 0], runs.Select(run => Math.Round(run["x"], 9)));
    }

    [Fact]
    public void ACopyWithoutASinkStillStopsAtTheOutputPoints()
    {
        using var original = new Simulation(Interpreted(Translate("Copied.Mixed")), Usual, new SimulationResult());
        original.AdvanceTo(0.7);
        using Simulation copy = original.Copy();
        original.Run();
        copy.Run();
        Assert.Equal(
            (original["x"], original["z"], original.GetString("label")),
            (copy["x"], copy["z"], copy.GetString("label"))
        );
    }

    [Fact]
    public void ARunIsCopiedOnlyWhileItIsPaused()
    {
        using var simulation = new Simulation(Interpreted(Translate("Copied.Mixed")), Usual);
        Assert.Contains(
            "no sink",
            Assert.Throws<EqSimException>(() => simulation.Copy(new SimulationResult())).Message
        );
        List<string> refusals = [];
        simulation.AfterEvent += _ => refusals.Add(Refusal(simulation));
        simulation.Run();
        Assert.Contains("within a step", refusals[0]);
        Assert.Contains("it is over", Refusal(simulation));
    }

    [Fact]
    public void AComponentInCSharpIsRefusedByName()
    {
        using var simulation = new Simulation(Interpreted(Translate("Copied.Smooth")), Usual);
        DiscreteComponents components = simulation.Components;
        simulation.Copy().Dispose();
        components.Add("clerk", new Actor<int>(actor => actor.Sleep(1)));
        Assert.Contains("clerk", Refusal(simulation));
    }

    [Fact]
    public void AnObjectInCSharpIsRefusedByName()
    {
        const string Holder = """
            class Box extends ExternalObject;
              function constructor output Box box; external "C#" box = System.IO.Path.GetTempPath(); end constructor;
              function destructor input Box box; external "C#" System.GC.KeepAlive(box); end destructor;
            end Box;
            Box box = Box(); Real x = time;
            """;
        using var simulation = new Simulation(Interpreted(Translate("M", Holder)), Usual);
        simulation.AdvanceTo(1);
        Assert.Contains("System.IO.Path.GetTempPath", Refusal(simulation));
    }

    [ToolchainFact]
    public void CodeInCIsRefusedByName()
    {
        const string Counting = """
            impure function tick output Real y; external "C" annotation(Include = "double tick(void) { static double n; return ++n; }"); end tick;
            discrete Real n(start = 0, fixed = true); equation when sample(0, 0.4) then n = tick(); end when;
            """;
        using var simulation = new Simulation(Interpreted(Translate("M", Counting)), Usual);
        simulation.AdvanceTo(1);
        Assert.Contains("C function tick", Refusal(simulation));
    }

    [Fact]
    public void ASolverOfTheUsersIsRefusedByName()
    {
        using var simulation = new Simulation(
            Interpreted(Translate("Copied.Smooth")),
            Usual with
            {
                Integrator = () => new StandingStill(),
            }
        );
        simulation.AdvanceTo(1);
        Assert.Contains(nameof(StandingStill), Refusal(simulation));
    }

    [Fact]
    public void ALiveSystemIsRefusedByName()
    {
        using var system = new LiveSystem(Models.Library("Real x = time;"), "M");
        Assert.Contains(nameof(LiveSystem), Refusal(system.Simulation));
    }

    private static PlannedModel Translate(string name, string body = "") =>
        new ModelCompilation(Models.Library(body), name, new FlattenOptions()).Planned.OrThrow();

    private static ModelProgram Interpreted(PlannedModel model) => new(model.Plan, model.Functions);

    private static ModelProgram Compiled(PlannedModel model) => new(model.Plan, GeneratedCode.Compile(model));

    private static ModelProgram Changing(
        string name,
        bool isUnrolled = false,
        Func<PlannedModel, ModelProgram>? makeProgram = null
    ) =>
        Configurations.ProgramOf(
            new Formulator(Models.Library(), name, new FlattenOptions { UnrollsAll = isUnrolled }),
            makeProgram
        );

    private static string Refusal(Simulation simulation)
    {
        Diagnostic error = Assert.Throws<EqSimException>(() => simulation.Copy()).Error;
        Assert.Equal(RuntimeCodes.NotCopyable, error.Code);
        return error.Message;
    }

    /// <summary>
    /// Goes through a run as a chain of copies of copies, so that whatever one of them loses shows in the end.
    /// </summary>
    private static void Follow(
        ModelProgram program,
        SimulationOptions options,
        ISet<Type>? met = null,
        int mostCopies = MostCopies
    )
    {
        var expected = new Log();
        using var whole = new Simulation(program, options, expected);
        int steps = expected.GoOn(whole, MostSteps);
        int stride = (steps / mostCopies) + 1;

        var log = new Log();
        var run = new Simulation(program, options, log);
        for (int step = 0; step < steps; step += stride)
        {
            Log logOfCopy = log.Fork();
            Simulation copy = run.Copy(logOfCopy);
            if (met is not null || step / stride % CopiesBetweenForks == 3)
            {
                Assert.Empty(RunComparison.Faults(run, copy, met).Distinct());
                log.GoOn(run, steps - step);
                Assert.Equal(expected.Hashes, log.Hashes);
            }

            run.Dispose();
            run = copy;
            log = logOfCopy;
            log.GoOn(run, Math.Min(stride, steps - step));
        }

        run.Dispose();
        Assert.Equal(expected.Hashes, log.Hashes);
    }

    /// <summary>A hash of the bits of each row, and of the time and the work after each step.</summary>
    private sealed class Log : IResultSink
    {
        public List<int> Hashes { get; private init; } = [];

        public Log Fork() => new() { Hashes = [.. Hashes] };

        /// <summary>Gives the number of steps that it has taken.</summary>
        public int GoOn(Simulation run, int mostSteps)
        {
            int steps = 0;
            for (; steps < mostSteps && !run.IsFinished; steps++)
            {
                run.Step();
                SimulationStatistics work = run.Statistics;
                Add(
                    run.Time,
                    [
                        work.Steps,
                        work.Evaluations,
                        work.Jacobians,
                        work.Events,
                        work.Restarts,
                        work.EventTasks,
                        work.Configurations,
                    ]
                );
            }

            return steps;
        }

        public void Begin(IReadOnlyList<PlanVariable> columns) { }

        public void Add(double time, ReadOnlySpan<double> values)
        {
            var hash = new HashCode();
            hash.Add(BitConverter.DoubleToInt64Bits(time));
            hash.AddBytes(MemoryMarshal.AsBytes(values));
            Hashes.Add(hash.ToHashCode());
        }
    }

    private sealed class StandingStill : IIntegrator
    {
        private double[] state = [];

        public double Time { get; private set; }

        public ReadOnlySpan<double> State => state;

        public void Initialize(IOdeSystem system, IntegratorSettings settings) => state = new double[system.Size];

        public void Restart(double time, ReadOnlySpan<double> start) => start.CopyTo(state);

        public StepOutcome Step(double limit)
        {
            Time = limit;
            return StepOutcome.Done;
        }

        public void Interpolate(double time, Span<double> values) => state.CopyTo(values);
    }
}
