namespace EqSim.Cli.Tests;

public sealed class GitTests : LibraryTest
{
    private readonly string firstCommit;

    public GitTests()
    {
        Variables["GIT_CONFIG_GLOBAL"] = Files.Write("gitconfig", "[user]\nname = t\nemail = t@example.invalid\n");
        Directory.CreateDirectory(Files.PathOf("l.git"));
        Git("init -q -b trunk");
        firstCommit = Commit(1);
        Git("tag -a v1 -m v1");
        Commit(2);
        Publish("Base", "1.0.0", "10");
    }

    [Theory]
    [InlineData("./l.git", 20)]
    [InlineData("./l.git#trunk", 20)]
    [InlineData("./l.git#v1", 10)]
    [InlineData("./l.git@v1", 10)]
    [InlineData("./l.git#{commit}", 10)]
    [InlineData("./l.git#{short}", 10)]
    [InlineData("{server}#v1", 10)]
    public void ARevisionComesWithWhatItUses(string word, double expected)
    {
        Git("update-server-info");
        string folder = Files.PathOf("l.git/.git");
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            Server.Serve("l.git/" + Path.GetRelativePath(folder, file), File.ReadAllBytes(file));
        }

        Variables["no_proxy"] = "127.0.0.1";
        word = word.Replace("{commit}", firstCommit).Replace("{short}", firstCommit[..8]);
        Succeed($"library add {word.Replace("{server}", Server.UrlOf("l.git"))}");

        Assert.Equal(expected, ValueOf("L.k"));
    }

    [Fact]
    public void APinHoldsItsCommitWhateverTheBranchAndTheUsersSettings()
    {
        Succeed("library pin ./l.git");
        string pins = Files.Read("eqsim-libraries.ini");
        string pinned = Git("rev-parse HEAD");
        Commit(3);
        File.AppendAllText(
            Files.PathOf("gitconfig"),
            "[core]\nautocrlf = true\n[filter \"x\"]\nsmudge = echo filtered\n"
        );
        Variables["EQSIM_LIBRARIES"] = Files.PathOf("colleague");

        Succeed("library restore");

        Assert.Contains($"git = l.git\ncommit = {pinned}\n", pins);
        Assert.Equal(20, ValueOf("L.k"));
        Files.Write("eqsim-libraries.ini", pins.Replace(pinned, firstCommit));
        AssertFails(Run("library restore"), "EQ7103");
    }

    [Theory]
    [InlineData("git = l.git\ncommit = --upload-pack=touch ran", "is not the name of a tag")]
    [InlineData("git = l.git\ncommit = trunk:refs/heads/x", "is not the name of a tag")]
    [InlineData("git = l.git\ncommit = none", "has no tag, branch or commit none")]
    [InlineData("git = --upload-pack=touch ran", "git cannot get")]
    [InlineData("git = -u:touch ran", "is not the address")]
    [InlineData("git = ext::touch ran", "not allowed")]
    public void AnAddressOrARevisionStaysAnArgument(string lines, string message)
    {
        File.AppendAllText(Files.PathOf("gitconfig"), "[protocol]\nallow = always\n");
        Files.Write("eqsim-libraries.ini", $"format = 1\n[L]\n{lines}\n");

        AssertFails(Run("library restore"), "EQ7104", message);

        Assert.Empty(Directory.GetFiles(Files.Folder, "ran", SearchOption.AllDirectories));
        AssertNothingIsLeft();
    }

    [Fact]
    public void ASilentServerIsGivenUp()
    {
        Variables["no_proxy"] = "127.0.0.1";
        Server.ServeHalf("silent.git/info/refs", new byte[100], stop => Task.Delay(Timeout.Infinite, stop));

        AssertFails(Run($"library add {Server.UrlOf("silent.git")} --timeout 0.5"), "EQ7104", "nothing has come");

        AssertNothingIsLeft();
    }

    [Theory]
    [InlineData("L/package.mo")]
    [InlineData("L/New.mo")]
    public void WhatIsNotCommittedIsNamed(string file)
    {
        Assert.DoesNotContain("warning", Succeed("library add ./l.git").Error);
        Files.Write($"l.git/{file}", "edited");

        Assert.Contains($"not committed, as in {file}", Succeed("library add ./l.git").Error);
        Assert.DoesNotContain("warning", Succeed("library add ./l.git#v1").Error);
    }

    [Fact]
    public void ANameThatIsAFolderGetsAHint()
    {
        Directory.Move(Files.PathOf("l.git"), Files.PathOf("mine"));

        AssertFails(Run("library add mine"), "EQ7106", "write ./mine");
    }

    private string Commit(int k)
    {
        Files.Write("l.git/.gitattributes", "*.mo filter=x\n");
        Files.Write("l.git/L/package.mo", Package("L", "1.0", $"{k} * Base.k", Uses("Base", "1.0.0")) + "\n");
        Git("add .");
        Git("commit -q -m next");
        return Git("rev-parse HEAD");
    }

    private string Git(string line)
    {
        Outcome outcome = Workspace.Finish(
            Files.Start("git", ["-C", "l.git", .. line.Split(' ')], ("GIT_CONFIG_GLOBAL", Files.PathOf("gitconfig")))
        );
        Assert.True(outcome.Status == 0, outcome.Error);
        return outcome.Output.Trim();
    }
}
