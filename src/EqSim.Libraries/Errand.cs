using EqSim.Equations;

namespace EqSim.Libraries;

/// <summary>What all steps of one command share: how they talk to the user, and how far they may go.</summary>
/// <param name="Progress">Is told what is going on, how much of it is done, and of how much, if that is known.</param>
internal sealed record Errand(
    Action<string> Say,
    Action<Diagnostic> Report,
    Action<string, long, long?> Progress,
    CancellationToken Cancellation
)
{
    /// <summary>How long a server may send nothing.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(60);

    public long MostIndexBytes { get; init; } = 64L << 20;

    public long MostArchiveBytes { get; init; } = 2L << 30;

    public long MostUnpackedBytes { get; init; } = 4L << 30;

    /// <summary>Files and folders of one archive.</summary>
    public int MostEntries { get; init; } = 200_000;

    public static string Size(long bytes) =>
        bytes >= 1 << 30 ? FormattableString.Invariant($"{bytes / (double)(1 << 30):0.#} GiB")
        : bytes >= 1 << 20 ? FormattableString.Invariant($"{bytes >> 20} MiB")
        : FormattableString.Invariant($"{bytes >> 10} KiB");

    /// <summary>Text from an archive or a server, which must not command the terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Take(400).Select(character => char.IsControl(character) ? '?' : character));

    public void Warn(int code, string message, string? hint = null) =>
        Report(new Diagnostic(code, message, Hint: hint) { Severity = Severity.Warning });
}
