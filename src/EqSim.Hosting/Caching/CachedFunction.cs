using EqSim.Execution;
using EqSim.Functions;
using EqSim.Symbolic;

namespace EqSim.Hosting.Caching;

/// <summary>
/// A function from the cache. Its steps are enough to run it. Its derivatives may follow annotations, so whoever asks
/// for those has the model translated again, and gets what a run without the cache gets.
/// </summary>
/// <param name="original">Gives null if the sources have changed since the model was loaded.</param>
internal sealed class CachedFunction(
    RoutineFunction stored,
    bool isPure,
    bool isNumbered,
    Func<ScalarFunction?> original
) : ScalarFunction
{
    public RoutineFunction Stored => stored;

    public override string Name => stored.Name;

    public override int OutputCount => stored.OutputCount;

    public override bool IsPure => isPure;

    public override bool IsNumbered => isNumbered;

    public override bool CanRunAtTranslation => false;

    public override void Invoke(FunctionContext context, ReadOnlySpan<double> inputs, Span<double> outputs) =>
        stored.Invoke(context, inputs, outputs);

    public override bool NeedsTangent(int input, DerivativeKind kind) => original()?.NeedsTangent(input, kind) != false;

    public override IReadOnlyList<Expr>? Differentiate(
        IReadOnlyList<Expr> arguments,
        IReadOnlyList<Expr> tangents,
        DerivativeKind kind
    ) => original()?.Differentiate(arguments, tangents, kind);
}
