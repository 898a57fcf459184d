using EqSim.Execution.Values;
using EqSim.Functions.Code;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Derivatives;

/// <summary>
/// The tangents of an iteration converge with its values, but later: if it starts at the solution, it ends before they
/// have moved at all. So its differentiated loop runs on past its end until they have settled. Where the values do not
/// stay in place meanwhile, the loop was no such iteration, and all goes back to how it ended.
/// </summary>
internal sealed class Overrun
{
    private const double MostRounds = 100_000;
    private const double MostRoundsWithoutProgress = 8;

    // How far the results may move in all, and how little in the last round, if the loop is to count as converging.
    private const double RelativeReach = 1e-2;
    private const double AbsoluteReach = 1e-4;
    private const double AtRest = 1e-9;

    // Changes of the tangents in a round, relative to their size.
    private const double Settled = 1e-14;
    private const double Unsettled = 1e-3;
    private const double Vanished = 1e-6;

    private readonly RoutineBuilder code;
    private readonly Tracked[] values;
    private readonly Tracked[] tangents;
    private readonly (Variable Variable, Variable AtEnd)[] others;
    private readonly bool solvesEquation;
    private readonly Variable hasEnded;
    private readonly Variable returns;
    private readonly Variable rounds;
    private readonly Variable idleRounds;
    private readonly Variable leastChange;
    private readonly Variable valueChange;
    private readonly Variable tangentChange;

    /// <param name="results">What the loop computes for the rest of the routine.</param>
    /// <param name="changed">All variables that it changes and that outlast a round.</param>
    /// <param name="solvesEquation">
    /// Whether something that varies enters every round. If not, it may just be shrinking its argument.
    /// </param>
    public Overrun(
        RoutineBuilder code,
        IReadOnlyList<(Variable Value, Variable Tangent)> results,
        IEnumerable<Variable> changed,
        bool solvesEquation
    )
    {
        this.code = code;
        this.solvesEquation = solvesEquation;
        values = [.. results.Select(result => Track(result.Value))];
        tangents = [.. results.Select(result => Track(result.Tangent))];
        others =
        [
            .. changed.Except(All.Select(tracked => tracked.Variable)).Select(variable => (variable, CopyOf(variable))),
        ];
        hasEnded = code.Counter(0);
        returns = code.Counter(0);
        rounds = code.Counter(0);
        idleRounds = code.Counter(0);
        leastChange = code.Counter(double.PositiveInfinity);
        valueChange = code.Counter(double.PositiveInfinity);
        tangentChange = code.Counter(double.PositiveInfinity);
    }

    /// <summary>Holds once the loop as written would have ended.</summary>
    public Term HasEnded => hasEnded;

    private IEnumerable<Tracked> All => values.Concat(tangents);

    /// <summary>Adds a differentiated loop in its longer form.</summary>
    public void Add(Step loop)
    {
        Step[] body = LoopShape.MapBranches(LoopShape.BodyOf(loop), block =>
            LoopShape.IsExitBlock(block) ? PassExit(block) : block
        );
        body = Step.Rewrite(body, step =>
            step is FailStep ? new IfStep(Of(Op.Not, hasEnded), [step], []) { Span = step.Span } : step
        );
        Step[] judging = code.Block(() => If(hasEnded, JudgeRound));
        Step longer = LoopShape.WithBody(loop, [.. body, .. judging]) with { Span = code.Span };
        code.Add(new TryStep([longer], hasEnded, []));
        If(hasEnded, Finish);
        if (Step.Flatten(LoopShape.BodyOf(loop)).Exists(step => step is ReturnStep))
        {
            If(returns, () => code.Add(new ReturnStep()));
        }
    }

    private static Term Of(Op op, params Term[] operands) => Apply(op, null, operands);

    private static Term Times(double factor, Term term) => Of(Op.Multiply, Number(factor), term);

    private static Term Norm(IEnumerable<Term> parts) =>
        parts
            .Select(part => Of(Op.Abs, part))
            .Select(part => part.Rank == 0 ? part : new PrimitiveTerm(Primitive.Sum, 0, "", part))
            .Aggregate((sum, part) => Of(Op.Add, sum, part));

    private Tracked Track(Variable variable) => new(variable, CopyOf(variable), CopyOf(variable));

    private Variable CopyOf(Variable variable)
    {
        Variable copy = code.Declare("", variable.Rank, variable.IsStepwise);
        code.Assign(copy, Unshared(variable));
        return copy;
    }

    private void If(Term condition, Action then, Action? otherwise = null) =>
        code.Add(new IfStep(condition, code.Block(then), code.Block(otherwise ?? (() => { }))));

