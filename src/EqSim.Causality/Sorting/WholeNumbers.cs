using EqSim.Equations;
using EqSim.Functions;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>Looks after each Integer that an equation could give a fraction, as 2*n = m can.</summary>
internal sealed class WholeNumbers(EquationSystem system)
{
    // What solving one equation can leave of a whole number.
    private const double AbsoluteRounding = 1e-9;
    private const double RelativeRounding = 1e-13;

    // A loop is solved less exactly, and is rounded by the run once it is.
    private const double ErrorOfLoop = 1e-6;

    private readonly ExprPool pool = system.Pool;
    private readonly ExprMap<bool> isWhole = new();
    private readonly HashSet<Symbol> watched = [];

    /// <summary>The solution for an unknown; for an Integer, without its rounding error.</summary>
    public Expr Rounded(Symbol unknown, Expr value) =>
        IsInteger(unknown) && !IsWhole(value)
            ? pool.If(HasFraction(value, AbsoluteRounding), value, Nearest(value))
            : value;

    /// <summary>Has the run check the Integers that the blocks compute.</summary>
    /// <param name="actions">Takes the assertions.</param>
    public void Watch(IEnumerable<Block> blocks, List<FlatAction> actions, bool isInLoop = false)
    {
        foreach (Block block in blocks)
        {
            switch (block)
            {
                case Assignment assignment when IsInteger(assignment.Target) && !IsWhole(assignment.Value):
                    Watch(assignment.Target, assignment.Origin, actions, isInLoop);
                    break;
                case Loop loop:
                    Array.ForEach(Array.FindAll(loop.Unknowns, IsInteger), unknown =>
                        Watch(unknown, loop.Residuals[0].Origin, actions, isInLoop: true)
                    );
                    Watch(loop.Steps, actions, isInLoop: true);
                    break;
                case Recurrence recurrence:
                    Watch(recurrence.Steps, actions, isInLoop);
                    break;
                case MixedLoop mixed:
                    Watch(mixed.Body.Concat(mixed.Updates), actions, isInLoop: true);
                    break;
            }
        }
    }

    public static bool IsInteger(Symbol symbol) =>
        symbol is { Type: ScalarType.Integer, Root.Declaration.IsGenerated: false };

    private void Watch(Symbol integer, Origin origin, List<FlatAction> actions, bool isInLoop)
    {
        if (integer.Domain.HasAxes)
        {
            system.Obstacles.SpellOut([integer.Domain], "each Integer must be checked to be whole");
        }
        else if (watched.Add(integer))
        {
            Expr hasFraction = HasFraction(integer.Node, isInLoop ? ErrorOfLoop : AbsoluteRounding);
            Expr message = pool.Text(
                $"{integer.Name} is an Integer, but the equations give it a value that is not whole; use div() or integer()"
            );
            actions.Add(
                new AssertAction(pool.One, !hasFraction, message, pool.Zero, origin with { Domain = integer.Domain })
            );
        }
    }

    private Expr Nearest(Expr value) => pool.Apply(Op.Floor, value + pool.Constant(0.5));

    private Expr HasFraction(Expr value, double absolute) =>
        pool.Apply(
            Op.Less,
            pool.Constant(absolute) + (RelativeRounding * pool.Apply(Op.Abs, value)),
            pool.Apply(Op.Abs, value - Nearest(value))
        );

    private bool IsWhole(Expr node)
    {
        if (!isWhole.TryGet(node, out bool whole))
        {
            whole = node.Op switch
            {
                Op.Constant => Math.Floor(node.Value) == node.Value,
                Op.Variable => !system.Symbols[node].IsReal
                    || (system.Symbols[node] is { IsView: true, Binding: { } values } && IsWhole(values)),
                Op.If => IsWhole(node[1]) && IsWhole(node[2]),
                Op.Negate or Op.Abs or Op.Add or Op.Subtract or Op.Multiply or Op.Min or Op.Max => Array.TrueForAll(
                    node.Arguments,
                    IsWhole
                ),
                Op.Output => node[0].Function is RoutineFunction function
                    ? !function.RealOutputs.Contains(node.Index)
                    : IsWhole(node[0]),
                Op.Call => Array.TrueForAll(node.Arguments, IsWhole),
                _ => node.Op.IsStepwise(),
            };
            isWhole[node] = whole;
        }

        return whole;
    }
}
