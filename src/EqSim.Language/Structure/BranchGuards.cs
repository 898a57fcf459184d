using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Instances;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>Sees to it that what a branch of a mode holds does nothing while that is not active.</summary>
internal sealed class BranchGuards(ExprPool pool, InstanceTree tree, FlatOutput output, EventNotes eventNotes)
{
    private const Contents Watchable = Contents.HybridOperator;

    private readonly ExprProperty hasDelay = new(Watchable, node => node.Op == Op.Delay);
    private readonly ExprProperty hasEvent = new(Watchable, node => node.Op == Op.Event);

    /// <summary>Guards all that some work adds to the output.</summary>
    public void Guard(ModeBranch branch, Action flatten)
    {
        int firstEquation = output.Equations.Count;
        int firstAction = output.Actions.Count;
        flatten();
        for (int i = firstEquation; i < output.Equations.Count; i++)
        {
            output.Equations[i] = Guarded(output.Equations[i], branch);
        }

        for (int i = firstAction; i < output.Actions.Count; i++)
        {
            output.Actions[i] = Guarded(output.Actions[i], branch);
        }
    }

    /// <summary>
    /// The expression with relations that cause events only while a guard holds. Those on time are left as they are,
    /// to stay time events.
    /// </summary>
    public Expr Watched(Expr value, Expr guard)
    {
        Dictionary<Expr, Expr> done = [];
        return Visit(value);

        Expr Visit(Expr node)
        {
            if (!hasEvent.HoldsIn(node))
            {
                return node;
            }

            if (!done.TryGetValue(node, out Expr? rebuilt))
            {
                rebuilt =
                    node.Op == Op.Event && !node.Has(Contents.Time)
                        ? pool.Apply(Op.Event, pool.Rebuild(node[0], [.. node[0].Arguments.Select(Side)]))
                        : pool.Rebuild(node, Array.ConvertAll(node.Arguments, Visit));
                done[node] = rebuilt;
            }

            return rebuilt;
        }

        // The stand-ins keep a relation or a rounding well away from changing.
        Expr Side(Expr side, int position) => pool.If(guard, Visit(side), pool.Constant(position + 0.25));
    }

    /// <param name="isOfPart">Whether it belongs to a component that is new whenever the branch becomes active.</param>
    public FlatEquation Guarded(FlatEquation equation, ModeBranch branch, bool isOfPart = false)
    {
        if (hasDelay.HoldsIn(equation.Left) || hasDelay.HoldsIn(equation.Right))
        {
            branch.KeepSwitch("a branch uses delay()");
        }

        if (equation.Kind != EquationKind.Assignment || tree.Variables.OwnerOf(equation.Left.Index) is not null)
        {
            return equation.Map(side => Watched(side, branch.Literal)) with
            {
                Branch = equation.Branch ?? branch.Literal,
            };
        }

        if (eventNotes.WhenVariables.Contains(equation.Left))
        {
            Expr watched = Watched(equation.Right, branch.Literal);
            return equation with
            {
                Right = pool.If(branch.Literal, watched, isOfPart ? pool.One : WhileInactive(equation.Right)),
            };
        }

        if (!tree.Variables.Generated[equation.Left.Index].IsMode)
        {
            branch.KeepSwitch("a branch has variables of its own");
        }

        return equation;
    }

    public FlatAction Guarded(FlatAction action, ModeBranch branch)
    {
        if (action is ModeAction)
        {
            return action;
        }

        FlatAction watched = action.Map(part => Watched(part, branch.Literal));
        return watched with { Guard = branch.Literal & watched.Guard };
    }

    // A relation that holds as its branch becomes active has not risen. A variable that follows only then has.
    private Expr WhileInactive(Expr condition) =>
        condition.Op is Op.And or Op.Or
            ? pool.Apply(condition.Op, WhileInactive(condition[0]), WhileInactive(condition[1]))
        : condition.Has(Contents.Call) || hasEvent.HoldsIn(condition) ? pool.One
        : condition;
}
