using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>
/// Divides a flat model into its own components and the rest, without the equations of its wiring. A component stays
/// with the rest if anything but the wiring does more than read it.
/// </summary>
internal sealed class ModelDivision
{
    private readonly FlatModel flat;
    private readonly string[] owners;
    private readonly bool[] isContact;
    private readonly VariableFinder finder = new();
    private readonly HashSet<string> components = new(StringComparer.Ordinal);
    private readonly Dictionary<string, FlatShare> shares = new(StringComparer.Ordinal);

    /// <param name="flat">It must have its wiring.</param>
    public ModelDivision(FlatModel flat)
    {
        this.flat = flat;
        owners = [.. flat.Variables.Select(variable => ComponentOf(variable.Name))];
        isContact = new bool[owners.Length];
        foreach (ConnectorVariable contact in flat.Wiring!.Connectors.SelectMany(connector => connector.Variables))
        {
            isContact[contact.Variable] = true;
            components.Add(owners[contact.Variable]);
        }

        FlatEquation[] equations = [.. flat.Equations.Where(equation => !IsOfWiring(equation))];
        KeepWithRest(equations);
        Share(equations);
    }

    /// <summary>It has no initial equations, since it is never new.</summary>
    public FlatShare Rest { get; } = new("");

    public IEnumerable<FlatShare> Components => shares.Values;

    /// <summary>The first part of a full name, or all of it.</summary>
    public static string ComponentOf(string name) => name[..IndexedText.EndOfFirstPart(name, 0)];

    private static string OwnerOf(Origin origin) => ComponentOf(origin.Component ?? "");

    // The flow of a connector that is not connected is zero, in an equation that its component is given.
    private bool IsOfWiring(FlatEquation equation) =>
        equation.Kind == EquationKind.Connection
        && (equation.Origin.Component == "" || (equation.Left.Op == Op.Variable && equation.Right.IsZero))
        && finder.All(equation.Left).Exists(variable => isContact[variable]);

    private void KeepWithRest(FlatEquation[] equations)
    {
        foreach (var (index, variable) in flat.Variables.Index())
        {
            Expr?[] attributes = [variable.Binding, variable.Start, variable.Nominal, variable.Min, variable.Max];
            KeepForeign(owners[index], [.. attributes.OfType<Expr>()]);
            if (variable.Direction != PortDirection.None)
            {
                components.Remove(owners[index]);
            }
        }

        foreach (FlatEquation equation in equations)
        {
            Expr target = equation.Left.Op == Op.Der ? equation.Left[0] : equation.Left;
            bool onlyReads =
                equation is { Origin.Component: "", Kind: not EquationKind.Connection } && target.Op == Op.Variable;
            KeepForeign(OwnerOf(equation.Origin), onlyReads ? [equation.Left] : [equation.Left, equation.Right]);
        }

        foreach (FlatAction action in flat.Actions.Concat(flat.InitialActions))
        {
            bool onlyReads = action is { Origin.Component: "" } and not ReinitAction;
            KeepForeign(OwnerOf(action.Origin), onlyReads ? [] : [.. action.Expressions()]);
        }

        foreach (FlatEquation equation in flat.InitialEquations.Where(equation => equation.Origin.Component != ""))
        {
            KeepForeign(OwnerOf(equation.Origin), [equation.Left, equation.Right]);
        }
    }

    private void KeepForeign(string user, Expr[] expressions)
    {
        foreach (int variable in expressions.Length == 0 ? [] : finder.All(expressions))
        {
            if (owners[variable] != user)
            {
                components.Remove(owners[variable]);
            }
        }
    }

    private void Share(FlatEquation[] equations)
    {
        foreach (var (index, owner) in owners.Index())
        {
            ShareOf(owner).Variables.Add(index);
        }

        foreach (FlatConnector connector in flat.Wiring!.Connectors)
        {
            ShareOf(ComponentOf(connector.Name)).Connectors.Add(connector);
        }

        Array.ForEach(equations, equation => ShareOf(OwnerOf(equation.Origin)).Equations.Add(equation));
        foreach (FlatAction action in flat.Actions)
        {
            ShareOf(OwnerOf(action.Origin)).Actions.Add(action);
        }

        foreach (FlatEquation equation in flat.InitialEquations)
        {
            shares.GetValueOrDefault(OwnerOf(equation.Origin))?.InitialEquations.Add(equation);
        }

        foreach (FlatAction action in flat.InitialActions)
        {
            shares.GetValueOrDefault(OwnerOf(action.Origin))?.InitialActions.Add(action);
        }
    }

    private FlatShare ShareOf(string owner)
    {
        if (!components.Contains(owner))
        {
            return Rest;
        }

        if (!shares.TryGetValue(owner, out FlatShare? share))
        {
            share = new FlatShare(owner);
            shares[owner] = share;
        }

        return share;
    }
}
