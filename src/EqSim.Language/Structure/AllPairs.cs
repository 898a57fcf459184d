using System.Collections;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// The loops and reductions over a roster that stand in the rows of another, or of the same. They have a row for every
/// pair of members, and mean what they would with the members spelt out.
/// </summary>
internal sealed class AllPairs(
    ExprPool pool,
    IEvaluator evaluator,
    Rosters rosters,
    MemberPositions positions,
    PairRosters pairRosters,
    PairLoops pairLoops,
    FlatOutput output
)
{
    private int loops;

    /// <summary>None unless the range or the term reads the row at hand, and the pairs can be a roster.</summary>
    public SymbolicValue Total(Op op, Local iterator, TypedExpression range, TypedExpression term, Activation frame)
    {
        if (PartnersIn(range, frame) is not { } partners || !(ReadsRow(range, frame) || ReadsRow(term, frame)))
        {
            return default;
        }

        PairScope pair = Open(partners, frame, term.Span);
        frame.Bind(iterator, pair.Rows!.PartnerLink);
        SymbolicValue total = pairLoops.TermOf(op, term, pair, frame);
        frame.Bind(iterator, default);
        return total;
    }

    /// <summary>Runs the body of a for-equation for all pairs, if it is such a loop.</summary>
    /// <param name="made">Where the body puts what it makes.</param>
    public bool TryLoop(ForStatement loop, Activation frame, IList made, Action body)
    {
        if (frame.Scope.Roster is not null || PartnersIn(loop.Range, frame) is not { } partners)
        {
            return false;
        }

        PairScope pair = Open(partners, frame, loop.Span) with { Loop = ++loops };
        int first = made.Count;
        int initial = output.InitialEquations.Count + output.InitialActions.Count;
        pairLoops.Loop(loop.Iterator, pair.Rows!.PartnerLink, pair, frame, body);
        bool hasEquations = made.Cast<object>()
            .Skip(first)
            .Any(item => item is FlatEquation equation && equation.Origin.Domain != pair.Rows.Roster.Rows);
        if (hasEquations || output.InitialEquations.Count + output.InitialActions.Count > initial)
        {
            partners.Roster.AskToUnroll("a loop over pairs of members holds equations");
        }

        return true;
    }

    /// <summary>Runs each branch for the pairs that take it, if their positions decide that.</summary>
    public bool TryChoose(IfStatement choice, Activation frame, Action<IReadOnlyList<TypedStatement>> visit)
    {
        if (frame.Pair is not { Loop: > 0 } pair || VariabilityRules.Of(choice.Condition) > Variability.Parameter)
        {
            return false;
        }

        Expr condition = pair.Own(evaluator.Evaluate(choice.Condition, frame).Scalar);
        if (!pair.Rows!.Varies(condition))
        {
            return false;
        }

        foreach (var (holds, branch) in new[] { (condition, choice.Then), (!condition, choice.Else) })
        {
            int first = output.Actions.Count;
            PairLoops.In(pair with { IsNear = pair.IsNear & holds }, frame, () => visit(branch));
            for (int i = first; i < output.Actions.Count; i++)
            {
                output.Actions[i] = output.Actions[i] with { Guard = holds & output.Actions[i].Guard };
            }
        }

        return true;
    }

    private static bool CanPair(RosterDraft? roster) => roster is { Kind: < RosterKind.Messages, Owners: null };

    // Null unless the range stays within a roster for every row at hand.
    private Partners? PartnersIn(TypedExpression range, Activation frame)
    {
        if (
            frame is not { Roster: { } owners, Pair: null, HasAssignments: false }
            || !CanPair(owners)
            || range is not RangeExpression { Step: null } written
        )
        {
            return null;
        }

        Expr low = evaluator.Evaluate(written.Start, frame).Scalar;
        Expr high = evaluator.Evaluate(written.Stop, frame).Scalar;
        if (rosters.Mentioned(high) is not { } roster || !CanPair(roster))
        {
            return null;
        }

        int? OffsetOf(Expr position) => roster == owners ? positions.OffsetOf(position, roster) : null;
        bool startsWithin = positions.PlaceOf(low, roster) is { IsFromEnd: false, Offset: >= 1 } || OffsetOf(low) >= 0;
        bool endsWithin = positions.PlaceOf(high, roster) is { IsFromEnd: true, Offset: <= 0 } || OffsetOf(high) <= 0;
        return startsWithin && endsWithin ? new Partners(roster, low, high) : null;
    }

    private PairScope Open(Partners partners, Activation frame, SourceSpan span)
    {
        PairDraft pairs = pairRosters.Open(frame.Roster, partners.Roster, search: null, span);
        Expr link = pairs.PartnerLink;
        Expr isNotBefore = partners.Low.Is(1) ? pool.One : pool.Apply(Op.LessOrEqual, partners.Low, link);
        Expr isNotAfter =
            partners.High == partners.Roster.Size ? pool.One : pool.Apply(Op.LessOrEqual, link, partners.High);
        return new PairScope(pairs.InRow(frame.Members.HoldsIn(frame.Roster!) & isNotBefore & isNotAfter), pairs);
    }

    private bool ReadsRow(TypedExpression expression, Activation frame) =>
        TreeWalker
            .Descendants(expression)
            .Any(part =>
                part switch
                {
                    LocalExpression local => frame[local.Local]
                        .Scalars()
                        .Exists(value => rosters.Mentioned(value) == frame.Roster),
                    ComponentReference reference => frame.Scope.Roster == frame.Roster
                        && reference.Steps[0].Component.IsInMember,
                    _ => false,
                }
            );

    /// <summary>The members of a roster from one position up to another.</summary>
    private sealed record Partners(RosterDraft Roster, Expr Low, Expr High);
}
