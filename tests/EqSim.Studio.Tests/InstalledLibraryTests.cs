using EqSim.Equations;
using EqSim.Language.Loading;
using EqSim.Studio.Files;
using EqSim.Studio.Server;

namespace EqSim.Studio.Tests;

public sealed class InstalledLibraryTests
{
    [Fact]
    public void ALibraryOrAPinFileThatComesWhileTheStudioRunsIsNoticed()
    {
        using var scratch = new Scratch();
        scratch.Write("models/Own.mo", "model Own end Own;");
        using var workspace = new Workspace(
            scratch.PathOf("models"),
            new LibraryPath([]) { Store = scratch.PathOf("store") }
        );
        var queries = new EditorQueries(workspace);
        var lent = new Query(new Sources(null, []), "Lent");
        Assert.Throws<EqSimException>(() => queries.Help(lent));

        string file = scratch.Write("store/Lent 1.0+0123456789ab/package.mo", "package Lent end Lent;");
        queries.Help(lent);
        Assert.Contains("Lent", workspace.Roots);
        Assert.Equal((true, false), (workspace.MayRead(file), workspace.MayWrite(file)));

        scratch.Write("eqsim-libraries.ini", "format = 1");
        Assert.DoesNotContain("Lent", workspace.Roots);
        Assert.Throws<EqSimException>(() => queries.Help(lent));
    }
}
