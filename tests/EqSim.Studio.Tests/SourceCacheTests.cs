using EqSim.Studio.Files;

namespace EqSim.Studio.Tests;

public sealed class SourceCacheTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly SourceCache cache = new(mostCharacters: 10_000);
    private int readings;

    public void Dispose()
    {
        cache.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void AFileIsReadAgainOnlyWhenItHasChanged()
    {
        string path = scratch.Write("M.mo", "first");
        Assert.Equal(["first", "first"], [Read(path), Read(path)]);
        scratch.Write("M.mo", "the second");
        Assert.Equal("the second", Read(path));
        Assert.Equal(2, readings);
    }

    [Fact]
    public void AFileWithoutRoomIsReadButNotKept()
    {
        string text = new('x', 10_001);
        string path = scratch.Write("M.mo", text);
        Assert.Equal([text, text], [Read(path), Read(path)]);
        Assert.Equal(2, readings);
    }

    private string Read(string path) => cache.TextOf(path, () =>
        {
            readings++;
            return File.ReadAllText(path);
        });
}
