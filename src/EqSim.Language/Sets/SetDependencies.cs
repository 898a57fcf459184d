using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>Tells what an expression reads, as far as that matters to a set.</summary>
internal sealed class SetDependencies(VariableTable variables, SetPolicy policy)
{
    private static readonly Footprint Nothing = new([], Ingredients.None);

    private readonly ExprMap<Footprint> known = new();

    [Flags]
    private enum Ingredients
    {
        None = 0,
        ParameterOrInput = 1,
        Unknown = 2,
    }

    /// <summary>Those that it varies with. An array that is read by itself varies with its own.</summary>
    public int[] IteratorsIn(Expr value) => policy.HasSets ? Of(value).Iterators : [];

    public bool HasIterators(Expr value) => IteratorsIn(value).Length > 0;

    /// <summary>Whether it is arithmetic on iterators and constants, and not a constant.</summary>
    public bool IsIndexExpression(Expr value) =>
        HasIterators(value)
        && Of(value).Ingredients == Ingredients.None
        && !value.Has(Contents.Time | Contents.Call | Contents.HybridOperator);

    public bool ReadsUnknowns(Expr value) => (Of(value).Ingredients & Ingredients.Unknown) != 0;

    /// <summary>Why a set with so many axes may not hold some expressions; null if it may.</summary>
    public string? WhyNotInSet(IEnumerable<Expr> values, int rank) =>
        values.Select(value => WhyNotInSet(value, rank)).OfType<string>().FirstOrDefault();

    private string? WhyNotInSet(Expr value, int rank) =>
        value.Has(Contents.ImpureCall) ? "it calls an impure function"
        : value.Has(Contents.Call) && Of(value).RosterRank < rank ? "it reads a population"
        : null;

    private Footprint Of(Expr node)
    {
        if (!node.Has(Contents.Variable))
        {
            return Nothing;
        }

        if (!known.TryGet(node, out Footprint? reading))
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            reading = node.Op == Op.Variable ? OfVariable(node.Index) : OfOperation(node);
            known[node] = reading;
        }

        return reading;
    }

    private Footprint OfVariable(int variable)
    {
        if (variables.IsIterator(variable))
        {
            return new Footprint([variable], Ingredients.None);
        }

        bool isKnown =
            variables.OwnerOf(variable)?.Component is { } component
            && (
                component.Variability <= Variability.Parameter
                || VariableEmitter.DirectionOf(component) == PortDirection.Input
            );
        int[] iterators = variables.ElementOf(variable) is { } element
            ? OfAll(element.Subscripts).Iterators
            : [.. variables.DomainOf(variable).Iterators];
        return new Footprint(iterators, isKnown ? Ingredients.ParameterOrInput : Ingredients.Unknown);
    }

    private Footprint OfOperation(Expr node)
    {
        Footprint all = OfAll(node.Arguments);
        return DomainFunction.Of(node)?.Domain switch
        {
            null => all,
            { Roster: > 0 } rows => all with { RosterRank = Math.Min(all.RosterRank, rows.Box.Rank) },
            var summed => all with { Iterators = [.. all.Iterators.Except(summed.Iterators)] },
        };
    }

    private Footprint OfAll(IReadOnlyList<Expr> parts)
    {
        Footprint all = Nothing;
        foreach (Footprint part in parts.Select(Of))
        {
            int[] iterators = Array.TrueForAll(part.Iterators, all.Iterators.Contains)
                ? all.Iterators
                : [.. all.Iterators.Union(part.Iterators)];
            all =
                part == Nothing
                    ? all
                    : new Footprint(
                        iterators,
                        all.Ingredients | part.Ingredients,
                        Math.Min(all.RosterRank, part.RosterRank)
                    );
        }

        return all;
    }

    /// <param name="RosterRank">The fewest axes around any roster whose rows it reads.</param>
    private sealed record Footprint(int[] Iterators, Ingredients Ingredients, int RosterRank = int.MaxValue);
}
