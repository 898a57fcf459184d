using EqSim.Equations;
using EqSim.Functions.Code;
using EqSim.Functions.Lowering;
using EqSim.Functions.Passes;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Functions.Derivatives;

/// <summary>What may be assumed about the tangents of a differentiation.</summary>
/// <param name="RepeatsEarlier">
/// They continue the earlier ones, so that derivatives of successive orders are derivatives of each other.
/// </param>
internal readonly record struct Direction(DerivativeKind Kind, bool RepeatsEarlier)
{
    /// <summary>
    /// False for a Jacobian, where differences will do and are cheaper than the derivative of an iteration.
    /// </summary>
    public bool IsRequired { get; init; } = Kind == DerivativeKind.Time;
}

/// <summary>
/// The derivatives of routines. One takes the routine's inputs and then the tangents of those that vary, and gives the
/// tangents of the Real outputs.
/// </summary>
internal static class RoutineDerivatives
{
    /// <param name="origin">How the call that is differentiated came about, if by an annotation.</param>
    public static Routine Of(Routine routine, bool[] varies, Direction direction, AnnotatedDerivative? origin = null)
    {
        string key = $"{string.Concat(varies.Select(flag => flag ? '1' : '0'))} {direction} {origin}";
        lock (routine.Derivatives)
        {
            if (!routine.Derivatives.TryGetValue(key, out Routine? derivative))
            {
                Parameter[] inputs =
                [
                    .. routine.Inputs,
                    .. routine.Inputs.Where((_, index) => varies[index]).Select(Tangent),
                ];
                Parameter[] outputs = [.. routine.Outputs.Where(output => output.IsReal).Select(Tangent)];
                var annotated = new Lazy<RoutineBody?>(() =>
                    new AnnotationDerivative(routine, varies, direction, origin).TryBuild(inputs, outputs)
                );
                RoutineBody Build() =>
                    routine.MakeDerivative?.Invoke(varies, inputs, outputs)
                    ?? annotated.Value
                    ?? (
                        Recursions.WorksTowardsResult(routine, varies)
                            ? DependencyMarks.UnknownBody(inputs, outputs, routine.Span)
                            : null
                    )
                    ?? DeadSteps.Remove(
                        new ForwardDerivative(routine, varies, direction).Build(inputs, outputs),
                        inputs.Length,
                        outputs.Length
                    );

                derivative = new Routine($"der({routine.Name})", routine.Span, inputs, outputs, Build)
                {
                    Original = routine,
                    IgnoresInput = input =>
                        annotated.Value is { } body
                        && !body.Steps.SelectMany(step => step.Reads).Contains(body.Variables[input]),
                };
                routine.Derivatives[key] = derivative;
            }

            return derivative;
        }
    }

    /// <summary>Whether a derivative can be run: all that it needs is known and supported.</summary>
    public static bool IsKnown(Routine derivative)
    {
        try
        {
            return !Routine
                .Reach([derivative])
                .SelectMany(routine => routine.AllSteps)
                .Any(step => step is UnknownStep or ExternalStep { Function.Refusal: not null });
        }
        catch (EqSimException error) when (error.Kind == FailureKind.Unsupported)
        {
            return false;
        }
    }

    /// <summary>
    /// The inputs whose tangents no time derivative needs: all annotations leave them out, and one of those always
    /// holds. For a routine that is itself a derivative, that is so only if the direction repeats.
    /// </summary>
    public static IEnumerable<int> AssumedInputs(Routine routine)
    {
        int[] candidates =
        [
            .. routine.Original is { } original ? AssumedInputs(original) : LeftOutByAllAnnotations(routine),
        ];
        bool[] allReals = [.. routine.Inputs.Select(input => input.IsReal)];
        Routine general = Of(
            routine,
            allReals,
            new Direction(DerivativeKind.Time, RepeatsEarlier: routine.Original is not null)
        );
        if (candidates.Length == 0 || !IsKnown(general))
        {
            return [];
        }

        HashSet<Variable> read = [];
        foreach (Term term in general.AllSteps.SelectMany(step => step.Reads))
        {
            term.FindVariables(read);
        }

        return candidates.Where(leaf =>
            !read.Contains(general.Body.Variables[allReals.Length + allReals.Take(leaf).Count(isReal => isReal)])
        );
    }

    public static string TangentName(string name) => name.Length == 0 ? "" : "der_" + name;

    private static IEnumerable<int> LeftOutByAllAnnotations(Routine routine)
    {
        DerivativeAnnotation[] annotations =
        [
            .. (routine.Source?.Derivatives ?? []).Where(annotation => annotation.Order == 1),
        ];
        int[] owners = Leaves.Owners(routine.Source?.Inputs ?? []);
        return annotations.Length == 0 || routine.Source!.Inputs.Any(input => input.Type.Element is FunctionType)
            ? []
            : Enumerable
                .Range(0, owners.Length)
                .Where(leaf =>
                    routine.Inputs[leaf].IsReal
                    && annotations.All(annotation => annotation.NoDerivative.Contains(owners[leaf]))
                );
    }

    private static Parameter Tangent(Parameter parameter) => parameter with { Name = TangentName(parameter.Name) };
}
