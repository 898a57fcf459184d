using EqSim.Equations;
using EqSim.Language.Instances;

namespace EqSim.Language.Flattening;

/// <summary>An error in a library's text means little without the component that it arose in.</summary>
internal static class Blame
{
    /// <summary>Does work for an instance, and names the instance in any error.</summary>
    public static void On(Instance instance, Action<Instance> work)
    {
        try
        {
            work(instance);
        }
        catch (EqSimException failure) when (instance.Owner is not null)
        {
            throw WithNote(instance, failure);
        }
    }

    /// <summary>
    /// Gives an error the path of the instance, unless it has one. That puts the instance's roster under suspicion.
    /// </summary>
    public static EqSimException In(Instance instance, EqSimException failure)
    {
        instance.Roster?.Suspect();
        return failure.Error.Instance.Length > 0
            ? failure
            : new EqSimException(failure.Error with { Instance = instance.Name });
    }

    /// <summary>The same, with a note that points to the model's own component around the instance.</summary>
    public static EqSimException WithNote(Instance instance, EqSimException failure)
    {
        Slot outermost = instance.Owner!;
        while (outermost.Parent.Owner is { } enclosing)
        {
            outermost = enclosing;
        }

        Diagnostic error = In(instance, failure).Error;
        var note = new DiagnosticNote($"in component '{instance.Name}'", outermost.Component.Span.Locate());
        return new EqSimException(error.Location is null ? error : error with { Notes = [.. error.Notes, note] });
    }
}
