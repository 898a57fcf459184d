namespace EqSim.Equations;

/// <summary>A connector of one of the model's own components that only equates potentials and sums flows.</summary>
/// <param name="Kind">Two of the same kind can be connected, variable by variable.</param>
public sealed record FlatConnector(string Name, string Kind, IReadOnlyList<ConnectorVariable> Variables);

/// <param name="Direction">None unless it is a signal.</param>
public readonly record struct ConnectorVariable(int Variable, bool IsFlow, PortDirection Direction);

/// <summary>A connection between two of the <see cref="FlatWiring.Connectors"/>, by their positions.</summary>
public readonly record struct FlatWire(int First, int Second, SourceSpan Span);

/// <summary>
/// The part of a model's connections that can be edited without flattening it again. Whatever is connected to one of
/// these connectors is among them too.
/// </summary>
/// <param name="Names">Of all the model's own elements.</param>
public sealed record FlatWiring(
    IReadOnlyList<string> Names,
    IReadOnlyList<FlatConnector> Connectors,
    IReadOnlyList<FlatWire> Wires
);
