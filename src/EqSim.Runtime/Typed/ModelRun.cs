using System.ComponentModel;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Runtime.Typed;

namespace EqSim;

/// <summary>A run that is advanced bit by bit: the base of every generated <c>Run</c> class.</summary>
public abstract class ModelRun : IModelValues, IDisposable
{
    private readonly EmbeddedModel embedded;

    protected ModelRun(Model model, SimulationOptions? options, bool records)
    {
        embedded = ((IModelValues)model).Embedded;
        Simulation = model.CreateSimulation(options, records ? Result : null);
    }

    /// <inheritdoc cref="Simulation.BeforeEvent"/>
    public event Action<SimulationEvent> BeforeEvent
    {
        add => Simulation.BeforeEvent += value;
        remove => Simulation.BeforeEvent -= value;
    }

    /// <inheritdoc cref="Simulation.AfterEvent"/>
    public event Action<SimulationEvent> AfterEvent
    {
        add => Simulation.AfterEvent += value;
        remove => Simulation.AfterEvent -= value;
    }

    /// <inheritdoc cref="Simulation.LeavingConfiguration"/>
    public event Action<StructureChange> LeavingConfiguration
    {
        add => Simulation.LeavingConfiguration += value;
        remove => Simulation.LeavingConfiguration -= value;
    }

    /// <inheritdoc cref="Simulation.EnteredConfiguration"/>
    public event Action<StructureChange> EnteredConfiguration
    {
        add => Simulation.EnteredConfiguration += value;
        remove => Simulation.EnteredConfiguration -= value;
    }

    /// <summary>For the settings, the statistics and the message of a terminate().</summary>
    public Simulation Simulation { get; }

    /// <inheritdoc cref="Simulation.Components"/>
    public DiscreteComponents Components => Simulation.Components;

    /// <summary>The rows so far. They stay after a failure.</summary>
    public SimulationResult Result { get; } = new();

    public double Time => Simulation.Time;

    public bool IsFinished => Simulation.IsFinished;

    EmbeddedModel IModelValues.Embedded => embedded;

    [EditorBrowsable(EditorBrowsableState.Never)]
    protected ModelPart Root => new(this, "");

    /// <inheritdoc cref="Simulation.this[string]"/>
    public double this[string name]
    {
        get => Simulation[name];
        set => Simulation[name] = value;
    }

    /// <inheritdoc cref="Simulation.Step"/>
    public bool Step() => Simulation.Step();

    /// <inheritdoc cref="Simulation.AdvanceTo"/>
    public void AdvanceTo(double time) => Simulation.AdvanceTo(time);

    /// <summary>Runs to the end.</summary>
    public SimulationResult Finish()
    {
        Simulation.Run();
        return Result;
    }

    public void Dispose()
    {
        Simulation.Dispose();
        GC.SuppressFinalize(this);
    }

    PortableValue IModelValues.Read(string name) =>
        VariableSelection.TryFind(embedded.Program.Plan, name)?.Traits.Type == ScalarType.String
            ? new(0, Simulation.GetString(name))
            : new(Simulation[name], null);

    void IModelValues.Write(string name, double number, string? text) => Simulation.Assign(name, number, text);
}
