using EqSim.Functions.Code;
using EqSim.Functions.Passes;
using EqSim.Symbolic;

namespace EqSim.Functions.Derivatives;

/// <summary>What steers a loop and what it changes, as far as its derivative depends on that.</summary>
internal sealed class LoopShape
{
    private readonly Activity activity;
    private readonly Step loop;

    /// <param name="loop">A <see cref="LoopStep"/> or a <see cref="ForStep"/>.</param>
    public LoopShape(Step loop, Activity activity)
    {
        this.activity = activity;
        this.loop = loop;
        Body = BodyOf(loop);
        Rounds = Step.Flatten(WithoutExitBlocks(Body));
        Changed = [.. Rounds.Append(loop).SelectMany(step => step.Writes)];
        Flow = new SmoothFlow(Rounds);
    }

    public Step[] Body { get; }

    /// <summary>All its steps but those that run only on the way out.</summary>
    public List<Step> Rounds { get; }

    public HashSet<Variable> Changed { get; }

    public SmoothFlow Flow { get; }

    public static Step[] BodyOf(Step loop) => loop is ForStep counted ? counted.Body : ((LoopStep)loop).Body;

    public static Step WithBody(Step loop, Step[] body) =>
        loop is ForStep counted ? counted with { Body = body } : (LoopStep)loop with { Body = body };

    public static bool IsExitBlock(Step[] block) =>
        block.Length > 0 && block[block.Length - 1] is BreakStep or ReturnStep;

    /// <summary>Changes each block of a loop's own branches, inner ones first.</summary>
    public static Step[] MapBranches(Step[] steps, Func<Step[], Step[]> change) =>
        Array.ConvertAll(steps, step =>
            step is IfStep branch
                ? branch with
                {
                    Then = change(MapBranches(branch.Then, change)),
                    Else = change(MapBranches(branch.Else, change)),
                }
                : step
        );

    public static IEnumerable<Term> Parts(Term term) => term.Operands.SelectMany(Parts).Prepend(term);

    /// <summary>The variables whose values at its end pass a change on to the outputs of the routine.</summary>
    public HashSet<Variable> UsedLater(RoutineBody routine, IReadOnlyList<Variable> outputs)
    {
        HashSet<Variable> relevant = new SmoothFlow(Step.Flatten(routine.Steps)).Behind(outputs);
        List<Step> later = Step.Flatten((StepsAfter(routine.Steps) ?? []).Concat(ExitSteps(Body)));
        return
        [
            .. outputs,
            .. later.Where(step => SmoothFlow.Targets(step).Any(relevant.Contains)).SelectMany(SmoothFlow.Sources),
        ];
    }

    /// <summary>
    /// Of a branch that skips the update once the loop is about to end: whether it does so when its condition holds.
    /// Null for others.
    /// </summary>
    public bool? StopsIfTrue(IfStep branch)
    {
        HashSet<Variable> flags = [];
        ExitConditions(Body).ToList().ForEach(condition => condition.FindVariables(flags));
        flags.RemoveWhere(flag => !flag.IsStepwise || !Changed.Contains(flag));
        bool readsFlag =
            (branch.Condition is OperationTerm { Op: Op.Not } ? branch.Condition.Operands[0] : branch.Condition)
                is Variable read
            && flags.Contains(read);

        bool Updates(Step[] block) =>
            Step.Flatten(block).SelectMany(SmoothFlow.Targets).Any(variable => Flow.Follows(variable, variable));

        bool Stops(Step[] block) =>
            IsExitBlock(block)
            || (
                !Updates(block)
                && (
                    readsFlag
                    || block.OfType<AssignStep>().Any(set => set.Value is NumberTerm && flags.Contains(set.Target))
                )
            );

        return Stops(branch.Then) && !Stops(branch.Else) && Updates(branch.Else) ? true
            : Stops(branch.Else) && !Stops(branch.Then) && Updates(branch.Then) ? false
            : null;
    }

