using EqSim.Equations;
using EqSim.Execution;

namespace EqSim.Runtime;

/// <summary>The external objects that the parameters of a configuration hold.</summary>
internal sealed class ExternalObjects(
    DestructorPlan[] destructors,
    double[] values,
    KernelRunner kernels,
    FailureReports reports
)
{
    /// <summary>Destroys them, the last made first, apart from those that live on.</summary>
    public void Destroy(IReadOnlyCollection<string> except)
    {
        // A run that was interrupted must still clean up.
        FunctionContext context = kernels.Context;
        CancellationToken cancellation = context.Cancellation;
        context.Cancellation = CancellationToken.None;
        for (int i = destructors.Length - 1; i >= 0; i--)
        {
            var (slot, function) = destructors[i];
            double handle = values[slot];
            values[slot] = 0;
            if (handle != 0 && !(except.Count > 0 && except.Contains(reports.NameOf(slot))))
            {
                kernels.Functions[function](context, [handle], []);
            }
        }

        context.Cancellation = cancellation;
    }
}
