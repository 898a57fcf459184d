using System.Text;
using EqSim.Execution;
using EqSim.Functions;
using EqSim.Functions.Code;

namespace EqSim.CodeGen;

/// <summary>Writes functions as C#.</summary>
public static class FunctionEmitter
{
    // Unreachable code, unused variables, and a variable assigned to or compared with itself are all the modeller's
    // right.
    private const string HarmlessWarnings = "CS0162, CS0168, CS0219, CS1717, CS1718";

    /// <summary>
    /// Static members for a class. Function i becomes <c>private static void Function{i}(FunctionContext context,
    /// ReadOnlySpan&lt;double&gt; inputs, Span&lt;double&gt; outputs)</c>, and all else goes into a nested class,
    /// <c>Routines</c>.
    /// </summary>
    public static string Emit(IReadOnlyList<ScalarFunction> functions, bool linksMethods = false)
    {
        if (functions.Count == 0)
        {
            return "";
        }

        RoutineFunction[] entries = [.. functions.Cast<RoutineFunction>()];
        var members = new SharedMembers(linksMethods);
        var methods = new StringBuilder();
        List<Routine> routines = Routine.Reach(entries.Select(entry => entry.Routine));
        HashSet<Routine> amidReuse =
        [
            .. Routine.Reach(
                entries
                    .Where(entry => entry.PassesArrays)
                    .Select(entry => entry.Routine)
                    .Concat(routines.Where(routine => routine.ReleasesArrays))
            ),
        ];
        foreach (Routine routine in routines)
        {
            new RoutineWriter(routine, members, methods, amidReuse.Contains(routine)).Write();
        }

        members.LinkNatives();
        var text = new StringBuilder($"#pragma warning disable {HarmlessWarnings}\n");
        for (int index = 0; index < entries.Length; index++)
        {
            WriteEntry(text, FormattableString.Invariant($"Function{index}"), entries[index], members);
            if (IsPlain(entries[index]))
            {
                WritePlainEntry(text, index, entries[index], members);
            }
        }

        text.Append("    private static class Routines\n    {\n")
            .Append(members.Declarations)
            .Append(methods)
            .Append("    }\n");
        return text.Append($"#pragma warning restore {HarmlessWarnings}\n").ToString();
    }

    /// <summary>
    /// For each function that takes numbers and gives one, the positions of its arguments; null for the others. It is
    /// also <c>private static double Value{i}(FunctionContext context, double …)</c>, which needs no buffer.
    /// </summary>
    internal static int[]?[] PlainArguments(IReadOnlyList<ScalarFunction> functions) =>
        [
            .. functions
                .Cast<RoutineFunction>()
                .Select(entry => IsPlain(entry) ? entry.Inputs.Select(input => input.Offset).ToArray() : null),
        ];

    private static bool IsPlain(RoutineFunction function) => !function.PassesArrays && function.Outputs.Count == 1;

    private static void WritePlainEntry(StringBuilder text, int index, RoutineFunction function, SharedMembers members)
    {
        string[] inputs = [.. function.Inputs.Select((_, position) => FormattableString.Invariant($"input{position}"))];
        string parameters = string.Join(
            ", ",
            [$"{TermWriter.ContextType} context", .. inputs.Select(input => "double " + input)]
        );
        text.Append("    ")
            .Append(CSharpText.Inlined)
            .Append(FormattableString.Invariant($"\n    private static double Value{index}({parameters})\n    {{\n"))
            .Append("        Routines.")
            .Append(members.NameOf(function.Routine))
            .Append('(')
            .Append(string.Join(", ", ["context", .. inputs, "out var result"]))
            .Append(");\n        return result;\n    }\n\n");
    }

    private static void WriteEntry(StringBuilder text, string name, RoutineFunction function, SharedMembers members)
    {
        IEnumerable<string> inputs = function.Inputs.Select(input =>
            input.Sizes.Length == 0
                ? FormattableString.Invariant($"inputs[{input.Offset}]")
                : (input.KeptCount > 0 ? FormattableString.Invariant($"context.TakeArray({input.Offset}) ?? ") : "")
                    + $"{TermWriter.TensorType}.Gather(inputs, {Where(input)})"
        );
        IEnumerable<string> results = function.Outputs.Select(
            (_, index) => FormattableString.Invariant($"out var result{index}")
        );
        text.Append("    // ")
            .Append(CSharpText.Comment(function.Name))
            .Append('\n')
            .Append("    private static void ")
            .Append(name)
            .Append(
                $"({TermWriter.ContextType} context, global::System.ReadOnlySpan<double> inputs, global::System.Span<double> outputs)\n    {{\n"
            )
            .Append(
                function.PassesArrays ? $"        using var arrays = {TermWriter.Library}ArrayScope.Reuse();\n" : ""
            )
            .Append("        Routines.")
            .Append(members.NameOf(function.Routine))
            .Append('(')
            .Append(string.Join(", ", ["context", .. inputs, .. results]))
            .Append(");\n");
        for (int index = 0; index < function.Outputs.Count; index++)
        {
            Layout output = function.Outputs[index];
            text.Append(
                output.Sizes.Length == 0
                    ? FormattableString.Invariant($"        outputs[{output.Offset}] = result{index};\n")
                    : FormattableString.Invariant(
                        $"        result{index}.Scatter({CSharpText.Literal(function.Routine.Place)}, outputs, {Where(output)});\n"
                    )
            );
        }

        text.Append("    }\n\n");
    }

    private static string Where(Layout layout) =>
        FormattableString.Invariant(
            $"{layout.Offset}, [{string.Join(", ", layout.Sizes)}], [{string.Join(", ", layout.Strides)}]"
        );
}
