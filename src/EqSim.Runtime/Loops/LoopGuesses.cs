using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>
/// The unknowns of those loops of a schedule that can have several solutions between events, apart from those in the
/// rows of a roster. They decide which of them a loop stays on: an iteration starts from them, and a linear loop that
/// has turned singular keeps near them.
/// </summary>
internal sealed class LoopGuesses(ModelPlan plan, ScheduleStep[] schedule, double[] values)
{
    private readonly int[] slots =
    [
        .. schedule
            .Where(step => step is { Kind: StepKind.Loop, Rows: null })
            .Select(step => plan.Loops[step.Index])
            .Where(loop => loop.Kind is LoopKind.Nonlinear or LoopKind.Linear)
            .SelectMany(loop => loop.Unknowns)
            .Distinct(),
    ];

    public int Count => slots.Length;

    public void Read(Span<double> guesses) => values.Gather(slots, guesses);

    public void Write(ReadOnlySpan<double> guesses) => values.Scatter(slots, guesses);
}
