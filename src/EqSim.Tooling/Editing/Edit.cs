using System.Text.Json.Serialization;
using EqSim.Tooling.Documentation;

namespace EqSim.Tooling.Editing;

/// <summary>One change to a class, as a diagram sees it.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(AddPart), "add")]
[JsonDerivedType(typeof(PlacePart), "place")]
[JsonDerivedType(typeof(RenamePart), "rename")]
[JsonDerivedType(typeof(RemovePart), "remove")]
[JsonDerivedType(typeof(SetValue), "set")]
[JsonDerivedType(typeof(AddWire), "connect")]
[JsonDerivedType(typeof(RouteWire), "route")]
[JsonDerivedType(typeof(ColourWire), "colour")]
[JsonDerivedType(typeof(RemoveWire), "disconnect")]
[JsonDerivedType(typeof(SetExperiment), "experiment")]
internal abstract record Edit;

/// <param name="ClassName">A full name.</param>
/// <param name="Prefixes">What comes before the class, with a space at its end.</param>
/// <param name="Details">What follows the name.</param>
internal sealed record AddPart(
    string Name,
    string ClassName,
    Placement Placement,
    string Prefixes = "",
    string Details = ""
) : Edit;

internal sealed record PlacePart(string Name, Placement Placement) : Edit;

internal sealed record RenamePart(string Name, string NewName) : Edit;

/// <summary>Its connections go with it.</summary>
internal sealed record RemovePart(string Name) : Edit;

/// <param name="Name">Such as <c>k</c>, <c>resistor.R</c> or <c>capacitor.v.start</c>.</param>
/// <param name="Value">Empty takes the modifier away.</param>
/// <param name="IsEach">Counts for an array of components only.</param>
internal sealed record SetValue(string Name, string Value, bool IsEach = false) : Edit;

internal sealed record AddWire(string From, string To, double[] Points, double[] Colour) : Edit;

/// <summary>A wire is known by its ends, as they are written.</summary>
internal sealed record RouteWire(string From, string To, double[] Points) : Edit;

internal sealed record ColourWire(string From, string To, double[] Colour) : Edit;

internal sealed record RemoveWire(string From, string To) : Edit;

/// <param name="Name">Such as <c>StopTime</c>.</param>
internal sealed record SetExperiment(string Name, double? Value) : Edit;
