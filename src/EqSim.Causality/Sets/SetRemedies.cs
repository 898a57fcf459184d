using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>
/// Turns what a pass cannot do on the pieces of a split model into the least decision that may let it: to align the
/// views that are in the way, then to spell out the domains, and last to spell out all arrays.
/// </summary>
/// <param name="flattened">The model before it was split.</param>
internal sealed class SetRemedies(FlatModel flattened, SetFamilies families, Views views, Decisions decisions)
{
    // Cutting elements out of a set one by one can go on for ever, as along a recurrence.
    private const int MostCutsOfArray = 4;
    private const int MostAlignments = 1000;

    // Spelling out this many takes a few seconds.
    private const int MostScalarsForMessage = 200_000;

    private readonly Dictionary<Domain, SetFamily> familyOf = families
        .All.Where(family => !family.IsScalar)
        .ToDictionary(family => family.Domain);

    private readonly HashSet<AlignElements> aligned = [.. decisions.InForce<AlignElements>()];
    private readonly List<CutOutElements> cuts = decisions.InForce<CutOutElements>();

    /// <summary>
    /// What to try before a flaw is reported. Last of all every array is spelt out, so that the message is the one for
    /// scalars, unless that would only take long to say the same.
    /// </summary>
    /// <param name="suspects">Points that differ from the rest of their sets.</param>
    public List<Decision> MayRemove(Flaw flaw, IEnumerable<DomainPoint> suspects)
    {
        string reason =
            flaw.Error.Code == CausalityCodes.Singular
                ? "its elements cannot all be solved for in the same way"
                : "as a set, " + IndexedText.Show(flaw.Error.Message);
        bool canSpellOut =
            ScalarLimit.ScalarsOf(flattened) <= (flaw.IsCertain ? MostScalarsForMessage : ScalarLimit.MostScalars);
        List<Decision> least = flaw.IsCertain ? [] : [.. ToCutOut(suspects), .. ToAlign(flaw.Variables)];
        return least.Count > 0 ? least
            : ToSpellOut(flaw.Variables, [], reason) is [_, ..] some ? some
            : canSpellOut ? [new SpellOutArrays(null, reason)]
            : [];
    }

    /// <summary>
    /// An error that the sets may be to blame for says so, since it could not be tried among scalars.
    /// </summary>
    public static Diagnostic Unconfirmed(Flaw flaw) =>
        flaw.IsCertain
            ? flaw.Error
            : flaw.Error with
            {
                Notes =
                [
                    .. flaw.Error.Notes,
                    new DiagnosticNote(
                        "this may be due to the arrays alone, which are too large to be made scalar: try a smaller size"
                    ),
                ],
            };

    /// <summary>
    /// Each attempt works through all the scalars. Where those outweigh the sets, one that spells the sets out is
    /// cheaper than several that try to keep them.
    /// </summary>
    public List<Decision> InFewAttempts(List<Decision> remedies)
    {
        const string Reason = "it is tied to parts that are scalar, and those are most of the model";
        long scalars =
            ScalarLimit.ScalarsOf(flattened) - familyOf.Values.Sum(family => ScalarLimit.ScalarsOf(family, flattened));
        bool isDear = scalars > ScalarLimit.FewestDearScalars && 2 * scalars > ScalarLimit.ScalarsOf(flattened);
        return isDear && remedies.Exists(remedy => remedy.Restart == Restart.SplittingSets)
            ?
            [
                .. remedies.OfType<MakeScalar>(),
                .. familyOf.Values.Select(family => new MakeScalar(family.Members[0].Region, Reason)),
            ]
            : remedies;
    }

    /// <summary>
    /// A warning is given for each element, so it needs them spelt out. An error names their iterators.
    /// </summary>
    public PhaseResult<T> WithMessagesByElement<T>(PhaseResult<T> result)
        where T : class
    {
        bool warnsOfSet = result.Diagnostics.Any(found => IndexedText.HasHoles(found.Message + found.Instance));
        return warnsOfSet && result.Value is not null && ScalarLimit.ScalarsOf(flattened) <= MostScalarsForMessage
            ? new PhaseResult<T>(null, [new SpellOutArrays(null, "there is a warning about each of its elements")], [])
            : result with
            {
                Diagnostics = [.. result.Diagnostics.Select(Shown)],
            };
    }

    /// <summary>The least that may let some symbols be solved for together. It is never empty.</summary>
    /// <param name="reason">Completes "it is made scalar because …".</param>
    public List<Decision> ToUntangle(List<Symbol> involved, IEnumerable<Domain> domains, string reason) =>
        ToAlign(involved) is [_, ..] alignments ? alignments
        : ToSpellOut(involved, domains, reason) is [_, ..] some ? some
        : [new SpellOutArrays(null, reason)];

