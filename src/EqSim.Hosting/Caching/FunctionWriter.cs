using EqSim.Functions;
using EqSim.Functions.Code;
using EqSim.Functions.Linking;

namespace EqSim.Hosting.Caching;

/// <summary>Which kind of step, term or external function follows in an image of functions.</summary>
internal enum RoutineTag : byte
{
    Assign,
    Store,
    Check,
    Call,
    External,
    If,
    For,
    Loop,
    Try,
    Break,
    Return,
    Fail,

    Nothing,
    Variable,
    Number,
    Text,
    Array,
    All,
    Operation,
    Choice,
    Map,
    Primitive,

    BuiltIn,
    Native,
    Managed,
    Table,
    Refused,
}

/// <summary>
/// Writes all that is needed to run a plan's functions. Only the same build of <see cref="FunctionReader"/> reads it.
/// </summary>
internal sealed class FunctionWriter
{
    private readonly BinaryWriter output;
    private readonly Dictionary<Routine, int> routineNumbers = [];
    private readonly Dictionary<object, int> externalNumbers = [];
    private readonly Dictionary<string, int> textNumbers = [];

    private FunctionWriter(BinaryWriter output) => this.output = output;

    public static byte[] Write(RoutineFunction[] functions, bool withDerivatives)
    {
        using var stream = new MemoryStream();
        using (var output = new BinaryWriter(stream))
        {
            new FunctionWriter(output).Functions(functions, withDerivatives);
        }

        return stream.ToArray();
    }

    private void Functions(RoutineFunction[] ofPlan, bool withDerivatives)
    {
        Dictionary<RoutineFunction, int> numbers = [];
        var derivatives = ofPlan.SelectMany(function => function.Derivatives.Values).OfType<RoutineFunction>();
        List<RoutineFunction> functions = [.. ofPlan, .. withDerivatives ? derivatives.Except(ofPlan) : []];
        List<Routine> routines = Routine.Reach(functions.Select(function => function.Routine));
        List(routines, routine =>
        {
            routineNumbers[routine] = routineNumbers.Count;
            Text(routine.Name);
            Text(routine.Place);
            List(routine.Inputs, Parameter);
            List(routine.Outputs, Parameter);
        });
        foreach (Routine routine in routines)
        {
            List(routine.Body.Variables, variable => Integer(variable.Rank));
            List(routine.Body.Steps, Step);
        }

        List(functions, function =>
        {
            numbers[function] = numbers.Count;
            Integer(routineNumbers[function.Routine]);
            List(function.Inputs, Layout);
            List(function.Outputs, Layout);
            output.Write(function.IsPure);
            output.Write(function.IsNumbered);
            output.Write(function.TangentArguments is not null);
            Integers(function.TangentArguments ?? []);
            Integers([.. function.IgnoredArguments]);
        });
        List(ofPlan, function => List(withDerivatives ? function.Derivatives.Keys.ToList() : [], key =>
            {
                Text(key);
                Integer(function.Derivatives[key] is { } derivative ? numbers[derivative] + 1 : 0);
            }));
    }

    private void Parameter(Parameter parameter)
    {
        Integer(parameter.Rank);
        output.Write(parameter.IsReal);
    }

    private void Layout(Layout layout)
    {
        Integer(layout.Offset);
        Integers(layout.Sizes);
        Integers(layout.Strides);
    }

    private void Step(Step step)
    {
        switch (step)
        {
            case AssignStep assign:
                Head(RoutineTag.Assign, assign.Target, assign.Value);
                break;
            case StoreStep store:
                Head(RoutineTag.Store, store.Target);
                List(store.Subscripts, Term);
                Term(store.Value);
                Text(store.Place);
                break;
            case CheckStep check:
                Head(RoutineTag.Check, check.Check);
                break;
            case CallStep call:
                Head(RoutineTag.Call);
                Integer(routineNumbers[call.Routine]);
                List(call.Arguments, Term);
                List(call.Results, Term);
                break;
            case ExternalStep call:
                Head(RoutineTag.External);
                External(call.Function);
                List(call.Arguments, Term);
                List(call.Written, Term);
                Term(call.Result);
                Text(call.Place);
                break;
            case IfStep branch:
                Head(RoutineTag.If, branch.Condition);
                List(branch.Then, Step);
                List(branch.Else, Step);
                break;
            case ForStep loop:
                Head(RoutineTag.For, loop.Counter, loop.First, loop.Last);
                List(loop.Body, Step);
                Text(loop.Place);
                break;
            case LoopStep loop:
                Head(RoutineTag.Loop);
                List(loop.Body, Step);
                Text(loop.Place);
                break;
            case TryStep attempt:
                Head(RoutineTag.Try);
                List(attempt.Body, Step);
                Term(attempt.IsOptional);
                List(attempt.Cleanup, Step);
                break;
            case FailStep failure:
                Head(RoutineTag.Fail, failure.Message, failure.IsWarning);
                Text(failure.Place);
                break;
            case BreakStep or ReturnStep:
                Head(step is BreakStep ? RoutineTag.Break : RoutineTag.Return);
                break;
            default:
                throw new InvalidOperationException($"Cannot write {step}.");
        }
    }

