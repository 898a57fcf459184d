using EqSim.Equations.Tree;

namespace EqSim.Equations.Externals;

/// <summary>The external functions that a Modelica tool is expected to supply, by their symbols.</summary>
internal static class ExternalCatalog
{
    public const string Fortran = "FORTRAN 77";

    public static ExternalFunction Find(TypedFunction function, ExternalCall call)
    {
        bool takesPlainValues = call.Arguments.All(argument => argument.Type.Element.Scalar is not null) && call.Result?.Type is null or { Rank: 0, Element.Scalar: not null };
        ExternalCode? code = MayBeStandardC(call) ? OfStandardC(call.Symbol) : null;
        return code is not null && takesPlainValues ? new ExternalFunction(code) : new ExternalFunction(new Diagnostic(
            FunctionCodes.UnsupportedExternal,
            $"{function.Name} calls the external {call.Language} function {call.Symbol}, which is not supported.",
            call.Span.Locate(),
            "Write the function as a Modelica algorithm."));
    }

    /// <summary>False where the model brings code of its own, which may define the same symbol.</summary>
    public static bool MayBeStandardC(ExternalCall call) =>
        call.Language.StartsWith("C", StringComparison.Ordinal) && call.Language != "C#"
        && call.Libraries.All(library => library == "m") && call.Includes.All(text => text.Replace(" ", "").Trim() is "#include<math.h>" or "#include<stdlib.h>");

    private static ExternalCode? OfStandardC(string symbol) => symbol switch
    {
        "fmod" => MathLibrary.Remainder,
        "round" => MathLibrary.Round,
        _ => null,
    };
}
