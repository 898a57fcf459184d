namespace EqSim.Cli.Tests;

public sealed class AddTests : LibraryTest
{
    [Fact]
    public void WhatALibraryUsesComesAlongAndOneZipIsDownloadedOnce()
    {
        string zip = Server.Serve(
            "standard.zip",
            Zip(
                (
                    "top/Base/package.mo",
                    Package(
                        "Base",
                        "4.1.0",
                        "Pair.k + 1",
                        "uses(Pair(version = \"4.1.0\"), ModelicaServices(version = \"4.1.0\"))"
                    )
                ),
                ("top/Pair.mo", Package("Pair", "4.1.0", "10")),
                ("top/Tests/package.mo", Package("Tests", "4.1.0")),
                ("top/ModelicaServices/package.mo", Package("ModelicaServices", "4.1.0"))
            )
        );
        List("Base", "4.1.0+maint.om", zip, "Base", "'uses': {'Pair': '4.1.0', 'ModelicaServices': '4.1.0'}");
        List("Pair", "4.1.0+maint.om", zip, "Pair.mo");
        List("ModelicaServices", "4.1.0+maint.om", zip, "ModelicaServices");
        Publish("Houses", "13.0.0", "2 * Base.k", Uses("Base", "4.1.0"));

        Succeed("library add Houses@13.0.0");
        Succeed("library add Houses");

        Assert.Equal(["Base 4.1.0+maint.om", "Houses 13.0.0", "Pair 4.1.0+maint.om"], Installed);
        Assert.Equal((1, 1), (Server.CountOf("standard.zip"), Server.CountOf("Houses-13.0.0.zip")));
        Server.Requests.Clear();
        Assert.Equal(22, ValueOf("Houses.k"));
        Assert.Matches(@"(?m)^Houses +13\.0\.0 +\w{12} +http.*\n^Pair", Succeed("library list").Output);
        Assert.Empty(Server.Requests);
    }

    [Theory]
    [InlineData("L", "L 10.0.0+build.10")]
    [InlineData("l", "L 10.0.0+build.10")]
    [InlineData("L@10.0.0+build.9", "L 10.0.0+build.9")]
    [InlineData("L@9", "L 9.0.0+maint.om")]
    [InlineData("L@v9.0", "L 9.0.0+maint.om")]
    [InlineData("L@master", "L 11.0.0-master")]
    [InlineData("L@8.0.0", "L 9.0.0+maint.om")]
    [InlineData("L@2.0.0-maint/2.x", "L 2.0.0-maint-2.x")]
    public void ANameChoosesTheNewestReleaseAndAVersionItsBestBuild(string word, string expected)
    {
        Publish("L", "2.0.0-maint/2.x");
        Publish("L", "9.0.0+maint.om", members: "'support': 'fullSupport', 'provides': ['8.0.0']");
        Publish("L", "9.0.0+other", members: "'support': 'noSupport'");
        Publish("L", "10.0.0+build.9");
        Publish("L", "10.0.0+build.10");
        Publish("L", "11.0.0-master", members: "'support': 'fullSupport'");
        List("L", "master", Server.UrlOf("L-11.0.0-master.zip"), "L", "'version': '11.0.0-master'");

        Succeed($"library add {word}");

        Assert.Equal([expected], Installed);
    }

    [Theory]
    [InlineData("3.0", "Base 3.0.0", false)]
    [InlineData("2.0", "Base 3.0.0", false)]
    [InlineData("3.5", "Base 4.0.0", false)]
    [InlineData("1.0", "Base 5.0.0", false)]
    [InlineData("3.7", "Base 4.0.0", true)]
    public void AUseGetsItsVersionOrOneThatNeedsNoConversion(string wanted, string expected, bool warns)
    {
        Publish("Base", "2.0.0", members: "'support': 'obsolete'");
        Publish("Base", "3.0.0", members: "'provides': ['2.0.0']");
        Publish("Base", "4.0.0", members: "'provides': ['3.5.0']");
        Publish("Base", "5.0.0", members: "'convertFromVersion': ['1.0.0', '3.0.0', '3.5.0']");
        WriteZip("own.zip", ("Own.mo", Package("Own", "1", annotation: Uses("Base", wanted))));

        Outcome outcome = Succeed("library add own.zip");

        Assert.Equal([expected, "Own 1"], Installed);
        Assert.Equal(warns, outcome.Error.Contains("warning EQ7110"));
    }

