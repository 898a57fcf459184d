using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EqSim.Numerics;

/// <summary>
/// Loops over vectors. A parameter named length is a multiple of <see cref="Lanes"/>; one named count is not.
/// </summary>
internal static unsafe class Simd
{
    [MethodImpl(Inline)]
    public static Vector512<double> Load(double* source) => Vector512.Load(source);

    [MethodImpl(Inline)]
    public static Vector512<double> Splat(double value) => Vector512.Create(value);

    /// <summary>a b + c, fused where the machine can.</summary>
    [MethodImpl(Inline)]
    public static Vector512<double> Fma(Vector512<double> a, Vector512<double> b, Vector512<double> c) =>
        Vector512.MultiplyAddEstimate(a, b, c);

    /// <summary>
    /// Magnitudes order like their bit patterns, in which NaN is above infinity and so is never lost.
    /// </summary>
    [MethodImpl(Inline)]
    public static Vector512<double> Peak(Vector512<double> peak, Vector512<double> value) =>
        Vector512.Max(peak.AsInt64(), Vector512.Abs(value).AsInt64()).AsDouble();

    [MethodImpl(Inline)]
    public static double Largest(Vector512<double> peak)
    {
        Vector256<long> four = Vector256.Max(peak.GetLower().AsInt64(), peak.GetUpper().AsInt64());
        Vector128<long> two = Vector128.Max(four.GetLower(), four.GetUpper());
        return Vector128.Max(two, Vector128.Shuffle(two, Vector128.Create(1L, 0L))).AsDouble().ToScalar();
    }

    /// <summary>The greatest weighted magnitude, or NaN.</summary>
    [MethodImpl(Hot)]
    public static double Norm(double* values, double* weights, int length)
    {
        Vector512<double> peak = default;
        for (nint i = 0; i < length; i += Lanes)
        {
            peak = Peak(peak, Load(values + i) * Load(weights + i));
        }

        return Largest(peak);
    }

    [MethodImpl(Hot)]
    public static double Distance(double* left, double* right, double* weights, int length)
    {
        Vector512<double> peak = default;
        for (nint i = 0; i < length; i += Lanes)
        {
            peak = Peak(peak, (Load(left + i) - Load(right + i)) * Load(weights + i));
        }

        return Largest(peak);
    }

    [MethodImpl(Hot)]
    public static bool AreFinite(double* values, int count)
    {
        // Short vectors were just written one number at a time, and a wide load would have to wait for those stores.
        nint i = 0;
        if (count > 2 * Lanes)
        {
            Vector512<double> peak = default;
            for (; i + Lanes <= count; i += Lanes)
            {
                peak = Peak(peak, Load(values + i));
            }

            if (!double.IsFinite(Largest(peak)))
            {
                return false;
            }
        }

        for (; i < count; i++)
        {
            if (!double.IsFinite(values[i]))
            {
                return false;
            }
        }

        return true;
    }

    [MethodImpl(Inline)]
    public static void Copy(double* target, double* source, int length)
    {
        for (nint i = 0; i < length; i += Lanes)
        {
            Load(source + i).Store(target + i);
        }
    }

    [MethodImpl(Inline)]
    public static void Scale(double* target, double factor, double* source, int length)
    {
        for (nint i = 0; i < length; i += Lanes)
        {
            (Splat(factor) * Load(source + i)).Store(target + i);
        }
    }

    /// <summary>
    /// target = origin + Σ factors[j] terms[j] in one pass. The origin may be null, and is added last to round once.
    /// </summary>
    [MethodImpl(Hot)]
    public static void Combine(
        double* target,
        double* origin,
        double** terms,
        double* factors,
        int termCount,
        int length
    )
    {
        nint i = 0;
        for (; i + (4 * Lanes) <= length; i += 4 * Lanes)
        {
            Vector512<double> a = default;
            Vector512<double> b = default;
            Vector512<double> c = default;
            Vector512<double> d = default;
            for (nint j = 0; j < termCount; j++)
            {
                Vector512<double> factor = Splat(factors[j]);
                double* term = terms[j] + i;
                a = Fma(factor, Load(term), a);
                b = Fma(factor, Load(term + Lanes), b);
                c = Fma(factor, Load(term + (2 * Lanes)), c);
                d = Fma(factor, Load(term + (3 * Lanes)), d);
            }

            if (origin != null)
            {
                a += Load(origin + i);
                b += Load(origin + i + Lanes);
                c += Load(origin + i + (2 * Lanes));
                d += Load(origin + i + (3 * Lanes));
            }

            a.Store(target + i);
            b.Store(target + i + Lanes);
            c.Store(target + i + (2 * Lanes));
            d.Store(target + i + (3 * Lanes));
        }

        for (; i < length; i += Lanes)
        {
            Vector512<double> sum = default;
            for (nint j = 0; j < termCount; j++)
            {
                sum = Fma(Splat(factors[j]), Load(terms[j] + i), sum);
            }

            (origin == null ? sum : sum + Load(origin + i)).Store(target + i);
        }
    }

    /// <summary>target -= factor source.</summary>
    [MethodImpl(Inline)]
    public static void Subtract(double* target, double factor, double* source, nint count)
    {
        nint i = 0;
        for (; i + Lanes <= count; i += Lanes)
        {
            Fma(Splat(-factor), Load(source + i), Load(target + i)).Store(target + i);
        }

        for (; i < count; i++)
        {
            target[i] -= factor * source[i];
        }
    }
}
