using EqSim.Functions.Code;
using EqSim.Functions.Linking;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Functions.Probing;

/// <summary>
/// A function that does nothing but look up a table has as its only probes the places among the knots. Those can be
/// computed by themselves, which costs far less than a twin.
/// </summary>
internal sealed class BareLookUps
{
    private readonly Dictionary<RoutineFunction, RoutineFunction?> known = [];

    /// <summary>The places, one for each axis; null for any other call.</summary>
    public Expr[]? PlacesOf(Expr call)
    {
        if (call.Function is not RoutineFunction { IsPure: true } function)
        {
            return null;
        }

        if (!known.TryGetValue(function, out RoutineFunction? finder))
        {
            finder = FinderOf(function);
            known[function] = finder;
        }

        Expr? places = finder is null ? null : call.Pool.Call(finder, [.. call.Arguments]);
        return places is null
            ? null
            : [.. Enumerable.Range(0, finder!.OutputCount).Select(axis => call.Pool.Output(places, axis))];
    }

    private static RoutineFunction? FinderOf(RoutineFunction function)
    {
        Routine routine = function.Routine;
        if (
            routine.Body.Steps is not [ExternalStep lookUp, ..]
            || !routine.Body.Steps.Skip(1).All(step => step is AssignStep { Value: Variable })
            || !Array.TrueForAll(lookUp.Arguments, argument =>
                argument is NumberTerm || PositionOf(argument, routine) >= 0
            )
            || KnotProbes.For(lookUp.Function) is not { Length: > 0 } axes
        )
        {
            return null;
        }

        Parameter[] outputs = Array.ConvertAll(axes, _ => new Parameter("place", 0, IsReal: true));
        var finder = new Routine(routine.Name, routine.Span, routine.Inputs, outputs, () =>
            Body(routine, lookUp, axes, outputs)
        )
        {
            Original = routine,
        };
        return new RoutineFunction(finder, [.. function.Inputs], Layout.Of(outputs.Select(_ => new ValueShape([])), 0));
    }

    // Among the inputs; -1 for any other term.
    private static int PositionOf(Term term, Routine routine) =>
        routine.Body.Variables.Take(routine.Inputs.Count).ToList().FindIndex(input => ReferenceEquals(input, term));

    private static RoutineBody Body(Routine routine, ExternalStep lookUp, ExternalFunction[] axes, Parameter[] outputs)
    {
        var code = new RoutineBuilder { Span = lookUp.Span };
        Variable[] inputs = code.Declare(routine.Inputs);
        Variable[] places = code.Declare(outputs);
        Term[] arguments = Array.ConvertAll(lookUp.Arguments, argument =>
            argument is NumberTerm ? argument : inputs[PositionOf(argument, routine)]
        );
        for (int axis = 0; axis < axes.Length; axis++)
        {
            code.Add(
                new ExternalStep(axes[axis], arguments, new Variable?[arguments.Length], places[axis], lookUp.Place)
            );
        }

        return code.Finish();
    }
}
