using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>Turns <c>create</c> and <c>remove</c> into actions.</summary>
internal sealed class PopulationChanges(
    ExprPool pool,
    InstanceTree tree,
    IEvaluator evaluator,
    ParameterEvaluator parameters,
    ReferenceEvaluator references,
    Unrolling unrolling
)
{
    public IEnumerable<FlatAction> ActionsFor(
        PopulationStatement statement,
        Expr guard,
        Activation frame,
        Origin origin
    )
    {
        ComponentReference reference = statement.Population;
        if (
            references.SlotOf(reference, reference.Steps.Count, frame) is not { } population
            || !tree.IsPresent(population)
        )
        {
            return
            [
                new AssertAction(
                    guard,
                    pool.Zero,
                    pool.Text($"'{reference.Span.Text}' does not exist now."),
                    pool.Zero,
                    origin
                ),
            ];
        }

        frame.RequireDomain(population.Parent.Domain, "it changes a population that is not its own");
        tree.Expand(population);
        if (statement is CreateStatement create)
        {
            List<Expr> passed = [];
            var site = new CreationSite([
                .. create.Values.Select(entry => Describe(entry.Target, entry.Value, frame, passed)),
            ]);
            unrolling.Learn(population.Component.FullName, site);
            return [new CreateAction(guard, population.Name, site, passed, origin)];
        }

        if (reference.Steps[^1].Subscripts is [{ } subscript])
        {
            return
            [
                .. evaluator
                    .Evaluate(subscript, frame)
                    .Scalars()
                    .Select(position => new RemoveAction(
                        guard,
                        population.Name,
                        position == population.Roster?.Position ? null : position,
                        origin
                    )),
            ];
        }

        if (population.Roster is not { } roster)
        {
            return
            [
                .. Enumerable
                    .Range(1, population.Count)
                    .Select(position => new RemoveAction(guard, population.Name, pool.Constant(position), origin)),
            ];
        }

        if (frame.Roster != roster.Owners)
        {
            roster.AskToUnroll("it is emptied inside a loop over members");
        }

        return [new RemoveAction(guard, population.Name, null, origin with { Domain = roster.Rows })];
    }

    /// <summary>
    /// A parameter that is not Real is evaluated now, because the member's structure may well depend on it.
    /// </summary>
    private CreationValue Describe(string target, TypedExpression expression, Activation frame, List<Expr> passed)
    {
        SymbolicValue value = evaluator.Evaluate(expression, frame);
        ElementType type = expression.Type.Element;
        List<Expr> scalars = value
            .Scalars()
            .ConvertAll(scalar => (type == PrimitiveType.Real ? null : parameters.TryEvaluate(scalar)) ?? scalar);
        passed.AddRange(scalars.Where(scalar => scalar.Op is not (Op.Constant or Op.Text)));
        return new CreationValue(
            target,
            value.Sizes,
            type == PrimitiveType.String,
            [
                .. scalars.Select(scalar =>
                    scalar.Op == Op.Text ? pool.Strings[scalar.Value]
                    : scalar.IsConstant ? (object)scalar.Value
                    : null
                ),
            ]
        );
    }
}
