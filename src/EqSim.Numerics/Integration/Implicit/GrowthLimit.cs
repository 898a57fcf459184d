using System.Numerics;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// A stiff method damps every mode that its steps do not resolve, also one that should grow, and while that mode is
/// below the tolerance no error estimate objects. So the steps are kept short enough for the modes that grow.
/// </summary>
/// <param name="reach">The product of step and eigenvalue up to which the method follows a mode well.</param>
/// <param name="before">That of the system before, whose searches are still to be paid for.</param>
internal sealed unsafe class GrowthLimit(Trajectory path, OdeJacobian jacobian, double reach, GrowthLimit? before)
    : IStateful
{
    /// <summary>
    /// Of an eigenvalue, the least share that its real part must have, which is more than the Jacobian's errors give
    /// it.
    /// </summary>
    private const double LeastSteepness = 1e-4;

    /// <summary>The least growth in a longest step that matters, as a natural logarithm.</summary>
    private const double LeastGrowth = 0.02;

    /// <summary>
    /// Even a rounding error would show after this much growth. A mode that still does not is not really there.
    /// </summary>
    private const double GreatestGrowth = 60;

    // The searches may take this share of the work, and can save up for so many.
    private const double ShareOfWork = 0.03;
    private const double MostSavedWork = 2000;
    private const double MostSavedSearches = 2;

    private readonly double searchWork =
        SlowModes.DepthFor(path.Size) + (SlowModes.WorkFor(path.Size) / jacobian.EvaluationWork);
    private SlowModes? modes;
    private long judgedUpdate = -1;
    private double paidUntil = before?.paidUntil ?? double.NegativeInfinity;
    private Complex mode;
    private double growth;
    private double fastestBelieved = double.PositiveInfinity;

    public double LongestStep { get; private set; } = double.PositiveInfinity;

    /// <summary>
    /// Looks at a new Jacobian, whose matrix has been factored. Tells whether a step is within the limit.
    /// </summary>
    public bool Allows(double step, IShiftedSystem system, double* slope)
    {
        if (judgedUpdate != jacobian.Updates && path.Work >= paidUntil)
        {
            judgedUpdate = jacobian.Updates;
            Search(system, slope);
        }

        return step <= 1.5 * LongestStep;
    }

    /// <summary>Counts a step that has been taken.</summary>
    public void Note(double step)
    {
        growth = step > LongestStep / 2 ? growth + (mode.Real * step) : 0;
        if (growth > GreatestGrowth)
        {
            fastestBelieved = mode.Magnitude / 4;
            LongestStep = double.PositiveInfinity;
            judgedUpdate = -1;
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref judgedUpdate);
        archive.Value(ref paidUntil);
        archive.Value(ref mode);
        archive.Value(ref growth);
        archive.Value(ref fastestBelieved);
        LongestStep = archive.Value(LongestStep);
    }

    private void Search(IShiftedSystem system, double* slope)
    {
        LongestStep = double.PositiveInfinity;
        double saved = Math.Max(MostSavedWork, MostSavedSearches * searchWork) / ShareOfWork;
        bool mayGrow = jacobian.GreatestGrowthRate() * path.MaxStep > LeastGrowth;
        paidUntil = Math.Max(paidUntil, path.Work - saved) + ((mayGrow ? searchWork : 1) / ShareOfWork);
        foreach (Complex candidate in mayGrow ? (modes ??= new SlowModes(path)).Find(system, slope) : [])
        {
            double size = candidate.Magnitude;
            double steepness = candidate.Real / size;

            // The method's own damping goes as the fifth power of the step, and must stay well below the growth.
            double limit = reach * Math.Min(1, Math.Pow(50 * steepness, 0.2)) / size;
            if (
                steepness > LeastSteepness
                && candidate.Real * path.MaxStep > LeastGrowth
                && size < fastestBelieved
                && limit < LongestStep
                && limit > 4 * path.MinStep
            )
            {
                LongestStep = limit;
                mode = candidate;
            }
        }
    }
}
