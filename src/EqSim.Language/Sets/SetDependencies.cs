using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>Tells what an expression reads, as far as that matters to a set.</summary>
internal sealed class SetDependencies(VariableTable variables, SetPolicy policy)
{
    private static readonly Reading Nothing = new([], Sources.None);

    private readonly ExprMap<Reading> known = new();

    [Flags]
    private enum Sources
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
        && Of(value).Sources == Sources.None
        && !value.Has(Contents.Time | Contents.Call | Contents.HybridOperator);

    public bool ReadsUnknowns(Expr value) => (Of(value).Sources & Sources.Unknown) != 0;

    /// <summary>Why a set with so many axes may not hold some expressions; null if it may.</summary>
    public string? WhyNotInSet(IEnumerable<Expr> values, int rank) =>
        values.Select(value => WhyNotInSet(value, rank)).OfType<string>().FirstOrDefault();

    private string? WhyNotInSet(Expr value, int rank) =>
        value.Has(Contents.ImpureCall) ? "it calls an impure function"
        : value.Has(Contents.Call) && Of(value).RosterRank < rank ? "it reads a population"
        : null;

    private Reading Of(Expr node)
    {
        if (!node.Has(Contents.Variable))
        {
            return Nothing;
        }

        if (!known.TryGet(node, out Reading? reading))
        {
            RuntimeHelpers.EnsureSufficientExecutionStack();
            reading = node.Op == Op.Variable ? OfVariable(node.Index) : OfOperation(node);
            known[node] = reading;
        }

        return reading;
    }

    private Reading OfVariable(int variable)
    {
        if (variables.IsIterator(variable))
        {
            return new Reading([variable], Sources.None);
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
        return new Reading(iterators, isKnown ? Sources.ParameterOrInput : Sources.Unknown);
    }

    private Reading OfOperation(Expr node)
    {
        Reading all = OfAll(node.Arguments);
        return DomainFunction.Of(node)?.Domain switch
        {
            null => all,
            { Roster: > 0 } rows => all with { RosterRank = Math.Min(all.RosterRank, rows.Box.Rank) },
            var summed => all with { Iterators = [.. all.Iterators.Except(summed.Iterators)] },
        };
    }

    private Reading OfAll(IReadOnlyList<Expr> parts)
    {
        Reading all = Nothing;
        foreach (Reading part in parts.Select(Of))
        {
            int[] iterators = Array.TrueForAll(part.Iterators, all.Iterators.Contains)
                ? all.Iterators
                : [.. all.Iterators.Union(part.Iterators)];
            all =
                part == Nothing
                    ? all
                    : new Reading(iterators, all.Sources | part.Sources, Math.Min(all.RosterRank, part.RosterRank));
        }

        return all;
    }

    /// <param name="RosterRank">The fewest axes around any roster whose rows it reads.</param>
    private sealed record Reading(int[] Iterators, Sources Sources, int RosterRank = int.MaxValue);
}
