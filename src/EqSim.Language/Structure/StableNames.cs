using System.Text;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Names what flattening generates in a way that is the same in every configuration, because values carry over by name.
/// </summary>
internal sealed class StableNames(InstanceTree tree, IteratorTyper iterators, ReferenceEvaluator references)
{
    private readonly Dictionary<string, SourceFile?> files = [];

    /// <summary>
    /// The name of a condition is made of the instance, the place in the source, and for each enclosing iterator its
    /// value or the member that it stands for.
    /// </summary>
    public string Of(string kind, TypedExpression condition, Activation frame)
    {
        string place = FormattableString.Invariant($"{kind}{condition.Span.Start}");
        while (!files.TryAdd(place, condition.Span.File) && files[place] != condition.Span.File)
        {
            place += "_";
        }

        StringBuilder name = new StringBuilder(frame.Scope.Name)
            .Append(frame.Scope.Name == "" ? "" : ".")
            .Append(place);
        List<int> unnamedAxes = [.. Enumerable.Range(0, frame.Domain.Box.Rank).Skip(frame.Scope.Domain.Box.Rank)];
        foreach (Local iterator in frame.Iterators)
        {
            name.Append('|')
                .Append(
                    MemberAt(iterator, condition, frame)
                        ?? string.Join(",", frame[iterator].Scalars().Select(HoleOrText))
                );
        }

        unnamedAxes.ForEach(axis => name.Append('|').Append(IndexedText.Hole(Subscript.Along(axis))));
        return name.ToString();

        string HoleOrText(Expr value)
        {
            int axis = value.Op == Op.Variable ? frame.Domain.Iterators.ToList().IndexOf(value.Index) : -1;
            return unnamedAxes.Remove(axis) ? IndexedText.Hole(Subscript.Along(axis)) : Text(value);
        }
    }

    /// <summary>
    /// The name of the population that a vector has an element for each member of; empty if there is none.
    /// </summary>
    public string PopulationBehind(TypedExpression vector, Activation frame)
    {
        TypedExpression source =
            vector
                is ReductionExpression
                {
                    Range: RangeExpression { Start: NumberLiteral { Value: 1 }, Step: null } range
                }
            && range.Stop is BuiltinExpression { Builtin: Builtin.Size } size
                ? size.Arguments[0]
                : vector;
        int step =
            1
            + (
                (source as ComponentReference)
                    ?.Steps.TakeWhile(part => part is not { Component.IsPopulation: true, Subscripts: [] })
                    .Count()
                ?? 0
            );
        return (
            source is ComponentReference reference && step <= reference.Steps.Count
                ? references.SlotOf(reference, step, frame)?.Name
                : null
        ) ?? "";
    }

    private string Text(Expr value) => ExprPrinter.Print(value, tree.NameOf);

    /// <summary>A position goes with the member that the condition reads there, since members move.</summary>
    private string? MemberAt(Local iterator, TypedExpression condition, Activation frame)
    {
        if (frame.Roster?.Lineage.FirstOrDefault(rows => frame[iterator].IsSameAs(rows.Position)) is { } roster)
        {
            return roster.Slot.Name + FlatRoster.AnyRow;
        }

        if (frame.Pair?.Rows is { } pairs && frame[iterator].IsSameAs(pairs.PartnerLink))
        {
            return pairs.Partners.Slot.Name + FlatRoster.AnyRow;
        }

        IEnumerable<TypedExpression> uses = iterators.ElementOf(iterator) is { } element
            ? [element]
            : TreeWalker.Descendants(condition);
        foreach (ComponentReference reference in uses.OfType<ComponentReference>())
        {
            int length =
                1
                + reference
                    .Steps.TakeWhile(step =>
                        !(
                            step is { Component.IsPopulation: true, Subscripts: [LocalExpression position] }
                            && position.Local == iterator
                        )
                    )
                    .Count();
            if (length <= reference.Steps.Count && references.SlotOf(reference, length, frame) is { } population)
            {
                return $"{population.Name}[{frame[iterator].Scalar}]";
            }
        }

        return null;
    }
}
