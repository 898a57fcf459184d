using System.IO.Compression;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using static EqSim.Externals.Tests.ExternalCaller;

namespace EqSim.Externals.Tests;

public sealed class FileTests : IDisposable
{
    private static readonly Tensor Numbers = Matrix([1, 2, 3], [4, 5, 6]);

    private readonly ExternalCaller caller = new();
    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData(
        "a.txt",
        "\uFEFF#1\r\ndouble other(1,1)\r\n7\r\nfloat m(2, 3) # note\r\n1, 2; 3 4 # note\r\n\r\n+5.e0\t6\r\n"
    )]
    [InlineData("a.CSV", "1,2, 3\n,,\n4,5,6\t\n\n")]
    public void AMatrixIsReadFromText(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);

        Assert.Equal(Numbers.Data, Read(name, "m").Data);
    }

    [Theory]
    [InlineData("a.txt", "double m(1,1)\n1", "#1")]
    [InlineData("a.txt", "#1\ndouble m(2,3)\n1 2 3", "but 3 follow")]
    [InlineData("a.txt", "#1\ndouble m(2,3)\n1 2 x", "line 3, 'x'")]
    [InlineData("a.txt", "#1\ndouble M(1,1)\n1", "no matrix named m")]
    [InlineData("a.csv", "1,2,3\n4,5", "line 2 has 2")]
    [InlineData("a.txt", "#1\ndouble m(2,2)\n0 1,5\n1 2,5", "decimals take a point")]
    [InlineData("a.mat", "not a MAT-file at all, but text", "not a MAT-file")]
    public void AMalformedFileIsExplained(string name, string text, string words)
    {
        File.WriteAllText(PathOf(name), text);

        Assert.Contains(words, Assert.Throws<EqSimException>(() => Read(name, "m")).Message);
    }

    [Fact]
    public void AFileThatIsReadAgainGivesWhatItHoldsThen()
    {
        File.WriteAllText(PathOf("a.txt"), "#1\ndouble m(2,3)\n1 2 3 4 5 7\ndouble n(2,3)\n1 2 3 4 5 8");
        Assert.Equal([7, 7, 8], [Read("a.txt", "m").Data[5], Read("a.txt", "m").Data[5], Read("a.txt", "n").Data[5]]);

        File.WriteAllText(PathOf("a.txt"), "#1\ndouble m(2,3)\n1 2 3 4 5 7\ndouble n(2,3)\n1 2 3 4 5 9");
        Assert.Equal(9, Read("a.txt", "n").Data[5]);
    }

    [Fact]
    public void ALevel4FileIsWrittenByColumns()
    {
        caller.Call(FileLibrary.WriteMatrix, PathOf("a.mat"), "m", Numbers, 2, 3, false, "4");

        byte[] expected =
        [
            .. new[] { 0, 2, 3, 0, 2 }.SelectMany(BitConverter.GetBytes),
            (byte)'m',
            0,
            .. new[] { 1.0, 4, 2, 5, 3, 6 }.SelectMany(BitConverter.GetBytes),
        ];
        Assert.Equal(expected, File.ReadAllBytes(PathOf("a.mat")));
    }

    [Theory]
    [InlineData("4")]
    [InlineData("6")]
    public void AnAppendedMatrixIsReadBack(string version)
    {
        caller.Call(FileLibrary.WriteMatrix, PathOf("a.mat"), "first", Matrix([7]), 1, 1, false, version);
        caller.Call(FileLibrary.WriteMatrix, PathOf("a.mat"), "m", Numbers, 2, 3, true, version);

        Assert.Equal(Numbers.Data, Read("a.mat", "m").Data);
    }

    [Fact]
    public void ACompressedMatrixIsRead()
    {
        byte[] plain = MatFile.Write("m", Numbers, isLevel5: true, startsFile: true);
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Optimal))
        {
            zlib.Write(plain.AsSpan(128));
        }

        File.WriteAllBytes(
            PathOf("a.mat"),
            [
                .. plain[..128],
                .. BitConverter.GetBytes(15),
                .. BitConverter.GetBytes(packed.ToArray().Length),
                .. packed.ToArray(),
            ]
        );
        Assert.Equal(Numbers.Data, Read("a.mat", "m").Data);
    }

    [Fact]
    public void PrintedLinesAreReadBack()
    {
        caller.Call(FileLibrary.Print, "one", PathOf("log"));
        Assert.Equal(1, caller.Call(FileLibrary.CountLines, PathOf("log")));
        caller.Call(FileLibrary.Print, "two", PathOf("log"));

        Assert.Equal(
            ("two", 0),
            (caller.Context.Strings[caller.Call(FileLibrary.ReadLine, PathOf("log"), 2, 0)], caller.Arguments[2].Number)
        );
        Assert.Equal(
            ("", 1),
            (caller.Context.Strings[caller.Call(FileLibrary.ReadLine, PathOf("log"), 3, 0)], caller.Arguments[2].Number)
        );
    }

    [Fact]
    public void AMissingFileIsAnErrorOfTheRun() =>
        Assert.Equal(
            FunctionCodes.ExternalFailed,
            Assert.Throws<EqSimException>(() => Read("none.txt", "m")).Error.Code
        );

    private string PathOf(string name) => Path.Combine(folder, name);

    private Tensor Read(string name, string matrix)
    {
        Tensor result = Numbers.ZerosLike();
        caller.Call(FileLibrary.ReadMatrix, PathOf(name), matrix, result, 2, 3, false);
        return result;
    }
}
