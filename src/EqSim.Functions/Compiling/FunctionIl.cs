using System.Reflection.Emit;
using EqSim.Execution;
using EqSim.Functions.Code;

namespace EqSim.Functions.Compiling;

/// <summary>Compiles the method by which a function is called with its arguments spread out into scalars.</summary>
internal static class FunctionIl
{
    private const int Inputs = 2;
    private const int Outputs = 3;

    public static FunctionCode Compile(RoutineFunction function)
    {
        if (!RoutineCode.CanCompile(function.Routine))
        {
            return function.Invoke;
        }

        var method = new MethodWriter(
            function.Name,
            typeof(void),
            typeof(FunctionContext),
            typeof(ReadOnlySpan<double>),
            typeof(Span<double>)
        );
        method.Argument(1);
        LocalBuilder context = method.Keep(typeof(FunctionContext));
        LocalBuilder scope = StepIl.BeginReuse(method);
        LocalBuilder[] results =
        [
            .. function.Outputs.Select(output => method.Local(MethodWriter.TypeOf(output.Sizes.Length))),
        ];
        new StepIl(method, context, isCounted: false).WriteCall(
            function.Routine,
            input => Read(method, context, function.Inputs[input]),
            results
        );
        for (int index = 0; index < results.Length; index++)
        {
            Write(method, function.Outputs[index], results[index], function.Routine.Place);
        }

        StepIl.EndReuse(method, scope);
        return method.Compile<FunctionCode>();
    }

    private static void Read(MethodWriter method, LocalBuilder context, Layout input)
    {
        method.Argument(Inputs);
        if (input.Sizes.Length == 0)
        {
            method.Integer(input.Offset);
            method.Call(Members.Helper(nameof(RoutineHelpers.ReadNumber)));
            return;
        }

        method.Constant(input);
        method.Load(context);
        method.Call(Members.Helper(nameof(RoutineHelpers.ReadArray)));
    }

    private static void Write(MethodWriter method, Layout output, LocalBuilder result, string place)
    {
        method.Argument(Outputs);
        if (output.Sizes.Length == 0)
        {
            method.Integer(output.Offset);
            method.Load(result);
            method.Call(Members.Helper(nameof(RoutineHelpers.WriteNumber)));
            return;
        }

        method.Constant(output);
        method.Load(result);
        method.Text(place);
        method.Call(Members.Helper(nameof(RoutineHelpers.WriteArray)));
    }
}
