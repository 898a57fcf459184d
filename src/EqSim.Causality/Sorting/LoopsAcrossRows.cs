using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Tears a cycle of dependence that leaves a row of a roster. All its scalars are guessed. If the rows then follow, as
/// behind a shared node, those are the only unknowns. Otherwise whole columns are guessed too. Either way each step is
/// an assignment for all rows, and every row's share of the matrix is small.
/// </summary>
internal sealed class LoopsAcrossRows(
    EquationSystem system,
    Func<IReadOnlyList<Match>, List<Block>> sort,
    LoopTearer tearer,
    bool isForRun
)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly List<Symbol> unknowns = [];
    private readonly List<Assignment> steps = [];
    private readonly List<Equation> residuals = [];

    /// <summary>Whether a cycle cannot be solved for one row after the other, or outside all rows.</summary>
    public static bool Is(Match[] members, SymbolCatalog symbols)
    {
        int roster = members[0].Unknown.Roster;
        return Array.Exists(members, member => member.Unknown.Roster != roster)
            || (
                roster > 0
                && ReadsOf(members)
                    .Exists(read =>
                        DomainFunction.Of(read)!.Access != DomainAccess.Pick || Reads(read, members, symbols)
                    )
            );
    }

    /// <summary>Gives no block if the population must be unrolled.</summary>
    public List<Block> Solve(Match[] members)
    {
        if (!Array.TrueForAll(members, member => member is { Unknown.IsReal: true, Equation.Fitted: null }))
        {
            return Refuse(members);
        }

        HashSet<int> results = [.. members.Select(member => member.Unknown.Index)];
        var linearity = new LinearityTest(results.Contains);
        bool isLinear = Array.TrueForAll(members, member => linearity.IsLinear(member.Equation.Residual));
        Match[] all = WithSharedReads(members);
        bool hasScalars = Array.Exists(all, member => member.Unknown.Roster == 0);

        // Sorting would divide by whatever the matching has chosen, such as the conductance of an open switch.
        Match[] inRows = hasScalars
            ? Array.FindAll(tearer.SafelySolved(all, isLinear), member => member.Unknown.Roster > 0)
            : all;
        foreach (var (equation, unknown) in all.Except(inRows))
        {
            unknowns.Add(unknown);
            residuals.Add(equation);
        }

        bool isTorn = (hasScalars ? sort(inRows) : tearer.Tear(inRows, isForRun)).TrueForAll(TryAdd);
        bool hasColumns = unknowns.Exists(unknown => unknown.Roster > 0);
        bool IsOpaque(Expr read) => Reads(read, members, symbols) && !RowMatrixBuilder.CanFollow(read, system);
        if (!isTorn || (hasColumns && ReadsOf(members).Exists(IsOpaque)))
        {
            return Refuse(members);
        }

        if (hasColumns)
        {
            GuessTotals(all);
        }

        IEnumerable<Symbol> bounded = members
            .Select(member => member.Unknown)
            .Where(unknown => !isLinear && (hasColumns || unknown.Roster == 0));
        return system.Obstacles.IsStopped
            ? []
            :
            [
                new Loop(
                    [.. unknowns.OrderBy(unknown => unknown.Roster)],
                    steps,
                    [.. residuals.OrderBy(equation => equation.Origin.Roster)],
                    isLinear
                )
                {
                    SpansRows = true,
                    Guide = new Guide([], [.. bounded.SelectMany(system.Attributes.RangesOf)]),
                },
            ];
    }

    private static List<Expr> ReadsOf(Match[] members) =>
        SharedReads.In(members.SelectMany(member => new[] { member.Equation.Left, member.Equation.Right }));

    private static bool Reads(Expr expr, Match[] members, SymbolCatalog symbols) =>
        symbols.Finder.All(expr).Intersect(members.Select(member => member.Unknown.Index)).Any();

    private static Match AsMatch(Assignment assignment) =>
        new(
            new Equation(
                assignment.Target.Node,
                assignment.Value,
                assignment.Origin with
                {
                    Domain = assignment.Domain,
                }
            ),
            assignment.Target
        );

    private Match[] WithSharedReads(Match[] members)
    {
        var shared = new SharedReads(symbols, read => Reads(read, members, symbols));
        List<Assignment> added = [];
        Match[] rewritten = Array.ConvertAll(members, member =>
            member with
            {
                Equation = member.Equation.Map(side => shared.TakeOut(side, member.Equation.Origin, added)),
            }
        );
        return [.. rewritten, .. added.Select(AsMatch)];
    }

    // The loops of the rows become part of the one loop.
    private bool TryAdd(Block block)
    {
        switch (block)
        {
            case Assignment assignment:
                steps.Add(assignment);
                return true;
            case Loop { IsFit: false } loop:
                unknowns.AddRange(loop.Unknowns);
                steps.AddRange(loop.Steps);
                residuals.AddRange(loop.Residuals);
                return true;
            case Recurrence recurrence:
                steps.AddRange(recurrence.Steps);
                recurrence.Steps.FindAll(step => RowReads.Across(step, symbols).Count > 0).ForEach(Guess);
                return true;
            default:
                return false;
        }
    }

    // A step that sums over rows would hand the entries of all those rows on to each of its readers.
    private void GuessTotals(Match[] members) =>
        steps
            .FindAll(step =>
                SharedReads
                    .In([step.Value])
                    .Exists(read =>
                        DomainFunction.Of(read)!.Access != DomainAccess.Pick && Reads(read, members, symbols)
                    )
            )
            .ForEach(Guess);

    private void Guess(Assignment step)
    {
        steps.Remove(step);
        unknowns.Add(step.Target);
        residuals.Add(AsMatch(step).Equation);
    }

    private List<Block> Refuse(Match[] members)
    {
        system.Obstacles.Unroll(
            members.Max(member => member.Unknown.Roster),
            $"its members must be solved together for {members[0].Unknown.Name}"
        );
        return [];
    }
}
