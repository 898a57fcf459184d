using static EqSim.Language.Generated.ModelicaParser;

namespace EqSim.Language.Parsing;

/// <summary>The grammar's words. Asking the generated parser for them would have it unpack its automaton.</summary>
internal static class Keywords
{
    /// <summary>The token type of a word: its keyword, or an identifier.</summary>
    public static int TypeOf(ReadOnlySpan<char> word) =>
        word switch
        {
            "algorithm" => Algorithm,
            "and" => And,
            "annotation" => Annotation,
            "block" => Block,
            "break" => Break,
            "class" => Class,
            "connect" => Connect,
            "connector" => Connector,
            "constant" => Constant,
            "constrainedby" => Constrainedby,
            "der" => Der,
            "discrete" => Discrete,
            "each" => Each,
            "else" => Else,
            "elseif" => Elseif,
            "elsewhen" => Elsewhen,
            "encapsulated" => Encapsulated,
            "end" => End,
            "enumeration" => Enumeration,
            "equation" => Equation,
            "expandable" => Expandable,
            "extends" => Extends,
            "external" => External,
            "false" => False,
            "final" => Final,
            "flow" => Flow,
            "for" => For,
            "function" => Function,
            "if" => If,
            "import" => Import,
            "impure" => Impure,
            "in" => In,
            "initial" => Initial,
            "inner" => Inner,
            "input" => Input,
            "loop" => Loop,
            "model" => Model,
            "not" => Not,
            "operator" => Operator,
            "or" => Or,
            "outer" => Outer,
            "output" => OutputKeyword,
            "package" => Package,
            "parameter" => Parameter,
            "partial" => Partial,
            "protected" => Protected,
            "public" => Public,
            "pure" => Pure,
            "record" => Record,
            "redeclare" => Redeclare,
            "replaceable" => Replaceable,
            "return" => Return,
            "stream" => StreamKeyword,
            "then" => Then,
            "true" => True,
            "type" => TypeKeyword,
            "when" => When,
            "while" => While,
            "within" => Within,
            "after" => After,
            "create" => Create,
            "dynamic" => Dynamic,
            "message" => Message,
            "remove" => Remove,
            "send" => Send,
            _ => Identifier,
        };

    /// <summary>Whether it can never be a name; the extensions' words can.</summary>
    public static bool IsReserved(int type) => type is >= Algorithm and <= Within;
}
