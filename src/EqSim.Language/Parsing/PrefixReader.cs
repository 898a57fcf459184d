using Antlr4.Runtime;
using Antlr4.Runtime.Tree;
using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Reads the keywords that precede classes and components.</summary>
internal static class PrefixReader
{
    /// <summary>Those among the rule's own tokens.</summary>
    public static Prefixes OwnPrefixes(this ParserRuleContext rule)
    {
        var prefixes = Prefixes.None;
        for (int index = 0; index < rule.ChildCount && rule.children[index] is ITerminalNode token; index++)
        {
            prefixes |= token.Symbol.Type switch
            {
                Redeclare => Prefixes.Redeclare,
                Final => Prefixes.Final,
                Inner => Prefixes.Inner,
                Outer => Prefixes.Outer,
                Replaceable => Prefixes.Replaceable,
                Flow => Prefixes.Flow,
                StreamKeyword => Prefixes.Stream,
                Discrete => Prefixes.Discrete,
                Parameter => Prefixes.Parameter,
                Constant => Prefixes.Constant,
                Input => Prefixes.Input,
                OutputKeyword => Prefixes.Output,
                Encapsulated => Prefixes.Encapsulated,
                Partial => Prefixes.Partial,
                Pure => Prefixes.Pure,
                Impure => Prefixes.Impure,
                Dynamic => Prefixes.Dynamic,
                Message => Prefixes.Message,
                _ => Prefixes.None,
            };
        }

        return prefixes;
    }

    public static ClassKind Kind(this ClassPrefixesContext rule) =>
        rule.Stop.Type switch
        {
            Class => ClassKind.Class,
            Model => ClassKind.Model,
            Block => ClassKind.Block,
            Package => ClassKind.Package,
            Operator => ClassKind.Operator,
            Record => rule.Operator() is null ? ClassKind.Record : ClassKind.OperatorRecord,
            Function => rule.Operator() is null ? ClassKind.Function : ClassKind.OperatorFunction,
            Connector => rule.Expandable() is null ? ClassKind.Connector : ClassKind.ExpandableConnector,
            _ => ClassKind.Type,
        };
}
