namespace EqSim.Execution.Values;

/// <summary>A scalar or an array, where either may be passed.</summary>
public readonly struct Value(double number, Tensor? array)
{
    private static readonly Tensor EveryIndex = new([], []);

    /// <summary>The subscript <c>:</c>.</summary>
    public static Value All => EveryIndex;

    public double Number { get; } = number;

    /// <summary>Null for a scalar.</summary>
    public Tensor? Array { get; } = array;

    public bool IsAll => Array == EveryIndex;

    public int[] Sizes => Array?.Sizes ?? [];

    public static implicit operator Value(double number) => new(number, null);

    public static implicit operator Value(Tensor array) => new(0, array);

    /// <summary>An element in storage order; a scalar stands for every element.</summary>
    public double ElementAt(int offset) => Array is null ? Number : Array.Data[offset];
}
