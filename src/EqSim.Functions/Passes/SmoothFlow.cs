using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.Functions.Passes;

/// <summary>
/// Along which some steps pass a small change on: not through conditions, subscripts and roundings. It ignores their
/// order.
/// </summary>
internal sealed class SmoothFlow(IEnumerable<Step> steps)
{
    private readonly ILookup<Variable, Variable> sources = (
        from step in steps
        from target in Targets(step)
        from source in Sources(step)
        select (target, source)
    ).ToLookup(edge => edge.target, edge => edge.source);

    public static IEnumerable<Term> Operands(Term term) =>
        term switch
        {
            OperationTerm operation when operation.Op.IsStepwise() => [],
            MapTerm map when map.Op.IsStepwise() => [],
            PrimitiveTerm { Primitive.Linearity: Linearity.Constant } => [],
            PrimitiveTerm { Primitive.Linearity: Linearity.First } => [term.Operands[0]],
            ChoiceTerm => term.Operands.Skip(1),
            _ => term.Operands,
        };

    public static IEnumerable<Variable> Sources(Term term) =>
        term switch
        {
            Variable { IsStepwise: true } => [],
            Variable variable => [variable],
            _ => Operands(term).SelectMany(Sources),
        };

    public static IEnumerable<Variable> Sources(Step step) =>
        step is StoreStep store ? Sources(store.Value).Append(store.Target) : step.Reads.SelectMany(Sources);

    public static IEnumerable<Variable> Targets(Step step) =>
        step switch
        {
            ForStep => [],
            CallStep call => call.Results.Where((_, index) => call.Routine.Outputs[index].IsReal).OfType<Variable>(),
            _ => step.Writes,
        };

    /// <summary>These variables, and all that they follow.</summary>
    public HashSet<Variable> Behind(IEnumerable<Variable> variables)
    {
        HashSet<Variable> found = [.. variables];
        var pending = new Stack<Variable>(found);
        while (pending.TryPop(out Variable? variable))
        {
            foreach (Variable source in sources[variable].Where(found.Add))
            {
                pending.Push(source);
            }
        }

        return found;
    }

    public bool Follows(Variable variable, Variable source) => Behind(sources[variable]).Contains(source);
}
