using System.Text;
using EqSim.Equations;

namespace EqSim.CodeGen;

/// <summary>
/// Writes one row of a kernel as statements, folding each register that is read once into its reader.
/// </summary>
internal sealed class StatementWriter(
    ModelPlan plan,
    int[]?[] plainArguments,
    Kernel kernel,
    OperationSpelling syntax,
    StringBuilder text,
    int depth
)
{
    private const int LongestFolded = 100;

    private readonly Phrase[] phrases = new Phrase[kernel.RegisterCount];
    private readonly int[] reads = CountReads(kernel);
    private readonly List<Instruction> keptArrays = [];
    private int bufferLength;
    private bool isInModel;

    public Func<int, string?> NameOf { get; init; } = _ => null;

    /// <summary>How to spell the number of an operand's slot.</summary>
    public Func<int, string> SlotOf { get; init; } = operand => $"s{operand}";

    /// <summary>How to spell what a pick is told of its column. By default that is the slot.</summary>
    public Func<int, string>? PickedColumn { get; init; }

    public void Write()
    {
        foreach (Instruction code in kernel.Executed())
        {
            Write(code);
        }

        text.Append("#line default\n");
    }

    // Backwards, so that the value of a branch which nothing reads keeps nothing alive.
    private static int[] CountReads(Kernel kernel)
    {
        int[] reads = new int[kernel.RegisterCount];
        for (int i = kernel.Instructions.Length - 1; i >= 0; i--)
        {
            Instruction code = kernel.Instructions[i];
            bool isDead = code.Operation is Operation.Else or Operation.EndIf && reads[code.Target] == 0;
            foreach (int register in isDead ? [] : kernel.RegistersReadBy(code))
            {
                reads[register]++;
            }
        }

        return reads;
    }

    private void Write(Instruction code)
    {
        switch (code.Operation)
        {
            case Operation.Load when code.IsKeptArray:
                keptArrays.Add(code);
                break;
            case Operation.Load:
                Define(code.Target, syntax.Load(code.A));
                break;
            case Operation.Constant:
                phrases[code.Target] = syntax.Constant(kernel.Constants[code.A]);
                break;
            case Operation.Unary:
                Define(code.Target, syntax.Unary(code.Op, phrases[code.A]));
                break;
            case Operation.Binary:
                Define(code.Target, syntax.Binary(code.Op, phrases[code.A], phrases[code.B]));
                break;
            case Operation.Select:
                Define(code.Target, syntax.Select(phrases[code.A], phrases[code.B], phrases[code.C]));
                break;
            case Operation.History:
                Define(
                    code.Target,
                    new Phrase($"frame.History({phrases[code.A].AsNumber().Text}, {phrases[code.B].AsNumber().Text})")
                );
                break;
            case Operation.Total:
                Define(code.Target, new Phrase($"frame.Total(global::EqSim.Symbolic.Op.{code.Op}, {SlotOf(code.A)})"));
                break;
            case Operation.Pick:
                Define(
                    code.Target,
                    new Phrase(
                        FormattableString.Invariant(
                            $"frame.Pick({(PickedColumn ?? SlotOf)(code.A)}, {phrases[code.B].AsNumber().Text}, {code.C})"
                        )
                    )
                );
                break;
            case Operation.Column:
                Define(code.Target, new Phrase($"frame.Places[{SlotOf(code.A)}].Column"));
                break;
            case Operation.TotalBy:
                string where = $"{phrases[code.B].AsNumber().Text}, {phrases[code.C].Text}";
                Define(
                    code.Target,
                    new Phrase($"frame.TotalBy(global::EqSim.Symbolic.Op.{code.Op}, {SlotOf(code.A)}, {where})")
                );
                break;
            case Operation.Store:
                Line(
                    syntax.Store(code.A, phrases[code.B])
                        + (NameOf(code.A) is { } name ? " // " + CSharpText.Comment(name) : ""),
                    code.C
                );
                break;
            case Operation.Call:
                Call(code);
                break;
            default:
                Branch(code);
                break;
        }
    }

    private void Define(int register, Phrase phrase)
    {
        phrases[register] = phrase;
        if (reads[register] > 1 || phrase.Text.Length > LongestFolded)
        {
            Line($"var t{register} = {phrase.Text};");
            phrases[register] = new Phrase($"t{register}", IsBoolean: phrase.IsBoolean);
        }
    }

    private void Call(Instruction call)
    {
        string buffer = $"call{call.Target}";
        if (plainArguments[call.A] is { } positions)
        {
            IEnumerable<string> arguments = positions.Select(position =>
                phrases[kernel.CallArguments[call.B + position]].AsNumber().Text
            );
            Line($"var {buffer} = Value{call.A}({string.Join(", ", ["frame.Context", .. arguments])});");
            phrases[call.Target] = new Phrase(buffer);
            return;
        }

        int outputs = plan.OutputCounts[call.A];
        Line($"var {buffer} = frame.CallBuffer({bufferLength}, {call.C + outputs});");
        bufferLength += call.C + outputs;
        foreach (
            int i in Enumerable
                .Range(0, call.C)
                .Where(i => !keptArrays.Exists(kept => i >= kept.C && i < kept.C + kept.B))
        )
        {
            Line($"{buffer}[{i}] = {phrases[kernel.CallArguments[call.B + i]].AsNumber().Text};");
        }

        keptArrays.ForEach(kept => Line($"frame.HandOver({SlotOf(kept.A)}, {kept.C});"));
        keptArrays.Clear();
        Line($"Function{call.A}(frame.Context, {buffer}.Slice(0, {call.C}), {buffer}.Slice({call.C}, {outputs}));");
        phrases[call.Target] = new Phrase("0.0");
        for (int i = 0; i < outputs; i++)
        {
            phrases[call.Target + i] = new Phrase($"{buffer}[{call.C + i}]");
        }
    }

    private void Branch(Instruction code)
    {
        bool hasValue = reads[code.Target] > 0;
        if (code.Operation == Operation.If)
        {
            phrases[code.Target] = new Phrase($"t{code.Target}");
            Lines(hasValue ? $"double t{code.Target};" : null, $"if ({phrases[code.A].AsBoolean().Text})", "{");
            depth++;
            return;
        }

        Lines(hasValue ? $"t{code.Target} = {phrases[code.A].AsNumber().Text};" : null);
        if (code.Operation == Operation.EndIf || hasValue)
        {
            depth--;
            Line("}");
        }

        if (code.Operation == Operation.Else && hasValue)
        {
            Lines("else", "{");
            depth++;
        }
    }

    private void Lines(params string?[] lines) => Array.ForEach([.. lines.OfType<string>()], line => Line(line));

    private void Line(string line, int source = -1)
    {
        SourceLocation? location = source < 0 ? null : plan.Sources[source].Location;
        text.Append(
            location is not null ? CSharpText.LineDirective(location) + "\n"
            : isInModel ? "#line hidden\n"
            : ""
        );
        isInModel = location is not null;
        text.Append(' ', 4 * depth).Append(line).Append('\n');
    }
}
