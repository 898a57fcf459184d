using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.Generator.Tests;

/// <summary>
/// An overflow of the stack here would end the editor, so the generator and the C# compiler run on a thread with a
/// small one.
/// </summary>
public sealed class LimitTests
{
    private const int StackBytes = 512 * 1024;

    public static TheoryData<string> QuickMonsters =>
        [.. ((IEnumerable<string>)Monsters.Names).Where(name => Monsters.CodeOf(name) is not ("EQ2203" or "EQ5506"))];

    [Theory]
    [MemberData(nameof(QuickMonsters))]
    public void AMonsterIsAnErrorAtItsPlaceAndOtherModelsKeepTheirClasses(string monster)
    {
        UserProject project = OnSmallStack(() => new UserProject(Monsters.TextOf(monster), TypedModelTests.Decay));
        Diagnostic error = Assert.Single(project.Messages, message => message.Severity == DiagnosticSeverity.Error);
        Assert.Equal((Monsters.CodeOf(monster), "/project/Model0.mo"), (error.Id, error.Location.GetLineSpan().Path));
        Assert.NotNull(project.Generated.GetTypeByMetadataName("Decay"));
    }

    [Fact]
    public void WhatIsDeepButAllowedCompilesAndRuns()
    {
        string model = $"""
            model M
              function divided input Real u; output Real y; algorithm assert(u > 0, ""); y := u{Monsters.Times(
                "\n/ u * u",
                2000
            )}; end divided;
              function stairs input Real u; output Real y; algorithm assert(u > 0, "");
                if u < 0 then y := 0; {Monsters.Chain(240, (own, next) =>
                $"elseif u < {next} then y := {own};"
            )} end if;
              end stairs;
              function choice input Real u; output Real y; algorithm assert(u > 0, "");
                y := if u < 0 then 0 {Monsters.Chain(240, (own, next) => $"elseif u < {next} then {own}")} else 0;
              end choice;
              Real x(start = 238.5, fixed = true), a = divided(x), b = stairs(x), c = choice(x);
              Real d = noEvent(if x < 0 then 0 {Monsters.Chain(1000, (own, next) =>
                $"elseif x < {next} then {own} * exp(x - 239.5)"
            )} else 0);
            equation
              der(x) = 1;
            end M;
            """;
        double[] values = OnSmallStack(() =>
            new UserProject(model).Evaluate(
                "using var run = new M().Start(); run.Finish(); return [run.a, run.b, run.c, run.d];"
            )
        );
        Assert.Equal([239.5, 239, 239, 239], values, (expected, actual) => Math.Abs(expected - actual) < 1e-6);
    }

    [Fact]
    public void TheEditorCanCancelATranslation()
    {
        using var cancellation = new CancellationTokenSource();

        // Each takes about a second to reach its limit, so on any machine the work outlasts the wait for the
        // cancellation.
        string models = string.Concat(
            Enumerable
                .Range(0, 1000)
                .Select(number => $"package P{number} {Monsters.TextOf("a loop in a size")} end P{number};\n")
        );
        var file = new CancellingText(models, cancellation);
        GeneratorDriver driver = CSharpGeneratorDriver.Create([GeneratorLoader.Create().AsSourceGenerator()], [file]);
        Assert.ThrowsAny<OperationCanceledException>(() => driver.RunGenerators(UserProject.Empty, cancellation.Token));
    }

    private static T OnSmallStack<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        new Thread(task.RunSynchronously, StackBytes).Start();
        return task.GetAwaiter().GetResult();
    }

    private sealed class CancellingText(string text, CancellationTokenSource cancellation) : AdditionalText
    {
        public override string Path => "/project/M.mo";

        public override Microsoft.CodeAnalysis.Text.SourceText GetText(CancellationToken cancellationToken = default)
        {
            cancellation.CancelAfter(200);
            return Microsoft.CodeAnalysis.Text.SourceText.From(text);
        }
    }
}
