using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Live;

/// <summary>The inputs of a row are its component's own values, and then its links.</summary>
internal sealed class RowInputs(int count) : ITemplate
{
    public InputSource[] SourcesAt(object site) =>
        [.. Enumerable.Range(0, count).Select(index => new InputSource(index, double.NaN, null, IsText: false))];
}

/// <summary>
/// Writes the flat model of a <see cref="RowLayout"/>. A variable that is no hub takes its hub's potential, and a hub
/// is given the flows of the others. That is right whichever member of a set is the hub.
/// </summary>
internal sealed class RowModel
{
    /// <summary>Begins the name of a variable of the rest that stands for one of a component.</summary>
    public const string ReadingPrefix = "$read|";

    private readonly ExprPool pool = new();
    private readonly List<FlatVariable> variables = [];
    private readonly List<FlatEquation> equations = [];
    private readonly List<FlatEquation> initialEquations = [];
    private readonly List<FlatAction> actions = [];
    private readonly List<FlatAction> initialActions = [];
    private readonly List<Written> kinds = [];
    private readonly List<FlatRoster> rosters = [];
    private readonly ComponentForm rest;
    private readonly ILookup<(RowKind, int), Way> waysFrom;
    private readonly ILookup<(RowKind, int), Way> waysTo;

    private RowModel(RowLayout layout)
    {
        rest = layout.Kinds[0].Form;
        waysFrom = layout.Ways.ToLookup(way => (way.From, way.Variable));
        waysTo = layout.Ways.Where(way => way.IsFlow).ToLookup(way => (way.To, way.HubVariable));
        layout.Kinds.ForEach(Write);
        layout.Kinds.ForEach(Connect);
    }

    public static FlatModel Of(RowLayout layout)
    {
        var written = new RowModel(layout);
        FlatModel whole = written.rest.Model;
        return new FlatModel(whole.Name, whole.Span, written.pool, written.variables, written.equations)
        {
            InitialEquations = written.initialEquations,
            Actions = written.actions,
            InitialActions = written.initialActions,
            Structure = new FlatStructure([], written.rosters.ConvertAll(roster => roster.Name), [])
            {
                Rosters = written.rosters,
            },
        };
    }

    private static FlatVariable Count(string name, Domain domain) =>
        new(name, ScalarType.Integer, Variability.Discrete, default)
        {
            Direction = PortDirection.Input,
            Domain = domain,
            IsGenerated = true,
            IsGivenByRun = !domain.IsPoint,
            IsFinal = true,
        };

    private static FlatVariable WithAttributes(FlatVariable variable, ExprCopier copier) =>
        variable with
        {
            Binding = copier.CopyIfAny(variable.Binding),
            Start = copier.CopyIfAny(variable.Start),
            Nominal = copier.CopyIfAny(variable.Nominal),
            Min = copier.CopyIfAny(variable.Min),
            Max = copier.CopyIfAny(variable.Max),
        };

    private Expr Declare(FlatVariable variable)
    {
        variables.Add(variable);
        return pool.Variable(variables.Count - 1);
    }

    private void Write(RowKind kind)
    {
        bool isRest = kind.Number == 0;
        Domain rows = isRest ? Domain.Point : Domain.Point.WithRows(kind.Number);
        string prefix = isRest ? "" : kind.Name + FlatRoster.AnyRow;
        ComponentForm form = kind.Form;
        int first = variables.Count;
        Expr[] places =
        [
            .. form.Model.Variables.Select((variable, index) => Place(variable, index < form.OwnCount, prefix, rows)),
        ];
        var copier = new ExprCopier(pool, index => places[index]);
        for (int index = 0; index < form.OwnCount; index++)
        {
            FlatVariable variable = WithAttributes(variables[first + index], copier);
            bool dropsStart = kind.NeedsWholeBirth && variable.Variability > Variability.Parameter;
            variables[first + index] = dropsStart ? variable with { Fixed = false } : variable;
        }

        Origin Moved(Origin origin) => new(origin.Span, prefix + origin.Component) { Domain = rows };
        FlatEquation Equation(FlatEquation equation) =>
            equation.Map(copier.Copy) with
            {
                Origin = Moved(equation.Origin),
            };
        FlatAction Action(FlatAction action) => action.Map(copier.Copy) with { Origin = Moved(action.Origin) };
        equations.AddRange(form.Model.Equations.Select(Equation));
        actions.AddRange(form.Model.Actions.Select(Action));
        initialEquations.AddRange(kind.NeedsWholeBirth ? [] : form.Model.InitialEquations.Select(Equation));
        initialActions.AddRange(kind.NeedsWholeBirth ? [] : form.Model.InitialActions.Select(Action));

        // The links of the rest are given to the run as settings.
        Expr[] links =
        [
            .. kind.Ways.Select(way => Declare(Count(kind.NameOfLink(way), rows) with { IsFinal = !isRest })),
        ];
        Expr size = isRest ? pool.One : Declare(Count(kind.Name + FlatRoster.SizeSuffix, Domain.Point));
        Expr position = isRest ? pool.One : Declare(Count(prefix + ".$position", rows));
        kinds.Add(new Written(rows, prefix, places, links, size, position));
        if (!isRest)
        {
            int[] inputs = [.. form.Values.Select(index => places[index].Index), .. links.Select(link => link.Index)];
            rosters.Add(
                new FlatRoster(
                    rows,
                    kind.Name,
                    kind.Name,
                    RosterKind.Components,
                    size.Index,
                    position.Index,
                    inputs,
                    new RowInputs(inputs.Length),
                    Serial: -1
                )
                {
                    MayBeRetuned = true,
                }
            );
        }
    }

