using EqSim.Tooling.Documentation;

namespace EqSim.Tooling.Diagrams;

/// <summary>All that it takes to draw and to wire one class.</summary>
/// <param name="Drawing">The class's own graphics, as SVG.</param>
/// <param name="Names">Those that a new component cannot have.</param>
/// <param name="Mismatches">For each two kinds of port, why they cannot be connected; null if they can.</param>
internal sealed record Diagram(
    string Drawing,
    IReadOnlyList<DiagramPart> Parts,
    IReadOnlyList<Wire> Wires,
    IReadOnlyList<string> Names,
    string?[][] Mismatches
);

/// <summary>A component in a diagram.</summary>
/// <param name="Placement">Null if it has none yet.</param>
/// <param name="Icon">SVG in the coordinates of <paramref name="Box"/>.</param>
/// <param name="Offset">Where the class's own text declares it; null if it is inherited.</param>
internal sealed record DiagramPart(
    string Name,
    string ClassName,
    string Description,
    Placement? Placement,
    Box Box,
    string Icon,
    IReadOnlyList<DiagramPort> Ports,
    int? Offset
)
{
    public bool IsArray { get; init; }

    /// <summary>The keywords before its class, for a copy.</summary>
    public string Prefixes { get; init; } = "";

    /// <summary>Its sizes, modifiers, condition and description as written, likewise.</summary>
    public string Details { get; init; } = "";
}

/// <summary>A place where wires end, in the coordinates of its part's icon.</summary>
/// <param name="Name">Empty if the part is itself a connector.</param>
/// <param name="IsSource">It gives a signal, of which a set of connections can have only one.</param>
/// <param name="IsArray">Also true of a bus: a connection may have to name a piece of it.</param>
/// <param name="Colour">For its wires.</param>
internal sealed record DiagramPort(
    string Name,
    string Description,
    double X,
    double Y,
    int Kind,
    bool IsSource,
    bool IsArray,
    double[] Colour
);

/// <param name="Text">As written, with subscripts.</param>
internal sealed record WireEnd(string Text, string Part, string Port);

/// <param name="Points">Pairs of coordinates; empty if it has no route yet.</param>
/// <param name="Offset">As for a part.</param>
internal sealed record Wire(WireEnd From, WireEnd To, double[] Points, double[]? Colour, int? Offset);
