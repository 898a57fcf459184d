using System.Buffers.Binary;
using System.Text.Json;
using EqSim.Equations;

namespace EqSim.Studio.Workers;

internal enum FrameKind : byte
{
    /// <summary>JSON.</summary>
    Report,

    /// <summary>Rows of doubles: the time, then each column reported so far.</summary>
    Rows,

    /// <summary>The job is over. It holds the diagnostics, as JSON.</summary>
    End,

    /// <summary>Comes in place of all others, and only as far as the server: the job needs a new process.</summary>
    Retirement,
}

/// <summary>
/// A worker's answers, which reach the page unchanged. A frame is its length in four bytes, its kind in one, and its
/// contents.
/// </summary>
internal static class Frames
{
    private const int HeaderLength = 5;

    public static byte[] Of(FrameKind kind, ReadOnlySpan<byte> contents)
    {
        byte[] frame = [0, 0, 0, 0, (byte)kind, .. contents];
        BinaryPrimitives.WriteInt32LittleEndian(frame, contents.Length);
        return frame;
    }

    public static byte[] Report(object report) =>
        Of(FrameKind.Report, JsonSerializer.SerializeToUtf8Bytes(report, Json.Options));

    public static byte[] End(IEnumerable<Diagnostic> diagnostics) =>
        Of(FrameKind.End, JsonSerializer.SerializeToUtf8Bytes(diagnostics, Json.Options));

    public static FrameKind KindOf(byte[] frame) => (FrameKind)frame[HeaderLength - 1];

    /// <summary>Null if the stream ends first.</summary>
    public static async Task<byte[]?> Read(Stream stream, CancellationToken cancellation)
    {
        try
        {
            byte[] frame = new byte[HeaderLength];
            await stream.ReadExactlyAsync(frame, cancellation);
            Array.Resize(ref frame, HeaderLength + BinaryPrimitives.ReadInt32LittleEndian(frame));
            await stream.ReadExactlyAsync(frame.AsMemory(HeaderLength), cancellation);
            return frame;
        }
        catch (IOException)
        {
            return null;
        }
    }
}
