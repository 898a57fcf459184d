using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Expressions by which a run finds out that a change in place has gone wrong.</summary>
internal static class Faults
{
    /// <summary>What is no number exceeds every limit.</summary>
    public static Expr Exceeds(Expr value, Expr limit)
    {
        ExprPool pool = value.Pool;
        return pool.If(pool.Apply(Op.LessOrEqual, pool.Apply(Op.Abs, value), limit), pool.Zero, pool.One);
    }

    /// <summary>How many of them hold, at all the points of their domains.</summary>
    public static Expr Count(IEnumerable<Expr> faults, EquationSystem system) =>
        system.Pool.Sum([
            .. faults
                .GroupBy(system.Symbols.Domains.Of)
                .Select(same => Total(system.Pool.Sum([.. same]), same.Key, system)),
        ]);

    private static Expr Total(Expr term, Domain domain, EquationSystem system) =>
        domain.IsPoint
            ? term
            : Total(
                domain.Roster > 0
                    ? DomainFunction.Total(
                        Op.Add,
                        domain,
                        system.Pool.Variable(system.Rosters[domain.Roster - 1].Size),
                        term
                    )
                    : DomainFunction.Total(Op.Add, domain, term),
                domain.Outer!,
                system
            );
}
