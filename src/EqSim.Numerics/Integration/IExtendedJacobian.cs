namespace EqSim.Numerics;

/// <summary>
/// The Jacobian of y' = f(y, z) and 0 = g(y, z) by both y and z. It is sparse where df/dy is not, as when all states
/// act on each other through one sum z. Each equation has the row of the same number as its unknown's column.
/// </summary>
public interface IExtendedJacobian
{
    /// <summary>It holds the whole diagonal. <see cref="Evaluate"/> replaces it when it no longer suits.</summary>
    SparsityPattern Pattern { get; }

    /// <summary>In the order of the pattern, and all finite.</summary>
    ReadOnlySpan<double> Values { get; }

    /// <summary>
    /// For each state, its row and column. One that rests and acts on nothing has the pattern's size.
    /// </summary>
    ReadOnlySpan<int> StatePlaces { get; }

    /// <summary>Entries that are undefined at the point are zero.</summary>
    void Evaluate(double time, ReadOnlySpan<double> state);
}
