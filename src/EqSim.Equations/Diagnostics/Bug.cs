namespace EqSim.Equations;

/// <summary>Reports exceptions that no part of EqSim has expected.</summary>
public static class Bug
{
    public const string Hint = "This is a bug in EqSim, and no fault of the model. Please report it, with the model.";

    private const int FramesShown = 12;

    /// <summary>A bug, unless the machine is to blame: memory and disk can run out anywhere.</summary>
    public static Diagnostic Of(Exception failure) =>
        failure.GetBaseException() switch
        {
            OutOfMemoryException => new(
                LimitCodes.RunOutOfMemory,
                "the memory is used up",
                Hint: "Check the sizes of arrays and populations, and that recursion ends."
            ),
            var cause when IsOfFile(cause) => new(
                FaultCodes.FileFailed,
                $"a file cannot be written or read: {cause.Message}",
                Hint: "Check that there is room on the disk, and in the folder for temporary files."
            ),
            var cause => new(
                FaultCodes.UnexpectedException,
                $"internal error: {failure.GetType().Name}: {failure.Message}",
                Hint: Hint
            )
            {
                Notes =
                [
                    .. (cause.StackTrace ?? "")
                        .Split(['\n'], StringSplitOptions.RemoveEmptyEntries)
                        .Take(FramesShown)
                        .Select(frame => new DiagnosticNote(frame.Trim())),
                ],
            },
        };

    /// <summary>
    /// Whether the system has refused to read or write. A file that outgrows its limit is reported by .NET as an
    /// argument out of range.
    /// </summary>
    public static bool IsOfFile(Exception failure) =>
        failure is (IOException and not EndOfStreamException) or UnauthorizedAccessException
        || (failure is ArgumentOutOfRangeException && failure.StackTrace?.Contains("System.IO.RandomAccess") == true);
}
