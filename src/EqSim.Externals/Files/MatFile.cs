using System.IO.Compression;
using System.Text;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>
/// Real matrices in little-endian MAT-files: Level 4, and Level 5 (saved as -v6 or -v7). Of two with one name, the
/// later counts.
/// </summary>
internal static class MatFile
{
    private const int HeaderLength = 128;
    private const int ComplexFlag = 0x800;
    private const int DoubleClass = 6;

    /// <summary>The data types of Level 5.</summary>
    private enum Kind
    {
        Int8 = 1,
        UInt8,
        Int16,
        UInt16,
        Int32,
        UInt32,
        Single,
        Double = 9,
        Int64 = 12,
        UInt64,
        Matrix,
        Compressed,
    }

    /// <summary>Only Level 4 has a zero among its first four bytes.</summary>
    public static bool IsLevel5(byte[] bytes) => bytes.Length >= HeaderLength && !bytes.Take(4).Contains((byte)0);

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    /// <exception cref="NotSupportedException">The file or the matrix is of another kind.</exception>
    public static Tensor? Read(byte[] bytes, string name)
    {
        try
        {
            return IsLevel5(bytes) ? ReadLevel5(bytes, name) : ReadLevel4(Open(bytes), name);
        }
        catch (EndOfStreamException)
        {
            throw new InvalidDataException("it is not a MAT-file, or it is cut short.");
        }
    }

    /// <summary>The bytes that add a matrix to a file.</summary>
    public static byte[] Write(string name, Tensor matrix, bool isLevel5, bool startsFile)
    {
        byte[] label = Encoding.UTF8.GetBytes(name);
        byte[] numbers = [.. Matrices.Transpose(matrix).Data.SelectMany(BitConverter.GetBytes)];
        if (!isLevel5)
        {
            return [.. Words(0, matrix.Sizes[0], matrix.Sizes[1], 0, label.Length + 1), .. label, 0, .. numbers];
        }

        byte[] header = startsFile
            ?
            [
                .. Encoding.ASCII.GetBytes("MATLAB 5.0 MAT-file, written by EqSim".PadRight(HeaderLength - 4)),
                0,
                1,
                (byte)'I',
                (byte)'M',
            ]
            : [];
        byte[] parts =
        [
            .. Tagged(Kind.UInt32, Words(DoubleClass, 0)),
            .. Tagged(Kind.Int32, Words(matrix.Sizes)),
            .. Tagged(Kind.Int8, label),
            .. Tagged(Kind.Double, numbers),
        ];
        return [.. header, .. Tagged(Kind.Matrix, parts)];
    }

    private static byte[] Words(params int[] words) => [.. words.SelectMany(BitConverter.GetBytes)];

    private static byte[] Tagged(Kind kind, byte[] data) =>
        [.. Words((int)kind, data.Length), .. data, .. new byte[-data.Length & 7]];

    private static BinaryReader Open(byte[] bytes, int start = 0) =>
        new(new MemoryStream(bytes, start, bytes.Length - start));

    private static long Remaining(BinaryReader reader) => reader.BaseStream.Length - reader.BaseStream.Position;

    private static byte[] Take(BinaryReader reader, double count) =>
        count >= 0 && count <= Remaining(reader) ? reader.ReadBytes((int)count) : throw new EndOfStreamException();

    private static Tensor? ReadLevel4(BinaryReader reader, string name)
    {
        Tensor? found = null;
        while (Remaining(reader) > 0)
        {
            int type = reader.ReadInt32();
            int rows = reader.ReadInt32();
            int columns = reader.ReadInt32();
            bool isComplex = reader.ReadInt32() != 0;
            string label = Encoding.UTF8.GetString(Take(reader, reader.ReadInt32())).TrimEnd('\0');
            (Kind kind, int width) = (type / 10) switch
            {
                0 => (Kind.Double, 8),
                1 => (Kind.Single, 4),
                2 => (Kind.Int32, 4),
                3 => (Kind.Int16, 2),
                4 => (Kind.UInt16, 2),
                5 => (Kind.UInt8, 1),
                _ => throw new EndOfStreamException(),
            };
            byte[] data = Take(reader, (double)rows * columns * width * (isComplex ? 2 : 1));
            found =
                label != name ? found
                : isComplex || type % 10 != 0 ? throw NotReal()
                : FromColumns([rows, columns], Numbers(kind, data));
        }

        return found;
    }

