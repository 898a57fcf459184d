using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Needs a flat model with arrays and sets of equations. Leaves one in which each expression reads only variables of
/// its own domain, so that the other passes can take a piece of an array for one scalar. What they then cannot do comes
/// back as a decision, through <see cref="SetRemedies"/>.
/// </summary>
internal sealed class SetSplitter
{
    private readonly FlatModel model;
    private readonly SetCases cases;
    private readonly SplitParts parts;
    private readonly DomainRewriter scalars;

    private SetSplitter(FlatModel model, SetCases cases, SplitParts parts)
    {
        this.model = model;
        this.cases = cases;
        this.parts = parts;
        scalars = DomainRewriter.AtPoint(parts, [], []);
    }

    public static PhaseResult<SplitModel> Run(FlatModel model, ISituation? situation, Decisions decisions)
    {
        var report = new PhaseReport();
        return model.HasSets
            ? report.Run(() => Split(model, situation, decisions, report))
            : new(new SplitModel(model, null));
    }

    private static SplitModel? Split(FlatModel model, ISituation? situation, Decisions decisions, PhaseReport report)
    {
        if (situation is { IsStart: false })
        {
            report.StopFor(new SpellOutArrays(null, "the structure of the model changes during the run"));
            return null;
        }

        var reads = new ArrayReads(model);
        var conditions = new IndexConditions(reads);
        var cases = new SetCases(model, conditions);
        var rosters = new RosterArrays(model);
        var families = new SetFamilies(model, reads, conditions, cases, rosters, decisions);
        if (rosters.Broken(families) is [_, ..] broken)
        {
            report.StopFor(broken);
            return null;
        }

        if (ScalarLimit.Exceeded(model, families) is { } refusal)
        {
            report.Fail(refusal);
            return null;
        }

        var pieces = new Pieces(model, families);
        rosters.MakeRows(families);
        var parts = new SplitParts(reads, conditions, families, rosters, pieces, new Views(model, families, pieces));
        FlatModel split = new SetSplitter(model, cases, parts).Translate();
        if (parts.IsOutOfRange)
        {
            report.StopFor(new SpellOutArrays(null, "a subscript may be out of range"));
            return null;
        }

        return new SplitModel(split, new SetRemedies(model, families, parts.Views, decisions));
    }

    private FlatModel Translate()
    {
        Pieces pieces = parts.Pieces;
        for (int number = 0; number < pieces.All.Count; number++)
        {
            FlatVariable translated = Translate(pieces.All[number]);
            pieces.Variables[number] = translated;
        }

        FlatModel split = model with
        {
            Equations = [.. cases.Equations.SelectMany(Translate)],
            InitialEquations = [.. cases.InitialEquations.SelectMany(Translate)],
            Actions = [.. cases.Actions.SelectMany(Translate)],
            InitialActions = [.. cases.InitialActions.SelectMany(Translate)],
            Structure = model
                .Structure?.MapSwitches(scalars.Rewrite)
                .Renumbered(pieces.NumberOfWhole, rows => parts.Rosters.Split(rows, Domain.Point)),
            ScalarParts = [.. model.ScalarParts, .. parts.Families.ScalarParts],
        };
        return split with { Variables = pieces.Variables, Equations = [.. split.Equations, .. parts.Views.Equations] };
    }

    private FlatVariable Translate(Piece piece)
    {
        FlatVariable variable = model.Variables[piece.Variable];
        IReadOnlyList<int> iterators = variable.Domain.Iterators;
        DomainRewriter rewriter =
            piece.Member is null ? scalars
            : piece.Element is { } element ? DomainRewriter.AtPoint(parts, iterators, element)
            : DomainRewriter.For(parts, iterators, piece.Member).Single();
        return rewriter.Rewrite(variable, piece.Variable);
    }

    private IEnumerable<FlatEquation> Translate(SetCase<FlatEquation> equation) =>
        RewritersOf(equation)
            .Select(rewriter =>
                equation.Item.Map(rewriter.Rewrite) with
                {
                    Origin = rewriter.Rewrite(equation.Item.Origin),
                }
            );

    private IEnumerable<FlatAction> Translate(SetCase<FlatAction> action) =>
        RewritersOf(action)
            .Select(rewriter => rewriter.Rewrite(action.Item))
            .Where(translated => !translated.Guard.IsZero);

    private IEnumerable<DomainRewriter> RewritersOf<T>(SetCase<T> item) =>
        item.Space.Box.Rank == 0
            ? [scalars]
            : parts
                .Families.MembersOf(item.Node)
                .SelectMany(member => DomainRewriter.For(parts, item.Space.Iterators, member));
}

/// <summary>A flat model that the passes of causalisation can take.</summary>
/// <param name="Remedies">Null if it never had sets.</param>
internal sealed record SplitModel(FlatModel Model, SetRemedies? Remedies);
