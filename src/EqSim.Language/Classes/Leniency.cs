using EqSim.Equations;

namespace EqSim.Language.Classes;

/// <summary>
/// Some rules of the specification do not affect what a model means, and libraries break them because other tools let
/// them. Those are errors only in the text of the model that is translated, which nothing else depends on.
/// </summary>
internal static class Leniency
{
    /// <param name="global">The translation.</param>
    /// <param name="culprit">What would have to change.</param>
    /// <param name="violation">Is thrown, or else becomes a warning for the library's author.</param>
    public static void Report(GlobalScope global, SourceSpan culprit, EqSimException violation)
    {
        if (global.Model?.Syntax.Span is { } model && IsWithin(culprit, model))
        {
            throw violation;
        }

        Diagnostic warning = violation.Error with { Code = SemanticCodes.Tolerated, Severity = Severity.Warning };
        if (!global.Diagnostics.All.Any(given => given.Code == warning.Code && given.Location == warning.Location))
        {
            global.Diagnostics.Add(warning);
        }
    }

    private static bool IsWithin(SourceSpan inner, SourceSpan outer) =>
        inner.File == outer.File && inner.Start >= outer.Start && inner.Start < outer.Start + outer.Length;
}
