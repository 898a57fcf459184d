using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>A leaf of an equation, and whether it stands under <c>der</c>.</summary>
internal readonly record struct Occurrence(Expr Leaf, bool IsDifferentiated);

/// <summary>
/// Foresees, on the flattener's expressions, what <see cref="Solvability"/> and <see cref="AliasElimination"/> will
/// find. A wrong guess costs another attempt or some scalars, and never a wrong result.
/// </summary>
internal sealed class SetIncidence
{
    private readonly ArrayReads reads;
    private readonly LinearTerms linear;

    public SetIncidence(ExprPool pool, ArrayReads reads)
    {
        this.reads = reads;
        var varies = new ExprProperty(Contents.Variable, node => node.Op == Op.Variable && !IsParameter(node));
        linear = new LinearTerms(pool, expr =>
            !expr.Has(Contents.Time | Contents.Der | Contents.HybridOperator) && !varies.HoldsIn(expr)
        );
    }

    private enum Reach
    {
        All,

        /// <summary>Not into pre or delay.</summary>
        Present,

        /// <summary>Nor into conditions and roundings.</summary>
        Smooth,
    }

    public static bool IsUnknown(FlatVariable variable) =>
        variable
            is { Form: VariableForm.Stored, Variability: > Variability.Parameter, Direction: not PortDirection.Input };

    public static bool IsFree(FlatVariable variable) =>
        variable is { Form: VariableForm.Stored, Variability: Variability.Parameter, Fixed: false };

    /// <summary>The two leaves of an equation x = ±y; otherwise null.</summary>
    public (Expr First, Expr Second)? AliasesIn(FlatEquation equation)
    {
        if (equation.Left.Has(Contents.Der | Contents.Call) || equation.Right.Has(Contents.Der | Contents.Call))
        {
            return null;
        }

        linear.Split(equation.Left - equation.Right);
        return
            linear.Offset.IsZero
            && linear.Terms is [{ Factor.IsConstant: true } first, { Factor.IsConstant: true } second]
            && Math.Abs(first.Factor.Value) == Math.Abs(second.Factor.Value)
            && IsContinuous(first.Atom)
            && IsContinuous(second.Atom)
            ? (first.Atom, second.Atom)
            : null;
    }

    /// <summary>Those that an equation may be solved for during the run, or whose derivatives it may.</summary>
    public List<Occurrence> UnknownsOf(FlatEquation equation)
    {
        if (equation.Kind is EquationKind.When or EquationKind.Assignment && IsDiscrete(equation.Left))
        {
            return [new Occurrence(equation.Left, IsDifferentiated: false)];
        }

        List<Occurrence> all = Walk([equation.Left, equation.Right], Reach.Smooth);
        all.RemoveAll(found => reads.DeclarationOf(found.Leaf).Roster != equation.Origin.Roster);
        bool isDiscreteValued = IsWhole(equation.Left) || IsWhole(equation.Right);
        List<Occurrence> continuous = isDiscreteValued ? [] : all.FindAll(found => IsContinuous(found.Leaf));
        return continuous.Count > 0 ? continuous : all.FindAll(found => IsDiscrete(found.Leaf));
    }

    /// <summary>The unknowns that it needs the present values of.</summary>
    public List<Occurrence> PresentValuesIn(FlatEquation equation) =>
        Walk([equation.Left, equation.Right], Reach.Present).FindAll(found => IsUnknownLeaf(found.Leaf));

    /// <summary>The leaves outside totals and lists that are unknown during the run, or at its start.</summary>
    public List<Expr> LeavesOf(IEnumerable<Expr> expressions) =>
        [
            .. Walk(expressions, Reach.All)
                .Select(found => found.Leaf)
                .Where(leaf => IsUnknown(reads.DeclarationOf(leaf)) || IsFree(reads.DeclarationOf(leaf)))
                .Distinct(),
        ];

    public bool IsContinuous(Expr node) =>
        IsUnknownLeaf(node)
        && reads.DeclarationOf(node) is { Variability: Variability.Continuous, Type: ScalarType.Real };

    private bool IsUnknownLeaf(Expr node) => node.Op == Op.Variable && IsUnknown(reads.DeclarationOf(node));

    private bool IsDiscrete(Expr node) => IsUnknownLeaf(node) && !IsContinuous(node);

    private bool IsWhole(Expr node) => IsUnknownLeaf(node) && reads.DeclarationOf(node).Type != ScalarType.Real;

    private bool IsParameter(Expr leaf) => reads.DeclarationOf(leaf).Variability <= Variability.Parameter;

    private static List<Occurrence> Walk(IEnumerable<Expr> expressions, Reach reach)
    {
        List<Occurrence> found = [];
        HashSet<Occurrence> seen = [];
        foreach (Expr expression in expressions)
        {
            Visit(expression, isDifferentiated: false);
        }

        return found;

        void Visit(Expr node, bool isDifferentiated)
        {
            bool isSkipped =
                !node.Has(Contents.Variable)
                || DomainFunction.Of(node) is not null
                || ListedElement.Is(node)
                || (reach != Reach.All && node.Op is Op.Pre or Op.Delay)
                || (reach == Reach.Smooth && node.Op != Op.Not && node.Op.IsStepwise());
            if (isSkipped || !seen.Add(new Occurrence(node, isDifferentiated)))
            {
                return;
            }

            if (node.Op == Op.Variable)
            {
                found.Add(new Occurrence(node, isDifferentiated));
            }

            for (int i = reach == Reach.Smooth && node.Op == Op.If ? 1 : 0; i < node.Arguments.Length; i++)
            {
                Visit(node[i], isDifferentiated || node.Op == Op.Der);
            }
        }
    }
}
