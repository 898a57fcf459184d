using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// The unknowns of the nonlinear loops of a schedule, apart from those in the rows of a roster. Each iteration starts
/// from them, so they decide which of its solutions a loop stays on.
/// </summary>
internal sealed class LoopGuesses(ModelPlan plan, ScheduleStep[] schedule, double[] values)
{
    private readonly int[] slots =
    [
        .. schedule
            .Where(step => step is { Kind: StepKind.Loop, Rows: null })
            .Select(step => plan.Loops[step.Index])
            .Where(loop => loop.Kind == LoopKind.Nonlinear)
            .SelectMany(loop => loop.Unknowns)
            .Distinct(),
    ];

    public int Count => slots.Length;

    public void Read(Span<double> guesses) => values.Gather(slots, guesses);

    public void Write(ReadOnlySpan<double> guesses) => values.Scatter(slots, guesses);
}
