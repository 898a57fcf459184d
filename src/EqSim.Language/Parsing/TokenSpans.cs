using Antlr4.Runtime;
using EqSim.Equations;

namespace EqSim.Language.Parsing;

/// <summary>Where tokens and rules lie in their file.</summary>
internal static class TokenSpans
{
    public static SourceSpan SpanIn(this IToken token, SourceFile file) =>
        new(file, token.StartIndex, token.StopIndex + 1 - token.StartIndex);

    public static SourceSpan SpanIn(this ParserRuleContext rule, SourceFile file) =>
        new(file, rule.Start.StartIndex, Math.Max(0, (rule.Stop?.StopIndex ?? -1) + 1 - rule.Start.StartIndex));
}
