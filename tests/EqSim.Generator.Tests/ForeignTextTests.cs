using System.Globalization;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Text;

namespace EqSim.Generator.Tests;

/// <summary>
/// The generated code does not depend on how a file was saved or on the user's language, and a model's text means
/// nothing in it.
/// </summary>
public sealed class ForeignTextTests
{
    private const string Model = """
        model Tank "Behälter"
          parameter Real I = -1.5e-3, inflow[2] = {0.25, -1234.5};
          parameter String title = String(I) + String(-2) + "İı
          ";
          function f input Real u; output Real y; algorithm assert(u > -0.5, "Größe"); y := -2.5 * u ^ (-1.5); end f;
          Real x(start = 0.5, fixed = true, unit = "m"), y = f(x);
          Integer i(start = -1, fixed = true);
        equation
          der(x) = I + inflow[1];
          when x > 0.625 then i = -3; end when;
        end Tank;
        """;

    [Fact]
    public void AwkwardTextIsHarmless() =>
        Assert.Equal(
            [1, 2, 3, 3],
            new UserProject(File.ReadAllText(Path.Combine(Workspace.Repository, "tests/Shared/Hostile.mo"))).Evaluate(
                "using var run = new Hostile().Start(new() { Solver = \"euler\", Interval = 1 }); run.Finish(); "
                    + "return [run._1_1, run.__script__script_alert_4___script_, run.____a___b__c, run.@namespace];"
            )
        );

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    [InlineData("sv-SE")]
    public void TheLanguageOfTheUserChangesNeitherCodeNorResults(string culture)
    {
        const string Statements = """
            using var run = new Tank { I = -0.05 }.Start(new() { Solver = "rk4", Select = ["i", "x"] });
            run.Simulation.Set("inflow[1]", "0.55");
            run.Finish();
            return [run.x, run.i, run.title.StartsWith("-0.05-2", System.StringComparison.Ordinal) ? 1 : 0];
            """;
        string expected = CodeOf(new UserProject(Model).Generated);
        CultureInfo.CurrentCulture = new CultureInfo(culture);
        var project = new UserProject(Model);
        Assert.Equal(expected, CodeOf(project.Generated));
        Assert.Equal([1, -3, 1], project.Evaluate(Statements), (first, second) => Math.Abs(first - second) < 1e-9);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    public void TheEncodingAndTheLineEndsChangeNothing(string encodingName, bool hasMark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        string text = Model.Replace("İı", "");
        byte[] bytes = [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.Replace("\n", "\r\n"))];
        CSharpGeneratorDriver
            .Create([GeneratorLoader.Create().AsSourceGenerator()], [new SavedText(bytes)])
            .RunGeneratorsAndUpdateCompilation(UserProject.Empty, out Compilation generated, out _);
        Assert.Equal(CodeOf(new UserProject(text).Generated), CodeOf(generated));
    }

    private static string CodeOf(Compilation generated) => Assert.Single(generated.SyntaxTrees).ToString();

    /// <summary>
    /// Decodes as the compiler does: by the mark, else as UTF-8, else with one byte for each character.
    /// </summary>
    private sealed class SavedText(byte[] bytes) : AdditionalText
    {
        public override string Path => "/project/Model0.mo";

        public override SourceText GetText(CancellationToken cancellationToken = default) =>
            SourceText.From(
                bytes,
                bytes.Length,
                System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1
            );
    }
}
