using EqSim.Equations;
using EqSim.Execution;
using EqSim.Runtime;

namespace EqSim.CommandLine;

/// <summary>What an executable does with its words and its model. Gives the exit status.</summary>
public delegate int NativeCommand(string[] words, Func<Executor, ModelProgram> load, Terminal terminal);

/// <summary>All that an executable made by <c>eqsim build</c> does.</summary>
public static class NativeProgram
{
    /// <returns>The exit status.</returns>
    public static int Run(string[] words, Stream image, CompiledCode code, NativeCommand command) =>
        Run(words, image, command, (byte[] bytes, Executor executor) =>
            new ModelProgram(
                PlanReader.Read(bytes),
                executor == Executor.Interpreted ? code with { Kernels = new KernelCode?[code.Kernels.Length] } : code
            )
        );

    /// <summary>For a model whose structure can change, and whose image is its sources.</summary>
    /// <param name="load">Is told whether to use the kernels that were compiled.</param>
    public static int Run(string[] words, Stream image, Func<byte[], bool, ModelProgram> load, NativeCommand command) =>
        Run(words, image, command, (byte[] bytes, Executor executor) => load(bytes, executor != Executor.Interpreted));

    /// <summary>The command of an executable that takes the run options.</summary>
    public static int Simulate(string[] words, Func<Executor, ModelProgram> load, Terminal terminal)
    {
        var arguments = new Arguments(words, RunOptions.All);
        ModelProgram program = load(RunOptions.ReadExecutor(arguments));
        ModelPlan plan = program.Plan;
        if (arguments.AsksForHelp)
        {
            terminal.Output.Write($"Simulates {plan.Name}.\n\nOptions:\n{Option.Help(RunOptions.All)}");
            return 0;
        }

        if (arguments.Paths.Count > 0)
        {
            throw new EqSimException(
                ToolCodes.UnknownOption,
                $"'{arguments.Paths[0]}' is no option",
                hint: $"this executable holds {plan.Name}, and takes the options that --help lists"
            );
        }

        var options = RunOptions.Read(arguments);
        if (options.Settings.FirstOrDefault(setting => NeedsTranslation(setting, plan)) is { } structural)
        {
            throw structural.Blamed(
                new EqSimException(
                    RuntimeCodes.NotSettable,
                    $"{structural.Name} cannot be set to {structural.Value} in this executable",
                    hint: "give structural parameters, whole arrays and expressions to eqsim build with --set; here, set one element at a time to a plain value"
                )
            );
        }

        return new RunCommand(program, options, terminal).Execute();
    }

    private static int Run(
        string[] words,
        Stream image,
        NativeCommand command,
        Func<byte[], Executor, ModelProgram> load
    )
    {
        // A small model touches less memory than one large page.
        const int BytesOfLargeModel = 1 << 20;
        if (image.Length > BytesOfLargeModel)
        {
            LargePages.Request();
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)image.Length);
        image.ReadExactly(bytes);
        int status = 0;
        var terminal = Terminal.OfProcess();
        var thread = new Thread(
            () => status = terminal.Run(() => command(words, executor => load(bytes, executor), terminal)),
            Simulation.StackBytes
        );
        thread.Start();
        thread.Join();
        return status;
    }

    private static bool NeedsTranslation(Setting setting, ModelPlan plan) =>
        VariableSelection.TryFind(plan, setting.Name) is { } variable
            ? variable.Traits.Settability == Settability.Structural
                || (variable.Traits.Type == ScalarType.String && setting.IsTextExpression)
            : setting.Value[0] is '{' or '[';
}
