using EqSim.Equations;
using EqSim.Functions.Code;
using EqSim.Functions.Passes;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Derivatives;

/// <summary>
/// A loop that closes in on a root from two points, as bisection, the secant method and Brent's do. The tangent of its
/// last iterate says little about the root, so each position that leaves the loop is marked with
/// <see cref="DependencyMarks.Root"/>.
/// </summary>
internal sealed class RootSearch
{
    private readonly LoopShape shape;
    private readonly Activity activity;
    private readonly List<Residual> residuals = [];
    private readonly List<(Variable Target, Variable Source)> copies;
    private readonly bool takesSecants;

    public RootSearch(LoopShape shape, Activity activity)
    {
        this.shape = shape;
        this.activity = activity;
        copies = [.. shape.Rounds.SelectMany(CopiesIn).Where(copy => shape.Changed.Contains(copy.Source))];
        takesSecants =
            copies.Count > 0
            && shape.MayConverge()
            && shape.Rounds.SelectMany(step => step.Reads).SelectMany(LoopShape.Parts).Any(IsSecant);
        FindResiduals(shape.Body, [.. shape.Body]);
    }

    public bool IsFound => residuals.Count > 0;

    /// <summary>The probes, and what their roots depend on.</summary>
    public (Variable[] Probes, Variable[] Parameters) Involved =>
        ([.. residuals.Select(residual => residual.Probe)], [.. residuals.SelectMany(residual => residual.Parameters)]);

    /// <summary>
    /// Adds the loop with its marks. What else it leaves behind has no known derivative, if it follows the positions.
    /// </summary>
    public void Add(RoutineBuilder code, Step loop, HashSet<Variable> usedLater)
    {
        Variable probe = residuals[0].Probe;
        HashSet<Variable> positions = [.. residuals.SelectMany(residual => CopiesOf(residual.Probe))];
        Variable[] followers =
        [
            .. shape.Changed.Where(variable =>
                usedLater.Contains(variable)
                && !positions.Contains(variable)
                && shape.Flow.Behind([variable]).Overlaps(positions)
            ),
        ];
        Variable lastProbe = code.Counter(double.PositiveInfinity);
        Variable lastMove = code.Counter(double.PositiveInfinity);
        Step[] tracking = code.Block(() =>
        {
            Term move = Apply(Op.Abs, null, Apply(Op.Subtract, null, probe, lastProbe));
            code.Assign(lastMove, new ChoiceTerm(Apply(Op.Equal, null, probe, lastProbe), lastMove, move));
            code.Assign(lastProbe, probe);
        });
        Step[] marks = code.Block(() =>
        {
            foreach (Residual residual in residuals)
            {
                Routine routine = residual.ToRoutine(loop.Span);
                foreach (Variable position in CopiesOf(residual.Probe))
                {
                    code.Add(DependencyMarks.Root(position, lastMove, routine, residual.Parameters));
                }
            }

            code.AddRange(followers.Select(follower => DependencyMarks.Unknown(follower, positions, loop.Span)));
        });
        Step[] body = LoopShape.MapBranches(shape.Body, block =>
            LoopShape.IsExitBlock(block) && block is not [BreakStep] ? [.. marks, .. block] : block
        );
        code.Add(LoopShape.WithBody(loop, [.. body, .. tracking]));
        code.AddRange(marks);
    }

    private static IEnumerable<(Variable Target, Variable Source)> CopiesIn(Step step) =>
        step is AssignStep { Target: { Rank: 0, IsStepwise: false } target } assign
            ? Alternatives(assign.Value)
                .OfType<Variable>()
                .Where(source => source != target)
                .Select(source => (target, source))
            : [];

    private static IEnumerable<Term> Alternatives(Term term) =>
        term is ChoiceTerm ? term.Operands.Skip(1).SelectMany(Alternatives) : [term];

    /// <summary>The terms whose signs decide a part of an expression.</summary>
    private static IEnumerable<Term> SignTests(Term part) =>
        part switch
        {
            OperationTerm { Op: Op.Sign } => Factors(part.Operands[0]),
            OperationTerm { Op: Op.Less or Op.LessOrEqual, Operands: [var left, var right] } => left
                is NumberTerm { Value: 0 }
                ? Factors(right)
            : right is NumberTerm { Value: 0 } ? Factors(left)
            : [Apply(Op.Subtract, null, left, right)],
            _ => [],
        };

    /// <summary>False for a test of a magnitude against a tolerance, or of a position itself against a bound.</summary>
    private static bool IsAboutSign(Term test, HashSet<Variable> positions) =>
        !(test is OperationTerm { Op: Op.Subtract } ? test.Operands : [test]).Any(side =>
            side is OperationTerm { Op: Op.Abs } || (side is Variable variable && positions.Contains(variable))
        );

    private static IEnumerable<Term> Factors(Term term) =>
        term is OperationTerm { Op: Op.Multiply } ? term.Operands.SelectMany(Factors) : [term];

    /// <summary>Turns the variables that are needed after a step into those that are needed before it.</summary>
    private static void StepBack(Step step, HashSet<Variable> needed)
    {
        switch (step)
        {
            case IfStep branch:
                HashSet<Variable> otherwise = [.. needed];
                StepBack(branch.Then, needed);
                StepBack(branch.Else, otherwise);
                needed.UnionWith(otherwise);
                break;
            case ForStep or LoopStep:
                HashSet<Variable> inside = [.. needed];
                StepBack(LoopShape.BodyOf(step), inside);
                needed.UnionWith(inside.Except(step.Writes));
                break;
            case AssignStep or CallStep:
                needed.ExceptWith(step.Writes);
                break;
        }

        foreach (Term term in step.Reads)
        {
            term.FindVariables(needed);
        }
    }

