using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Finds variables by their names and by patterns.</summary>
public static class VariableSelection
{
    /// <summary>
    /// In the order of the patterns; with none, every variable that is neither hidden nor a parameter. Only * is
    /// special, and spaces within subscripts do not count.
    /// </summary>
    /// <exception cref="EqSimException">A pattern matches nothing.</exception>
    public static PlanVariable[] Select(ModelPlan plan, IReadOnlyList<string> patterns) =>
        Select(plan.Variables, patterns, (pattern, count) =>
        {
            if (count == 0)
            {
                throw Unknown(
                    plan.Name,
                    pattern,
                    plan.Variables.All,
                    "* stands for any text, so x[*] selects a whole array"
                );
            }
        });

    public static PlanVariable? TryFind(ModelPlan plan, string name) => TryFind(plan.Variables, name);

    /// <exception cref="EqSimException">There is no such variable.</exception>
    public static PlanVariable Find(ModelPlan plan, string name) => Find(plan.Name, plan.Variables, name);

    internal static PlanVariable Find(string model, VariableCatalog variables, string name) =>
        TryFind(variables, name)
        ?? throw Unknown(model, name, variables.All, "give the full name of one scalar, such as resistor.R or k[2]");

    /// <param name="onMatched">Is told how many variables each pattern matches.</param>
    internal static PlanVariable[] Select(
        VariableCatalog variables,
        IReadOnlyList<string> patterns,
        Action<string, int> onMatched
    )
    {
        IEnumerable<PlanVariable> listed = variables.All.Where(variable =>
            IsNumeric(variable) && !variable.Traits.IsGenerated
        );
        if (patterns.Count == 0)
        {
            return
            [
                .. listed.Where(variable =>
                    variable.Traits is { HidesResult: false, Variability: > Variability.Parameter }
                ),
            ];
        }

        IEnumerable<PlanVariable> Matching(string pattern)
        {
            string[] parts = Normalized(pattern).Split('*');
            PlanVariable[] matches =
                TryFind(variables, pattern) is { } exact && IsNumeric(exact)
                    ? [exact]
                    : [.. listed.Where(variable => Matches(variable.Name, parts))];
            onMatched(pattern, matches.Length);
            return matches;
        }

        return
        [
            .. patterns.Where(pattern => pattern != "time").SelectMany(Matching).DistinctBy(variable => variable.Name),
        ];
    }

    internal static PlanVariable? TryFind(VariableCatalog variables, string name) =>
        variables.Find(name) ?? variables.Find(Normalized(name));

    internal static EqSimException Unknown(string owner, string name, IEnumerable<PlanVariable> variables, string hint)
    {
        string last = name[(name.LastIndexOf('.') + 1)..];
        string? similar = variables
            .Where(variable => !variable.Traits.IsGenerated)
            .Select(variable => variable.Name)
            .FirstOrDefault(other =>
                other != name
                && (
                    other.Equals(name, StringComparison.OrdinalIgnoreCase)
                    || other.StartsWith(name + "[", StringComparison.Ordinal)
                    || other.EndsWith("." + last, StringComparison.Ordinal)
                )
            );
        return new EqSimException(
            RuntimeCodes.UnknownVariable,
            $"{owner} has no numeric variable {name}",
            hint: similar is null ? hint : $"did you mean {similar}? Note that {hint}"
        );
    }

    private static bool IsNumeric(PlanVariable variable) =>
        variable.Traits.Type is not (ScalarType.String or ScalarType.ExternalObject);

    internal static string Normalized(string name) => name.Contains('\'') ? name : name.Replace(" ", "");

    private static bool Matches(ReadOnlySpan<char> name, string[] parts)
    {
        if (parts.Length == 1 || !name.StartsWith(parts[0]))
        {
            return false;
        }

        name = name[parts[0].Length..];
        foreach (string part in parts.AsSpan(1, parts.Length - 2))
        {
            int found = name.IndexOf(part);
            if (found < 0)
            {
                return false;
            }

            name = name[(found + part.Length)..];
        }

        return name.EndsWith(parts[^1]);
    }
}
