using EqSim.Language.Syntax;

namespace EqSim.Language.Conversion;

/// <summary>Works out the condition of one connector of a new class, as far as the texts tell it.</summary>
/// <param name="type">The class, in the new version.</param>
/// <param name="settings">The elements that the converted text sets, with their values if those are known.</param>
internal sealed class ConnectorCondition(
    OldNameResolver resolver,
    IReadOnlyList<Facet> type,
    Dictionary<string, ExpressionSyntax?> settings
)
{
    private readonly HashSet<string> pending = [];
    private readonly List<string> unsetParameters = [];
    private ExpressionSyntax? condition;
    private bool readsSetting;

    /// <summary>What to write, once <see cref="MayBeOffByDefault"/> has been true.</summary>
    public string Hint =>
        (unsetParameters, condition) switch
        {
            ([], _) => "Remove the connection, or use another class.",
            ([var name, ..], ReferenceSyntax plain) when plain.ToString() == name =>
                $"Add the modifier '{name} = true' to keep the connection, or '{name} = false' if it was off before.",
            ([var name, ..], _) =>
                $"Add a modifier for '{name}' with the value that it had. The connector exists if {condition!.Span.Text}.",
        };

    /// <summary>False also if the connector is off by what the text sets, whatever the defaults are.</summary>
    public bool MayBeOffByDefault(string connector)
    {
        if (Declaration(connector) is not ({ Condition: { } found }, var scope))
        {
            return false;
        }

        condition = found;
        bool isDecidedByText = ValueOf(found, scope, readsDefaults: false) is not null && readsSetting;
        return !isDecidedByText
            && ValueOf(found, scope, readsDefaults: true) switch
            {
                bool isOn => !isOn,
                _ => !readsSetting && unsetParameters.Count > 0,
            };
    }

    private (ComponentSyntax Component, ClassScope Scope)? Declaration(string name) =>
        type.OfType<TextFacet>().FirstOrDefault(text => text.Scope.Element(name) is ComponentSyntax) is { } owner
            ? ((ComponentSyntax)owner.Scope.Element(name)!, owner.Scope)
            : null;

    private object? ValueOf(ExpressionSyntax value, ClassScope scope, bool readsDefaults) =>
        new ValueSimplifier(reference =>
            reference.Parts is [var only] ? ValueOf(only.Name, readsDefaults) : LiteralOf(reference, scope)
        ).ConstantOf(value);

    private object? ValueOf(string name, bool readsDefaults)
    {
        if (settings.TryGetValue(name, out ExpressionSyntax? given))
        {
            readsSetting = true;
            return given is null ? null : new ValueSimplifier(_ => null).ConstantOf(given);
        }

        if (Declaration(name) is not var (component, scope) || !pending.Add(name))
        {
            return null;
        }

        ModifierFacet? layer = type.OfType<ModifierFacet>()
            .FirstOrDefault(layer => layer.Name == name && layer.Modification?.Value is not null);
        bool isSettable = !component.IsProtected && !component.Has(Prefixes.Final) && layer?.Argument.IsFinal != true;
        if (isSettable)
        {
            unsetParameters.Add(name);
        }

        ExpressionSyntax? value = (layer?.Modification ?? component.Modification)?.Value;
        object? constant =
            value is null || (isSettable && !readsDefaults)
                ? null
                : ValueOf(value, layer?.Scope ?? scope, readsDefaults);
        pending.Remove(name);
        return constant;
    }

    private string? LiteralOf(ReferenceSyntax reference, ClassScope scope)
    {
        string[] parts = NameRewriter.PartsOf(reference);
        return resolver
            .Find([.. parts.Take(parts.Length - 1)], reference.IsGlobal, scope)
            .Any(facet => facet is TextFacet { Scope.Syntax.Body: EnumerationSyntax })
            ? parts[^1]
            : null;
    }
}
