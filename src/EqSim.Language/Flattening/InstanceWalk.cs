using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Structure;

namespace EqSim.Language.Flattening;

/// <summary>
/// Visits the components or the instances of the model until flattening is stopped, and blames each for the errors that
/// arise in it. It goes on past an array that must be spelt out, so that one attempt finds them all.
/// </summary>
internal sealed class InstanceWalk(
    InstanceTree tree,
    Unrolling unrolling,
    SetPolicy policy,
    CancellationToken cancellation
)
{
    /// <summary>Whether a walk may have left something out.</summary>
    public bool IsIncomplete => !unrolling.Checkpoint() || policy.IsOutdated;

    /// <summary>Also those that the visits add.</summary>
    public void ForEachPrimitive(Action<Slot> visit)
    {
        List<Slot> primitives = tree.Primitives;
        for (int i = 0; i < primitives.Count && unrolling.Checkpoint(); i++)
        {
            cancellation.ThrowIfCancellationRequested();
            try
            {
                visit(primitives[i]);
            }
            catch (ElementsDifferException obstacle)
            {
                policy.AskToSpellOut(obstacle.Iterators, obstacle.Message);
            }
            catch (EqSimException failure) when (primitives[i].Parent.Owner is not null)
            {
                throw Blame.WithNote(primitives[i].Parent, failure);
            }
        }
    }

    /// <summary>
    /// Once a template is out of date, one instance of each class is enough to show what else the templates lack.
    /// </summary>
    public void ForEachWithSections(Action<Instance> visit)
    {
        HashSet<ClassNode> seen = [];
        foreach (Instance instance in tree.WithSections.TakeWhile(_ => unrolling.Checkpoint()))
        {
            cancellation.ThrowIfCancellationRequested();
            if (!seen.Add(instance.Class) && unrolling.IsOutdated)
            {
                continue;
            }

            try
            {
                Blame.On(instance, visit);
            }
            catch (ElementsDifferException obstacle)
            {
                policy.AskToSpellOut(obstacle.Iterators, obstacle.Message);
            }
        }
    }
}
