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
    private const int MostElementsCut = 24;
    private const int MostAlignments = 1000;

    // Spelling out this many takes a few seconds.
    private const int MostScalarsForMessage = 200_000;

    private readonly Dictionary<Domain, SetFamily> familyOf = families
        .All.Where(family => !family.IsScalar)
        .ToDictionary(family => family.Domain);
    private readonly HashSet<AlignElements> tried = [.. decisions.InForce<AlignElements>()];

    /// <summary>
    /// What to try before a flaw is reported. Last of all every array is spelt out, so that the message is the one for
    /// scalars, unless that would only take long to say the same.
    /// </summary>
    public List<Decision> MayRemove(Flaw flaw)
    {
        string reason = "as a set, " + IndexedText.Show(flaw.Error.Message);
        List<Decision> alignments = ToAlign(flaw.Variables);
        List<Decision> lesser = alignments.Count > 0 ? alignments : ToSpellOut(flaw.Variables, [], reason);
        bool canSpellOut =
            ScalarLimit.ScalarsOf(flattened) <= (flaw.IsCertain ? MostScalarsForMessage : ScalarLimit.MostScalars);
        return lesser.Count > 0 && !flaw.IsCertain && (canSpellOut || alignments.Count > 0) ? lesser
            : canSpellOut ? [new SpellOutArrays(null, reason)]
            : [];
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

    /// <summary>Alignments of the views among some symbols that have not been tried yet.</summary>
    public List<Decision> ToAlign(IEnumerable<Symbol> involved)
    {
        List<AlignElements> wanted =
        [
            .. involved.SelectMany(AlignmentsOf).Distinct().Where(alignment => !tried.Contains(alignment)),
        ];
        bool cutsTooMany = tried.Concat(wanted).Count(alignment => alignment.Reader is null) > MostElementsCut;
        return tried.Count > MostAlignments
            ? []
            : [.. wanted.Where(alignment => alignment.Reader is not null || !cutsTooMany)];
    }

    /// <summary>
    /// Spells out the domains of some symbols, and those that the views among them read. None if all are scalar.
    /// </summary>
    /// <param name="reason">Completes "it is made scalar because …".</param>
    public List<Decision> ToSpellOut(IEnumerable<Symbol> involved, IEnumerable<Domain> domains, string reason)
    {
        List<Symbol> symbols = [.. involved];
        IEnumerable<SetFamily> own = symbols
            .Select(symbol => symbol.Domain)
            .Concat(domains)
            .Select(FamilyOf)
            .OfType<SetFamily>();
        IEnumerable<SetFamily> read = symbols.SelectMany(ReadsOf).SelectMany(FamiliesOf);
        return [.. own.Concat(read).Distinct().Select(family => new MakeScalar(family.Members[0].Region, reason))];
    }

    private static Diagnostic Shown(Diagnostic found) =>
        found with
        {
            Message = IndexedText.Show(found.Message),
            Hint = found.Hint is null ? null : IndexedText.Show(found.Hint),
            Instance = IndexedText.Show(found.Instance),
            Notes = [.. found.Notes.Select(note => note with { Message = IndexedText.Show(note.Message) })],
        };

    private SetFamily? FamilyOf(Domain domain) =>
        domain.Outer is { } outer ? familyOf.GetValueOrDefault(domain) ?? FamilyOf(outer) : null;

    private List<ElementRead> ReadsOf(Symbol symbol) =>
        symbol.Kind == SymbolKind.Parameter && !symbol.IsFree
            ? []
            : views.Reads.GetValueOrDefault(symbol.Root.Index) ?? [];

    private IEnumerable<SetFamily> FamiliesOf(ElementRead read) =>
        families
            .MembersOf(read.Variable)
            .Where(member => !member.Family.IsScalar && read.Map.Preimage(read.Box, member.Box) is not null)
            .Select(member => member.Family);

    private IEnumerable<AlignElements> AlignmentsOf(Symbol view)
    {
        if (view.Domain.IsPoint)
        {
            return ReadsOf(view).Select(read => new AlignElements(null, read.Elements));
        }

        if (familyOf.GetValueOrDefault(view.Domain)?.Members[0] is not { } reader || ReadsOf(view) is not [var only])
        {
            return [];
        }

        // Named through a member's own points, an alignment is the same whichever way the domain is numbered next time.
        IndexMap map = only.Map.Of(reader.ToDomain);
        bool canAlign = map.IsOneToOne(reader.Box) && !IsShiftWithin(reader.Family, only);
        return canAlign ? [new AlignElements(reader.Region, new ElementsOf(only.Variable, map))] : [];
    }

    // The view reads a piece of its own family at other points, and no joining can change that.
    private bool IsShiftWithin(SetFamily family, ElementRead read) => FamiliesOf(read).Contains(family);
}
