using System.Text;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Studies;

namespace EqSim.Hosting.Tests;

public sealed class SweepTests : StudyTest
{
    private const string Decay = """
        parameter Real k = 1, start = 1;
        Real x(start = start, fixed = true);
        equation
        der(x) = -k*x;
        assert(x < 2, "x is \"too\" large, by far");
        """;

    private SweepOptions Options => new() { Simulation = Quiet with { Select = ["x"] } };

    [Fact]
    public void FinalValuesAndStatisticsHaveTheirClosedForms()
    {
        SweepResult result = Load(Decay)
            .Sweep(SweepCases.List("k", 1, 2), Options with { Statistics = Enum.GetValues<Statistic>() });
        Assert.Equal(["x", "min(x)", "max(x)", "mean(x)", "std(x)", "rms(x)"], result.Columns);
        static double[] Expected(double k)
        {
            double mean = (1 - Math.Exp(-k)) / k;
            double square = (1 - Math.Exp(-2 * k)) / (2 * k);
            return [Math.Exp(-k), Math.Exp(-k), 1, mean, Math.Sqrt(square - (mean * mean)), Math.Sqrt(square)];
        }

        Near([Expected(1), Expected(2)], [.. result.Runs.Select(run => run.Values)], 2e-6);
        Assert.Equal([1, 2], result["k"]);
    }

    [Fact]
    public void AFailedRunCostsOnlyItsOwnRow()
    {
        SweepResult result = Load(Decay).Sweep(SweepCases.List("k", 0, -1, 0), Options);
        string[] lines = Csv(result).Split('\n');
        Assert.Equal(["k,x,status,message", "0,1,ok,", lines[2], "0,1,ok,", ""], lines);
        Assert.Matches("^-1,,failed,\"EQ5.*x is \"\"too\"\" large, by far.*\"$", lines[2]);
    }

    [Fact]
    public void ARunThatNeverEndsIsStoppedByTheTimeLimit()
    {
        LoadedModel model = Load(
            "parameter Real w = 1; Real x(start = 1, fixed = true), v(start = 0, fixed = true); equation der(x) = w*v; der(v) = -w*x;"
        );
        SweepRun run = model
            .Sweep(
                SweepCases.List("w", 1e9),
                Options with
                {
                    Timeout = TimeSpan.FromSeconds(0.05),
                    Simulation = Quiet with { Solver = "rk4", Step = 1e-11 },
                }
            )
            .Runs[0];
        Assert.Equal((true, "EQ5711: the run took longer than 0.05 s"), (run.HasFailed, run.Message));
    }

    [Fact]
    public void TheTimeAtWhichARunEndsCanBeSelected()
    {
        LoadedModel model = Load(
            "parameter Real k = 1; Real x(start = 1, fixed = true); equation der(x) = -k*x; when x < 0.5 then terminate(\"half\"); end when;"
        );
        SweepResult result = model.Sweep(
            SweepCases.List("k", 0.1, 2),
            new() { Simulation = Quiet with { Select = ["time"] } }
        );
        Near(
            [
                [1, Math.Log(2) / 2],
            ],
            [result["time"]],
            1e-8
        );
        Assert.EndsWith(": half", result.Runs[1].Message);
    }

    // The pulse lasts 0.0006 s, and so is seen only with a short interval.
    [Theory]
    [InlineData(
        "Real x(start = 0, fixed = true); equation der(x) = if exp(-((time - 0.3333)/0.0001)^2) > k*1e-4 then 1 else 0;"
    )]
    [InlineData("Real x(start = 1); equation sin(x - 20*k*time) = 0.5;")]
    [InlineData("Real x(start = 1, fixed = true); equation der(x) = -k*delay(x, 0.1);")]
    [InlineData(
        "Real x(start = 1, fixed = true), u(start = 0); equation der(x) = hold(u); when Clock(0.1) then u = previous(u)/2 - k*sample(x); end when;"
    )]
    [InlineData("Real x(start = 1, fixed = true); equation der(x) = -k*x;")]
    public void ARowIsTheLastOfTheSameSimulation(string rest)
    {
        LoadedModel model = Load("parameter Real k = 2; " + rest);
        SimulationOptions options = Options.Simulation with { Interval = 1e-4 };
        var whole = new SimulationResult();
        using var simulation = new Simulation(model.Program, options, whole) { ["k"] = 1 };
        simulation.Run();
        Assert.NotEqual(0, whole["x"][^1]);
        Assert.Equal([whole["x"][^1]], model.Sweep(SweepCases.List("k", 1), new() { Simulation = options })["x"]);
    }

