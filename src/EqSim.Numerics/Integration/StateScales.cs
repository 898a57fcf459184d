using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// The size below which only the absolute error of each state counts. That is its nominal value, or less if the state
/// has lately been much smaller, so that a small quantity keeps its relative accuracy.
/// </summary>
internal sealed unsafe class StateScales(Trajectory path) : IStateful
{
    /// <summary>A state that comes within this factor of its nominal value is judged by that.</summary>
    private const double Headroom = 4;

    /// <summary>
    /// No state is followed below this share of its own greatest size, or if it starts at zero, of the largest state.
    /// </summary>
    private const double Faintest = 1e-20;

    /// <summary>Stands for the largest state if all start at zero.</summary>
    private const double LargestIfAllZero = 1e-12;

    /// <summary>
    /// A state that leaves zero at once is taken to get as far as it would in this share of the longest step.
    /// </summary>
    private const double LeastRise = 1e-8;

    /// <summary>Sizes fade as this power of the time does, and by e in each longest step.</summary>
    private const double FadingPower = 4;

    /// <summary>
    /// A state that has never changed its sign may be a concentration or a population. Its size keeps within this
    /// factor however fast it falls.
    /// </summary>
    private const double GreatestLag = 30;

    /// <summary>An event that sets a state to less than this share of what it was gives it a new size.</summary>
    private const double Drop = 1e-3;

    /// <summary>
    /// Sizes that must give way do so by this factor at a time, since all that follows is judged by them.
    /// </summary>
    private const double Notch = 8;

    // A state that is found time after time to move within so many tolerances of zero does nothing but chatter.
    private const double ChatterWidth = 100;
    private const int LongestInnocentStay = 3;

    private readonly Vectors all = new(path.Memory);

    [Transient]
    private readonly double* drive = path.Memory.Take();
    private readonly int[] stays = new int[path.Memory.Capacity];

    // The states that have been replaced, and whose sizes wait for their derivatives.
    private readonly List<int> replaced = [];

    // The states that leave zero for the first time, until they have taken a step.
    private readonly List<int> rising = new(path.Memory.Capacity);
    private double largestAtFirst;
    private double origin;
    private double fadedUntil;
    private bool anyHasDecayed;

    /// <summary>Whether the sizes have yet to be taken from the states.</summary>
    public bool IsNew { get; private set; }

    /// <summary>Whether any state is judged by less than its nominal value.</summary>
    public bool AnyIsSmall { get; private set; }

    public double this[int state] => Math.Min(all.Nominals[state], Headroom * all.Sizes[state]);

    public double Nominal(int state) => all.Nominals[state];

    public void TakeNominals(ReadOnlySpan<double> given)
    {
        given.CopyTo(new Span<double>(all.Nominals, given.Length));
        for (nint i = 0; i < path.Length; i += Lanes)
        {
            Vector512<double> nominal = Simd.Load(all.Nominals + i);
            Vector512
                .ConditionalSelect(Vector512.IsNormal(nominal), Vector512.Abs(nominal), Vector512<double>.One)
                .Store(all.Nominals + i);
        }

        IsNew = true;
        replaced.Clear();
    }

    /// <summary>Takes the first sizes of the states that have none from them and their derivatives.</summary>
    public void Begin(double* slope)
    {
        rising.Clear();
        if (IsNew)
        {
            BeginAll(slope);
        }
        else
        {
            FindLeavingZero(slope);
        }

        foreach (int state in replaced)
        {
            TakeFirstSize(state, slope);
            TakeFloor(state);
        }

        replaced.Clear();
    }

    /// <summary>
    /// Judges the new states that start from zero by how far a step takes them. Or else each newcomer would have all
    /// the others crawl while it rises through twenty powers of ten.
    /// </summary>
    [MethodImpl(Inline)]
    public void WeighRising(double* candidate)
    {
        foreach (int state in CollectionsMarshal.AsSpan(rising))
        {
            double size = Math.Max(all.Sizes[state], Math.Abs(candidate[state]));
            path.Weights[state] = 1 / (path.Tolerance * Math.Min(all.Nominals[state], Headroom * size));
        }
    }

    /// <summary>A step has been accepted.</summary>
    [MethodImpl(Inline)]
    public void EndRising() => rising.Clear();

