using EqSim.Equations;
using EqSim.Language.Syntax;

namespace EqSim.Language.Classes;

/// <summary>All that is said about one element, outermost first. Merging (section 7.2.3) is reading the layers in order.</summary>
internal sealed class Modifier(IReadOnlyList<ModifierLayer> layers)
{
    public static Modifier Empty { get; } = new([]);

    public IReadOnlyList<ModifierLayer> Layers { get; } = layers;

    public bool IsFinal => Layers.Any(layer => layer.IsFinal);

    public bool ModifiesElements => Layers.Any(layer => layer.Children.Count > 0);

    /// <summary>The layer whose value counts; null if there is none, or it has been removed.</summary>
    public ModifierLayer? ValueLayer
    {
        get
        {
            // A field that is final keeps its own value when the record is given one as a whole.
            ModifierLayer? first = Layers.FirstOrDefault(layer => layer.SetsValue);
            first = first is { TakesFromParent: true } ? Layers.FirstOrDefault(layer => layer.IsFinal && layer.Value is not null) ?? first : first;
            return first is { RemovesValue: true } ? null : first;
        }
    }

    public Modifier Over(Modifier inner) => inner.Layers.Count == 0 ? this : Layers.Count == 0 ? inner : new([.. Layers, .. inner.Layers]);

    public Modifier Over(ModifierLayer inner) => new([.. Layers, inner]);

    /// <param name="name">An element or an attribute.</param>
    /// <param name="isField">Whether a value for the whole gives this element its value.</param>
    public Modifier For(string name, bool isField = false)
    {
        List<ModifierLayer>? found = null;
        ModifierLayer? whole = isField ? ValueLayer : null;
        foreach (ModifierLayer layer in Layers)
        {
            if (layer == whole)
            {
                (found ??= []).Add(layer.ForField());
            }

            if (layer.Children.TryGetValue(name, out ModifierLayer? child))
            {
                (found ??= []).Add(child);
            }
        }

        return found is null ? Empty : new Modifier(found);
    }

    /// <summary>Section 7.2.6. Repeating the final value word for word changes nothing, and libraries do it.</summary>
    public void CheckFinal(string name)
    {
        for (int inner = 1; inner < Layers.Count; inner++)
        {
            ModifierLayer final = Layers[inner];
            ModifierLayer? offender = !final.IsFinal ? null : Layers.Take(inner).FirstOrDefault(outer =>
                outer.Redeclared is not null || outer.Children.Count > 0 || outer.RemovesValue
                || (outer.Value is not null && !SyntaxWalker.SameText(outer.Value.Span.Text, final.Value?.Span.Text ?? "")));
            if (offender is not null)
            {
                throw new EqSimException(
                    new Diagnostic(SemanticCodes.InvalidModifier, $"'{name}' is final, so it cannot be modified.", offender.Span.Locate(),
                        "Remove the modifier.")
                    {
                        Notes = [new DiagnosticNote("it is made final here", final.Span.Locate())],
                    });
            }
        }
    }
}