    private Term ValueScale() =>
        Of(
            Op.Add,
            Norm(values.Select(value => value.AtEnd)),
            Number(solvesEquation ? AbsoluteReach / RelativeReach : 0)
        );

    private Term IsAtRest() => Of(Op.LessOrEqual, valueChange, Times(AtRest, ValueScale()));

    private Term TangentScale() => Norm(tangents.SelectMany(tangent => new[] { tangent.AtEnd, tangent.Latest }));

    /// <summary>The first exit that is taken notes the state, and none leaves.</summary>
    private Step[] PassExit(Step[] block) =>
        code.Block(() =>
        {
            code.AddRange(block.Take(block.Length - 1));
            If(Of(Op.Not, hasEnded), () =>
            {
                code.Assign(hasEnded, NumberTerm.One);
                code.Assign(returns, Number(block[block.Length - 1] is ReturnStep ? 1 : 0));
                foreach (Tracked tracked in All)
                {
                    code.Assign(tracked.AtEnd, Unshared(tracked.Variable));
                    code.Assign(tracked.Latest, Unshared(tracked.Variable));
                }

                Array.ForEach(others, other => code.Assign(other.AtEnd, Unshared(other.Variable)));
            });
        });

    private void JudgeRound()
    {
        Term distance = Norm(values.Select(value => Of(Op.Subtract, value.Variable, value.AtEnd)));
        Variable change = code.Capture(
            Norm(tangents.Select(tangent => Of(Op.Subtract, tangent.Variable, tangent.Latest)))
        );
        Term isNear = Of(
            Op.And,
            Of(Op.LessOrEqual, distance, Times(RelativeReach, ValueScale())),
            Of(Op.Less, change, Number(double.PositiveInfinity))
        );
        Variable isDone = code.Counter(1);
        If(
            isNear,
            () =>
            {
                code.Assign(valueChange, Norm(values.Select(value => Of(Op.Subtract, value.Variable, value.Latest))));
                code.Assign(tangentChange, change);
                All.ToList().ForEach(tracked => code.Assign(tracked.Latest, Unshared(tracked.Variable)));
                code.Assign(rounds, Of(Op.Add, rounds, NumberTerm.One));
                code.Assign(
                    idleRounds,
                    new ChoiceTerm(
                        Of(Op.Less, change, leastChange),
                        NumberTerm.Zero,
                        Of(Op.Add, idleRounds, NumberTerm.One)
                    )
                );
                code.Assign(leastChange, Of(Op.Min, change, leastChange));

                // The first round may be only the rest of one, which changes nothing.
                Term hasSettled = Of(
                    Op.And,
                    Of(Op.LessOrEqual, change, Times(Settled, TangentScale())),
                    Of(Op.Less, Number(2), rounds)
                );
                Term isFutile = Of(
                    Op.Or,
                    Of(Op.Less, Number(MostRoundsWithoutProgress), idleRounds),
                    Of(Op.Less, Number(MostRounds), rounds)
                );
                If(Of(Op.LessOrEqual, rounds, Number(2)), () =>
                    code.Assign(leastChange, Number(double.PositiveInfinity))
                );
                code.Assign(isDone, Of(Op.Or, Of(Op.And, hasSettled, IsAtRest()), isFutile));
            },
            () => code.Assign(valueChange, distance)
        );
        If(isDone, () => code.Add(new BreakStep()));
    }

    private void Finish()
    {
        Term isAtRest = IsAtRest();
        Term hasForgotten = Of(
            Op.Less,
            Norm(tangents.Select(tangent => tangent.Latest)),
            Times(Vanished, TangentScale())
        );
        Array.ForEach(others, other => code.Assign(other.Variable, other.AtEnd));
        If(
            solvesEquation ? isAtRest : Of(Op.And, isAtRest, Of(Op.Not, hasForgotten)),
            () =>
            {
                var message = new TextTerm(
                    "The derivative of this iteration does not settle. Give the function a derivative annotation."
                );
                If(Of(Op.Less, Times(Unsettled, TangentScale()), tangentChange), () =>
                    code.Add(new FailStep(message, NumberTerm.Zero, Place.Of(code.Span)))
                );
                All.ToList().ForEach(tracked => code.Assign(tracked.Variable, tracked.Latest));
            },
            () => All.ToList().ForEach(tracked => code.Assign(tracked.Variable, tracked.AtEnd))
        );
    }

    /// <param name="AtEnd">Its value where the loop would have ended.</param>
    /// <param name="Latest">Its value after the last round that stayed near that.</param>
    private sealed record Tracked(Variable Variable, Variable AtEnd, Variable Latest);
}
