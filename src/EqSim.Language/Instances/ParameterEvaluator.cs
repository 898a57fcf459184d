using System.Runtime.CompilerServices;
using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Scalars;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Instances;

/// <summary>
/// Finds the values of parameter expressions at translation. The parameters that a used value came from become
/// structural.
/// </summary>
internal sealed class ParameterEvaluator(
    ExprPool pool,
    InstanceTree tree,
    Bindings bindings,
    Rosters rosters,
    CallNodes callNodes,
    IEvaluator evaluator,
    bool allowsExternals
)
{
    private const string CreatedValue =
        "a value that 'create' or 'send' works out during the run, which is not supported";
    private readonly Dictionary<Expr, Expr?> folded = [];
    private readonly Dictionary<Expr, List<Expr>> results = [];
    private readonly HashSet<Expr> running = [];
    private readonly HashSet<Expr> marked = [];
    private readonly Dictionary<int, Expr> structural = [];
    private bool isRequired;

    /// <summary>The values of the structural parameters, by variable.</summary>
    public IReadOnlyDictionary<int, Expr> Structural => structural;

    /// <summary>What a reference to a parameter gives: its value if it is structural or asks to be evaluated.</summary>
    public Expr Read(Expr parameter, Slot slot)
    {
        if (structural.TryGetValue(parameter.Index, out Expr? value))
        {
            return value;
        }

        try
        {
            return slot.Component.Evaluate == true && slot.Binding != Progress.Running && !running.Contains(parameter)
                ? TryEvaluate(parameter) ?? parameter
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
    public Expr? TryEvaluate(Expr expression)
    {
        try
        {
            return Evaluate(expression);
        }
        catch (EqSimException failure) when (failure.Kind == FailureKind.RunFailed)
        {
            // It fails again in the run, if it is reached.
            return null;
        }
    }

    public Expr Require(Expr expression, SourceSpan span, string what)
    {
        if (Evaluate(expression) is { } value)
        {
            return value;
        }

        if (allowsExternals && !isRequired)
        {
            isRequired = true;
            try
            {
                return Require(expression, span, what);
            }
            finally
            {
                isRequired = false;
            }
        }

        if (rosters.Mentioned(expression) is { } roster)
        {
            roster.AskToUnroll("a size, a range or a connection depends on it");
            return pool.Zero;
        }

        string obstacle = Obstacle(expression);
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
            ? Require(value, node.Span, what).Value
            : throw new NotEvaluableException(node.Span);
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

    private Expr? Evaluate(Expr expression)
    {
        Expr? value = Fold(expression);
        if (value is not null && value != expression)
        {
            Mark(expression);
        }

        return value;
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

    private Expr? DefinitionOf(Expr variable)
    {
        if (variable.Index >= tree.VariableCount)
        {
            return null;
        }

        Slot slot = tree.OwnerOf(variable.Index);
        int offset = variable.Index - slot.FirstVariable;
        return
            slot.Component.Variability <= Variability.Parameter
            && slot.Component.Evaluate != false
            && IsFixed(slot, offset)
            ? bindings.OfParameter(slot, offset)
            : null;
    }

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
            Op.If => Fold(node[0]) is { } condition ? Fold(node[condition.IsZero ? 2 : 1]) : null,
            Op.Output => Fold(node[0]) is null ? null : results[node[0]][node.Index],
            Op.Pre or Op.Sample or Op.Initial or Op.Terminal => null,
            _ => FoldOperation(node),
        };
        folded[node] = constant;
        return constant;
    }

    private Expr? FoldParameter(Expr variable)
    {
        if (!running.Add(variable))
        {
            throw Bindings.Cyclic("value", tree.OwnerOf(variable.Index));
        }

        try
        {
            return DefinitionOf(variable) is { } definition ? Fold(definition) : null;
        }
        finally
        {
            running.Remove(variable);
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
            return pool.Rebuild(node, arguments) is { Op: Op.Constant or Op.Text } value ? value : null;
        }

        List<Expr>? outputs = callNodes.Run(node.Function, arguments, isRequired);
        if (outputs is null)
        {
            return null;
        }

        results[node] = outputs;
        return outputs.Count == 0 ? null : node;
    }

    /// <summary>A branch that is not taken has no part in the value.</summary>
    private void Mark(Expr node)
    {
        if (!node.Has(Contents.Variable) || !marked.Add(node))
        {
            return;
        }

        if (node.Op == Op.Variable)
        {
            structural[node.Index] = Fold(node)!;
        }

        foreach (
            Expr part in node.Op == Op.Variable ? [DefinitionOf(node)!]
            : node.Op == Op.If ? [node[0], node[Fold(node[0])!.IsZero ? 2 : 1]]
            : node.Arguments
        )
        {
            Mark(part);
        }
    }
}
