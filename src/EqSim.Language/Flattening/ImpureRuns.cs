using EqSim.Equations;
using EqSim.Functions;
using EqSim.Functions.Tree;
using EqSim.Language.Typing;

namespace EqSim.Language.Flattening;

/// <summary>
/// Finds the statements of an algorithm that must run as written. Symbolic execution orders calls only by what they
/// read, and drops those whose results go unused, which is wrong for an impure function.
/// </summary>
internal sealed class ImpureRuns
{
    private readonly HashSet<TypedStatement> runs = new(Identity<TypedStatement>.Comparer);

    /// <summary>Whether it is one of the statements that <see cref="Group"/> has made.</summary>
    public bool Contains(TypedStatement statement) => runs.Contains(statement);

    /// <summary>
    /// Makes one statement of each stretch that begins with an impure call, if the result of any such call is used.
    /// </summary>
    /// <param name="statements">Of a section or a when-clause.</param>
    /// <param name="hasEvents">
    /// Whether relations cause events there, so that a stretch must end at its last impure call.
    /// </param>
    public IReadOnlyList<TypedStatement> Group(IReadOnlyList<TypedStatement> statements, bool hasEvents)
    {
        if (
            !TreeWalker
                .Descendants(statements)
                .Any(statement =>
                    ImpureCalls(statement)
                        .Any(call =>
                            statement is not CallStatement { Targets.Count: 0 } alone
                            || !ReferenceEquals(alone.Call, call)
                        )
                )
        )
        {
            return statements;
        }

        List<TypedStatement> grouped = [];
        for (int next = 0; next < statements.Count; )
        {
            List<TypedStatement> run = IsImpure(statements[next])
                ? [.. statements.Skip(next).TakeWhile(Outliner.CanOutline)]
                : [];
            run = hasEvents ? run.GetRange(0, run.FindLastIndex(IsImpure) + 1) : run;
            run = hasEvents && EventsMatterMore(run) ? [] : run;
            grouped.Add(run.Count == 0 ? Within(statements[next], hasEvents) : Build.Block(run));
            runs.UnionWith(run.Count == 0 ? [] : [grouped[^1]]);
            next += Math.Max(1, run.Count);
        }

        return grouped;
    }

    /// <summary>
    /// A function has no events. Unmarked functions whose results are all used are most likely pure, and between events
    /// nobody can count their calls, so they are then ordered only by what they read. One that is given an external
    /// object most likely changes it.
    /// </summary>
    private static bool EventsMatterMore(List<TypedStatement> run) =>
        TreeWalker
            .Descendants(run)
            .Where(statement => statement is not AssertStatement)
            .SelectMany(TreeWalker.Reads)
            .SelectMany(TreeWalker.Descendants)
            .Any(node => EventRules.MayCauseEvents(node) || node is ModelOperation { Arguments.Count: > 0 })
        && !TreeWalker
            .Descendants(run)
            .SelectMany(ImpureCalls)
            .Any(call => call.Arguments.Any(argument => argument.Type.Element is ExternalObjectType))
        && !TreeWalker
            .Descendants(run)
            .Any(statement => statement is CallStatement { Targets.Count: 0 } && IsImpure(statement))
        && !TreeWalker.Expressions(run).Any(node => node is FunctionExpression { Function.IsImpure: true });

    private static bool IsImpure(TypedFunction function)
    {
        try
        {
            bool takesFunctions = function.Inputs.Any(input => input.Type.Element is FunctionType);
            return function.IsImpure || (!takesFunctions && FunctionFactory.PurityOf(function) != Purity.Pure);
        }
        catch (EqSimException)
        {
            // The call reports it, unless it lies in a branch that is ruled out.
            return false;
        }
    }

    private static bool IsImpure(TypedStatement statement) =>
        TreeWalker.Descendants([statement]).SelectMany(ImpureCalls).Any();

    private static IEnumerable<CallExpression> ImpureCalls(TypedStatement statement) =>
        (statement is AssertStatement assertion ? [assertion.Condition] : TreeWalker.Reads(statement))
            .SelectMany(TreeWalker.Descendants)
            .OfType<CallExpression>()
            .Where(call =>
                call.Arguments.Prepend(call.Function)
                    .OfType<FunctionExpression>()
                    .Any(value => IsImpure(value.Function))
            );

    private TypedStatement Within(TypedStatement statement, bool hasEvents) =>
        statement switch
        {
            WhenStatement trigger => trigger with
            {
                Branches =
                [
                    .. trigger.Branches.Select(branch => branch with { Body = Group(branch.Body, hasEvents: false) }),
                ],
            },
            IfStatement choice => choice with
            {
                Then = Group(choice.Then, hasEvents),
                Else = Group(choice.Else, hasEvents),
            },
            ForStatement loop => loop with { Body = Group(loop.Body, hasEvents) },
            _ => statement,
        };
}
