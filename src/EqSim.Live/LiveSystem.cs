using EqSim.Equations;
using EqSim.Language;
using EqSim.Live;
using EqSim.Runtime;
using EqSim.Symbolic;

namespace EqSim;

/// <summary>The two connectors of a connection that is made or undone.</summary>
public sealed record ConnectionEdit(string First, string Second);

/// <summary>
/// A system that is built and edited by calls, also while its run is paused. Each edit is checked at once, and one that
/// throws changes nothing. The edits take effect together, when the run is next read or advanced; if they leave the
/// system singular, that call throws, and further edits can mend it.
/// </summary>
public sealed class LiveSystem : IDisposable
{
    private readonly EditedConfigurations configurations;
    private bool isAnnouncing;

    /// <param name="model">What the system is at first; empty if null.</param>
    public LiveSystem(
        ModelLibrary library,
        string? model = null,
        SimulationOptions? options = null,
        IResultSink? sink = null
    )
    {
        configurations = new EditedConfigurations(
            library,
            new Blueprint(model is null ? null : Blueprint.Checked(model))
        );
        options ??= new SimulationOptions();
        var (start, stop, interval, tolerance) = RunSettings.Of(configurations.Flat.Experiment, options);
        Simulation = new Simulation(
            configurations.FirstProgram(),
            options with
            {
                StartTime = start,
                StopTime = stop,
                Interval = interval,
                Tolerance = tolerance,
            },
            sink
        )
        {
            IsEdited = true,
        };
    }

    /// <summary>
    /// Raised before a connection is made, once it is known to be valid. A handler that throws prevents it. It can read
    /// and set values, but make no edit.
    /// </summary>
    public event Action<ConnectionEdit>? Connecting;

    public event Action<ConnectionEdit>? Connected;

    /// <inheritdoc cref="Connecting"/>
    public event Action<ConnectionEdit>? Disconnecting;

    public event Action<ConnectionEdit>? Disconnected;

    /// <summary>
    /// Advances the run, reads and sets its values, and has the hooks around each change of configuration.
    /// </summary>
    public Simulation Simulation { get; }

    internal EditedConfigurations Configurations => configurations;

    private Blueprint Blueprint => configurations.Blueprint;

    private Circuitry? Circuitry => configurations.Circuitry;

    /// <param name="modifiers">Such as ("R", 10.0) or ("v.start", 1.5).</param>
    public void Add(string name, string className, params (string Name, object Value)[] modifiers)
    {
        Blueprint.Checked(name);
        Blueprint.Checked(className);
        KeyValuePair<string, string>[] values = Array.ConvertAll(modifiers, modifier =>
            KeyValuePair.Create(Blueprint.Checked(modifier.Name), Blueprint.Literal(modifier.Value))
        );
        Blueprint alone = new Blueprint(Base: null).With(name, className, values);
        Action? local = Circuitry?.PrepareAdd(name, () => configurations.TryFlatten(alone));
        bool IsItsOwn(FlatVariable variable) => variable.Name == name || Census.IsWithin(variable.Name, name);
        Require(
            !Blueprint.HasAdded(name) && (local is not null || !configurations.Flat.Variables.Any(IsItsOwn)),
            $"there is a component {name} already"
        );
        Edit($"add {name}", Blueprint.With(name, className, values), local);
    }

    public void Remove(string name)
    {
        bool IsFree(string connector) => Blueprint.JunctionOf(connector) is null;
        Action? local = Blueprint.HasAdded(Blueprint.Checked(name)) ? Circuitry?.PrepareRemove(name, IsFree) : null;
        Blueprint edited = local is null ? WithoutConnectionsOf(name) : Blueprint;
        Require(Blueprint.HasAdded(name) || Blueprint.Base is not null, $"there is no component {name}");
        Edit($"remove {name}", edited.Without(name), local, removed: name);
    }

    /// <summary>Joins two connectors, and with them all that each is joined to.</summary>
    /// <param name="rule">
    /// A model with a parameter n and n connectors named ports, whose equations then hold among the joined connectors.
    /// </param>
    public void Connect(string first, string second, string? rule = null)
    {
        Junction? one = Blueprint.JunctionOf(Blueprint.Checked(first));
        Junction? other = Blueprint.JunctionOf(Blueprint.Checked(second));
        Require(first != second && (one is null || one.Id != other?.Id), $"{first} and {second} are connected already");
        string[] rules =
        [
            .. new[] { rule is null ? null : Blueprint.Checked(rule), one?.Rule, other?.Rule }
                .OfType<string>()
                .Distinct(),
        ];
        Require(rules.Length < 2, $"{first} and {second} would have two rules: {string.Join(" and ", rules)}");
        var edit = new ConnectionEdit(first, second);
        Edit(
            $"connect({first}, {second})",
            Blueprint.Joining(first, second, rules.FirstOrDefault()),
            rules.Length == 0 ? Circuitry?.PrepareConnect(first, second) : null,
            () => Connecting?.Invoke(edit)
        );
        Connected?.Invoke(edit);
    }

