using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using System.Xml.Linq;

namespace EqSim.Cli.Tests;

public sealed class StudyCommandTests : ToolTest
{
    public StudyCommandTests() =>
        Files.Write(
            "Lag.mo",
            """
            model Lag
              input Real u(start = 2);
              output Real y = x[3];
              Real x[3](each start = 0, each fixed = true);
            equation
              der(x) = {u^2, x[1], x[2]} - x;
            end Lag;
            """
        );

    [Fact]
    public void SteadyTrimsAnInputOrNamesWhatRemains()
    {
        Succeed("steady Lag.mo --target y=9 -o rest.json");
        Assert.Equal(3, JsonElement.Parse(Files.Read("rest.json")).GetProperty("u").GetDouble(), 1e-9);
        Files.Write(
            "Filling.mo",
            "model Filling Real level(start = 0, fixed = true); equation der(level) = 2; end Filling;"
        );
        Outcome outcome = Run("steady Filling.mo");
        Assert.Equal(3, outcome.Status);
        Assert.Matches(@"(?s)EQ5701.*der\(level\) = 2", outcome.Error);
    }

    // With u held at 2, it is 4/(s + 1)³.
    [Fact]
    public void LinearizeWritesMatricesMarginsAndPlots()
    {
        Succeed(
            "linearize Lag.mo --steady -o out.json --bode b.svg --nyquist n.svg --root-locus r.svg --pole-zero p.svg"
        );
        var json = JsonElement.Parse(Files.Read("out.json"));
        string Member(string name) => JsonSerializer.Serialize(json.GetProperty(name));
        Assert.Equal(
            [
                "[[-1,0,0],[1,-1,0],[0,1,-1]]",
                "[[4],[0],[0]]",
                "[[0,0,1]]",
                "[[0]]",
                """["x[1]","x[2]","x[3]"]""",
                """["u"]""",
                """["y"]""",
                "[2]",
                "[]",
            ],
            ((string[])["A", "B", "C", "D", "states", "inputs", "outputs", "u0", "zeros"]).Select(Member)
        );
        Assert.Equal(
            [-1, -1, -1],
            json.GetProperty("poles").EnumerateArray().Select(pole => pole.GetProperty("re").GetDouble())
        );
        Assert.Equal(2, json.GetProperty("margins").GetProperty("gainMargin").GetDouble(), 1e-9);
        Assert.Equal(
            180 - double.RadiansToDegrees(3 * Math.Atan(Math.Sqrt(Math.Cbrt(16) - 1))),
            json.GetProperty("margins").GetProperty("phaseMargin").GetDouble(),
            1e-7
        );
        Assert.All(
            [("b.svg", "margin 6.021 dB"), ("n.svg", "ω < 0"), ("r.svg", "closed loop"), ("p.svg", "poles")],
            plot => Assert.Contains(plot.Item2, Labels(plot.Item1))
        );
    }

    // Both x against der(x) and x against y are straight lines.
    [Theory]
    [InlineData("--phase x[1]", "der(x[1])", -1)]
    [InlineData("--x-axis x[1] --select y", "y", 1)]
    public void SimulatePlotsOneVariableAgainstAnother(string options, string curve, int slope)
    {
        Succeed($"simulate Decay.mo --plot plane.svg {options}");
        Assert.Equal(["x[1]", curve], ((string[])["x[1]", curve, "time [s]"]).Intersect(Labels("plane.svg")));
        double[][] pixels =
        [
            .. Elements("plane.svg", "polyline")
                .Single()
                .Attribute("points")!
                .Value.Split(' ')
                .Select(point => Numbers(point)),
        ];
        double rise = (pixels[0][1] - pixels[^1][1]) / (pixels[^1][0] - pixels[0][0]);
        Assert.Equal(slope, Math.Sign(rise));
        Assert.All(pixels, pixel => Assert.Equal(pixels[0][1] - (rise * (pixel[0] - pixels[0][0])), pixel[1], 0.05));
    }

    [Fact]
    public void ASweepOfAFileOfCasesAndAListGivesASummaryAndABand()
    {
        Files.Write("cases.csv", "n;gain[2]\n1;0,5\n3;2\n");
        Succeed(
            "sweep Decay.mo --cases cases.csv --vary k=1,2 --select y --tolerance 1e-9 -o summary.csv --plot band.svg"
        );
        string[] lines = File.ReadAllLines(Files.PathOf("summary.csv"));
        Assert.Equal(("n,gain[2],k,y,status,message", 5), (lines[0], lines.Length));
        Assert.All(lines[1..].Select(line => Numbers(line.Replace(",ok,", ""))), row =>
            Assert.Equal(row[0] * row[1] * Math.Exp(-row[2]), row[3], 1e-7)
        );
        Assert.NotEmpty(Elements("band.svg", "polygon"));
        Assert.False(Directory.Exists(Files.PathOf("summary.csv.sweep")));
    }

    [Fact]
    public void AVariedArrayWinsOverItsElementInAParameterFile()
    {
        Files.Write("values.txt", "gain[2] = 5\nk = 0");
        Assert.Equal(
            "gain,y,status,message\n\"{1,2}\",2,ok,\n\"{3,4}\",4,ok,\n",
            Succeed("sweep Decay.mo --parameters values.txt --vary gain={1,2},{3,4} --select y -o -").Output
        );
    }

