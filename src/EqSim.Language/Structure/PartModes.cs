using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Puts the clauses of each dynamic component whose condition is a mode into that mode's branch. In the other branch
/// its variables rest at their start values, from which it is born anew.
/// </summary>
internal sealed class PartModes(
    FlatModel model,
    Modes modes,
    InstanceTree tree,
    FlatOutput output,
    EventNotes eventNotes
)
{
    private readonly ExprPool pool = model.Pool;
    private readonly Dictionary<string, Slot> parts = modes.Parts.ToDictionary(
        part => part.Name,
        StringComparer.Ordinal
    );
    private readonly List<FlatVariable> variables = [.. model.Variables];
    private readonly Dictionary<Slot, Expr> exists = [];
    private readonly ExprProperty hasSample = new(Contents.HybridOperator, node => node.Op is Op.Sample or Op.Terminal);
    private readonly ExprProperty hasInitial = new(Contents.HybridOperator, node => node.Op == Op.Initial);

    public FlatModel Apply()
    {
        List<FlatEquation> initial = [.. model.InitialEquations.Where(equation => !BecomesStart(equation))];
        foreach (FlatAction action in model.InitialActions)
        {
            PartOf(action.Origin.Component)?.Branch!.KeepSwitch("the component has initial actions");
        }

        var resting = new RestingValues(model, variables, PartOf);
        List<FlatEquation> equations = modes.Parts.ConvertAll(DefineExistence);
        equations.AddRange(
            model.Equations.Select(equation => resting.MayAlwaysHold(equation) ? equation : Guarded(equation))
        );
        equations.AddRange(resting.Equations());
        for (int i = 0; i < variables.Count; i++)
        {
            variables[i] = PartOf(variables[i].Name) is { } part ? Checked(variables[i], part) : variables[i];
        }

        return model with
        {
            Variables = variables,
            Equations = equations,
            InitialEquations = initial,
            Actions = [.. model.Actions.Select(Guarded)],
        };
    }

    private Slot? PartOf(string name) => NamesWithin.Innermost(name, parts);

    // Before a run has begun, it is taken to exist, so that its parameters can be set.
    private FlatEquation DefineExistence(Slot part)
    {
        Origin origin = part.Parent.OriginOf(part.Component.Span);
        Expr variable = output.Generate(
            new FlatVariable(
                part.Name + FlatStructure.ExistsSuffix,
                ScalarType.Boolean,
                Variability.Discrete,
                origin.Span
            )
            {
                Domain = origin.Domain,
                Start = pool.Constant(origin.Roster == 0),
            }
        );
        variables.Add(tree.Variables.Generated[variable.Index]);
        exists[part] = variable;
        return new FlatEquation(variable, part.Branch!.IsActive, origin, EquationKind.Assignment);
    }

    private bool BecomesStart(FlatEquation initial)
    {
        if (PartOf(initial.Origin.Component) is not { } part)
        {
            return false;
        }

        bool isStart =
            initial.Left.Op == Op.Variable
            && variables[initial.Left.Index]
                is { Variability: Variability.Continuous, Fixed: false, Form: VariableForm.Stored } variable
            && variable.Domain == initial.Origin.Domain
            && PartOf(variable.Name) == part
            && !initial.Right.Has(Contents.Time | Contents.Der | Contents.HybridOperator | Contents.ImpureCall)
            && new VariableFinder()
                .All(initial.Right)
                .TrueForAll(index => variables[index].Variability <= Variability.Parameter);
        if (isStart)
        {
            variables[initial.Left.Index] = variables[initial.Left.Index] with { Start = initial.Right, Fixed = true };
        }
        else
        {
            part.Branch!.KeepSwitch("the component has initial equations that are no start values");
        }

        return isStart;
    }

    private static FlatVariable Checked(FlatVariable variable, Slot part)
    {
        bool isComputedAtBirth =
            variable.Variability == Variability.Parameter
            && (
                !variable.Fixed
                || variable.Type == ScalarType.ExternalObject
                || variable.Binding?.Has(Contents.ImpureCall) == true
            );
        if (isComputedAtBirth)
        {
            part.Branch!.KeepSwitch($"{variable.Name} is computed anew each time that the component comes");
        }

        // No variable is a state while it does not exist.
        return variable with
        {
            IsOfPart = true,
            StateSelect = variable.StateSelect == StateSelect.Always ? StateSelect.Prefer : variable.StateSelect,
        };
    }

    private FlatEquation Guarded(FlatEquation equation)
    {
        bool isOfMode = equation.Left.Op == Op.Variable && variables[equation.Left.Index].IsMode;
        return isOfMode || PartOf(equation.Origin.Component) is not { } part
            ? equation
            : part.Branch!.Path.Aggregate(equation.Map(side => AtBirth(side, part)), (inner, branch) =>
                modes.Guards.Guarded(inner, branch, isOfPart: true)
            );
    }

    private FlatAction Guarded(FlatAction action) =>
        action is ModeAction || PartOf(action.Origin.Component) is not { } part
            ? action
            : part.Branch!.Path.Aggregate(action.Map(value => AtBirth(value, part)), modes.Guards.Guarded);

    // The first round in which the component exists stands for its initialisation.
    private Expr AtBirth(Expr value, Slot part)
    {
        if (hasSample.HoldsIn(value))
        {
            part.Branch!.KeepSwitch("the component uses sample() or terminal()");
        }

        Expr isNew = pool.Initial | (exists[part] & !pool.Apply(Op.Pre, exists[part]));
        Dictionary<Expr, Expr> done = [];
        return Visit(value);

        Expr Visit(Expr node)
        {
            if (node.Op == Op.Initial || !hasInitial.HoldsIn(node))
            {
                return node.Op == Op.Initial ? isNew : node;
            }

            // No when-clause sees an edge in that round.
            if (!done.TryGetValue(node, out Expr? rebuilt))
            {
                bool onlyWaits =
                    node.Op == Op.If && node[0].Op == Op.Initial && node[1].IsZero && eventNotes.Firings.Contains(node);
                rebuilt = onlyWaits ? node : pool.Rebuild(node, Array.ConvertAll(node.Arguments, Visit));
                done[node] = rebuilt;
            }

            eventNotes.Firings.UnionWith(eventNotes.Firings.Contains(node) ? [rebuilt] : []);
            return rebuilt;
        }
    }
}
