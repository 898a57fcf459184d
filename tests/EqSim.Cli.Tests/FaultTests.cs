using System.Diagnostics;
using System.Globalization;

namespace EqSim.Cli.Tests;

/// <summary>What goes wrong around a run loses no finished result, and gives no wrong one.</summary>
public sealed class FaultTests : ToolTest
{
    private const string Earlier = "earlier";
    private const string Endless =
        "simulate Long.mo --solver euler --step 1e-3 --interval 1 --stop-time 1e9 --select x -o result.csv";

    // The runtime keeps code in a file of its own unless told otherwise, and that would meet the limit first.
    private const string SmallDisk = "export DOTNET_EnableWriteXorExecute=0; ulimit -f 8; ";

    public FaultTests()
    {
        Files.Write("result.csv", Earlier);
        Files.Write(
            "Long.mo",
            "model Long Real x(start = 0, fixed = true); equation der(x) = 1; assert(x < 5, \"under way\", AssertionLevel.warning); end Long;"
        );
        Files.Write(
            "Halt.mo",
            "model Halt Real x(start = 1, fixed = true); equation dynamic if time < 0.5 then der(x) = -x; else der(x) = 0; end if; end Halt;"
        );
    }

    [Theory]
    [InlineData(SmallDisk + "eqsim simulate Decay.mo --executor compiled -o result.csv")]
    [InlineData(SmallDisk + "eqsim simulate Halt.mo --interval 1e-4 -o result.csv")]
    [InlineData(SmallDisk + "eqsim doc --model EqSim -o pages")]
    [InlineData(SmallDisk + "eqsim simulate Decay.mo -o result.mat")]
    [InlineData(SmallDisk + "eqsim sweep Decay.mo --vary k=1:1:400 --interval 1 -o result.csv")]
    [InlineData("eqsim steady Decay.mo -o /dev/full")]
    [InlineData("eqsim linearize Decay.mo --inputs k --outputs y > /dev/full")]
    [InlineData("TMPDIR=missing eqsim simulate Halt.mo -o result.csv")]
    [InlineData("eqsim simulate Decay.mo -o /dev/full")]
    [InlineData("eqsim simulate Decay.mo -o - > /dev/full")]
    [InlineData("eqsim flatten Decay.mo > /dev/full")]
    public void AFullDiskIsAnErrorThatLeavesTheEarlierResult(string script)
    {
        Outcome outcome = Shell(script);
        Assert.Matches("error EQ70", outcome.Error);
        Assert.Equal((1, Earlier), (outcome.Status, Files.Read("result.csv")));
        Assert.Empty(Directory.GetFiles(Files.Folder, "*.part", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData("--stats /dev/full", 1)]
    [InlineData("2> /dev/full", 0)]
    public void AFinishedResultIsKeptThoughSomethingElseCannotBeWritten(string words, int status)
    {
        Assert.Equal(status, Shell($"eqsim simulate Decay.mo --select y -o result.csv {words}").Status);
        Assert.Equal(Math.Exp(-1), Last(Files.Read("result.csv")), 1e-4);
    }

    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void AnInterruptedRunKeepsWholeRows(string signal)
    {
        Outcome outcome = Stop(signal);
        Assert.Contains("EQ5900", outcome.Error);
        string csv = Files.Read("result.csv");
        Assert.Equal(3, outcome.Status);
        Assert.Equal(csv.Count(character => character == '\n') - 2, Last(csv), 1e-3);
    }

    [Fact]
    public void AKilledRunLeavesTheEarlierResultAndASoundCache()
    {
        Stop("KILL");
        Assert.Equal(Earlier, Files.Read("result.csv"));
        Assert.Equal(1, Last(Succeed("simulate Long.mo --select x -o -").Output), 1e-9);
    }

    [Fact]
    public void EntriesOfTheCacheThatAreCutShortAreMadeAgain()
    {
        const string Line = "simulate Decay.mo --executor compiled --select y -o -";
        string result = Succeed(Line).Output;
        foreach (int length in (int[])[200, 7, 0])
        {
            Assert.NotEmpty(Directory.GetFiles(Files.PathOf("cache")));
            Array.ForEach(Directory.GetFiles(Files.PathOf("cache")), entry =>
                File.WriteAllBytes(entry, File.ReadAllBytes(entry)[..length])
            );
            Assert.Equal(result, Succeed(Line).Output);
        }
    }

    [Fact]
    public void ProcessesThatShareTheCacheEachGetTheirOwnResult()
    {
        int[] sizes = [2, 3, 2, 3, 2, 3];
        Process[] tools =
        [
            .. sizes.Select(size =>
                Start(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"simulate Decay.mo --executor compiled --set n={size} --select y -o -"
                    )
                )
            ),
        ];
        Assert.Equal(
            sizes.Select(size => size * Math.Exp(-1)),
            tools.Select(tool => Last(Workspace.Finish(tool).Output)),
            (expected, actual) => Math.Abs(expected - actual) < 1e-4
        );
    }

    private Outcome Stop(string signal)
    {
        // A test that runs in the background of a shell inherits an ignored Ctrl-C.
        Process tool = Files.Start(
            "env",
            ["--default-signal=INT", "dotnet", typeof(Tool).Assembly.Location, .. Endless.Split(' ')],
            ("EQSIM_CACHE", Files.PathOf("cache"))
        );
        Assert.Contains("under way", tool.StandardError.ReadLine());
        Assert.Equal(Earlier, Files.Read("result.csv"));
        Shell(string.Create(CultureInfo.InvariantCulture, $"kill -{signal} {tool.Id}"));
        return Workspace.Finish(tool);
    }

    private Outcome Shell(string script) =>
        Workspace.Finish(
            Files.Start(
                "bash",
                ["-c", "eqsim() { dotnet \"$0\" \"$@\"; }; " + script, typeof(Tool).Assembly.Location],
                ("EQSIM_CACHE", Files.PathOf("cache"))
            )
        );
}
