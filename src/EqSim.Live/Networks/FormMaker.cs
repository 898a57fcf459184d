using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>What a flat model has of one component, or of the rest.</summary>
/// <param name="Name">Empty for the rest.</param>
internal sealed record FlatShare(string Name)
{
    public List<int> Variables { get; } = [];

    public List<FlatEquation> Equations { get; } = [];

    public List<FlatEquation> InitialEquations { get; } = [];

    public List<FlatAction> Actions { get; } = [];

    public List<FlatAction> InitialActions { get; } = [];

    public List<FlatConnector> Connectors { get; } = [];
}

/// <summary>Makes the form of one share of a flat model.</summary>
internal sealed class FormMaker
{
    // Constants deeper in a binding than this are taken to be the same in all components.
    private const int DeepestValue = 3;

    private readonly FlatModel flat;
    private readonly FlatShare share;
    private readonly ExprPool pool;
    private readonly ExprCopier copier;
    private readonly Dictionary<int, int> numbers = [];
    private readonly List<FlatVariable> further = [];
    private readonly List<double> values = [];

    private FormMaker(FlatModel flat, FlatShare share, ExprPool pool)
    {
        this.flat = flat;
        this.share = share;
        this.pool = pool;
        copier = new ExprCopier(pool, variable => pool.Variable(NumberOf(variable)));
        share.Variables.ForEach(variable => numbers[variable] = numbers.Count);
    }

    /// <summary>Gives the form, and the component's own values.</summary>
    /// <param name="pool">That of all forms.</param>
    public static (ComponentForm Form, double[] Values) Make(FlatModel flat, FlatShare share, ExprPool pool)
    {
        var maker = new FormMaker(flat, share, pool);
        return (maker.Make(), [.. maker.values]);
    }

    private ComponentForm Make()
    {
        List<FlatVariable> variables = share.Variables.ConvertAll(index => Copy(flat.Variables[index]));
        var model = new FlatModel(flat.Name, flat.Span, pool, variables, share.Equations.ConvertAll(Copy))
        {
            InitialEquations = share.InitialEquations.ConvertAll(Copy),
            Actions = share.Actions.ConvertAll(Copy),
            InitialActions = share.InitialActions.ConvertAll(Copy),
        };
        variables.AddRange(further);
        return new ComponentForm(model, share.Variables.Count, [.. share.Connectors.Select(Copy)]);
    }

    private string Within(string name) => name[share.Name.Length..];

    private Origin Within(Origin origin) => origin with { Component = Within(origin.Component ?? "") };

    private FlatEquation Copy(FlatEquation equation) =>
        equation.Map(copier.Copy) with
        {
            Origin = Within(equation.Origin),
        };

    private FlatAction Copy(FlatAction action) => action.Map(copier.Copy) with { Origin = Within(action.Origin) };

    private FlatConnector Copy(FlatConnector connector) =>
        new(
            Within(connector.Name),
            connector.Kind,
            [.. connector.Variables.Select(one => one with { Variable = numbers[one.Variable] })]
        );

    private FlatVariable Copy(FlatVariable variable)
    {
        bool hasOwnValues = share.Name != "" && variable is { Type: ScalarType.Real, IsStructural: false };
        bool isParameter = variable.Variability == Variability.Parameter;
        Expr? start = variable.Start;
        return variable with
        {
            Name = Within(variable.Name),
            Binding =
                hasOwnValues && isParameter
                    ? WithOwnValues(variable.Binding, DeepestValue)
                    : copier.CopyIfAny(variable.Binding),
            Start =
                hasOwnValues && !isParameter && start is { IsConstant: true }
                    ? Own(start.Value)
                    : copier.CopyIfAny(start),
            Nominal = copier.CopyIfAny(variable.Nominal),
            Min = copier.CopyIfAny(variable.Min),
            Max = copier.CopyIfAny(variable.Max),
            Order = null,
        };
    }

    // A parameter of zero can change what must be solved for, so that value stays in the form.
    private Expr? WithOwnValues(Expr? binding, int depth) =>
        binding switch
        {
            { IsConstant: true, IsZero: false } => Own(binding.Value),
            { Op: Op.Add or Op.Subtract or Op.Multiply or Op.Divide } when depth > 0 => pool.Apply(
                binding.Op,
                WithOwnValues(binding[0], depth - 1)!,
                WithOwnValues(binding[1], depth - 1)!
            ),
            _ => copier.CopyIfAny(binding),
        };

    private Expr Own(double value)
    {
        values.Add(value);
        string name = FormattableString.Invariant($".${values.Count}");
        further.Add(
            new FlatVariable(name, ScalarType.Real, Variability.Parameter, default)
            {
                Fixed = true,
                IsGenerated = true,
                IsGivenByRun = true,
            }
        );
        return pool.Variable(share.Variables.Count + further.Count - 1);
    }

    private int NumberOf(int variable)
    {
        if (!numbers.TryGetValue(variable, out int number))
        {
            FlatVariable outside = flat.Variables[variable];
            number = share.Variables.Count + further.Count;
            numbers[variable] = number;
            further.Add(new FlatVariable(outside.Name, outside.Type, outside.Variability, outside.Span));
        }

        return number;
    }
}
