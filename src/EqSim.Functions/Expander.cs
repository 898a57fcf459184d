using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Functions;

/// <summary>
/// Runs a routine on expressions instead of numbers. Each scalar is the number of an expression in a list, which lets
/// the value library select and arrange them as it does numbers. It gives up on assertions, externals, and loops or
/// sizes that are not constant.
/// </summary>
/// <param name="isProbe">Whether only the values matter: assertions are passed over, and every call is entered.</param>
internal sealed class Expander(ExprPool pool, bool isProbe = false)
{
    private const int MostSteps = 2000;
    private const int MostStepsOfProbe = 20_000;
    private const int DeepestCall = 16;
    private const int MostProbes = 2000;

    // Number 0 stands for zero, so that an array of zeros is one here too.
    private readonly List<Expr> expressions = [pool.Zero];
    private readonly FunctionContext context = new(pool.Strings);
    private int steps;
    private int depth;
    private int unknownCount;

    public static bool[]? VanishingOutputs(RoutineFunction function, IReadOnlyList<double> arguments)
    {
        var scratch = new ExprPool();
        var probe = new Expander(scratch, isProbe: true);
        Expr[]? outputs = probe.TryExpand(
            function,
            [.. arguments.Select(argument => double.IsNaN(argument) ? probe.Unknown() : scratch.Constant(argument))]
        );
        return outputs is null ? null : Array.ConvertAll(outputs, output => output.IsZero);
    }

    /// <summary>Null if it cannot be done.</summary>
    public Expr[]? TryExpand(RoutineFunction function, IReadOnlyList<Expr> arguments)
    {
        try
        {
            double[] inputs = [.. arguments.Select(Keep)];
            Value[] results = Run(function.Routine, [.. function.Inputs.Select(input => input.Read(inputs))]);
            double[] outputs = new double[function.OutputCount];
            for (int index = 0; index < results.Length; index++)
            {
                function.Outputs[index].Write("", results[index], outputs);
            }

            return Array.ConvertAll(outputs, Get);
        }
        catch (Exception error) when (error is NotSupportedException or EqSimException { Kind: FailureKind.RunFailed })
        {
            // An error is the call's to raise, if it is ever made.
            return null;
        }
    }

    private static void Require(bool condition)
    {
        if (!condition)
        {
            throw new NotSupportedException();
        }
    }

    private static double[] Elements(Value value) => value.Array?.Data ?? [value.Number];

    private static Value Like(Value model, double[] elements) =>
        model.Array is null ? elements[0] : new Tensor(model.Sizes, elements);

    private static Value Each(Value value, Converter<double, double> convert) =>
        Like(value, Array.ConvertAll(Elements(value), convert));

    private static Value Unit(Value model, int position) =>
        Like(model, [.. Elements(model).Select((_, index) => index == position ? 1.0 : 0)]);

    private void CountStep() => Require(++steps <= (isProbe ? MostStepsOfProbe : MostSteps));

    private Expr Unknown() => pool.Variable(unknownCount++);

    private double Keep(Expr expression)
    {
        expressions.Add(expression);
        return expressions.Count - 1;
    }

    private Expr Get(double number) => expressions[(int)number];

    private Value Constants(Value numbers) => Each(numbers, number => Keep(pool.Constant(number)));

    private Value Numbers(Value value) =>
        value.IsAll
            ? value
            : Each(value, number => Get(number).IsConstant ? Get(number).Value : throw new NotSupportedException());

    private Value[] Run(Routine routine, Value[] inputs)
    {
        Require(++depth <= DeepestCall);
        var frame = new Value[routine.Body.Variables.Count];
        inputs.CopyTo(frame, 0);
        Execute(routine.Body.Steps, frame);
        depth--;
        return frame.AsSpan(inputs.Length, routine.Outputs.Count).ToArray();
    }

