using EqSim.Equations.Code;

namespace EqSim.Equations.Derivatives;

/// <summary>Differentiates a routine's steps in forward mode: each variable that varies gets a tangent, which is updated beside it.</summary>
internal sealed class ForwardDerivative(Routine routine, bool[] varies, Direction direction)
{
    private readonly RoutineBuilder code = new();
    private readonly Activity activity = new(routine, varies);
    private readonly Dictionary<Variable, Variable> values = [];
    private readonly Dictionary<Variable, Variable> tangents = [];
    private readonly List<(Variable Output, Variable Tangent)> constantOutputs = [];

    public RoutineBody Build(Parameter[] inputs, Parameter[] outputs)
    {
        IReadOnlyList<Variable> originals = routine.Body.Variables;
        var parameters = new Queue<Variable>(code.Declare([.. inputs, .. outputs]));
        foreach (Variable input in originals.Take(varies.Length))
        {
            values[input] = parameters.Dequeue();
        }

        foreach (Variable input in originals.Take(varies.Length).Where((_, index) => varies[index]))
        {
            tangents[input] = parameters.Dequeue();
        }

        foreach (Variable output in originals.Skip(varies.Length).Take(routine.Outputs.Count).Where((_, index) => routine.Outputs[index].IsReal))
        {
            if (activity.Varies(output))
            {
                tangents[output] = parameters.Dequeue();
            }
            else
            {
                constantOutputs.Add((output, parameters.Dequeue()));
            }
        }

        code.AddRange(Block(routine.Body.Steps));
        FinishConstantOutputs();
        return code.Finish();
    }

    private Variable ValueOf(Variable original) =>
        values.TryGetValue(original, out Variable? known) ? known : values[original] = code.Declare(original.Name, original.Rank);

    private Variable? TangentOf(Variable? original) =>
        original is null || !activity.Varies(original) ? null
        : tangents.TryGetValue(original, out Variable? known) ? known
        : tangents[original] = code.Declare(RoutineDerivatives.TangentName(original.Name), original.Rank);

    private Variable?[] ValuesOf(Variable?[] originals) => Array.ConvertAll(originals, original => original is null ? null : ValueOf(original));

    private void FinishConstantOutputs()
    {
        foreach ((Variable output, Variable tangent) in constantOutputs)
        {
            code.Assign(tangent, RoutineBuilder.ZerosLike(ValueOf(output)));
        }
    }

    private Step[] Block(Step[] steps) => code.Block(() =>
    {
        foreach (Step step in steps)
        {
            code.Span = step.Span;
            Add(step);
        }
    });

    private void Add(Step step)
    {
        switch (step)
        {
            case AssignStep assign when TangentOf(assign.Target) is { } tangent:
                Dual value = Derive(assign.Value);
                code.Assign(tangent, assign.Value is Variable ? value.TangentOrZeros : RoutineBuilder.Unshared(value.TangentOrZeros));
                code.Assign(ValueOf(assign.Target), value.Value);
                break;
            case AssignStep assign:
                code.Assign(ValueOf(assign.Target), Rename(assign.Value));
                break;
            case StoreStep store:
                Store(store);
                break;
            case CallStep call:
                Call(call);
                break;
            case ExternalStep call:
                code.Add(call with { Arguments = Rename(call.Arguments), Written = ValuesOf(call.Written), Result = ValuesOf([call.Result])[0] });
                GiveUpOn(call.Writes);
                break;
            case IfStep branch:
                code.Add(new IfStep(Rename(branch.Condition), Block(branch.Then), Block(branch.Else)));
                break;
            case ForStep loop:
                code.Add(new ForStep(ValueOf(loop.Counter), Rename(loop.First), Rename(loop.Last), Block(loop.Body), loop.Place));
                break;
            case LoopStep loop:
                code.Add(new LoopStep(Block(loop.Body), loop.Place));
                GiveUpOn(activity.Iterates(loop) ? Step.Flatten(loop.Body).SelectMany(inner => inner.Writes) : []);
                break;
            case FailStep failure:
                code.Add(failure with { Message = Rename(failure.Message), IsWarning = Rename(failure.IsWarning) });
                break;
            case UnknownStep unknown:
                code.Add(new UnknownStep(Array.ConvertAll(unknown.Targets, ValueOf)));
                GiveUpOn(unknown.Targets);
                break;
            case ReturnStep:
                FinishConstantOutputs();
                code.Add(step);
                break;
            case BreakStep:
                code.Add(step);
                break;
        }
    }

