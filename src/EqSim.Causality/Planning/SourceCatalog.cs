using EqSim.Equations;

namespace EqSim.Causality;

/// <summary>Numbers the places that run-time messages can name.</summary>
internal sealed class SourceCatalog
{
    private readonly Dictionary<Origin, int> numbers = [];
    private (SourceSpan Span, int Number) last = (default, -1);

    public List<PlanSource> Sources { get; } = [];

    /// <summary>The equation alone, which all the instances of its class share; -1 if it has no place.</summary>
    public int OfText(Origin origin)
    {
        if (origin.Span != last.Span)
        {
            last = (origin.Span, origin.Span.File is null ? -1 : Of(new Origin(origin.Span, "")));
        }

        return last.Number;
    }

    public int Of(Origin origin)
    {
        if (!numbers.TryGetValue(origin, out int number))
        {
            number = Sources.Count;
            numbers[origin] = number;
            string owner = string.IsNullOrEmpty(origin.Component) ? "" : " in " + origin.Component;
            string text = StructureErrors.Text(origin, () => "an equation") + owner;
            Sources.Add(
                new PlanSource(IndexedText.Within(text, origin.Domain.Box), origin.Span.Locate())
                {
                    Domain = origin.Domain.WithoutRows,
                }
            );
        }

        return number;
    }
}