    private void Term(Term? term)
    {
        switch (term)
        {
            case Variable variable:
                Head(RoutineTag.Variable);
                Integer(variable.Slot);
                break;
            case NumberTerm number:
                Head(RoutineTag.Number);
                output.Write(number.Value);
                break;
            case TextTerm text:
                Head(RoutineTag.Text);
                Text(text.Value);
                break;
            case ArrayTerm array:
                Head(RoutineTag.Array);
                Integers(array.Value.Sizes);
                Integer(array.Value.Data.Length);
                foreach (double element in array.Value.Data)
                {
                    output.Write(element);
                }

                break;
            case OperationTerm operation:
                Head(RoutineTag.Operation);
                Integer((int)operation.Op);
                output.Write(operation.Place is not null);
                Operands(operation.Place ?? "", term);
                break;
            case ChoiceTerm:
                Head(RoutineTag.Choice, term.Operands);
                break;
            case MapTerm map:
                Head(RoutineTag.Map);
                Integer((int)map.Op);
                Operands(map.Place, term);
                break;
            case PrimitiveTerm call:
                Head(RoutineTag.Primitive);
                Text(call.Primitive.Template);
                Integer(call.Rank);
                Operands(call.Place, term);
                break;
            case AllTerm or null:
                Head(term is null ? RoutineTag.Nothing : RoutineTag.All);
                break;
            default:
                throw new InvalidOperationException($"Cannot write {term}.");
        }
    }

    private void External(ExternalFunction function)
    {
        // A derivative that was added later has its own object for the same C, which must be built with the rest.
        object identity = function.Native is { } code
            ? string.Join('\n', [code.Source, .. code.Includes, .. code.Options])
            : function;
        if (!IsNew(externalNumbers, identity))
        {
            return;
        }

        if (function.Native is { } native)
        {
            Head(RoutineTag.Native);
            Array.ForEach([native.Symbol, native.Signature, native.Source], Text);
            List(native.Includes, Text);
            List(native.Options, Text);
        }
        else if (function.Managed is { } managed)
        {
            Head(RoutineTag.Managed);
            Array.ForEach([managed.Method, managed.Signature], Text);
            List(managed.Assemblies, Text);
        }
        else if (function.Table is { } table)
        {
            Head(RoutineTag.Table);
            Integer((int)table.Kind);
            output.Write(table.IsOldestForm);
        }
        else if (function.Refusal is { } refusal)
        {
            Head(RoutineTag.Refused);
            StoredWarnings.Write(output, [refusal]);
        }
        else
        {
            Head(RoutineTag.BuiltIn);
            Integer(function.Code.Method.MetadataToken);
        }
    }

    private void Head(RoutineTag tag, params Term[] terms)
    {
        output.Write((byte)tag);
        Array.ForEach(terms, Term);
    }

    private void Operands(string place, Term term)
    {
        Text(place);
        List(term.Operands, Term);
    }

    // As UTF-16, since a string may hold half of a pair.
    private void Text(string text)
    {
        if (IsNew(textNumbers, text))
        {
            Integer(text.Length);
            output.Write(System.Runtime.InteropServices.MemoryMarshal.AsBytes(text.AsSpan()));
        }
    }

    /// <summary>Writes its number. What has a new one must follow.</summary>
    private bool IsNew<T>(Dictionary<T, int> numbers, T item)
        where T : notnull
    {
        bool isNew = numbers.TryAdd(item, numbers.Count);
        Integer(numbers[item]);
        return isNew;
    }

    private void Integer(int value) => output.Write7BitEncodedInt(value);

    private void Integers(int[] values)
    {
        Integer(values.Length);
        Array.ForEach(values, Integer);
    }

    private void List<T>(IReadOnlyList<T> items, Action<T> write)
        where T : class?
    {
        Integer(items.Count);
        foreach (T item in items)
        {
            write(item);
        }
    }
}
