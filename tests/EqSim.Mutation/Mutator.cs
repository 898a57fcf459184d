using EqSim.Equations;

namespace EqSim.Mutation;

/// <summary>Makes a changed model of each seed. The same seed and corpus give the same one.</summary>
internal sealed class Mutator(Corpus corpus)
{
    private const int LinesAround = 4;

    private readonly Dictionary<Specimen, IReadOnlyList<SourceSpan>> equations = [];

    public Specimen Mutate(int seed)
    {
        var random = new Random(seed);
        T Any<T>(IReadOnlyList<T> choices) => choices[random.Next(choices.Count)];
        Specimen specimen = Any(random.Next(3) == 0 ? corpus.Filed : corpus.Quoted);

        // A model that is wrong already seldom gets far, so it is drawn less often.
        specimen = EquationsOf(specimen).Count > 0 ? specimen : Any(corpus.Quoted);
        IReadOnlyList<SourceSpan> places = EquationsOf(specimen);
        SourceSpan region = places.Count > 0 && random.Next(2) == 0 ? Widened(Any(places)) : specimen.Span;
        var edits = new Edits(random, () => Any(corpus.Quoted).Span.Text);
        string changed = region.Text;
        for (int attempts = 0; attempts < 20 && (changed == region.Text || random.Next(4) == 0); attempts++)
        {
            changed = edits.Apply(changed);
        }

        string whole = region.File.Text;
        return specimen with
        {
            Files = new Dictionary<string, string>(specimen.Files)
            {
                [region.File.Path] = whole[..region.Start] + changed + whole[(region.Start + region.Length)..],
            },
        };
    }

    private IReadOnlyList<SourceSpan> EquationsOf(Specimen specimen) =>
        equations.TryGetValue(specimen, out IReadOnlyList<SourceSpan> known)
            ? known
            : equations[specimen] = specimen.FindEquations();

    private static SourceSpan Widened(SourceSpan span)
    {
        string text = span.File.Text;
        int start = span.Start;
        int end = span.Start + span.Length;
        for (int line = 0; line < LinesAround; line++)
        {
            start = Math.Max(0, text.LastIndexOf('\n', Math.Max(0, start - 1)));
            end = end < text.Length && text.IndexOf('\n', end + 1) is >= 0 and var next ? next : text.Length;
        }

        return span with
        {
            Start = start,
            Length = end - start,
        };
    }
}
