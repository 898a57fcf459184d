using EqSim.Equations;
using EqSim.Studio.Files;
using EqSim.Studio.Server;

namespace EqSim.Studio.Tests;

public sealed class ConfinementTests : IDisposable
{
    private const string Secret = "model Secret \"The secret\" end Secret;";

    private readonly Scratch scratch = new();
    private readonly Workspace workspace;
    private readonly ModelFiles files;

    public ConfinementTests()
    {
        scratch.Write("models/Own.mo", "model Own end Own;");
        scratch.Write("models/notes.txt", "");
        scratch.Write("library/Lent.mo", "model Lent end Lent;");
        File.CreateSymbolicLink(scratch.PathOf("models/Secret.mo"), scratch.Write("models2/Secret.mo", Secret));
        File.CreateSymbolicLink(scratch.PathOf("models/Dangling.mo"), "../models2/New.mo");
        File.CreateSymbolicLink(scratch.PathOf("models/Circle.mo"), "Circle.mo");
        Directory.CreateSymbolicLink(scratch.PathOf("models/out"), "../models2");
        workspace = new Workspace(scratch.PathOf("models"), [scratch.PathOf("library")]);
        files = new ModelFiles(workspace);
    }

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("../models2/Secret.mo")]
    [InlineData("Secret.mo")]
    [InlineData("Dangling.mo")]
    [InlineData("Circle.mo")]
    [InlineData("out/Secret.mo")]
    [InlineData("out/New.mo")]
    [InlineData("notes.txt")]
    [InlineData("Own.mo\0.mo")]
    public void APathThatLeadsOutOrToNoModelIsRefused(string path)
    {
        Refused(() => files.Read(path));
        Refused(() => files.Save(new ModelFile(path, "", null)));
        Assert.Equal([Secret], Directory.GetFiles(scratch.PathOf("models2")).Select(File.ReadAllText));
    }

    [Fact]
    public void ALibraryIsOnlyRead()
    {
        ModelFile file = files.Read(scratch.PathOf("library/Lent.mo"));
        Assert.Equal(("model Lent end Lent;", false), (file.Text, file.IsWritable));
        Refused(() => files.Save(file));
    }

    [Fact]
    public void OnlyTheFoldersOwnModelsAreListed() => Assert.Equal(["Own.mo"], files.List().Select(Path.GetFileName));

    [Fact]
    public void NoClassIsLoadedFromOutside()
    {
        var queries = new EditorQueries(workspace);
        queries.Help(new Query(new Sources(null, []), "Lent"));
        Assert.Throws<EqSimException>(() => queries.Help(new Query(new Sources(null, []), "Secret")));
        Assert.Throws<EqSimException>(() =>
            queries.View(new Query(new Sources(scratch.PathOf("models2/Secret.mo"), [])))
        );
    }

    private static void Refused(Func<object> attempt) =>
        Assert.Equal(StudioCodes.ForbiddenPath, Assert.Throws<EqSimException>(attempt).Error.Code);
}