    /// <summary>Takes in the present state, and sets the trajectory's weights.</summary>
    [MethodImpl(Hot)]
    public void Weigh()
    {
        double passed = path.Time - fadedUntil;
        double fading = 1;
        if (passed > 0)
        {
            fading = 1 / (1 + (passed * ((FadingPower / (path.Time - origin)) + (1 / path.MaxStep))));
            fadedUntil = path.Time;
        }

        var weighing = new Weighing(all, path.State, path.Weights, 1 / path.Tolerance, fading);
        double finding = path.Loops.Over(path.Length, weighing);
        AnyIsSmall = finding > 0;
        anyHasDecayed = finding > 1;
    }

    /// <summary>
    /// Gives each state that has decayed below all accuracy the sign that it always had. Its errors would toss it to
    /// and fro, though an exponential never reaches zero.
    /// </summary>
    [MethodImpl(Inline)]
    public void KeepSigns(double* state)
    {
        for (nint i = 0; anyHasDecayed && i < path.Length; i += Lanes)
        {
            Vector512<double> value = Simd.Load(state + i);
            Vector512.ConditionalSelect(HasStrayed(value, i), -value, value).Store(state + i);
        }
    }

    /// <summary>
    /// The same at the end of a step, where the equations are asked first. A state that they would drive on from zero
    /// has really changed its sign.
    /// </summary>
    [MethodImpl(Inline)]
    public void JudgeSigns()
    {
        if (anyHasDecayed)
        {
            ReleaseDrivenStates();
            KeepSigns(path.State);
        }
    }

    /// <summary>
    /// Makes the states after an event the trajectory's, and compares them with those at both ends of the last step.
    /// </summary>
    [MethodImpl(Hot)]
    public void TakeRestart(ReadOnlySpan<double> restarted)
    {
        int whole = IsNew ? 0 : restarted.Length / Lanes * Lanes;
        double* state = path.State;
        fixed (double* given = restarted)
        {
            for (nint i = 0; i < whole; i += Lanes)
            {
                Replace(state, i, Vector512.Load(given + i));
            }
        }

        if (IsNew)
        {
            restarted.CopyTo(new Span<double>(state, restarted.Length));
            return;
        }

        if (whole < restarted.Length)
        {
            restarted[whole..].CopyTo(new Span<double>(path.Scratch + whole, Lanes));
            Replace(state, whole, Simd.Load(path.Scratch + whole));
        }

        replaced.AddRange(path.System.NewStates);
    }

    /// <summary>Lets each state's tolerance be no less than an error that it cannot help.</summary>
    /// <returns>Whether that has loosened any by much.</returns>
    public bool Allow(double* errors)
    {
        bool hasLoosened = false;
        for (int i = 0; i < path.Size; i++)
        {
            double size = Math.Abs(errors[i]) / (Headroom * path.Tolerance);
            if (size > all.Sizes[i] && double.IsFinite(size))
            {
                hasLoosened |= size > 2 * all.Sizes[i] && IsSmall(i);
                Raise(i, size);
            }
        }

        return hasLoosened;
    }

    /// <summary>Lets no state's size be below a share of the largest, each measured by its nominal value.</summary>
    public void AllowShareOfLargest(double share)
    {
        double least = share * Largest();
        for (int i = 0; i < path.Size; i++)
        {
            Raise(i, least * all.Nominals[i]);
        }
    }

    /// <summary>Moves every state's size a notch towards its nominal value. Tells whether that is a change.</summary>
    public bool AllowNotch()
    {
        for (int i = 0; i < path.Size; i++)
        {
            Raise(i, Notch * all.Sizes[i]);
        }

        return AnyIsSmall;
    }

    /// <summary>
    /// A state that chatters about zero is as small as its tolerance makes it, so following it down would never end.
    /// </summary>
    /// <param name="movements">How far the present derivatives would move the states in a step.</param>
    /// <returns>Whether any state is suspected of that.</returns>
    public bool AllowChatter(double* movements)
    {
        bool isSuspected = false;
        for (int i = 0; i < path.Size; i++)
        {
            bool isChattering =
                IsSmall(i)
                && Math.Abs(movements[i]) * path.Weights[i] > 1
                && Math.Abs(path.State[i]) * path.Weights[i] < ChatterWidth;
            stays[i] = isChattering ? stays[i] + 1 : 0;
            isSuspected |= stays[i] > 1;
            if (stays[i] > LongestInnocentStay)
            {
                Raise(i, 4 * all.Sizes[i]);
            }
        }

        return isSuspected;
    }

