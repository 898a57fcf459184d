using System.Diagnostics;
using EqSim.Equations;

namespace EqSim.Execution;

/// <summary>
/// What a call may take while a model is translated. Time and memory count beside rounds, since one round can work on
/// arrays of any size.
/// </summary>
public sealed class Allowance
{
    private const long RoundsBetweenLooks = 16;

    // A function that has failed to end once will be called again, for each element and in each phase. It gets fewer
    // rounds each time.
    private const long RoundsAfterFailure = 1000;

    private static readonly long MostRounds = 50_000_000 * Effort.Factor;
    private static readonly long MostSeconds = 15 * Effort.Factor;
    private static readonly long MostBytes = (1L << 30) * Effort.Factor;

    private readonly Dictionary<object, EqSimException> failures = [];
    private object? routine;
    private EqSimException? earlierFailure;
    private long rounds;
    private long started;
    private long bytesAtStart;
    private int collections;
    private int relapses;

    /// <summary>Of all calls so far.</summary>
    public long TotalRounds { get; private set; }

    public void Begin(object called)
    {
        routine = called;
        rounds = 0;
        earlierFailure = failures.GetValueOrDefault(called);
    }

    /// <summary>Counts a call or a round of a loop.</summary>
    public void Count(SourceSpan span)
    {
        if (++rounds % RoundsBetweenLooks != 0)
        {
            return;
        }

        TotalRounds += RoundsBetweenLooks;
        if (rounds == RoundsBetweenLooks)
        {
            started = Stopwatch.GetTimestamp();
            bytesAtStart = GC.GetTotalMemory(false);
            collections = GC.CollectionCount(0);
        }

        long seconds = (Stopwatch.GetTimestamp() - started) / Stopwatch.Frequency;
        if (earlierFailure is not null && (rounds > RoundsAfterFailure / (1 + relapses) || seconds > 0))
        {
            relapses++;
            throw earlierFailure;
        }

        FormattableString? spent =
            rounds > MostRounds ? $"{MostRounds:N0} calls and rounds of loops"
            : seconds >= MostSeconds ? $"{MostSeconds} seconds"
            : HoldsTooMuch() ? $"taking {MostBytes >> 30} GiB of memory"
            : (FormattableString?)null;
        if (spent is not null)
        {
            throw Fail(
                new EqSimException(
                    FunctionCodes.TooMuchWork,
                    $"This had not finished after {FormattableString.Invariant(spent)}, while the model was translated.",
                    span,
                    "Check that it ends. " + Effort.Hint
                )
            );
        }
    }

    /// <summary>Remembers that the present call does not end, if the interpreter is making one.</summary>
    public EqSimException Fail(EqSimException failure)
    {
        if (routine is not null)
        {
            failures[routine] = failure;
        }

        return failure;
    }

    // Asking is too slow for every look, and the memory cannot grow much without a collection.
    private bool HoldsTooMuch()
    {
        int collectionsBefore = collections;
        collections = GC.CollectionCount(0);
        return collections != collectionsBefore
            && GC.GetTotalMemory(false) - bytesAtStart > MostBytes
            && GC.GetTotalMemory(true) - bytesAtStart > MostBytes;
    }
}
