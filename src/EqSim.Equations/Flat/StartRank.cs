namespace EqSim.Equations;

/// <summary>How confident a start value is (section 8.6.2). The lesser rank is the more confident.</summary>
/// <param name="Depth">
/// The fewest levels below the model at which it was set, or a parameter that it is equal to.
/// </param>
/// <param name="WrittenDepth">The level of the attribute itself, which breaks a tie.</param>
public readonly record struct StartRank(int Depth, int WrittenDepth)
{
    /// <summary>The depth of a value that is given from outside the model.</summary>
    public const int Outside = -1;

    /// <summary>The depth of a value that comes with a type, and so says nothing of one variable.</summary>
    public const int OfType = int.MaxValue - 1;

    /// <summary>That of a value which is no guess.</summary>
    public static StartRank Fixed => new(int.MinValue, 0);

    public static StartRank None => new(int.MaxValue, 0);

    /// <summary>Sorts the most confident first.</summary>
    public (int, int) Order => (Depth, WrittenDepth);

    public bool Beats(StartRank other) => Order.CompareTo(other.Order) < 0;
}
