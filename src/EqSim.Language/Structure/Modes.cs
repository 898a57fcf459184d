using EqSim.Equations;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Language.Scalars;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Flattens a dynamic if: both branches if its condition is a mode, and the one that holds if that is a switch.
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
    private readonly BranchGuards guards = new(pool, tree, output, eventNotes);

    public bool Any => byLiteral.Count > 0;

    /// <param name="literal">As in <see cref="FlatEquation.Branch"/>.</param>
    public ModeBranch BranchOf(Expr literal) => byLiteral[literal];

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
        if (value.IsConstant)
        {
            visit(!value.IsZero);
        }
        else if (mayMerge && TryOpen(condition, value, clause, frame) is [var then, var otherwise])
        {
            In(then, frame, () => visit(true));
            In(otherwise, frame, () => visit(false));
        }
        else
        {
            frame.Branch?.KeepSwitch("it encloses a switch");
            visit(configuration.Holds(condition, value, frame));
        }
    }

    // Gives the branch in which the condition holds, and then the other.
    private ModeBranch[]? TryOpen(TypedExpression condition, Expr value, SourceSpan clause, Activation frame)
    {
        if (!policy.MayMerge(condition.Span) || CountsMembers(value))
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
            variable = Define(name, value, origin, frame);
            variables[(name, origin.Domain)] = variable;
        }

        bool isNegated = value.Op == Op.Not;
        var key = (isNegated ? value[0] : value, frame.Branch, origin.Domain);
        if (!sides.TryGetValue(key, out ModeBranch[]? both) || output.IsRetracted(both[0].Variable))
        {
            ModeBranch Side(bool holds) =>
                new(variable, holds, frame.Branch, condition.Span, origin with { Span = clause }, policy);
            both = [Side(!isNegated), Side(isNegated)];
            sides[key] = both;
            Array.ForEach(both, side => byLiteral[side.Literal] = side);
        }

        return isNegated ? [both[1], both[0]] : both;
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
    private Expr Define(string name, Expr condition, Origin origin, Activation frame)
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
        if (frame.Branch is { } parent)
        {
            Expr counts = pool.If(pool.Initial, parent.IsWanted, parent.IsWanted | parent.IsActive);
            value = pool.If(counts, guards.Watched(condition, counts), pool.If(pool.Initial, pool.Zero, mode));
        }

        Expr differs = pool.If(pool.Initial, pool.Zero, pool.Apply(Op.NotEqual, variable, mode));
        output.Equations.Add(new FlatEquation(variable, value, origin, EquationKind.Assignment));
        output.Actions.Add(
            new ModeAction(differs, variable, mode, frame.Branch?.IsActive ?? pool.One, origin)
            {
                IsInWhen = true,
                Sweep = frame.Sweep,
            }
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
            guards.Guard(branch, flatten);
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
