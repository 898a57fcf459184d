using EqSim.Equations;

namespace EqSim.Language.Classes;

/// <summary>
/// All that is said about one element, outermost first. Merging (section 7.2.3) is reading the layers in order.
/// </summary>
internal sealed class Modifier(ModifierLayer[] layers)
{
    private readonly ModifierLayer[] layers = layers;

    public static Modifier Empty { get; } = new([]);

    public IReadOnlyList<ModifierLayer> Layers => layers;

    public bool IsFinal => Array.Exists(layers, layer => layer.IsFinal);

    public bool ModifiesElements => Array.Exists(layers, layer => layer.HasChildren);

    public bool Redeclares => Array.Exists(layers, layer => layer.Redeclared is not null);

    /// <summary>The outermost; null if no layer has one.</summary>
    public string? Description => Array.Find(layers, layer => layer.Description != "")?.Description;

    /// <summary>The layer whose value counts; null if there is none, or it has been removed.</summary>
    public ModifierLayer? ValueLayer
    {
        get
        {
            // A field that is final keeps its own value when the record is given one as a whole.
            ModifierLayer? first = Array.Find(layers, layer => layer.SetsValue);
            first = first is { TakesFromParent: true }
                ? Layers.FirstOrDefault(layer => layer.IsFinal && layer.Value is not null) ?? first
                : first;
            return first is { RemovesValue: true } ? null : first;
        }
    }

    /// <summary>The elements or attributes that it modifies, each once.</summary>
    public List<string> Names()
    {
        List<string> names = [];
        foreach (ModifierLayer layer in layers)
        {
            layer.AddNamesTo(names);
        }

        return names;
    }

    public Modifier Over(Modifier inner) =>
        inner.layers.Length == 0 ? this
        : layers.Length == 0 ? inner
        : new([.. layers, .. inner.layers]);

    public Modifier Over(ModifierLayer inner) => new([.. layers, inner]);

    /// <param name="name">An element or an attribute.</param>
    /// <param name="isField">Whether a value for the whole gives this element its value.</param>
    public Modifier For(string name, bool isField = false)
    {
        ModifierLayer[] found = [];
        ModifierLayer? whole = isField ? ValueLayer : null;
        foreach (ModifierLayer layer in layers)
        {
            if (layer == whole)
            {
                found = [.. found, layer.ForField()];
            }

            if (layer.Find(name) is { } child)
            {
                found = [.. found, child];
            }
        }

        return found.Length == 0 ? Empty : new Modifier(found);
    }

    /// <summary>Section 7.2.6. Repeating the final value changes nothing, and libraries do it.</summary>
    public void CheckFinal(string name, Func<ModifierLayer, ModifierLayer, bool> repeats)
    {
        for (int inner = 1; inner < Layers.Count; inner++)
        {
            ModifierLayer final = layers[inner];
            if (final.IsFinal && Offender(final, inner, repeats) is { } offender)
            {
                throw new EqSimException(
                    new Diagnostic(
                        SemanticCodes.InvalidModifier,
                        $"'{name}' is final, so it cannot be modified.",
                        offender.Span.Locate(),
                        "Remove the modifier."
                    )
                    {
                        Notes = [new DiagnosticNote("it is made final here", final.Span.Locate())],
                    }
                );
            }
        }
    }

    private ModifierLayer? Offender(
        ModifierLayer final,
        int outerCount,
        Func<ModifierLayer, ModifierLayer, bool> repeats
    ) =>
        layers
            .Take(outerCount)
            .FirstOrDefault(outer =>
                outer.Redeclared is not null
                || outer.Children.Count > 0
                || outer.RemovesValue
                || (outer.Value is not null && !repeats(outer, final))
            );
}