    /// <summary>Makes one connection of the two that these connectors are in.</summary>
    public void Merge(string first, string second)
    {
        Require(
            Blueprint.JunctionOf(first) is not null && Blueprint.JunctionOf(second) is not null,
            $"{first} and {second} must each be connected already"
        );
        Connect(first, second);
    }

    /// <summary>
    /// Takes the first connector out of the connection that it shares with the second, or undoes that connect-equation
    /// of the base model.
    /// </summary>
    public void Disconnect(string first, string second)
    {
        Junction? junction = Blueprint.JunctionOf(Blueprint.Checked(first));
        Junction? other = Blueprint.JunctionOf(Blueprint.Checked(second));
        bool wasAdded = junction is not null && first != second && junction.Id == other?.Id;
        Require(wasAdded || Blueprint.Base is not null, $"{first} and {second} are not connected");
        Blueprint edited = wasAdded ? Blueprint.Parting(first) : Blueprint.Breaking(first, second);
        var edit = new ConnectionEdit(first, second);
        Edit(
            $"disconnect({first}, {second})",
            edited,
            !wasAdded ? Circuitry?.PrepareBreak(first, second, edited)
                : junction!.Rule is null ? Circuitry?.PrepareDisconnect(first, second, edited)
                : null,
            () => Disconnecting?.Invoke(edit)
        );
        Disconnected?.Invoke(edit);
    }

    /// <summary>Gives a parameter another value, structural or not.</summary>
    public void Set(string parameter, object value)
    {
        if (Blueprint.Checked(parameter).Contains('[', StringComparison.Ordinal))
        {
            SetElement(parameter, value);
            return;
        }

        Action? local = Circuitry?.PrepareSet(parameter, value);
        bool IsIt(FlatVariable variable) => variable.Name == parameter && variable.Variability == Variability.Parameter;
        Require(local is not null || configurations.Flat.Variables.Any(IsIt), $"there is no parameter {parameter}");
        Edit($"set {parameter}", Blueprint.WithValue(parameter, Blueprint.Literal(value)), local);
        Simulation.Unset(parameter);
    }

    public void Dispose() => Simulation.Dispose();

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new EqSimException(LiveCodes.BadEdit, message);
        }
    }

    // No modifier can name one element, so the run holds its value.
    private void SetElement(string parameter, object value)
    {
        FlatVariable? variable = configurations.Flat.Variables.FirstOrDefault(one => one.Name == parameter);
        Require(variable?.Variability == Variability.Parameter, $"there is no parameter {parameter}");
        Require(
            variable is { IsFinal: false, IsStructural: false, IsProtected: false },
            $"{parameter} is final, protected or structural, and within an array such a parameter cannot be set"
        );
        PortableValue? given = (variable!.Type, value) switch
        {
            (ScalarType.Real, double number) when double.IsFinite(number) => new(number, null),
            (ScalarType.Real or ScalarType.Integer, int whole) => new(whole, null),
            (ScalarType.Boolean, bool truth) => new(truth ? 1 : 0, null),
            (ScalarType.String, string text) => new(0, text),
            _ => null,
        };
        Require(given is not null, $"{Blueprint.Literal(value)} is not of the type of {parameter}");
        Simulation.Give(parameter, given!.Value);
    }

    // Drops the junctions that lie within a component. Throws if anything connects it to another.
    private Blueprint WithoutConnectionsOf(string name)
    {
        FlatModel flat = configurations.Flat;
        var finder = new VariableFinder();
        bool IsItsOwn(string other) => Census.IsWithin(other, name);
        bool Cross(IEnumerable<string> names) => names.Select(IsItsOwn).Distinct().Count() > 1;
        FlatEquation? connection = flat.Equations.FirstOrDefault(equation =>
            equation.Kind == EquationKind.Connection
            && Cross(finder.All(equation.Left, equation.Right).Select(index => flat.Variables[index].Name))
        );

        // Message ports are joined without equations.
        if (connection is not null || Blueprint.Junctions.Any(junction => Cross(junction.Connectors)))
        {
            throw new EqSimException(
                LiveCodes.StillConnected,
                $"{name} cannot be removed while it is connected",
                connection?.Origin.Span ?? default,
                "disconnect it first"
            );
        }

        return Blueprint
            .Junctions.Where(junction => junction.Connectors.Any(IsItsOwn))
            .Aggregate(Blueprint, (edited, junction) => edited.Dissolving(junction));
    }

    /// <param name="local">Makes the edit without flattening the system; null if that cannot be done.</param>
    private void Edit(string cause, Blueprint edited, Action? local, Action? before = null, string? removed = null)
    {
        // The edit that is being announced was made from the system as it stands, and would undo this one.
        Require(
            !isAnnouncing,
            $"cannot {cause} from a handler of Connecting or Disconnecting; do it from one of Connected or Disconnected"
        );
        Action make = configurations.Prepare(edited, local);
        isAnnouncing = true;
        try
        {
            before?.Invoke();
        }
        finally
        {
            isAnnouncing = false;
        }

        make();
        Simulation.RequestChange(cause, removed);
    }
}