    /// <summary>The variables that are assigned only under some condition, with that condition.</summary>
    public IEnumerable<(Term Condition, Step Write)> ConditionalWrites() =>
        Rounds.SelectMany(step =>
            step switch
            {
                IfStep branch => Step.Flatten([.. branch.Then, .. branch.Else])
                    .Select(inner => (branch.Condition, inner)),
                AssignStep assign => Parts(assign.Value)
                    .Select(part =>
                        part switch
                        {
                            ChoiceTerm => part.Operands[0],
                            OperationTerm { Op: Op.Sign } => part,
                            _ => null,
                        }
                    )
                    .OfType<Term>()
                    .Select(condition => (condition, step)),
                _ => [],
            }
        );

    /// <summary>Whether each round scales a number of its own, as the step of a search is halved.</summary>
    public bool Shrinks() =>
        Body.OfType<AssignStep>()
            .Any(assign =>
                assign.Value is OperationTerm { Op: Op.Multiply or Op.Divide } scaled
                && !assign.Target.IsStepwise
                && scaled.Operands.Contains(assign.Target)
                && scaled.Operands.Any(operand => operand is NumberTerm)
            );

    /// <summary>
    /// Whether it ends when some varying quantity is small enough. A search, a wrap or the halving of a step does not:
    /// what it carries from round to round is only shifted or scaled, so the derivative of what it computes is exact.
    /// </summary>
    public bool MayConverge()
    {
        if (!Rounds.Exists(step => step.Writes.Any(IsCarried) && !IsScaling(step)))
        {
            return false;
        }

        List<Term> exits = [.. ExitConditions(Body)];
        HashSet<Variable> steering = Steering(exits);
        steering.IntersectWith(Changed);
        steering.RemoveWhere(variable => !activity.Varies(variable));
        List<Step> writers = Rounds.FindAll(step => step.Writes.Any(steering.Contains));
        bool takesMagnitude = exits
            .Concat(writers.SelectMany(step => step.Reads))
            .SelectMany(Parts)
            .Any(part => part is OperationTerm { Op: Op.Abs } && SmoothFlow.Sources(part).Any(steering.Contains));
        HashSet<Variable> carried = [.. steering.Where(IsCarried)];
        return takesMagnitude || writers.Exists(step => step.Writes.Any(carried.Contains) && !IsShift(step, carried));
    }

    /// <summary>
    /// The variables that close in on something by the outcomes of comparisons alone, as in a search for a minimum. No
    /// change of what is compared flows into them, so their derivatives would be wrong. With them come the varying
    /// things that are compared.
    /// </summary>
    public (Variable[] Narrowed, Variable[] Causes) FindNarrowing()
    {
        HashSet<Variable> narrowed = [];
        HashSet<Variable> causes = [];
        foreach (
            IGrouping<Term, Step> branch in ConditionalWrites().GroupBy(write => write.Condition, write => write.Write)
        )
        {
            HashSet<Variable> compared = Flow.Behind(Compared(branch.Key));
            List<Variable> written =
            [
                .. branch
                    .SelectMany(SmoothFlow.Targets)
                    .Distinct()
                    .Where(variable => variable is { Rank: 0, IsStepwise: false } && Flow.Follows(variable, variable)),
            ];
            List<Variable> fedBack = written.FindAll(compared.Contains);
            if (
                fedBack.Exists(one =>
                    Shrinks()
                    || fedBack.Exists(other => other != one && Flow.Follows(one, other) && Flow.Follows(other, one))
                )
            )
            {
                compared.RemoveWhere(variable => !activity.Varies(variable));
                narrowed.UnionWith(written.Where(variable => !compared.IsSubsetOf(Flow.Behind([variable]))));
                causes.UnionWith(compared);
            }
        }

        return ([.. narrowed], [.. causes]);
    }

    private static Step[] WithoutExitBlocks(Step[] body) => MapBranches(body, block => IsExitBlock(block) ? [] : block);

