using System.Runtime.CompilerServices;
using EqSim.Snapshots;

namespace EqSim.Numerics;

/// <summary>
/// Lets four methods take turns on one trajectory, by counted work. It starts with the explicit pair of order 5, and
/// sets each other method up when it is first wanted, so that a system that is never stiff is never asked for its
/// Jacobian's pattern.
/// </summary>
internal sealed class AutoIntegrator : IIntegrator, IStateful
{
    /// <summary>Up to this size Radau's robustness and cheap restarts outweigh its dearer linear algebra.</summary>
    private const int LargestForRadau = 100;

    /// <summary>
    /// At looser tolerances the high order's steps are too long for its error estimate to be trusted.
    /// </summary>
    private const double LoosestForHighOrder = 1.5e-5;

    /// <summary>
    /// The work of a step of the explicit pair, and the product of step and eigenvalue up to which it is efficient.
    /// </summary>
    private const double PairWork = 6;
    private const double PairReach = 1.5;

    /// <summary>
    /// As a share of the longest. With longer steps, Radau's smaller errors are worth more than the work to be saved.
    /// </summary>
    private const double CrawlingStep = 3e-4;

    private const int ReviewSteps = 32;
    private const int StiffSampling = 8;
    private const int MostPatience = 1 << 12;

    private readonly AdaptiveRungeKutta pair = new(Tableaus.DormandPrince5);
    private Trajectory path = null!;
    private AdaptiveIntegrator current = null!;
    private AdaptiveRungeKutta? highOrder;
    private ImplicitIntegrator? radau;
    private ImplicitIntegrator? bdf;
    private bool hasSwappedStiffMethods;

    /// <summary>Whether the other stiff method takes over at the next step.</summary>
    private bool swapsStiffMethods;

    /// <summary>The method that takes over at the next step, since the last one may still be interpolated.</summary>
    private Method next;
    private Method method;

    // Since the last review.
    private int steps;
    private int freeSteps;
    private int restarts;
    private int retries;
    private double startTime;
    private double startWork;
    private double pairWorkEstimate;

    private double stiffEvidence;
    private double pairWorkRate;
    private int reviewsInTurn;
    private int highOrderWait;
    private int rivalWait;

    /// <summary>
    /// While the other stiff method is on trial, the work per unit of time that it must halve; else zero.
    /// </summary>
    private double rivalWorkRate;

    // Each doubles when a change of method did not pay, so that no system is tossed to and fro.
    private int stiffPatience = 1;
    private int highOrderPatience = 1;
    private int rivalPatience = 1;

    private enum Method
    {
        Pair,
        HighOrder,
        Stiff,
    }

    public double Time => path.Time;

    public ReadOnlySpan<double> State => path.StateSpan;

    public int WorstState => path.WorstState;

    internal bool IsStiff => method == Method.Stiff;

    /// <summary>
    /// The run crawls, and every other step is tried twice, with no event to blame. Radau's iteration does that beside
    /// the cusp of a square root, where the other method's, which asks less of it, may pass.
    /// </summary>
    private bool IsStumbling =>
        path.Size <= LargestForRadau
        && 2 * retries >= steps
        && 8 * restarts <= steps
        && path.Time - startTime < CrawlingStep * steps * path.MaxStep;

    /// <summary>
    /// Radau has taken a large system over at a step that failed, which says little of the later ones.
    /// </summary>
    private bool IsStandingIn => hasSwappedStiffMethods && path.Size > LargestForRadau;

    public void Initialize(IOdeSystem system, IntegratorSettings settings)
    {
        path = new Trajectory(system, settings);
        current = Attached(pair);
    }

    public bool TryChangeSystem(IOdeSystem system)
    {
        bool suitedRadau = path.Size <= LargestForRadau;
        path.ChangeSystem(system);
        if (method == Method.Stiff && next == method && suitedRadau != path.Size <= LargestForRadau)
        {
            SwitchTo(Method.Stiff);
        }

        return true;
    }

