using System.Text.RegularExpressions;
using EqSim.Hosting;
using EqSim.Language;

namespace EqSim.Manual.Tests;

/// <summary>Follows one page from top to bottom, in a folder that is empty at first.</summary>
internal sealed class Reader : IDisposable
{
    private readonly Workspace files = new("eqsim-manual-");
    private readonly Shell shell;
    private readonly Snippets snippets;
    private readonly HashSet<string> soundModels = [];
    private readonly Block[] blocks;
    private string output;

    public Reader(Page page)
    {
        blocks = [.. page.Blocks];
        Environment.CurrentDirectory = files.Folder;
        shell = new Shell(files);
        snippets = new Snippets(
            blocks.Where(block => block.Language == "csharp" && block.Setting("checked-by") is null)
        );
    }

    public void Read()
    {
        foreach (Block block in blocks)
        {
            try
            {
                output = Follow(block);
            }
            catch (Exception failure)
            {
                Assert.Fail($"{block.Place}: {(failure is Xunit.Sdk.XunitException ? failure.Message : failure)}");
            }
        }
    }

    public void Dispose()
    {
        Environment.CurrentDirectory = AppContext.BaseDirectory;
        files.Dispose();
    }

    /// <returns>What the block printed; null if it was not run.</returns>
    private string Follow(Block block)
    {
        if (block.Setting("checked-by") is { } checker)
        {
            Assert.True(Path.Exists(Path.Combine(Workspace.Repository, checker)), $"there is no {checker}");
            return null;
        }

        switch (block.Language)
        {
            case "sh" when block.Has("toolchain") && !ToolchainFactAttribute.AreRun:
                return null;
            case "sh" when block.Has("serves"):
                return shell.Serve(block.Text);
            case "sh":
                return shell.Run(block.Text, block.Setting("status") ?? "0");
            case "csharp":
                return snippets.Run(block, soundModels);
            case "modelica":
                Check(block);
                return "";
            case "text" when block.Has("output"):
                Assert.True(output is null || block.Shows(output), $"the output is\n{output}");
                return "";
            default:
                files.Write(
                    block.Setting("file") ?? throw new InvalidDataException("nothing checks a block with this fence"),
                    block.Text
                );
                return "";
        }
    }

    private void Check(Block block)
    {
        string name = block.Setting("file") ?? Regex.Match(block.Text, @"end (\w+);\s*\z").Groups[1].Value + ".mo";
        Assert.True(name != ".mo", "this is no whole class");
        string path = files.Write(name, block.Text);
        if (block.Has("wrong"))
        {
            soundModels.Remove(path);
            return;
        }

        soundModels.Add(path);
        string[] roots =
        [
            .. soundModels
                .Select(model => files.PathOf(Path.GetRelativePath(files.Folder, model).Split('/')[0]))
                .Distinct(),
        ];
        var sources = new ModelSources(roots, []);
        foreach (
            ModelCandidate model in ModelCatalog
                .List(sources.Library)
                .Where(model => model.Span.File.Path == path && !block.Has("part"))
        )
        {
            if (model.Experiment is not null || !model.Name.Contains('.'))
            {
                LoadedModel loaded = new ModelLoader(sources).Load(model.Name);
                Assert.Empty(loaded.Warnings);
                RunIfItAsserts(loaded, model);
            }
        }
    }

    private static void RunIfItAsserts(LoadedModel loaded, ModelCandidate model)
    {
        if (model.Span.Text.Contains("assert("))
        {
            using Simulation simulation = loaded.CreateSimulation();
            simulation.Run();
        }
    }
}
