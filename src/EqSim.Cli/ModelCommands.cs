using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.CommandLine;
using EqSim.Compiler;
using EqSim.Equations;
using EqSim.Hosting;
using EqSim.Hosting.Caching;
using EqSim.Language;

namespace EqSim.Cli;

/// <summary>The commands that work on one model.</summary>
internal static class ModelCommands
{
    private static readonly Option Code = new("--code", null, "print the generated C# instead");
    private static readonly Option Lines = new("--lines", "N", "cut each list off after this many; default: 200");
    private static readonly Option NoRun = new(
        "--no-run",
        null,
        "do not run a model whose structure can change to see its configurations"
    );
    private static readonly Option Times = new("--times", null, "show how long each phase took");
    private static readonly Option Executable = new(
        "-o",
        "EXECUTABLE",
        "the file to make; it takes the options of a run"
    )
    {
        Alias = "--output",
    };
    private static readonly Option Portable = new(
        "--portable",
        null,
        "for any processor of this architecture, not just this one"
    );
    private static readonly Option SetParameter = RunOptions.Set with { Description = "a parameter" };
    private static readonly Option[] Common =
    [
        SourceOptions.Model,
        SourceOptions.Library,
        SetParameter,
        RunOptions.Parameters,
    ];

    public static IReadOnlyList<Command> All =>
        [
            new(
                "simulate",
                "Runs a model, and writes or plots the result.",
                [SourceOptions.Model, SourceOptions.Library, .. RunOptions.All],
                Simulate
            ),
            new("check", "Translates a model without running it.", [.. Common, Times], Check),
            new("flatten", "Prints a model's scalar variables and equations.", Common, Flatten),
            new(
                "explain",
                "Shows the states, the sorted equations and the loops.",
                [.. Common, Code, Lines, NoRun],
                Explain
            ),
            new("build", "Makes a native executable of a model.", [.. Common, Executable, Portable], Build),
        ];

    private static int Simulate(Arguments arguments, Terminal terminal)
    {
        var options = RunOptions.Read(arguments);
        TranslationHeap.BeforeLoading();
        SolverRehearsal.Start(options.Simulation.Solver);
        using var loaded = new CancellationTokenSource();
        var loader = new ModelLoader(SourceOptions.Read(arguments, terminal), options.Executor, ModelCache.OfUser())
        {
            BeforeTranslating = () => PrepareToTranslate(willRun: true, loaded.Token),
        };
        LoadedModel model = loader.Load(arguments.Text(SourceOptions.Model), options.Settings);
        loaded.Cancel();
        Warn(model.Warnings, terminal);
        int status = new RunCommand(model.Program, options with { Settings = model.Settings }, terminal)
        {
            Times = loader.Times,
            DrawPng = PngChart.Draw,
        }.Execute();
        model.Entry?.Update();
        return status;
    }

    private static int Check(Arguments arguments, Terminal terminal)
    {
        ModelCompilation compilation = Start(arguments, terminal);
        ModelPlan plan = Causalize(compilation, terminal).Plan;
        static string Count(int count, string noun) =>
            FormattableString.Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");
        terminal.Output.WriteLine(
            $"{plan.Name} is balanced and can be solved: {Count(plan.EquationCount, "equation")}, {Count(plan.StateCount, "state")}."
        );
        foreach (var (phase, time) in arguments.Has(Times) ? compilation.Times : [])
        {
            terminal.Output.WriteLine(FormattableString.Invariant($"  {phase, -10}{time.TotalSeconds, 8:F3} s"));
        }

        return 0;
    }

    private static int Flatten(Arguments arguments, Terminal terminal)
    {
        PhaseResult<FlatModel> flat = SourceOptions
            .Read(arguments, terminal)
            .CompileToScalars(arguments.Text(SourceOptions.Model), RunOptions.ReadSettings(arguments))
            .Flat;
        FlatModel model = flat.OrThrow();
        Warn(flat.Diagnostics, terminal);
        FlatModelPrinter.Write(model, terminal.Output);
        return 0;
    }

    private static int Explain(Arguments arguments, Terminal terminal)
    {
        int lines = arguments.Count(Lines) ?? 200;
        ModelCompilation compilation = Start(arguments, terminal);
        PlannedModel planned = Causalize(compilation, terminal);
        if (arguments.Has(Code))
        {
            terminal.Output.Write(compilation.EmitCode(ModelCodeEmitter.DefaultClassName));
        }
        else
        {
            planned.Explain(terminal.Output, lines);
            if (compilation.Formulator is { } formulator && !arguments.Has(NoRun))
            {
                RunExplanation.Write(formulator, lines, terminal.Output);
            }
        }

        return 0;
    }

    private static int Build(Arguments arguments, Terminal terminal)
    {
        string path = arguments.Text(Executable)
            ?? throw Arguments.Bad("eqsim build needs the name of the executable", "add -o EXECUTABLE");
        if (path.EndsWith(".mo", StringComparison.OrdinalIgnoreCase))
        {
            throw Arguments.Bad($"writing {path} would overwrite a model", "-o names the executable");
        }

        if (path.TrimEnd().EndsWith(".fmu", StringComparison.OrdinalIgnoreCase))
        {
            throw Arguments.Bad(
                $"eqsim build makes an executable, and cannot make the FMU {path}",
                "give -o a name without .fmu"
            );
        }

        ModelCompilation compilation = Start(arguments, terminal);
        Causalize(compilation, terminal);
        using var interruption = new Interruption();
        NativeBuilder.Build(
            compilation,
            SourceOptions.Read(arguments, terminal),
            path,
            arguments.Has(Portable),
            interruption.Token
        );
        terminal.Say($"Built {path}");
        return 0;
    }

    private static ModelCompilation Start(Arguments arguments, Terminal terminal)
    {
        PrepareToTranslate(willRun: false, CancellationToken.None);
        return SourceOptions
            .Read(arguments, terminal)
            .Compile(arguments.Text(SourceOptions.Model), RunOptions.ReadSettings(arguments));
    }

    private static void PrepareToTranslate(bool willRun, CancellationToken isOver)
    {
        TranslationHeap.BeforeTranslating();
        PagesAhead.Start();
        TranslationRehearsal.Start(willRun, isOver);
    }

    private static PlannedModel Causalize(ModelCompilation compilation, Terminal terminal)
    {
        PlannedModel planned = compilation.Planned.OrThrow();
        Warn(compilation.Planned.Diagnostics, terminal);
        return planned;
    }

    private static void Warn(IEnumerable<Diagnostic> warnings, Terminal terminal)
    {
        foreach (Diagnostic warning in warnings)
        {
            terminal.Report(warning);
        }
    }
}
