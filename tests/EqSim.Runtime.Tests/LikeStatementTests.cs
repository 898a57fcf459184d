using EqSim.Causality;
using EqSim.CodeGen;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Symbolic;
using EqSim.Tests;
using static EqSim.Runtime.Tests.Models;

namespace EqSim.Runtime.Tests;

/// <summary>Scalar statements of one shape, which are gathered into sets.</summary>
public sealed class LikeStatementTests
{
    [Fact]
    public void ComponentsThatAreDeclaredOneByOneShareTheirCode()
    {
        static int CodeLength(int count) =>
            Translate(Decays(count)).Plan.Kernels.Sum(kernel => kernel.Instructions.Length);
        Assert.Equal(CodeLength(70), CodeLength(140));
    }

    [Fact]
    public void EachRowKeepsItsOwnConstantsInBothExecutors()
    {
        PlannedModel translation = Translate(Decays(70));
        Assert.Contains(translation.Plan[Phase.Derivatives], step => step.OperandMap.Runs.Length > 0);
        var options = new SimulationOptions { StopTime = 1, Tolerance = 1e-9 };
        SimulationResult result = translation.Interpreted().Run(options);
        foreach (int i in (int[])[1, 2, 35, 70])
        {
            result.Follows($"x{i}", time => Math.Exp(-Math.Sqrt(i + 0.5) * time));
        }

        Assert.Equal(result["x33"], translation.Compiled().Run(options)["x33"]);
    }

    // The planner shares kernels between phases, and initialisation may have runs where the later ones have only rows.
    [Fact]
    public void CodeThatWasMadeForSingleRowsAlsoTakesRuns()
    {
        PlannedModel translation = Translate(Decays(70));
        ModelPlan plan = translation.Plan.LaidOut;
        ScheduleStep step = plan[Phase.Derivatives].First(step => step.OperandMap.Runs.Length > 0);
        Kernel kernel = plan.Kernels[step.Index];
        foreach (ScheduleStep[] schedule in plan.Schedules)
        {
            foreach (var (index, use) in schedule.Index().Where(use => use.Item.Index == step.Index).ToList())
            {
                schedule[index] = use with { OperandMap = use.OperandMap.AsRows(kernel.Strides) };
            }
        }

        double[] After(KernelCode code)
        {
            double[] values = [.. Enumerable.Range(1, plan.SlotCount).Select(slot => 1.0 / slot)];
            code(new Frame(values, new FunctionContext(new StringPool()), (_, _) => 0), step.OperandMap);
            return values;
        }

        CompiledCode csharp = GeneratedCode.CompileCSharp(translation);
        double[] expected = After(
            (frame, map) => new KernelInterpreter(frame, csharp.Functions, plan.OutputCounts).Run(kernel, map)
        );
        Assert.NotEqual(After((_, _) => { }), expected);
        Assert.Contains("operandMap.AsRows(", ModelCodeEmitter.Emit(translation, "Code"));
        Assert.Equal(expected, After(csharp.Kernels[step.Index]!));
        Assert.Equal(expected, After(new IlCompiler(translation.Functions).CompileAll(plan).Kernels[step.Index]!));
    }

    [Fact]
    public void AFailureIsBlamedOnTheLineOfItsRow()
    {
        IEnumerable<string> lines = Enumerable
            .Range(1, 70)
            .Select(i => $"Real y{i} = sqrt({(i == 40 ? -2 : i + 1)} + time);");
        Diagnostic error = Error(string.Join('\n', lines));
        Assert.Contains("y40", error.Message);
        Assert.Equal(41, error.Location!.Line);
    }

    private static string Decays(int count) =>
        "function rate input Real x, k; output Real y; algorithm y := x; while y > 2 loop y := y/2; end while; y := -sqrt(k)*y; end rate;"
        + string.Concat(Enumerable.Range(1, count).Select(i => $"Real x{i}(start = 1, fixed = true);"))
        + "equation "
        + string.Concat(Enumerable.Range(1, count).Select(i => $"der(x{i}) = rate(x{i}, {i}.5);"));
}
