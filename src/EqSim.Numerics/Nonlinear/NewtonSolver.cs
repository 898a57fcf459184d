using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Solves nonlinear systems with one pattern, to 1e-12 of each unknown, or 1e-9 of one far below its nominal value.
/// </summary>
public sealed class NewtonSolver(SparsityPattern pattern) : IStateful
{
    /// <summary>
    /// Relative to the size of the unknowns. A root that has moved by less has not given way to another.
    /// </summary>
    public const double SmallestJump = 1e-3;

    private readonly DampedNewton newton = new(pattern);

    [Transient]
    private readonly double[] start = new double[pattern.Size];
    private GlobalSearch? search;
    private SmallUnknowns? small;

    /// <summary>After a failure: whether Newton's method had left little more than rounding errors.</summary>
    [field: Transient]
    public bool HasStalledNearRoot { get; private set; }

    private GlobalSearch Search => search ??= new GlobalSearch(newton);

    private SmallUnknowns Small => small ??= new SmallUnknowns(newton, start.Length);

    /// <summary>Starts from x, and leaves there the solution or else the best point found.</summary>
    /// <param name="system">The equations.</param>
    /// <param name="x">The guess and the result.</param>
    /// <param name="nominals">The typical magnitude of each unknown.</param>
    /// <param name="persistent">
    /// Whether slower and stronger methods follow when Newton's fails. They are set up when first needed.
    /// </param>
    /// <param name="continues">Whether the equations have changed only smoothly since the last call.</param>
    [MethodImpl(Hot)]
    public NonlinearOutcome Solve(
        INonlinearSystem system,
        Span<double> x,
        ReadOnlySpan<double> nominals,
        bool persistent = false,
        bool continues = false
    )
    {
        x = x[..start.Length];
        if (small is { AreKnown: true } && small.Continue(system, x, nominals, continues))
        {
            return NonlinearOutcome.Converged;
        }

        x.CopyTo(start);
        NonlinearOutcome outcome = newton.Solve(system, x, nominals, continues);
        HasStalledNearRoot = newton.HasStalledNearRoot;
        bool isInDoubt =
            HasStalledNearRoot || (continues && newton.HasWandered && outcome == NonlinearOutcome.Converged);
        if (persistent && isInDoubt && RangeSearch.Distance(start, x, nominals) > SmallestJump)
        {
            outcome = PreferNearerRoot(system, x, nominals);
        }

        if (
            outcome != NonlinearOutcome.Converged
            && SmallUnknowns.AreAmong(start, nominals)
            && Small.TryFrom(system, start, x, nominals)
        )
        {
            return NonlinearOutcome.Converged;
        }

        if (persistent && (outcome != NonlinearOutcome.Converged || IsFarFrom(start, x, nominals)))
        {
            outcome = Search.Solve(system, start, x, nominals, outcome);
        }

        return outcome == NonlinearOutcome.Converged && SmallUnknowns.AreAmong(x, nominals)
            ? Small.Refine(system, x, nominals)
            : outcome;
    }

    /// <summary>
    /// Makes the last correction of the solution just found, which was too small to matter for the unknowns themselves.
    /// Gives false if the system is undefined there.
    /// </summary>
    public bool Polish(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals)
    {
        ReadOnlySpan<double> remainder = newton.Remainder;
        for (int i = 0; i < start.Length; i++)
        {
            // The remainder may be that of a later search which came to nothing.
            if (!(Math.Abs(remainder[i]) <= DampedNewton.SlightStep * Linearization.ScaleOf(x[i], nominals[i])))
            {
                return true;
            }
        }

        for (int i = 0; i < start.Length; i++)
        {
            x[i] -= remainder[i];
        }

        return Linearization.Evaluate(system, x, start);
    }

    [MethodImpl(Inline)]
    internal static bool IsFarFrom(ReadOnlySpan<double> start, ReadOnlySpan<double> x, ReadOnlySpan<double> nominals)
    {
        for (int i = 0; i < x.Length; i++)
        {
            if (Math.Abs(x[i]) > 1e9 * Linearization.ScaleOf(start[i], nominals[i]))
            {
                return true;
            }
        }

        return false;
    }

    public void Transfer(StateArchive archive)
    {
        newton.Transfer(archive);
        search = archive.Part(search, () => new GlobalSearch(newton));
        small = archive.Part(small, () => Small);
    }

    // A step that overshoots may end at another root, as where a flow is zero and with it every term of a balance.
    private NonlinearOutcome PreferNearerRoot(INonlinearSystem system, Span<double> x, ReadOnlySpan<double> nominals)
    {
        double[] far = x.ToArray();
        if (
            Search.TryNear(system, start, x, nominals)
            && RangeSearch.Distance(start, x, nominals) < RangeSearch.Distance(start, far, nominals)
        )
        {
            HasStalledNearRoot = false;
            return NonlinearOutcome.Converged;
        }

        far.CopyTo(x);
        return newton.Solve(system, x, nominals);
    }
}