    private void GiveUpOn(IEnumerable<Variable> originals) => code.Add(new UnknownStep([.. originals.Select(TangentOf).OfType<Variable>()]));

    private void Store(StoreStep store)
    {
        Term[] subscripts = Array.ConvertAll(Rename(store.Subscripts), code.Share);
        Dual value = Derive(store.Value);
        if (TangentOf(store.Target) is { } tangent)
        {
            code.Add(new StoreStep(tangent, subscripts, value.TangentOrZeros, store.Place));
        }

        code.Add(new StoreStep(ValueOf(store.Target), subscripts, value.Value, store.Place));
    }

    private void Call(CallStep call)
    {
        Dual[] arguments = Array.ConvertAll(call.Arguments, Derive);
        Term[] plain = Array.ConvertAll(arguments, argument => argument.Value);
        if (arguments.Any(argument => argument.Tangent is not null))
        {
            bool[] varying = Array.ConvertAll(arguments, argument => argument.Tangent is not null);
            Routine derivative = RoutineDerivatives.Of(call.Routine, varying, direction, call.Origin);
            IEnumerable<Term> given = arguments.Where(argument => argument.Tangent is not null)
                .Select((argument, index) => derivative.IgnoresInput(plain.Length + index) ? RoutineBuilder.ZerosLike(argument.Value) : argument.Tangent!);
            code.Add(new CallStep(
                derivative,
                [.. plain, .. given],
                [.. call.Results.Where((_, index) => call.Routine.Outputs[index].IsReal).Select(TangentOf)]));
        }

        code.Add(call with { Arguments = plain, Results = ValuesOf(call.Results) });
    }

    private Dual Derive(Term term)
    {
        if (term is Variable variable)
        {
            return new Dual(ValueOf(variable), TangentOf(variable));
        }

        if (!activity.Varies(term))
        {
            return new Dual(code.Share(Rename(term)), null);
        }

        if (term is ChoiceTerm)
        {
            (Variable value, Variable tangent) = (code.Declare("", term.Rank), code.Declare("", term.Rank));
            Step[] Branch(Term taken) => code.Block(() =>
            {
                Dual result = Derive(taken);
                code.Assign(value, result.Value);
                code.Assign(tangent, result.TangentOrZeros);
            });
            code.Add(new IfStep(Rename(term.Operands[0]), Branch(term.Operands[1]), Branch(term.Operands[2])));
            return new Dual(value, tangent);
        }

        Dual[] operands = Array.ConvertAll(term.Operands, Derive);
        Variable y = code.Capture(Rebuild(term, Array.ConvertAll(operands, operand => operand.Value)));
        return new Dual(y, code.Share(term is PrimitiveTerm call
            ? TangentRules.OfPrimitive(call, operands)
            : TangentRules.OfOperation(term is MapTerm map ? map.Op : ((OperationTerm)term).Op, y, operands)));
    }

    private Term[] Rename(Term[] terms) => Array.ConvertAll(terms, Rename);

    private Term Rename(Term term) => term is Variable variable ? ValueOf(variable) : Rebuild(term, Rename(term.Operands));

    private static Term Rebuild(Term term, Term[] operands) => term switch
    {
        OperationTerm operation => new OperationTerm(operation.Op, operation.Place, operands),
        MapTerm map => new MapTerm(map.Op, map.Place, operands),
        PrimitiveTerm call => new PrimitiveTerm(call.Primitive, call.Rank, call.Place, operands),
        ChoiceTerm => new ChoiceTerm(operands[0], operands[1], operands[2]),
        _ => term,
    };
}
