using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace EqSim.Generator.Tests;

public sealed class GeneratorTests
{
    [Theory]
    [InlineData("model M\n  Real x = nothing;\nend M;", "EQ2001", 2)]
    [InlineData("model M\n  parameter Real k;\n  Real x = k * nothing;\nend M;", "EQ2001", 3)]
    [InlineData("model M\n  Real x;\nequation\n  x = ;\nend M;", "EQ1", 4)]
    [InlineData("model M\n  Real x, y;\nequation\n  x = 1;\nend M;", "EQ3001", 0)]
    public void AFaultIsReportedInItsFileAndSparesOtherModels(string model, string code, int line)
    {
        var project = new UserProject(TypedModelTests.Decay, model);
        Diagnostic error = Assert.Single(project.Messages, message => message.Severity == DiagnosticSeverity.Error);
        FileLinePositionSpan place = error.Location.GetLineSpan();
        Assert.StartsWith(code, error.Id);
        Assert.Equal("/project/Model1.mo", place.Path);
        Assert.True(line == 0 || line == place.StartLinePosition.Line + 1, error.ToString());
        Assert.NotNull(project.Generated.GetTypeByMetadataName("Decay"));
    }

    [Fact]
    public void AComponentIsNoFault()
    {
        var project = new UserProject(
            "model Load extends EqSim.Electrical.Branch; parameter Real R; equation v = R * i; end Load;",
            "model Row parameter Integer n; Real x[n]; equation x[1] = 1; x[2:n] = x[1:n - 1]; end Row;",
            """
            model Circuit
              EqSim.Electrical.ConstantVoltage battery(V = 6);
              EqSim.Electrical.Ground ground;
              Load load(R = 1);
              Row row(n = 2);
            equation
              connect(battery.p, load.p);
              connect(battery.n, ground.p);
              connect(load.n, ground.p);
            end Circuit;
            """
        );
        Assert.All(project.Messages, message => Assert.Equal(DiagnosticSeverity.Info, message.Severity));
        Assert.Equal([2], project.Evaluate("return [new Circuit { load = { R = 3 } }.Start().load.i];"));
    }

    [Fact]
    public void NoExternalFunctionRunsInTheBuild()
    {
        using var files = new Workspace();
        var project = new UserProject(
            $$"""
            model M
              impure function note input String line; input String file; output Integer count;
              algorithm write(line, file); count := 2;
              end note;
              impure function write input String line; input String file; external "C" ModelicaInternal_print(line, file); end write;
              parameter Integer n = note("ran", "{{files.PathOf("trace.txt")}}");
              Real x[n] = fill(time, n);
              annotation(experiment(StopTime = 1));
            end M;
            """
        );
        Assert.Contains(project.Messages, message => message is { Severity: DiagnosticSeverity.Error, Id: "EQ2026" });
        Assert.False(File.Exists(files.PathOf("trace.txt")));
    }

    [Fact]
    public void OnlyAChangeOfModelTranslatesAgain()
    {
        var project = new UserProject(TypedModelTests.Decay);
        static IncrementalStepRunReason Translation(GeneratorDriver driver) =>
            driver.GetRunResult().Results[0].TrackedSteps["Translate"].Single().Outputs.Single().Reason;
        GeneratorDriver edited = project.Driver.RunGenerators(
            UserProject.Empty.AddSyntaxTrees(CSharpSyntaxTree.ParseText("class Added { }"))
        );
        Assert.Equal(IncrementalStepRunReason.Cached, Translation(edited));
        Assert.All(
            edited
                .GetRunResult()
                .Results[0]
                .TrackedOutputSteps.SelectMany(steps => steps.Value)
                .SelectMany(step => step.Outputs),
            output => Assert.Equal(IncrementalStepRunReason.Cached, output.Reason)
        );

        var changed = new ModelText(project.Files[0].Path, TypedModelTests.Decay.Replace("k = 1", "k = 2"));
        Assert.Equal(
            IncrementalStepRunReason.Modified,
            Translation(edited.ReplaceAdditionalText(project.Files[0], changed).RunGenerators(UserProject.Empty))
        );
    }
}
