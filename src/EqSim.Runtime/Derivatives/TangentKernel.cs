using EqSim.Symbolic;

namespace EqSim.Runtime;

/// <summary>If the statement has run, the tangent of its target is the sum of the terms.</summary>
internal readonly record struct TangentStatement(Statement Original, TangentTerm[] Terms);

/// <summary>What the <see cref="TangentTransform"/> makes of a kernel.</summary>
/// <param name="Partials">Computes the values, and beside them the partial derivatives that the terms name.</param>
/// <param name="Tangents">In order, for each statement that may vary.</param>
internal sealed record TangentKernel(StatementKernel Partials, TangentStatement[] Tangents)
{
    /// <param name="seeds">
    /// The variables that have tangents to begin with. What is read from outside always may have.
    /// </param>
    public static TangentKernel Of(StatementList original, IEnumerable<int> seeds)
    {
        StatementList partials = original.WithoutStatements();
        List<TangentStatement> tangents = [];
        HashSet<int> varying = [.. seeds];
        Expr guard = original.Pool.One;
        var transform = new TangentTransform(
            original.Pool,
            varying.Contains,
            expr => expr.IsConstant,
            partial => partials.Name(guard, partial)
        );
        foreach (Statement statement in original.Statements)
        {
            guard = statement.Guard;
            partials.Statements.Add(statement);
            List<TangentTerm> terms = transform.Of(statement.Value);

            // A seed that is overwritten by a constant must lose its tangent.
            if (terms.Count > 0 || varying.Contains(statement.Target) || statement.Function is OutsideRead)
            {
                varying.Add(statement.Target);
                tangents.Add(new TangentStatement(statement, [.. terms]));
            }
        }

        return new TangentKernel(StatementKernel.Of(partials), [.. tangents]);
    }
}
