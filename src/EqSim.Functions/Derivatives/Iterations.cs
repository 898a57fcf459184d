using EqSim.Functions.Code;
using EqSim.Functions.Passes;

namespace EqSim.Functions.Derivatives;

/// <summary>
/// Readies the loops of a routine for differentiation. A loop that works towards a result has the derivative of that
/// result, which need not be near that of its last iterate: for bisection the latter is zero.
/// </summary>
internal static class Iterations
{
    /// <summary>
    /// Marks the roots that loops close in on, and what has no known derivative. <see cref="Overrun"/> sees to other
    /// iterations.
    /// </summary>
    /// <param name="marksRoots">If false, a root counts as unknown too.</param>
    public static RoutineBody Prepare(RoutineBody body, bool[] varies, IReadOnlyList<Variable> outputs, bool marksRoots)
    {
        Activity? activity = null;
        foreach (Step loop in Step.Flatten(body.Steps).Where(step => step is LoopStep or ForStep && !step.IsPrepared))
        {
            var shape = new LoopShape(loop, activity ??= new Activity(body, varies));
            if (!shape.ConditionalWrites().Any() && !shape.MayConverge())
            {
                continue;
            }

            var code = RoutineBuilder.Extending(body);
            code.Span = loop.Span;
            Step prepared = loop with { IsPrepared = true };
            var search = new RootSearch(shape, activity);
            var (narrowed, causes) = search.IsFound ? search.Involved : shape.FindNarrowing();
            if (narrowed.Length > 0)
            {
                Step[] replacement =
                    search.IsFound && marksRoots
                        ? code.Block(() => search.Add(code, prepared, shape.UsedLater(body, outputs)))
                        :
                        [
                            LoopShape.WithBody(
                                prepared,
                                [
                                    .. narrowed.Select(variable =>
                                        DependencyMarks.Unknown(variable, causes, loop.Span)
                                    ),
                                    .. shape.Body,
                                ]
                            ),
                        ];
                code.AddRange(Replace(body.Steps, loop, replacement));

                // What this loop is now known to change may steer another.
                return Prepare(code.Finish(), varies, outputs, marksRoots);
            }
        }

        return body;
    }

    private static Step[] Replace(Step[] block, Step old, Step[] replacement) =>
        [
            .. block.SelectMany(step =>
                ReferenceEquals(step, old)
                    ? replacement
                    :
                    [
                        step switch
                        {
                            IfStep branch => branch with
                            {
                                Then = Replace(branch.Then, old, replacement),
                                Else = Replace(branch.Else, old, replacement),
                            },
                            TryStep attempt => attempt with { Body = Replace(attempt.Body, old, replacement) },
                            ForStep or LoopStep => LoopShape.WithBody(
                                step,
                                Replace(LoopShape.BodyOf(step), old, replacement)
                            ),
                            _ => step,
                        },
                    ]
            ),
        ];
}
