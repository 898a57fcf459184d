using EqSim.Equations;
using EqSim.Language.Instances;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Flattening;

/// <summary>
/// Puts the values of structural parameters into the expressions that were made before they became structural. A final
/// parameter whose value is then a constant goes the same way, since nobody can set it.
/// </summary>
internal sealed class StructuralValues
{
    private readonly ParameterEvaluator parameters;
    private readonly VariableTable table;
    private readonly Indexer indexer;
    private readonly IteratorConditions iteratorConditions;
    private readonly List<FlatVariable> variables;
    private readonly Rewriter rewriter;

    private StructuralValues(
        FlatModel model,
        ParameterEvaluator parameters,
        VariableTable table,
        Indexer indexer,
        IteratorConditions iteratorConditions
    )
    {
        this.table = table;
        this.indexer = indexer;
        this.iteratorConditions = iteratorConditions;
        this.parameters = parameters;
        variables = [.. model.Variables];
        rewriter = new Rewriter(Contents.Variable, Replace);
    }

    public static FlatModel Apply(
        FlatModel model,
        ParameterEvaluator parameters,
        VariableTable table,
        Indexer indexer,
        IteratorConditions iteratorConditions
    ) => new StructuralValues(model, parameters, table, indexer, iteratorConditions).Apply(model);

    private FlatModel Apply(FlatModel model)
    {
        for (int i = 0; i < variables.Count; i++)
        {
            FlatVariable variable = variables[i];
            Expr? value = parameters.Structural.Values.GetValueOrDefault(i);
            Expr? binding = value ?? Optional(variable.Binding);
            Expr? start = Optional(variable.Start);
            Expr? nominal = Optional(variable.Nominal);
            Expr? min = Optional(variable.Min);
            Expr? max = Optional(variable.Max);
            if (
                value is not null
                || (binding, start, nominal, min, max)
                    != (variable.Binding, variable.Start, variable.Nominal, variable.Min, variable.Max)
            )
            {
                variables[i] = variable with
                {
                    IsStructural = value is not null,
                    Binding = binding,
                    Start = start,
                    Nominal = nominal,
                    Min = min,
                    Max = max,
                };
            }
        }

        return model with
        {
            Variables = variables,
            Equations = [.. model.Equations.Select(Apply)],
            InitialEquations = [.. model.InitialEquations.Select(Apply)],
            Actions = Apply(model.Actions),
            InitialActions = Apply(model.InitialActions),
            Structure = model.Structure?.MapSwitches(rewriter.Rewrite),
        };
    }

    private Expr? Optional(Expr? value) => value is null ? null : rewriter.Rewrite(value);

    private Expr? Replace(Expr node, Rewriter self)
    {
        if (node.Op == Op.Output)
        {
            Expr output = self.RewriteArguments(node);
            return output[0].Has(Contents.Variable) ? output : parameters.TryEvaluate(output) ?? output;
        }

        if (node.Op != Op.Variable)
        {
            return iteratorConditions.Normalise(self.RewriteArguments(node));
        }

        FlatVariable stored = variables[table.ArrayOf(node.Index)];
        return stored.Variability > Variability.Parameter ? node
            : parameters.Structural.ValueOf(node) is { } structural ? self.Rewrite(structural)
            : stored is { IsFinal: true, Binding: { } binding }
            && self.Rewrite(indexer.AtElement(binding, node.Index)) is { Op: Op.Constant or Op.Text } value
                ? value
            : node;
    }

    private FlatEquation Apply(FlatEquation equation)
    {
        Expr left = rewriter.Rewrite(equation.Left);
        Expr right = rewriter.Rewrite(equation.Right);
        return left == equation.Left && right == equation.Right
            ? equation
            : equation with
            {
                Left = left,
                Right = right,
            };
    }

    private List<FlatAction> Apply(IReadOnlyList<FlatAction> actions) =>
        [
            .. actions
                .Select(action => action.Map(rewriter.Rewrite))
                .Where(action =>
                    !action.Guard.IsZero && !(action is AssertAction assertion && assertion.Condition.Is(1))
                ),
        ];
}
