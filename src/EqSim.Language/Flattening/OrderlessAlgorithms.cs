using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Typing;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>
/// Makes sets of an algorithm whose order does not count: it only assigns continuous Reals, perhaps in loops, sets
/// every element just once, and reads an array only when the statements that set it are over.
/// </summary>
internal sealed class OrderlessAlgorithms(
    VariableTable variables,
    IEvaluator evaluator,
    ReferenceEvaluator references,
    WholeArrays wholeArrays,
    SetDomains domains,
    SetLoops loops,
    SetAttempts attempts,
    FlatOutput output
)
{
    /// <summary>Tells whether it is of that kind. If not, nothing has been made.</summary>
    /// <param name="targets">All that it determines.</param>
    public bool TryEmit(TypedSection section, IEnumerable<ComponentReference> targets, Instance instance)
    {
        bool isInitial = section.Syntax.IsInitial;
        var frame = new Activation(instance) { HasEvents = !isInitial };
        if (!wholeArrays.AreAllowedIn(frame) || !TreeWalker.Descendants(section.Statements).All(IsPlain))
        {
            return false;
        }

        List<FlatEquation> into = isInitial ? output.InitialEquations : output.Equations;
        string? obstacle = attempts.Try(frame, frame.Domain, into, () =>
        {
            int actionCount = output.Actions.Count;
            List<List<FlatEquation>> byStatement =
            [
                .. section.Statements.Select(statement => EquationsOf(statement, frame, section.Syntax.Span)),
            ];
            List<FlatEquation> all = [.. byStatement.SelectMany(equations => equations)];
            into.AddRange(all);
            return output.Actions.Count == actionCount
                && all.Exists(equation => equation.Origin.Domain != instance.Domain)
                && all.TrueForAll(equation =>
                    equation.Left.Op == Op.Variable && !equation.Right.Has(Contents.ImpureCall)
                )
                && ReadsOnlyFinalValues(byStatement)
                && SetsEachOnce(all, targets, frame);
        });
        return obstacle is null;
    }

    private static bool IsPlain(TypedStatement statement) =>
        statement
            is ForStatement
                or AssignStatement
                {
                    Target: ComponentReference
                    {
                        Last: { Variability: Variability.Continuous, Type.Element.Scalar: ScalarType.Real }
                    }
                };

    private List<FlatEquation> EquationsOf(TypedStatement statement, Activation frame, SourceSpan span)
    {
        List<FlatEquation> made = [];
        Emit(statement);
        return made;

        void Emit(TypedStatement inner)
        {
            if (inner is ForStatement loop)
            {
                loops.Loop(loop, evaluator.Evaluate(loop.Range, frame), frame, made, () =>
                    loop.Body.ToList().ForEach(Emit)
                );
                return;
            }

            var assignment = (AssignStatement)inner;
            SymbolicValue target = references.Read((ComponentReference)assignment.Target, frame, ReadMode.Variable);
            domains.ForEachPair(target, evaluator.Evaluate(assignment.Value, frame), frame.Domain, Assign);
        }

        void Assign(SymbolicValue target, SymbolicValue value, Domain domain) =>
            ValueShapes.Zip(
                target,
                value,
                (variable, scalar) =>
                {
                    made.Add(
                        new FlatEquation(
                            variable,
                            scalar,
                            frame.OriginOf(span) with
                            {
                                Domain = domain,
                            },
                            EquationKind.Assignment
                        )
                    );
                    return variable;
                },
                "The target and the value",
                span
            );
    }

    private bool ReadsOnlyFinalValues(List<List<FlatEquation>> byStatement)
    {
        var finder = new VariableFinder();
        HashSet<int> stillToSet = [];
        foreach (List<FlatEquation> equations in Enumerable.Reverse(byStatement))
        {
            stillToSet.UnionWith(equations.Select(equation => variables.ArrayOf(equation.Left.Index)));
            List<int> read = finder.All([.. equations.Select(equation => equation.Right)]);
            if (read.Select(variables.ArrayOf).Any(stillToSet.Contains))
            {
                return false;
            }
        }

        return true;
    }

    private bool SetsEachOnce(List<FlatEquation> equations, IEnumerable<ComponentReference> targets, Activation frame)
    {
        ILookup<int, (int Variable, Domain Domain)> byArray = equations.ToLookup(
            equation => variables.ArrayOf(equation.Left.Index),
            equation => (equation.Left.Index, equation.Origin.Domain)
        );
        return targets
            .SelectMany(target => references.Read(target, frame, ReadMode.Variable).StoredScalars())
            .All(variable => variable.Op == Op.Variable && IsSetOnce(variables.ArrayOf(variable.Index)));

        bool IsSetOnce(int array)
        {
            IndexBox all = variables.DomainOf(array).Box;
            return byArray[array].Sum(set => set.Domain.Box.Count) == all.Count && domains.Cover(byArray[array], all);
        }
    }
}
