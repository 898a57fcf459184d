using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>The values that are given to a run from outside: parameters, inputs and states.</summary>
internal sealed class Inputs(Restructurer? restructurer) : IStateful
{
    // By name, because the structure may change before the event that takes them in.
    private readonly Dictionary<string, PortableValue> pending = new(StringComparer.Ordinal);

    public bool ArePending => pending.Count > 0;

    public bool IsStarted { get; set; }

    /// <summary>Whether a parameter has been given a value that the translation did not know.</summary>
    public bool HasParameters { get; private set; }

    /// <exception cref="EqSimException">The variable cannot be set now.</exception>
    public void RequireSettable(ModelVariables variables, Located target, bool isFinished)
    {
        PlanVariable variable = target.Variable;
        string? obstacle = variable.Traits.Settability switch
        {
            Settability.Computed when !(IsStarted && variables.IsState(target)) => "the model's equations determine it",
            Settability.Final => "it is final or constant",
            Settability.Structural => "the model's structure depends on it, so another value needs another translation",
            _ when isFinished => "the run is over",
            _ when IsStarted && restructurer is null && variable.Traits.Variability == Variability.Parameter =>
                "the run has started, and only inputs can change now",
            _ => null,
        };
        if (obstacle is not null)
        {
            throw new EqSimException(RuntimeCodes.NotSettable, $"{variable.Name} cannot be set: {obstacle}");
        }
    }

    public void Store(ModelVariables variables, PlanVariable variable, double value)
    {
        PortableValue portable = variables.Portable(variable, value);
        if (variable.Traits.Settability == Settability.Computed)
        {
            pending[variable.Name] = portable;
            return;
        }

        restructurer?.Situation.Settings[variable.Name] = portable;
        if (!IsStarted)
        {
            variables.SetStart(variable, value);
            HasParameters |= variable.Traits.Variability == Variability.Parameter;
        }
        else if (variable.Traits.Variability == Variability.Parameter)
        {
            restructurer!.RequestForSetting(variable.Name);
        }
        else if (pending.ContainsKey(variable.Name) || variables.BySlot[variable.Slot] != value)
        {
            pending[variable.Name] = portable;
        }
    }

    /// <summary>Puts in the values that have been set.</summary>
    public void Apply(ModelVariables variables)
    {
        foreach (var (name, value) in pending)
        {
            if (variables.Names.Find(name) is { } found)
            {
                variables.Set(found, value);
            }
        }

        pending.Clear();
    }

    public void Transfer(StateArchive archive)
    {
        IsStarted = archive.Value(IsStarted);
        HasParameters = archive.Value(HasParameters);
        archive.Items(pending, value => value.Transfer(archive));
    }
}
