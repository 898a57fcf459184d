using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>Keeps small states that hold nothing but noise from dictating the steps.</summary>
internal sealed class NoiseWatch(Trajectory path) : IStateful
{
    // The noise is measured after so many steps: more rarely as long as that changes nothing, and sooner after
    // failures.
    private const int ShortestInterval = 4;
    private const int LongestInterval = 128;
    private const int FailuresThatHalveIt = 8;

    // Steps that fail this often, and that together are this share of the longest one, are stuck in noise that was not
    // measured.
    private const int StallSteps = 256;
    private const int StallFailures = 16;
    private const double StallProgress = 1e-3;

    // The share of the largest state below which the others are then not followed.
    private const double FirstFloor = 1e-12;
    private const double FloorGrowth = 1e3;
    private const double HighestFloor = 1e-3;

    private int interval = ShortestInterval;
    private int stepsToWait = ShortestInterval;
    private int steps;
    private int failures;
    private double progress;
    private double floor = FirstFloor;

    /// <summary>Counts a step, which took so many failed attempts.</summary>
    [MethodImpl(Inline)]
    public void Note(IStepResponse method, int failed, double limit)
    {
        if (path.Scales.AnyIsSmall)
        {
            stepsToWait -= 1 + (failed * interval / (2 * FailuresThatHalveIt));
            failures += failed;
            progress += path.Time - path.PreviousTime;
            if (++steps == StallSteps)
            {
                CheckProgress();
            }

            if (stepsToWait <= 0)
            {
                interval = path.Defects.AllowForNoise(method, limit)
                    ? ShortestInterval
                    : Math.Min(2 * interval, LongestInterval);
                stepsToWait = interval;
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref interval);
        archive.Value(ref stepsToWait);
        archive.Value(ref steps);
        archive.Value(ref failures);
        archive.Value(ref progress);
        archive.Value(ref floor);
    }

    private void CheckProgress()
    {
        bool isStalled = failures > StallFailures && progress < StallProgress * path.MaxStep;
        if (isStalled)
        {
            path.Scales.AllowShareOfLargest(floor);
        }

        floor = isStalled ? Math.Min(FloorGrowth * floor, HighestFloor) : FirstFloor;
        steps = 0;
        failures = 0;
        progress = 0;
    }
}