    private void Execute(Step[] block, Value[] frame)
    {
        foreach (Step step in block)
        {
            CountStep();
            switch (step)
            {
                case AssignStep assign:
                    frame[assign.Target.Slot] = Evaluate(assign.Value, frame);
                    break;
                case StoreStep store:
                    Store(store, frame);
                    break;
                case CheckStep or FailStep when isProbe:
                    break;
                case CheckStep check:
                    Evaluate(check.Check, frame);
                    break;
                case CallStep call:
                    Call(call, frame);
                    break;
                case IfStep branch:
                    Branch(branch, frame);
                    break;
                case ForStep loop:
                    double last = Numbers(Evaluate(loop.Last, frame)).Number;
                    for (double counter = Numbers(Evaluate(loop.First, frame)).Number; counter <= last; counter++)
                    {
                        CountStep();
                        frame[loop.Counter.Slot] = Constants(counter);
                        Execute(loop.Body, frame);
                    }

                    break;
                default:
                    throw new NotSupportedException();
            }
        }
    }

    // Writes to a copy, so that the frames of two branches can share their arrays.
    private void Store(StoreStep store, Value[] frame)
    {
        Value[] subscripts = Array.ConvertAll(store.Subscripts, subscript => Numbers(Evaluate(subscript, frame)));
        Value value = Evaluate(store.Value, frame);
        Tensor target = frame[store.Target.Slot].Array!.Copy();
        if (value.Array is null)
        {
            target.At(store.Place, subscripts) = value.Number;
        }
        else
        {
            target.SetSlice(store.Place, value.Array, subscripts);
        }

        frame[store.Target.Slot] = target;
    }

    private void Branch(IfStep branch, Value[] frame)
    {
        Expr condition = Get(Evaluate(branch.Condition, frame).Number);
        if (condition.IsConstant)
        {
            Execute(condition.IsZero ? branch.Else : branch.Then, frame);
            return;
        }

        Value[] taken = [.. frame];
        Execute(branch.Then, taken);
        Execute(branch.Else, frame);
        for (int slot = 0; slot < frame.Length; slot++)
        {
            // An array that one branch leaves unassigned is an intermediate result of the other.
            bool isOneSided = (taken[slot].Array is null) != (frame[slot].Array is null);
            frame[slot] = isOneSided
                ? taken[slot].Array ?? frame[slot].Array!
                : Merge(condition, taken[slot], frame[slot]);
        }
    }

    private Value Merge(Expr condition, Value then, Value otherwise) =>
        Pairwise(then, otherwise, (first, second) => pool.If(condition, first, second));

    private Value Pairwise(Value left, Value right, Func<Expr, Expr, Expr> combine)
    {
        Value model = left.Array is null && right.Array is null ? left : Arrays.ShapedLike("", left, right);
        return Like(
            model,
            [
                .. Elements(model)
                    .Select((_, index) => Keep(combine(Get(left.ElementAt(index)), Get(right.ElementAt(index))))),
            ]
        );
    }

    private void Call(CallStep call, Value[] frame)
    {
        Value[] arguments = Array.ConvertAll(call.Arguments, argument => Evaluate(argument, frame));
        bool staysCall =
            !call.Routine.IsInlinedLate && call.Origin is null && call.Routine.Outputs.All(output => output.Rank == 0);
        Value[] results =
            isProbe ? Probe(call.Routine, arguments)
            : staysCall ? CallNode(call.Routine, arguments)
            : Run(call.Routine, arguments);
        for (int index = 0; index < results.Length; index++)
        {
            if (call.Results[index] is { } target)
            {
                frame[target.Slot] = results[index];
            }
        }
    }

    private Value[] Probe(Routine routine, Value[] arguments)
    {
        int depthOfCaller = depth;
        try
        {
            return Run(routine, arguments);
        }
        catch (NotSupportedException) when (routine.Outputs.All(output => output.Rank == 0))
        {
            depth = depthOfCaller;
            return [.. routine.Outputs.Select(_ => Keep(Unknown()))];
        }
    }