    private static void StepBack(Step[] steps, HashSet<Variable> needed)
    {
        foreach (Step step in Enumerable.Reverse(steps))
        {
            StepBack(step, needed);
        }
    }

    /// <summary>Whether it divides by the difference of two things that the loop changes.</summary>
    private bool IsSecant(Term part) =>
        part is OperationTerm { Op: Op.Divide, Operands: [_, OperationTerm { Op: Op.Subtract } rise] }
        && rise.Operands.All(end => SmoothFlow.Sources(end).Any(shape.Changed.Contains));

    /// <summary>
    /// What may be a residual in a part of an expression. The run tells which of them have a root where the loop ends.
    /// </summary>
    private IEnumerable<Term> Candidates(Term part) =>
        takesSecants && part is OperationTerm { Op: Op.Abs } ? part.Operands : SignTests(part);

    /// <summary>The variable, and all that the loop copies it to or from.</summary>
    private HashSet<Variable> CopiesOf(Variable variable)
    {
        HashSet<Variable> found = [variable];
        for (int before = 0; before < found.Count; )
        {
            before = found.Count;
            foreach (
                var (target, source) in copies.Where(copy => found.Contains(copy.Target) || found.Contains(copy.Source))
            )
            {
                found.UnionWith([target, source]);
            }
        }

        return found;
    }

    /// <param name="earlier">The steps that lead to the block, after those of the round before.</param>
    private void FindResiduals(Step[] block, List<Step> earlier)
    {
        foreach (Step step in LoopShape.IsExitBlock(block) ? [] : block)
        {
            foreach (Term test in step.Reads.SelectMany(LoopShape.Parts).SelectMany(Candidates))
            {
                if (ResidualOf(test, earlier) is { } residual && !residuals.Exists(residual.IsLike))
                {
                    residuals.Add(residual);
                }
            }

            if (step is IfStep branch)
            {
                FindResiduals(branch.Then, [.. earlier]);
                FindResiduals(branch.Else, [.. earlier]);
            }

            earlier.Add(step);
        }
    }

    /// <summary>Follows a tested term back until a probe is all that it reads of what the loop changes.</summary>
    private Residual? ResidualOf(Term test, List<Step> earlier)
    {
        HashSet<Variable> needed = [];
        test.FindVariables(needed);
        List<Step> slice = [];
        for (int next = earlier.Count - 1; ; next--)
        {
            if (
                needed.Where(shape.Changed.Contains).ToList() is [var probe]
                && IsProbe(probe)
                && IsAboutSign(test, CopiesOf(probe))
            )
            {
                Variable[] parameters =
                [
                    .. needed.Where(variable => variable != probe).OrderBy(variable => variable.Slot),
                ];
                return needed.Any(activity.Varies) ? new Residual(probe, parameters, slice, test) : null;
            }

            if (next < 0)
            {
                return null;
            }

            List<Step> parts = Step.Flatten([earlier[next]]);
            if (parts.SelectMany(part => part.Writes).Any(needed.Contains))
            {
                if (parts.Exists(part => part is BreakStep or ReturnStep or TryStep or UnknownStep))
                {
                    return null;
                }

                slice.Insert(0, earlier[next]);
                StepBack(earlier[next], needed);
            }
        }
    }

    /// <summary>
    /// Whether comparisons decide which of its values the loop keeps, or which way a shrinking step takes it, or it
    /// ends a secant.
    /// </summary>
    private bool IsProbe(Variable variable)
    {
        if (variable is not { Rank: 0, IsStepwise: false } || !shape.Flow.Follows(variable, variable))
        {
            return false;
        }

        HashSet<Variable> positions = CopiesOf(variable);
        if (takesSecants && positions.Count > 1)
        {
            return true;
        }

        List<Step> writes = [.. shape.ConditionalWrites().Select(write => write.Write)];
        List<Variable> kept =
        [
            .. writes
                .SelectMany(CopiesIn)
                .Where(copy => positions.Contains(copy.Source))
                .Select(copy => copy.Target)
                .Distinct(),
        ];
        bool isComputed = shape.Rounds.Exists(step =>
            step.Writes.Contains(variable) && step is AssignStep { Value: not Variable }
        );
        return isComputed
            && (
                kept.Count(end => shape.Flow.Follows(variable, end)) >= 2
                || (shape.Shrinks() && writes.SelectMany(write => write.Writes).Any(positions.Contains))
            );
    }

    /// <summary>A term of the probe and of what the loop leaves alone, with the steps that lead to it.</summary>
    private sealed record Residual(Variable Probe, Variable[] Parameters, List<Step> Steps, Term Value)
    {
        public bool IsLike(Residual other) => Value == other.Value && Probe == other.Probe;

        public Routine ToRoutine(SourceSpan span)
        {
            Parameter[] inputs = [.. Parameters.Prepend(Probe).Select(DependencyMarks.ParameterFor)];
            Parameter[] outputs = [new Parameter("residual", 0, IsReal: true)];
            return new Routine("residual", span, inputs, outputs, () =>
            {
                var code = new RoutineBuilder { Span = span };
                Variable[] given = code.Declare(inputs);
                Variable result = code.Declare(outputs)[0];
                var renaming = new Renaming(code);
                foreach (
                    var (original, input) in Parameters
                        .Prepend(Probe)
                        .Zip(given, (original, input) => (original, input))
                )
                {
                    renaming[original] = input;
                }

                code.AddRange(Step.Rewrite([.. Steps], renaming.Of));
                code.Assign(result, renaming.Of(Value));
                return code.Finish();
            });
        }
    }
}
