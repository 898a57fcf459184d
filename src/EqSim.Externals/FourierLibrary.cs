using System.Numerics;
using MathNet.Numerics.IntegralTransforms;

namespace EqSim.Externals;

/// <summary>The ModelicaFFT function.</summary>
public static class FourierLibrary
{
    /// <summary>Of n samples, the first n/2 + 1 amplitudes and phases. Returns 1 if n is odd.</summary>
    public static double RealTransform(ExternalArguments call)
    {
        Complex[] spectrum = Array.ConvertAll(call.Array(0, 1).Data, sample => new Complex(sample, 0));
        if (spectrum.Length % 2 != 0)
        {
            return 1;
        }

        int count = (spectrum.Length / 2) + 1;
        double[] amplitudes = call.Array(4, count).Data;
        double[] phases = call.Array(5, count).Data;
        Fourier.Forward(spectrum, FourierOptions.NoScaling);
        for (int index = 0; index < count; index++)
        {
            amplitudes[index] = spectrum[index].Magnitude / count;
            phases[index] = spectrum[index].Phase;
        }

        return 0;
    }
}
