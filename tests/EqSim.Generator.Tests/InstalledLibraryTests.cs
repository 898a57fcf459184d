using System.Security.Cryptography;
using System.Text;
using Microsoft.CodeAnalysis;

namespace EqSim.Generator.Tests;

public sealed class InstalledLibraryTests : IDisposable
{
    private const string Fixed = "model M Real x = Lib.k; end M;";
    private const string Read = "return [new M().Simulate()[\"x\"][^1]];";

    private readonly Workspace files = new();
    private readonly string first;
    private readonly string second;

    public InstalledLibraryTests()
    {
        first = Install(1);
        second = Install(2);
    }

    public void Dispose() => files.Dispose();

    [Fact]
    public void WithoutPinsTheNewestIsTaken() => Assert.Equal([2], Project(Fixed, null).Evaluate(Read));

    [Fact]
    public void APinChoosesAndAChangedPinFileTranslatesAgain()
    {
        UserProject project = Project(Fixed, first);
        Assert.Equal([1], project.Evaluate(Read));

        string Generated(GeneratorDriver driver) => driver.GetRunResult().GeneratedTrees.Single().ToString();
        GeneratorDriver changed = project
            .Driver.ReplaceAdditionalText(project.Files[1], new ModelText(project.Files[1].Path, second))
            .RunGenerators(UserProject.Empty);
        Assert.NotEqual(Generated(project.Driver), Generated(changed));
        Assert.Equal(Generated(Project(Fixed, second).Driver), Generated(changed));
    }

    [Fact]
    public void APinThatIsNotInstalledIsAnErrorInItsFile()
    {
        Diagnostic error = Assert.Single(Project(Fixed, first.Replace("1.0", "3.0")).Messages);

        Assert.Equal(("EQ7102", files.PathOf("eqsim-libraries.ini")), (error.Id, error.Location.GetLineSpan().Path));
        Assert.Contains("eqsim library restore", error.GetMessage(null));
    }

    [Fact]
    public void AChangingModelCarriesOnlyTheVersionThatItUses()
    {
        // Version 3 is read to see whether it can stand in, and then passed over.
        Install(3);
        const string Changing = """
            model M
              model Part Real y = Lib.k; end Part;
              dynamic Part parts[:];
              Real x = sum(parts.y);
            equation
              when time > 0.5 then create parts(); end when;
              annotation(uses(Lib(version = "1.5")));
            end M;
            """;

        Assert.Equal([2], Project(Changing, null).Evaluate(Read));
    }

    private static string Sha256(string text) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)));

    /// <returns>The text of a pin file for it.</returns>
    private string Install(int number)
    {
        string conversion = number == 2 ? ", conversion(noneFromVersion = \"1.5\")" : "";
        string text =
            $"package Lib constant Real k = {number}; annotation(version = \"{number}.0\"{conversion}); end Lib;";
        string hash = Sha256($"Lib\n{number}.0\n{Sha256(text)}  package.mo\n");
        string pin = $"format = 1\n[Lib]\nversion = {number}.0\nhash = sha256:{hash}\n";
        files.Write($"store/Lib {number}.0+{hash[..12]}/package.mo", text);
        files.Write($"store/Lib {number}.0+{hash[..12]}/.eqsim-source", pin);
        return pin;
    }

    private UserProject Project(string model, string? pins) =>
        new(
            [
                new ModelText(files.PathOf("M.mo"), model),
                .. pins is null ? [] : new[] { new ModelText(files.PathOf("eqsim-libraries.ini"), pins) },
            ],
            new() { ["EqSimVariables"] = Uri.EscapeDataString($"EQSIM_LIBRARIES={files.PathOf("store")}") }
        );
}