    // The runs of a worker share the solvers' memory, and the second leaves it full of infinities.
    [Fact]
    public void ARunOwesNothingToTheOneBefore()
    {
        LoadedModel model = Load(
            "parameter Real k = 1; Real x(start = 1, fixed = true), y(start = 0, fixed = true); equation der(x) = k*x^2; der(y) = 300*(x - y);"
        );
        Assert.All(Numerics.Integrators.Names, solver =>
        {
            SweepOptions options = new() { Workers = 1, Simulation = Quiet with { Solver = solver, Tolerance = 1e-4 } };
            IReadOnlyList<SweepRun> runs = model.Sweep(SweepCases.List("k", -1, 1e200, -1), options).Runs;
            Assert.Equal((solver, false, true), (solver, runs[0].HasFailed, runs[1].HasFailed));
            Assert.Equal(runs[0].Values, runs[2].Values);
        });
    }

    [Theory]
    [InlineData("EqSim.Examples.MultiRateControl", "wanted=uniform(2,5)", 5)]
    [InlineData("EqSim.Examples.ModelVersions", null, 0)]
    [InlineData("EqSim.Examples.CellularControlChannel", null, 20)]
    public void ResultsDoNotDependOnTheNumberOfWorkers(string model, string? varied, double stopTime)
    {
        SweepCases cases = varied is null ? SweepCases.Single : Variations.Parse([varied], samples: 4);
        string Summary(int workers) =>
            Csv(
                new ModelSweep(new ModelSources([], []), model) { Executor = Executor.Interpreted }.Run(
                    cases,
                    new()
                    {
                        Workers = workers,
                        Replications = 6,
                        Simulation = new() { StopTime = stopTime > 0 ? stopTime : null },
                    }
                )
            );
        string alone = Summary(1);
        Assert.DoesNotContain(",failed,", alone);
        Assert.Equal(alone, Summary(5));
    }

    [Fact]
    public void AStructuralParameterIsTranslatedOnceForEachValue()
    {
        string file = Files.Write(
            "M.mo",
            """
            model M
              parameter Integer n = 1;
              parameter Real k = 1;
              Real x[n](each start = 1, each fixed = true), total = sum(x) + x[1];
            equation
              der(x) = -k*x;
            end M;
            """
        );
        SweepResult result = new ModelSweep(new ModelSources([file], []), "M").Run(
            Variations.Parse(["n=0,1,3", "k=0,1"]),
            new() { Simulation = Quiet }
        );
        Assert.Equal([true, true, false, false, false, false], result.Runs.Select(run => run.HasFailed));
        Near(
            [
                [2, 2 / Math.E, 4, 4 / Math.E],
            ],
            [
                [.. result["total"].Skip(2)],
            ],
            1e-8
        );
        Assert.Equal([double.NaN, 1], [result["x[3]"][2], result["x[3]"][4]]);
    }

    [Fact]
    public void CasesThatChangeTheStatesOrTheWinningStartValueAreTranslatedAgain()
    {
        string file = Files.Write(
            "M.mo",
            """
            model M
              parameter Real mass = 1, guess = 0;
              Real x(start = 2), twin(start = guess) = 2*x, v;
            equation
              der(x) = 0;
              mass*der(v) = x - v;
            end M;
            """
        );
        var sweep = new ModelSweep(new ModelSources([file], []), "M") { Executor = Executor.Interpreted };
        SweepResult result = sweep.Run(Variations.Parse(["mass=0,1", "guess=6,8"]), new() { Simulation = Quiet });
        Near(
            [
                [3, 4, 3 - (3 / Math.E), 4 - (4 / Math.E)],
            ],
            [
                [.. result["v"]],
            ],
            1e-6
        );
    }

