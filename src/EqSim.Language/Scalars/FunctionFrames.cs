using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Language.Typing;

namespace EqSim.Language.Scalars;

/// <summary>The inputs, outputs and locals of a function that is executed symbolically.</summary>
internal sealed class FunctionFrames(IEvaluator evaluator, ParameterEvaluator parameters, WholeArrays wholeArrays)
{
    private readonly Dictionary<TypedFunction, Dictionary<Local, Declaration>> declarations = [];

    /// <summary>A frame with the inputs bound and their sizes checked.</summary>
    public Activation Enter(TypedFunction function, SymbolicValue[] arguments, Activation caller, SourceSpan span)
    {
        if (!declarations.TryGetValue(function, out var declared))
        {
            declared = function.Body.Declarations.ToDictionary(declaration => declaration.Local);
            declarations[function] = declared;
        }

        var frame = new Activation(caller.Scope)
        {
            Declarations = declared,
            Caller = caller,
            Domain = caller.Domain,
            AllowsSets = caller is { AllowsSets: true, Roster: null, HasAssignments: false },
        };
        for (int i = 0; i < arguments.Length; i++)
        {
            frame.Bind(function.Inputs[i], arguments[i]);
        }

        for (int i = 0; i < arguments.Length; i++)
        {
            CheckSizes(declared[function.Inputs[i]], arguments[i], frame, span);
        }

        return frame;
    }

    /// <summary>Executes the body in a frame that <see cref="Enter"/> gave, and gives the outputs.</summary>
    public SymbolicValue[] Run(
        TypedFunction function,
        Activation frame,
        Action<IReadOnlyList<TypedStatement>> execute,
        SourceSpan span
    )
    {
        foreach (
            Declaration declaration in function.Body.Declarations.Where(declaration => frame[declaration.Local].IsNone)
        )
        {
            frame.Bind(declaration.Local, Start(declaration, frame));
        }

        execute(function.Body.Statements);
        return [.. function.Outputs.Select(output => evaluator.Evaluate(new LocalExpression(output, span), frame))];
    }

    public SymbolicValue Read(Local local, Activation frame)
    {
        if (frame[local].IsNone)
        {
            frame.Bind(local, Start(frame.Declarations![local], frame));
        }

        return frame[local];
    }

    /// <summary>The value that a local of a function starts with.</summary>
    public SymbolicValue Start(Declaration declaration, Activation frame)
    {
        if (declaration.Value is not null)
        {
            SymbolicValue value = evaluator.Evaluate(declaration.Value, frame);
            CheckSizes(declaration, value, frame, declaration.Span);
            return value;
        }

        int[] sizes = [.. declaration.Dimensions.Select(size => size is null ? 0 : DeclaredSize(size, frame))];
        SymbolicValue zero = evaluator.Evaluate(Build.Zero(declaration.Local.Type.Element, declaration.Span), frame);
        return wholeArrays.Fill(zero, sizes, frame, declaration.Span);
    }

    public void CheckSizes(Declaration declaration, SymbolicValue value, Activation frame, SourceSpan span)
    {
        int[] wanted =
        [
            .. declaration.Dimensions.Select((size, i) => size is null ? value.Sizes[i] : DeclaredSize(size, frame)),
        ];
        if (!ValueShapes.Agree(wanted, value.Sizes))
        {
            throw ValueShapes.Mismatch(
                $"'{declaration.Local.Name}' and the value given to it",
                wanted,
                value.Sizes,
                span
            );
        }
    }

    private int DeclaredSize(TypedExpression size, Activation frame)
    {
        bool could = frame.MayEvaluate;
        frame.MayEvaluate = true;
        try
        {
            return parameters.Size(size, frame);
        }
        finally
        {
            frame.MayEvaluate = could;
        }
    }
}
