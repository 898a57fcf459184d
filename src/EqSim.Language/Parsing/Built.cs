using Antlr4.Runtime;

namespace EqSim.Language.Parsing;

/// <summary>
/// Stands in a parse tree for a part that is syntax already. A parse tree is ten times as large, and a long file's
/// would not die young.
/// </summary>
internal sealed class Built<T>(T syntax) : ParserRuleContext
{
    public T Syntax { get; } = syntax;
}
