using EqSim.Functions.Code;
using EqSim.Functions.Tree;

namespace EqSim.Functions.Lowering;

/// <summary>A value in a routine: its leaves, which for a function are those of its bound arguments.</summary>
internal sealed record Operand(Term[] Leaves, KnownFunction? Function = null);

/// <summary>
/// What is known of a function value before the run: which function it is, and which of its inputs are bound.
/// </summary>
/// <param name="BoundFunctions">For each input that is bound to a function, that function.</param>
internal sealed record KnownFunction(TypedFunction Function, bool[] IsBound, KnownFunction?[] BoundFunctions)
{
    public int Depth => 1 + BoundFunctions.Select(inner => inner?.Depth ?? 0).DefaultIfEmpty().Max();

    /// <summary>What a routine takes in place of an input.</summary>
    public static IEnumerable<Parameter> ParametersOf(string name, DataType type, KnownFunction? function) =>
        function is null
            ? Leaves.Of(name, type)
            : function.Function.Inputs.SelectMany(
                (input, index) =>
                    function.IsBound[index]
                        ? ParametersOf($"{name}.{input.Name}", input.Type, function.BoundFunctions[index])
                        : []
            );

    public bool Equals(KnownFunction? other) =>
        Function == other?.Function
        && IsBound.SequenceEqual(other.IsBound)
        && BoundFunctions.SequenceEqual(other.BoundFunctions);

    public override int GetHashCode() => Function.GetHashCode();

    /// <summary>An argument for every input: the bound ones, and in the gaps the others.</summary>
    public Operand[] Merge(Term[] boundLeaves, IEnumerable<Operand> others)
    {
        var remaining = new Queue<Operand>(others);
        var arguments = new Operand[IsBound.Length];
        for (int index = 0, taken = 0; index < arguments.Length; index++)
        {
            int count = IsBound[index]
                ? ParametersOf("", Function.Inputs[index].Type, BoundFunctions[index]).Count()
                : 0;
            arguments[index] = IsBound[index]
                ? new Operand(boundLeaves.AsSpan(taken, count).ToArray(), BoundFunctions[index])
                : remaining.Dequeue();
            taken += count;
        }

        return arguments;
    }
}
