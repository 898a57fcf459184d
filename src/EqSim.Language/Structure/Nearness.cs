using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Says when a member is near. That is a variable of each pair, which changes only at events, so a solver cannot step
/// over an encounter. It is false while either of the two is initialised.
/// </summary>
internal sealed class Nearness(
    ExprPool pool,
    InstanceTree tree,
    IEvaluator evaluator,
    ReferenceEvaluator references,
    Rosters rosters,
    PairRosters pairRosters,
    StableNames stableNames,
    FlatOutput output
)
{
    private const int MostDimensions = 3;

    private readonly Dictionary<Expr, Expr> variables = [];
    private readonly HashSet<string> names = [];

    public static Expr SquaredDistance(Expr[] from, Expr[] to) =>
        from[0].Pool.Sum([.. from.Select((coordinate, i) => (coordinate - to[i]) * (coordinate - to[i]))]);

    /// <summary>
    /// The pairs to evaluate a body for, each with the value of its iterator: one that stands for all rows of a roster
    /// of pairs, or one for each member of an unrolled population.
    /// </summary>
    public List<(Expr Position, PairScope Pair)> PairsOf(NearRange range, Local iterator, Activation frame)
    {
        Slot population =
            references.SlotOf(range.Population, range.Population.Steps.Count, frame) is { } slot && tree.IsPresent(slot)
                ? slot
                : throw new EqSimException(
                    SemanticCodes.ConditionalUse,
                    $"'{range.Population.Span.Text}' does not exist in every configuration that uses it here.",
                    range.Span,
                    "Put the equation in a 'dynamic if' whose condition says that it exists."
                );
        tree.Expand(population);
        population.Roster?.Suspect();
        if (Obstacle(population.Roster, frame) is { } reason)
        {
            (frame.Roster ?? frame.Pair?.Rows?.Roster ?? population.Roster)!.AskToUnroll(reason);
            return [];
        }

        var use = new Use(
            range,
            population,
            [
                .. evaluator
                    .Evaluate(range.Centre, frame)
                    .Scalars()
                    .Select(coordinate => WhereReached(coordinate, frame)),
            ],
            WhereReached(evaluator.Evaluate(range.Distance, frame).Scalar, frame),
            MemberAtCentre(range, population, frame)
        );
        return population.Roster is { } partners
            ? [OfRoster(use, partners, iterator, frame)]
            : OfMembers(use, iterator, frame);
    }

    private static string? Obstacle(RosterDraft? partners, Activation frame) =>
        (frame.Roster, partners) switch
        {
            (not null, null) => "its members look for what is near in a population that is translated at every size",
            ({ Owners: not null }, _) or (_, { Owners: not null }) => "near() is used with the members of its members",
            _ when frame.Pair is { } outer && (outer.Rows is not null || partners is not null) =>
                "one loop over pairs of members stands in another",
            ({ Kind: RosterKind.Messages }, _) => "near() is used for each of its messages",
            (not null, _) when frame.HasAssignments => "an algorithm uses near() for each of its members",
            _ => null,
        };

    // In a when-clause nothing is asked between events.
    private static bool IsWatched(Activation frame) => !frame.MayNameAbsent;

    // It gets an equation of its own, so a call in it takes along the condition that protects it.
    private Expr WhereReached(Expr value, Activation frame) =>
        value.Has(Contents.Call) ? pool.If(frame.Reached(pool), value, pool.Zero) : value;

    /// <summary>The position of the member whose variables the centre is made of; null if there is none.</summary>
    private Expr? MemberAtCentre(NearRange range, Slot population, Activation frame)
    {
        foreach (ComponentReference reference in TreeWalker.Descendants(range.Centre).OfType<ComponentReference>())
        {
            int step = reference.Steps.ToList().FindIndex(part => part.Component == population.Component);
            if (
                step >= 0
                && reference.Steps[step].Subscripts is [{ Type.Rank: 0 } subscript]
                && references.SlotOf(reference, step + 1, frame) == population
            )
            {
                return evaluator.Evaluate(subscript, frame).Scalar;
            }

            for (Instance? member = frame.Scope; member is not null; member = member.Parent)
            {
                if (member.Owner == population && reference.Steps[0].Component.IsInMember)
                {
                    return population.Roster?.Position ?? pool.Constant(member.Offset + 1);
                }
            }
        }

        return null;
    }

    private (Expr Position, PairScope Pair) OfRoster(Use use, RosterDraft partners, Local iterator, Activation frame)
    {
        RosterDraft? owners = frame.Roster;
        frame.Roster = partners;
        Expr[] points = PointOf(use, iterator, partners.Position, frame);
        frame.Roster = owners;
        var search = new NearSearch(points, use.Centre, use.Distance)
        {
            LeavesOutOwner = owners == partners && use.LeftOut == partners.Position,
            IsDistanceContinuous = VariabilityRules.Of(use.Range.Distance) == Variability.Continuous,
            IsWatched = IsWatched(frame),
        };
        PairDraft pairs = pairRosters.Open(owners, partners, search, use.Range.Span);
        Expr link = pairs.PartnerLink;
        Expr[] point = Array.ConvertAll(points, coordinate => PairDraft.Picked(rosters, partners, coordinate, link));
        Expr isOther =
            use.LeftOut is null || search.LeavesOutOwner ? pool.One : pool.Apply(Op.NotEqual, link, use.LeftOut);
        Expr condition = pairs.InRow(isOther & IsWithin(use, point, frame));
        return (link, new PairScope(Hold(condition, use, pairs.Roster.Rows, frame), pairs));
    }

    private List<(Expr Position, PairScope Pair)> OfMembers(Use use, Local iterator, Activation frame)
    {
        List<(Expr Position, PairScope Pair)> pairs = [];
        foreach (Expr position in Enumerable.Range(1, use.Population.Count).Select(number => pool.Constant(number)))
        {
            Expr isOther = use.LeftOut is null ? pool.One : pool.Apply(Op.NotEqual, position, use.LeftOut);
            if (!isOther.IsZero)
            {
                Expr condition = isOther & IsWithin(use, PointOf(use, iterator, position, frame), frame);
                Expr isNear = Hold(condition, use, Domain.Point, frame, position.Index - 1);
                pairs.Add((position, new PairScope((frame.Pair?.IsNear ?? pool.One) & isNear, Rows: null)));
            }
        }

        return pairs;
    }

    private Expr[] PointOf(Use use, Local iterator, Expr position, Activation frame)
    {
        frame.Bind(iterator, position);
        Expr[] point = [.. evaluator.Evaluate(use.Range.Point, frame).Scalars()];
        frame.Bind(iterator, default);
        return point.Length == use.Centre.Length && point.Length is >= 1 and <= MostDimensions
            ? point
            : throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"The points of 'near' have {point.Length} coordinate(s), and its centre has {use.Centre.Length}.",
                use.Range.Span,
                $"Give both the same number, from 1 to {MostDimensions}."
            );
    }

    private Expr IsWithin(Use use, Expr[] point, Activation frame)
    {
        Expr limit = use.Distance * pool.Apply(Op.Abs, use.Distance);
        Expr isWithin = pool.Apply(Op.Less, SquaredDistance(point, use.Centre), limit);
        return !pool.Initial & (IsWatched(frame) ? pool.Apply(Op.Event, isWithin) : isWithin);
    }

    /// <summary>A variable for the condition, whose name is the same in every configuration.</summary>
    private Expr Hold(Expr condition, Use use, Domain domain, Activation frame, int partner = 0)
    {
        if (!IsWatched(frame))
        {
            return condition;
        }

        if (!variables.TryGetValue(condition, out Expr? variable))
        {
            string place = stableNames.Of("$near", use.Range, frame);
            string pair = $"|{ExprPrinter.Print(use.Centre[0], tree.NameOf)}|{use.Population.NameOf(partner)}";
            while (!names.Add(place + pair))
            {
                place += "|";
            }

            variable = output.Generate(
                new FlatVariable(place + pair, ScalarType.Boolean, Variability.Discrete, use.Range.Span)
                {
                    Domain = domain,
                }
            );
            Origin origin = frame.OriginOf(use.Range.Span) with { Domain = domain };
            output.Equations.Add(new FlatEquation(variable, condition, origin, EquationKind.Assignment));
            variables[condition] = variable;
        }

        return variable;
    }

    /// <summary>A range with its arguments evaluated.</summary>
    /// <param name="LeftOut">The position of the member that does not count, or null.</param>
    private sealed record Use(NearRange Range, Slot Population, Expr[] Centre, Expr Distance, Expr? LeftOut);
}
