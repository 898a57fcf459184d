namespace EqSim.Execution;

/// <summary>The diagnostics of functions and their externals.</summary>
public static class FunctionCodes
{
    /// <summary>An external function has no implementation that EqSim can call.</summary>
    public const int UnsupportedExternal = 4501;

    /// <summary>A function uses a construct that cannot be executed yet.</summary>
    public const int UnsupportedConstruct = 4502;

    /// <summary>A built-in external function was asked for an option or a file format that it lacks.</summary>
    public const int UnsupportedExternalOption = 4503;

    /// <summary>An assertion in a function does not hold.</summary>
    public const int AssertionFailed = 5501;

    /// <summary>A subscript, or the number of an enumeration literal, is out of range.</summary>
    public const int IndexOutOfRange = 5502;

    /// <summary>An array has the wrong size.</summary>
    public const int SizeMismatch = 5503;

    /// <summary>An operation is undefined for its arguments.</summary>
    public const int OutsideDomain = 5504;

    /// <summary>Calls are nested too deeply.</summary>
    public const int RunawayRecursion = 5505;

    /// <summary>A call made during translation does not finish.</summary>
    public const int TooMuchWork = 5506;

    /// <summary>The format given to String is malformed.</summary>
    public const int BadFormat = 5507;

    /// <summary>An external function reported an error.</summary>
    public const int ExternalFailed = 5508;

    /// <summary>An external function was declared with other arguments than it takes.</summary>
    public const int WrongExternalArguments = 5509;

    /// <summary>An external function gave a warning.</summary>
    public const int ExternalWarning = 5510;

    /// <summary>A loop in a function does not end.</summary>
    public const int EndlessLoop = 5511;

    /// <summary>The C code of an external function does not compile, link or load.</summary>
    public const int BadExternalCode = 7501;

    /// <summary>A data file is malformed or ambiguous, or lacks a column.</summary>
    public const int BadDataFile = 7502;
}
