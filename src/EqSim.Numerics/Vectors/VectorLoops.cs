using System.Runtime.CompilerServices;

namespace EqSim.Numerics;

/// <summary>The passes over whole vectors. A crew shares the long ones, and no bit depends on that.</summary>
/// <param name="crew">Null if the calling thread is to do it all.</param>
public readonly unsafe struct VectorLoops(Crew? crew)
{
    // Shorter vectors stay in one core's cache, and sharing them costs more than it saves.
    private const int ShortestShared = 32_768;

    private readonly SharedLoops? shared = crew?.Loops;

    [MethodImpl(Inline)]
    public void Copy(ReadOnlySpan<double> source, Span<double> target)
    {
        if (IsShared(source.Length))
        {
            fixed (
                double* from = source,
                    to = target[..source.Length]
            )
            {
                shared!.Share(source.Length, new CopyLoop(from, to));
            }
        }
        else
        {
            source.CopyTo(target);
        }
    }

    [MethodImpl(Inline)]
    internal double Over<TLoop>(int length, TLoop loop)
        where TLoop : unmanaged, IVectorLoop => IsShared(length) ? shared!.Share(length, loop) : loop.Run(0, length);

    /// <inheritdoc cref="Simd.Norm"/>
    [MethodImpl(Inline)]
    internal double Norm(double* values, double* weights, int length) =>
        IsShared(length) ? shared!.Share(length, new NormLoop(values, weights)) : Simd.Norm(values, weights, length);

    [MethodImpl(Inline)]
    internal double Distance(double* left, double* right, double* weights, int length) =>
        IsShared(length)
            ? shared!.Share(length, new DistanceLoop(left, right, weights))
            : Simd.Distance(left, right, weights, length);

    [MethodImpl(Inline)]
    internal bool AreFinite(double* values, int count) =>
        IsShared(count) ? shared!.Share(count, new FiniteLoop(values)) == 0 : Simd.AreFinite(values, count);

    /// <inheritdoc cref="Simd.Combine"/>
    [MethodImpl(Inline)]
    internal void Combine(double* target, double* origin, double** terms, double* factors, int termCount, int length)
    {
        if (IsShared(length))
        {
            shared!.Share(length, new CombineLoop(target, origin, terms, factors, termCount));
        }
        else
        {
            Simd.Combine(target, origin, terms, factors, termCount, length);
        }
    }

    [MethodImpl(Inline)]
    private bool IsShared(int length) => length >= ShortestShared && shared is not null;

    private readonly struct CopyLoop(double* source, double* target) : IVectorLoop
    {
        public double Run(int start, int count)
        {
            new ReadOnlySpan<double>(source + start, count).CopyTo(new Span<double>(target + start, count));
            return 0;
        }
    }

    private readonly struct NormLoop(double* values, double* weights) : IVectorLoop
    {
        public double Run(int start, int count) => Simd.Norm(values + start, weights + start, count);
    }

    private readonly struct DistanceLoop(double* left, double* right, double* weights) : IVectorLoop
    {
        public double Run(int start, int count) => Simd.Distance(left + start, right + start, weights + start, count);
    }

    private readonly struct FiniteLoop(double* values) : IVectorLoop
    {
        public double Run(int start, int count) => Simd.AreFinite(values + start, count) ? 0 : 1;
    }

    private readonly struct CombineLoop(double* target, double* origin, double** terms, double* factors, int termCount)
        : IVectorLoop
    {
        [MethodImpl(Hot)]
        public double Run(int start, int count)
        {
            double** shifted = stackalloc double*[termCount];
            for (int term = 0; term < termCount; term++)
            {
                shifted[term] = terms[term] + start;
            }

            Simd.Combine(target + start, origin == null ? null : origin + start, shifted, factors, termCount, count);
            return 0;
        }
    }
}
