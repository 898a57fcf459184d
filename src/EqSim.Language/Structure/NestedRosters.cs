using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Needs a flat model in which a nested roster names the variables of its owners as if they were outside the rosters.
/// Leaves one in which it picks them.
/// </summary>
internal sealed class NestedRosters
{
    private readonly FlatModel model;
    private readonly Rosters rosters;
    private readonly List<FlatVariable> variables;
    private readonly List<FlatEquation> added = [];
    private readonly Dictionary<(Expr Parameter, RosterDraft Rows), Expr> copies = [];
    private readonly Dictionary<string, OwnerReads> byComponent = [];
    private readonly VariableFinder finder = new();
    private Origin origin;

    private NestedRosters(FlatModel model, Rosters rosters)
    {
        this.model = model;
        this.rosters = rosters;
        variables = [.. model.Variables];
    }

    public static FlatModel Lower(FlatModel model, Rosters rosters) =>
        rosters.All.Exists(roster => roster.Owners is not null) ? new NestedRosters(model, rosters).Lower() : model;

    private FlatModel Lower()
    {
        for (int i = 0; i < model.Variables.Count; i++)
        {
            variables[i] = Lowered(variables[i]);
        }

        List<FlatEquation> equations = [.. model.Equations.Select(Lowered)];
        FlatModel lowered = model with
        {
            InitialEquations = [.. model.InitialEquations.Select(Lowered)],
            Actions = [.. model.Actions.Select(Lowered)],
            InitialActions = [.. model.InitialActions.Select(Lowered)],
        };
        return lowered with { Variables = variables, Equations = [.. equations, .. added] };
    }

    private RosterDraft? RosterAt(int number) => rosters.All.ElementAtOrDefault(number - 1);

    private FlatVariable Lowered(FlatVariable variable)
    {
        if (RosterAt(variable.Roster)?.Owners is null)
        {
            return variable;
        }

        var place = new Origin(variable.Span, "") { Domain = variable.Domain };
        Expr? Optional(Expr? value) => value is null ? null : In(place, value);
        return variable with
        {
            Binding = Optional(variable.Binding),
            Start = Optional(variable.Start),
            Nominal = Optional(variable.Nominal),
            Min = Optional(variable.Min),
            Max = Optional(variable.Max),
        };
    }

    private FlatEquation Lowered(FlatEquation equation)
    {
        if (equation.Branch is { } branch && In(equation.Origin, branch) != branch)
        {
            RosterAt(equation.Origin.Roster)!.AskToUnroll("a mode of its members holds equations for their own");
        }

        return equation.Map(side => In(equation.Origin, side));
    }

    private FlatAction Lowered(FlatAction action) => action.Map(part => In(action.Origin, part));

    private Expr In(Origin place, Expr value)
    {
        origin = place;
        if (!byComponent.TryGetValue(place.Component, out OwnerReads? reads))
        {
            reads = new OwnerReads(rosters, RosterOf, Special);
            byComponent[place.Component] = reads;
        }

        return reads.In(place.Roster, value);
    }

    private RosterDraft? RosterOf(Expr node) =>
        (node.Op is Op.Pre or Op.Der ? node[0] : node) is { Op: Op.Variable } column
            ? RosterAt(variables[column.Index].Roster)
            : null;

    private Expr? Special(Expr node, RosterDraft rows) =>
        OwnerReads.BelongsToComponent(node) ? OfWriter(node, rows)
        : node.Op == Op.Variable && rows.Kind != RosterKind.Messages ? CopyOf(node, rows)
        : null;

    // A sample in a member's loop over its own members ticks for the member, and likewise terminal() and a delay.
    private Expr? OfWriter(Expr node, RosterDraft rows)
    {
        Origin place = origin;
        int depth = Domain.DepthOf(place.Component);
        if (
            rows.Lineage.Skip(1).FirstOrDefault(roster => roster.Rows.Depth == depth) is not { } writers
            || finder
                .All(node)
                .Exists(read => RosterAt(variables[read].Roster) is { } other && !writers.IsWithin(other))
        )
        {
            return null;
        }

        bool isDelay = node.Op == Op.Delay;
        Expr column = Add(
            new FlatVariable(
                FormattableString.Invariant($"{place.Component}.$written{place.Span.Start}|{added.Count}"),
                isDelay ? ScalarType.Real : ScalarType.Boolean,
                isDelay ? Variability.Continuous : Variability.Discrete,
                place.Span
            ),
            writers
        );
        Origin own = place.MovedTo(writers.Rows);
        added.Add(new FlatEquation(column, In(own, node), own, EquationKind.Assignment));
        origin = place;
        return OwnerReads.Picked(column, writers, rows);
    }

    // As a parameter of the row's own it is picked once, and later phases know that it does not change.
    private Expr? CopyOf(Expr variable, RosterDraft rows)
    {
        FlatVariable original = variables[variable.Index];
        if (
            RosterAt(original.Roster) is not { } owners
            || !rows.Owners!.IsWithin(owners)
            || original.Type == ScalarType.ExternalObject
            || !IsKnownAtBirth(variable.Index)
        )
        {
            return null;
        }

        if (!copies.TryGetValue((variable, rows), out Expr? copy))
        {
            string name = $"{rows.Name}{FlatRoster.AnyRow}.$owners|{original.Name}";
            copy = Add(
                new FlatVariable(name, original.Type, Variability.Parameter, original.Span)
                {
                    Binding = OwnerReads.Picked(variable, owners, rows),
                    Literals = original.Literals,
                    Fixed = true,
                    IsFinal = true,
                    IsGivenByRun = true,
                },
                rows
            );
            copies[(variable, rows)] = copy;
        }

        return copy;
    }

    private bool IsKnownAtBirth(int variable) =>
        model.Variables[variable] is { Variability: <= Variability.Parameter, Fixed: true } parameter
        && (parameter.Binding is null || finder.All(parameter.Binding).TrueForAll(IsKnownAtBirth));

    private Expr Add(FlatVariable variable, RosterDraft rows)
    {
        variables.Add(variable with { Domain = rows.Rows, IsGenerated = true });
        return model.Pool.Variable(variables.Count - 1);
    }
}
