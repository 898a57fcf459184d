using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Classes;
using EqSim.Language.Syntax;

namespace EqSim.Language.Typing;

/// <summary>Types iterators, array comprehensions and reductions (sections 10.3.4, 10.4.1 and 11.2.2).</summary>
internal sealed class IteratorTyper(Typer typer)
{
    private readonly Dictionary<Local, ComponentReference> elements = [];

    /// <summary>The range of all values of a Boolean or an enumeration type; null for any other.</summary>
    public static TypedExpression? AllOf(ElementType? type, SourceSpan span) =>
        type switch
        {
            EnumerationType enumeration => Between(type, 1, enumeration.Literals.Count, span),
            { Scalar: ScalarType.Boolean } => Between(type, 0, 1, span),
            _ => null,
        };

    /// <param name="syntax">The iterator.</param>
    /// <param name="uses">The expressions in its scope, from which a missing range is deduced.</param>
    /// <param name="scope">Outside the iterator.</param>
    public (Local Iterator, TypedExpression Range) Type(
        IteratorSyntax syntax,
        IEnumerable<ExpressionSyntax> uses,
        TypingScope scope
    )
    {
        if (syntax.Range is CallSyntax call && CallTyper.BuiltinName(call, scope) == NearTyper.Name)
        {
            var (iterator, near, member) = new NearTyper(typer, scope).Type(syntax.Name, call);
            elements[iterator] = member;
            return (iterator, near);
        }

        TypedExpression range = syntax.Range is null
            ? Deduce(syntax, uses, scope)
            : AllOf(ReferenceTyper.ClassNamed(syntax.Range, scope)?.Primitive, syntax.Span)
                ?? typer.Expressions.Type(syntax.Range, scope);
        if (range.Type.Rank != 1)
        {
            throw TypeRules.Mismatch(range, "a vector", "The range of an iterator");
        }

        return
            range is ComponentReference components
            && !scope.InFunction
            && (
                !components.Last.IsPrimitive
                || components.Steps.Any(step => step is { Rank: > 0, Component.IsPopulation: true })
            )
            ? OverComponents(syntax.Name, components)
            : (new Local(syntax.Name, range.Type.WithRank(0)), range);
    }

    /// <summary>What the name of an iterator over components stands for; null for any other iterator.</summary>
    public ComponentReference? ElementOf(Local iterator) => elements.GetValueOrDefault(iterator);

    public TypedExpression Comprehension(ComprehensionSyntax syntax, TypingScope scope)
    {
        Reduction reduction = syntax.Function?.ToString() switch
        {
            null or "array" => Reduction.Array,
            "sum" => Reduction.Sum,
            "product" => Reduction.Product,
            "min" => Reduction.Min,
            "max" => Reduction.Max,
            var other => throw new EqSimException(
                SemanticCodes.InvalidCall,
                $"'{other}' cannot take an iterator.",
                syntax.Span,
                "Put braces around the argument."
            ),
        };
        return Nest(syntax, reduction, syntax.Iterators.Count - 1, scope);
    }

    private static RangeExpression Between(ElementType type, int first, int last, SourceSpan span) =>
        new(
            new NumberLiteral(first, new DataType(type), span),
            null,
            new NumberLiteral(last, new DataType(type), span),
            new DataType(type, 1),
            span
        );

    /// <summary>
    /// A component is more than a value, so the iterator runs over the positions, and its name means the component
    /// there.
    /// </summary>
    private (Local Iterator, TypedExpression Range) OverComponents(string name, ComponentReference components)
    {
        var iterator = new Local(name, DataType.Integer);
        ReferenceStep[] steps = [.. components.Steps];
        int open = Array.FindIndex(steps, step => step.Rank > 0);
        TypedExpression?[] subscripts = steps[open].Subscripts.Count == 0 ? [null] : [.. steps[open].Subscripts];
        int dimension = Array.FindIndex(subscripts, subscript => subscript is null || subscript.Type.Rank > 0);
        TypedExpression range = subscripts[dimension] ?? Build.OneTo(Build.Size(components, 1));
        subscripts[dimension] = new LocalExpression(iterator, components.Span);
        steps[open] = steps[open] with { Subscripts = subscripts };
        elements[iterator] = ComponentReference.To(steps, components.Span);
        return (iterator, range);
    }

