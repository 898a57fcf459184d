using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Sets;

/// <summary>What must be the same for all elements of an array, and can be checked only on the whole model.</summary>
internal sealed class SetRules(
    ExprPool pool,
    VariableTable variables,
    Indexer indexer,
    SetDependencies dependencies,
    SetDomains domains,
    ParameterEvaluator parameters,
    EventNotes eventNotes,
    SetPolicy policy
)
{
    /// <summary>Notes the stored variables of which when-clauses set every element.</summary>
    public void FindAssignedInWhen()
    {
        foreach (var targets in eventNotes.WhenTargets.GroupBy(target => variables.ArrayOf(target.Variable)))
        {
            Domain domain = variables.DomainOf(targets.Key);
            if (
                !domain.HasAxes || domains.Cover(targets.Select(target => (target.Variable, target.Domain)), domain.Box)
            )
            {
                eventNotes.AssignedInWhen.Add(targets.Key);
            }
            else if (variables.OwnerOf(targets.Key)!.Component.Type.Element.Scalar == ScalarType.Real)
            {
                policy.AskToSpellOut(domain.Iterators, "when-clauses set only some of its elements");
            }
        }
    }

    public void Check(FlatModel model)
    {
        foreach (FlatEquation equation in model.Equations.Concat(model.InitialEquations))
        {
            Check(equation.Origin.Domain, [equation.Left, equation.Right]);
        }

        foreach (FlatAction action in model.Actions.Concat(model.InitialActions))
        {
            Check(action.Origin.Domain, action.Expressions());
        }

        foreach (FlatVariable array in model.Variables.Where(variable => variable.Domain.HasAxes))
        {
            Check(array.Domain, [array.Binding, array.Start, array.Nominal, array.Min, array.Max]);
            if (array is { Direction: PortDirection.Input, IsGenerated: false })
            {
                policy.AskToSpellOut(array.Domain.Iterators, "it holds inputs of the model");
            }
            else if (array.Type == ScalarType.String && !IsSameText(array, model))
            {
                policy.AskToSpellOut(array.Domain.Iterators, "it holds texts that may differ");
            }
        }

        new SparseReductions(pool, model, dependencies, parameters, policy).Check();
    }

    /// <summary>
    /// An array is structural as a whole or not at all. Where the structure depends on some elements, the others can
    /// be set later only if it is spelt out, which is not worth it for a large one.
    /// </summary>
    public void SettleStructuralElements()
    {
        if (!policy.HasSets)
        {
            return;
        }

        // Making a whole array structural may do so to a part of another.
        HashSet<int> settled = [];
        StructuralParameters structural = parameters.Structural;
        for (int before = -1; before < settled.Count; )
        {
            before = settled.Count;
            ILookup<int, int> singles = structural.Values.Keys.ToLookup(variables.ArrayOf);
            foreach (int array in singles.Select(elements => elements.Key).Union(structural.Unused.Keys).ToList())
            {
                bool canBeSet =
                    variables.OwnerOf(array)!.Component is { IsFinal: false, Variability: Variability.Parameter };
                if (canBeSet && !structural.Values.ContainsKey(array) && settled.Add(array))
                {
                    Settle(array, [.. singles[array].Select(PointOf)]);
                }
            }
        }
    }

    private int[] PointOf(int element) => [.. indexer.SubscriptsOf(element).Select(subscript => subscript.Index)];

    /// <param name="singles">The elements that are structural by themselves.</param>
    private void Settle(int array, List<int[]> singles)
    {
        Slot slot = variables.OwnerOf(array)!;
        IndexBox all = slot.Domain.Box;
        List<IndexBox> unused = parameters.Structural.Unused.GetValueOrDefault(array) ?? [all];
        bool isAnyUnused =
            singles.Count(point => unused.Exists(box => box.Contains(point))) < unused.Sum(box => box.Count);

        bool IsCut(int axis) =>
            singles.Count > 0 || unused.TrueForAll(all.Equals) || unused.Exists(box => box[axis] != all[axis]);
        int[] iterators = [.. slot.Domain.Iterators.Where((_, axis) => IsCut(axis))];
        bool isSmall =
            slot.Layout is { Box.Count: <= SetPolicy.MostElementsWorthSpellingOut } own
            && iterators.All(own.Iterators.Contains);
        bool isWorthSpellingOut = isAnyUnused && (isSmall || policy.IsCheapToSpellOut);
        if (isWorthSpellingOut || !parameters.TryMakeStructural(pool.Variable(array)))
        {
            policy.AskToSpellOut(iterators, "the structure of the model depends on some of its elements");
        }
    }

    private bool IsSameText(FlatVariable text, FlatModel model) =>
        text.Binding is { } value
        && (
            !dependencies.HasIterators(value)
            || (value.Op == Op.Variable && IsSameText(model.Variables[variables.ArrayOf(value.Index)], model))
        );

    private void Check(Domain domain, IReadOnlyList<Expr?> expressions)
    {
        if (domain.HasAxes && dependencies.WhyNotInSet(expressions.OfType<Expr>(), domain.Box.Rank) is { } reason)
        {
            policy.AskToSpellOut(domain.Iterators, reason);
        }
    }
}
