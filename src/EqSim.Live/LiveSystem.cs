using EqSim.Compiler;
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
    private readonly ModelLibrary library;
    private readonly Configurations configurations;
    private Blueprint blueprint;
    private FlatModel flat;
    private int nodesMade;
    private bool isAnnouncing;

    /// <param name="model">What the system is at first; empty if null.</param>
    public LiveSystem(
        ModelLibrary library,
        string? model = null,
        SimulationOptions? options = null,
        IResultSink? sink = null
    )
    {
        this.library = library;
        blueprint = new Blueprint(model is null ? null : Blueprint.Checked(model));
        configurations = new Configurations(FormulatorOf(new Blueprint(Base: null)), null);
        ModelProgram empty = configurations.FirstProgram();
        configurations.Formulator = FormulatorOf(blueprint);
        flat = configurations.Formulator.FlattenFirst();
        options ??= new SimulationOptions();
        var (start, stop, interval, tolerance) = RunSettings.Of(flat.Experiment, options);
        Simulation = new Simulation(
            empty,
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

    /// <param name="modifiers">Such as ("R", 10.0) or ("v.start", 1.5).</param>
    public void Add(string name, string className, params (string Name, object Value)[] modifiers)
    {
        Require(
            !flat.Variables.Any(variable => variable.Name == name || Census.IsWithin(variable.Name, name)),
            $"there is a component {name} already"
        );
        Edit(
            $"add {name}",
            blueprint with
            {
                Components = blueprint.Components.Add((Blueprint.Checked(name), Blueprint.Checked(className))),
                Modifiers = blueprint.Modifiers.SetItems(
                    modifiers.Select(modifier =>
                        KeyValuePair.Create(
                            Blueprint.Checked($"{name}.{modifier.Name}"),
                            Blueprint.Literal(modifier.Value)
                        )
                    )
                ),
            }
        );
    }

    public void Remove(string name)
    {
        Blueprint.Checked(name);
        var finder = new VariableFinder();
        bool Cross(IEnumerable<string> names) =>
            names.Select(other => Census.IsWithin(other, name)).Distinct().Count() > 1;
        FlatEquation? connection = flat.Equations.FirstOrDefault(equation =>
            equation.Kind == EquationKind.Connection
            && Cross(finder.All(equation.Left, equation.Right).Select(index => flat.Variables[index].Name))
        );

        // Message ports are joined without equations.
        if (connection is not null || blueprint.Nodes.Exists(node => Cross(node.Connectors)))
        {
            throw new EqSimException(
                LiveCodes.StillConnected,
                $"{name} cannot be removed while it is connected",
                connection?.Origin.Span ?? default,
                "disconnect it first"
            );
        }

        bool wasAdded = blueprint.Components.Exists(component => component.Name == name);
        Require(wasAdded || blueprint.Base is not null, $"there is no component {name}");
        Edit(
            $"remove {name}",
            blueprint with
            {
                Components = blueprint.Components.RemoveAll(component => component.Name == name),
                Broken = wasAdded ? blueprint.Broken : blueprint.Broken.Add(name),
                Modifiers = blueprint.Modifiers.RemoveRange(
                    blueprint.Modifiers.Keys.Where(key => Census.IsWithin(key, name))
                ),
                Nodes = blueprint.Nodes.RemoveAll(node =>
                    node.Connectors.Exists(connector => Census.IsWithin(connector, name))
                ),
            },
            removed: name
        );
    }

    /// <summary>Joins two connectors, and with them all that each is joined to.</summary>
    /// <param name="rule">
    /// A model with a parameter n and n connectors named ports, whose equations then hold among the joined connectors.
    /// </param>
    public void Connect(string first, string second, string? rule = null)
    {
        Junction? one = blueprint.NodeOf(Blueprint.Checked(first));
        Junction? other = blueprint.NodeOf(Blueprint.Checked(second));
        Require(first != second && (one is null || one != other), $"{first} and {second} are connected already");
        string[] rules =
        [
            .. new[] { rule is null ? null : Blueprint.Checked(rule), one?.Rule, other?.Rule }
                .OfType<string>()
                .Distinct(),
        ];
        Require(rules.Length < 2, $"{first} and {second} would have two rules: {string.Join(" and ", rules)}");
        var joined = new Junction(
            one?.Number ?? other?.Number ?? ++nodesMade,
            [.. one?.Connectors ?? [first], .. other?.Connectors ?? [second]],
            rules.FirstOrDefault()
        );
        var edit = new ConnectionEdit(first, second);
        Edit(
            $"connect({first}, {second})",
            blueprint with
            {
                Nodes = blueprint.Nodes.RemoveAll(node => node == one || node == other).Add(joined),
            },
            () => Connecting?.Invoke(edit)
        );
        Connected?.Invoke(edit);
    }

    /// <summary>Makes one connection of the two that these connectors are in.</summary>
    public void Merge(string first, string second)
    {
        Require(
            blueprint.NodeOf(first) is not null && blueprint.NodeOf(second) is not null,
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
        Junction? node = blueprint.NodeOf(Blueprint.Checked(first));
        bool wasAdded = node is not null && first != second && node.Connectors.Contains(Blueprint.Checked(second));
        Require(wasAdded || blueprint.Base is not null, $"{first} and {second} are not connected");
        var edit = new ConnectionEdit(first, second);
        Edit(
            $"disconnect({first}, {second})",
            !wasAdded
                ? blueprint with
                {
                    Broken = blueprint.Broken.Add($"connect({first}, {Blueprint.Checked(second)})"),
                }
                : blueprint with
                {
                    Nodes = blueprint
                        .Nodes.Replace(node!, node! with { Connectors = node.Connectors.Remove(first) })
                        .RemoveAll(left => left.Connectors.Count < 2),
                },
            () => Disconnecting?.Invoke(edit)
        );
        Disconnected?.Invoke(edit);
    }

    /// <summary>Gives a parameter another value, structural or not.</summary>
    public void Set(string parameter, object value)
    {
        Require(
            flat.Variables.Any(variable => variable.Name == parameter && variable.Variability == Variability.Parameter),
            $"there is no parameter {parameter}"
        );
        Edit(
            $"set {parameter}",
            blueprint with
            {
                Modifiers = blueprint.Modifiers.SetItem(Blueprint.Checked(parameter), Blueprint.Literal(value)),
            }
        );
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

    // Edits name single elements, and look for them among the flat model's variables, so the arrays are made scalar.
    private Formulator FormulatorOf(Blueprint planned) =>
        new(
            library.With(planned.Text(), "live system"),
            Blueprint.ModelName,
            new FlattenOptions { AllowsBuiltinExternals = true, SmallestSet = int.MaxValue }
        );

    private void Edit(string cause, Blueprint edited, Action? before = null, string? removed = null)
    {
        // The edit that is being announced was made from the system as it stands, and would undo this one.
        Require(
            !isAnnouncing,
            $"cannot {cause} from a handler of Connecting or Disconnecting; do it from one of Connected or Disconnected"
        );
        Formulator formulator = FormulatorOf(edited);
        FlatModel checkedModel = formulator.FlattenFirst();
        isAnnouncing = true;
        try
        {
            before?.Invoke();
        }
        finally
        {
            isAnnouncing = false;
        }

        blueprint = edited;
        flat = checkedModel;
        configurations.Formulator = formulator;
        Simulation.RequestChange(cause, removed);
    }
}
