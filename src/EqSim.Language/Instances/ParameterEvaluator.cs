using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Instances;

/// <summary>
/// Finds the values of parameter expressions at translation. The parameters that a used value came from become
/// structural. In a set, a value may be an expression of iterators. Code that cannot use one is told that the elements
/// differ.
/// </summary>
internal sealed class ParameterEvaluator(
    ExprPool pool,
    InstanceTree tree,
    Bindings bindings,
    Rosters rosters,
    CallNodes callNodes,
    IEvaluator evaluator,
    Indexer indexer,
    SetDependencies dependencies,
    IteratorConditions iteratorConditions,
    SetPolicy policy,
    bool allowsExternals
)
{
    private const string CreatedValue =
        "a value that 'create' or 'send' works out during the run, which is not supported";
    private readonly Dictionary<Expr, Expr?> folded = [];
    private readonly Dictionary<Expr, List<Expr>> results = [];
    private readonly HashSet<Expr> running = [];
    private bool isRequired;

    public StructuralParameters Structural =>
        field ??= new(pool, tree.Variables, indexer, dependencies, policy, Fold, DefinitionOf);

    /// <summary>What a reference to a parameter gives: its value if it is structural or asks to be evaluated.</summary>
    public Expr Read(Expr parameter, Slot slot)
    {
        if (Structural.ValueOf(parameter) is { } value && !value.Has(Contents.Call))
        {
            return value;
        }

        try
        {
            return slot.Component.Evaluate == true && slot.Binding != Progress.Running && !running.Contains(parameter)
                ? Simplify(parameter)
                : parameter;
        }
        catch (CircularValueException)
        {
            // The circle may be one between whole arrays or records only. A real one is found later, between scalars.
            return parameter;
        }
    }

    /// <summary>
    /// Null if it depends on anything but fixed parameters and pure functions, or on a call that fails.
    /// </summary>
    public Expr? TryEvaluate(Expr expression, Activation? frame = null) =>
        Used(expression, Alike(TryFold(expression)), frame);

    /// <summary>
    /// The same for a condition whose branches cannot both stay, which is worth running built-in external functions.
    /// </summary>
    public Expr? TrySettle(Expr condition, Activation? frame = null) =>
        TryEvaluate(condition, frame) ?? WithExternals(() => TryEvaluate(condition, frame));

    /// <summary>As <see cref="TryEvaluate"/>, but the value may be arithmetic on iterators.</summary>
    public Expr? TryResolve(Expr expression, Activation frame)
    {
        Expr? value = TryFold(expression);
        return Used(
            expression,
            value is not null && dependencies.IsIndexExpression(value) ? value : Alike(value),
            frame
        );
    }

    /// <summary>Its value, if that is a constant or arithmetic on iterators; otherwise the expression itself.</summary>
    public Expr Simplify(Expr expression) =>
        Used(expression, TryFold(expression)) is { } value && !value.Has(Contents.Call) ? value : expression;

    /// <summary>Makes the parameters of an expression structural, if it has a value.</summary>
    /// <param name="frame">Where it is used; null if for all elements.</param>
    public bool TryMakeStructural(Expr expression, Activation? frame = null) =>
        Used(expression, TryFold(expression), frame) is not null;

    public Expr Require(Expr expression, SourceSpan span, string what, Activation? frame = null)
    {
        Expr? Value() => Used(expression, Alike(Fold(expression)), frame);
        if ((Value() ?? WithExternals(Value)) is { } value)
        {
            return value;
        }

        if (rosters.Mentioned(expression) is { } roster)
        {
            roster.AskToUnroll("a size, a range or a connection depends on it");
            return pool.Zero;
        }

        string obstacle = WithExternals(() => Obstacle(expression)) ?? Obstacle(expression);
        string message = $"{what} must be known when the model is translated, but it depends on {obstacle}.";
        const string Hint = "Use only constants, and parameters that have values.";
        throw obstacle == CreatedValue
            ? new EqSimException(SemanticCodes.UnsupportedExtension, message, span, Hint)
            : new NotEvaluableException(message, span, Hint);
    }

    /// <summary>A number that the structure depends on.</summary>
    public double Known(TypedExpression node, Activation frame, string what)
    {
        Expr value = evaluator.Evaluate(node, frame).Scalar;
        return value.IsConstant || frame.MayEvaluate
            ? Require(value, node.Span, what, frame).Value
            : throw new NotEvaluableException(node.Span);
    }

    /// <summary>The same, but it may be arithmetic on iterators.</summary>
    public Expr Resolve(TypedExpression node, Activation frame, string what)
    {
        Expr value = evaluator.Evaluate(node, frame).Scalar;
        return TryResolve(value, frame) ?? Require(value, node.Span, what, frame);
    }

    public int Size(TypedExpression node, Activation frame) =>
        Known(node, frame, "A size") switch
        {
            < 0 and var size => throw new EqSimException(
                SemanticCodes.SizeMismatch,
                $"A size cannot be negative, but this one is {ExprPrinter.Number(size)}.",
                node.Span,
                "Use max(0, …) if the array may be empty."
            ),
            > int.MaxValue => throw ValueShapes.TooLarge(node.Span),
            var size => (int)size,
        };

    /// <summary>An attribute that the structure depends on; null if it is not given.</summary>
    public Expr? KnownAttribute(Slot slot, int offset, string name) =>
        bindings.Attribute(slot, offset, name) is { } value
            ? Require(
                value,
                slot.Typed.Attributes.GetValueOrDefault(name)?.Expression!.Span ?? slot.Component.Span,
                "This attribute"
            )
            : null;

    public bool IsFixed(Slot slot, int offset) =>
        KnownAttribute(slot, offset, "fixed") is { } value
            ? !value.IsZero
            : slot.Component.Variability <= Variability.Parameter;

    /// <summary>Null if external functions may not run, or already do.</summary>
    private T? WithExternals<T>(Func<T?> evaluate)
        where T : class
    {
        if (!allowsExternals || isRequired)
        {
            return null;
        }

        isRequired = true;
        try
        {
            return evaluate();
        }
        finally
        {
            isRequired = false;
        }
    }

    private Expr? TryFold(Expr expression)
    {
        try
        {
            return Fold(expression);
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            // It fails again in the run, if it is reached.
            return null;
        }
    }

    private Expr? Alike(Expr? value) =>
        value is not null && dependencies.HasIterators(value)
            ? throw indexer.Differs(value, "a size, a range, a condition or an attribute differs between its elements")
            : value;

    /// <summary>Notes that the value of an expression goes into the model.</summary>
    private Expr? Used(Expr expression, Expr? value, Activation? frame = null)
    {
        if (value is not null && value != expression)
        {
            Structural.Mark(expression, PointsOf(expression, frame));
        }

        return value;
    }

    // What depends on the locals of a function, or on the iterators of a declaration, may be kept and used elsewhere.
    private UsedPoints PointsOf(Expr expression, Activation? frame)
    {
        int[] iterators = dependencies.IteratorsIn(expression);
        if (iterators.Length == 0 || frame is not { Caller: null })
        {
            return UsedPoints.Anywhere;
        }

        return Array.Exists(iterators, policy.IsOfDeclaration)
            ? new UsedPoints(frame.Scope.Domain)
            : frame
                .Choices.Where(choice => dependencies.IsIndexExpression(choice.Condition))
                .Aggregate(new UsedPoints(frame.Domain), (points, choice) =>
                    points.Where(choice.Holds ? choice.Condition : !choice.Condition)
                );
    }

    private string Obstacle(Expr node)
    {
        if (node.Op == Op.Variable)
        {
            Slot slot = tree.OwnerOf(node.Index);
            string name = tree.NameOf(node.Index);
            return DefinitionOf(node) is { } definition ? Obstacle(definition)
                : slot.Component.IsSetByRun ? CreatedValue
                : slot.Component.Variability > Variability.Parameter ? $"the variable '{name}'"
                : $"'{name}', which has {(slot.Component.Evaluate == false ? "Evaluate=false" : "fixed=false")}";
        }

        return node.Arguments.FirstOrDefault(argument => Fold(argument) is null) is { } blocked
            ? Obstacle(blocked)
            : node.Op switch
            {
                Op.Call => $"'{node.Function.Name}', which is impure or external, or gives no number",
                _ when node.Arguments.Length == 0 || !node.Has(Contents.PartialOperation) =>
                    $"'{node.Op.ToString().ToLowerInvariant()}'",
                _ =>
                    $"the undefined value {pool.Rebuild(node, [.. node.Arguments.Select(argument => Fold(argument)!)])}",
            };
    }

    private Expr? DefinitionOf(Expr variable) =>
        tree.Variables.OwnerOf(variable.Index)?.Component
            is { Variability: <= Variability.Parameter, Evaluate: not false }
            ? indexer.OfVariable(variable.Index, (slot, offset) =>
                IsFixed(slot, offset) ? bindings.OfParameter(slot, offset) : null
            )
            : null;

    /// <summary>The array, if a variable is an element of it whose subscripts all depend on iterators.</summary>
    private Expr? ArrayBehind(Expr variable) =>
        tree.Variables.ElementOf(variable.Index) is { } element && element.Subscripts.All(dependencies.HasIterators)
            ? pool.Variable(element.Array)
            : null;

    private Expr? Fold(Expr node)
    {
        if (node.Op is Op.Constant or Op.Text || node.Has(Contents.Time | Contents.Der))
        {
            return node.Op is Op.Constant or Op.Text ? node : null;
        }

        if (folded.TryGetValue(node, out Expr? value) && (value is not null || !isRequired))
        {
            return value;
        }

        RuntimeHelpers.EnsureSufficientExecutionStack();
        Expr? constant = node.Op switch
        {
            Op.Variable => FoldParameter(node),
            Op.If when Fold(node[0]) is { IsConstant: true } condition => Fold(node[condition.IsZero ? 2 : 1]),
            Op.Output => Fold(node[0]) is null ? null : results[node[0]][node.Index],
            Op.Pre or Op.Sample or Op.Initial or Op.Terminal => null,
            _ => FoldOperation(node),
        };
        folded[node] = constant;
        return constant;
    }

    private Expr? FoldParameter(Expr variable)
    {
        if (tree.Variables.IsIterator(variable.Index))
        {
            return variable;
        }

        if (ArrayBehind(variable) is { } array)
        {
            return Fold(array) is { } all ? Fold(indexer.AtElement(all, variable.Index)) : null;
        }

        // Elements that depend on iterators could lead to ever new ones, so their array counts as one.
        bool isInSet = dependencies.HasIterators(variable);
        Expr entered = isInSet ? pool.Variable(tree.Variables.ArrayOf(variable.Index)) : variable;
        if (!running.Add(entered))
        {
            Slot slot = tree.OwnerOf(variable.Index);
            throw isInSet
                ? new ElementsDifferException(
                    slot.Layout?.Iterators ?? slot.Domain.Iterators,
                    "some of its elements are defined by others"
                )
                : Bindings.Cyclic("value", slot);
        }

        try
        {
            return DefinitionOf(variable) is { } definition ? Fold(definition) : null;
        }
        finally
        {
            running.Remove(entered);
        }
    }

    private Expr? FoldOperation(Expr node)
    {
        var arguments = new Expr[node.Arguments.Length];
        for (int i = 0; i < arguments.Length; i++)
        {
            if (Fold(node[i]) is not { } argument)
            {
                return null;
            }

            arguments[i] = argument;
        }

        if (node.Op != Op.Call)
        {
            return IfKnown(iteratorConditions.Normalise(pool.Rebuild(node, arguments)));
        }

        List<Expr>? outputs = FoldCall(node, arguments);
        if (outputs is null)
        {
            return null;
        }

        results[node] = outputs;
        return outputs.Count == 0 ? null : node;
    }

    private Expr? IfKnown(Expr value) =>
        value.Op is Op.Constant or Op.Text || dependencies.HasIterators(value) ? value : null;

    private List<Expr>? FoldCall(Expr call, Expr[] arguments)
    {
        if (DomainFunction.Of(call) is { Domain.Roster: 0 } total)
        {
            Expr? TermAt(int[] point) =>
                Fold(
                    indexer.Substitute(
                        arguments[1],
                        total.Domain.Iterators,
                        Array.ConvertAll(point, at => pool.Constant(at))
                    )
                );
            List<Expr?> terms = [.. total.Domain.Box.Points().Select(TermAt)];
            return !terms.Contains(null) && IfKnown(pool.Reduce(total.Op, terms!)) is { } value ? [value] : null;
        }

        if (!Array.Exists(arguments, dependencies.HasIterators))
        {
            return callNodes.Run(call.Function, arguments, isRequired);
        }

        return call.Function is ListedElement ? [indexer.Listed(arguments[0], [.. arguments.Skip(1)])]
            : call.Function.IsPure
                ?
                [
                    .. Enumerable
                        .Range(0, call.Function.OutputCount)
                        .Select(i => pool.Output(pool.Rebuild(call, arguments), i)),
                ]
            : null;
    }
}
