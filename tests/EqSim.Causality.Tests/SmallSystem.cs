using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality.Tests;

/// <summary>A flat model that a test writes down itself, with no parser or flattener.</summary>
internal sealed class SmallSystem
{
    private readonly ExprPool pool = new();
    private readonly List<FlatVariable> variables = [];
    private readonly List<FlatEquation> equations = [];

    public Expr Time => pool.Time;

    public Expr Zero => pool.Zero;

    public static Expr Der(Expr variable) => variable.Pool.Apply(Op.Der, variable);

    public Expr Number(double value) => pool.Constant(value);

    public Expr Real(string name, double? start = null, StateSelect select = StateSelect.Default) =>
        Add(
            new FlatVariable(name, ScalarType.Real, Variability.Continuous, default)
            {
                Start = start is { } value ? Number(value) : null,
                StateSelect = select,
            }
        );

    public Expr Integer(string name) => Add(new FlatVariable(name, ScalarType.Integer, Variability.Discrete, default));

    public Expr Parameter(string name, double value) =>
        Add(
            new FlatVariable(name, ScalarType.Real, Variability.Parameter, default)
            {
                Binding = Number(value),
                Fixed = true,
            }
        );

    public void Equate(Expr left, Expr right) => equations.Add(new FlatEquation(left, right, new Origin(default, "")));

    public FlatModel ToFlat() => new("Small", default, pool, variables, equations);

    private Expr Add(FlatVariable variable)
    {
        variables.Add(variable);
        return pool.Variable(variables.Count - 1);
    }
}
