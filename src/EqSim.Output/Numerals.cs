using System.Globalization;

namespace EqSim.Runtime.Output;

/// <summary>
/// Writes numbers so that they read back exactly. Finding the digits is slow, and most columns of a model with
/// connectors repeat another's magnitude, so the latest are remembered.
/// </summary>
internal sealed class Numerals
{
    /// <summary>How many bytes <see cref="Write"/> may touch.</summary>
    public const int Room = 1 + Width;

    private const int Width = 32;
    private const int PlaceBits = 8;

    private readonly double[] magnitudes = [.. Enumerable.Repeat(double.NaN, 1 << PlaceBits)];
    private readonly byte[] lengths = new byte[1 << PlaceBits];
    private readonly byte[] texts = new byte[Width << PlaceBits];

    /// <summary>Gives the length of the text. Zero has no sign.</summary>
    public int Write(double value, Span<byte> target)
    {
        double magnitude = Math.Abs(value);
        int place = (int)((BitConverter.DoubleToUInt64Bits(magnitude) * 0x9E3779B97F4A7C15) >> (64 - PlaceBits));
        Span<byte> text = texts.AsSpan(place * Width, Width);
        if (magnitudes[place] != magnitude)
        {
            magnitude.TryFormat(text, out int written, default, CultureInfo.InvariantCulture);
            magnitudes[place] = magnitude;
            lengths[place] = (byte)written;
        }

        int sign = value < 0 ? 1 : 0;
        target[0] = (byte)'-';
        text.CopyTo(target[sign..]);
        return sign + lengths[place];
    }
}
