namespace EqSim.Equations;

/// <summary>The diagnostics of what no model is to blame for.</summary>
public static class FaultCodes
{
    /// <summary>Standard output or a temporary file cannot be written, most likely because the disk is full.</summary>
    public const int FileFailed = 7099;

    /// <summary>An exception that EqSim did not expect.</summary>
    public const int UnexpectedException = 9001;

    /// <summary>The generated C# does not compile.</summary>
    public const int InvalidCode = 9002;

    /// <summary>A process that ran a model died.</summary>
    public const int Crash = 9003;
}
