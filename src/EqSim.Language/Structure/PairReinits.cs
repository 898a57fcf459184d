using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>A reinit in a loop over what is near, until those of each state are gathered.</summary>
/// <param name="State">A variable, or a pick of one.</param>
internal sealed record PairReinit(Expr Guard, Expr State, Expr Value, Origin Origin) : FlatAction(Guard, Origin)
{
    public override FlatAction Map(Func<Expr, Expr> rewrite) =>
        this with
        {
            Guard = rewrite(Guard),
            State = rewrite(State),
            Value = rewrite(Value),
        };
}

/// <summary>
/// Needs all actions to have been made. Leaves one reinit for each state that a statement sets in pairs. If several
/// pairs set it in one round, their changes add up, so what each pair conserves is conserved.
/// </summary>
internal sealed class PairReinits(ExprPool pool, Rosters rosters, PairRosters pairRosters)
{
    public void Gather(List<FlatAction> actions)
    {
        List<Share> shares = [.. actions.OfType<PairReinit>().Select(ShareOf)];
        if (shares.Count == 0)
        {
            return;
        }

        actions.RemoveAll(action => action is PairReinit);
        foreach (
            var ofState in shares
                .GroupBy(share => (share.Origin.Span, share.State))
                .OrderBy(group => group.Key.Span.Start)
        )
        {
            Expr state = ofState.Key.State;
            Expr count = pool.Sum([.. ofState.Select(share => share.Count)]);
            Expr sum = pool.Sum([.. ofState.Select(share => share.Sum)]);
            Expr isDue = pool.If(pool.Initial, pool.Zero, pool.Apply(Op.Less, pool.Zero, count));
            Expr value = sum - ((count - pool.One) * state);
            actions.Add(new ReinitAction(isDue, state, value, ofState.First().Origin) { IsInWhen = true });
        }
    }

    private Share ShareOf(PairReinit reinit)
    {
        Expr count = pool.If(reinit.Guard, pool.One, pool.Zero);
        Expr value = pool.If(reinit.Guard, reinit.Value, pool.Zero);
        if (pairRosters.Of(reinit.Origin) is not { } pairs)
        {
            return new Share(reinit.State, count, value, reinit.Origin);
        }

        if (reinit.State.Op == Op.Variable)
        {
            Origin outside = reinit.Origin with { Domain = Domain.Point };
            return new Share(reinit.State, pairs.TotalOfAll(Op.Add, count), pairs.TotalOfAll(Op.Add, value), outside);
        }

        Expr pick = reinit.State[0];
        RosterDraft members = rosters.Measured(pick[0])!;
        return new Share(
            pick[1],
            pairs.TotalBy(Op.Add, count, pick[2], members),
            pairs.TotalBy(Op.Add, value, pick[2], members),
            reinit.Origin with
            {
                Domain = members.Rows,
            }
        );
    }

    /// <summary>How many pairs set a state now, and the sum of the values that they give it.</summary>
    private sealed record Share(Expr State, Expr Count, Expr Sum, Origin Origin);
}
