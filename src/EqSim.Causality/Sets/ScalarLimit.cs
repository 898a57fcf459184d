using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>Weighs what must be spelt out of a model against its sets, and refuses too much.</summary>
internal static class ScalarLimit
{
    /// <summary>As many as the flattener spells out.</summary>
    public const long MostScalars = 10_000_000;

    /// <summary>From this many scalars on, an attempt at sorting takes long enough to be worth avoiding.</summary>
    public const int FewestDearScalars = 20_000;

    /// <summary>
    /// Whether aligning its sets, which takes a pass over all its scalars, would cost more than they save.
    /// </summary>
    public static bool AreSetsMinor(FlatModel model)
    {
        const int ScalarsForEachElement = 5;
        long scalars = model.Variables.Count(variable =>
            variable is { Form: VariableForm.Stored, Domain.HasAxes: false }
        );
        return scalars > FewestDearScalars && scalars > ScalarsForEachElement * (ScalarsOf(model) - scalars);
    }

    public static long ScalarsOf(FlatModel model) =>
        model
            .Variables.Where(variable => variable.Form == VariableForm.Stored)
            .Sum(variable => variable.Domain.Box.Count);

    public static long ScalarsOf(SetFamily family, FlatModel model) =>
        family.Box.Count * Math.Max(1, family.Members.Count(member => member.Node < model.Variables.Count));

    /// <summary>Null if it is within the limit.</summary>
    public static Diagnostic? Exceeded(FlatModel model, SetFamilies families)
    {
        if (families.All.Where(family => family.IsScalar).Sum(family => ScalarsOf(family, model)) <= MostScalars)
        {
            return null;
        }

        ScalarPart part = families.ScalarParts.First();
        return new Diagnostic(
            LimitCodes.TooLarge,
            $"'{model.Name}' has more than 10 million variables that cannot be kept in arrays.",
            model.Span.Locate(),
            $"{part.Name}: made scalar because {part.Reason}. Try a smaller size, for which eqsim explain lists all such parts."
        );
    }
}
