using System.Reflection;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.Functions.Compiling;

/// <summary>The methods that the IL of routines calls.</summary>
internal static class Members
{
    private static readonly MethodInfo[] Library =
    [
        .. typeof(Tensor).GetMethods(),
        .. typeof(Arrays).GetMethods(),
        .. typeof(Matrices).GetMethods(),
        .. typeof(Scalars).GetMethods(),
        .. typeof(Checks).GetMethods(),
        .. typeof(Texts).GetMethods(),
        .. typeof(ProbeTrace).GetMethods(),
    ];

    private static readonly MethodInfo ValueOfNumber = typeof(Value).GetMethod("op_Implicit", [typeof(double)])!;
    private static readonly MethodInfo ValueOfArray = typeof(Value).GetMethod("op_Implicit", [typeof(Tensor)])!;

    public static ConstructorInfo NewCallDepth => typeof(CallDepth).GetConstructors()[0];

    public static MethodInfo EndCallDepth => typeof(CallDepth).GetMethod(nameof(CallDepth.Dispose))!;

    public static MethodInfo Fail => typeof(Checks).GetMethod(nameof(Checks.Fail))!;

    public static MethodInfo Round => typeof(Checks).GetMethod(nameof(Checks.Round))!;

    public static MethodInfo IsOutOfRange => typeof(Checks).GetMethod(nameof(Checks.IsOutOfRange))!;

    public static MethodInfo SetSlice => typeof(Tensor).GetMethod(nameof(Tensor.SetSlice))!;

    public static MethodInfo NumberOfValue => typeof(Value).GetProperty(nameof(Value.Number))!.GetMethod!;

    public static MethodInfo ArrayOfValue => typeof(Value).GetProperty(nameof(Value.Array))!.GetMethod!;

    public static MethodInfo MapOne =>
        typeof(Arrays).GetMethod(nameof(Arrays.Map), [typeof(string), typeof(Op), typeof(Tensor)])!;

    public static MethodInfo MapTwo =>
        typeof(Arrays).GetMethod(nameof(Arrays.Map), [typeof(string), typeof(Op), typeof(Value), typeof(Value)])!;

    public static MethodInfo Count => Helper(nameof(RoutineHelpers.Count));

    public static MethodInfo Intern => Helper(nameof(RoutineHelpers.Intern));

    public static MethodInfo CallExternal => Helper(nameof(RoutineHelpers.CallExternal));

    public static MethodInfo SpanOf => Helper(nameof(RoutineHelpers.SpanOf));

    public static MethodInfo ReadOnlySpanOf => Helper(nameof(RoutineHelpers.ReadOnlySpanOf));

    public static MethodInfo Helper(string name) => typeof(RoutineHelpers).GetMethod(name)!;

    public static MethodInfo ValueOf(int rank) => rank == 0 ? ValueOfNumber : ValueOfArray;

    /// <summary>The method that a primitive's C# calls.</summary>
    public static MethodInfo Of(Primitive primitive)
    {
        string template = primitive.Template;
        string[] path = template[..template.IndexOf('(')].Split('.');
        string owner = path[^2] == "{0}" ? nameof(Tensor) : path[^2];
        MethodInfo[] named = Array.FindAll(Library, method =>
            method.Name == path[^1] && method.DeclaringType!.Name == owner
        );
        return named.Length == 1 ? named[0] : named.Single(method => Fits(method.GetParameters(), template));
    }

    private static bool Fits(ParameterInfo[] parameters, string template) =>
        parameters.Length == template.Split(',').Length
        && (parameters[^1].ParameterType == typeof(ReadOnlySpan<Value>)) == template.Contains('[');
}
