using EqSim.Language.Syntax;
using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>Reads the keywords that precede classes and components.</summary>
internal static class PrefixParser
{
    public static Prefixes Prefix(this TokenCursor tokens, int keyword, Prefixes meaning) =>
        tokens.Accept(keyword) ? meaning : Prefixes.None;

    public static bool IsAtClass(this TokenCursor tokens) =>
        tokens.Type
            is Encapsulated
                or Partial
                or Class
                or Model
                or Record
                or Block
                or TypeKeyword
                or Package
                or Function
                or Expandable
                or Connector
                or Pure
                or Impure
                or Operator;

    public static Prefixes Direction(this TokenCursor tokens) =>
        tokens.Accept(Input) ? Prefixes.Input : tokens.Prefix(OutputKeyword, Prefixes.Output);

    public static Prefixes TypePrefixes(this TokenCursor tokens)
    {
        Prefixes prefixes = tokens.ExtensionPrefix(Dynamic, Prefixes.Dynamic);
        prefixes |= tokens.Accept(Flow) ? Prefixes.Flow : tokens.Prefix(StreamKeyword, Prefixes.Stream);
        prefixes |=
            tokens.Accept(Discrete) ? Prefixes.Discrete
            : tokens.Accept(Parameter) ? Prefixes.Parameter
            : tokens.Prefix(Constant, Prefixes.Constant);
        prefixes |= tokens.Direction();
        return prefixes | tokens.ExtensionPrefix(Message, Prefixes.Message);
    }

    /// <summary>Adds those of its words that are prefixes.</summary>
    public static ClassKind Kind(this TokenCursor tokens, ref Prefixes prefixes)
    {
        prefixes |= tokens.Prefix(Partial, Prefixes.Partial);
        if (tokens.Type is Pure or Impure)
        {
            prefixes |= tokens.Take().Type == Pure ? Prefixes.Pure : Prefixes.Impure;
            ClassKind function = tokens.Accept(Operator) ? ClassKind.OperatorFunction : ClassKind.Function;
            tokens.Expect(Function);
            return function;
        }

        if (tokens.Accept(Operator))
        {
            return tokens.Accept(Record) ? ClassKind.OperatorRecord
                : tokens.Accept(Function) ? ClassKind.OperatorFunction
                : ClassKind.Operator;
        }

        bool isExpandable = tokens.Accept(Expandable);
        ClassKind kind = tokens.Type switch
        {
            Connector => isExpandable ? ClassKind.ExpandableConnector : ClassKind.Connector,
            _ when isExpandable => throw tokens.Unexpected(),
            Class => ClassKind.Class,
            Model => ClassKind.Model,
            Record => ClassKind.Record,
            Block => ClassKind.Block,
            TypeKeyword => ClassKind.Type,
            Package => ClassKind.Package,
            Function => ClassKind.Function,
            _ => throw tokens.Unexpected(),
        };
        tokens.Take();
        return kind;
    }

    // An extension's word is a prefix only where it cannot be the name of the type, as in standard Modelica.
    private static Prefixes ExtensionPrefix(this TokenCursor tokens, int keyword, Prefixes meaning) =>
        tokens.Type == keyword && tokens.PrecedesType() ? tokens.Prefix(keyword, meaning) : Prefixes.None;

    private static bool PrecedesType(this TokenCursor tokens)
    {
        if (!TokenCursor.IsIdentifier(tokens.NextType))
        {
            return Keywords.IsReserved(tokens.NextType);
        }

        int following = Tokens
            .Grouped(tokens.File, tokens.Start)
            .Skip(2)
            .FirstOrDefault(token => token.Type != LeftBracket)
            .Type;
        return following == Dot || TokenCursor.IsIdentifier(following);
    }
}
