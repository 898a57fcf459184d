using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// Says which configuration of a model to flatten. Members are named by position: <c>cars[2]</c> is the second alive.
/// </summary>
public interface IStructure
{
    /// <param name="switchName">As in <see cref="FlatSwitch"/>.</param>
    /// <param name="guess">
    /// For a switch that is new: judges it from the time, and from those variables' values that are known.
    /// </param>
    bool Holds(string switchName, Func<double, Func<string, double?>, bool> guess);

    /// <summary>
    /// For each living member in order, the <see cref="CreateAction.Site"/> that made it. An inbox has one for each
    /// message.
    /// </summary>
    IReadOnlyList<object> MembersOf(string population);

    /// <summary>Asks for less, so that more situations share the configuration.</summary>
    bool HasAtLeast(string population, int count);
}

/// <summary>
/// The condition of a dynamic if or a dynamic component, and the value that this configuration assumes for it.
/// </summary>
/// <param name="Name">The same in every configuration, but for the positions of members.</param>
public sealed record FlatSwitch(string Name, Expr Condition, bool Holds, Origin Origin);

/// <summary>A variable of an overdetermined connector. Numbers are those of variables.</summary>
/// <param name="Storage">
/// The differentiated variable of its component that it is, or is set equal to; -1 if there is none.
/// </param>
public readonly record struct RootCoordinate(int Variable, int Storage);

/// <summary>
/// A differentiated variable, and a constant that exists only in the configurations that differentiate it.
/// </summary>
public readonly record struct RootStorage(int Variable, int Marker);

/// <summary>
/// A node that may be a root of the connection graph. Its coordinates mean the same in every configuration, but what
/// its component integrates only as a root has no meaning in the others.
/// </summary>
public sealed record FlatRoot(
    bool IsRoot,
    IReadOnlyList<RootCoordinate> Coordinates,
    IReadOnlyList<RootStorage> Storages
);

/// <summary>What can change in a configuration.</summary>
/// <param name="Populations">
/// Their full names, empty ones included. One with holes is that of a roster with axes.
/// </param>
/// <param name="Units">The full names of the dynamic components and the members that exist in it.</param>
public sealed record FlatStructure(
    IReadOnlyList<FlatSwitch> Switches,
    IReadOnlyList<string> Populations,
    IReadOnlyList<string> Units
)
{
    /// <summary>
    /// A dynamic component whose condition is a mode is no unit, since its variables are always there. After its name,
    /// this names the one that says whether it exists.
    /// </summary>
    public const string ExistsSuffix = ".$exists";

    public IReadOnlyList<FlatRoster> Rosters { get; init; } = [];

    public IReadOnlyList<FlatRoot> Roots { get; init; } = [];

    public IReadOnlyList<FlatPort> Ports { get; init; } = [];

    /// <summary>All message ports, the outputs too.</summary>
    public IReadOnlyList<PortNode> Network { get; init; } = [];

    public IReadOnlyList<PortTie> PortTies { get; init; } = [];

    /// <param name="numberOf">The new number of a variable. It leaves a negative one as it is.</param>
    /// <param name="rowsOf">The new domain of a roster.</param>
    public FlatStructure Renumbered(Func<int, int> numberOf, Func<Domain, Domain> rowsOf) =>
        this with
        {
            Rosters =
            [
                .. Rosters.Select(roster =>
                    roster with
                    {
                        Rows = rowsOf(roster.Rows),
                        Size = numberOf(roster.Size),
                        Position = numberOf(roster.Position),
                        Inputs = [.. roster.Inputs.Select(numberOf)],
                        Serial = numberOf(roster.Serial),
                    }
                ),
            ],
            Ports =
            [
                .. Ports.Select(port =>
                    port with
                    {
                        Size = numberOf(port.Size),
                        Fields = [.. port.Fields.Select(numberOf)],
                    }
                ),
            ],

            // Only a change of structure reads them, and that spells out all arrays first.
            Roots = [],
        };

    public FlatStructure MapSwitches(Func<Expr, Expr> rewrite) =>
        this with
        {
            Switches = [.. Switches.Select(found => found with { Condition = rewrite(found.Condition) })],
        };
}

/// <summary>
/// Appends a member. Value number k, counted from 1, goes into the member's generated parameter <c>$k</c>.
/// </summary>
/// <param name="Site">All that the flattener needs to instantiate the member. Equal sites give like members.</param>
public sealed record CreateAction(Expr Guard, string Population, object Site, IReadOnlyList<Expr> Values, Origin Origin)
    : FlatAction(Guard, Origin)
{
    public override FlatAction Of(IndexMap map) => this with { Population = IndexedText.Of(Population, map) };

    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            Values = [.. Values.Select(rewrite)],
        };
}

/// <param name="Position">Counts from 1. Null for the row that the action is done for.</param>
public sealed record RemoveAction(Expr Guard, string Population, Expr? Position, Origin Origin)
    : FlatAction(Guard, Origin)
{
    public override FlatAction Of(IndexMap map) => this with { Population = IndexedText.Of(Population, map) };

    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            Position = Position is null ? null : rewrite(Position),
        };
}

/// <summary>Changes a mode, at the end of a round in which it differs from its condition.</summary>
/// <param name="Wanted">The variable that holds the condition.</param>
/// <param name="Present">Its pre value, which the equations read.</param>
/// <param name="IsReported">
/// False if it only comes along with a branch that encloses it. Always so for one that the compiler has made.
/// </param>
public sealed record ModeAction(Expr Guard, Expr Wanted, Expr Present, Expr IsReported, Origin Origin)
    : FlatAction(Guard, Origin)
{
    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            Wanted = rewrite(Wanted),
            Present = rewrite(Present),
            IsReported = rewrite(IsReported),
        };
}
