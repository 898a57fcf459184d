using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Externals;

/// <summary>The implementation of an external function. One that returns nothing gives zero.</summary>
public delegate double ExternalCode(ExternalArguments call);

/// <summary>
/// The arguments of one external call, by position. A model may declare the function wrongly, so every access is
/// checked. Code that runs often takes it by reference, since a copy of what has just been written stalls the
/// processor.
/// </summary>
public readonly ref struct ExternalArguments(FunctionContext context, string place, Span<Value> values)
{
    private readonly Span<Value> values = values;

    internal FunctionContext Context { get; } = context;

    internal ExternalMemory Memory => ExternalMemory.Of(Context);

    internal string Place { get; } = place;

    internal ReadOnlySpan<Value> Values => values;

    internal int Count => values.Length;

    internal bool IsArray(int position) => values[position].Array is not null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Real(int position) =>
        position < Count && values[position].Array is null
            ? values[position].Number
            : throw Misdeclared(position, "a scalar");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int Integer(int position)
    {
        double value = Real(position);
        return value >= int.MinValue && value <= int.MaxValue && value == Math.Floor(value)
            ? (int)value
            : throw Misdeclared(position, "an Integer of 32 bits");
    }

    internal bool Boolean(int position) => Real(position) != 0;

    internal string Text(int position) =>
        Integer(position) is >= 0 and var handle && handle < Context.Strings.Texts.Count
            ? Context.Strings[handle]
            : throw Misdeclared(position, "a String");

    /// <summary>It is used again after the call, so whatever is to be kept must be copied.</summary>
    internal Tensor Array(int position, int leastLength = 0) =>
        position < Count && values[position].Array is { } array && array.Data.Length >= leastLength
            ? array
            : throw Misdeclared(
                position,
                leastLength == 0
                    ? "an array"
                    : FormattableString.Invariant($"an array of at least {leastLength} elements")
            );

    internal Tensor Matrix(int position) =>
        Array(position) is { Rank: 2 } matrix ? matrix : throw Misdeclared(position, "a matrix");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal T Object<T>(int position) =>
        Context.Objects.Find(Real(position)) is T found
            ? found
            : throw Misdeclared(position, "an external object of its own kind, constructed and not yet destroyed");

    /// <summary>Writes a scalar output, and gives zero for a function that returns nothing.</summary>
    internal double Set(int position, double value)
    {
        _ = Real(position);
        values[position] = value;
        return 0;
    }

    internal double Handle(string text) => Context.Strings.Intern(text);

    internal double Keep(object constructed) => Context.Objects.Add(constructed);

    internal EqSimException Error(FormattableString message, string? hint = null) =>
        Execution.Values.Place.Error(Place, FunctionCodes.ExternalFailed, message, hint);

    internal EqSimException Misdeclared(int position, string expected) =>
        Execution.Values.Place.Error(
            Place,
            FunctionCodes.WrongExternalArguments,
            $"Argument {position + 1} of this external function must be {expected}.",
            "Compare the call with the function's documentation."
        );
}
