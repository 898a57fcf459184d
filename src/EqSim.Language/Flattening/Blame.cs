using EqSim.Equations;
using EqSim.Language.Instances;

namespace EqSim.Language.Flattening;

/// <summary>An error in a library's text means little without the component that it arose in.</summary>
internal static class Blame
{
    public static void On(Instance instance, Action<Instance> work)
    {
        try
        {
            work(instance);
        }
        catch (EqSimException failure) when (instance.Owner is not null)
        {
            throw In(instance, failure);
        }
    }

    public static EqSimException In(Instance instance, EqSimException failure)
    {
        Slot outermost = instance.Owner!;
        while (outermost.Parent.Owner is { } enclosing)
        {
            outermost = enclosing;
        }

        Diagnostic error = failure.Error;
        return error.Location is null ? failure
            : new EqSimException(
                error with { Notes = [.. error.Notes, new DiagnosticNote($"in component '{instance.Name}'", outermost.Component.Span.Locate())] });
    }
}