    private Value[] CallNode(Routine routine, Value[] arguments)
    {
        // A call without results is there for its assertions, and no expression would keep it.
        Require(routine.Outputs.Count > 0);
        ValueShape[] shapes = Array.ConvertAll(arguments, argument => new ValueShape(argument.Sizes));
        string key = string.Concat<ValueShape>(shapes);
        if (!routine.Callables.TryGetValue(key, out RoutineFunction? function))
        {
            function = new RoutineFunction(
                routine,
                Layout.Of(shapes),
                Layout.Of(routine.Outputs.Select(_ => ValueShape.Scalar))
            );
            routine.Callables[key] = function;
        }

        Expr node = function.Call(pool, [.. arguments.SelectMany(Elements).Select(Get)], pool.Zero);
        return [.. routine.Outputs.Select((_, index) => Keep(pool.Output(node, index)))];
    }

    private Value Evaluate(Term term, Value[] frame)
    {
        if (term is ChoiceTerm { Operands: [var test, var then, var otherwise] })
        {
            Expr condition = Get(Evaluate(test, frame).Number);
            return condition.IsConstant
                ? Evaluate(condition.IsZero ? otherwise : then, frame)
                : Merge(condition, Evaluate(then, frame), Evaluate(otherwise, frame));
        }

        Value[] operands = Array.ConvertAll(term.Operands, operand => Evaluate(operand, frame));
        return term switch
        {
            Variable variable => frame[variable.Slot],
            NumberTerm number => Constants(number.Value),
            ArrayTerm array => Constants(array.Value),
            TextTerm text => Keep(pool.Text(text.Value)),
            OperationTerm operation => Apply(operation.Op, operands),
            MapTerm map => Apply(map.Op, operands),
            PrimitiveTerm call => Apply(call, operands),
            _ => Value.All,
        };
    }

    private Value Apply(Op op, Value[] operands) =>
        operands is [var only]
            ? Each(only, number => Keep(pool.Apply(op, Get(number))))
            : Pairwise(operands[0], operands[1], (left, right) => pool.Apply(op, left, right));

    private Value Apply(PrimitiveTerm call, Value[] operands)
    {
        Primitive primitive = call.Primitive;
        Value RunOn(params Value[] values) => primitive.Run(context, call.Place, values);

        if (primitive == Primitive.Chain)
        {
            Expr slope = Get(operands[0].Number);
            Expr change = Get(operands[1].Number);
            return Keep(pool.If(pool.Apply(Op.Equal, change, pool.Zero), pool.Zero, slope * change));
        }

        if (primitive.Linearity == Linearity.Product)
        {
            return Combine(
                RunOn(Unit(operands[0], -1), Unit(operands[1], -1)),
                Elements(operands[0])
                    .SelectMany(
                        (left, i) =>
                            Elements(operands[1])
                                .Select(
                                    (right, j) =>
                                        (RunOn(Unit(operands[0], i), Unit(operands[1], j)), Get(left) * Get(right))
                                )
                    )
            );
        }

        if (primitive == Primitive.Sum || primitive == Primitive.Skew)
        {
            return Combine(
                RunOn(Unit(operands[0], -1)),
                Elements(operands[0]).Select((number, i) => (RunOn(Unit(operands[0], i)), Get(number)))
            );
        }

        Value[] Passing(Func<int, bool> isPassed) =>
            [.. operands.Select((operand, index) => isPassed(index) ? operand : Numbers(operand))];

        return primitive.Linearity switch
        {
            Linearity.First => RunOn(Passing(index => index == 0)),
            Linearity.AllButFirst => RunOn(Passing(index => index > 0)),
            Linearity.All => RunOn(operands),
            _ when primitive == Primitive.Size
                    || primitive == Primitive.RequireSize
                    || primitive == Primitive.ZerosLike => Constants(RunOn(Passing(index => index == 0))),
            _ => Constants(RunOn(Passing(_ => false))),
        };
    }

    /// <summary>A linear operation, from what it makes of unit vectors.</summary>
    private Value Combine(Value zeros, IEnumerable<(Value Weights, Expr Factor)> terms)
    {
        Expr[] sums = Array.ConvertAll(Elements(zeros), _ => pool.Zero);
        int probes = 0;
        foreach ((Value weights, Expr factor) in terms)
        {
            Require(++probes <= MostProbes);
            for (int index = 0; index < sums.Length; index++)
            {
                sums[index] += weights.ElementAt(index) * factor;
            }
        }

        return Like(zeros, Array.ConvertAll(sums, Keep));
    }
}
