using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Snapshots;

namespace EqSim.Runtime;

/// <summary>Warns once for each variable that is found beyond its min or max.</summary>
internal sealed class RangeWatch(double tolerance, Action<Diagnostic> warn) : IStateful
{
    private const int MostWarnings = 20;

    // The solver bounds the error of each step, and that of a run is some times greater.
    private const double ErrorGrowth = 10;
    private const double Rounding = 1e-12;

    // An event may touch few variables of a large model, and must not pay for all.
    private const int VariablesPerEvent = 64;

    private readonly HashSet<string> reported = [];
    private ModelPlan? plan;
    private VariableCatalog watched = new([]);
    private int credit;

    [Transient]
    private MemberRanges? members;

    [Transient]
    private Func<VariableTraits, double, double, bool>? isWorthWarning;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CheckAtEvent(ModelVariables model)
    {
        long count = watched.Count + MembersOf(model).Count;
        if (count == 0 && plan == model.Plan)
        {
            return;
        }

        credit += VariablesPerEvent;
        if (credit >= count)
        {
            Check(model);
        }
    }

    /// <summary>The values must be up to date. Parameters are checked once for each configuration.</summary>
    public void Check(ModelVariables model)
    {
        credit = 0;
        if (plan != model.Plan)
        {
            plan = model.Plan;
            Check(model, Bounded(plan, areParameters: true));
            watched = Bounded(plan, areParameters: false);
        }

        Check(model, watched);
        if (reported.Count < MostWarnings && MembersOf(model).Find(isWorthWarning ??= IsWorthWarning) is { } found)
        {
            foreach (var (variable, value, bound) in found)
            {
                Report(model, variable, value, bound);
            }
        }
    }

    public void Transfer(StateArchive archive)
    {
        archive.Value(ref credit);
        archive.Items(reported);
        plan = archive.Shared(plan);
        if (archive.IsRestoring && plan is not null)
        {
            watched = Bounded(plan, areParameters: false);
        }
    }

    // Those outside the rosters.
    private static VariableCatalog Bounded(ModelPlan plan, bool areParameters)
    {
        VariableCatalog all = plan.Variables.Where(traits =>
            traits is { MinSlot: >= 0 } or { MaxSlot: >= 0 }
            && traits.Variability <= Variability.Parameter == areParameters
        );
        return plan.Structure is { Rosters.Length: > 0 }
            ? all.WhereName("", name => !name.Contains(FlatRoster.AnyRow, StringComparison.Ordinal))
            : all;
    }

    /// <summary>The slot of the bound that a value is beyond, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int PassedBound(ReadOnlySpan<double> values, double value, int min, int max) =>
        min >= 0 && value < values[min] ? min
        : max >= 0 && value > values[max] ? max
        : -1;

    private MemberRanges MembersOf(ModelVariables model) =>
        members = members?.Model == model ? members : new MemberRanges(model);

    private void Check(ModelVariables model, VariableCatalog variables)
    {
        if (reported.Count == MostWarnings)
        {
            return;
        }

        List<Excess>? found = null;
        ReadOnlySpan<double> values = model.BySlot;
        ReadOnlySpan<PlanVariable> scalars = variables.Scalars;
        for (int i = 0; i < scalars.Length; i++)
        {
            VariableTraits traits = scalars[i].Traits;
            double value = model.Read(scalars[i]);
            int bound = PassedBound(values, value, traits.MinSlot, traits.MaxSlot);
            if (bound >= 0 && IsWorthWarning(traits, value, values[bound]) && !IsExempt(model, scalars[i]))
            {
                (found ??= []).Add(new Excess(variables.PlaceOf(i), scalars[i], values[bound]));
            }
        }

        for (int i = 0; i < variables.Arrays.Count; i++)
        {
            FindExcesses(model, variables.Arrays[i], ref found);
        }

        if (found is not null)
        {
            Report(model, found);
        }
    }

    // It stops at as many as could still be reported.
    private void FindExcesses(ModelVariables model, PlanArray array, ref List<Excess>? found)
    {
        ReadOnlySpan<double> values = model.BySlot;
        ElementAddress step = array.LineStep;
        int length = array.LineLength;
        double sign = array.IsNegated ? -1 : 1;
        int room = MostWarnings - reported.Count;
        for (long line = 0; line < array.Count; line += length)
        {
            var (place, slot, _, min, max) = array.AddressOf(line);
            double least = min < 0 ? double.NegativeInfinity : values[min];
            double greatest = max < 0 ? double.PositiveInfinity : values[max];
            if (step is { MinSlot: 0, MaxSlot: 0 } && ArrayValues.IsLineWithin(values, array, slot, least, greatest))
            {
                continue;
            }

            for (int i = 0; i < length; i++, slot += step.Slot, min += step.MinSlot, max += step.MaxSlot)
            {
                double value = sign * values[slot];
                int bound = PassedBound(values, value, min, max);
                if (
                    bound >= 0
                    && IsWorthWarning(array.Traits, value, values[bound])
                    && !IsExempt(model, array[line + i])
                )
                {
                    (found ??= []).Add(new Excess(place + (i * step.Place), array[line + i], values[bound]));
                    if (--room == 0)
                    {
                        return;
                    }
                }
            }
        }
    }

    private bool IsExempt(ModelVariables model, PlanVariable variable) =>
        !model.Names.Presence.Has(variable) || reported.Contains(model.Names.Identify(variable.Name));

    private bool IsWorthWarning(VariableTraits traits, double value, double bound)
    {
        double slack =
            traits.Variability <= Variability.Parameter || traits.Type != ScalarType.Real
                ? Rounding * Math.Abs(bound)
                : ErrorGrowth * tolerance * Math.Max(1, Math.Abs(bound));
        return Math.Abs(value - bound) > slack;
    }

    private void Report(ModelVariables model, List<Excess> found)
    {
        foreach (var (_, variable, bound) in found.OrderBy(excess => excess.Place))
        {
            Report(model, variable with { Name = model.Names.Identify(variable.Name) }, model.Read(variable), bound);
        }
    }

    /// <param name="variable">Under the name that the user knows.</param>
    private void Report(ModelVariables model, PlanVariable variable, double value, double bound)
    {
        if (reported.Count == MostWarnings || !reported.Add(variable.Name))
        {
            return;
        }

        string when = variable.Traits.Variability <= Variability.Parameter ? "" : " at time " + Text.Of(model.Time);
        string side = value < bound ? "below its min" : "above its max";
        string message = $"{variable.Name} is {Text.Of(value)}{when}, {side} of {Text.Of(bound)}";
        string hint =
            reported.Count == MostWarnings
                ? "further variables that leave their ranges are not reported"
                : "the model may not be valid there";
        warn(new Diagnostic(RuntimeCodes.OutOfRange, message, Hint: hint) { Severity = Severity.Warning });
    }

    private readonly record struct Excess(long Place, PlanVariable Variable, double Bound);
}
