using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>A reinit in a loop over pairs, until those of each state are gathered.</summary>
/// <param name="State">A variable, or a pick of one.</param>
/// <param name="Loop">As in <see cref="PairScope.Loop"/>.</param>
internal sealed record PairReinit(Expr Guard, Expr State, Expr Value, Origin Origin, int Loop)
    : FlatAction(Guard, Origin)
{
    /// <summary>The state itself, in whichever row.</summary>
    public Expr Variable => State.Op == Op.Variable ? State : State[0][1];

    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            State = rewrite(State),
            Value = rewrite(Value),
        };
}

/// <summary>
/// Needs all actions to have been made. Leaves one reinit for each state that is set in pairs. If several pairs that
/// are near set it in one round, their changes add up, so what each pair conserves is conserved. In a loop over all
/// pairs the last counts, as in any loop.
/// </summary>
internal sealed class PairReinits(ExprPool pool, Rosters rosters, PairRosters pairRosters, FlatOutput output)
{
    public void Gather()
    {
        List<FlatAction> actions = output.Actions;
        List<PairReinit> all = [.. actions.OfType<PairReinit>()];
        foreach (var ofState in all.Where(reinit => reinit.Loop > 0).GroupBy(reinit => (reinit.Loop, reinit.Variable)))
        {
            actions[actions.IndexOf(ofState.First())] = LastOf([.. ofState]);
        }

        actions.RemoveAll(action => action is PairReinit);
        actions.AddRange(
            all.Where(reinit => reinit.Loop == 0)
                .GroupBy(reinit => (reinit.Origin.Span, reinit.Variable))
                .OrderBy(group => group.Key.Span.Start)
                .Select(ofState => SumOf([.. ofState]))
        );
    }

    private ReinitAction SumOf(List<PairReinit> reinits)
    {
        Expr count = Combined(Op.Add, reinits, (_, _) => pool.One);
        Expr sum = Combined(Op.Add, reinits, (reinit, _) => reinit.Value);
        return ReinitOf(reinits[0], count, sum - ((count - pool.One) * reinits[0].Variable));
    }

    private ReinitAction LastOf(List<PairReinit> reinits)
    {
        PairReinit first = reinits[0];
        PairDraft pairs = pairRosters.Of(first.Origin)!;
        Expr turnOfPair = (double)reinits.Count * ((pairs.OwnerLink * pairs.Partners.Size) + pairs.PartnerLink);
        Expr TurnOf(int statement) => turnOfPair + pool.Constant(statement);
        Origin origin = OriginOf(first);
        Expr last = output.Generate(
            new FlatVariable(
                FormattableString.Invariant($"$last{output.GeneratedCount}"),
                ScalarType.Real,
                Variability.Discrete,
                origin.Span
            )
            {
                Domain = origin.Domain,
            }
        );
        Expr latest = pool.Apply(Op.Max, pool.Zero, Combined(Op.Max, reinits, (_, i) => TurnOf(i)));
        output.Equations.Add(
            new FlatEquation(last, pool.If(pool.Initial, pool.Zero, latest), origin, EquationKind.Assignment)
        );
        Expr LastAt(PairReinit reinit) =>
            RowsOf(reinit) is { } members ? PairDraft.Picked(rosters, members, last, reinit.State[0][2]) : last;
        Expr value = Combined(Op.Add, reinits, (reinit, i) =>
            pool.If(pool.Apply(Op.Equal, TurnOf(i), LastAt(reinit)), reinit.Value, pool.Zero)
        );
        return ReinitOf(first, last, value);
    }

    /// <param name="weight">It is positive if the state is to be set.</param>
    private ReinitAction ReinitOf(PairReinit reinit, Expr weight, Expr value)
    {
        Expr isDue = pool.If(pool.Initial, pool.Zero, pool.Apply(Op.Less, pool.Zero, weight));
        return new ReinitAction(isDue, reinit.Variable, value, OriginOf(reinit)) { IsInWhen = true };
    }

    // For each row of the state, over the pairs that set it there. The term is given each reinit with its number.
    private Expr Combined(Op op, List<PairReinit> reinits, Func<PairReinit, int, Expr> term)
    {
        Expr Of(PairReinit reinit, int number)
        {
            Expr counted = pool.If(reinit.Guard, term(reinit, number), pool.Zero);
            return pairRosters.Of(reinit.Origin) is not { } pairs ? counted
                : RowsOf(reinit) is { } members ? pairs.TotalBy(op, counted, reinit.State[0][2], members)
                : pairs.TotalOfAll(op, counted);
        }

        return pool.Reduce(op, [.. reinits.Select(Of)]);
    }

    private RosterDraft? RowsOf(PairReinit reinit) =>
        reinit.State.Op == Op.Variable ? null : rosters.Measured(reinit.State[0][0]);

    private Origin OriginOf(PairReinit reinit) =>
        pairRosters.Of(reinit.Origin) is null
            ? reinit.Origin
            : reinit.Origin with
            {
                Domain = RowsOf(reinit)?.Rows ?? Domain.Point,
            };
}
