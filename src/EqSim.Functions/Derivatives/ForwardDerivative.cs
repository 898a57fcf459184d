using EqSim.Functions.Code;
using EqSim.Functions.Passes;
using EqSim.Symbolic;

namespace EqSim.Functions.Derivatives;

/// <summary>
/// Differentiates a routine's steps in forward mode: each variable that varies gets a tangent, which is updated beside
/// it.
/// </summary>
internal sealed class ForwardDerivative
{
    private readonly RoutineBuilder code = new();
    private readonly Dictionary<Variable, Variable> tangents = [];
    private readonly List<(Variable Output, Variable Tangent)> constantOutputs = [];
    private readonly Routine routine;
    private readonly bool[] varies;
    private readonly Direction direction;
    private readonly RoutineBody body;
    private readonly Activity activity;
    private readonly Renaming values;

    /// <summary>Set while the loop whose own steps are being differentiated is one that runs on past its end.</summary>
    private (LoopShape Shape, Term HasEnded)? overrunning;

    public ForwardDerivative(Routine routine, bool[] varies, Direction direction)
    {
        this.routine = routine;
        this.varies = varies;
        this.direction = direction;

        // A derivative has the marks of its original, for whichever inputs vary.
        bool[] mayVary = [.. routine.Inputs.Select(input => input.IsReal)];
        body = routine.Original is null
            ? Iterations.Prepare(TailCalls.AsLoop(routine), mayVary, RealOutputs, direction.IsRequired)
            : routine.Body;
        activity = new Activity(body, varies);
        values = new Renaming(code);
    }

    private Variable[] RealOutputs =>
        [
            .. routine
                .Body.Variables.Skip(varies.Length)
                .Take(routine.Outputs.Count)
                .Where((_, index) => routine.Outputs[index].IsReal),
        ];

    public RoutineBody Build(Parameter[] inputs, Parameter[] outputs)
    {
        IReadOnlyList<Variable> originals = body.Variables;
        var parameters = new Queue<Variable>(code.Declare([.. inputs, .. outputs]));
        foreach (Variable input in originals.Take(varies.Length))
        {
            values[input] = parameters.Dequeue();
        }

        foreach (Variable input in originals.Take(varies.Length).Where((_, index) => varies[index]))
        {
            tangents[input] = parameters.Dequeue();
        }

        foreach (Variable output in RealOutputs)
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

        code.AddRange(Block(body.Steps));
        FinishConstantOutputs();

        // Nothing tells how an external object changes with the arguments of its constructor.
        if (
            routine
                .AllSteps.OfType<CallStep>()
                .Any(call => call.Routine.Function?.Destructor is not null && call.Arguments.Any(activity.Varies))
        )
        {
            code.Add(
                new UnknownStep([
                    .. constantOutputs.Select(output => output.Tangent),
                    .. RealOutputs.Select(TangentOf).OfType<Variable>(),
                ])
            );
        }

        return code.Finish();
    }

    private Variable ValueOf(Variable original) => values[original];

    private Variable? TangentOf(Variable? original)
    {
        if (original is null || !activity.Varies(original))
        {
            return null;
        }

        if (!tangents.TryGetValue(original, out Variable? tangent))
        {
            tangent = code.Declare(RoutineDerivatives.TangentName(original.Name), original.Rank);
            tangents[original] = tangent;
        }

        return tangent;
    }

    private void FinishConstantOutputs()
    {
        foreach ((Variable output, Variable tangent) in constantOutputs)
        {
            code.Assign(tangent, RoutineBuilder.ZerosLike(ValueOf(output)));
        }
    }