    private static Tensor? ReadLevel5(byte[] bytes, string name)
    {
        if (bytes[HeaderLength - 3] != 1 || bytes[HeaderLength - 2] != 'I')
        {
            throw new NotSupportedException("MAT-files of version 7.3, and big-endian ones, are not supported.");
        }

        Tensor? found = null;
        for (BinaryReader reader = Open(bytes, HeaderLength); Remaining(reader) > 0; )
        {
            (Kind kind, byte[] data) = ReadElement(reader);
            if (kind == Kind.Compressed)
            {
                (kind, data) = ReadElement(Open(Inflate(data)));
            }

            found = (kind == Kind.Matrix ? ReadVariable(Open(data), name, isField: false) : null) ?? found;
        }

        return found;
    }

    /// <param name="path">The name wanted, with dots for the fields of structures.</param>
    private static Tensor? ReadVariable(BinaryReader reader, string path, bool isField)
    {
        const int StructureClass = 2;
        const int LastNumericClass = 15;
        int flags = Open(ReadElement(reader).Data).ReadInt32();
        int[] sizes = Array.ConvertAll(Numbers(Kind.Int32, ReadElement(reader).Data), size => (int)size);
        string label = Encoding.UTF8.GetString(ReadElement(reader).Data);
        string[] names = path.Split(['.'], 3);
        if (!isField && label != names[0])
        {
            return null;
        }

        if (names.Length == 1)
        {
            (Kind kind, byte[] data) =
                (flags & ComplexFlag) == 0
                && (flags & 0xFF) is >= DoubleClass and <= LastNumericClass
                && sizes.Length == 2
                    ? ReadElement(reader)
                    : throw NotReal();
            return FromColumns(sizes, Numbers(kind, data));
        }

        int width = (flags & 0xFF) == StructureClass ? Open(ReadElement(reader).Data).ReadInt32() : 0;
        byte[] fields = width > 0 ? ReadElement(reader).Data : [];
        for (int start = 0; width > 0 && start <= fields.Length - width; start += width)
        {
            byte[] field = ReadElement(reader).Data;
            if (Encoding.UTF8.GetString(fields, start, width).TrimEnd('\0') == names[1])
            {
                return ReadVariable(Open(field), path.Substring(names[0].Length + 1), isField: true);
            }
        }

        return null;
    }

    private static (Kind Kind, byte[] Data) ReadElement(BinaryReader reader)
    {
        // Up to four bytes of data may share one word with their type and length.
        int tag = reader.ReadInt32();
        bool isSmall = tag >> 16 != 0;
        var kind = (Kind)(tag & 0xFFFF);
        byte[] data = Take(reader, isSmall ? tag >> 16 : reader.ReadInt32());
        reader.ReadBytes(kind == Kind.Compressed ? 0 : -data.Length & (isSmall ? 3 : 7));
        return (kind, data);
    }

    private static byte[] Inflate(byte[] zlib)
    {
        const int ZlibHeaderLength = 2;
        using var source = new DeflateStream(
            new MemoryStream([.. zlib.Skip(ZlibHeaderLength)]),
            CompressionMode.Decompress
        );
        using var inflated = new MemoryStream();
        source.CopyTo(inflated);
        return inflated.ToArray();
    }

    private static double[] Numbers(Kind kind, byte[] data)
    {
        List<double> numbers = [];
        for (BinaryReader reader = Open(data); Remaining(reader) > 0; )
        {
            numbers.Add(
                kind switch
                {
                    Kind.Int8 => reader.ReadSByte(),
                    Kind.UInt8 => reader.ReadByte(),
                    Kind.Int16 => reader.ReadInt16(),
                    Kind.UInt16 => reader.ReadUInt16(),
                    Kind.Int32 => reader.ReadInt32(),
                    Kind.UInt32 => reader.ReadUInt32(),
                    Kind.Int64 => reader.ReadInt64(),
                    Kind.UInt64 => reader.ReadUInt64(),
                    Kind.Single => reader.ReadSingle(),
                    Kind.Double => reader.ReadDouble(),
                    _ => throw NotReal(),
                }
            );
        }

        return [.. numbers];
    }

    private static Tensor FromColumns(int[] sizes, double[] numbers) =>
        sizes[0] >= 0 && sizes[1] >= 0 && (long)sizes[0] * sizes[1] == numbers.Length
            ? Matrices.Transpose(new Tensor([sizes[1], sizes[0]], numbers))
            : throw new EndOfStreamException();

    private static NotSupportedException NotReal() => new("it is not a full matrix of real numbers.");
}
