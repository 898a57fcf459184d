using System.Diagnostics;
using System.Runtime.InteropServices;
using EqSim.Numerics;

namespace EqSim.Benchmarks;

/// <summary>The default solver, which also times its steps, and the latest system's derivatives alone.</summary>
internal sealed class TimedIntegrator : IIntegrator
{
    private IIntegrator inner = null!;
    private IOdeSystem system = null!;

    public double Time => inner.Time;

    public ReadOnlySpan<double> State => inner.State;

    /// <summary>Restarts and changes of system are not among them.</summary>
    public double SecondsInSteps { get; private set; }

    public void Initialize(IOdeSystem system, IntegratorSettings settings) =>
        (inner = Integrators.Create("auto")!).Initialize(this.system = system, settings);

    public bool TryChangeSystem(IOdeSystem changed) => inner.TryChangeSystem(system = changed);

    public void Restart(double time, ReadOnlySpan<double> state) => inner.Restart(time, state);

    public StepOutcome Step(double limit)
    {
        long start = Stopwatch.GetTimestamp();
        StepOutcome outcome = inner.Step(limit);
        SecondsInSteps += (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
        return outcome;
    }

    public void Interpolate(double time, Span<double> state) => inner.Interpolate(time, state);

    /// <summary>The best of many short rounds, into a vector that is aligned as a solver's are.</summary>
    public double SecondsPerEvaluation()
    {
        const int Rounds = 50;
        const int Repeats = 100;
        const int Alignment = 64;
        double[] room = GC.AllocateArray<double>(system.Size + Alignment, pinned: true);
        int start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(room, 0) & (Alignment - 1)) / sizeof(double);
        return Enumerable
                .Range(0, Rounds)
                .Min(_ =>
                    Clock.Seconds(() =>
                    {
                        for (int i = 0; i < Repeats; i++)
                        {
                            system.Derivatives(Time, State, room.AsSpan(start, system.Size));
                        }
                    })
                ) / Repeats;
    }
}
