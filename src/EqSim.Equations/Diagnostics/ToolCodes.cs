namespace EqSim.Equations;

/// <summary>The diagnostics of the command line, of the files that it reads and writes, and of tests.</summary>
public static class ToolCodes
{
    /// <summary>A signal stopped the run.</summary>
    public const int Interrupted = 5900;

    /// <summary>A test took longer than its time limit.</summary>
    public const int TimedOut = 5901;

    /// <summary>A result does not agree with its reference.</summary>
    public const int Disagrees = 5902;

    /// <summary>A model that should fail ran to its end.</summary>
    public const int NotRejected = 5903;

    /// <summary>There is no such command.</summary>
    public const int UnknownCommand = 6001;

    /// <summary>The command has no such option, or takes no such argument.</summary>
    public const int UnknownOption = 6002;

    /// <summary>An option lacks its value, has an unfit one, or is missing or repeated.</summary>
    public const int BadArgument = 6003;

    /// <summary>It is not clear which model is meant.</summary>
    public const int NoSingleModel = 6004;

    /// <summary>Nothing was found to test.</summary>
    public const int NoTests = 6005;

    /// <summary>An input file cannot be read.</summary>
    public const int UnreadableFile = 7001;

    /// <summary>An output file cannot be written.</summary>
    public const int UnwritableFile = 7002;

    /// <summary>A line of a parameter file is malformed, or does not fit the model.</summary>
    public const int BadParameterFile = 7003;

    /// <summary>A reference result or its creation.txt is malformed.</summary>
    public const int BadReference = 7004;

    /// <summary>The tools that make a native executable are missing, or failed.</summary>
    public const int NoToolchain = 7005;

    /// <summary>A warning: a plot leaves something out.</summary>
    public const int IncompletePlot = 7006;

    /// <summary>The files hold no model.</summary>
    public const int NoModel = 7007;

    /// <summary>The library that draws PNG files does not load on this machine.</summary>
    public const int NoRasteriser = 7008;
}