    [MethodImpl(Hot)]
    public void Restart(double time, ReadOnlySpan<double> state)
    {
        current.Restart(time, state);
        restarts++;
        if (steps == 0 || time < startTime)
        {
            BeginReview();
        }
    }

    [MethodImpl(Hot)]
    public StepOutcome Step(double limit)
    {
        if (next != method || (swapsStiffMethods && method == Method.Stiff))
        {
            SwitchTo(next);
        }

        StepOutcome outcome = current.Step(limit);
        if (outcome != StepOutcome.Done)
        {
            return Recover(limit, outcome);
        }

        if (!path.IsHeld)
        {
            steps++;
            freeSteps += current.WasFree ? 1 : 0;
            if (method == Method.Stiff)
            {
                WatchStiffMethod();
            }
            else
            {
                WatchExplicitMethod();
            }
        }

        return outcome;
    }

    public void Interpolate(double time, Span<double> state) => current.Interpolate(time, state);

    public void Sharpen(double time, Span<double> state) => current.Sharpen(time, state);

    public bool Overlooks(double from, double to, Detail detail) => current.Overlooks(from, to, detail);

    public bool StumblesAt(double before, double after) => current.StumblesAt(before, after);

    public double ToleranceOf(int state) => current.ToleranceOf(state);

    public void Transfer(StateArchive archive)
    {
        path.Transfer(archive);
        TransferMethod(archive, pair, () => pair);
        highOrder = TransferMethod(archive, highOrder, () => new AdaptiveRungeKutta(Tableaus.DormandPrince8));
        radau = TransferMethod(archive, radau, () => new Radau());
        bdf = TransferMethod(archive, bdf, () => new Bdf());
        current = TransferMethod(archive, current, () => pair)!;
        archive.Value(ref hasSwappedStiffMethods);
        archive.Value(ref swapsStiffMethods);
        archive.Value(ref next);
        archive.Value(ref method);
        archive.Value(ref steps);
        archive.Value(ref freeSteps);
        archive.Value(ref restarts);
        archive.Value(ref retries);
        archive.Value(ref startTime);
        archive.Value(ref startWork);
        archive.Value(ref pairWorkEstimate);
        archive.Value(ref stiffEvidence);
        archive.Value(ref pairWorkRate);
        archive.Value(ref reviewsInTurn);
        archive.Value(ref highOrderWait);
        archive.Value(ref rivalWait);
        archive.Value(ref rivalWorkRate);
        archive.Value(ref rivalPatience);
        archive.Value(ref stiffPatience);
        archive.Value(ref highOrderPatience);
    }

    /// <summary>Each stiff method gets its chance before the run is given up.</summary>
    private StepOutcome Recover(double limit, StepOutcome outcome)
    {
        for (int attempt = method == Method.Stiff ? 1 : 0; attempt < 2 && outcome != StepOutcome.Done; attempt++)
        {
            swapsStiffMethods = attempt == 1;
            rivalWorkRate = 0;
            SwitchTo(Method.Stiff);
            outcome = current.Step(limit);
        }

        return outcome;
    }

    [MethodImpl(Hot)]
    private void WatchExplicitMethod()
    {
        // Steps at the edge of stability count fully. Steps well inside it may still be held back by a fast mode, and
        // count a little. So do rejections, the only sign of stiffness that begins just beyond a kink.
        stiffEvidence += 0.5 * Math.Min(current.Retries, 3);
        if (stiffEvidence > 0 || steps % 4 == 0)
        {
            double stiffness = ((AdaptiveRungeKutta)current).Stiffness();
            stiffEvidence = Math.Max(
                0,
                stiffEvidence
                    + (
                        stiffness > 0.75 ? 1
                        : stiffness > 0.35 && current.WasFree ? 0.1
                        : -0.25
                    )
            );
            if (stiffEvidence >= 5 * stiffPatience)
            {
                next = Method.Stiff;
                return;
            }
        }

        if (steps < ReviewSteps)
        {
            return;
        }

        double workRate = (path.Work - startWork) / (path.Time - startTime);
        bool isSmooth = 4 * freeSteps >= 3 * steps && 8 * restarts <= steps;
        if (method == Method.Pair)
        {
            pairWorkRate = workRate;
            next = isSmooth && path.Tolerance <= LoosestForHighOrder && --highOrderWait < 0 ? Method.HighOrder : next;
        }
        else if (
            workRate > (reviewsInTurn == 0 ? 1 : 2) * pairWorkRate
            || 4 * restarts > steps
            || 4 * freeSteps < steps
        )
        {
            highOrderWait = reviewsInTurn < 4 ? Math.Min(2 * highOrderPatience, MostPatience) : 0;
            highOrderPatience = Math.Max(highOrderWait, 1);
            next = Method.Pair;
        }

        reviewsInTurn++;
        BeginReview();
    }

