using EqSim.CommandLine;
using EqSim.Compiler;
using EqSim.Equations;

namespace EqSim.Cli;

/// <param name="Summary">Null for a command that only the tool itself starts.</param>
internal sealed record Command(
    string Name,
    string? Summary,
    IReadOnlyList<Option> Options,
    Func<Arguments, Terminal, int> Run
)
{
    /// <summary>What help says of the words that are no options.</summary>
    public (string Form, string Meaning) Operands { get; init; } =
        ("[PATH...]", "A PATH is a .mo file, a package folder, or a zip of such.");
}

/// <summary>Finds the command that the first word names, and runs it.</summary>
internal static class Tool
{
    private static readonly Command[] Commands =
    [
        .. ModelCommands.All,
        .. AnalysisCommands.All,
        SweepCommand.Sweep,
        SweepCommand.Worker,
        ConvertCommand.Convert,
        LibraryCommand.Library,
        DocCommand.Doc,
        StudioCommand.Studio,
        TestCommand.Test,
        TestCommand.Worker,
    ];

    /// <returns>The exit status.</returns>
    public static int Run(string[] words, Terminal terminal) =>
        terminal.Run(() => DeepRecursion.Run(() => Dispatch(words, terminal)));

    private static int Dispatch(string[] words, Terminal terminal)
    {
        switch (words)
        {
            case []:
                terminal.Error.Write(Overview());
                return (int)FailureKind.Usage;
            case ["help"] or ["--help" or "-h", ..]:
                terminal.Output.Write(Overview());
                return 0;
            case ["help", var topic, ..]:
                return Dispatch([topic, "--help"], terminal);
            case ["--version"]:
                terminal.Output.WriteLine($"eqsim {typeof(Tool).Assembly.GetName().Version!.ToString(3)}");
                return 0;
        }

        Command command = Array.Find(Commands, known => known.Name == words[0])
            ?? throw new EqSimException(
                ToolCodes.UnknownCommand,
                $"there is no command '{words[0]}'",
                hint: Path.Exists(words[0])
                    ? $"to run the model, write: eqsim simulate {words[0]}"
                    : "eqsim --help lists the commands"
            );
        var arguments = new Arguments(words[1..], command.Options);
        if (!arguments.AsksForHelp)
        {
            return command.Run(arguments, terminal);
        }

        terminal.Output.Write(
            $"eqsim {command.Name} {command.Operands.Form} [options]\n{command.Summary} {command.Operands.Meaning}\n\nOptions:\n{Option.Help(command.Options)}"
        );
        return 0;
    }

    private static string Overview() =>
        $"""
            EqSim compiles and simulates Modelica models.

            eqsim COMMAND [PATH...] [options]

            {string.Concat(
                Commands.Where(command => command.Summary is not null).Select(command =>
                    $"  {command.Name, -10}{command.Summary}\n"
                )
            )}
            eqsim COMMAND --help lists a command's options. To begin, try:
              eqsim simulate --model EqSim.Examples.Rectifier --plot rectifier.svg

            """;
}
