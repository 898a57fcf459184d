using System.Text;
using EqSim.Equations;
using EqSim.Externals;
using EqSim.Functions.Code;

namespace EqSim.CodeGen;

/// <summary>Writes one routine as a static method, whose outputs are out parameters.</summary>
internal sealed class RoutineWriter
{
    private const int VariablesPerLine = 8;

    private readonly LocalNames names = new();
    private readonly Routine routine;
    private readonly SharedMembers members;
    private readonly StringBuilder text;
    private readonly TermWriter terms;
    private readonly bool isAmidReuse;
    private int depth = 2;

    /// <param name="isAmidReuse">Whether a call that reuses its arrays can reach it.</param>
    public RoutineWriter(Routine routine, SharedMembers members, StringBuilder text, bool isAmidReuse)
    {
        this.routine = routine;
        this.members = members;
        this.text = text;
        this.isAmidReuse = isAmidReuse;
        terms = new TermWriter(members, names);
    }

    public void Write()
    {
        IReadOnlyList<Variable> variables = routine.Body.Variables;
        Variable[] inputs = [.. variables.Take(routine.Inputs.Count)];
        Variable[] outputs = [.. variables.Skip(inputs.Length).Take(routine.Outputs.Count)];
        IEnumerable<string> parameters =
        [
            .. inputs.Select(input => $"{TypeOf(input)} {names[input]}"),
            .. outputs.Select(output => $"out {TypeOf(output)} {names[output]}"),
        ];
        text.Append('\n');
        Line("// " + CSharpText.Comment(routine.Name));
        if (routine.Body.Steps is [ExternalStep] or [ExternalStep, AssignStep { Value: Variable }])
        {
            // The checks of the arguments are then made by the JIT.
            Line(CSharpText.Inlined);
        }

        Line(
            $"public static void {members.NameOf(routine)}({string.Join(", ", [$"{TermWriter.ContextType} context", .. parameters])})"
        );
        Open();
        if (routine.IsRecursive)
        {
            Line(
                $"using var {names[new Variable("depth", 0, 0)]} = new {TermWriter.Library}CallDepth(context, {members.PlaceConstant(routine.Place)});"
            );
        }

        if (routine.ReleasesArrays)
        {
            Line($"using var {names[new Variable("arrays", 0, 0)]} = {TermWriter.Library}ArrayScope.Reuse();");
        }

        foreach (Variable output in outputs)
        {
            Line($"{Start(output)};");
        }

        DeclareLocals(inputs.Length + outputs.Length);
        Write(routine.Body.Steps);
        text.Append("#line default\n");
        Close();
    }

    private static string TypeOf(Variable variable) => variable.Rank == 0 ? "double" : TermWriter.TensorType;

    private string Start(Variable variable) => $"{names[variable]} = {(variable.Rank == 0 ? "0.0" : "null!")}";

    private void DeclareLocals(int firstSlot)
    {
        HashSet<Variable> used = [];
        foreach (Term term in Step.Flatten(routine.Body.Steps).SelectMany(step => step.Reads.Concat(step.Writes)))
        {
            term.FindVariables(used);
        }

        foreach (
            IGrouping<string, Variable> ofType in routine
                .Body.Variables.Skip(firstSlot)
                .Where(used.Contains)
                .GroupBy(TypeOf)
        )
        {
            foreach (
                IGrouping<int, string> line in ofType
                    .Select((variable, index) => (variable, index))
                    .GroupBy(entry => entry.index / VariablesPerLine, entry => Start(entry.variable))
            )
            {
                Line($"{ofType.Key} {string.Join(", ", line)};");
            }
        }
    }

    private string NextRound(string round, string place) =>
        $"{TermWriter.Library}Checks.Round(context, {members.PlaceConstant(place)}, ++{round})";

    private void Write(Step[] steps)
    {
        foreach (Step step in steps)
        {
            MapTo(step.Span);
            switch (step)
            {
                case IfStep branch:
                    Write(branch);
                    break;
                case ForStep loop:
                    string counter = names[loop.Counter];
                    string done = names[new Variable("round", 0, 0)];
                    Line($"{counter} = {terms.Value(loop.First)};");
                    Line(
                        $"for (long {done} = 0; {counter} <= {terms.Value(loop.Last)}; {counter}++, {NextRound(done, loop.Place)})"
                    );
                    Block(loop.Body);
                    break;
                case LoopStep loop:
                    string round = names[new Variable("round", 0, 0)];
                    Line($"for (long {round} = 0; ; {NextRound(round, loop.Place)})");
                    Block(loop.Body);
                    break;
                case TryStep attempt:
                    Write(attempt);
                    break;
                case ExternalStep call:
                    Write(call);
                    break;
                default:
                    Line(Simple(step) + ";");
                    break;
            }
        }
    }

