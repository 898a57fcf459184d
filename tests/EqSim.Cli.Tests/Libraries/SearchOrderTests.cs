namespace EqSim.Cli.Tests;

public sealed class SearchOrderTests : LibraryTest
{
    [Fact]
    public void TheCommandInTheErrorGetsTheLibraryAndNothingElseDoes()
    {
        Publish("L", "1.0.0-Beta.1", "7");

        Outcome missing = Evaluate("L.k", Uses("L", "1.0 Beta 1"));
        AssertFails(missing, "EQ1105");
        AssertFails(Evaluate("L.k"), "EQ2001", "eqsim library add L'");
        AssertFails(Run("check --model L.M"), "EQ6151", "eqsim library add L'");
        AssertFails(Run("test --model L"), "EQ6005", "eqsim library add L'");
        Assert.Empty(Server.Requests);

        Succeed(missing.Error.Split("Run 'eqsim ")[1].Split('\'')[0]);
        Assert.Equal(7, ValueOf("L.k", Uses("L", "1.0 Beta 1")));
    }

    [Fact]
    public void TheCacheNoticesWhatIsAddedAndRemoved()
    {
        Publish("L", "1.0.0", "1");
        Publish("L", "2.0.0", "2");
        Publish("L", "3.0.0-master", "3");
        WriteZip("mended.zip", ("L.mo", Package("L", "2.0.0", "2.5")));
        double After(string command)
        {
            Succeed("library " + command);
            return ValueOf("L.k");
        }

        Assert.Equal(1, After("add L@1"));
        Assert.NotEmpty(Directory.GetFiles(Files.PathOf("cache")));
        Assert.Equal(2, After("add L"));
        Assert.Equal(2, After("add L@3.0.0-master"));
        Assert.Equal(2.5, After("add mended.zip"));
        Assert.Equal(2, After("add L"));
        Assert.Equal(1, After("remove L@2.0.0"));
        Assert.Equal(3, After("remove L@1.0.0"));
    }

    [Fact]
    public void NamedFoldersComeFirstUnlessTheyLackTheVersion()
    {
        Files.Write("openmodelica/L 1.0.0+maint.om/package.mo", Package("L", "1.0.0", "1"));
        Files.Write("openmodelica/L 2.0.0/package.mo", Package("L", "2.0.0", "2"));
        Files.Write("openmodelica/L 0.1.0/package.mo", "in an older Modelica");
        Files.Write("openmodelica/ModelicaServices 4.1.0/package.mo", "package ModelicaServices end ModelicaServices;");
        Files.Write("variable/L.mo", Package("L", "1.5", "3", "conversion(noneFromVersion = \"1.0\")"));
        Files.Write("named/L.mo", "package L constant Real k = 4; end L;");

        Assert.Equal(2, ValueOf("L.k"));
        Assert.Equal(1, ValueOf("L.k", Uses("L", "1.0")));
        Assert.Equal(2, ValueOf("L.k", Uses("L", "1.7")));
        Assert.Equal(int.MaxValue, ValueOf("ModelicaServices.Machine.Integer_inf"));
        Assert.Equal(4, ValueOf("L.k", Uses("L", "2.0"), "", "-L", "named"));
        Variables["MODELICAPATH"] = Files.PathOf("variable");
        Assert.Equal(3, ValueOf("L.k"));
        Assert.Equal(3, ValueOf("L.k", Uses("L", "1.0")));
        Assert.Equal(2, ValueOf("L.k", Uses("L", "2.0")));
    }

    [Fact]
    public void BothStoresLieInTheHomeAndWorkersFindThem()
    {
        Variables["HOME"] = Files.PathOf("home");
        Variables["EQSIM_LIBRARIES"] = Variables["EQSIM_OPENMODELICA_LIBRARIES"] = Variables["XDG_DATA_HOME"] = "";
        Files.Write("home/.openmodelica/libraries/B 1.0.0/package.mo", Package("B", "1.0.0", "2"));
        WriteZip("a.zip", ("A.mo", Package("A", "1", "3")));
        WriteZip("c.zip", ("C.mo", Package("C", "1", "5")));
        WriteZip("t.zip", ("T.mo", "model T equation assert(A.k * B.k * C.k > 29, \"wrong\"); end T;"));

        Succeed("library add a.zip");

        Assert.Single(Directory.GetDirectories(Files.PathOf("home/.local/share/eqsim/libraries"), "A 1+*"));
        Assert.Contains("1 passed, 0 failed", Succeed("test t.zip -L c.zip").Output);
    }

    [Fact]
    public void AnOrdinaryRunLoadsNoCodeForGettingLibraries()
    {
        Publish("L", "1.0.0");
        Succeed("library pin L");
        Files.Write("Long.mo", "model Long Real x = L.k * time; end Long;");

        // It cannot end before its rows are read.
        using var tool = Start("simulate Long.mo --interval 1e-5 --executor interpreted -o -");
        Assert.Equal("time,x", tool.StandardOutput.ReadLine());
        string[] loaded =
        [
            .. tool.Modules.Cast<System.Diagnostics.ProcessModule>().Select(module => module.ModuleName),
        ];
        tool.Kill();
        tool.WaitForExit();

        Assert.Contains("System.Linq.dll", loaded);
        Assert.DoesNotContain(loaded, name =>
            name is "System.Net.Http.dll" or "System.IO.Compression.ZipFile.dll" or "System.Security.Cryptography.dll"
        );
    }
}
