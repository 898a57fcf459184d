using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// What passes through the overdetermined connectors at a change. A component that has become a root of the connection
/// graph integrates variables of its own, which held placeholders before. They take whatever values keep the
/// connector's coordinates as they were.
/// </summary>
internal sealed class CarriedPoses
{
    public CarriedPoses(EquationSystem system)
    {
        SymbolCatalog symbols = system.Symbols;
        Arrival arrival = system.Arrival;
        foreach (FlatRoot root in system.Model.Structure?.Roots ?? [])
        {
            List<Symbol> renewed =
            [
                .. root
                    .Storages.Where(storage =>
                        root.IsRoot
                        && arrival.IsCarried(symbols[storage.Variable])
                        && !arrival.IsCarried(symbols[storage.Marker])
                    )
                    .Select(storage => symbols[storage.Variable]),
            ];
            Renewed.UnionWith(renewed);

            // A node that stores nothing, such as that of a point mass, may turn at once.
            if (renewed.Count > 0 || root.Coordinates.Any(coordinate => coordinate.Storage >= 0))
            {
                Coordinates.AddRange(
                    root.Coordinates.Where(coordinate =>
                            coordinate.Storage < 0 || renewed.Contains(symbols[coordinate.Storage])
                        )
                        .Select(coordinate => symbols[coordinate.Variable])
                        .Where(arrival.IsCarried)
                );
            }
        }
    }

    /// <summary>The variables whose values from before say nothing.</summary>
    public HashSet<Symbol> Renewed { get; } = [];

    /// <summary>
    /// The variables that must keep their values although nothing integrates them. Some may have been eliminated as
    /// aliases.
    /// </summary>
    public List<Symbol> Coordinates { get; } = [];
}
