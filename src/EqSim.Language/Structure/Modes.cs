using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Makes a mode of a structural condition where it can, so that both its branches are flattened. Any other is a switch,
/// and the configuration says which branch there is.
/// </summary>
internal sealed class Modes(
    ExprPool pool,
    InstanceTree tree,
    Rosters rosters,
    Configuration configuration,
    StableNames stableNames,
    FlatOutput output,
    EventNotes eventNotes,
    ModePolicy policy,
    SetPolicy setPolicy
)
{
    // With more, entering a configuration costs far more than an event.
    private const int MostVariablesForSwitches = 2000;

    private readonly Dictionary<(string Name, Domain Domain), Expr> variables = [];

    // Clauses with one condition may balance only together, so they share the branches of the first.
    private readonly Dictionary<(Expr Condition, ModeBranch? Parent, Domain Domain), ModeBranch[]> sides = [];
    private readonly Dictionary<Expr, ModeBranch> byLiteral = [];

    public bool Any => byLiteral.Count > 0;

    public BranchGuards Guards { get; } = new(pool, tree, output, eventNotes);

    /// <summary>The dynamic components whose conditions are modes.</summary>
    public List<Slot> Parts { get; } = [];

    /// <param name="literal">As in <see cref="FlatEquation.Branch"/>.</param>
    public ModeBranch BranchOf(Expr literal) => byLiteral[literal];

    /// <summary>Flattens a dynamic if.</summary>
    /// <param name="clause">The whole if-equation.</param>
    /// <param name="mayMerge">Whether the equations of the branches go straight to the output.</param>
    /// <param name="visit">Flattens the branch for which the condition has this value.</param>
    public void Choose(
        TypedExpression condition,
        SourceSpan clause,
        Activation frame,
        bool mayMerge,
        Action<bool> visit
    )
    {
        Expr value = configuration.Evaluate(condition, frame);
        if (mayMerge && TryOpen(condition, value, clause, frame) is [var then, var otherwise])
        {
            In(then, frame, () => visit(true));
            In(otherwise, frame, () => visit(false));
        }
        else
        {
            visit(AsSwitch(condition, value, frame));
        }
    }

    /// <summary>Whether a dynamic component is instantiated, as it always is if its condition is a mode.</summary>
    public bool IsPresent(Slot slot, TypedExpression condition)
    {
        var frame = new Activation(slot.Parent);
        Expr value = configuration.Evaluate(condition, frame);
        bool mayMerge =
            !slot.Parent.IsStatic
            && slot.Component
                is { IsPrimitive: false, IsConnector: false, IsPopulation: false, IsInner: false, IsOuter: false };
        if (!mayMerge || TryOpen(condition, value, slot.Component.Span, frame) is not [var exists, _])
        {
            return AsSwitch(condition, value, frame);
        }

        if (frame.Domain.HasAxes && frame.Roster is not null)
        {
            throw new ElementsDifferException(
                frame.Domain.Iterators,
                "the members in its elements have dynamic components"
            );
        }

        slot.Branch = exists;
        Parts.Add(slot);
        return true;
    }

    /// <summary>The branch that is active while both of two are.</summary>
    /// <param name="origin">Of what holds there.</param>
    public ModeBranch? Both(ModeBranch? first, ModeBranch? second, Origin origin, int sweep)
    {
        if (first is null || second is null || first.Encloses(second) || second.Encloses(first))
        {
            return first?.Encloses(second) == false ? first : second;
        }

        origin = origin with { Span = first.Condition };
        if (
            !sides.TryGetValue((second.IsWanted, first, origin.Domain), out ModeBranch[]? both)
            || output.IsRetracted(both[0].Variable)
        )
        {
            IEnumerable<string> holes = origin.Domain.Iterators.Select(
                (_, axis) => "|" + IndexedText.Hole(Subscript.Along(axis))
            );
            string name = $"$both|{NameOf(first)}|{NameOf(second)}{string.Concat(holes)}";
            Expr variable = Define(name, second.IsWanted, origin, first, isReported: pool.Zero, sweep);
            both = Open(variable, second.IsWanted, first, origin, origin.Span);
        }

        return both[0];
    }

    /// <summary>
    /// A mode for a condition on the positions of members and on other modes. Null if it has proved that there can be
    /// none.
    /// </summary>
    /// <returns>The branch in which the condition holds, and then the other.</returns>
    public ModeBranch[]? TryDerive(string name, Expr condition, Origin origin)
    {
        if (!policy.MayMerge(origin.Span) || !policy.Merges(name, paysAtOnce: true))
        {
            return null;
        }

        return sides.GetValueOrDefault((condition, null, origin.Domain))
            ?? Open(
                Define(name, condition, origin, parent: null, isReported: pool.Zero, sweep: 0),
                condition,
                parent: null,
                origin,
                origin.Span
            );
    }

    private string NameOf(ModeBranch branch) =>
        SetPolicy.AtFirstElement(tree.Variables.Generated[branch.Variable.Index].Name) + (branch.Holds ? "" : "|not");

    private bool AsSwitch(TypedExpression condition, Expr value, Activation frame)
    {
        if (!value.IsConstant)
        {
            frame.Branch?.KeepSwitch("it encloses a switch");
        }

        return configuration.Holds(condition, value, frame);
    }

    // Gives the branch in which the condition holds, and then the other.
    private ModeBranch[]? TryOpen(TypedExpression condition, Expr value, SourceSpan clause, Activation frame)
    {
        if (value.IsConstant || !policy.MayMerge(condition.Span) || CountsMembers(value))
        {
            return null;
        }

        string name = stableNames.Of("$if", condition, frame);
        bool paysAtOnce =
            frame.Roster is not null || setPolicy.HasSets || tree.Variables.Count > MostVariablesForSwitches;
        if (!policy.Merges(name, paysAtOnce))
        {
            return null;
        }

        Origin origin = frame.OriginOf(condition.Span);
        if (!variables.TryGetValue((name, origin.Domain), out Expr? variable) || output.IsRetracted(variable))
        {
            variable = Define(name, value, origin, frame.Branch, frame.Branch?.IsActive ?? pool.One, frame.Sweep);
            variables[(name, origin.Domain)] = variable;
        }

        return
            sides.TryGetValue((value, frame.Branch, origin.Domain), out ModeBranch[]? both)
            && !output.IsRetracted(both[0].Variable)
            ? both
            : Open(variable, value, frame.Branch, origin, clause);
    }

    private ModeBranch[] Open(Expr variable, Expr condition, ModeBranch? parent, Origin origin, SourceSpan clause)
    {
        ModeBranch Side(bool holds) => new(variable, holds, parent, origin.Span, origin with { Span = clause }, policy);
        ModeBranch[] both = [Side(true), Side(false)];
        sides[(condition, parent, origin.Domain)] = both;
        sides[(!condition, parent, origin.Domain)] = [both[1], both[0]];
        Array.ForEach(both, side => byLiteral[side.Literal] = side);
        return both;
    }

    // Such a condition says which members there are for its branches to name.
    private bool CountsMembers(Expr value) =>
        rosters.All.Count > 0
        && value.Has(Contents.Variable)
        && DomainFunction.Of(value) is null
        && (
            rosters.Measured(value) is not null
            || rosters.Of(value)?.Position == value
            || Array.Exists(value.Arguments, CountsMembers)
        );

    // A mode within a branch rests while that is not active, and is judged in the round that activates it.
    private Expr Define(string name, Expr condition, Origin origin, ModeBranch? parent, Expr isReported, int sweep)
    {
        Expr variable = output.Generate(
            new FlatVariable(name, ScalarType.Boolean, Variability.Discrete, origin.Span)
            {
                Domain = origin.Domain,
                IsMode = true,
            }
        );
        Expr mode = pool.Apply(Op.Pre, variable);
        Expr value = condition;
        if (parent is not null)
        {
            Expr counts = pool.If(pool.Initial, parent.IsWanted, parent.IsWanted | parent.IsActive);
            value = pool.If(counts, Guards.Watched(condition, counts), pool.If(pool.Initial, pool.Zero, mode));
        }

        Expr differs = pool.If(pool.Initial, pool.Zero, pool.Apply(Op.NotEqual, variable, mode));
        output.Equations.Add(new FlatEquation(variable, value, origin, EquationKind.Assignment));
        output.Actions.Add(
            new ModeAction(differs, variable, mode, isReported, origin) { IsInWhen = true, Sweep = sweep }
        );
        eventNotes.MustBeDiscrete.Add((condition, origin));
        return variable;
    }

    private void In(ModeBranch branch, Activation frame, Action flatten)
    {
        ModeBranch? outer = frame.Branch;
        frame.Branch = branch;
        try
        {
            Guards.Guard(branch, flatten);
        }
        catch (EqSimException failure) when (!frame.Domain.HasAxes)
        {
            // No run need ever reach the branch, or it names what exists only along with it.
            branch.KeepSwitch($"with one set of equations for both branches, {failure.Error.Message}");
        }
        finally
        {
            frame.Branch = outer;
        }
    }
}
