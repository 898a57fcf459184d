namespace EqSim.Language.Parsing;

/// <summary>The diagnostics of files and syntax.</summary>
public static class SyntaxCodes
{
    /// <summary>A word or symbol stands where the grammar has no place for it.</summary>
    public const int UnexpectedToken = 1001;

    /// <summary>A declaration, equation or statement lacks its semicolon.</summary>
    public const int MissingSemicolon = 1002;

    /// <summary>The name after 'end' is not that of the class, or the word not that of the construct.</summary>
    public const int MismatchedEnd = 1003;

    /// <summary>A string, quoted name or comment is never closed.</summary>
    public const int Unterminated = 1004;

    /// <summary>One of =, := and == stands for another.</summary>
    public const int WrongEqualsSign = 1005;

    /// <summary>A reserved word is used as a name.</summary>
    public const int KeywordAsName = 1006;

    /// <summary>A character belongs to no token.</summary>
    public const int UnexpectedCharacter = 1007;

    /// <summary>A backslash in a quoted name starts no escape.</summary>
    public const int UnknownEscape = 1008;

    /// <summary>Constructs are nested more deeply, or chained further, than the compiler follows.</summary>
    public const int NestedTooDeeply = 1009;

    /// <summary>A number is too large to be represented.</summary>
    public const int NumberOutOfRange = 1010;

    /// <summary>A call's positional arguments, named arguments and iterators are combined wrongly.</summary>
    public const int MalformedArguments = 1011;

    /// <summary>An opening bracket has no partner.</summary>
    public const int UnclosedBracket = 1012;

    /// <summary>A file or folder is missing or cannot be read.</summary>
    public const int UnreadableFile = 1101;

    /// <summary>A file's within clause is not the package that its folder stands for.</summary>
    public const int WrongWithin = 1102;

    /// <summary>A file of a package does not hold exactly the class that it is named for.</summary>
    public const int WrongFileContents = 1103;

    /// <summary>Two files define the same class.</summary>
    public const int DuplicateClass = 1104;

    /// <summary>A library that is needed is in no library folder.</summary>
    public const int MissingLibrary = 1105;

    /// <summary>The version of a library that was found is not the one asked for.</summary>
    public const int OtherLibraryVersion = 1106;
}
