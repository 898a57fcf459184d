using EqSim.Equations;
using EqSim.Language.Classes;
using EqSim.Language.Instances;

namespace EqSim.Language.Sets;

/// <summary>
/// Tells what is long enough to be kept whole, and asks for the decisions that spell out an array after all.
/// </summary>
internal sealed class SetPolicy
{
    /// <summary>Flattening this many scalars takes about a second.</summary>
    public const int MostElementsWorthSpellingOut = 100_000;

    // The vectors and matrices of geometry are no larger, and their elements seldom follow one pattern.
    private const int LongestShortDimension = 4;

    private readonly int smallestSet;
    private readonly PhaseReport report;
    private readonly Budget budget;
    private readonly Dictionary<string, string> speltOut = [];
    private readonly List<ScalarPart> scalarParts = [];
    private readonly Dictionary<int, Slot> arraysByIterator = [];

    // Positive while the model may yet prove large enough for sets.
    private double scalarsToGo;

    public SetPolicy(FlattenOptions options, Decisions decisions, PhaseReport report, Budget budget)
    {
        smallestSet = options.SmallestSet;
        this.report = report;
        this.budget = budget;
        AllowsSets = smallestSet < int.MaxValue;
        foreach (var (declaration, reason) in decisions.InForce<SpellOutArrays>())
        {
            AllowsSets &= declaration is not null;
            speltOut[declaration ?? ""] = reason;
            Note(declaration ?? "every array", reason);
        }

        if (AllowsSets && options.FewestScalarsForSets > 0 && decisions.InForce<KeepArraysWhole>().Count == 0)
        {
            AllowsSets = false;
            scalarsToGo = options.FewestScalarsForSets;
        }
    }

    public bool AllowsSets { get; private set; }

    /// <summary>
    /// Whether there is any iterator. Until there is, flattening does just what it does without sets.
    /// </summary>
    public bool HasSets { get; set; }

    /// <summary>Whether this attempt has kept something whole that must be spelt out.</summary>
    public bool IsOutdated { get; private set; }

    /// <summary>Whether it is being flattened as scalars to see if it is small.</summary>
    public bool IsOnTrial => scalarsToGo > 0;

    /// <summary>Whether that has shown it not to be, so that nothing more need be instantiated.</summary>
    public bool IsAbandoned { get; private set; }

    public IReadOnlyList<ScalarPart> ScalarParts => scalarParts;

    public bool IsCheapToSpellOut => budget.ElementsInSets <= MostElementsWorthSpellingOut;

    /// <summary>Whether to <see cref="Defer"/> an error.</summary>
    public bool MayDefer => HasSets && IsCheapToSpellOut && !report.NeedsDecisions;

    /// <summary>Counts elements of a long array, or parts of its elements, while the model is on trial.</summary>
    public void CountOnTrial(double elements)
    {
        scalarsToGo -= elements;
        if (!IsOnTrial)
        {
            report.StopFor(new KeepArraysWhole());
            IsOutdated = true;
            IsAbandoned = true;

            // The array at hand may be too large to spell out.
            AllowsSets = true;
        }
    }

    public bool IsLong(double count) => count >= smallestSet;

    /// <summary>Whether a dimension is spelt out even in a long array.</summary>
    public bool IsShort(int size) => size <= LongestShortDimension && size < smallestSet;

    public bool MayKeepWhole(ComponentNode component) => AllowsSets && WhySpeltOut(component) is null;

    /// <summary>Null unless a decision names it.</summary>
    public string? WhySpeltOut(ComponentNode component) =>
        speltOut.Count == 0 ? null : speltOut.GetValueOrDefault(component.FullName);

    /// <summary>The dimensions of a new array that are to be axes; null if none is.</summary>
    /// <param name="around">There is such an array for each of its points.</param>
    /// <param name="mayBeAxis">Null if any dimension may.</param>
    public bool[]? AxesOf(int[] sizes, Domain around, Func<int, bool>? mayBeAxis = null)
    {
        if (!AllowsSets || Array.TrueForAll(sizes, IsShort))
        {
            return null;
        }

        bool[] axes = [.. sizes.Select((size, dimension) => !IsShort(size) && mayBeAxis?.Invoke(dimension) != false)];
        double count = sizes
            .Where((_, dimension) => axes[dimension])
            .Aggregate((double)around.Box.Count, (product, size) => product * size);
        return axes.Contains(true) && !sizes.Contains(0) && IsLong(count) ? axes : null;
    }

    public void NoteAxes(Slot array, AxisLayout layout) =>
        Array.ForEach(layout.Iterators, iterator => arraysByIterator[iterator] = array);

    /// <summary>Whether an iterator runs along a declared array, so that no unrolling of a loop removes it.</summary>
    public bool IsOfDeclaration(int iterator) => arraysByIterator.ContainsKey(iterator);

    /// <param name="reason">Completes "it is made scalar because …", here and below.</param>
    public void Note(string name, string reason)
    {
        if (!scalarParts.Exists(part => part.Name == name))
        {
            scalarParts.Add(new ScalarPart(name, reason));
        }
    }

    /// <summary>
    /// Asks to spell out the arrays that some iterators run along; all arrays if they run along none.
    /// </summary>
    public void AskToSpellOut(IReadOnlyList<int> iterators, string reason)
    {
        List<Slot> arrays = [.. iterators.Where(IsOfDeclaration).Select(iterator => arraysByIterator[iterator])];
        arrays.ForEach(array => Ask(array.Component.FullName, reason));
        if (arrays.Count == 0)
        {
            Ask(null, reason);
        }
    }

    /// <summary>For what no model with sets may have.</summary>
    public void ForbidSets(string reason)
    {
        AllowsSets = false;
        scalarsToGo = 0;
        if (HasSets)
        {
            report.StopFor(new SpellOutArrays(null, reason));
            IsOutdated = true;
        }
    }

    /// <summary>Has an error found again among scalars, where it names the very element.</summary>
    public void Defer(Diagnostic error) =>
        ForbidSets("with one set of equations for all elements, " + AtFirstElement(error.Message));

    /// <summary>A model may be too large only because of what has been spelt out, so that is added as notes.</summary>
    public Diagnostic Explain(Diagnostic error) =>
        error.Code == LimitCodes.TooLarge
            ? error with
            {
                Notes =
                [
                    .. error.Notes,
                    .. scalarParts.Select(part => new DiagnosticNote(
                        $"{part.Name} is made scalar because {part.Reason}"
                    )),
                ],
            }
            : error;

    /// <summary>What holds for all elements of an array is said of the first, as it would be among scalars.</summary>
    public static Diagnostic AtFirstElement(Diagnostic diagnostic) =>
        diagnostic with
        {
            Message = AtFirstElement(diagnostic.Message),
            Instance = AtFirstElement(diagnostic.Instance),
            Hint = diagnostic.Hint is null ? null : AtFirstElement(diagnostic.Hint),
            Notes = [.. diagnostic.Notes.Select(note => note with { Message = AtFirstElement(note.Message) })],
            Causes = [.. diagnostic.Causes.Select(AtFirstElement)],
        };

    public static string AtFirstElement(string text)
    {
        int rank = IndexedText.RankOf(text);
        return IndexedText.At(text, [.. Enumerable.Repeat(1, rank)]);
    }

    private void Ask(string? declaration, string reason)
    {
        IsOutdated = true;
        if (speltOut.TryAdd(declaration ?? "", reason))
        {
            report.Ask(new SpellOutArrays(declaration, AtFirstElement(reason)));
        }
    }
}
