using EqSim.Equations;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Externals;
using EqSim.Functions.Linking;

namespace EqSim.Functions.Code;

/// <summary>A statement of a routine.</summary>
public abstract record Step
{
    public SourceSpan Span { get; init; }

    /// <summary>
    /// Of a loop: whether differentiating it step by step is right, because all else has been seen to.
    /// </summary>
    internal bool IsPrepared { get; init; }

    /// <summary>The terms that it evaluates itself, without those of the steps inside it.</summary>
    public virtual IEnumerable<Term> Reads => [];

    /// <summary>Likewise, the variables that it assigns or changes.</summary>
    public virtual IEnumerable<Variable> Writes => [];

    protected virtual IEnumerable<Step> Inner => [];

    /// <summary>Applies a change to each step, inner ones first. Null drops a step.</summary>
    internal static Step[] Rewrite(Step[] steps, Func<Step, Step?> change) =>
        [
            .. steps
                .Select(step =>
                    change(
                        step switch
                        {
                            IfStep branch => branch with
                            {
                                Then = Rewrite(branch.Then, change),
                                Else = Rewrite(branch.Else, change),
                            },
                            ForStep loop => loop with { Body = Rewrite(loop.Body, change) },
                            LoopStep loop => loop with { Body = Rewrite(loop.Body, change) },
                            TryStep attempt => attempt with
                            {
                                Body = Rewrite(attempt.Body, change),
                                Cleanup = Rewrite(attempt.Cleanup, change),
                            },
                            _ => step,
                        }
                    )
                )
                .OfType<Step>(),
        ];

    /// <summary>The steps and all those inside them.</summary>
    public static List<Step> Flatten(IEnumerable<Step> steps)
    {
        List<Step> all = [.. steps];
        for (int index = 0; index < all.Count; index++)
        {
            all.AddRange(all[index].Inner);
        }

        return all;
    }
}

/// <summary>Takes an array as it is, so the value must be a copy if either side is changed later.</summary>
public sealed record AssignStep(Variable Target, Term Value) : Step
{
    public override IEnumerable<Term> Reads => [Value];

    public override IEnumerable<Variable> Writes => [Target];
}

/// <summary>Overwrites an element or a slice.</summary>
public sealed record StoreStep(Variable Target, Term[] Subscripts, Term Value, string Place) : Step
{
    public override IEnumerable<Term> Reads => [Target, .. Subscripts, Value];

    public override IEnumerable<Variable> Writes => [Target];
}

/// <summary>Evaluates a term for the error that it may raise.</summary>
public sealed record CheckStep(PrimitiveTerm Check) : Step
{
    public override IEnumerable<Term> Reads => [Check];
}

/// <param name="Results">One for each output; null discards it.</param>
public sealed record CallStep(Routine Routine, Term[] Arguments, Variable?[] Results) : Step
{
    public override IEnumerable<Term> Reads => Arguments;

    public override IEnumerable<Variable> Writes => Results.OfType<Variable>();

    /// <summary>Set where a derivative annotation led to this call, so that one of a higher order can follow.</summary>
    internal AnnotatedDerivative? Origin { get; init; }
}

/// <param name="Order">Of the derivative that is called.</param>
/// <param name="FirstHighestInput">
/// The position, among the called function's inputs, from which they are derivatives of this order.
/// </param>
internal sealed record AnnotatedDerivative(int Order, int FirstHighestInput);

/// <param name="Written">For each argument, itself if the function may write to it, and otherwise null.</param>
public sealed record ExternalStep(
    ExternalFunction Function,
    Term[] Arguments,
    Variable?[] Written,
    Variable? Result,
    string Place
) : Step
{
    public override IEnumerable<Term> Reads => Arguments;

    public override IEnumerable<Variable> Writes => Written.Append(Result).OfType<Variable>();

    /// <summary>The name of the one of <see cref="CurveShortcuts"/> that may be tried first, if any.</summary>
    public string? Shortcut =>
        Result is not null
        && Arguments.Length == CurveShortcuts.Arguments
        && Array.TrueForAll(Arguments, argument => argument is NumberTerm or Variable { Rank: 0 })
        && !Arguments.Contains(Result)
            ? Function.ShortcutName
            : null;

    internal double Run(FunctionContext context, Span<Value> arguments)
    {
        using var pause = ArrayScope.Pause();
        return Function.Code(new ExternalArguments(context, Place, arguments));
    }
}

public sealed record IfStep(Term Condition, Step[] Then, Step[] Else) : Step
{
    public override IEnumerable<Term> Reads => [Condition];

    protected override IEnumerable<Step> Inner => [.. Then, .. Else];
}

/// <summary>Counts in ones. The body changes neither the counter nor the last value.</summary>
public sealed record ForStep(Variable Counter, Term First, Term Last, Step[] Body, string Place) : Step
{
    public override IEnumerable<Term> Reads => [First, Last];

    public override IEnumerable<Variable> Writes => [Counter];

    protected override IEnumerable<Step> Inner => Body;
}

/// <summary>Repeats until a break or a return.</summary>
public sealed record LoopStep(Step[] Body, string Place) : Step
{
    protected override IEnumerable<Step> Inner => Body;
}

/// <summary>Runs its body, and then its cleanup however the body ends. No break leaves it.</summary>
/// <param name="IsOptional">If it holds when the body fails by a value out of range, the routine goes on.</param>
public sealed record TryStep(Step[] Body, Term IsOptional, Step[] Cleanup) : Step
{
    public override IEnumerable<Term> Reads => [IsOptional];

    protected override IEnumerable<Step> Inner => [.. Body, .. Cleanup];
}

public sealed record BreakStep : Step;

public sealed record ReturnStep : Step;

/// <summary>Reports an assertion that does not hold.</summary>
public sealed record FailStep(Term Message, Term IsWarning, string Place) : Step
{
    public override IEnumerable<Term> Reads => [Message, IsWarning];
}

/// <summary>Stands for derivatives that are not known. A routine that reaches one is never run.</summary>
internal sealed record UnknownStep(Variable[] Targets) : Step
{
    public override IEnumerable<Variable> Writes => Targets;
}