    private string Simple(Step step) =>
        step switch
        {
            AssignStep assign => $"{names[assign.Target]} = {terms.Value(assign.Value)}",
            StoreStep { Value.Rank: 0, Subscripts.Length: <= 2 } store =>
                $"{names[store.Target]}.At({members.PlaceConstant(store.Place)}, {terms.Values(store.Subscripts)}) = {terms.Value(store.Value)}",
            StoreStep { Value.Rank: 0 } store =>
                $"{names[store.Target]}.At({members.PlaceConstant(store.Place)}, [{terms.Values(store.Subscripts)}]) = {terms.Value(store.Value)}",
            StoreStep store =>
                $"{names[store.Target]}.SetSlice({members.PlaceConstant(store.Place)}, {terms.Value(store.Value)}, [{terms.Values(store.Subscripts)}])",
            CheckStep check => terms.Value(check.Check),
            CallStep call => Call(call),
            FailStep failure =>
                $"{TermWriter.Library}Checks.Fail(context, {members.PlaceConstant(failure.Place)}, {terms.Values([failure.Message, failure.IsWarning])})",
            BreakStep => "break",
            ReturnStep => "return",
            _ => throw new InvalidOperationException($"Cannot write {step}."),
        };

    private string Call(CallStep call)
    {
        IEnumerable<string> results = call.Results.Select(result => result is null ? "out _" : "out " + names[result]);
        return $"{members.NameOf(call.Routine)}({string.Join(", ", ["context", .. call.Arguments.Select(terms.Value), .. results])})";
    }

    private void Write(IfStep branch)
    {
        Line($"if ({terms.Condition(branch.Condition)})");
        Block(branch.Then);
        for (; branch.Else is [IfStep next]; branch = next)
        {
            MapTo(next.Span);
            Line($"else if ({terms.Condition(next.Condition)})");
            Block(next.Then);
        }

        if (branch.Else.Length > 0)
        {
            Line("else");
            Block(branch.Else);
        }
    }

    private void Write(TryStep attempt)
    {
        Line("try");
        Block(attempt.Body);
        if (attempt.IsOptional is not NumberTerm { Value: 0 })
        {
            string failure = names[new Variable("failure", 0, 0)];
            Line(
                $"catch (global::EqSim.Equations.EqSimException {failure}) "
                    + $"when ({TermWriter.Library}Checks.IsOutOfRange({failure}) && ({terms.Condition(attempt.IsOptional)}))"
            );
            Block([]);
        }

        Line("finally");
        Block(attempt.Cleanup);
    }

    private void Write(ExternalStep call)
    {
        if (call.Shortcut is { } shortcut)
        {
            string method = $"global::{typeof(CurveShortcuts).FullName}.{shortcut}";
            Line($"if (!{method}(context, {terms.Values(call.Arguments)}, out {names[call.Result!]}))");
        }

        Open();
        Line($"global::System.Span<{TermWriter.Library}Value> arguments = [{terms.Values(call.Arguments)}];");
        if (isAmidReuse)
        {
            Line($"using var {names[new Variable("pause", 0, 0)]} = {TermWriter.Library}ArrayScope.Pause();");
        }

        Line(
            $"{(call.Result is null ? "_" : names[call.Result])} = {members.Callee(call)}(new(context, {members.PlaceConstant(call.Place)}, arguments));"
        );
        for (int index = 0; index < call.Written.Length; index++)
        {
            if (call.Written[index] is { Rank: 0 } written)
            {
                Line(FormattableString.Invariant($"{names[written]} = arguments[{index}].Number;"));
            }
        }

        Close();
    }

    private void MapTo(SourceSpan span)
    {
        if (span.Locate() is { } location)
        {
            text.Append(CSharpText.LineDirective(location)).Append('\n');
        }
    }

    private void Block(Step[] steps)
    {
        Open();
        Write(steps);
        Close();
    }

    private void Open()
    {
        Line("{");
        depth++;
    }

    private void Close()
    {
        depth--;
        Line("}");
    }

    private void Line(string line) => text.Append(' ', 4 * depth).Append(line).Append('\n');
}
