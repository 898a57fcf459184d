using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// What all built-in methods share: the system, the two ends of the last step, and the norm in which errors are
/// measured.
/// </summary>
internal sealed unsafe class Trajectory : IStateful
{
    public Trajectory(IOdeSystem system, IntegratorSettings settings)
    {
        Tolerance = settings.AttainableTolerance;
        MaxStep = settings.LongestStep;
        Loops = new VectorLoops(settings.Crew);
        Noise = new NoiseWatch(this);
        Allocate(system.Size);
        ChangeSystem(system);
    }

    public IOdeSystem System { get; private set; }

    /// <summary>
    /// Counts the changes of system, so that a method can tell when what it has set up is out of date.
    /// </summary>
    public int Generation { get; private set; }

    public int Size { get; private set; }

    /// <summary>The padded length of every vector.</summary>
    public int Length { get; private set; }

    /// <summary>Another one once the size has passed its capacity. The methods then take their vectors anew.</summary>
    public VectorArena Memory { get; private set; }

    public VectorLoops Loops { get; }

    public double Tolerance { get; }

    public double MaxStep { get; }

    public double Time { get; private set; }

    /// <summary>How many have been taken.</summary>
    public long Steps { get; private set; }

    /// <summary>The start of the last step.</summary>
    public double PreviousTime { get; private set; }

    public double* State { get; private set; }

    /// <summary>During a step, the candidate for the next state; after it, the previous state.</summary>
    public double* Other { get; private set; }

    /// <summary>The reciprocal of the error allowed in each state.</summary>
    public double* Weights { get; private set; }

    public double* Scratch { get; private set; }

    /// <summary>Whether the last step moved the time alone.</summary>
    public bool IsHeld { get; private set; }

    /// <summary>Work so far, in evaluations of the derivatives or what takes as long.</summary>
    public double Work { get; set; }

    /// <summary>Whether any evaluation has failed, which shows that the domain has edges nearby.</summary>
    public bool HasMetUndefined { get; private set; }

    public int WorstState { get; set; } = -1;

    /// <summary>The shortest step whose stages the time can tell apart.</summary>
    public double MinStep => double.MaxNative(4 * Epsilon * Math.Abs(Time), 1e-100);

    public ReadOnlySpan<double> StateSpan => new(State, Size);

    public StateScales Scales { get; private set; }

    public NoiseWatch Noise { get; }

    public Defects Defects { get; private set; }

    [MemberNotNull(nameof(System))]
    [MethodImpl(Hot)]
    public void ChangeSystem(IOdeSystem system)
    {
        Size = system.Size;
        System = system;
        if (Size > Memory.Capacity)
        {
            Allocate(Math.Max(Size, 2 * Memory.Capacity));
        }

        Memory.Resize(Size);
        Length = Memory.Length;
        Generation++;
        Scales.TakeNominals(system.Nominals[..Size]);
    }

    [MethodImpl(Hot)]
    public void Reset(double time, ReadOnlySpan<double> state)
    {
        Scales.TakeRestart(state[..Size]);
        Time = time;
        PreviousTime = time;
        IsHeld = true;
        WorstState = -1;
    }

    [MethodImpl(Inline)]
    public void Advance(double time)
    {
        double* previous = State;
        State = Other;
        Other = previous;
        Steps++;
        Scales.EndRising();
        PreviousTime = Time;
        Time = time;
        IsHeld = false;
        Scales.JudgeSigns();
    }

    public void Hold(double time)
    {
        PreviousTime = Time;
        Time = Math.Max(time, Time);
        IsHeld = true;
    }

    [MethodImpl(Hot)]
    public bool Evaluate(double time, double* state, double* derivatives)
    {
        Work++;
        bool isDefined = System.Derivatives(
            time,
            new ReadOnlySpan<double>(state, Size),
            new Span<double>(derivatives, Size)
        );
        if (isDefined && Loops.AreFinite(derivatives, Size))
        {
            return true;
        }

        HasMetUndefined = true;
        WorstState = isDefined ? Worst(derivatives) : -1;
        return false;
    }

    /// <summary>At a point that no step needs, so that a failure tells nothing about the steps.</summary>
    public bool TryEvaluate(double time, double* state, double* derivatives) =>
        System.Derivatives(time, new ReadOnlySpan<double>(state, Size), new Span<double>(derivatives, Size))
        && Loops.AreFinite(derivatives, Size);

    /// <summary>
    /// The maximum norm, so that states at rest cannot hide the error of one that moves. The tolerance is 1 in it.
    /// </summary>
    [MethodImpl(Inline)]
    public double Norm(double* values) => Loops.Norm(values, Weights, Length);

    public int Worst(double* values)
    {
        int worst = 0;
        for (int i = 0; i < Size; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return i;
            }

            worst = Math.Abs(values[i]) * Weights[i] > Math.Abs(values[worst]) * Weights[worst] ? i : worst;
        }

        return worst;
    }

    /// <summary>Serves the times that need no interpolation, exactly.</summary>
    [MethodImpl(Inline)]
    public bool TryCopyEnd(double time, Span<double> state)
    {
        if (!IsHeld && time != Time && time != PreviousTime)
        {
            return false;
        }

        CopyOut(IsHeld || time == Time ? State : Other, state);
        return true;
    }

    [MethodImpl(Inline)]
    public void CopyOut(double* source, Span<double> state)
    {
        new ReadOnlySpan<double>(source, Size).CopyTo(state);
        GC.KeepAlive(this);
    }

    public void Transfer(StateArchive archive)
    {
        int capacity = archive.Value(Memory.Capacity);
        if (capacity != Memory.Capacity)
        {
            Allocate(capacity);
        }

        Size = archive.Value(Size);
        Length = archive.Value(Length);
        if (archive.IsRestoring)
        {
            Memory.Resize(Size);
        }

        Generation = archive.Value(Generation);
        Time = archive.Value(Time);
        PreviousTime = archive.Value(PreviousTime);
        Steps = archive.Value(Steps);
        IsHeld = archive.Value(IsHeld);
        Work = archive.Value(Work);
        HasMetUndefined = archive.Value(HasMetUndefined);
        WorstState = archive.Value(WorstState);
        Memory.Transfer(archive, State);
        Memory.Transfer(archive, Other);
        Memory.Transfer(archive, Weights);
        Memory.Transfer(archive, Scratch);
        Scales.Transfer(archive);
        Noise.Transfer(archive);
        Defects.Transfer(archive);
    }

    [MemberNotNull(nameof(Memory), nameof(Scales), nameof(Defects))]
    private void Allocate(int capacity)
    {
        Memory = new VectorArena(capacity, Loops);
        State = Memory.Take();
        Other = Memory.Take();
        Weights = Memory.Take();
        Scratch = Memory.Take();
        Scales = new StateScales(this);
        Defects = new Defects(this);
    }
}