    [MethodImpl(Hot)]
    private void WatchStiffMethod()
    {
        // A review lasts longer as patience grows, and is settled as soon as the explicit pair has clearly lost it.
        int length = 2 * ReviewSteps * Math.Min(stiffPatience, 64);
        double work = path.Work - startWork;
        retries += current.Retries;
        if (steps % StiffSampling == 0 && pairWorkEstimate * steps < 2 * work * length)
        {
            double reach = (path.Time - path.PreviousTime) * ((ImplicitIntegrator)current).Jacobian.SpectralRadius();
            pairWorkEstimate += StiffSampling * PairWork * Math.Max(1, reach / PairReach);
        }

        if (steps < length)
        {
            return;
        }

        if (rivalWorkRate > 0)
        {
            JudgeRival(work / (path.Time - startTime));
        }
        else if (pairWorkEstimate < 0.8 * work)
        {
            next = Method.Pair;
            stiffPatience =
                reviewsInTurn < 4 ? Math.Min(2 * stiffPatience, MostPatience) : Math.Max(stiffPatience / 2, 1);
        }
        else if ((IsStumbling || IsStandingIn) && --rivalWait < 0)
        {
            rivalWorkRate = work / (path.Time - startTime);
            swapsStiffMethods = true;
        }

        reviewsInTurn++;
        BeginReview();
    }

    private void JudgeRival(double workRate)
    {
        bool isBack = !hasSwappedStiffMethods && path.Size > LargestForRadau;
        swapsStiffMethods = workRate > (isBack ? 2 : 0.5) * rivalWorkRate;
        rivalPatience = Math.Min(2 * rivalPatience, MostPatience);
        rivalWait = rivalPatience;
        rivalWorkRate = 0;
    }

    private void SwitchTo(Method chosen)
    {
        double stepSize = current.StepSize;
        hasSwappedStiffMethods ^= swapsStiffMethods;
        swapsStiffMethods = false;
        current = chosen switch
        {
            Method.Pair => pair,
            Method.HighOrder => highOrder ??= Attached(new AdaptiveRungeKutta(Tableaus.DormandPrince8)),
            _ when path.Size <= LargestForRadau != hasSwappedStiffMethods => radau ??= Attached(new Radau()),
            _ => bdf ??= Attached(new Bdf()),
        };
        current.StepSize = chosen == Method.HighOrder ? 2 * stepSize : stepSize;
        current.Resume();
        method = chosen;
        next = chosen;
        stiffEvidence = 0;
        reviewsInTurn = 0;
        BeginReview();
    }

    private void BeginReview()
    {
        steps = 0;
        freeSteps = 0;
        restarts = 0;
        retries = 0;
        startTime = path.Time;
        startWork = path.Work;
        pairWorkEstimate = 0;
    }

    private T? TransferMethod<T>(StateArchive archive, T? integrator, Func<T> create)
        where T : AdaptiveIntegrator => archive.Reference(integrator, existing =>
        {
            existing ??= Attached(create());
            existing.TransferMethod(archive);
            return existing;
        });

    private T Attached<T>(T integrator)
        where T : AdaptiveIntegrator
    {
        integrator.Attach(path);
        return integrator;
    }
}
