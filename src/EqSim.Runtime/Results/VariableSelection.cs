using EqSim.Equations;

namespace EqSim.Runtime;

/// <summary>Finds variables by their names and by patterns.</summary>
public static class VariableSelection
{
    /// <summary>
    /// A model with more variables has them only in arrays that are kept whole, and one row of them takes 200 MB as
    /// text.
    /// </summary>
    private const int MostUnasked = 10_000_000;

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
                    plan.Variables,
                    "* stands for any text, so x[*] selects a whole array"
                );
            }
        });

    public static PlanVariable? TryFind(ModelPlan plan, string name) => TryFind(plan.Variables, name);

    /// <exception cref="EqSimException">There is no such variable.</exception>
    public static PlanVariable Find(ModelPlan plan, string name) => Find(plan.Name, plan.Variables, name);

    internal static PlanVariable Find(string model, VariableCatalog variables, string name) =>
        TryFind(variables, name)
        ?? throw Unknown(model, name, variables, "give the full name of one scalar, such as resistor.R or k[2]");

    /// <param name="onMatched">Is told how many variables each pattern matches.</param>
    internal static PlanVariable[] Select(
        VariableCatalog variables,
        IReadOnlyList<string> patterns,
        Action<string, int> onMatched
    )
    {
        if (patterns.Count == 0)
        {
            return [.. ByDefault(variables).All];
        }

        VariableCatalog? listed = null;
        IEnumerable<PlanVariable> Matching(string pattern)
        {
            PlanVariable[] matches =
                TryFind(variables, pattern) is { } exact && IsNumeric(exact.Traits)
                    ? [exact]
                    : [.. Matches(listed ??= variables.Where(IsListed), Normalized(pattern))];
            onMatched(pattern, matches.Length);
            return matches;
        }

        return
        [
            .. patterns.Where(pattern => pattern != "time").SelectMany(Matching).DistinctBy(variable => variable.Name),
        ];
    }

    /// <summary>What is recorded if nothing is selected.</summary>
    internal static VariableCatalog ByDefault(VariableCatalog variables) =>
        variables.Where(traits =>
            IsListed(traits) && traits is { HidesResult: false, Variability: > Variability.Parameter }
        );

    /// <summary>What a file holds beside that, if it has a place for values that do not change.</summary>
    internal static VariableCatalog Parameters(VariableCatalog variables) =>
        variables.Where(traits =>
            IsListed(traits) && traits is { HidesResult: false, Variability: <= Variability.Parameter }
        );

    /// <summary>Leaves out the elements of arrays if the model has over <see cref="MostUnasked"/> variables.</summary>
    internal static VariableCatalog Limited(VariableCatalog some, VariableCatalog all) =>
        all.Count > MostUnasked ? some.WhereName("[", name => !name.Contains('[')) : some;

    internal static PlanVariable? TryFind(VariableCatalog variables, string name) =>
        variables.Find(name) ?? variables.Find(Normalized(name));

    internal static EqSimException Unknown(
        string owner,
        string name,
        IEnumerable<PlanVariable> variables,
        string hint
    ) => Unknown(owner, name, new VariableCatalog([.. variables]), hint);

    internal static EqSimException Unknown(string owner, string name, VariableCatalog variables, string hint)
    {
        if (name is ['d', 'e', 'r', '(', .. var inner, ')'] && TryFind(variables, inner) is { } integral)
        {
            return new EqSimException(
                RuntimeCodes.UnknownVariable,
                $"{owner} takes no derivative of {integral.Name}",
                hint: $"to get one, declare it in the model: Real rate = {name}"
            );
        }

        string last = name[(name.LastIndexOf('.') + 1)..];
        string? similar = variables
            .Where(traits => !traits.IsGenerated)
            .WhereName(name, other =>
                other != name
                && (
                    other.Equals(name, StringComparison.OrdinalIgnoreCase)
                    || other.StartsWith(name + "[", StringComparison.Ordinal)
                    || other.EndsWith("." + last, StringComparison.Ordinal)
                )
            )
            .All.Select(variable => variable.Name)
            .FirstOrDefault();
        return new EqSimException(
            RuntimeCodes.UnknownVariable,
            $"{owner} has no numeric variable {name}",
            hint: similar is null ? hint : $"did you mean {similar}? Note that {hint}"
        );
    }

    private static bool IsNumeric(VariableTraits traits) =>
        traits.Type is not (ScalarType.String or ScalarType.ExternalObject);

    private static bool IsListed(VariableTraits traits) => IsNumeric(traits) && !traits.IsGenerated;

    internal static string Normalized(string name) => name.Contains('\'') ? name : name.Replace(" ", "");

    private static IEnumerable<PlanVariable> Matches(VariableCatalog variables, string pattern)
    {
        string[] parts = pattern.Split('*');
        bool hasWholeNumbers = parts.All(part =>
            part is "" || !(char.IsAsciiDigit(part[0]) || char.IsAsciiDigit(part[^1]))
        );
        if (hasWholeNumbers || variables.Arrays.Count == 0)
        {
            return variables.WhereName(pattern, name => Matches(name, parts)).All;
        }

        // As in x[1*], a digit can be part of any subscript, so only the letters tell which arrays are worth a look.
        string[] letters = Array.ConvertAll(parts, VariableCatalog.WithoutNumbers);
        return variables
            .WhereName("", name => Matches(VariableCatalog.WithoutNumbers(name), letters))
            .All.Where(variable => Matches(variable.Name, parts));
    }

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
