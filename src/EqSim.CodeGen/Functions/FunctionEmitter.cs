using EqSim.Equations;

namespace EqSim.CodeGen;

/// <summary>Writes functions as C#.</summary>
public static class FunctionEmitter
{
    /// <summary>
    /// Static members for a class. Function i becomes
    /// <c>private static void Function{i}(FunctionContext context, ReadOnlySpan&lt;double&gt; inputs, Span&lt;double&gt; outputs)</c>.
    /// </summary>
    public static string Emit(IReadOnlyList<ScalarFunction> functions) =>
        functions.Count == 0 ? "" : throw new EqSimException(4500, "Functions cannot be compiled yet.");
}