    [Fact]
    public void AValueThatIsStructuralOnlyInSomeCasesIsBuiltIntoThose()
    {
        string file = Files.Write(
            "M.mo",
            """
            model M
              parameter Boolean isSplit = false;
              parameter Integer n = 1;
              Real x[if isSplit then n else 1] = fill(time, size(x, 1)), y = sum(x) + 10*n;
            end M;
            """
        );
        SweepResult result = new ModelSweep(new ModelSources([file], []), "M").Run(
            Variations.Parse(["n=1,3", "isSplit=false,true"]),
            new() { Simulation = Quiet }
        );
        Assert.Equal([11, 11, 31, 33], result["y"]);
    }

    [Theory]
    [InlineData("Real x = ;", null)]
    [InlineData("Real x = missing;", "missing")]
    public void AWrongModelIsReportedBeforeEveryCaseIsTried(string rest, string? firstWord)
    {
        List<string> said = [];
        var sweep = new ModelSweep(
            new ModelSources([Files.Write("M.mo", $"model M parameter Real k = 1; {rest} end M;")], []),
            "M"
        )
        {
            Say = said.Add,
        };
        Assert.Equal(
            FailureKind.BadInput,
            Assert.Throws<EqSimException>(() => sweep.Run(SweepCases.List("k", 1, 2), Options)).Kind
        );
        Assert.True(firstWord is null ? said.Count == 0 : said[0].Contains(firstWord), string.Join('\n', said));
    }

    [Theory]
    [InlineData("kk", "1", "x")]
    [InlineData("k", "fast", "x")]
    [InlineData("k", "1", "xx")]
    public void AMisspeltNameOrAnUnfitValueStopsTheSweepBeforeItBegins(string name, string value, string selected) =>
        Assert.Equal(
            FailureKind.Usage,
            Assert
                .Throws<EqSimException>(() =>
                    Load(Decay)
                        .Sweep(
                            SweepCases.List(name, "1", value),
                            new()
                            {
                                Simulation = Quiet with { Select = [selected] },
                                Progress = _ => Assert.Fail("It has begun."),
                            }
                        )
                )
                .Kind
        );

    [Fact]
    public void TrajectoriesAreKeptAsFilesAndAsBands()
    {
        SweepResult result = Load(Decay)
            .Sweep(
                SweepCases.Linear("k", 0, 2, 11),
                Options with
                {
                    KeepsBands = true,
                    TrajectoryFolder = Files.PathOf("runs"),
                }
            );
        SweepBand band = Assert.Single(result.Bands);
        double[] Curve(double k) => [.. band.Times.Select(time => Math.Exp(-k * time))];
        Near([Curve(2), Curve(1), Curve(0)], [band.Quantile(0), band.Quantile(0.5), band.Quantile(1)], 1e-5);
        Assert.Equal(11, Directory.GetFiles(Files.PathOf("runs")).Length);
        Assert.StartsWith("time,x\n0,1\n0.002,1\n", Files.Read("runs/run-01.csv"));
    }

    [Fact]
    public void ARunWithoutRowsLeavesNoTrajectoryOfAnEarlierSweep()
    {
        LoadedModel model = Load("parameter Real k = 1; Real x = sqrt(k);");
        SweepOptions options = Options with { TrajectoryFolder = Files.PathOf("runs") };
        model.Sweep(SweepCases.List("k", 1, 4), options);
        model.Sweep(SweepCases.List("k", 9, -4), options);
        Assert.Equal(["run-1.csv"], Directory.GetFiles(options.TrajectoryFolder).Select(Path.GetFileName));
    }