    public void Transfer(StateArchive archive)
    {
        archive.Items(replaced);
        archive.Items(rising);
        archive.Value(ref largestAtFirst);
        archive.Value(ref origin);
        archive.Value(ref fadedUntil);
        archive.Value(ref anyHasDecayed);
        IsNew = archive.Value(IsNew);
        AnyIsSmall = archive.Value(AnyIsSmall);
        archive.Values(stays);
        path.Memory.Transfer(archive, all.Nominals);
        path.Memory.Transfer(archive, all.Sizes);
        path.Memory.Transfer(archive, all.Floors);
        path.Memory.Transfer(archive, all.Signs);
    }

    private void ReleaseDrivenStates()
    {
        double* atZero = path.Scratch;
        Simd.Copy(atZero, path.State, path.Length);
        KeepSigns(atZero);
        if (new Span<double>(atZero, path.Size).SequenceEqual(path.StateSpan))
        {
            return;
        }

        for (int i = 0; i < path.Size; i++)
        {
            atZero[i] = atZero[i] == path.State[i] ? atZero[i] : 0;
        }

        bool isDefined = path.TryEvaluate(path.Time, atZero, drive);
        for (int i = 0; isDefined && i < path.Size; i++)
        {
            bool isDriven = atZero[i] != path.State[i] && Math.Sign(drive[i]) == Math.Sign(path.State[i]);
            all.Signs[i] = isDriven ? double.NaN : all.Signs[i];
        }
    }

    // A state that has rested at zero all along, and that an event sets moving, has no size yet either.
    [MethodImpl(Hot)]
    private void FindLeavingZero(double* slope)
    {
        for (int i = 0; i < path.Size; i += Lanes)
        {
            ulong leaving = Vector512
                .AndNot(
                    Vector512.IsZero(Simd.Load(path.State + i)) & Vector512.IsZero(Simd.Load(all.Signs + i)),
                    Vector512.IsZero(Simd.Load(slope + i))
                )
                .ExtractMostSignificantBits();
            for (int state = i; leaving != 0 && state < path.Size; state++, leaving >>= 1)
            {
                if ((leaving & 1) != 0)
                {
                    rising.Add(state);
                }
            }
        }
    }

    private void BeginAll(double* slope)
    {
        for (int i = 0; i < path.Length; i++)
        {
            TakeFirstSize(i, slope);
        }

        largestAtFirst = Largest() is > 0 and var found ? found : LargestIfAllZero;
        for (int i = 0; i < path.Length; i++)
        {
            TakeFloor(i);
        }

        origin = path.Time;
        fadedUntil = origin;
        IsNew = false;
    }

    [MethodImpl(Inline)]
    private void TakeFirstSize(int state, double* slope)
    {
        double rise = LeastRise * (double.IsFinite(path.MaxStep) ? path.MaxStep : 1);
        all.Sizes[state] =
            state >= path.Size ? 1
            : path.State[state] != 0 ? Math.Abs(path.State[state])
            : rise * Math.Abs(slope[state]);
        all.Signs[state] = 0;
    }

    [MethodImpl(Inline)]
    private void TakeFloor(int state)
    {
        double greatest = path.State[state] == 0 ? largestAtFirst * all.Nominals[state] : all.Sizes[state];
        all.Floors[state] = Math.Max(1e-200, Faintest * greatest);
        all.Sizes[state] = Math.Max(all.Sizes[state], all.Floors[state]);
        if (path.Steps > 0 && state < path.Size && path.State[state] == 0)
        {
            rising.Add(state);
        }
    }

    [MethodImpl(Inline)]
    private void Replace(double* state, nint i, Vector512<double> restarted)
    {
        Vector512<double> now = Vector512.Abs(restarted);
        Vector512<double> end = Simd.Load(state + i);
        restarted.Store(state + i);

        // An event that gives the other sign to a state which is or was below its floor starts it afresh.
        Vector512<double> sign = Simd.Load(all.Signs + i);
        Vector512<double> lesser = Vector512.CopySign(Vector512.MinNative(now, Vector512.Abs(end)), restarted);
        Vector512.ConditionalSelect(HasStrayed(lesser, i), -sign, sign).Store(all.Signs + i);
        if (Vector512.LessThanAny(now, Vector512.Abs(end) * Drop))
        {
            Vector512<double> start = Simd.Load(path.Other + i);
            Vector512<double> hasDropped =
                Vector512.GreaterThan(end * start, Vector512<double>.Zero)
                & Vector512.GreaterThan(now, Simd.Load(all.Floors + i))
                & Vector512.LessThan(now, Vector512.MinNative(Vector512.Abs(end), Vector512.Abs(start)) * Drop);
            Vector512.ConditionalSelect(hasDropped, now, Simd.Load(all.Sizes + i)).Store(all.Sizes + i);
        }
    }