    private Expr Place(FlatVariable variable, bool isOwn, string prefix, Domain rows)
    {
        if (isOwn || variable.IsGivenByRun)
        {
            return Declare(variable with { Name = prefix + variable.Name, Domain = rows });
        }

        if (!rows.IsPoint)
        {
            return pool.Variable(rest.VariableNamed(variable.Name));
        }

        Variability variability =
            variable.Variability == Variability.Continuous ? Variability.Continuous : Variability.Discrete;
        return Declare(
            variable with
            {
                Name = ReadingPrefix + variables.Count,
                Variability = variability,
                IsGenerated = true,
            }
        );
    }

    private void Connect(RowKind kind)
    {
        ComponentForm form = kind.Form;
        foreach (var (contact, isHub) in form.Contacts.Zip(kind.AreHubs))
        {
            if (contact.IsFlow && isHub)
            {
                Give(kind, contact.Variable, -pool.Sum([.. waysTo[(kind, contact.Variable)].Select(FlowAlong)]));
            }
            else if (!contact.IsFlow && !isHub)
            {
                TakePotential(kind, contact.Variable);
            }
        }

        for (int reading = form.OwnCount; kind.Number == 0 && reading < form.Model.Variables.Count; reading++)
        {
            TakePotential(kind, reading);
        }
    }

    // Just one link is set, so the last way needs no test.
    private void TakePotential(RowKind kind, int variable)
    {
        Way[] ways = [.. waysFrom[(kind, variable)]];
        Expr value = ways.SkipLast(1)
            .Aggregate(ways.Length == 0 ? pool.Zero : PotentialAlong(ways[^1]), (other, way) =>
                pool.If(IsSet(way), PotentialAlong(way), other)
            );
        Give(kind, variable, value);
    }

    private void Give(RowKind kind, int variable, Expr value)
    {
        Written written = kinds[kind.Number];
        var origin = new Origin(kind.Form.Model.Variables[variable].Span, written.Prefix) { Domain = written.Rows };
        equations.Add(new FlatEquation(written.Variables[variable], value, origin, EquationKind.Connection));
    }

    private Expr LinkOf(Way way) => kinds[way.From.Number].Links[way.Index];

    private Expr IsSet(Way way) => pool.Apply(Op.Less, pool.Zero, LinkOf(way));

    private Expr PotentialAlong(Way way)
    {
        Written hub = kinds[way.To.Number];
        Expr potential = hub.Variables[way.HubVariable];
        return hub.Rows.IsPoint
            ? potential
            : DomainFunction.Pick(hub.Rows, hub.Size, potential, LinkOf(way), leaf => leaf == potential);
    }

    private Expr FlowAlong(Way way)
    {
        Written from = kinds[way.From.Number];
        Expr flow = from.Variables[way.Variable];
        Expr position = kinds[way.To.Number].Position;
        return from.Rows.IsPoint
            ? pool.If(pool.Apply(Op.Equal, LinkOf(way), position), flow, pool.Zero)
            : DomainFunction.TotalBy(Op.Add, from.Rows, from.Size, flow, LinkOf(way), position);
    }

    private sealed record Written(Domain Rows, string Prefix, Expr[] Variables, Expr[] Links, Expr Size, Expr Position);
}