    [Fact]
    public void TextStaysTextInTheSummary()
    {
        LoadedModel model = Load("parameter String 'a,b' = \"\"; Real status = 1;");
        Assert.Equal(
            "\"'a,b'\",status,_status,message\n'=1+1,1,ok,\n\"x;@y\",1,ok,\n",
            Csv(model.Sweep(SweepCases.List("'a,b'", "=1+1", "x;@y")))
        );
    }

    [Fact]
    public void ASweepResumesAfterItsLastWholeLine()
    {
        SweepOptions options = Options with { StateFolder = Files.PathOf("state"), Workers = 1, KeepsBands = true };
        var cases = SweepCases.List("k", 1, -1, 2, 3);
        SweepResult whole = Load(Decay).Sweep(cases, options);
        string journal = Assert.Single(Directory.GetFiles(options.StateFolder, "*.jsonl"));
        string text = File.ReadAllText(journal);
        File.WriteAllText(journal, text[..^10]);
        SweepProgress last = default;
        SweepResult resumed = Load(Decay).Sweep(cases, options with { Progress = progress => last = progress });
        Assert.Equal(new SweepProgress(Done: 4, Failed: 1, Resumed: 3, Total: 4), last);
        Assert.Equal(Csv(whole), Csv(resumed));
        Assert.Equal(whole.Bands[0].Quantile(0.5), resumed.Bands[0].Quantile(0.5));
    }

    [Fact]
    public void TheStateOfAnotherSweepIsRefusedAndKept()
    {
        SweepOptions options = Options with { StateFolder = Files.PathOf("state") };
        var cases = SweepCases.List("k", 1, 2);
        Load(Decay).Sweep(cases, options);
        string[] files = Directory.GetFiles(options.StateFolder);
        void Refused(string reason, ISimulationSource model, SweepCases otherCases, SweepOptions otherOptions)
        {
            Diagnostic error = Assert.Throws<EqSimException>(() => model.Sweep(otherCases, otherOptions)).Error;
            Assert.Equal(StudyCodes.BadSweepState, error.Code);
            Assert.Contains(reason, error.Message);
            Assert.Equal(files, Directory.GetFiles(options.StateFolder));
        }

        Refused("different sweep", Load(Decay.Replace("-k*x", "-2*k*x")), cases, options);
        Refused("different sweep", Load(Decay) with { Settings = [new Setting("start", "0.5")] }, cases, options);
        Refused("different sweep", Load(Decay), SweepCases.List("k", 1, 3), options);
        Refused(
            "different sweep",
            Load(Decay),
            cases,
            options with
            {
                Simulation = options.Simulation with { StopTime = 2 },
            }
        );
        Refused("other files", Load(Decay), cases, options with { StateFolder = Files.Folder, Restarts = true });
        Files.Write("state/sweep.json", Files.Read("state/sweep.json").Replace("\"version\":1", "\"version\":2"));
        Refused("another version", Load(Decay), cases, options);
        Assert.Equal(
            Math.Exp(-3),
            Load(Decay).Sweep(SweepCases.List("k", 3), options with { Restarts = true })["x"][0],
            1e-8
        );
    }

