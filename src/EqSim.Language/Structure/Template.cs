using EqSim.Equations;

namespace EqSim.Language.Structure;

/// <summary>
/// The one member that stands for all of a roster's: what every create gives alike is built in, and the rest are
/// inputs.
/// </summary>
internal sealed class Template(IReadOnlyList<CreationValue> values) : ITemplate
{
    /// <summary>Before any create is known.</summary>
    public static Template Unused { get; } = new([]);

    public IReadOnlyList<CreationValue> Values { get; } = values;

    /// <summary>One that also suits another create: this one if it does already, and null if none can.</summary>
    public Template? With(CreationSite site)
    {
        if (this == Unused)
        {
            return new Template(site.Values);
        }

        List<CreationValue> merged = [];
        foreach (CreationValue value in Values)
        {
            CreationValue? given = Find(site.Values, value.Target);
            if (given is not null && !given.Sizes.AsSpan().SequenceEqual(value.Sizes))
            {
                return null;
            }

            object?[] common =
            [
                .. value.Constants.Select((constant, i) => Equals(constant, given?.Constants[i]) ? constant : null),
            ];
            merged.Add(
                given is null ? Optional(value)
                : common.SequenceEqual(value.Constants) ? value
                : value with { Constants = common }
            );
        }

        merged.AddRange(site.Values.Where(value => Find(Values, value.Target) is null).Select(Optional));
        return merged.SequenceEqual(Values) ? this : new Template(merged);
    }

    public InputSource[] SourcesAt(object site)
    {
        IReadOnlyList<CreationValue> given = ((CreationSite)site).Values;
        List<InputSource> sources = [];
        foreach (CreationValue value in Values)
        {
            object?[]? own = Find(given, value.Target)?.Constants;
            int passed = given
                .TakeWhile(other => other.Target != value.Target)
                .Sum(other => other.Constants.Count(constant => constant is null));
            for (int i = 0; i < value.Constants.Length; i++)
            {
                if (value.Constants[i] is null)
                {
                    sources.Add(
                        new InputSource(
                            own is not null && own[i] is null ? passed++ : -1,
                            own?[i] as double? ?? double.NaN,
                            own?[i] as string,
                            value.IsText
                        )
                    );
                }
            }
        }

        return [.. sources];
    }

    private static CreationValue? Find(IReadOnlyList<CreationValue> values, string target) =>
        values.FirstOrDefault(value => value.Target == target);

    private static CreationValue Optional(CreationValue value) =>
        value.IsOptional ? value : value with { IsOptional = true, Constants = new object?[value.Constants.Length] };
}