    /// <summary>The last iterator is the outermost.</summary>
    private TypedExpression Nest(ComprehensionSyntax syntax, Reduction reduction, int level, TypingScope scope)
    {
        if (level < 0)
        {
            return typer.Expressions.Type(syntax.Body, scope);
        }

        var (iterator, range) = Type(syntax.Iterators[level], [syntax.Body], scope);
        TypedExpression body = Nest(syntax, reduction, level - 1, scope.With(iterator));
        if (
            reduction == Reduction.Array
            || (reduction == Reduction.Sum && body.Type is { Element: RecordType, Rank: 0 })
        )
        {
            if (range is NearRange)
            {
                throw NearTyper.NoRange(range.Span);
            }

            var array = new ReductionExpression(
                Reduction.Array,
                iterator,
                range,
                body,
                body.Type.WithRank(body.Type.Rank + 1),
                syntax.Span
            );
            return reduction == Reduction.Array ? array : typer.Overloads.Sum(array, scope, syntax.Span);
        }

        bool fits = reduction switch
        {
            Reduction.Sum => body.Type.IsNumeric,
            Reduction.Product => body.Type is { IsNumeric: true, Rank: 0 },
            _ => body.Type.Rank == 0 && BuiltinTyper.IsOrdered(body.Type),
        };
        return fits
            ? new ReductionExpression(reduction, iterator, range, body, body.Type, syntax.Span)
            : throw TypeRules.Mismatch(body, "a number", $"The operand of {syntax.Function}");
    }

    /// <summary>Section 11.2.2.1: the range is that of the dimensions that the iterator subscripts.</summary>
    private TypedExpression Deduce(IteratorSyntax iterator, IEnumerable<ExpressionSyntax> uses, TypingScope scope)
    {
        List<TypedExpression> ranges = [];
        foreach (
            ReferenceSyntax reference in uses.SelectMany(use => SyntaxWalker.Descendants(use, iterator.Name))
                .OfType<ReferenceSyntax>()
        )
        {
            for (int part = 0; part < reference.Parts.Count; part++)
            {
                IReadOnlyList<ExpressionSyntax> subscripts = reference.Parts[part].Subscripts;
                ranges.AddRange(
                    Enumerable
                        .Range(0, subscripts.Count)
                        .Where(i =>
                            subscripts[i] is ReferenceSyntax { Parts: [{ Subscripts: [] } only] }
                            && only.Name == iterator.Name
                        )
                        .Select(dimension => RangeOf(reference, part, dimension, scope))
                );
            }
        }

        if (ranges.Count == 0)
        {
            throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"The range of '{iterator.Name}' cannot be deduced, because it is never a subscript.",
                iterator.Span,
                $"Write '{iterator.Name} in 1:n'."
            );
        }

        // The greatest of equal ranges is any of them, and ranges of different lengths are an error.
        var (unified, type) = TypeRules.Unify(ranges, $"The dimensions that '{iterator.Name}' subscripts");
        return type.IsNumeric
            ? unified.Aggregate(
                (left, right) => Build.Operation(Symbolic.Op.Max, type.Element, iterator.Span, left, right)
            )
            : unified[0];
    }

    private TypedExpression RangeOf(ReferenceSyntax reference, int part, int dimension, TypingScope scope)
    {
        ReferenceSyntax bare = reference with
        {
            Parts = [.. reference.Parts.Take(part + 1).Select(step => step with { Subscripts = [] })],
        };
        TypedExpression array = typer.References.Type(bare, scope);
        ComponentNode? declaration = (array as ComponentReference)?.Last
            ?? (
                part == 0
                    ? Lookup.First(bare.Parts[0].Name, bare.IsGlobal, scope.Class, bare.Span, out _) as ComponentNode
                    : null
            );
        int rank = declaration?.Rank ?? Math.Min(array.Type.Rank, reference.Parts[part].Subscripts.Count);
        if (dimension >= rank)
        {
            throw TypeRules.Mismatch(array, "an array with a dimension for each subscript", $"'{bare}'");
        }

        return AllOf(
            declaration is null ? null : SubscriptTyper.IndexType(declaration.Dimensions[dimension]),
            reference.Span
        ) ?? Build.OneTo(Build.Size(array, array.Type.Rank - rank + dimension + 1));
    }
}
