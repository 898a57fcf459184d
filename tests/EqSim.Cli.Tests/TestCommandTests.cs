using System.Globalization;

namespace EqSim.Cli.Tests;

public sealed class TestCommandTests : ToolTest
{
    [Theory]
    [InlineData("interpreted")]
    [InlineData("compiled")]
    public void TheExamplesOfTheStandardLibraryPass(string executor) =>
        Assert.EndsWith(
            "\n26 passed, 0 failed\n",
            Succeed($"test --model EqSim.Examples --executor {executor} --jobs 1").Output
        );

    [Fact]
    public void OnlyAFaultOfTheModelCountsAsARejection()
    {
        Files.Write(
            "Suite.mo",
            """
            package Suite
              model Helper Real x; end Helper;
              model Holds equation assert(time < 2, "late"); annotation(experiment(StopTime = 1)); end Holds;
              model Breaks equation assert(time < 2, "late"); annotation(experiment(StopTime = 3)); end Breaks;
              model Rejected Real x = true; annotation(TestCase(shouldPass = false)); end Rejected;
              model Accepted Real x = 1; annotation(TestCase(shouldPass = false)); end Accepted;
              model Clocked Real x = delay(sample(time, Clock(0.1)), 1); annotation(TestCase(shouldPass = false)); end Clocked;
            end Suite;
            """
        );
        Outcome outcome = Run("test Suite.mo");
        Assert.Equal(
            [
                "pass Suite.Holds",
                "FAIL Suite.Breaks",
                "pass Suite.Rejected",
                "FAIL Suite.Accepted",
                "UNSUPPORTED Suite.Clocked",
            ],
            Verdicts(outcome)
        );
        Assert.EndsWith("\n2 passed, 3 failed\n", outcome.Output);
        Assert.Equal(3, outcome.Status);
    }

    [Fact]
    public void AModelThatHangsIsStopped()
    {
        // With cheap rounds, the loop would reach its limit of those before the time is up.
        string round = string.Concat(Enumerable.Repeat("x := sin(1 + exp(x)); ", 20));
        Files.Write(
            "Endless.mo",
            $"model Endless Real x; algorithm x := 0; while time >= 0 loop {round} end while; end Endless;"
        );
        Assert.Equal(["TIMEOUT Endless"], Verdicts(Run("test Endless.mo --timeout 1")));
    }

    [Theory]
    [InlineData("references")]
    [InlineData("references/Lib")]
    public void ReferencesDecideWhatRunsAndHow(string folder)
    {
        Files.Write(
            "libraries/Lib.mo",
            """
            package Lib
              model Right Real x(start = 1, fixed = true); equation der(x) = -x; end Right;
              model Wrong Real x(start = 1, fixed = true); equation der(x) = -1.1 * x; end Wrong;
              model Short extends Right; equation when time > 1 then terminate("early"); end when; end Short;
              model Lacking Real y = time; end Lacking;
              model Unlisted Real x; end Unlisted;
            end Lib;
            """
        );
        foreach (string name in (string[])["Right", "Wrong", "Short", "Lacking"])
        {
            Files.Write(
                $"references/Lib/{name}/creation.txt",
                "StartTime=0\nStopTime = 2.0    // not the model's\nInterval=0.01\nTolerance=1e-06\n"
            );
            Files.Write(
                $"references/Lib/{name}/{name}.csv",
                "\"time\",\"x\"\n"
                    + string.Concat(
                        Enumerable
                            .Range(0, 201)
                            .Select(i =>
                                string.Create(CultureInfo.InvariantCulture, $"{i / 100.0},{Math.Exp(-i / 100.0)}\n")
                            )
                    )
            );
        }

        Assert.Equal(
            ["pass Lib.Right", "DIFFERS Lib.Wrong", "DIFFERS Lib.Short", "DIFFERS Lib.Lacking"],
            Verdicts(Run($"test -L libraries --references {folder}"))
        );
        Assert.Equal(["pass Lib.Right"], Verdicts(Run($"test -L libraries --model Lib.Ri --references {folder}")));
    }

    [Fact]
    public void AReferenceOfNoLengthMayHaveAnIntervalOfZero()
    {
        Files.Write("Still.mo", "model Still Real x = 2 + time; end Still;");
        Files.Write("references/Still/creation.txt", "StartTime=0\nStopTime=0\nInterval=0\nTolerance=1e-06\n");
        Files.Write("references/Still/Still.csv", "\"time\",\"x\"\n0,2\n0,2\n");
        Assert.Equal(["pass Still"], Verdicts(Run("test Still.mo --references references")));
    }

    [Fact]
    public void AReferenceThatWasCutShortIsComparedAsFarAsItGoes()
    {
        Files.Write("Ramp.mo", "model Ramp Real x = time; end Ramp;");
        Files.Write("references/Ramp/creation.txt", "StartTime=0\nStopTime=2\nInterval=0.1\n");
        Files.Write("references/Ramp/Ramp.csv", "time,x\n0,0\n0.5,0.5\n");
        Assert.Matches("^pass .* compared up to 0.5,", Run("test Ramp.mo --references references").Output);
    }

    [Fact]
    public void AReferenceWithoutSignalsOnlyAsksForARunAndItsLineSaysSo()
    {
        Files.Write("Ramp.mo", "model Ramp Real x = time; equation assert(x < 3, \"too far\"); end Ramp;");
        Files.Write("short/Ramp.csv", "time\n0\n2\n");
        Files.Write("long/Ramp.csv", "time\n0\n4\n");
        Assert.Matches("^pass .* only ran to its end", Run("test Ramp.mo --references short").Output);
        Assert.Equal(["FAIL Ramp"], Verdicts(Run("test Ramp.mo --references long")));
    }

    [Fact]
    public void FindingNothingIsNoSuccess() => Assert.Equal(2, Run("test Decay.mo --model Other").Status);

    private static IEnumerable<string> Verdicts(Outcome outcome) =>
        outcome
            .Output.TrimEnd()
            .Split('\n')
            .SkipLast(1)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(words => $"{words[0]} {words[3]}");
}
