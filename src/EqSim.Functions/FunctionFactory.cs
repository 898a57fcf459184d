using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Functions.Lowering;
using EqSim.Functions.Tree;

namespace EqSim.Functions;

/// <summary>Makes typed functions runnable. None of them may take a function as an input.</summary>
public static class FunctionFactory
{
    /// <summary>The function for arguments and results of these shapes.</summary>
    /// <exception cref="EqSimException">It, or one that it calls, is malformed or not supported.</exception>
    public static ScalarFunction Create(
        TypedFunction function,
        IReadOnlyList<ValueShape> inputs,
        IReadOnlyList<ValueShape> outputs
    ) => new RoutineFunction(Runnable(function), Layout.Of(inputs), Layout.Of(outputs));

    /// <summary>
    /// The same for a call that defines a constant, and so is made once unless the function is declared impure.
    /// </summary>
    public static ScalarFunction CreateForConstant(
        TypedFunction function,
        IReadOnlyList<ValueShape> inputs,
        IReadOnlyList<ValueShape> outputs
    ) => new RoutineFunction(Runnable(function), Layout.Of(inputs), Layout.Of(outputs), isForConstant: true);

    /// <summary>Of a function with all that it calls.</summary>
    public static Purity PurityOf(TypedFunction function) => Effects.Of(FunctionLowering.RoutineOf(function)).Purity;

    /// <summary>
    /// Whether it may run during translation. An external object never may, since its handle would not outlast that.
    /// </summary>
    /// <param name="allowBuiltinExternals">
    /// Also admits impure functions, and the external ones that EqSim implements itself.
    /// </param>
    public static bool CanEvaluate(TypedFunction function, bool allowBuiltinExternals)
    {
        if (
            function
                .Inputs.Concat(function.Outputs)
                .Any(local => local.Type.Element is FunctionType or ExternalObjectType)
        )
        {
            return false;
        }

        var effects = Effects.Of(FunctionLowering.RoutineOf(function));
        return allowBuiltinExternals
            ? effects.Externals.All(external => external.IsBuiltIn)
            : effects.Purity == Purity.Pure && effects.Externals.Count == 0;
    }

    /// <summary>Calls a function during translation, when the sizes of its results are not yet known.</summary>
    /// <exception cref="EqSimException">
    /// An assertion failed, an argument was out of range, or the call does not end.
    /// </exception>
    public static IReadOnlyList<SpreadValue> Evaluate(
        FunctionContext context,
        TypedFunction function,
        IReadOnlyList<SpreadValue> arguments
    )
    {
        double[] scalars = [.. arguments.SelectMany(argument => argument.Scalars)];
        Value[] inputs = Array.ConvertAll(Layout.Of(arguments.Select(argument => argument.Shape)), layout =>
            layout.Read(scalars)
        );
        Value[] leaves = Interpreter.Of(context).Run(Runnable(function), inputs).ToArray();
        List<SpreadValue> results = [];
        int taken = 0;
        foreach (Local output in function.Outputs)
        {
            int first = taken;
            ValueShape shape = ShapeOf(output.Type, 0, leaves, ref taken);
            double[] spread = new double[shape.ScalarCount];
            foreach (Layout layout in Layout.Of([shape]))
            {
                layout.Write(Place.Of(function.Span), leaves[first++], spread);
            }

            results.Add(new SpreadValue(shape, spread));
        }

        return results;
    }

    private static Routine Runnable(TypedFunction function)
    {
        Routine routine = FunctionLowering.RoutineOf(function);
        return
            Effects.Of(routine).Externals.Select(external => external.Refusal).OfType<Diagnostic>().FirstOrDefault()
                is { } refusal
            ? throw new EqSimException(refusal)
            : routine;
    }

    private static ValueShape ShapeOf(DataType type, int outerRank, Value[] leaves, ref int next)
    {
        int[] sizes =
            Leaves.Count(type) == 0 ? new int[type.Rank] : leaves[next].Sizes.AsSpan(outerRank, type.Rank).ToArray();
        if (type.Element is not RecordType record)
        {
            next++;
            return new ValueShape(sizes);
        }

        List<ValueShape> fields = [];
        foreach (Field field in record.Fields)
        {
            fields.Add(ShapeOf(field.Type, outerRank + type.Rank, leaves, ref next));
        }

        return new ValueShape(sizes, fields);
    }
}
