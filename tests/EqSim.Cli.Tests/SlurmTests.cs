using System.Runtime.Versioning;
using EqSim.Hosting;

namespace EqSim.Cli.Tests;

/// <summary>
/// Sweeps on stand-ins for Slurm's commands, in which each cluster is a file that holds its queue. .ci/slurm uses the
/// real ones.
/// </summary>
[UnsupportedOSPlatform("windows")]
public sealed class SlurmTests : ToolTest
{
    private const string Line = "sweep Decay.mo --vary k=1 --select y --state state -o -";

    public SlurmTests()
    {
        // A state with an executable, which no task runs, saves building one.
        Succeed(Line);
        File.WriteAllText(Directory.GetFiles(Files.PathOf("state"), "*.jsonl").Single(), "");
        Files.Write($"state/model-0-{ModelSweep.Release}", "");
        Command("scontrol", "echo MaxArraySize = 10");
        Command("scancel", "rm -f queue-$cluster");

        // Of several clusters, the last is chosen.
        Command(
            "sbatch",
            """
            cluster=${cluster##*,}
            [ $cluster != all ] || cluster=far
            echo "7|0|PENDING|$REASON|short" > queue-$cluster
            if [ $cluster = here ]; then echo 7; else echo "7;$cluster"; fi
            """
        );

        // A task that waits for resources makes its one run after it has been shown once.
        Command(
            "squeue",
            """
            [ -f queue-$cluster ] || exit 0
            cat queue-$cluster
            grep -q Resources queue-$cluster || exit 0
            for task in state/part-*-0.json; do
              { grep -o '^{"identity":"[0-9a-f]*"' $task | sed 's/$/}/'; echo '{"columns":["y"]}'; echo '{"run":0,"values":[5],"message":""}'; } > ${task}l
            done
            echo "7|0|COMPLETED|None|short" > queue-$cluster
            """
        );
    }

    [Theory]
    [InlineData("--sbatch cluster=far", "")]
    [InlineData("--sbatch clusters=near,far", "other")]
    [InlineData("--sbatch -Mfar", "")]
    [InlineData("", "all")]
    public void JobsAreFollowedOnTheClusterThatTookThem(string options, string variable)
    {
        Outcome outcome = Sweep(options, ("SBATCH_CLUSTERS", variable), ("REASON", "Resources"));
        Assert.Equal((0, "k,y,status,message\n1,5,ok,\n"), (outcome.Status, outcome.Output));
        Assert.Contains("Job 7 on far waits, and Slurm's reason is Resources", outcome.Error);
        Assert.DoesNotContain("lost", outcome.Error);
    }

    [Fact]
    public void AJobThatCanNeverStartEndsTheSweepWithItsReason()
    {
        Outcome outcome = Sweep("--sbatch clusters=all", ("REASON", "PartitionTimeLimit"));
        Assert.Equal(3, outcome.Status);
        Assert.Contains("job 7 on far can never start, and Slurm's reason is PartitionTimeLimit", outcome.Error);
        Assert.False(File.Exists(Files.PathOf("queue-far")));
    }

    [Theory]
    [InlineData("quiet")]
    [InlineData("test")]
    [InlineData("wra=true")]
    [InlineData("clusters")]
    public void AnOptionThatWouldLoseTheJobsIsRefused(string option)
    {
        Outcome outcome = Sweep("--sbatch " + option);
        Assert.Equal(2, outcome.Status);
        Assert.Contains("cannot be passed on", outcome.Error);
    }

    private Outcome Sweep(string options, params (string Name, string Value)[] variables) =>
        Workspace.Finish(
            Start(
                $"{Line} --on slurm {options}".Split(' ', StringSplitOptions.RemoveEmptyEntries),
                [
                    ("PATH", $"{Files.PathOf("bin")}:{Environment.GetEnvironmentVariable("PATH")}"),
                    ("SLURM_CLUSTERS", ""),
                    ("SBATCH_CLUSTERS", ""),
                    .. variables,
                ]
            )
        );

    private void Command(string name, string body) =>
        File.SetUnixFileMode(
            Files.Write(
                "bin/" + name,
                $$"""
                #!/bin/sh
                cluster=here
                case $1 in --clusters=*) cluster=${1#*=} ;; esac
                {{body}}

                """
            ),
            UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute
        );
}