    private static IEnumerable<Step> ExitSteps(Step[] steps) =>
        steps
            .OfType<IfStep>()
            .SelectMany(branch => new[] { branch.Then, branch.Else })
            .SelectMany(block => IsExitBlock(block) ? block : ExitSteps(block));

    private static IEnumerable<Term> ExitConditions(Step[] steps) =>
        steps
            .OfType<IfStep>()
            .SelectMany(branch =>
            {
                List<Term> inner = [.. ExitConditions(branch.Then), .. ExitConditions(branch.Else)];
                return inner.Count > 0 || IsExitBlock(branch.Then) || IsExitBlock(branch.Else)
                    ? inner.Append(branch.Condition)
                    : [];
            });

    /// <summary>What may run after the loop, if it lies in this block, and otherwise null.</summary>
    private IEnumerable<Step>? StepsAfter(Step[] block)
    {
        for (int index = 0; index < block.Length; index++)
        {
            IEnumerable<Step>? within = ReferenceEquals(block[index], loop)
                ? []
                : block[index] switch
                {
                    IfStep branch => StepsAfter(branch.Then) ?? StepsAfter(branch.Else),
                    TryStep attempt => StepsAfter(attempt.Body),
                    ForStep or LoopStep => StepsAfter(BodyOf(block[index]))
                        ?.Concat(BodyOf(block[index]).TakeWhile(step => StepsAfter([step]) is null)),
                    _ => null,
                };
            if (within is not null)
            {
                return within.Concat(block.Skip(index + 1));
            }
        }

        return null;
    }

    /// <summary>The Reals that a condition compares, also by way of Booleans that the loop assigns.</summary>
    private IEnumerable<Variable> Compared(Term condition)
    {
        HashSet<Term> seen = [];
        IEnumerable<Variable> Visit(Term term) =>
            !seen.Add(term)
                ? []
                : term switch
                {
                    OperationTerm operation when operation.Op.IsRelation() || operation.Op == Op.Sign => term
                        .Operands.SelectMany(SmoothFlow.Sources)
                        .Concat(term.Operands.OfType<OperationTerm>().SelectMany(Visit)),
                    Variable { IsStepwise: true } or Variable { Name: "" } => Rounds
                        .OfType<AssignStep>()
                        .Where(assign => assign.Target == term)
                        .SelectMany(assign => Visit(assign.Value)),
                    _ => term.Operands.SelectMany(Visit),
                };
        return [.. Visit(condition)];
    }

    /// <summary>
    /// All that some conditions depend on within the loop, also by way of flags that are set under other conditions.
    /// </summary>
    private HashSet<Variable> Steering(List<Term> conditions)
    {
        HashSet<Variable> steering = [];
        List<(Term Condition, Step Write)> flags =
        [
            .. ConditionalWrites().Where(write => write.Write is AssignStep { Value: NumberTerm }),
        ];
        for (int known = 0; known < conditions.Count; )
        {
            conditions.Skip(known).ToList().ForEach(condition => condition.FindVariables(steering));
            known = conditions.Count;
            DeadSteps.AddSources(steering, Rounds);
            conditions.AddRange([
                .. flags
                    .Where(flag => flag.Write.Writes.Any(steering.Contains))
                    .Select(flag => flag.Condition)
                    .Except(conditions),
            ]);
        }

        return steering;
    }

    private bool IsCarried(Variable variable) => activity.Varies(variable) && Flow.Follows(variable, variable);

    private bool IsScaling(Step step) =>
        step
            is AssignStep
            {
                Value: OperationTerm { Op: Op.Multiply or Op.Divide } or MapTerm { Op: Op.Multiply or Op.Divide }
            } assign
        && assign.Value.Operands.Where(activity.Varies).SequenceEqual([assign.Target]);

    private bool IsShift(Step step, HashSet<Variable> carried) =>
        step is AssignStep { Value: OperationTerm { Op: Op.Add or Op.Subtract } sum } assign
        && sum.Operands[0] == assign.Target
        && !Flow.Behind(SmoothFlow.Sources(sum.Operands[1])).Overlaps(carried);
}