    // The third run waits for ever to open its trajectory, which is a pipe.
    [Fact]
    public void AKilledSweepResumesWhereItStopped()
    {
        const string Line = "sweep Decay.mo --vary k=1:5 --select y --trajectories runs";
        string state = Files.PathOf("summary.csv.sweep");
        Directory.CreateDirectory(Files.PathOf("runs"));
        Workspace.Finish(Files.Start("mkfifo", ["runs/run-3.csv"]));
        using (Process first = Start($"{Line} --workers 1 -o summary.csv"))
        {
            while (
                !first.WaitForExit(20)
                && !(
                    Directory.Exists(state)
                    && Directory
                        .GetFiles(state, "*.jsonl")
                        .Any(journal =>
                            File.ReadAllText(journal) is var text && text.Contains("\"run\":1,") && text.EndsWith('\n')
                        )
                )
            ) { }

            first.Kill();
            first.WaitForExit();
        }

        Directory.Delete(Files.PathOf("runs"), recursive: true);
        Assert.Contains("Resuming: 2 of 5 runs are done", Succeed($"{Line} --workers 2 -o summary.csv").Error);
        Assert.Equal(
            ["run-3.csv", "run-4.csv", "run-5.csv"],
            Directory.GetFiles(Files.PathOf("runs")).Select(Path.GetFileName).Order()
        );
        Assert.Equal(Succeed($"{Line} -o -").Output, Files.Read("summary.csv"));
    }

    // The second sweep knows the model only from the cache. Run 2 crashes, run 3 exits, and run 4 leaves a trap for the
    // next in its process.
    [ToolchainFact]
    public void ACrashInTheModelsCCodeCostsOnlyItsOwnRow()
    {
        WriteBrittle(
            "static int trap; if (k == 2 || trap) abort(); if (k == 3) exit(0); trap = k == 4; if (k == 5) ModelicaMessage(\\\"five\\\");"
        );
        foreach (string options in (string[])["--executor compiled --workers 2", "--workers 1"])
        {
            Outcome outcome = Succeed($"sweep Brittle.mo --vary k=1:5 --select y -o summary.csv {options}");
            Assert.Matches(
                @"\Ak,y,status,message\n1,2,ok,\n2,,failed,.EQ5711.*134.*\n3,,failed,.EQ5711.*\n4,8,ok,\n5,10,ok,\n\z",
                Files.Read("summary.csv")
            );
            Assert.Equal("five\n", outcome.Output);
        }
    }

    [ToolchainFact]
    public void TheTimeLimitStopsAHangInTheModelsCCode()
    {
        WriteBrittle("for (;;) { }");
        Outcome outcome = Run("sweep Brittle.mo --vary k=1 --select y --timeout 0.01 -o -");
        Assert.Equal(
            (3, "k,status,message\n1,failed,EQ5711: the run took longer than 0.01 s\n"),
            (outcome.Status, outcome.Output)
        );
    }

    // Users keep such folders, so every release must take this one as it is. The model would not give the 7.
    [Fact]
    public void AStateOfVersionOneResumes()
    {
        const string Identity = "cfa476624b8cf94e648379f8606fdc0cbe45794ad3e5c7798155a7aec0b2da14";
        Files.Write("Line.mo", "model Line parameter Real k = 1; Real y = k*time; end Line;");
        Files.Write(
            "state/sweep.json",
            $$"""{"format":"eqsim-sweep","version":1,"identity":"{{Identity}}","model":"Line","runs":2}"""
        );
        Files.Write(
            "state/part-2883e59d7f16.jsonl",
            $$"""
            {"identity":"{{Identity}}"}
            {"columns":["y"]}
            {"run":1,"values":[7],"message":""}

            """
        );
        Assert.Equal(
            "k,y,status,message\n1,1,ok,\n2,7,ok,\n",
            Succeed("sweep Line.mo --vary k=1,2 --select y --state state -o -").Output
        );
    }

    [Theory]
    [InlineData("sweep Decay.mo", "something to vary")]
    [InlineData("sweep Decay.mo --vary k=1,2 --set k=3", "both set and varied")]
    [InlineData("sweep Decay.mo --vary gain={1,2},{3,4} --set gain[2]=3", "both set and varied")]
    [InlineData("sweep Decay.mo --vary k=1,2 --on slurm --sbatch array=0-3", "cannot be passed on")]
    public void BadUseOfSweepIsRefused(string line, string reason)
    {
        Outcome outcome = Run(line);
        Assert.Equal(2, outcome.Status);
        Assert.Contains(reason, outcome.Error);
    }

    private static double[] Numbers(string text) =>
        Array.ConvertAll(text.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture));

    private void WriteBrittle(string statements) =>
        Files.Write(
            "Brittle.mo",
            $$"""
            model Brittle
              impure function twice input Real k; output Real y; external "C" annotation(Include = "double twice(double k) { {{statements}} return 2*k; }"); end twice;
              parameter Real k = 1;
              discrete Real y(start = 0, fixed = true);
            algorithm
              when time > 0.5 then y := twice(k); end when;
            end Brittle;
            """
        );

    private IEnumerable<XElement> Elements(string file, string name) =>
        XDocument.Parse(Files.Read(file)).Descendants().Where(element => element.Name.LocalName == name);

    private IEnumerable<string> Labels(string file) => Elements(file, "text").Select(text => text.Value);
}
