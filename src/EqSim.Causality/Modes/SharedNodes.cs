using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The nodes without storage of their own, to which several modes can connect storages. One such connection only gives
/// the node its value, and a second is a constraint. So the node is taken as a state while any is made, which makes
/// each a constraint by itself.
/// </summary>
internal sealed class SharedNodes(EquationSystem system, ModeSection root)
{
    private readonly SymbolCatalog symbols = system.Symbols;
    private readonly SystemModes modes = system.Modes;
    private readonly ExprPool pool = system.Pool;
    private readonly HashSet<Symbol> nodes = [];

    public bool Any => nodes.Count > 0;

    /// <summary>Whether a variable is one of them, or a derivative of one.</summary>
    public bool Holds(Symbol symbol) => nodes.Contains(symbol.Root);

    /// <summary>Needs the equations outside all modes matched.</summary>
    public void Find(Func<Equation, List<int>> continuousIn)
    {
        Dictionary<int, Equation> settled = root
            .Equations.Where(equation => equation.Determined is not null)
            .ToDictionary(equation => equation.Determined!.Index, equation => equation.Running);
        Symbol? NodeOf(SectionEquation equation)
        {
            List<int> read = continuousIn(equation.Running);
            bool HasStorage() =>
                Adjacency
                    .Reach(read, variable =>
                        settled.TryGetValue(variable, out Equation? source) ? continuousIn(source) : []
                    )
                    .Exists(variable =>
                        symbols[variable].IsState && Solvability.IsOwn(symbols[variable], equation.Running)
                    );
            return
                read.FindAll(variable => !symbols[variable].IsState && !settled.ContainsKey(variable)) is [var only]
                && symbols[only] is { Domain.IsPoint: true, IsView: false, Integral: null, Derivative: null } node
                && CutsFlow(equation.Section)
                && HasStorage()
                ? node
                : null;
        }

        foreach (var users in root.All.Skip(1).SelectMany(section => section.Equations).GroupBy(NodeOf))
        {
            bool areSeveral =
                users.Any(user => !user.Running.Origin.Domain.IsPoint)
                || users.Select(user => user.Section.Path.Last().Choice).Distinct().Skip(1).Any();
            nodes.UnionWith(users.Key is { } node && areSeveral ? [node] : []);
        }
    }

    /// <summary>Gives each node a mode of its own, which holds while a constraint on it does.</summary>
    public void Complete(List<BranchConstraint> constraints, ModeStorages storages)
    {
        foreach (
            var users in constraints
                .SelectMany(one => one.Rivals.Where(Holds).Select(rival => rival.Root), (one, node) => (one, node))
                .GroupBy(use => use.node, use => use.one)
        )
        {
            List<ModeSection> sections = [.. users.Select(one => one.Equation.Section).Distinct()];
            ModeSection held = root.ChoiceOf(NewMode(users.Key, sections, storages)).Then;
            for (Symbol level = users.Key; level.Derivative is not null; level = level.Derivative)
            {
                storages.NoteState(level, held);
            }
        }
    }

    /// <summary>
    /// Starts the store of each node at the mean of the storages that it is connected to, as far as known.
    /// </summary>
    public void Start(List<BranchConstraint> constraints)
    {
        var isolator = new Isolator();
        var onStores = new Rewriter(Contents.Variable, (node, _) =>
            symbols.AsSymbol(node) is { } symbol ? modes.Stores.GetValueOrDefault(symbol)?.Store.Node : null
        );
        ILookup<Symbol, BranchConstraint> users = constraints
            .SelectMany(one => one.Rivals.Where(Holds), (one, node) => (one, node))
            .ToLookup(use => use.node, use => use.one);
        foreach (
            var (node, store, _, _) in modes.Stores.Values.Where(one =>
                Holds(one.Variable) && !one.Store.IsFixed && !system.Arrival.IsCarried(one.Store)
            )
        )
        {
            List<(Expr IsMade, Expr Value)> known =
            [
                .. from user in users[node]
                let equation = user.Equation.Running
                where equation.Origin.Roster == 0
                let value = isolator.Solve(equation.Left, equation.Right, node.Node) is { } isolation
                    ? onStores.Rewrite(isolation.Value)
                    : null
                where
                    value is not null
                    && symbols
                        .Finder.Smooth(value)
                        .TrueForAll(index =>
                            symbols[index] is { IsState: true, IsFixed: true } or { Kind: SymbolKind.Parameter }
                        )
                select (IsActive(user.Equation.Section, mode => mode), value),
            ];
            Expr count = Faults.Count(known.Select(one => one.IsMade), system);
            Expr total = Faults.Count(known.Select(one => pool.If(one.IsMade, one.Value, pool.Zero)), system);
            store.StartRank = StartRank.Fixed;
            system.InitialEquations.Add(
                new Equation(store.Node, total / pool.Apply(Op.Max, count, pool.One), SystemLoader.OriginOf(node))
            );
        }
    }

    // Only a flow that the other branch cuts can move a storage to the node's value.
    private static bool CutsFlow(ModeSection section) =>
        (section == section.Choice!.Then ? section.Choice.Else : section.Choice.Then).Equations.Exists(equation =>
            equation.Running.Residual is var residual
            && (residual.Op == Op.Negate ? residual[0] : residual).Op == Op.Variable
        );

    private Expr IsActive(ModeSection section, Func<Expr, Expr> valueOf) =>
        pool.Reduce(
            Op.And,
            [
                .. section.Path.Select(side =>
                    side == side.Choice!.Then ? valueOf(side.Choice.Mode) : !valueOf(side.Choice.Mode)
                ),
            ]
        );

    private Expr NewMode(Symbol node, List<ModeSection> sections, ModeStorages storages)
    {
        var origin = new Origin(modes.PlaceOf(sections[0].Choice!.Mode), "");
        var declaration = new FlatVariable($"{node.Name}.$held", ScalarType.Boolean, Variability.Discrete, origin.Span)
        {
            IsGenerated = true,
            IsMode = true,
        };
        Symbol condition = symbols.Add(SymbolKind.Discrete, ScalarType.Boolean, declaration.Name, declaration);
        Expr mode = symbols.PreOf(condition).Node;
        Expr wanted = Faults.Count(
            sections.Select(section => IsActive(section, own => symbols[own].Root.Node)),
            system
        );
        storages.Definitions.Add(
            new Equation(condition.Node, pool.Apply(Op.Less, pool.Zero, wanted), origin, condition)
        );
        system.InitialEquations.Add(new Equation(mode, condition.Node, origin));
        Expr differs = pool.If(pool.Initial, pool.Zero, pool.Apply(Op.NotEqual, condition.Node, mode));
        system.Actions.Add(new ModeAction(differs, condition.Node, mode, pool.Zero, origin) { IsInWhen = true });
        return mode;
    }
}
