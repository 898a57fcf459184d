using EqSim.Equations;
using EqSim.Functions.Tree;

namespace EqSim.Language.Typing;

/// <summary>The typed arguments of a call.</summary>
internal sealed record CallArguments(
    IReadOnlyList<TypedExpression> Positional,
    IReadOnlyList<(string Name, TypedExpression Value)> Named,
    SourceSpan Span
)
{
    /// <summary>
    /// An argument or null for each input (section 12.4.1); null, with the reason, if they do not fit.
    /// </summary>
    public TypedExpression?[]? TryFill(IReadOnlyList<string> inputs, out string problem)
    {
        problem = $"takes at most {inputs.Count} argument(s), but is given {Positional.Count}";
        if (Positional.Count > inputs.Count)
        {
            return null;
        }

        TypedExpression?[] slots = [.. Positional, .. new TypedExpression?[inputs.Count - Positional.Count]];
        foreach (var (name, value) in Named)
        {
            int position = inputs.TakeWhile(input => input != name).Count();
            if (position == inputs.Count || slots[position] is not null)
            {
                problem = position == inputs.Count ? $"has no input '{name}'" : $"is given '{name}' twice";
                return null;
            }

            slots[position] = value;
        }

        return slots;
    }

    /// <summary>The first <paramref name="required"/> inputs must be given.</summary>
    public TypedExpression?[] Fill(string function, int required, params IReadOnlyList<string> inputs)
    {
        TypedExpression?[] slots = TryFill(inputs, out string problem) ?? throw Invalid(function, problem, inputs);
        int missing = Array.IndexOf(slots, null);
        return missing >= 0 && missing < required
            ? throw Invalid(function, $"needs an argument for '{inputs[missing]}'", inputs)
            : slots;
    }

    /// <summary>All inputs must be given.</summary>
    public TypedExpression[] Exactly(string function, params IReadOnlyList<string> inputs) =>
        Fill(function, inputs.Count, inputs)!;

    public EqSimException Invalid(string function, string problem, IEnumerable<string> inputs) =>
        new(
            SemanticCodes.InvalidCall,
            $"'{function}' {problem}.",
            Span,
            $"Call it as {function}({string.Join(", ", inputs)})."
        );
}
