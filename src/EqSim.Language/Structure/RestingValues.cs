using EqSim.Equations;
using EqSim.Language.Connections;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// The equations of a dynamic component while it does not exist. Its aliases hold all the same, so that they can be
/// eliminated. One variable of each class of those then rests at its start value, unless it is a flow that a connection
/// from outside makes zero.
/// </summary>
internal sealed class RestingValues
{
    private readonly ExprPool pool;
    private readonly List<FlatVariable> variables;
    private readonly Func<string, Slot?> partOf;

    // By variable, for the declared unknowns.
    private readonly Slot?[] owners;
    private readonly DisjointSets aliases = new();

    // The roots of those classes, and others that no longer are.
    private readonly HashSet<int> heldFromOutside = [];

    /// <param name="partOf">By full name.</param>
    public RestingValues(FlatModel model, List<FlatVariable> variables, Func<string, Slot?> partOf)
    {
        pool = model.Pool;
        this.variables = variables;
        this.partOf = partOf;
        owners = [.. variables.Select(variable => IsDeclaredUnknown(variable) ? partOf(variable.Name) : null)];
        var finder = new VariableFinder();
        foreach (
            FlatEquation balance in model.Equations.Where(equation =>
                equation is { Kind: EquationKind.Connection, Branch: null }
            )
        )
        {
            Slot? around = partOf(balance.Origin.Component);
            heldFromOutside.UnionWith(
                finder
                    .All(balance.Left)
                    .Select(flow => variables[flow].Element?.Array ?? flow)
                    .Where(flow => owners[flow] is { } part && part != around)
            );
        }
    }

    /// <summary>Takes in an equation if it is an alias within one component.</summary>
    public bool MayAlwaysHold(FlatEquation equation)
    {
        if (
            equation is not { Branch: null, Kind: EquationKind.Acausal or EquationKind.Connection }
            || partOf(equation.Origin.Component) is not { } part
        )
        {
            return false;
        }

        Expr residual = equation.Left - equation.Right;
        Expr terms = residual.Op == Op.Negate ? residual[0] : residual;
        if (
            terms.Op is not (Op.Add or Op.Subtract)
            || !Array.TrueForAll(terms.Arguments, term => IsWhole(term, part, equation.Origin.Domain))
        )
        {
            return false;
        }

        int[] classes = Array.ConvertAll(terms.Arguments, term => aliases.Find(term.Index));
        int held = classes.Count(heldFromOutside.Contains);
        if (held == 2 || !aliases.Join(classes[0], classes[1]))
        {
            return false;
        }

        heldFromOutside.UnionWith(held > 0 ? classes : []);
        return true;
    }

    /// <summary>Call this once all the aliases are known.</summary>
    public IEnumerable<FlatEquation> Equations()
    {
        foreach (
            var same in Enumerable
                .Range(0, owners.Length)
                .Where(index => owners[index] is not null)
                .GroupBy(aliases.Find)
        )
        {
            int best = same.OrderBy(index => RankOf(variables[index]).Order).First();
            FlatVariable variable = variables[best];
            Slot part = owners[best]!;
            if (!heldFromOutside.Contains(same.Key))
            {
                Expr value = variable.Start
                    ?? FlatVariable.FallbackStart(pool, variable.Type, variable.Min, variable.Max);
                var origin = new Origin(part.Component.Span, part.Name) { Domain = variable.Domain };
                foreach (ModeBranch branch in part.Branch!.Path)
                {
                    yield return new FlatEquation(pool.Variable(best), value, origin) { Branch = !branch.Literal };
                }
            }
            else if (variable.Start is { IsZero: false } && RankOf(variable).Depth != StartRank.OfType)
            {
                part.Branch!.KeepSwitch($"{variable.Name} is a flow that does not start at zero");
            }
        }
    }

    private static bool IsDeclaredUnknown(FlatVariable variable) =>
        variable is { IsGenerated: false, Form: VariableForm.Stored, Variability: > Variability.Parameter };

    private static StartRank RankOf(FlatVariable variable) =>
        variable.Fixed ? StartRank.Fixed
        : variable.Start is null ? StartRank.None
        : variable.StartRank;

    private bool IsWhole(Expr term, Slot part, Domain domain) =>
        term.Op == Op.Variable
        && owners[term.Index] == part
        && variables[term.Index] is { Variability: Variability.Continuous, Type: ScalarType.Real } variable
        && variable.Domain == domain;
}
