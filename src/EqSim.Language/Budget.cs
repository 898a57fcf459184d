using EqSim.Equations;
using EqSim.Symbolic;
using static System.FormattableString;

namespace EqSim.Language;

/// <summary>
/// Stops a translation that would not end in reasonable time or memory. Work is counted, and the limits on it grow with
/// the model, so that a large model passes while a small text that explodes fails soon. A limit that is passed stays
/// passed, whoever catches the error.
/// </summary>
internal sealed class Budget(ModelLibrary library, CancellationToken cancellation)
{
    /// <summary>
    /// Of what is spelt out: in the model, counting variables and components alike, and in one array.
    /// </summary>
    public const int MostElements = 10_000_000;

    /// <summary>
    /// The same of what is kept whole. A variable may take several slots of a run, whose numbers must fit an int.
    /// </summary>
    public const int MostElementsInSets = 200_000_000;

    // The walks over expressions recurse, and this many levels fit into the stack that the driver gives them.
    private const int DeepestExpression = 200_000;
    private const int DeepestDefinitions = 2000;
    private const long BaseSteps = 20_000_000;
    private const long BaseNodes = 10_000_000;
    private const long ForEachElement = 300;
    private const long BaseDeclarations = 1_500_000;
    private const long DeclarationsForEachCharacter = 4;

    private const int ElementsOfLargeModel = 100_000;

    private int levels;
    private bool isTooDeep;
    private long elements;
    private long steps;
    private long allowedSteps = BaseSteps * Effort.Factor;
    private long declarations;
    private long allowedDeclarations = BaseDeclarations * Effort.Factor;

    /// <summary>Of the model, for errors that no one place is to blame for.</summary>
    public SourceSpan Span { get; set; }

    public Action? OnLargeModel { get; set; }

    /// <summary>How many variables and components the arrays that are kept whole stand for.</summary>
    public long ElementsInSets { get; private set; }

    /// <summary>The steps of evaluation so far.</summary>
    public long Steps => steps;

    /// <summary>How many elements the subscripts that vary have so far had to choose among.</summary>
    public long Choices { get; set; }

    // A later step may spell out an array that is kept whole, and must be allowed the work.
    private long Allowance => Math.Min(elements + ElementsInSets, MostElements) * ForEachElement;

    /// <summary>A pool that keeps within this budget, in the later phases too.</summary>
    public ExprPool CreatePool() => new() { OnGrowth = CheckGrowth };

    /// <summary>Counts expressions that are evaluated, the elements that they give, and rounds of loops.</summary>
    public void Spend(long count, in SourceSpan span)
    {
        steps += count;
        if (steps > allowedSteps)
        {
            throw TooMuchWork(Invariant($"Working this out takes more than {allowedSteps:N0} steps"), span);
        }
    }

    /// <summary>Counts a class or a call whose working out is under way, until the result is disposed.</summary>
    public Level Descend(SourceSpan span)
    {
        // Each level on the way back may catch the error and try another way down, which would take quadratic time.
        isTooDeep = levels == DeepestDefinitions || (isTooDeep && levels > 0);
        return !isTooDeep
            ? new Level(this, levels++)
            : throw new EqSimException(
                LimitCodes.TooDeep,
                Invariant(
                    $"Working this out leads through more than {DeepestDefinitions:N0} definitions, each of which needs the next."
                ),
                span,
                "Look for a class, a default value or a size that is defined in terms of itself."
            );
    }

    /// <summary>Counts the elements of a component whose sizes and axes are known.</summary>
    public void AddElements(int count, Instances.Slot slot)
    {
        long inSets = slot.Domain.HasAxes ? count * slot.Domain.Box.Count : 0;
        int? passed =
            elements + count > MostElements ? MostElements
            : ElementsInSets + inSets > MostElementsInSets ? MostElementsInSets
            : null;
        if (passed is not null)
        {
            throw new EqSimException(
                LimitCodes.TooLarge,
                Invariant(
                    $"With '{slot.Name}' the model has more than {passed:N0} variables and components, which is more than can be translated."
                ),
                slot.Component.Span,
                "Check its sizes."
            );
        }

        if (elements <= ElementsOfLargeModel && elements + count > ElementsOfLargeModel)
        {
            OnLargeModel?.Invoke();
        }

        elements += count;
        ElementsInSets += inSets;
        allowedSteps = (BaseSteps + Allowance) * Effort.Factor;
    }

    /// <summary>Counts classes and their components, once for each place in the hierarchy.</summary>
    public void AddDeclarations(int count, SourceSpan span)
    {
        declarations += count;
        if (declarations <= allowedDeclarations)
        {
            return;
        }

        allowedDeclarations =
            (BaseDeclarations + (DeclarationsForEachCharacter * library.FilesRead.Sum(file => (long)file.Text.Length)))
            * Effort.Factor;
        if (declarations > allowedDeclarations)
        {
            throw new EqSimException(
                LimitCodes.TooMuchWork,
                Invariant($"With this class the model unfolds into more than {allowedDeclarations:N0} declarations."),
                span,
                "Look for classes that hold or extend others several times over, level after level. " + Effort.Hint
            );
        }
    }

    private void CheckGrowth(int nodes, int depth)
    {
        cancellation.ThrowIfCancellationRequested();
        if (depth > DeepestExpression)
        {
            throw new EqSimException(
                LimitCodes.TooDeep,
                Invariant($"An expression of this model comes to more than {DeepestExpression:N0} levels."),
                Span,
                "Move the longest loop into a function, or write it with sum()."
            );
        }

        long allowed = (BaseNodes + Allowance) * Effort.Factor;
        if (nodes > allowed)
        {
            throw TooMuchWork(
                Invariant($"The equations of this model come to more than {allowed:N0} operations"),
                Span
            );
        }
    }

    private EqSimException TooMuchWork(string fact, SourceSpan span) =>
        new(
            LimitCodes.TooMuchWork,
            fact + ", which is too many for a model of this size.",
            span.File is null ? Span : span,
            "Check the ranges and sizes, or move long loops into a function. " + Effort.Hint
        );

    public readonly struct Level(Budget budget, int outer) : IDisposable
    {
        public void Dispose() => budget.levels = outer;
    }
}