    [MethodImpl(Inline)]
    private Vector512<double> HasStrayed(Vector512<double> value, nint i) =>
        Vector512.LessThan(Vector512.Abs(value), Simd.Load(all.Floors + i))
        & Vector512.LessThan(value * Simd.Load(all.Signs + i), Vector512<double>.Zero);

    private bool IsSmall(int state) => Headroom * all.Sizes[state] < all.Nominals[state];

    // A state that has come down to its noise is not followed closely from then on.
    private void Raise(int state, double size)
    {
        if (size > GreatestLag * Math.Abs(path.State[state]) && size > all.Sizes[state] && all.Signs[state] != 0)
        {
            all.Signs[state] = double.NaN;
        }

        all.Sizes[state] = Math.Max(all.Sizes[state], Math.Min(size, all.Nominals[state]));
    }

    private double Largest()
    {
        double largest = 0;
        for (int i = 0; i < path.Size; i++)
        {
            largest = Math.Max(largest, Math.Min(1, all.Sizes[i] / all.Nominals[i]));
        }

        return largest;
    }

    private readonly struct Vectors(VectorArena memory)
    {
        public double* Nominals { get; } = memory.Take();

        /// <summary>The greatest magnitude that each state has lately had, or that its noise asks for.</summary>
        public double* Sizes { get; } = memory.Take();

        public double* Floors { get; } = memory.Take();

        /// <summary>
        /// The last value of each state that was above its floor, or NaN once it has changed its sign.
        /// </summary>
        public double* Signs { get; } = memory.Take();
    }

    /// <summary>
    /// Gives 1 if any state is small, and 2 if one is near its floor with the sign that it always had. One that rests
    /// at exactly zero keeps its size.
    /// </summary>
    private readonly struct Weighing(Vectors all, double* state, double* weights, double precision, double fading)
        : IVectorLoop
    {
        [MethodImpl(Inline)]
        public double Run(int start, int count)
        {
            Vector512<double> isSmall = default;
            Vector512<double> hasDecayed = default;
            for (nint i = start; i < start + count; i += Lanes)
            {
                Vector512<double> value = Simd.Load(state + i);
                Vector512<double> sign = Simd.Load(all.Signs + i);
                Vector512<double> size = Simd.Load(all.Sizes + i);
                Vector512<double> magnitude = Vector512.Abs(value);
                Vector512<double> isZero = Vector512.IsZero(value);
                Vector512<double> nominal = Simd.Load(all.Nominals + i);
                Vector512<double> keepsSign = Vector512.GreaterThanOrEqual(value * sign, Vector512<double>.Zero);
                Vector512<double> floor = Vector512.MaxNative(Simd.Load(all.Floors + i), magnitude * Faintest);
                Vector512
                    .ConditionalSelect(
                        Vector512.LessThan(magnitude, floor),
                        sign,
                        Vector512.ConditionalSelect(keepsSign, value, Simd.Splat(double.NaN))
                    )
                    .Store(all.Signs + i);
                Vector512<double> faded = size * fading;
                faded = Vector512.ConditionalSelect(
                    Vector512.GreaterThan(value * sign, Vector512<double>.Zero),
                    Vector512.MinNative(faded, magnitude * GreatestLag),
                    faded
                );
                size = Vector512.ConditionalSelect(
                    isZero,
                    size,
                    Vector512.MaxNative(Vector512.MaxNative(faded, floor), magnitude)
                );
                floor.Store(all.Floors + i);
                size.Store(all.Sizes + i);

                Vector512<double> isBelowNominal = Vector512.LessThan(size * Headroom, nominal);
                isSmall |= isBelowNominal;
                hasDecayed |=
                    isBelowNominal
                    & Vector512.LessThan(magnitude, floor * GreatestLag)
                    & Vector512.GreaterThan(Vector512.Abs(sign), Vector512<double>.Zero);
                (Simd.Splat(precision) / (Vector512.MinNative(nominal, size * Headroom) + magnitude)).Store(
                    weights + i
                );
            }

            return hasDecayed.ExtractMostSignificantBits() != 0 ? 2
                : isSmall.ExtractMostSignificantBits() != 0 ? 1
                : 0;
        }
    }
}
