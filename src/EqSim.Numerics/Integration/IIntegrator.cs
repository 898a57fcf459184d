namespace EqSim.Numerics;

/// <param name="Tolerance">Relative; the absolute tolerance of a state is this times its nominal value at most.</param>
/// <param name="FixedStep">The step of a fixed-step method.</param>
/// <param name="MaxStep">The longest step of an adaptive method.</param>
public sealed record IntegratorSettings(double Tolerance, double FixedStep, double MaxStep)
{
    internal const double TightestTolerance = 1e-14;

    /// <summary>
    /// One absolute quantum for all the states of a quantised-state method, in place of the tolerance.
    /// </summary>
    public double? Quantum { get; init; }

    /// <summary>Shares the passes over long vectors; null for one thread.</summary>
    public Crew? Crew { get; init; }

    internal double AttainableTolerance => Tolerance > TightestTolerance ? Tolerance : TightestTolerance;

    internal double LongestStep => MaxStep > 0 ? MaxStep : double.PositiveInfinity;
}

public enum StepOutcome
{
    Done,

    /// <summary>No step that the time can resolve met the tolerance, or let the corrector converge.</summary>
    StepTooSmall,

    /// <summary>The derivatives were undefined or not finite, however short the step.</summary>
    DerivativesFailed,
}

/// <summary>Why a stretch of a step is as short as it is.</summary>
public enum Detail
{
    /// <summary>Nothing suggests that the derivatives change their course within so short a time.</summary>
    None,

    /// <summary>They may have a peak here, though rounding errors can look the same.</summary>
    Suspected,

    /// <summary>They hold a wave or a bump that is no longer than a few such stretches.</summary>
    Known,
}

/// <summary>
/// A method that advances an <see cref="IOdeSystem"/> step by step. Implement it to bring your own solver.
/// </summary>
public interface IIntegrator
{
    /// <summary>The end of the last step.</summary>
    double Time { get; }

    /// <summary>The state at <see cref="Time"/>.</summary>
    ReadOnlySpan<double> State { get; }

    /// <summary>After a failed step, the state that was most at fault, or -1.</summary>
    int WorstState => -1;

    /// <summary>How many steps of the method's own the last step held.</summary>
    int Substeps => 1;

    /// <summary>Called once, first. Allocate here.</summary>
    void Initialize(IOdeSystem system, IntegratorSettings settings);

    /// <summary>
    /// Goes on with other equations, or the same object with another size, and keeps what it has learnt of steps and
    /// stiffness. <see cref="Restart"/> must follow. A method that cannot do this gives false, and a new integrator
    /// takes its place.
    /// </summary>
    bool TryChangeSystem(IOdeSystem system) => false;

    /// <summary>Starts from a new point, at the start and after each event. It may lie within the last step.</summary>
    void Restart(double time, ReadOnlySpan<double> state);

    /// <summary>
    /// Takes one step. It evaluates nothing beyond <paramref name="limit"/>, and lands on it exactly when it gets
    /// there.
    /// </summary>
    StepOutcome Step(double limit);

    /// <summary>
    /// The state at a time within the last step. The next step goes on from <see cref="Time"/> as if this had not been
    /// asked.
    /// </summary>
    void Interpolate(double time, Span<double> state);

    /// <summary>
    /// Improves what <see cref="Interpolate"/> has given for a row of the result. It may evaluate the system.
    /// </summary>
    void Sharpen(double time, Span<double> state) { }

    /// <summary>
    /// Whether the last step has missed something that the derivatives do in this stretch of it, or in those asked
    /// about before. The stretches come in order, and within each the derivatives are smooth and gentle. A method that
    /// controls no error says no.
    /// </summary>
    bool Overlooks(double from, double to, Detail detail) => false;

    /// <summary>
    /// Whether the derivatives have a corner or a jump between two neighbouring times of the last step that has cost it
    /// accuracy.
    /// </summary>
    bool StumblesAt(double before, double after) => false;

    /// <summary>The error that the method allows in a state just now, or zero if it cannot tell.</summary>
    double ToleranceOf(int state) => 0;
}