    private Step[] Block(Step[] steps) =>
        code.Block(() =>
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
                code.Assign(
                    tangent,
                    assign.Value is Variable ? value.TangentOrZeros : RoutineBuilder.Unshared(value.TangentOrZeros)
                );
                code.Assign(ValueOf(assign.Target), value.Value);
                break;
            case AssignStep or FailStep or BreakStep:
                code.Add(values.Of(step));
                break;
            case StoreStep store:
                Store(store);
                break;
            case CallStep call:
                Call(call);
                break;
            case ExternalStep call:
                code.Add(values.Of(call));
                GiveUpOn(call.Writes);
                break;
            case IfStep branch when overrunning?.Shape.StopsIfTrue(branch) is { } stopsIfTrue:
                StopOrUpdate(branch, stopsIfTrue, overrunning.Value.HasEnded);
                break;
            case IfStep branch:
                code.Add(new IfStep(values.Of(branch.Condition), Block(branch.Then), Block(branch.Else)));
                break;
            case ForStep or LoopStep:
                Loop(step);
                break;
            case TryStep attempt:
                code.Add(
                    new TryStep(
                        Block(attempt.Body),
                        values.Of(attempt.IsOptional),
                        Step.Rewrite(attempt.Cleanup, values.Of)
                    )
                );
                break;
            case UnknownStep unknown:
                code.Add(values.Of(unknown));
                GiveUpOn(unknown.Targets);
                break;
            case ReturnStep:
                FinishConstantOutputs();
                code.Add(step);
                break;
        }
    }

    private void Loop(Step loop)
    {
        var shape = new LoopShape(loop, activity);
        bool iterates = !loop.IsPrepared && shape.MayConverge();
        List<Variable> lasting = iterates ? LastingOf(loop) : [];
        List<Variable> results = iterates
            ? [.. lasting.Intersect(shape.UsedLater(body, RealOutputs)).Where(activity.Varies)]
            : [];
        Overrun? overrun = results.Count > 0 && direction.IsRequired ? OverrunFor(shape, results, lasting) : null;
        var outer = overrunning;
        overrunning = overrun is null ? null : (shape, overrun.HasEnded);

        // Its shape is plainer here than among the tangents, so the next derivative is told what has been found.
        bool isExact = loop.IsPrepared || (!iterates && shape.Changed.Any(activity.Varies));
        Step derived = LoopShape.WithBody(values.Of(loop), Block(shape.Body)) with { IsPrepared = isExact };
        overrunning = outer;
        if (overrun is null)
        {
            code.Add(derived);
            GiveUpOn(results);
        }
        else
        {
            overrun.Add(derived);
        }
    }

    private Overrun OverrunFor(LoopShape shape, List<Variable> results, List<Variable> lasting) =>
        new(
            code,
            [.. results.Select(result => (ValueOf(result), TangentOf(result)!))],
            lasting.SelectMany(variable => new[] { ValueOf(variable), TangentOf(variable) }).OfType<Variable>(),
            solvesEquation: shape
                .Flow.Behind(shape.Changed)
                .Any(source => activity.Varies(source) && !shape.Changed.Contains(source))
        );

    /// <summary>What a loop changes, apart from arrays that exist only within a round.</summary>
    private List<Variable> LastingOf(Step loop)
    {
        ILookup<Variable, Variable> writes = Step.Flatten(body.Steps)
            .SelectMany(step => step.Writes)
            .ToLookup(variable => variable);
        return
        [
            .. Step.Flatten([loop])
                .SelectMany(step => step.Writes)
                .GroupBy(variable => variable)
                .Where(inside => inside.Key.Rank == 0 || inside.Count() < writes[inside.Key].Count())
                .Select(inside => inside.Key),
        ];
    }

    /// <summary>Past the loop's end, the update is made even where the loop as written would skip it.</summary>
    private void StopOrUpdate(IfStep branch, bool stopsIfTrue, Term hasEnded)
    {
        Term condition = values.Of(branch.Condition);
        Variable stops = code.Counter(0);
        code.Assign(stops, stopsIfTrue ? condition : RoutineBuilder.Apply(Op.Not, null, condition));
        code.Add(new IfStep(stops, Block(stopsIfTrue ? branch.Then : branch.Else), []));
        Term updates = RoutineBuilder.Apply(Op.Or, null, hasEnded, RoutineBuilder.Apply(Op.Not, null, stops));
        code.Add(new IfStep(updates, Block(stopsIfTrue ? branch.Else : branch.Then), []));
    }

    private void GiveUpOn(IEnumerable<Variable> originals) =>
        code.Add(new UnknownStep([.. originals.Select(TangentOf).OfType<Variable>()]));

    private void Store(StoreStep store)
    {
        Term[] subscripts = Array.ConvertAll(values.Of(store.Subscripts), code.Share);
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
            IEnumerable<Term> given = arguments
                .Where(argument => argument.Tangent is not null)
                .Select(
                    (argument, index) =>
                        derivative.IgnoresInput(plain.Length + index)
                            ? RoutineBuilder.ZerosLike(argument.Value)
                            : argument.Tangent!
                );
            code.Add(
                new CallStep(
                    derivative,
                    [.. plain, .. given],
                    [.. call.Results.Where((_, index) => call.Routine.Outputs[index].IsReal).Select(TangentOf)]
                )
            );
        }

        code.Add(call with { Arguments = plain, Results = values.Targets(call.Results) });
    }

    private Dual Derive(Term term)
    {
        if (term is Variable variable)
        {
            return new Dual(ValueOf(variable), TangentOf(variable));
        }

        if (!activity.Varies(term))
        {
            return new Dual(code.Share(values.Of(term)), null);
        }

        if (term is ChoiceTerm)
        {
            Variable value = code.Declare("", term.Rank);
            Variable tangent = code.Declare("", term.Rank);
            Step[] Branch(Term taken) =>
                code.Block(() =>
                {
                    Dual result = Derive(taken);
                    code.Assign(value, result.Value);
                    code.Assign(tangent, result.TangentOrZeros);
                });
            code.Add(new IfStep(values.Of(term.Operands[0]), Branch(term.Operands[1]), Branch(term.Operands[2])));
            return new Dual(value, tangent);
        }

        Dual[] operands = Array.ConvertAll(term.Operands, Derive);
        Variable y = code.Capture(Renaming.Rebuild(term, Array.ConvertAll(operands, operand => operand.Value)));
        return new Dual(
            y,
            code.Share(
                term is PrimitiveTerm call
                    ? TermTangents.OfPrimitive(call, operands)
                    : TermTangents.OfOperation(term is MapTerm map ? map.Op : ((OperationTerm)term).Op, y, operands)
            )
        );
    }
}
