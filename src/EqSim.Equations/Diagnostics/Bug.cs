namespace EqSim.Equations;

/// <summary>Reports what no input should be able to cause.</summary>
public static class Bug
{
    /// <summary>An exception that EqSim did not expect.</summary>
    public const int UnexpectedException = 9001;

    /// <summary>The generated C# does not compile.</summary>
    public const int InvalidCode = 9002;

    /// <summary>A process that ran a model died.</summary>
    public const int Crash = 9003;

    public const string Hint = "This is a bug in EqSim, and no fault of the model. Please report it, with the model.";

    private const int FramesShown = 12;

    /// <summary>Running out of memory is the one such exception that is no bug.</summary>
    public static Diagnostic Of(Exception failure) => failure.GetBaseException() is OutOfMemoryException
        ? new(LimitCodes.RunOutOfMemory, "the memory is used up", Hint: "Check the sizes of arrays and populations, and that recursion ends.")
        : Report(failure);

    private static Diagnostic Report(Exception failure) => new(UnexpectedException, $"internal error: {failure.GetType().Name}: {failure.Message}", Hint: Hint)
    {
        Notes = [.. (failure.GetBaseException().StackTrace ?? "").Split(['\n'], StringSplitOptions.RemoveEmptyEntries).Take(FramesShown).Select(frame => new DiagnosticNote(frame.Trim()))],
    };
}
