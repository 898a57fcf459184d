using EqSim.CodeGen;
using EqSim.Compiler;
using EqSim.Language;
using EqSim.Tests;

namespace EqSim.Live.Tests;

/// <summary>What the generator and native executables compile ahead of a run.</summary>
public class ShelfTests
{
    [Theory]
    [InlineData("Crowds.Cases.ThroughModes")]
    [InlineData("Crowds.Cases.GuardedUse")]
    [InlineData("Crowds.Cases.SharedCapacitor")]
    [InlineData("Crowds.Cases.Pairs")]
    [InlineData("Mail.Cases.ThroughModes")]
    [InlineData("Nearby.Cases.ThroughChanges")]
    public void EveryKernelOfEveryConfigurationReachedHasCode(string name)
    {
        KernelShelf shelf = GeneratedCode.Create<KernelShelf>(
            new ModelCompilation(Models.Library(), name, new FlattenOptions()).EmitCode("Code")
        );
        using var simulation = new Simulation(
            Configurations.ProgramOf(new Formulator(Models.Library(), name, new FlattenOptions()), translation =>
            {
                var code = shelf.CodeFor(translation);
                Assert.Equal(
                    GeneratedCode.Compile(translation).Kernels.Select(kernel => kernel is null),
                    code.Kernels.Select(kernel => kernel is null)
                );
                return new ModelProgram(translation.Plan, code);
            }),
            Models.Until(2)
        );
        simulation.Run();
        Assert.True(simulation.Statistics.Configurations > 1);
    }

    [Fact]
    public void TwentySwitchesAreNotAMillionCompilations()
    {
        const string Body =
            "Real x[20](each start = 0, each fixed = true); equation for i in 1:20 loop dynamic if time > i then x[i] = i; else der(x[i]) = 1; end if; end for;";
        string code = new ModelCompilation(
            Models.Library(Body),
            "M",
            new FlattenOptions { UnrollsAll = true }
        ).EmitCode("Code");
        Assert.InRange(code.Split(".Add(Configuration").Length - 1, 2, 32);
    }
}