    [Fact]
    public void OfTwoVersionsThatAreUsedTheNewerComesAndACircleEnds()
    {
        Publish("Base", "1.0.0");
        Publish("Base", "1.1.0", members: "'provides': ['1.0.0'], 'uses': {'Top': '1.0.0'}");
        Publish("Middle", "1.0.0", members: "'uses': {'Base': '1.1.0', 'Private': '1.0.0'}");
        Publish("Top", "1.0.0", members: "'uses': {'Base': '1.0.0', 'Middle': '1.0.0'}");

        Outcome outcome = Succeed("library add Top");

        Assert.Equal(["Base 1.1.0", "Middle 1.0.0", "Top 1.0.0"], Installed);
        Assert.Contains("Middle 1.0.0 uses Private 1.0.0, which the package index does not have", outcome.Error);
    }

    [Fact]
    public void AUseThatIsAtHandNeedsNoIndex()
    {
        Files.Write("openmodelica/Base 1.0.0+maint.om/package.mo", Package("Base", "1.0.0"));
        WriteZip(
            "a.zip",
            ("A/package.mo", Package("A", "1", annotation: "uses(Base(version = \"1.0\"), B(version = \"1\"))"))
        );
        WriteZip("b.MOL", ("B/package.mo", Package("B", "1")), ("trial.mo", "model Half"));

        Assert.Contains("trial.mo was left out", Succeed("library add a.zip b.MOL").Error);

        Assert.Equal(["A 1", "B 1"], Installed);
        Assert.Empty(Server.Requests);
    }

    [Fact]
    public void WithoutTheIndexALibraryComesOnlyIfItsUsesAreWaived()
    {
        Variables["EQSIM_LIBRARY_INDEX"] = Server.UrlOf("none.json");
        WriteZip(
            "a.zip",
            ("src/deep/A/package.mo", Package("A", "1", annotation: Uses("Base", "1"))),
            ("B.mo", Package("B", "1"))
        );

        AssertFails(Run("library add a.zip"), "EQ7104", "404", "--no-uses");
        AssertNothingIsLeft();
        Succeed("library add a.zip --no-uses --path src/deep/A");
        Assert.Equal(["A 1"], Installed);
    }

    [Fact]
    public void AddingSaysIfAnotherVersionWillBeTaken()
    {
        Files.Write("openmodelica/L 2.0.0/package.mo", Package("L", "2.0.0"));
        Publish("L", "1.0.0");

        Assert.Contains("A model gets L 2.0.0", Succeed("library add L").Error);
    }

    [Fact]
    public void TheMirrorIsAskedFirst()
    {
        // Nothing answers in TLS there, so only the mirror can have served it.
        Index["mirrors"] = new System.Text.Json.Nodes.JsonArray(Server.UrlOf("cache/"));
        List("L", "1.0.0", $"https://{Server.Host}/l.zip", "");
        Server.Serve($"cache/{Server.Host}/l.zip", Zip(("repository/package.mo", Package("L", "1.0.0"))));

        Succeed("library add L --timeout 2");

        Assert.Equal(["L 1.0.0"], Installed);
    }

    [Theory]
    [InlineData("Pumsp", "EQ7106", "Did you mean 'Pumps'?")]
    [InlineData("Pumps@7", "EQ7106", "it has 1.0.0")]
    [InlineData("Pumps@0.5", "EQ7106", "Pumps 1.0.0 converts from it")]
    [InlineData("Mislabelled", "EQ7105", "as Mislabelled 2.0.0, but it holds Mislabelled 1.0")]
    [InlineData("Wrong", "EQ7107", "does not hold the library Wrong")]
    [InlineData("Astray", "EQ7107", "has no package folder")]
    [InlineData("Local", "EQ7105", "no http or https address")]
    [InlineData("Decay.mo", "EQ6003", "neither a git repository nor a zip")]
    [InlineData("../Pumps", "EQ6003", "names no library")]
    [InlineData("none.zip", "EQ7104", "no such file")]
    public void WhatCannotBeAddedIsNamedAndTakesTheOthersWithIt(string word, string code, string message)
    {
        Publish("Pumps", "1.0.0", members: "'convertFromVersion': ['0.5.0']");
        List("Mislabelled", "2.0.0", Server.Serve("m.zip", Zip(("M.mo", Package("Mislabelled", "1.0")))), "M.mo");
        List("Wrong", "1.0.0", Server.UrlOf("Pumps-1.0.0.zip"), "Pumps");
        List("Astray", "1.0.0", Server.UrlOf("Pumps-1.0.0.zip"), "../Pumps");
        List("Local", "1.0.0", new Uri(Files.PathOf("a.zip")).AbsoluteUri, "");

        AssertFails(Run($"library add Pumps {word}"), code, message);
        AssertNothingIsLeft();
    }