    /// <summary>What would let the views among some symbols be read directly, and has not been tried yet.</summary>
    public List<Decision> ToAlign(IEnumerable<Symbol> involved)
    {
        List<Symbol> unknowns = [.. involved.Where(IsUnknown)];
        IEnumerable<AlignElements> alignments = unknowns.SelectMany(AlignmentsOf).Distinct().Except(aligned);
        return
        [
            .. WithinLimit(CutsOf(unknowns.Where(symbol => symbol.Domain.IsPoint))),
            .. aligned.Count > MostAlignments ? [] : alignments,
        ];
    }

    public List<Decision> ToCutOut(IEnumerable<DomainPoint> points) =>
        [
            .. WithinLimit(
                from found in points
                let member = familyOf.GetValueOrDefault(found.Domain)?.Members[0]
                where member is not null
                select new CutOutElements(
                    new SetRegion(member.Node, IndexBox.At(member.FromDomain.At(found.Coordinates)))
                )
            ),
        ];

    /// <summary>Cuts each piece of which the views among some symbols read only a part.</summary>
    public List<Decision> ToCutOut(IEnumerable<Symbol> involved) => [.. CutsOf(involved).Distinct()];

    /// <summary>
    /// Spells out the domains of some symbols, and those that the views among them read. None if all are scalar.
    /// </summary>
    /// <param name="reason">Completes "it is made scalar because …".</param>
    private List<Decision> ToSpellOut(IEnumerable<Symbol> involved, IEnumerable<Domain> domains, string reason)
    {
        List<Symbol> symbols = [.. involved];
        IEnumerable<SetFamily> own = symbols
            .Select(symbol => symbol.Domain)
            .Concat(domains)
            .Select(FamilyOf)
            .OfType<SetFamily>();
        IEnumerable<SetFamily> read = symbols.Where(IsUnknown).SelectMany(ReadsOf).SelectMany(FamiliesOf);
        return [.. own.Concat(read).Distinct().Select(family => new MakeScalar(family.Members[0].Region, reason))];
    }

    private static bool IsUnknown(Symbol symbol) => symbol.Kind != SymbolKind.Parameter || symbol.IsFree;

    private static Diagnostic Shown(Diagnostic found) =>
        found with
        {
            Message = IndexedText.Show(found.Message),
            Hint = found.Hint is null ? null : IndexedText.Show(found.Hint),
            Instance = IndexedText.Show(found.Instance),
            Notes = [.. found.Notes.Select(note => note with { Message = IndexedText.Show(note.Message) })],
        };

    private IEnumerable<CutOutElements> CutsOf(IEnumerable<Symbol> involved) =>
        involved
            .SelectMany(ReadsOf)
            .Select(read => new SetRegion(read.Variable, read.Map.Image(read.Box)))
            .Where(region => SetsIn(region).Any(member => !region.Box.Contains(member.Box)))
            .Select(region => new CutOutElements(region));

    private IEnumerable<CutOutElements> WithinLimit(IEnumerable<CutOutElements> wanted) =>
        wanted
            .Distinct()
            .GroupBy(cut => cut.Region.Node)
            .Where(more => more.Count() + cuts.Count(cut => cut.Region.Node == more.Key) <= MostCutsOfArray)
            .SelectMany(more => more);

    private SetFamily? FamilyOf(Domain domain) =>
        domain.Outer is { } outer ? familyOf.GetValueOrDefault(domain) ?? FamilyOf(outer) : null;

    private List<ElementRead> ReadsOf(Symbol symbol) => views.Reads.GetValueOrDefault(symbol.Root.Index) ?? [];

    private IEnumerable<FamilyMember> SetsIn(SetRegion region) =>
        families.MembersIn(region).Where(member => !member.Family.IsScalar);

    private IEnumerable<SetFamily> FamiliesOf(ElementRead read) =>
        SetsIn(new SetRegion(read.Variable, read.Map.Image(read.Box))).Select(member => member.Family);

    private IEnumerable<AlignElements> AlignmentsOf(Symbol view)
    {
        if (familyOf.GetValueOrDefault(view.Domain)?.Members[0] is not { } reader || ReadsOf(view) is not [var only])
        {
            return [];
        }

        // No joining can help a view that reads its own family at other points.
        IndexMap map = only.Map.Of(reader.ToDomain);
        bool canAlign = map.IsOneToOne(reader.Box) && !FamiliesOf(only).Contains(reader.Family);
        return canAlign ? [new AlignElements(reader.Region, new ElementsOf(only.Variable, map))] : [];
    }
}
