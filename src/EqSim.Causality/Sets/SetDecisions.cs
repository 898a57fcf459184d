using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// Some elements of an array, or some points of a <see cref="SetCase{T}"/>, by the flattener's numbers.
/// </summary>
internal sealed record SetRegion(int Node, IndexBox Box);

/// <summary>Each point of a region is to share its domain with the element that it reads.</summary>
internal sealed record AlignElements(SetRegion Reader, ElementsOf Read) : Decision(Restart.SplittingSets);

/// <summary>Some elements are to share no piece with the rest of their array. A single one becomes a scalar.</summary>
internal sealed record CutOutElements(SetRegion Region) : Decision(Restart.SplittingSets);

/// <summary>All that shares a domain with a region is to be spelt out.</summary>
/// <param name="Reason">Completes "it is made scalar because …".</param>
internal sealed record MakeScalar(SetRegion Region, string Reason) : Decision(Restart.SplittingSets);
