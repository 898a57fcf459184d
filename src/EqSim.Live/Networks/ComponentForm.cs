using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>
/// What like components have in common: their flat model, without their names and the values of their parameters.
/// Names, also those in origins, are what follows the component's own.
/// </summary>
/// <param name="Model">
/// After its own variables come those that stand for others: one that is given by the run is a value that each
/// component has for itself, and any other is the variable of that name outside.
/// </param>
internal sealed record ComponentForm(FlatModel Model, int OwnCount, FlatConnector[] Connectors)
{
    private readonly ExprProperty delays = new(Contents.HybridOperator, node => node.Op == Op.Delay);
    private readonly ExprProperty samples = new(Contents.HybridOperator, node => node.Op == Op.Sample);
    private bool? hasPast;
    private bool? countsTicks;

    /// <summary>The variables of its connectors, one after the other.</summary>
    public ConnectorVariable[] Contacts => field ??= [.. Connectors.SelectMany(connector => connector.Variables)];

    /// <summary>The numbers of the variables that hold each component's own values.</summary>
    public int[] Values =>
        field ??= [
            .. Enumerable
                .Range(OwnCount, Model.Variables.Count - OwnCount)
                .Where(index => Model.Variables[index].IsGivenByRun),
        ];

    public FormIncidence Incidence => field ??= new FormIncidence(this);

    /// <summary>
    /// Whether a component holds more than values: a delay line, the stores of modes, or what initialisation has made.
    /// </summary>
    public bool HasPast =>
        hasPast ??= Model.Variables.Take(OwnCount).Any(IsMadeOnce) || Expressions.Any(delays.HoldsIn);

    /// <summary>Whether it has a <c>sample</c>, whose count of ticks holds only for its present parameters.</summary>
    public bool CountsTicks => countsTicks ??= Expressions.Any(samples.HoldsIn);

    /// <summary>-1 if it has none of that name.</summary>
    public int VariableNamed(string name) => Numbers.GetValueOrDefault(name, -1);

    private IEnumerable<Expr> Expressions =>
        Model
            .Equations.SelectMany(equation => new[] { equation.Left, equation.Right })
            .Concat(Model.Actions.SelectMany(action => action.Expressions()));

    private Dictionary<string, int> Numbers =>
        field ??= Enumerable
            .Range(0, OwnCount)
            .ToDictionary(index => Model.Variables[index].Name, StringComparer.Ordinal);

    // Forms share a pool, so equal expressions are the same. A binding has the place of its modifier, which is ignored.
    public bool Equals(ComponentForm? other) =>
        other is not null
        && Model.Variables.SequenceEqual(other.Model.Variables)
        && Contacts.SequenceEqual(other.Contacts)
        && Connectors
            .Select(connector => connector.Kind)
            .SequenceEqual(other.Connectors.Select(connector => connector.Kind))
        && Placeless(Model.Equations).SequenceEqual(Placeless(other.Model.Equations))
        && Placeless(Model.InitialEquations).SequenceEqual(Placeless(other.Model.InitialEquations))
        && Model.Actions.SequenceEqual(other.Model.Actions)
        && Model.InitialActions.SequenceEqual(other.Model.InitialActions);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (FlatVariable variable in Model.Variables)
        {
            hash.Add((variable.Name, variable.Binding));
        }

        foreach (FlatEquation equation in Model.Equations)
        {
            hash.Add((equation.Left, equation.Right));
        }

        foreach (FlatAction action in Model.Actions)
        {
            hash.Add(action);
        }

        return hash.ToHashCode();
    }

    private static bool IsMadeOnce(FlatVariable variable) =>
        variable
            is { IsMode: true }
                or { Type: ScalarType.ExternalObject }
                or { Variability: Variability.Parameter, Fixed: false }
        || variable.Binding?.Has(Contents.ImpureCall) == true;

    private static IEnumerable<(Expr, Expr, EquationKind, string)> Placeless(IEnumerable<FlatEquation> equations) =>
        equations.Select(equation => (equation.Left, equation.Right, equation.Kind, equation.Origin.Component));
}
