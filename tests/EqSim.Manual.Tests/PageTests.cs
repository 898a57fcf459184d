// A snippet has the process's console and working folder to itself.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace EqSim.Manual.Tests;

public sealed class PageTests
{
    public static TheoryData<string> Pages => [.. Page.Names];

    [Theory]
    [MemberData(nameof(Pages))]
    public void EveryBlockDoesWhatThePageSays(string page)
    {
        using var reader = new Reader(new Page(page));
        reader.Read();
    }

    [Fact]
    public void EveryLinkLeadsSomewhere() =>
        Assert.Empty(
            from page in Page.Names
            from link in new Page(page).Links
            where !link.Contains("://") && !Exists(page, link.Split('#'))
            select $"{page}: {link}"
        );

    [Fact]
    public void TheReadmeLinksToEveryPage() => Assert.Empty(Page.Names.Skip(1).Except(new Page("README.md").Links));

    [Theory]
    [InlineData("a\nb\n", "a  \nb", true)]
    [InlineData("a\n...\nd\n", "a\nb\nc\nd\n", true)]
    [InlineData("x = 0.135...\n", "x = 0.13534\n", true)]
    [InlineData("x = 0.135...\n", "x = 0.136\n", false)]
    [InlineData("a\n", "a\nb\n", false)]
    public void OutputMustBeAsShown(string shown, string output, bool fits) =>
        Assert.Equal(fits, new Block("", "text", [], shown).Shows(output));

    private static bool Exists(string page, string[] link)
    {
        string target = link[0] == "" ? page : Path.Combine(Path.GetDirectoryName(page)!, link[0]);
        return Path.Exists(Path.Combine(Workspace.Repository, target))
            && (link.Length == 1 || new Page(target).Anchors.Contains(link[1]));
    }
}