    // The second model reads its file only as it is translated.
    [Theory]
    [InlineData(
        "EqSim.Data.CsvLookup table(file = \"FILE\", inputColumn = \"u\", outputColumn = \"y\", u = 0.5); Real x = k*table.y;"
    )]
    [InlineData(
        "impure function lines input String file; output Integer n; external \"C\" n = ModelicaInternal_countLines(file); end lines; "
            + "parameter Integer n = lines(\"FILE\"); Real v[n] = fill(k, n), x = sum(v);"
    )]
    public void AStateIsRefusedWhileItsDataDiffers(string rest)
    {
        const string Table = "u,y\n0,2\n1,4\n";
        string data = Files.Write("table.csv", Table);
        string model = Files.Write("M.mo", $"model M parameter Real k = 1; {rest.Replace("FILE", data)} end M;");
        SweepOptions options = Options with { StateFolder = Files.PathOf("state") };
        IReadOnlyList<double> Sweep(SweepOptions how) =>
            new ModelSweep(new ModelSources([model], []), "M").Run(SweepCases.List("k", 1, 2), how)["x"];
        Assert.Equal([3, 6], Sweep(options));

        Files.Write("table.csv", "u,y\n0,2\n1,6\n2,8\n");
        Diagnostic error = Assert.Throws<EqSimException>(() => Sweep(options)).Error;
        Assert.Equal(StudyCodes.BadSweepState, error.Code);
        Assert.Contains(data, error.Message);

        Files.Write("table.csv", Table);
        Assert.Equal([3, 6], Sweep(options with { Progress = progress => Assert.Equal(2, progress.Resumed) }));
        Assert.Empty(Warnings);

        Files.Write("table.csv", "u,y\n0,2\n1,6\n2,8\n");
        Assert.Equal([4, 8], Sweep(options with { Restarts = true }));
    }

    [Fact]
    public void DataThatChangesDuringASweepStopsItAndSpoilsNoRow()
    {
        const string Table = "u,y\n0,2\n1,4\n";
        string data = Files.Write("table.csv", Table);
        LoadedModel model = Load(
            $"""
            impure function say input String line; external "C" ModelicaInternal_print(line, ""); end say;
            EqSim.Data.CsvLookup table(file = "{data}", inputColumn = "u", outputColumn = "y", u = 0.5);
            parameter Real k = 1;
            Real x = k*table.y;
            equation
            when terminal() then say(String(k)); end when;
            """
        );
        var cases = SweepCases.List("k", 1, 2, 3, 4);
        SweepOptions options = Options with { Workers = 1, StateFolder = Files.PathOf("state") };
        void Edit(string line) => _ = line == "2" ? Files.Write("table.csv", "u,y\n0,20\n1,40\n") : "";
        foreach (string? folder in (string?[])[null, options.StateFolder])
        {
            SweepOptions editing = options with
            {
                StateFolder = folder,
                Simulation = options.Simulation with { Print = Edit },
            };
            Diagnostic error = Assert.Throws<EqSimException>(() => model.Sweep(cases, editing)).Error;
            Assert.Equal(StudyCodes.DataChanged, error.Code);
            Assert.Contains(data, error.Message);
            Files.Write("table.csv", Table);
        }

        Assert.Equal(
            [3, 6, 9, 12],
            model.Sweep(cases, options with { Simulation = options.Simulation with { Print = _ => { } } })["x"]
        );
    }

    [Fact]
    public void AModelMayReadWhatItWrites()
    {
        string log = Files.Write("log.txt", "start\n");
        LoadedModel model = Load(
            $"""
            impure function note input String line, file; external "C" ModelicaInternal_print(line, file); end note;
            impure function lines input String file; output Integer n; external "C" n = ModelicaInternal_countLines(file); end lines;
            parameter Real k = 1;
            Integer x(start = 0, fixed = true);
            algorithm
            when time > 0.5 then x := lines("{log}"); end when;
            when terminal() then note("done", "{log}"); end when;
            """
        );
        Assert.Equal([1, 2], model.Sweep(SweepCases.List("k", 1, 2), Options with { Workers = 1 })["x"]);
    }

    [Fact]
    public void TwoSweepsCannotShareAState()
    {
        LoadedModel model = Load(Decay);
        SweepOptions options = Options with { StateFolder = Files.PathOf("state") };
        Exception? second = null;
        model.Sweep(
            SweepCases.Single,
            options with
            {
                Progress = _ => second = Record.Exception(() => model.Sweep(SweepCases.Single, options)),
            }
        );
        Assert.Contains("is in use", Assert.IsType<EqSimException>(second).Error.Message);
    }

    private static string Csv(SweepResult result)
    {
        using var bytes = new MemoryStream();
        result.WriteCsv(bytes.Write);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
