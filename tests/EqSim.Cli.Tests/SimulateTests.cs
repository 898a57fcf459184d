using System.Text.Json;
using System.Xml.Linq;

namespace EqSim.Cli.Tests;

public sealed class SimulateTests : ToolTest
{
    [Theory]
    [InlineData("", 1, 1)]
    [InlineData("--executor compiled --set k=2", 2, 1)]
    [InlineData("--executor interpreted --set k=2 n=3", 2, 3)]
    [InlineData("--set gain={1,4}", 1, 4)]
    [InlineData("--set gain[2]=5 --set k=1/4", 0.25, 5)]
    [InlineData("--set k=7 --set=k=3 --seed 1 --threads 2", 3, 1)]
    [InlineData("--set x[1].start=6", 1, 6)]
    public void EverySettingTakesEffect(string options, double rate, double factor) =>
        Assert.Equal(
            factor * Math.Exp(-rate),
            Last(Succeed($"simulate Decay.mo --select y -o - --tolerance 1e-9 {options}").Output),
            1e-6
        );

    [Fact]
    public void SetWinsOverAParameterFile()
    {
        Files.Write("values.txt", "// rates\nk = 9\nn = 2; # two of them\n");
        Assert.Equal(
            2 * Math.Exp(-3),
            Last(Succeed("simulate --set k=3 --parameters values.txt --select y Decay.mo -o /dev/stdout").Output),
            1e-4
        );
    }

    [Fact]
    public void AValueMakesAModelSoundThatIsNotWithoutIt()
    {
        Files.Write("Open.mo", "model Open parameter Integer n; Real x[n] = fill(time, n); Real y = x[2]; end Open;");
        Assert.Equal(1, Last(Succeed("simulate Open.mo --set n=2 --select y -o -").Output));
    }

    [Fact]
    public void WithoutAnOutputItSaysWhereTheResultWent()
    {
        Assert.Contains("Decay_res.csv", Succeed("simulate Decay.mo --stats stats.json").Error);
        Assert.StartsWith("time,", Files.Read("Decay_res.csv"));
        JsonElement statistics = JsonDocument.Parse(Files.Read("stats.json")).RootElement;
        Assert.Equal(
            [2, 1, 0, 1],
            ((string[])["equations", "states", "events", "configurations"]).Select(name =>
                statistics.GetProperty(name).GetInt32()
            )
        );
        Assert.InRange(statistics.GetProperty("steps").GetInt32(), 1, statistics.GetProperty("evaluations").GetInt32());
        Assert.Equal(
            ["translate", "compile", "solve"],
            statistics.GetProperty("seconds").EnumerateObject().Select(entry => entry.Name)
        );
    }

    [Fact]
    public void TheCsvQuotesNamesAndHasTwoRowsAtAnEvent()
    {
        Files.Write(
            "Jump.mo",
            "model Jump Real a[1, 1] = {{time / 3}}; Boolean 'say \"on\"' = time >= 0.25; end Jump;"
        );
        Assert.Equal(
            "time,\"a[1,1]\",\"'say \"\"on\"\"'\"\n0,0,0\n0.25,0.08333333333333333,0\n0.25,0.08333333333333333,1\n1,0.3333333333333333,1\n",
            Succeed("simulate Jump.mo --interval 1 -o -").Output
        );
    }

    [Fact]
    public void AFailedRunKeepsItsRows()
    {
        Files.Write("Fails.mo", "model Fails Real x = time; equation assert(x < 0.55, \"too far\"); end Fails;");
        Outcome outcome = Run("simulate Fails.mo --interval 0.1 -o result.csv");
        Assert.Equal(3, outcome.Status);
        Assert.Contains("too far", outcome.Error);
        Assert.InRange(Last(Files.Read("result.csv")), 0.5, 0.56);
    }

    [Theory]
    [InlineData("model Bad Real x; end Bad;", 1)]
    [InlineData("model Bad Real x(start = 1); equation x * x = -1 - time; end Bad;", 3)]
    public void ARunThatNeverStartsLeavesAnEarlierResult(string model, int status)
    {
        Files.Write("Bad.mo", model);
        Files.Write("result.csv", "earlier");
        Assert.Equal(status, Run("simulate Bad.mo -o result.csv").Status);
        Assert.Equal("earlier", Files.Read("result.csv"));
        Assert.Empty(Directory.GetFiles(Files.Folder, "*.part"));
    }

