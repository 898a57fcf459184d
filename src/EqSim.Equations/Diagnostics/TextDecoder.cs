using System.Text;

namespace EqSim.Equations;

/// <summary>Turns the bytes of a text file into text, whichever editor wrote it.</summary>
public static class TextDecoder
{
    private static readonly UTF8Encoding StrictUtf8 = new(
        encoderShouldEmitUTF8Identifier: false,
        throwOnInvalidBytes: true
    );

    /// <summary>
    /// Reads UTF-8 or UTF-16, with or without a byte order mark, and otherwise Windows-1252. Lines then end in \n.
    /// </summary>
    public static string Decode(byte[] bytes) =>
        Normalise(
            bytes switch
            {
                [0xFF, 0xFE, ..] or [not 0, 0, ..] => Encoding.Unicode.GetString(bytes),
                [0xFE, 0xFF, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode.GetString(bytes),
                [0xEF, 0xBB, 0xBF, ..] => DecodeEightBit(bytes, 3),
                _ => DecodeEightBit(bytes, 0),
            }
        );

    /// <summary>
    /// Drops a byte order mark and makes every line end in \n, so that a string's value does not depend on the editor.
    /// </summary>
    public static string Normalise(string text) => text.TrimStart('\uFEFF').Replace("\r\n", "\n").Replace('\r', '\n');

    private static string DecodeEightBit(byte[] bytes, int start)
    {
        try
        {
            return StrictUtf8.GetString(bytes, start, bytes.Length - start);
        }
        catch (DecoderFallbackException)
        {
            return DecodeWindows(bytes, start);
        }
    }

    // A method of its own, so that the code pages are loaded only for such a file.
    private static string DecodeWindows(byte[] bytes, int start) =>
        CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes, start, bytes.Length - start);
}
