using System.Reflection;
using System.Text.RegularExpressions;

namespace EqSim.Manual.Tests;

/// <summary>The references keep up with the product.</summary>
public sealed class ReferenceTests
{
    private static readonly string Manual = string.Concat(Page.Names.Select(name => new Page(name).Text));

    private static readonly string[] Codes =
    [
        .. from path in Directory.GetFiles(AppContext.BaseDirectory, "EqSim.*.dll")
        from type in Assembly.LoadFrom(path).GetTypes()
        where type.Name.EndsWith("Codes", StringComparison.Ordinal)
        from field in type.GetFields()
        select $"EQ{field.GetRawConstantValue()}",
    ];

    [Fact]
    public void NoTwoDiagnosticsShareACode() => Assert.Distinct(Codes);

    [Fact]
    public void ThePageOfDiagnosticsListsEveryCode()
    {
        string[] missing =
        [
            .. Codes.Except(Matches(new Page("docs/diagnostics.md").Text, @"(?m)(?<=^\| )EQ\d{4}(?= \| \S)")),
        ];
        Assert.True(missing.Length == 0, $"docs/diagnostics.md lacks {string.Join(", ", missing)}: run .ci/refresh");
    }

    [Fact]
    public void EveryCodeInTheManualExists() => Assert.Empty(Matches(Manual, @"EQ\d{4}").Except([.. Codes, "EQ1234"]));

    [Theory]
    [InlineData("docs/architecture.md")]
    [InlineData("docs/internals.md")]
    public void EveryNameInThePagesForBuildersIsInTheCode(string page)
    {
        string[] folders = ["src", "generators", "tests"];
        IEnumerable<string> words = folders
            .Select(folder => Path.Combine(Workspace.Repository, folder))
            .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories))
            .SelectMany(file => Matches(File.ReadAllText(file), @"\b[A-Z]\w+"));
        Assert.Empty(Matches(new Page(page).Text, @"(?<=`)[A-Z]\w+(?=`)").Except(words));
    }

    [Fact]
    public void EveryCommandAndOptionIsInTheManual()
    {
        using var files = new Workspace();
        var shell = new Shell(files);
        string[] commands = Matches(shell.Run("eqsim --help", "0"), @"(?m)(?<=^  )\w+(?= +[A-Z])");
        string[] options = Matches(
            shell.Run(string.Concat(commands.Select(command => $"eqsim {command} --help\n")), "0"),
            @"(?m)(?<=^  )--?[a-zA-Z][\w-]*"
        );
        Assert.Contains("--stop-time", options);
        Assert.Empty(commands.Except(Matches(new Page("docs/command-line.md").Text, @"(?m)(?<=^\| [^|]*`)\w+")));
        Assert.Empty(options.Except(Matches(Manual, @"--?[a-zA-Z][\w-]*")));
    }

    private static string[] Matches(string text, string pattern) =>
        [.. Regex.Matches(text, pattern).Select(match => match.Value)];
}
