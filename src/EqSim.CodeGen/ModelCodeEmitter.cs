using System.Text;
using EqSim.Causality;
using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.CodeGen;

/// <summary>Writes the C# of a planned model: its kernels and functions. All else is data, in the plan.</summary>
public static class ModelCodeEmitter
{
    /// <summary>The method of the emitted class that gives its <see cref="CompiledCode"/>.</summary>
    public const string EntryPoint = "Create";

    /// <summary>Of the emitted class, where it is the only one in its assembly.</summary>
    public const string DefaultClassName = "ModelCode";

    // These run once, or the last in few runs, so interpreting them costs less than compiling them.
    private static readonly Phase[] RarePhases =
    [
        Phase.Parameters,
        Phase.Initial,
        Phase.UndoJump,
        Phase.InitialActions,
        Phase.Invariants,
        Phase.AfterInitial,
        Phase.OutputProbes,
    ];

    /// <summary>
    /// One class, which needs no using directive and refers to EqSim.Equations and EqSim.Symbolic only.
    /// </summary>
    /// <param name="linksMethods">
    /// Whether it may also name external C# methods, which the build that takes it must then have.
    /// </param>
    public static string Emit(PlannedModel planned, string className, bool linksMethods = false) =>
        Emit(planned.Plan, planned.Functions, className, linksMethods);

    /// <summary>The same from a plan and the functions that it calls.</summary>
    /// <param name="only">The kernels to write, if not all that are worth it.</param>
    public static string Emit(
        ModelPlan plan,
        IReadOnlyList<ScalarFunction> functions,
        string className,
        bool linksMethods = false,
        HashSet<int>? only = null
    )
    {
        plan = plan.LaidOut;
        var users = UsesOfKernels(plan).Where(uses => only?.Contains(uses.Key) != false).ToList();
        var written = users.Select(uses => uses.Key).ToHashSet();
        string Listed(int count, Func<int, string> item) => string.Join(", ", Enumerable.Range(0, count).Select(item));
        var text = new StringBuilder();
        text.Append("// The equations of ")
            .Append(CSharpText.Comment(plan.Name))
            .Append(", solved and sorted. v holds every variable.\n");
        text.Append(
            "#pragma warning disable CS0162, CS1718 // A condition may have come out constant, and x == x is a test for NaN.\n"
        );
        text.Append("internal sealed class ").Append(className).Append("\n{\n");
        text.Append("    public static global::EqSim.Execution.CompiledCode ")
            .Append(EntryPoint)
            .Append("() => new ")
            .Append(className)
            .Append("().Listed();\n\n");
        text.Append("    // The kernels are instance methods, because a delegate calls those more quickly.\n");
        text.Append("    private global::EqSim.Execution.CompiledCode Listed() => new(\n");
        text.Append("        [")
            .Append(Listed(plan.Kernels.Length, kernel => written.Contains(kernel) ? $"Kernel{kernel}" : "null"))
            .Append("],\n");
        text.Append("        [").Append(Listed(functions.Count, function => $"Function{function}")).Append("]);\n");
        var kernels = new KernelEmitter(plan, FunctionEmitter.PlainArguments(functions), text);
        foreach (var uses in users)
        {
            text.Append("\n    // ").Append(string.Join(", ", uses.Select(use => use.Phase).Distinct())).Append('\n');
            kernels.Emit(uses.Key, hasRuns: uses.Any(use => use.Step.OperandMap.Runs.Length > 0));
        }

        return text.Append(functions.Count > 0 ? "\n" + FunctionEmitter.Emit(functions, linksMethods) : "")
            .Append("}\n")
            .ToString();
    }

    /// <summary>The kernels that are worth compiling, in order, each with the steps that run it.</summary>
    internal static IEnumerable<IGrouping<int, (string Phase, ScheduleStep Step)>> UsesOfKernels(ModelPlan plan) =>
        Enumerable
            .Range(0, plan.Schedules.Length)
            .Select(phase => (Phase)phase)
            .Except(RarePhases)
            .Select(phase => (Name: phase.ToString(), Steps: plan[phase].AsEnumerable()))
            .Append((Name: "New members", Steps: BirthSteps(plan)))
            .SelectMany(phase => plan.KernelSteps(phase.Steps).Select(step => (Phase: phase.Name, Step: step)))
            .GroupBy(use => use.Step.Index)
            .Where(uses => IsShallow(plan.Kernels[uses.Key]))
            .OrderBy(uses => uses.Key);

    // The C# compiler recurses over nested statements, on a stack that is not ours. The interpreter does not.
    private static bool IsShallow(Kernel kernel)
    {
        const int DeepestBranch = 250;
        int depth = 0;
        foreach (Instruction instruction in kernel.Instructions)
        {
            depth += instruction.Operation switch
            {
                Operation.If => 1,
                Operation.EndIf => -1,
                _ => 0,
            };
            if (depth > DeepestBranch)
            {
                return false;
            }
        }

        return true;
    }

    private static IEnumerable<ScheduleStep> BirthSteps(ModelPlan plan) =>
        plan[Phase.Parameters]
            .Concat(plan[Phase.Invariants])
            .Where(step => step.Rows is not null)
            .Concat(
                (plan.Structure?.Rosters ?? []).SelectMany(roster =>
                    roster
                        .Birth.Screening.Concat(roster.Birth.Initial)
                        .Concat(roster.Birth.Surroundings)
                        .Concat(roster.Birth.SecondLook)
                        .Concat(roster.Birth.ActionSteps)
                        .Concat(roster.Pairs?.AtEvents ?? [])
                        .Concat(roster.Pairs?.BetweenEvents ?? [])
                )
            )
            .Concat(plan.Structure?.Ties.Steps ?? []);
}
