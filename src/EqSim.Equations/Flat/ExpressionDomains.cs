using EqSim.Symbolic;

namespace EqSim.Equations;

/// <summary>
/// Tells for which domain's points an expression has a value each. The sets of the model must be split.
/// </summary>
/// <param name="domainOf">Of a variable, by its number.</param>
public sealed class ExpressionDomains(IReadOnlyList<FlatRoster> rosters, Func<int, Domain> domainOf)
{
    private readonly ExprMap<Domain> known = new();
    private readonly Dictionary<int, Domain> bySize = rosters.ToDictionary(
        roster => roster.Size,
        roster => roster.Rows
    );

    /// <summary>Whether there is any domain but <see cref="Domain.Point"/>. Set it before the first is used.</summary>
    public bool Any { get; set; } = rosters.Count > 0;

    /// <summary>The rows of the roster whose size an expression is; otherwise <see cref="Domain.Point"/>.</summary>
    public Domain Measured(Expr size) =>
        (size.Op == Op.Variable ? bySize.GetValueOrDefault(size.Index) : null) ?? Domain.Point;

    public Domain Of(Expr node)
    {
        if (!Any || !node.Has(Contents.Variable | Contents.Call))
        {
            return Domain.Point;
        }

        if (node.Op == Op.Variable)
        {
            return domainOf(node.Index);
        }

        if (!known.TryGet(node, out Domain? domain))
        {
            domain = Gather.Of(node)?.Domain ?? OfArguments(node);
            known[node] = domain;
        }

        return domain;
    }

    private Domain OfArguments(Expr node)
    {
        var function = DomainFunction.Of(node);
        Domain domain = function?.Domain.Outer ?? Domain.Point;
        for (int i = 0; i < node.Arguments.Length; i++)
        {
            domain = function?.IsOfRows(i) == true ? domain : Domain.Innermost(domain, Of(node[i]));
        }

        return domain;
    }
}
