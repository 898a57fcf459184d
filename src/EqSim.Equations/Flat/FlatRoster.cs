namespace EqSim.Equations;

/// <summary>Where either of two rosters could be unrolled, that of the earlier kind is.</summary>
public enum RosterKind : byte
{
    Components,
    Records,
    Messages,
    Pairs,
}

/// <summary>
/// A population or an inbox whose members are rows. The flat model has one member, named with <c>[:]</c>, which stands
/// for them all: its variables are the columns. Rosters count from 1, and 0 is the model outside them. Numbers here are
/// variables.
/// </summary>
/// <param name="Declaration">
/// The name without subscripts, which all instances of the declaration share. A nested roster has
/// that of the outermost, which is the one to unroll.
/// </param>
/// <param name="Position">The column that holds each member's position, or -1 if nothing reads it.</param>
/// <param name="Inputs">The columns that a create or a message fills; -1 for a constant field of a message.</param>
/// <param name="Template">Null for an inbox, and for pairs.</param>
/// <param name="Serial">The column of serial numbers; -1 for an inbox.</param>
public sealed record FlatRoster(
    Domain Rows,
    string Name,
    string Declaration,
    RosterKind Kind,
    int Size,
    int Position,
    IReadOnlyList<int> Inputs,
    ITemplate? Template,
    int Serial
)
{
    /// <summary>
    /// With fewer members than this its equations are not right, and the run needs another configuration.
    /// </summary>
    public int LeastMembers { get; init; }

    /// <summary>Whether it has ties that have not yet been tried the other way round.</summary>
    public bool MayTurnTies { get; init; }

    /// <summary>Whether the inputs of a row may get other values while it exists.</summary>
    public bool MayBeRetuned { get; init; }

    /// <summary>Stands in a name for the subscript of every row.</summary>
    public const string AnyRow = "[:]";

    /// <summary>After the name of any member, names the parameter that holds its serial number.</summary>
    public const string SerialSuffix = ".$serial";

    /// <summary>After the name of a population, names the variable that holds its size.</summary>
    public const string SizeSuffix = ".$size";

    /// <summary>After the name of any member, names the column that holds its position.</summary>
    public const string PositionSuffix = ".$position";

    /// <summary>The name of a generated variable of a roster, which must tell the rows apart.</summary>
    public static string NameOfColumn(string name, string roster) =>
        name.Contains(roster + AnyRow) ? name : $"{name}|{roster}{AnyRow}";

    /// <summary>Null unless it is declared in the members of another roster.</summary>
    public Nesting? Nesting { get; init; }

    /// <summary>Begins the name of a roster of the like components of a live system.</summary>
    public const string KindPrefix = "$kind";

    /// <summary>Is part of the name of each column that counts the ticks of a sample.</summary>
    public const string TicksMark = ".$ticks";

    /// <summary>Null unless its rows are pairs of members.</summary>
    public Pairing? Pairing { get; init; }
}

/// <summary>
/// What one create gives to an input column: the value of this number among those that it passes, or if that is -1 a
/// constant.
/// </summary>
/// <param name="Number">NaN if the create leaves the input to its declaration.</param>
public readonly record struct InputSource(int Passed, double Number, string? Text, bool IsText);

/// <summary>What all the creates of a population have in common.</summary>
public interface ITemplate
{
    /// <summary>For each input column.</summary>
    InputSource[] SourcesAt(object site);
}