    [Theory]
    [InlineData("<html>Sign in</html>")]
    [InlineData("")]
    [InlineData("{}")]
    [InlineData("{\"libs\": []}")]
    [InlineData("{\"libs\": {\"L\": {\"versions\": {\"1\": {}}}}}")]
    public void AMalformedIndexIsNamed(string text)
    {
        Variables["EQSIM_LIBRARY_INDEX"] = Files.Write("index.json", text);

        AssertFails(Run("library add L"), "EQ7105", "index.json");
    }

    [Fact]
    public void NoNameOrVersionLeadsOutOfTheStore()
    {
        List("L", "/../../out", Server.Serve("l.zip", Zip(("L.mo", Package("L", "1")))), "L.mo");
        WriteZip("version.zip", ("V.mo", Package("V", "1/../../../out")));
        WriteZip("name.zip", ("n/package.mo", "package '../out' end '../out';"));

        Succeed("library add L version.zip");
        AssertFails(Run("library add name.zip"), "EQ7107");

        Assert.Equal(["L -..-..-out", "V 1-..-..-..-out"], Installed);
    }

    [Fact]
    public void RemovingTouchesOnlyWhatEqSimInstalledAndNamesItsUsers()
    {
        Publish("Base", "1.0.0");
        Publish("Base", "2.0.0");
        Publish("Top", "1.0.0", annotation: Uses("Base", "1.0.0"));
        string[] others =
        [
            Files.Write("openmodelica/Theirs 1.0.0/package.mo", Package("Theirs", "1.0.0")),
            Files.Write("store/Mine 1+by-hand/package.mo", Package("Mine", "1")),
        ];
        Succeed("library add Top Base");

        AssertFails(Run("library remove Base"), "EQ6003", "Base@2.0.0", "Base@1.0.0");
        AssertFails(Run("library remove Top Theirs"), "EQ7106", "is left alone");
        AssertFails(Run("library remove Mine"), "EQ7106", "is left alone");
        AssertFails(Run("library remove .."), "EQ6003");
        Assert.DoesNotContain("warning", Succeed("library remove Base@2").Error);
        Assert.Contains("Top 1.0.0 still uses Base 1.0.0", Succeed("library remove Base").Error);

        Assert.Equal(["Mine 1", "Top 1.0.0"], Installed);
        Assert.All(others, file => Assert.True(File.Exists(file)));
    }

    [Theory]
    [InlineData("1.2.0-master", "1.2", "l.zip")]
    [InlineData("1.2.0-beta.2", "1.2 Beta 1", "l.zip")]
    [InlineData("1.2.3+4", "1.2.3.4", "l.zip")]
    [InlineData("master", "1.2", "l.zip")]
    [InlineData("1.2.0", "", "l.zip")]
    [InlineData("2.0.0", "1.2", "archive/0123456789abcdef0123456789abcdef01234567.zip")]
    public void TheIndexMayNameAVersionAfterItsBranchItsBuildOrTheTagOfACommit(string listed, string own, string zip)
    {
        List("L", listed, Server.Serve(zip, Zip(("L.mo", Package("L", own)))), "L.mo");

        Outcome outcome = Succeed("library add L");

        Assert.Equal([$"L {listed}"], Installed);
        Assert.Equal(listed == "2.0.0", outcome.Error.Contains("calls itself 1.2"));
    }

    [Theory]
    [InlineData("package.mo")]
    [InlineData("Mine.mo")]
    public void RemovingKeepsACopyThatWasChanged(string file)
    {
        Publish("Pumps", "1.0.0");
        Publish("Valves", "1.0.0");
        Succeed("library add Pumps Valves");
        File.WriteAllText(
            Path.Combine(Directory.GetDirectories(Files.PathOf("store"), "Pumps *").Single(), file),
            "my work"
        );

        AssertFails(Run("library remove pumps@1.0"), "EQ7106", "Did you mean 'Pumps'?");
        Assert.Contains(".changed", Succeed("library remove Pumps Valves").Error);

        Assert.Empty(Installed);
        string kept = Directory.GetFiles(Files.PathOf("store/.changed"), file, SearchOption.AllDirectories).Single();
        Assert.Equal("my work", File.ReadAllText(kept));
    }
}
