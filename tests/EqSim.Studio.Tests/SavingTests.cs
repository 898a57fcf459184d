using System.Text;
using EqSim.Equations;
using EqSim.Studio.Files;

namespace EqSim.Studio.Tests;

public sealed class SavingTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly ModelFiles files;

    public SavingTests() => files = new ModelFiles(new Workspace(scratch.Folder, []));

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("utf-8", "", "\n")]
    [InlineData("utf-8", "\uFEFF", "\r\n")]
    [InlineData("utf-8", "", "\r")]
    [InlineData("utf-16", "\uFEFF", "\r\n")]
    [InlineData("utf-16", "", "\n")]
    [InlineData("utf-16BE", "\uFEFF", "\n")]
    [InlineData("windows-1252", "", "\r\n")]
    public void AFileKeepsItsEncodingAndItsLineEnds(string name, string mark, string end)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] saved = Edited(
            encoding.GetBytes($"{mark}model M \"20 °C, 5 €\"{end}end M;"),
            "end M",
            "  Real x \"größer\";\nend M"
        );
        Assert.Equal(encoding.GetBytes($"{mark}model M \"20 °C, 5 €\"{end}  Real x \"größer\";{end}end M;"), saved);
    }

    [Theory]
    [InlineData("b", "B", "a\r\nB\nc\r\n\nd\r\n")]
    [InlineData("b\n", "", "a\r\nc\r\n\nd\r\n")]
    [InlineData("a", "new\na", "new\r\na\r\nb\nc\r\n\nd\r\n")]
    public void WhereLineEndsAreMixedEachLineKeepsItsOwn(string before, string after, string expected) =>
        Assert.Equal(expected, Encoding.UTF8.GetString(Edited("a\r\nb\nc\r\n\nd\r\n"u8.ToArray(), before, after)));

    [Fact]
    public void ACharacterThatTheEncodingLacksIsRefused()
    {
        byte[] old = Encoding.Latin1.GetBytes("// 20 °C");
        Assert.Contains(
            "lacks the character Ω",
            Assert.Throws<EqSimException>(() => Edited(old, "°C", "Ω")).Error.Message
        );
        Assert.Equal(old, File.ReadAllBytes(scratch.PathOf("M.mo")));
    }

    [Fact]
    public void AFileThatWasChangedOrMadeElsewhereIsKept()
    {
        ModelFile read = files.Read(scratch.Write("M.mo", "// one"));
        scratch.Write("M.mo", "// two");
        Assert.All([read, read with { Version = null }], file =>
            Assert.Equal(StudioCodes.ChangedElsewhere, Assert.Throws<EqSimException>(() => files.Save(file)).Error.Code)
        );
        Assert.Equal("// two", scratch.Read("M.mo"));
    }

    [Fact]
    public void ASaveReplacesTheFileWhole()
    {
        ModelFile read = files.Read(scratch.Write("M.mo", "// one"));
        using var reader = new StreamReader(
            new FileStream(read.Path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
        );
        files.Save(files.Save(read with { Text = "// two" }) with { Text = "// three" });
        Assert.Equal(("// one", "// three"), (reader.ReadToEnd(), scratch.Read("M.mo")));
        Assert.Single(Directory.GetFileSystemEntries(scratch.Folder));
    }

    private byte[] Edited(byte[] bytes, string before, string after)
    {
        File.WriteAllBytes(scratch.PathOf("M.mo"), bytes);
        ModelFile file = files.Read("M.mo");
        return File.ReadAllBytes(files.Save(file with { Text = file.Text.Replace(before, after) }).Path);
    }
}
