namespace EqSim.Equations;

/// <summary>A slot, and the name by which its value passes from one configuration to the next.</summary>
public readonly record struct NamedSlot(string Name, int Slot);

/// <summary>A structural condition: its slot, and the value for which this plan was made.</summary>
public sealed record SwitchPlan(string Name, int Value, bool Holds, int Source)
{
    /// <summary>Whether it is no longer as its configuration has it.</summary>
    public bool HasChanged(double[] values) => values[Value] != 0 != Holds;
}

public enum ChangeKind : byte
{
    /// <summary>The values are those that the site passes.</summary>
    Create,

    /// <summary>The value is the position. Without one, the row that it is done for goes.</summary>
    Remove,

    /// <summary>The values are the delay, the priority, and then the message.</summary>
    Send,

    /// <summary>
    /// The values are the condition, the mode, and whether to report it. The site is the condition's span.
    /// </summary>
    Mode,
}

/// <summary>A variable that is a state in some modes only.</summary>
/// <param name="Store">The state that stands in for it, and rests in the other modes.</param>
/// <param name="HasRate">Whether the variable's derivative exists in the present modes; -1 if it always does.</param>
public sealed record StorePlan(int Variable, int Store, int IsState, int Rate, int HasRate);

/// <summary>A dynamic component whose condition is a mode.</summary>
/// <param name="Exists">As of the last round.</param>
/// <param name="IsEntered">Whether it is there as the run enters the configuration.</param>
public sealed record PartPlan(string Name, int Exists, int IsEntered);

/// <summary>What a run needs for modes, besides their changes.</summary>
/// <param name="Fails">
/// Set by <see cref="Phase.CheckModes"/> if the equations are singular in the present modes.
/// </param>
/// <param name="StartFails">Set after initialisation if those modes need other initial conditions.</param>
/// <param name="Doubtful">The conditions that either may be due to, and those that make states jump.</param>
public sealed record ModePlan(int Fails, int StartFails, StorePlan[] Stores, PartPlan[] Parts, SourceSpan[] Doubtful);

/// <summary>A create, a remove, a send or a change of mode.</summary>
/// <param name="Roster">The roster for each of whose rows it is done, or 0.</param>
/// <param name="Sweep">Neighbours with the same roster and sweep are done together, row by row.</param>
public sealed record ChangePlan(ChangeKind Kind, int Fires, int[] Values, int Source, int Roster, int Sweep)
{
    public string Population { get; init; } = "";

    /// <summary>The population's roster; 0 if its members are part of the configuration.</summary>
    public int Target { get; init; }

    public object? Site { get; init; }

    public Route? Route { get; init; }

    /// <summary>The slot for <see cref="SendAction.Member"/>, or -1.</summary>
    public int Member { get; init; } = -1;
}

/// <summary>
/// What the runtime needs to enter and leave one configuration. It is in no image: such a model is formulated as it
/// runs.
/// </summary>
/// <param name="Carried">Filled before the parameters are computed, from the configuration before.</param>
/// <param name="Guesses">Filled from it before initialisation.</param>
/// <param name="Leaving">For each dynamic component that uses terminal(), the flag that makes it true.</param>
/// <param name="DelayNames">For each delay, the name under which its past is handed on.</param>
/// <param name="NewSamples">For each sample, whether its component is new.</param>
public sealed record StructurePlan(
    SwitchPlan[] Switches,
    ChangePlan[] InitialChanges,
    ChangePlan[] Changes,
    IReadOnlyList<string> Populations,
    IReadOnlyList<string> Units,
    NamedSlot[] Carried,
    NamedSlot[] Guesses,
    NamedSlot[] Leaving,
    string[] DelayNames,
    bool[] NewSamples,
    RosterPlan[] Rosters,
    PortPlan[] Ports,
    IReadOnlyList<PortNode> Network
)
{
    /// <summary>
    /// The slot that <see cref="Phase.Jump"/> sets if only a whole translation can tell the outcome; -1 if nothing
    /// jumps within the configuration.
    /// </summary>
    public int JumpFails { get; init; } = -1;

    public PortTiesPlan Ties { get; init; } = new([], []);

    /// <summary>Null if it has no modes.</summary>
    public ModePlan? Modes { get; init; }
}

/// <summary>
/// A run at the moment when it needs a configuration. Members are named by their positions in that one.
/// </summary>
public interface ISituation
{
    /// <summary>Whether there is no configuration before.</summary>
    bool IsStart { get; }

    double Time { get; }

    /// <summary>Whether members came or went since the switches were last evaluated.</summary>
    bool AreSwitchesStale { get; }

    /// <summary>The watch of the run, if it has one.</summary>
    IFileWatch? Files { get; }

    bool? Holds(string switchName);

    void Assume(string switchName, bool holds);

    IReadOnlyList<object> MembersOf(string population);

    /// <summary>What a variable held in the configuration before; null if it is new.</summary>
    double? ValueOf(string variable);

    /// <summary>The value that a parameter was given from outside or by a create, if any.</summary>
    double? SettingOf(string parameter);
}
