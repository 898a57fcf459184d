using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace EqSim.Hosting.Caching;

/// <summary>
/// Content hashes. They guard against change and damage, not malice, and SHA-256 would load OpenSSL at every start.
/// </summary>
internal static class Fingerprint
{
    public const int Length = 16;

    public static byte[] Of(ReadOnlySpan<byte> bytes) => XxHash128.Hash(bytes);

    public static byte[] OfJoined(byte[][] parts)
    {
        var hash = new XxHash128();
        Array.ForEach(parts, hash.Append);
        return hash.GetCurrentHash();
    }

    public static string Of(string text) => Convert.ToHexStringLower(Of(MemoryMarshal.AsBytes(text.AsSpan())));

    public static string Of(IEnumerable<string> parts) => Of(string.Join('\0', parts));
}
