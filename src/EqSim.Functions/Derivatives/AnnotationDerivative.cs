using EqSim.Functions.Code;
using EqSim.Functions.Lowering;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Functions.Derivatives;

/// <summary>A derivative that calls the function which a derivative annotation names (section 12.7.1).</summary>
internal sealed class AnnotationDerivative(
    Routine routine,
    bool[] varies,
    Direction direction,
    AnnotatedDerivative? origin
)
{
    /// <summary>Null if no annotation holds in this direction.</summary>
    public RoutineBody? TryBuild(Parameter[] inputs, Parameter[] outputs)
    {
        if (routine.Source is not { } function || function.Inputs.Any(input => input.Type.Element is FunctionType))
        {
            return null;
        }

        int[] owners = Leaves.Owners(function.Inputs);
        return function
            .Derivatives.Where(annotation => Holds(annotation, owners))
            .Select(annotation => TryCall(annotation, function, owners, inputs, outputs))
            .FirstOrDefault(body => body is not null);
    }

    // noDerivative assumes that an input follows from the others, which holds along the solution only.
    private bool Holds(DerivativeAnnotation annotation, int[] owners) =>
        (annotation.Order == 1 || (direction.RepeatsEarlier && annotation.Order == origin?.Order + 1))
        && !owners.Where((owner, leaf) => varies[leaf] && annotation.ZeroDerivative.Contains(owner)).Any()
        && (
            direction.Kind == DerivativeKind.Time
            || !owners
                .Where((owner, leaf) => routine.Inputs[leaf].IsReal && annotation.NoDerivative.Contains(owner))
                .Any()
        );

    private RoutineBody? TryCall(
        DerivativeAnnotation annotation,
        TypedFunction function,
        int[] owners,
        Parameter[] inputs,
        Parameter[] outputs
    )
    {
        var code = new RoutineBuilder { Span = routine.Span };
        Variable[] given = code.Declare(inputs);
        Variable[] tangentsOut = code.Declare(outputs);
        List<Term> tangents = [];
        for (int leaf = 0, nextTangent = owners.Length; leaf < owners.Length; leaf++)
        {
            Term tangent = varies[leaf] ? given[nextTangent++] : RoutineBuilder.ZerosLike(given[leaf]);
            int owner = owners[leaf];
            bool isLeftOut =
                annotation.ZeroDerivative.Contains(owner)
                || annotation.NoDerivative.Contains(owner)
                || (annotation.Order > 1 && owner < origin!.FirstHighestInput);
            if (routine.Inputs[leaf].IsReal && !isLeftOut)
            {
                tangents.Add(tangent);
            }
        }

        // Libraries often give a derivative the original's record type, with its Integer fields, so only the Reals are
        // matched up.
        Routine target = FunctionLowering.RoutineOf(annotation.Function);
        Parameter[] extra = [.. target.Inputs.Skip(owners.Length)];
        if (
            !HaveSameRanks(target.Inputs.Take(owners.Length), routine.Inputs)
            || !extra
                .Where(input => input.IsReal)
                .Select(input => input.Rank)
                .SequenceEqual(tangents.Select(tangent => tangent.Rank))
            || extra.Any(input => !input.IsReal && input.Rank > 0)
            || !HaveSameRanks(target.Outputs.Where(output => output.IsReal), outputs)
        )
        {
            return null;
        }

        var arguments = new Queue<Term>(tangents);
        var results = new Queue<Variable>(tangentsOut);
        code.Add(
            new CallStep(
                target,
                [
                    .. given.Take(owners.Length),
                    .. extra.Select(input => input.IsReal ? arguments.Dequeue() : NumberTerm.Zero),
                ],
                [.. target.Outputs.Select(output => output.IsReal ? results.Dequeue() : null)]
            )
            {
                Origin = new AnnotatedDerivative(annotation.Order, function.Inputs.Count),
            }
        );
        return code.Finish();
    }

    private static bool HaveSameRanks(IEnumerable<Parameter> left, IEnumerable<Parameter> right) =>
        left.Select(parameter => parameter.Rank).SequenceEqual(right.Select(parameter => parameter.Rank));
}