    [Fact]
    public void AResultIsWrittenThroughALink()
    {
        File.CreateSymbolicLink(Files.PathOf("link.csv"), Files.Write("real.csv", "earlier"));
        Succeed("simulate Decay.mo -o link.csv");
        Assert.StartsWith("time,", Files.Read("real.csv"));
    }

    [Fact]
    public void TheReadmesCommandForABuiltInExamplePlots()
    {
        string command = File.ReadLines(Path.Combine(Workspace.Repository, "README.md"))
            .First(line => line.StartsWith("./eqsim simulate --model EqSim.", StringComparison.Ordinal));
        Succeed(command["./eqsim ".Length..]);
        string[] labels =
        [
            .. XDocument
                .Parse(Files.Read(command.Split(' ')[^1]))
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(text => text.Value),
        ];
        Assert.Subset(
            labels.ToHashSet(),
            new HashSet<string> { "supply", "smoothed", "charging", "[V]", "[A]", "time [s]" }
        );
    }

    [Fact]
    public void ExplainTellsFromWhichSizeAChainHasOneSetOfEquations()
    {
        Files.Write(
            "Chain.mo",
            """
            model Chain
              model Lag Real u, x(start = 0, fixed = true); equation der(x) = u - x; end Lag;
              dynamic Lag lags[:];
            equation
              dynamic if size(lags, 1) > 0 then lags[1].u = 1; end if;
              for i in 2:size(lags, 1) loop lags[i].u = lags[i - 1].x; end for;
              when sample(0.1, 0.2) then create lags(); end when;
            end Chain;
            """
        );
        Assert.Matches(@"once there are enough\s+lags, from a size of \d", Succeed("explain Chain.mo").Output);
    }

    [Fact]
    public void ExplainAndPlotsShowWhoLivedWhen()
    {
        Files.Write(
            "Blink.mo",
            "model Blink model Lamp Real age(start = 0, fixed = true); equation der(age) = 1; end Lamp; dynamic Lamp lamp if time < 0.25 or time >= 0.5; end Blink;"
        );
        Assert.Matches(
            @"(?s)Configurations entered.*0\.25 .*; 0 states.*0\.5 .*; 1 state.*lamp: from 0 to 0\.25\s+lamp: from 0\.5 on",
            Succeed("explain Blink.mo").Output
        );
        Succeed("simulate Blink.mo --select lamp.age --plot blink.svg");
        string[] lines = File.ReadAllLines(Files.PathOf("blink.svg"));
        Assert.Equal(
            (2, 2),
            (
                lines.Count(line => line.StartsWith("<polyline", StringComparison.Ordinal)),
                lines.Count(line => line.Contains("class=\"change\""))
            )
        );
    }

    [ToolchainFact]
    public void ANativeExecutableChangesItsStructureWithoutItsSourceFile()
    {
        string source = Files.Write(
            "Halt.mo",
            "model Halt Real x(start = 1, fixed = true); equation dynamic if time < 0.5 then der(x) = -x; else der(x) = 0; end if; end Halt;"
        );
        Succeed("build Halt.mo -o halt");
        File.Delete(source);
        Outcome outcome = Workspace.Finish(Files.Start(Files.PathOf("halt"), ["--select", "x", "--trace", "-o", "-"]));
        Assert.Matches(@"(?m)^0\.5 +new configuration", outcome.Error);
        Assert.Equal(Math.Exp(-0.5), Last(outcome.Output), 1e-4);
    }

    [ToolchainFact]
    public void ANativeExecutableTakesTheRunOptions()
    {
        Succeed("build Decay.mo --set n=2 -o decay");
        Outcome Native(string line) => Workspace.Finish(Files.Start(Files.PathOf("decay"), line.Split(' ')));
        Assert.Equal(
            2 * Math.Exp(-6),
            Last(Native("--set k=3 --stop-time 2 --tolerance 1e-9 --select y -o -").Output),
            1e-7
        );
        Assert.Equal(2 * Math.Exp(-1), Last(Native("--executor interpreted --select y -o -").Output), 1e-4);
        Assert.Equal(
            [2, 2, 1],
            ((string[])["--set n=3", "--bogus", "--parameters missing.txt"]).Select(line => Native(line).Status)
        );
    }
}
