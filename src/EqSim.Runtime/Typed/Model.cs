using System.ComponentModel;
using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Runtime;
using EqSim.Runtime.Typed;

namespace EqSim;

/// <summary>
/// A model with values for its parameters and inputs: the base of every generated class. It can be simulated any number
/// of times.
/// </summary>
public abstract class Model : IModelValues, ISimulationSource
{
    private readonly EmbeddedModel embedded;
    private readonly Dictionary<string, PortableValue> given = new(StringComparer.Ordinal);

    protected Model(EmbeddedModel embedded) => this.embedded = embedded;

    EmbeddedModel IModelValues.Embedded => embedded;

    string ISimulationSource.Fingerprint =>
        FormattableString.Invariant(
            $"{GetType().FullName} {embedded.SourceDigest} {string.Join(' ', given.OrderBy(pair => pair.Key, StringComparer.Ordinal).Select(pair => FormattableString.Invariant($"{pair.Key}={pair.Value.Number} {pair.Value.Text}")))}"
        );

    [EditorBrowsable(EditorBrowsableState.Never)]
    protected ModelPart Root => new(this, "");

    /// <summary>A numeric parameter or input, by its full Modelica name.</summary>
    public double this[string name]
    {
        get => Root.Member(name).Number;
        set => Root.Member(name).Set(value);
    }

    /// <summary>Runs to the end. What the options leave open comes from the experiment annotation.</summary>
    /// <exception cref="EqSimException">The run fails. To keep its result so far, use Start.</exception>
    [OverloadResolutionPriority(1)] // Otherwise Simulate(new() { ... }) is ambiguous.
    public SimulationResult Simulate(SimulationOptions? options = null)
    {
        var result = new SimulationResult();
        using Simulation simulation = CreateSimulation(options, result);
        simulation.Run();
        return result;
    }

    /// <inheritdoc cref="Simulate(SimulationOptions)"/>
    public SimulationResult Simulate(double stopTime) => Simulate(new SimulationOptions { StopTime = stopTime });

    /// <summary>
    /// A run with these values that has not begun. Its rows go to the sink; without one, nothing is recorded.
    /// </summary>
    public Simulation CreateSimulation(SimulationOptions? options = null, IResultSink? sink = null)
    {
        var simulation = new Simulation(embedded.Program, options, sink);
        foreach (var (name, (number, text)) in given)
        {
            simulation.Assign(name, number, text);
        }

        return simulation;
    }

    PortableValue IModelValues.Read(string name)
    {
        PlanVariable variable = VariableSelection.Find(embedded.Program.Plan, name);
        if (given.TryGetValue(variable.Name, out var value))
        {
            return value;
        }

        if (variable.Traits.Settability == Settability.Computed)
        {
            throw new EqSimException(
                RuntimeCodes.UnknownVariable,
                $"{name} has no value before a run",
                hint: "read it from the result, or from a run that Start gives"
            );
        }

        using Simulation simulation = CreateSimulation();
        return simulation.GivenValue(variable);
    }

    void IModelValues.Write(string name, double number, string? text)
    {
        PlanVariable variable = VariableSelection.Find(embedded.Program.Plan, name);
        if (variable.Traits.Settability != Settability.Settable)
        {
            // A simulation knows how to say why.
            using Simulation simulation = CreateSimulation();
            simulation.Assign(name, number, text);
        }

        if (text is null)
        {
            ValueText.Check(variable, number);
        }

        given[variable.Name] = new PortableValue(number, text);
    }
}
