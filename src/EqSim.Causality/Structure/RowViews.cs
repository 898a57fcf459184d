using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// Needs the operators lowered. Leaves no equation of a roster that reads another row of the same, but those of views:
/// each such read is a column with an equation of its own, so that algebra does not take it for the row at hand.
/// </summary>
internal sealed class RowViews
{
    private readonly EquationSystem system;
    private readonly SymbolCatalog symbols;
    private readonly FlatRoster roster;
    private readonly Rewriter rewriter;
    private readonly List<Equation> definitions = [];
    private Origin origin;

    private RowViews(EquationSystem system, FlatRoster roster)
    {
        this.system = system;
        this.roster = roster;
        symbols = system.Symbols;
        rewriter = new Rewriter(Contents.Call, Replace);
    }

    public static void Lower(EquationSystem system)
    {
        foreach (FlatRoster roster in system.Rosters)
        {
            var views = new RowViews(system, roster);
            EquationSystem.MapAll(system.Equations, views.Lower);
            EquationSystem.MapAll(system.InitialEquations, views.Lower);
            system.Equations.AddRange(views.definitions);
        }
    }

    /// <summary>How many places from the row at hand a view reads; null unless that is the same in all rows.</summary>
    public static int? OffsetOf(Expr value, EquationSystem system)
    {
        Expr read = value.Op == Op.If ? value[1] : value;
        read = read.Op == Op.Negate ? read[0] : read;
        if (read.Op != Op.Output || DomainFunction.Of(read[0]) is not { Access: DomainAccess.Pick } pick)
        {
            return null;
        }

        var linear = new LinearTerms(system.Pool, term => term.IsConstant);
        linear.Split(read[0][2]);
        int position = system.Rosters[pick.Domain.Roster - 1].Position;
        return linear.Terms is [{ Atom.Op: Op.Variable } only] && only.Atom.Index == position && only.Factor.Is(1)
            ? (int)linear.Offset.Value
            : null;
    }

    private Equation Lower(Equation equation)
    {
        origin = equation.Origin;
        return origin.Roster == roster.Rows.Roster ? equation.Map(rewriter) : equation;
    }

    private Expr? Replace(Expr node, Rewriter self)
    {
        if (node.Op != Op.Output || DomainFunction.Of(node[0]) is not { } function)
        {
            return null;
        }

        if (function.Access is DomainAccess.Total or DomainAccess.Fold || function.Domain.Roster != origin.Roster)
        {
            return node;
        }

        List<Symbol> read = symbols.Finder.All(node[0][1]).ConvertAll(index => symbols[index]);
        if (read.Exists(symbol => symbol.IsFree && symbol.Roster > 0))
        {
            system.Obstacles.Unroll(origin.Roster, "its members read each other's parameters that are not fixed");
        }

        bool readsUnknown = read.Exists(symbol => symbol.Roster > 0 && Solvability.IsInitialUnknown(symbol));
        return readsUnknown ? ViewOf(self.RewriteArguments(node), function).Node : node;
    }

    private Symbol ViewOf(Expr read, DomainFunction function)
    {
        Expr term = read[0][1];
        bool varies = symbols.IsContinuous(term);
        ScalarType type = varies ? ScalarType.Real : symbols.AsSymbol(term)?.Type ?? ScalarType.Real;
        var declaration = new FlatVariable(
            symbols.Print(read),
            type,
            varies ? Variability.Continuous : Variability.Discrete,
            origin.Span
        )
        {
            Domain = roster.Rows,
            Form = VariableForm.View,
            IsGenerated = true,
        };
        Symbol view = symbols.Add(
            varies ? SymbolKind.Continuous : SymbolKind.Discrete,
            type,
            declaration.Name,
            declaration
        );
        Expr value = function.Access == DomainAccess.Pick ? WhereAlive(read) : read;
        definitions.Add(new Equation(view.Node, value, origin, view) { ReadsOtherRows = true });
        return view;
    }

    // A view has a value in every row, also where its reader's branch is not taken.
    private Expr WhereAlive(Expr pick)
    {
        ExprPool pool = system.Pool;
        Expr size = pick[0][0];
        Expr position = pick[0][2];
        int? offset = OffsetOf(pick, system);
        Expr isNotBeforeFirst = offset >= 0 ? pool.One : pool.Apply(Op.LessOrEqual, pool.One, position);
        Expr isNotAfterLast = offset <= 0 ? pool.One : pool.Apply(Op.LessOrEqual, position, size);
        return pool.If(isNotBeforeFirst & isNotAfterLast, pick, pool.Zero);
    }
}
