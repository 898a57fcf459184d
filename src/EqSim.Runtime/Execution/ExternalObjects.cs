using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>
/// The external objects that the parameters of a configuration hold, those of members included. Several may hold the
/// same one, which is destroyed when the last of them goes.
/// </summary>
internal sealed class ExternalObjects(
    DestructorPlan[] destructors,
    ValueStore store,
    KernelRunner kernels,
    FailureReports reports
)
{
    /// <summary>The handles of those that are held now.</summary>
    public HashSet<double> Held() => [.. destructors.SelectMany(holder => store.ValuesOf(holder.Slot).ToArray())];

    /// <summary>The handles of those that parameters with these names hold.</summary>
    public IEnumerable<double> HeldBy(IReadOnlySet<string> names)
    {
        foreach (var (slot, _) in names.Count == 0 ? [] : destructors)
        {
            string name = reports.NameOfPlan(slot);
            int roster = store.RosterOf(slot);
            for (int row = 0; row < store.ValuesOf(slot).Length; row++)
            {
                if (names.Contains(roster == 0 ? name : store.RosterAt(roster).NameInRow(name, row)))
                {
                    yield return store.At(slot, row);
                }
            }
        }
    }

    /// <summary>Lets go of all, and destroys them, the last declared first, apart from those that live on.</summary>
    public void Destroy(HashSet<double> except)
    {
        for (int i = destructors.Length - 1; i >= 0; i--)
        {
            Span<double> handles = store.ValuesOf(destructors[i].Slot);
            for (int row = handles.Length - 1; row >= 0; row--)
            {
                double handle = handles[row];
                handles[row] = 0;
                if (!except.Contains(handle))
                {
                    Destroy(destructors[i], handle);
                }
            }
        }
    }

    /// <summary>For a member that is about to be removed.</summary>
    public void DestroyIn(Roster roster, int row)
    {
        for (int i = roster.Objects.Length - 1; i >= 0; i--)
        {
            double handle = store.At(roster.Objects[i].Slot, row);
            store.At(roster.Objects[i].Slot, row) = 0;
            if (!IsHeld(handle))
            {
                Destroy(roster.Objects[i], handle);
            }
        }
    }

    private bool IsHeld(double handle)
    {
        foreach (DestructorPlan holder in destructors)
        {
            if (store.ValuesOf(holder.Slot).Contains(handle))
            {
                return true;
            }
        }

        return false;
    }

    private void Destroy(DestructorPlan destructor, double handle)
    {
        FunctionContext context = kernels.Context;
        if (context.Objects.Find(handle) is null)
        {
            return;
        }

        // A run that was interrupted must still clean up.
        CancellationToken cancellation = context.Cancellation;
        context.Cancellation = CancellationToken.None;
        kernels.Functions[destructor.Function](context, [handle], []);
        context.Objects.Remove(handle);
        context.Cancellation = cancellation;
    }
}
