using System.Xml.Linq;

namespace EqSim.Cli.Tests;

public sealed class DependencyTests
{
    private static readonly string[] Layers =
    [
        "Snapshots",
        "Symbolic",
        "Equations",
        "Execution",
        "Externals",
        "Functions",
        "Language",
        "Causality",
        "CodeGen",
        "Compiler",
        "Generator",
        "Numerics",
        "Runtime",
        "Output",
        "Studies",
        "CommandLine",
        "Live",
        "Package",
        "Hosting",
        "Libraries",
        "Testing",
        "Tooling",
        "Studio",
        "Cli",
    ];

    private static readonly Dictionary<string, XDocument> Projects = ((string[])["src", "generators"])
        .SelectMany(folder =>
            Directory.GetFiles(Path.Combine(Workspace.Repository, folder), "*.csproj", SearchOption.AllDirectories)
        )
        .ToDictionary(LayerOf, XDocument.Load);

    [Fact]
    public void AProjectRefersOnlyToThoseBeforeIt()
    {
        Assert.Equal(Layers.Order(), Projects.Keys.Order());
        Assert.All(Layers, layer => Assert.Empty(Reached(layer).Except(Layers.TakeWhile(earlier => earlier != layer))));
    }

    [Fact]
    public void TheNumericsKnowNothingOfModels() => Assert.Equal(["Snapshots"], Reached("Numerics"));

    [Fact]
    public void CausalisationKnowsNothingOfTheText() => Assert.DoesNotContain("Language", Reached("Causality"));

    [Fact]
    public void CodeGenerationKnowsNothingOfTheText() => Assert.DoesNotContain("Language", Reached("CodeGen"));

    [Fact]
    public void TheRuntimeHasNoParserAndNoCompiler()
    {
        Assert.Equal(
            ["Equations", "Execution", "Externals", "Numerics", "Snapshots", "Symbolic"],
            Reached("Runtime").Order()
        );

        // The code pages are part of .NET, and a package only in the generator's build.
        IEnumerable<string> packages = Reached("Runtime")
            .Append("Runtime")
            .SelectMany(layer => Included(layer, "PackageReference"));
        Assert.Equal(["MathNet.Numerics", "System.Text.Encoding.CodePages"], packages.Order());
    }

    [Fact]
    public void WhatDrivesOrReadsARunUsesNothingUnderItsInstance()
    {
        string source = Path.Combine(Workspace.Repository, "src");
        string runtime = Path.Combine(source, "EqSim.Runtime");
        string[] under = ["ValueStore", "ScheduleRunner", "KernelRunner", "LoopSolvers", "EventIteration"];
        IEnumerable<string> folders = ((string[])["Stepping", "Watching", "Results", "Discrete", "Typed"])
            .Select(folder => Path.Combine(runtime, folder))
            .Concat(Directory.GetDirectories(source).Except([runtime]));
        Assert.All(
            folders
                .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
                .Append(Path.Combine(runtime, "Simulation.cs")),
            file => Assert.DoesNotContain(under, File.ReadAllText(file).Contains)
        );
    }

    private static string LayerOf(string project) => Path.GetFileNameWithoutExtension(project)["EqSim.".Length..];

    private static IEnumerable<string> Included(string layer, string item) =>
        Projects[layer].Descendants(item).Select(element => element.Attribute("Include")!.Value);

    private static IEnumerable<string> Reached(string layer) =>
        Included(layer, "ProjectReference").Select(LayerOf).SelectMany(next => Reached(next).Append(next)).Distinct();
}
