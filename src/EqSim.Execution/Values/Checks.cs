using System.Runtime.CompilerServices;
using EqSim.Equations;

namespace EqSim.Execution.Values;

/// <summary>The ways in which a function stops or complains of its own accord.</summary>
public static class Checks
{
    private static readonly long MostRounds = 100_000_000 * Effort.Factor;

    /// <summary>Reports an assertion that does not hold.</summary>
    public static void Fail(FunctionContext context, string place, double message, double isWarning)
    {
        if (isWarning == 0)
        {
            throw new EqSimException(Failure(context, place, message));
        }

        if (context.WarnedPlaces.Add(place))
        {
            using var pause = ArrayScope.Pause();
            context.Warn(Failure(context, place, message) with { Severity = Severity.Warning });
        }
    }

    /// <summary>Called before each round of a loop, with the number of those before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Round(FunctionContext context, string place, long round)
    {
        if (round > MostRounds || context.Cancellation.IsCancellationRequested)
        {
            throw Stop(context, place);
        }
    }

    /// <summary>Whether a function has failed because of the values that it met.</summary>
    public static bool IsOutOfRange(EqSimException failure) =>
        failure.Error.Code
            is FunctionCodes.AssertionFailed
                or FunctionCodes.IndexOutOfRange
                or FunctionCodes.SizeMismatch
                or FunctionCodes.OutsideDomain
                or FunctionCodes.ExternalFailed;

    /// <summary>Checks that each element is the number of a literal.</summary>
    public static double Literals(string place, Tensor numbers, double count)
    {
        foreach (double number in numbers.Data)
        {
            Scalars.Literal(place, number, count);
        }

        return 0;
    }

    /// <summary>Takes back the handle of an object that has been destroyed.</summary>
    public static double Release(FunctionContext context, double handle)
    {
        context.Objects.Remove(handle);
        return 0;
    }

    private static Diagnostic Failure(FunctionContext context, string place, double message) =>
        new(FunctionCodes.AssertionFailed, "Assertion failed: " + context.Strings[message], Place.Locate(place));

    private static Exception Stop(FunctionContext context, string place) =>
        context.Cancellation.IsCancellationRequested
            ? new OperationCanceledException(context.Cancellation)
            : EndlessLoop(place);

    private static EqSimException EndlessLoop(string place) =>
        Place.Error(
            place,
            FunctionCodes.EndlessLoop,
            $"This loop had not ended after {MostRounds:N0} rounds.",
            "Check its condition or its range. " + Effort.Hint
        );
}
