using EqSim.Equations;
using EqSim.Functions.Code;
using EqSim.Symbolic;
using static EqSim.Functions.Code.RoutineBuilder;

namespace EqSim.Functions.Derivatives;

/// <summary>Calls that leave a variable as it is, and tell differentiation how it really depends on others.</summary>
internal static class DependencyMarks
{
    private const int FirstParameter = 2;

    // Newton's step from a position tells how far the root is.
    private const double MostMovesFromRoot = 8;
    private const double RelativeSlack = 1e-6;

    /// <summary>Says that a variable depends on these in a way that is not known.</summary>
    public static CallStep Unknown(Variable variable, IEnumerable<Variable> causes, SourceSpan span)
    {
        Variable[] arguments = [variable, .. causes];
        Routine mark = Identity("unknown", arguments, span, (_, inputs, outputs) => UnknownBody(inputs, outputs, span));
        return new CallStep(mark, [.. arguments], [variable]) { Span = span };
    }

    /// <summary>That of a derivative which is not known.</summary>
    public static RoutineBody UnknownBody(Parameter[] inputs, Parameter[] outputs, SourceSpan span)
    {
        var code = new RoutineBuilder { Span = span };
        code.Declare(inputs);
        code.Add(new UnknownStep(code.Declare(outputs)));
        return code.Finish();
    }

    /// <summary>
    /// Says that a position is a root, and so has the derivative that the implicit function theorem gives. Where no
    /// root is near, as at the end of a bracket, it keeps its own.
    /// </summary>
    /// <param name="lastMove">Of the search.</param>
    /// <param name="residual">Takes the position, and then the parameters.</param>
    public static CallStep Root(
        Variable position,
        Variable lastMove,
        Routine residual,
        IEnumerable<Variable> parameters
    )
    {
        Variable[] arguments = [position, lastMove, .. parameters];
        Routine? mark = null;
        mark = Identity("root", arguments, residual.Span, (varies, inputs, outputs) =>
            DerivativeOfRoot(mark!, residual, varies, inputs, outputs)
        );
        return new CallStep(mark, [.. arguments], [position]);
    }

    public static Parameter ParameterFor(Variable variable) => new(variable.Name, variable.Rank, !variable.IsStepwise);

    private static Routine Identity(
        string name,
        Variable[] arguments,
        SourceSpan span,
        Func<bool[], Parameter[], Parameter[], RoutineBody> derive
    )
    {
        Parameter[] inputs = Array.ConvertAll(arguments, ParameterFor);
        RoutineBody Build()
        {
            var code = new RoutineBuilder { Span = span };
            Variable first = code.Declare(inputs)[0];
            code.Assign(code.Declare("", first.Rank), first);
            return code.Finish();
        }

        return new Routine(name, span, inputs, [inputs[0]], Build) { MakeDerivative = derive };
    }

    private static RoutineBody DerivativeOfRoot(
        Routine mark,
        Routine residual,
        bool[] varies,
        Parameter[] inputs,
        Parameter[] outputs
    )
    {
        var code = new RoutineBuilder { Span = mark.Span };
        Variable[] given = code.Declare(inputs);
        Variable result = code.Declare(outputs)[0];
        Variable[] arguments = [.. given.Take(varies.Length)];
        Variable position = code.Declare("position", 0);
        Term[] point = [position, .. arguments.Skip(FirstParameter)];
        Variable Call(Routine routine, IEnumerable<Term> tangents)
        {
            Variable value = code.Declare("", 0);
            code.Add(new CallStep(routine, [.. point, .. tangents], [value]));
            return value;
        }

        Routine Partial(IEnumerable<bool> varying) =>
            RoutineDerivatives.Of(
                residual,
                [.. varying],
                new Direction(DerivativeKind.Partial, RepeatsEarlier: false) { IsRequired = true }
            );

        // Marked again, so that the next derivative moves along the root too.
        code.Add(new CallStep(mark, arguments, [position]));
        code.Assign(result, varies[0] ? given[varies.Length] : NumberTerm.Zero);
        Variable excess = Call(residual, []);
        Variable slope = Call(Partial(point.Select((_, index) => index == 0)), [NumberTerm.One]);
        Variable drift = Call(
            Partial(varies.Skip(FirstParameter).Prepend(false)),
            given.Skip(varies.Length + (varies[0] ? 1 : 0))
        );
        Term slack = Of(Op.Multiply, Number(RelativeSlack), Of(Op.Abs, position));
        Term reach = Of(Op.Add, Of(Op.Multiply, Number(MostMovesFromRoot), arguments[1]), slack);
        Term isAtRoot = Of(Op.LessOrEqual, Of(Op.Abs, Of(Op.Divide, excess, slope)), reach);
        code.Add(
            new IfStep(isAtRoot, code.Block(() => code.Assign(result, Of(Op.Negate, Of(Op.Divide, drift, slope)))), [])
        );
        return code.Finish();
    }

    private static Term Of(Op op, params Term[] operands) => Apply(op, null, operands);
}
